//! Waves and the files of analysers and oscilloscopes, as the events of a SpaceWire link.
//!
//! [`read`] streams a capture's levels into a [`Sink`]. [`Decoder`] is the sink that turns them into
//! [`Event`]s for a [`Listener`], such as one that writes text, JSON, pcapng or a script.

mod decode;
mod levels;
mod read;
mod write;

pub use decode::{Broadcast, Decoder, Event, Kind, Listener, Totals};
pub use levels::{Sink, Stop, Wiring};
pub use read::{Options, read, time_unit, volts};
pub use write::{Json, Pcapng, Replay, Text};
