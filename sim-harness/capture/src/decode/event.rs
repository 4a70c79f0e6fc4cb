//! What happens on a link.

use std::fmt;
use std::io;
use std::ops::Range;

use spwsim_protocol::analysis::{Packet, WireError};
use spwsim_protocol::ccsds::Sighting;
use spwsim_protocol::{Character, Edition, Time};

use crate::levels::{Stop, Wiring};

/// One thing that a transmitter did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Event<'a> {
    /// Its pair of wires, as a position in [`Wiring::pairs`].
    pub pair: usize,
    /// When it began and ended.
    pub span: Range<Time>,
    /// What it was.
    pub kind: Kind<'a>,
}

/// The kinds of [`Event`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Kind<'a> {
    /// It has left reset, with a correct first NULL.
    Start,
    /// The bit rate has become this many bits a second.
    Rate(f64),
    /// This many NULLs in a row.
    Nulls(u64),
    /// An FCT.
    Fct,
    /// A data character or an end marker.
    NChar(Character),
    /// A time-code or another broadcast code.
    Broadcast(Broadcast),
    /// A packet, after its last character.
    Packet {
        /// Its bytes.
        packet: &'a Packet,
        /// The fields of the RMAP command or reply in it.
        rmap: Option<String>,
        /// The CCSDS packet in it.
        ccsds: Option<Sighting>,
    },
    /// An error that one direction shows.
    Error(WireError),
    /// A broken rule of the standard, which takes both directions to see.
    Broken {
        /// The clause, with `rev1:` before one of Revision 1.
        clause: &'static str,
        /// What the transmitter did.
        description: String,
    },
    /// The instrument recorded nothing.
    Gap,
}

/// ESC and a data character, whose meaning depends on the edition.
#[derive(Clone, Copy, Debug)]
pub struct Broadcast {
    /// All eight bits.
    pub code: u8,
    pub(super) edition: Option<Edition>,
}

impl Broadcast {
    /// Whether it is a time-code, or may be one since the edition is not known.
    pub fn is_time_code(self) -> bool {
        self.code >> 6 == 0 || self.edition != Some(Edition::Revision1)
    }

    /// The number of the interrupt that it is or may be, and whether it acknowledges that.
    pub fn interrupt(self) -> Option<(u8, bool)> {
        (self.code >> 6 == 0b10 && self.edition != Some(Edition::Original))
            .then_some((self.code & 0x1F, self.code & 0x20 != 0))
    }
}

impl fmt::Display for Broadcast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let interrupt = self.interrupt().map(|(number, acknowledges)| {
            format!("{}interrupt {number}", if acknowledges { "acknowledgement of " } else { "" })
        });
        match (self.is_time_code(), interrupt) {
            (true, None) => write!(f, "time-code {:02X}", self.code),
            (true, Some(interrupt)) => {
                write!(f, "time-code {:02X}, or in Rev.1 {interrupt}", self.code)
            }
            (false, Some(interrupt)) => f.write_str(&interrupt),
            (false, None) => write!(f, "broadcast code {:02X}, of a reserved type", self.code),
        }
    }
}

/// How many of each thing a capture held.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Totals {
    /// Characters of any kind.
    pub characters: u64,
    /// Packets, whole or not.
    pub packets: u64,
    /// Broadcast codes.
    pub ticks: u64,
    /// Errors.
    pub errors: u64,
    /// Of those, the ones that are more than a transmitter's stopping.
    pub corruptions: u64,
    /// Broken rules, if the two directions were judged together.
    pub broken_rules: Option<u64>,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
}

impl Totals {
    /// Whether characters were found, and nothing was wrong with them. A link may be turned off.
    pub fn is_clean(&self) -> bool {
        self.characters > 0 && self.corruptions + self.broken_rules.unwrap_or(0) == 0
    }
}

/// Takes the events of a capture, each once it has ended.
pub trait Listener {
    /// The wires, before any event.
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop>;

    /// One event.
    fn event(&mut self, event: &Event) -> io::Result<()>;

    /// The capture has ended. It may add a warning.
    fn finish(&mut self, totals: &mut Totals) -> io::Result<()>;
}
