//! The choices for one run.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use spwsim_protocol::{MICROSECOND, Time};
use spwsim_results::Timeline;

/// How to run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Decides the registers' first values, jitter and every other random choice.
    pub seed: u64,
    /// The run fails when this much simulated time has passed.
    pub time_limit: Time,
    /// For a script of link tests, the position of the link, as its rehearsal gives it.
    pub link: Option<usize>,
    /// Gives each clock a random phase.
    pub shift_phases: bool,
    /// Ends the run at its first failed check, as if every case were independent.
    pub stop_at_first_fault: bool,
    /// Counts functional coverage, and forgets the code that ran before reset took hold.
    pub coverage: bool,
    /// Where to write waves. The model must have been built for them.
    pub waves: Option<PathBuf>,
    /// Records the [`Run::timeline`](crate::Run::timeline) of the device's links; in a network, the first device's.
    pub timeline: bool,
    /// The timeline of an earlier run with the same options, to label the waves with.
    pub labels: Option<Arc<Timeline>>,
    /// Changes all the time while the run makes progress, so that another thread can tell a hang.
    pub heartbeat: Arc<AtomicU64>,
}

impl Options {
    /// The limit on simulated time, unless another is given: 20 s.
    pub const TIME_LIMIT: Time = 20_000_000 * MICROSECOND;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            time_limit: Self::TIME_LIMIT,
            link: None,
            shift_phases: false,
            stop_at_first_fault: false,
            coverage: false,
            waves: None,
            timeline: false,
            labels: None,
            heartbeat: Arc::default(),
        }
    }
}
