//! SpaceWire characters, data-strobe coding, a link partner and a wire monitor.
//!
//! Everything here follows ECSS-E-ST-50-12C, and knows neither a simulator nor the shipped RTL.

pub mod analysis;
#[doc(hidden)]
pub mod ccsds;
mod character;
mod coding;
mod edition;
mod end_marker;
mod monitor;
mod partner;
mod recovery;
pub mod rmap;
pub mod tcp;
mod time;

pub use character::{Character, pattern};
pub use coding::{Bits, Decoded, Decoder, Encoder, Wires};
pub use edition::Edition;
pub use end_marker::EndMarker;
pub use monitor::{Counts, Monitor, Rule, Traffic, Violation};
pub use partner::{
    Changes, Filler, Injection, LinkError, LinkState, Partner, Settings, Status, Timings,
};
#[doc(hidden)]
pub use recovery::{RecoveryFault, check_recovery};
pub use time::{MICROSECOND, NANOSECOND, NEVER, Period, Time};
