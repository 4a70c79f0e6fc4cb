//! What a link carries.

use std::fmt;

/// A character, or one of the two codes that are made of an ESC and a second character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Character {
    /// A data byte.
    Data(u8),
    /// The normal end of a packet.
    Eop,
    /// The end of a packet that was cut short.
    Eep,
    /// A flow control token: credit for eight N-Chars.
    Fct,
    /// An escape on its own.
    Esc,
    /// ESC and FCT: the idle filler.
    Null,
    /// ESC and a data character: a time-code or another broadcast code.
    TimeCode(u8),
}

impl Character {
    /// Whether this is part of a packet, and so needs credit.
    pub fn is_n_char(self) -> bool {
        matches!(self, Self::Data(_) | Self::Eop | Self::Eep)
    }

    /// Whether this ends a packet.
    pub fn is_end_marker(self) -> bool {
        matches!(self, Self::Eop | Self::Eep)
    }

    /// Reads a script word: bit 0 is the control flag and bits 8:1 are the data.
    pub fn from_word(word: u16) -> Option<Self> {
        match word {
            0x001 => Some(Self::Esc),
            0x003 => Some(Self::Eop),
            0x005 => Some(Self::Eep),
            0x007 => Some(Self::Fct),
            _ if word & 1 == 0 => u8::try_from(word >> 1).ok().map(Self::Data),
            _ => None,
        }
    }

    /// The script word, for what is a single character.
    pub fn to_word(self) -> Option<u16> {
        match self {
            Self::Data(byte) => Some(u16::from(byte) << 1),
            Self::Esc => Some(0x001),
            Self::Eop => Some(0x003),
            Self::Eep => Some(0x005),
            Self::Fct => Some(0x007),
            Self::Null | Self::TimeCode(_) => None,
        }
    }

    /// Reads the standard's host coding: bit 8 is the flag, and then bit 0 picks EOP or EEP.
    pub fn from_host(code: u16) -> Self {
        match (code & 0x100, code & 1) {
            (0, _) => Self::Data(code as u8),
            (_, 0) => Self::Eop,
            _ => Self::Eep,
        }
    }

    /// The standard's host coding, for an N-Char.
    pub fn to_host(self) -> Option<u16> {
        match self {
            Self::Data(byte) => Some(byte.into()),
            Self::Eop => Some(0x100),
            Self::Eep => Some(0x101),
            _ => None,
        }
    }
}

impl fmt::Display for Character {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(byte) => write!(f, "{byte:02X}"),
            Self::Eop => f.write_str("EOP"),
            Self::Eep => f.write_str("EEP"),
            Self::Fct => f.write_str("FCT"),
            Self::Esc => f.write_str("ESC"),
            Self::Null => f.write_str("NULL"),
            Self::TimeCode(code) => write!(f, "TIME:{code:02X}"),
        }
    }
}

/// The endless test pattern that starts with `first`. It visits all 256 bytes.
///
/// ```
/// let bytes: Vec<u8> = spwsim_protocol::pattern(1).take(10).collect();
/// assert_eq!(bytes, [0x01, 0x02, 0x04, 0x08, 0x11, 0x23, 0x47, 0x8E, 0x1C, 0x38]);
/// ```
pub fn pattern(first: u8) -> impl Iterator<Item = u8> + Clone {
    std::iter::successors(Some(first), |&byte| {
        let feedback = ((byte & 0xB8).count_ones() as u8 & 1) ^ u8::from(byte & 0x7F == 0);
        Some(byte << 1 | feedback)
    })
}
