//! What GHDL's simulator makes of a run on converted VHDL.

use serde::{Deserialize, Serialize};

use crate::Error;

/// The result of replaying a run. The later of two kinds is the graver.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Replay {
    /// Every output that the harness could see was the same, and no assertion failed.
    Agrees,
    /// The run was too long to replay, and its start agrees.
    TooLong,
    /// It agrees up to an overflow that the device file waives, at which GHDL stops.
    Waived,
    /// It could not be replayed, or it rests on a value that the VHDL does not define.
    Inconclusive(Doubt),
    /// It agrees up to a failed assertion, an overflow or another run-time error in the VHDL.
    Fault {
        /// The file and line.
        place: String,
        /// Since the first reset ended.
        picoseconds: u64,
        /// What happened.
        message: String,
    },
    /// The conversion is wrong.
    Differs(Doubt),
}

/// Why a run on the converted model cannot be taken for one on the VHDL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Doubt {
    /// The file and line.
    pub place: String,
    /// What was found, with the first register that differs.
    pub message: String,
    /// What to do about it.
    pub help: String,
    /// Whether the design is all VHDL.
    pub ghdl_can_run_it: bool,
    /// Whether the two agree once every `after` has passed.
    pub is_of_delays: bool,
}

impl Doubt {
    /// The whole text, with what follows from it.
    pub fn as_warning(&self, consequence: &str) -> String {
        let Self { place, message, help, .. } = self;
        format!("{place}: warning: {message}; {consequence}\n    help: {help}")
    }

    /// The same as an error.
    pub fn as_error(&self, consequence: &str) -> Error {
        Error::tool(format!("{}: {}; {consequence}", self.place, self.message), &self.help)
    }
}
