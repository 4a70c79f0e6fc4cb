//! The ports of a core, and the signals of the harness.

use serde::{Deserialize, Serialize};

/// Which way a port carries its value, as the device sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    /// Into the device.
    Input,
    /// Out of the device.
    Output,
    /// Both ways.
    Inout,
}

/// A harness signal, or a top-level port of the core.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Port {
    /// Its name.
    pub name: String,
    /// Its width in bits.
    pub width: u32,
    /// Its direction.
    pub direction: Direction,
}
