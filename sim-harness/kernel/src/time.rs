//! Simulated time, in whole picoseconds.

pub(crate) use spwsim_protocol::{NEVER, Period, Time};

/// A time at which tasks run.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub now: Time,
    /// The clock edges of this instant are still to come.
    pub before_edge: bool,
}

impl Moment {
    /// Clock edges up to this time lie behind.
    pub fn last_edges(self) -> Time {
        if self.before_edge { self.now.saturating_sub(1) } else { self.now }
    }
}
