//! What a run of an experiment leaves.

use spwsim_protocol::Time;
use spwsim_results::Fault;

/// The end markers among a channel's words.
pub const EOP: u64 = 0x100;
/// See [`EOP`].
pub const EEP: u64 = 0x101;

/// The number of the phase in which the links start.
pub const START: usize = 0;
/// That of the traffic. The probes follow.
pub const TRAFFIC: usize = 1;

/// What a channel's words are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Bytes and end markers.
    Packets,
    /// The eight bits of each.
    TimeCodes,
    /// Each a byte, under a number for its address.
    Writes,
}

/// Each packet that has ended, with its end marker.
pub fn packets(words: &[u64]) -> impl Iterator<Item = &[u64]> {
    words.split_inclusive(|&word| word >= EOP).filter(|packet| packet[packet.len() - 1] >= EOP)
}

/// One way by which something leaves the device.
#[derive(Clone, Debug)]
pub struct Channel {
    /// Such as `packets to the host`.
    pub name: String,
    /// What it carries.
    pub content: Content,
    /// Whether the device may send on it of its own accord, and for ever.
    pub is_endless: bool,
}

/// The end of a phase.
#[derive(Clone, Debug)]
pub struct Mark {
    /// When, from power-on.
    pub time: Time,
    /// Whether all that was waited for had come.
    pub is_complete: bool,
    /// How many words each channel had.
    pub lengths: Vec<usize>,
    /// How many link errors and error flags there had been.
    pub signs: u64,
    /// Which links were in Run.
    pub(super) running: Vec<bool>,
    /// The longest time in the phase after which something still moved.
    pub(super) longest_gap: Time,
}

/// A moment of the clean run, at which another may be found to have rejoined it.
#[derive(Clone, Debug)]
pub(super) struct Checkpoint {
    /// The harness's counts and times, which are quick to compare.
    pub progress: u64,
    pub model: u128,
    pub partners: u64,
    pub lengths: Vec<usize>,
}

/// All that was seen in one run.
#[derive(Clone, Debug, Default)]
pub struct Observation {
    /// What came on each channel.
    pub words: Vec<Vec<u64>>,
    /// The end of each phase that was run.
    pub marks: Vec<Mark>,
    /// How many link errors and error flags there were.
    pub signs: u64,
    /// The script's failed checks, and the rules of the wires or a bus that were broken.
    pub faults: Vec<Fault>,
    /// Why the model or the run could not go on.
    pub stopped: Option<String>,
    /// Whether it ended early, because it was the clean run again. The rest is that run's.
    pub has_rejoined: bool,
    /// When the device first sent on each link, from time zero.
    pub first_starts: Vec<Option<Time>>,
    /// The time from power-on to time zero.
    pub time_zero: Time,
    pub(super) checkpoints: Vec<Checkpoint>,
}

impl Observation {
    /// Whether a probe came through whole.
    pub fn has_recovered(&self) -> bool {
        self.marks.iter().skip(TRAFFIC + 1).any(|mark| mark.is_complete)
    }

    /// The words that came on a channel in a phase.
    pub(super) fn during(&self, phase: usize, channel: usize) -> &[u64] {
        let start = phase.checked_sub(1).map_or(0, |before| self.marks[before].lengths[channel]);
        &self.words[channel][start..self.marks[phase].lengths[channel]]
    }
}
