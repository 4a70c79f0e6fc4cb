//! Kinds of log line, and filters over them.

use std::cell::Cell;
use std::fmt;

/// A kind of log line, which scripts can turn off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LogId(pub(crate) u8);

impl LogId {
    /// A line of the script's own.
    pub const SEQUENCER: Self = Self(3);
    /// A check that held.
    pub const POS_ACK: Self = Self(5);
    /// An access is done.
    pub const BFM: Self = Self(6);
    pub(crate) const BFM_WAIT: Self = Self(7);
    pub(crate) const BFM_POLL: Self = Self(8);
    #[doc(hidden)]
    pub const BFM_POLL_SUMMARY: Self = Self(9);
    #[doc(hidden)]
    pub const PACKET_INITIATE: Self = Self(10);
    #[doc(hidden)]
    pub const PACKET_DATA: Self = Self(12);
    #[doc(hidden)]
    pub const PACKET_COMPLETE: Self = Self(13);
    pub(crate) const LOG_MSG_CTRL: Self = Self(14);
    #[doc(hidden)]
    pub const CLOCK_GEN: Self = Self(15);
    #[doc(hidden)]
    pub const GEN_PULSE: Self = Self(16);
    pub(crate) const CTRL: Self = Self(17);
    pub(crate) const DATA: Self = Self(18);
    #[doc(hidden)]
    pub const MONITOR: Self = Self(19);
    const NEVER: Self = Self(20);

    /// Each kind, and last the word for all of them.
    pub(crate) const NAMES_OR_ALL: &[&str] = &[
        "ID_LOG_HDR",
        "ID_LOG_HDR_LARGE",
        "ID_LOG_HDR_XL",
        "ID_SEQUENCER",
        "ID_SEQUENCER_SUB",
        "ID_POS_ACK",
        "ID_BFM",
        "ID_BFM_WAIT",
        "ID_BFM_POLL",
        "ID_BFM_POLL_SUMMARY",
        "ID_PACKET_INITIATE",
        "ID_PACKET_HDR",
        "ID_PACKET_DATA",
        "ID_PACKET_COMPLETE",
        "ID_LOG_MSG_CTRL",
        "ID_CLOCK_GEN",
        "ID_GEN_PULSE",
        "ID_CTRL",
        "ID_DATA",
        "ID_MONITOR",
        "ID_NEVER",
        "ALL_MESSAGES",
    ];
    #[doc(hidden)]
    pub const NAMES: &[&str] = Self::NAMES_OR_ALL.split_at(Self::NEVER.0 as usize + 1).0;

    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|&known| known == name).map(|position| Self(position as u8))
    }

    const fn bit(self) -> u32 {
        1 << self.0
    }
}

impl fmt::Display for LogId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[usize::from(self.0)])
    }
}

/// The kinds of line that are turned off.
pub(crate) struct Filter(Cell<u32>);

impl Default for Filter {
    /// Those that come once a cycle or once a word start off.
    fn default() -> Self {
        let off = [LogId::BFM_WAIT, LogId::BFM_POLL, LogId::PACKET_DATA, LogId::DATA, LogId::NEVER];
        Self(Cell::new(off.iter().map(|id| id.bit()).sum()))
    }
}

impl Filter {
    pub fn allows(&self, id: LogId) -> bool {
        self.0.get() & id.bit() == 0
    }

    /// Turns one kind on or off, or else all.
    pub fn set(&self, id: Option<LogId>, on: bool) {
        let bits = id.map_or(u32::MAX, LogId::bit);
        let off = if on { self.0.get() & !bits } else { self.0.get() | bits };
        self.0.set(off | LogId::NEVER.bit());
    }
}

/// Words in hex, abridged if there are many.
pub struct Hex<'a>(pub &'a [u64]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 64;
        for (position, word) in self.0.iter().take(SHOWN).enumerate() {
            write!(f, "{}{word:02X}", if position == 0 { "" } else { " " })?;
        }
        match self.0.len() {
            0 => f.write_str("nothing"),
            1..=SHOWN => Ok(()),
            length => write!(f, " … ({length} in all)"),
        }
    }
}
