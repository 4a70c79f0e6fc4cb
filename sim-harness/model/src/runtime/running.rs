//! What a running design must do, in any engine.

use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Keeps a running design alive. The box makes it one word, since every pin holds one.
pub(super) type Owner = Rc<Box<dyn Running>>;

/// What the scheduler's loop uses at every step, without going through [`Running`].
#[derive(Clone, Copy)]
pub(crate) struct Evaluator {
    /// Lets the design react, and is false once it has stopped. Unless it is given `true`, only
    /// clocks, `DIN` and `SIN` have changed.
    pub function: unsafe extern "C" fn(*mut (), bool) -> bool,
    pub argument: *mut (),
    /// The time of the next evaluation, in picoseconds.
    pub time: *mut u64,
    /// Where the design remembers the levels of its clocks.
    pub levels: *mut u64,
}

/// Where a pin's value is.
#[derive(Clone, Copy)]
pub(crate) struct Storage {
    /// 1, 2, 4 or 8 bytes as `width` needs, or above that 32-bit words. An unknown bit is 0.
    pub value: *mut u8,
    pub width: u32,
    /// How many bytes further on the mask of its unknown bits is, in whole 64-bit words and with
    /// one to spare; or 0, if it is always known.
    pub unknown_offset: u32,
    /// Whether a clock's falls and rises need an evaluation.
    pub sensitive: [bool; 2],
    /// The bit to clear in [`Evaluator::levels`] for a fall that gets none.
    pub level_bit: u64,
}

/// An edge that the harness is going to make on an input of one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClockEdge {
    pub time: u64,
    pub pin: usize,
    pub level: bool,
}

/// The coming edges of two outputs of one bit, to which the harness will not react.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct IdleEdges<P> {
    pub outputs: [P; 2],
    /// How many, as long as each comes alone and is to 0 or 1.
    pub count: u32,
    /// The time of the last edge.
    pub after: u64,
}

/// How far time has passed.
pub(crate) enum Progress {
    Reached,
    /// Only up to this time, at which the design has done something by itself.
    ChangedAt(u64),
    Stopped,
}

/// One running copy of a design. Its pins are numbered as the wrapper's ports are.
///
/// # Safety
///
/// Every pointer that it gives out must stay valid, on this thread, for as long as it lives in its
/// box. No reference to what they point to may outlast a call.
pub(crate) unsafe trait Running {
    fn evaluator(&self) -> Evaluator;

    /// From now on, every evaluation brings this pin up to date.
    fn storage(&self, pin: u32) -> Option<Storage>;

    /// See [`Instance::foresee`](super::Instance::foresee).
    fn foresee(
        &self,
        _edges: &mut dyn Iterator<Item = ClockEdge>,
        _horizon: u64,
        _idle: Option<IdleEdges<usize>>,
    ) {
    }

    fn is_ahead(&self) -> bool {
        false
    }

    /// Lets time pass with the inputs as they were last evaluated.
    fn run_until(&self, _picoseconds: u64) -> Progress {
        Progress::Reached
    }

    /// Why an evaluation has failed.
    fn stop_reason(&self) -> String;

    /// Ends the run. False if the design has stopped, before or in its last actions.
    fn finish(&self) -> bool;

    fn set_assertions(&self, on: bool);

    fn take_output(&self) -> String;

    fn files_opened(&self) -> Vec<PathBuf>;

    /// False if it was built without waves.
    fn open_waves(&self, path: &Path) -> bool;

    fn dump_waves(&self, picoseconds: u64);

    fn close_waves(&self);

    fn take_coverage(&self, _totals: &mut [u64]) {}
}
