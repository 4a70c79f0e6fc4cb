//! Whether a verdict on VHDL rests on the VHDL itself.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How a case's verdict relates to GHDL's simulation of the VHDL as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Confirmation {
    /// It ran on the converted model, and its traffic was replayed in GHDL.
    Replayed,
    /// It ran in GHDL.
    RanInGhdl,
    /// No replay was asked for.
    NotAsked,
    /// Only its start was replayed.
    TooLong,
    /// The replay ended at an overflow that the device file waives.
    Waived,
    /// The replay could not be made or judged. The case's `vhdl_warning` says why.
    Inconclusive,
}

impl Confirmation {
    /// Whether GHDL stands behind the verdict.
    pub fn is_confirmed(self) -> bool {
        matches!(self, Self::Replayed | Self::RanInGhdl)
    }
}

impl fmt::Display for Confirmation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Replayed => "replayed",
            Self::RanInGhdl => "run there",
            Self::NotAsked => "not asked for",
            Self::TooLong => "too long",
            Self::Waived => "only up to a waived overflow",
            Self::Inconclusive => "inconclusive",
        })
    }
}

/// How many of the cases that ran on VHDL were confirmed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Confirmations {
    /// Those that GHDL stands behind.
    pub confirmed: usize,
    /// Those that rest on the converted model alone.
    pub unconfirmed: usize,
}

impl Confirmations {
    /// Counts a case, if it ran on VHDL.
    #[doc(hidden)]
    pub fn add(&mut self, case: Option<Confirmation>) {
        match case.map(Confirmation::is_confirmed) {
            Some(true) => self.confirmed += 1,
            Some(false) => self.unconfirmed += 1,
            None => {}
        }
    }
}
