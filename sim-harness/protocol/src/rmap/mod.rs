//! The Remote Memory Access Protocol, ECSS-E-ST-50-52C.
//!
//! [`Command`] and [`Reply`] turn packets into fields and back. [`Expectation`] judges a reply, and
//! [`ReferenceTarget`] says which replies a correct target may give to any packet at all.
//!
//! A packet here is its bytes from the logical address on. The path in front and the end marker
//! behind are the caller's.
//!
//! ```
//! use spwsim_protocol::rmap::{Command, Reply, Status};
//!
//! let mut command = Command::read(0x100, 4);
//! command.transaction_id = 1;
//! assert_eq!(
//!     command.encode()?,
//!     [0xFE, 0x01, 0x4C, 0x00, 0xFE, 0, 1, 0, 0, 0, 1, 0, 0, 0, 4, 0xD3],
//! );
//!
//! let packet = Reply::to(&command, Status::SUCCESS, vec![1, 2, 3, 4]).encode()?;
//! assert_eq!(Reply::decode(&packet)?.data, [1, 2, 3, 4]);
//! # Ok::<(), spwsim_protocol::rmap::Error>(())
//! ```

mod command;
mod crc;
mod error;
mod expectation;
mod instruction;
mod reference;
mod reply;
mod status;
#[cfg(test)]
mod tests;

pub use command::Command;
pub use crc::crc;
pub use error::Error;
pub use expectation::{Expectation, Mismatch};
pub use instruction::{Instruction, Operation};
pub use reference::{ReferenceTarget, Response, TargetProfile};
pub use reply::Reply;
pub use status::Status;

/// The protocol identifier of RMAP.
pub const PROTOCOL_ID: u8 = 0x01;

/// The logical address of a node that has not been given one.
pub const DEFAULT_LOGICAL_ADDRESS: u8 = 0xFE;

/// The highest address, with the extended address as bits 39:32.
pub const MAX_ADDRESS: u64 = (1 << 40) - 1;

/// The highest value of a length field.
pub const MAX_LENGTH: u32 = (1 << 24) - 1;
