//! How a packet ends.

use std::fmt;

use crate::Character;

/// How a packet ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EndMarker {
    /// Normally.
    Eop,
    /// Cut short by an error.
    Eep,
}

impl EndMarker {
    /// The end marker that `character` is, if it is one.
    pub fn from_character(character: Character) -> Option<Self> {
        match character {
            Character::Eop => Some(Self::Eop),
            Character::Eep => Some(Self::Eep),
            _ => None,
        }
    }
}

impl From<EndMarker> for Character {
    fn from(end: EndMarker) -> Self {
        match end {
            EndMarker::Eop => Self::Eop,
            EndMarker::Eep => Self::Eep,
        }
    }
}

impl fmt::Display for EndMarker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Character::from(*self).fmt(formatter)
    }
}
