//! What happened on a link, lane by lane.

mod page;

use serde::{Deserialize, Serialize};

/// What a span is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Tone {
    /// NULLs, and states in which nothing moves.
    Idle,
    /// Data and packets.
    Data,
    /// FCTs, end markers and credit.
    Control,
    /// Time-codes and RMAP.
    Special,
    /// Errors.
    Error,
}

/// Its start and end in picoseconds, its tone and its text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span(pub u64, pub u64, pub Tone, pub String);

/// One row of a timeline.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lane {
    /// Its label.
    pub name: String,
    /// In the order of time.
    pub spans: Vec<Span>,
}

/// States, characters, packets, credit and RMAP fields over time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Timeline {
    /// From top to bottom.
    pub lanes: Vec<Lane>,
}

impl Timeline {
    /// The part that leads up to `time`: in each lane so many spans before it, and a few after.
    pub fn around(&self, time: u64, before: usize) -> Self {
        let cut = |lane: &Lane| {
            let at = lane.spans.partition_point(|span| span.0 <= time);
            let range = at.saturating_sub(before)..lane.spans.len().min(at + before / 20);
            Lane { name: lane.name.clone(), spans: lane.spans[range].to_vec() }
        };
        Self { lanes: self.lanes.iter().map(cut).filter(|lane| !lane.spans.is_empty()).collect() }
    }
}
