//! What a model checker is asked about a crossing.

mod gray;
mod handshake;
mod machine;

pub(crate) use gray::{Gray, gray};
pub(crate) use handshake::{Handshake, SPACING, handshake};
pub use machine::{Answer, Solver};
