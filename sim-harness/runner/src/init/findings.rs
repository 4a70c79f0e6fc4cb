//! What trying a core has shown.

use std::collections::{BTreeMap, BTreeSet};

/// How a core's host side writes the two end markers, beside a flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Markers {
    /// EOP is 0 and EEP is 1, as the standard and the harness have it.
    #[default]
    Standard,
    /// EOP is 1 and EEP is 0.
    Swapped,
    /// EOP is 1 and EEP is 2.
    OneAndTwo,
}

impl Markers {
    /// The core's word for one of the harness's, or with `from_core` the other way.
    pub fn recode(self, word: &str, flag: &str, width: u32, from_core: bool) -> String {
        let operator = match self {
            Self::Standard => return word.into(),
            Self::Swapped => "^",
            Self::OneAndTwo if from_core => "-",
            Self::OneAndTwo => "+",
        };
        format!("{word} {operator} {{{}'d0, {flag}}}", width - 1)
    }
}

/// A fact that a run can bear out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fact {
    /// The link reaches Run.
    Link,
    /// The timers after a reset are in their window.
    Timers,
    /// The link starts at 10 Mb/s.
    Rate,
    Transmit,
    Receive,
}

/// The choices that differ from those that the names suggest, and the facts that hold with them.
#[derive(Clone, Debug, Default)]
pub(super) struct Findings {
    pub is_reset_inverted: bool,
    /// Frequencies in hertz.
    pub clocks: BTreeMap<&'static str, f64>,
    pub read_latency: Option<u32>,
    pub idle_cycles: u32,
    pub markers: Markers,
    /// On a stream of bytes, an end marker is a beat of its own that `tlast` marks.
    pub is_last_a_flag: bool,
    pub facts: BTreeSet<Fact>,
}
