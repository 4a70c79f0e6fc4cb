//! What passes from the reader of a capture to whatever takes its levels.

use std::io;

use spwsim_protocol::{Time, Wires};
use spwsim_text::Diagnostic;

/// The wires that a reader has chosen.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wiring {
    /// The name of each pair of data and strobe. There are one or two.
    pub pairs: Vec<String>,
    /// Whether the pairs are the two directions of one link.
    pub is_one_link: bool,
    /// The pair that goes into the device, if the names tell.
    pub input: Option<usize>,
    /// What was chosen and assumed, for the user to check.
    pub notes: Vec<String>,
}

/// Where a reader sends what it finds.
pub trait Sink {
    /// The wires, before any levels.
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop>;

    /// The levels of one pair. Times never fall.
    fn levels(&mut self, pair: usize, time: Time, wires: Wires) -> io::Result<()>;

    /// The instrument has no data for one pair, from now until its next levels.
    fn gap(&mut self, pair: usize, time: Time) -> io::Result<()>;
}

/// Why a capture was not read to its end.
#[derive(Debug)]
pub enum Stop {
    /// The capture is wrong.
    Input(Diagnostic),
    /// What was asked for does not fit the capture.
    Request(String),
    /// The result cannot be written.
    Output(io::Error),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Self {
        Self::Output(cause)
    }
}
