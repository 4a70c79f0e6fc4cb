//! The messages between a program in Python or C and the `spwsim session` process that simulates for
//! it, and the program's end of them. A model that crashes or hangs ends only that process.
//!
//! The program sends a [`Request`] and waits for its [`Reply`]. Both ends are of one release, so none of
//! this is a stable interface.
#![allow(missing_docs)]

mod connection;
mod frame;
mod messages;

pub use connection::{Connection, Loss};
pub use frame::{Frame, PAYLOAD_LIMIT};
pub use messages::{
    Answer, Buffer, Bus, Choices, Ending, Facts, Lines, Outcome, Reply, Request, Then, Unit, Value,
};

/// The release, which both ends must share.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
