//! What is found, as `crossings.json` stores it.

use serde::{Deserialize, Serialize};

/// How a signal crosses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// One bit, through two flip-flops or more.
    Synchroniser,
    /// Several bits of which one changes at a time, each through a synchroniser.
    Gray,
    /// Data that is at rest whenever it is taken.
    Handshake,
    /// A memory that is written on one clock and read on another.
    Ram,
    /// A reset.
    Reset,
    /// A link's wire, on the clock that is recovered from it.
    Recovered,
    /// With no synchroniser.
    Unsynchronised,
    /// Through logic, and then a synchroniser.
    Logic,
    /// Several bits, each through a synchroniser, with no Gray code or handshake.
    Bus,
    /// Through something that is not understood.
    Unknown,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 10] = [
        Self::Synchroniser,
        Self::Gray,
        Self::Handshake,
        Self::Ram,
        Self::Reset,
        Self::Recovered,
        Self::Unsynchronised,
        Self::Logic,
        Self::Bus,
        Self::Unknown,
    ];

    /// Its name in files.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The verdict on a crossing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// It is faulty, or could not be shown to be safe.
    Unsafe,
    /// It would be unsafe, but the device file gives a reason.
    Waived,
    /// It is the device's own reset, whose release is timed outside the core.
    External,
    /// It has a structure that is known to work.
    Safe,
}

/// One signal's way into one clock domain.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The verdict.
    pub status: Status,
    /// The clock that it comes from.
    pub source_clock: String,
    /// The clock that it goes to.
    pub destination_clock: String,
    /// The register, memory or port that it starts at.
    pub signal: String,
    /// How it crosses.
    pub kind: Kind,
    /// The fewest flip-flops in a row that any of its bits passes before it is used.
    pub stages: usize,
    /// The registers, memories and ports that take it.
    pub into: Vec<String>,
    /// The module or entity of the first of those.
    pub module: String,
    /// Its source file.
    pub file: String,
    /// Its line.
    pub line: u32,
    /// Why it has this verdict.
    pub detail: String,
    /// How many bits cross.
    pub bits: usize,
    /// The reason of the waiver that covers it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub waiver: Option<String>,
    /// The configurations that have it.
    #[serde(default)]
    pub configurations: Vec<u32>,
}

/// A clock domain.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Clock {
    /// Its name.
    pub name: String,
    /// Where it comes from, and the clocks made from it that count as the same.
    pub detail: String,
    /// How many flip-flops it clocks.
    pub registers: usize,
}

/// All that is found in one configuration.
#[derive(Debug, Default)]
pub struct Findings {
    /// The domains.
    pub clocks: Vec<Clock>,
    /// The crossings.
    pub crossings: Vec<Crossing>,
    /// Each input whose clock is not stated, and the clock that it is taken to be on.
    pub assumed_inputs: Vec<(String, String)>,
}
