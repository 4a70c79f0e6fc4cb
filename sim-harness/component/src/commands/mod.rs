//! The commands that every component has, and those that work on the framework's own state.

pub mod common;
pub mod scoreboard;
pub mod synchronisation;
pub mod transactions;

use spwsim_script::{Kind, Parameter};

/// The argument that [`Call::in_time`](crate::Call::in_time) reads.
pub const TIMEOUT: Parameter = Parameter::new("timeout", Kind::Time);
