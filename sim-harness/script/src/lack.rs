//! Why a condition is false, as far as that decides what a skipped case means.

use std::sync::Arc;

/// What an unmet `REQUIRE` found missing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Lack {
    /// The device, as its file describes it, is not so.
    #[default]
    Feature,
    /// The device file does not map these signals, or give these values.
    Unmapped(Vec<Arc<str>>),
    /// The case is for another device.
    OtherDevice,
}

impl Lack {
    /// Of two things that are both needed. No mapping helps if the other cannot be had.
    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::OtherDevice, _) | (_, Self::OtherDevice) => Self::OtherDevice,
            (Self::Unmapped(names), Self::Unmapped(more)) => Self::unmapped(names, more),
            _ => Self::Feature,
        }
    }

    /// Of two things of which one would do. The one that is nearer to hand counts.
    pub(crate) fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unmapped(names), Self::Unmapped(more)) => Self::unmapped(names, more),
            (unmapped @ Self::Unmapped(_), _) | (_, unmapped @ Self::Unmapped(_)) => unmapped,
            (Self::OtherDevice, Self::OtherDevice) => Self::OtherDevice,
            _ => Self::Feature,
        }
    }

    fn unmapped(mut names: Vec<Arc<str>>, more: Vec<Arc<str>>) -> Self {
        for name in more {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        Self::Unmapped(names)
    }
}
