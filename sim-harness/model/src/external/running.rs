//! A [`Session`] behind the interface that every engine has.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

use super::session::Session;
use crate::runtime::{ClockEdge, Evaluator, IdleEdges, Progress, Running, Storage};

pub(super) struct InChild {
    session: RefCell<Session>,
    time: Cell<u64>,
    /// Nothing reads it, since every edge gets an evaluation.
    levels: Cell<u64>,
    has_finished: Cell<bool>,
}

impl InChild {
    pub fn new(session: Session) -> Self {
        let (time, levels, has_finished) = Default::default();
        Self { session: RefCell::new(session), time, levels, has_finished }
    }

    fn is_running(&self) -> bool {
        !self.has_finished.get() && self.session.borrow().stop_reason.is_none()
    }
}

/// # Safety
///
/// `this` must point to an [`InChild`] of this thread.
unsafe extern "C" fn evaluate(this: *mut (), _all: bool) -> bool {
    // SAFETY: the caller's promise.
    let this = unsafe { &*this.cast::<InChild>() };
    if this.is_running() {
        this.session.borrow_mut().evaluate(this.time.get());
    }
    this.is_running()
}

// SAFETY: the pointers lead to `self`, to its cells, and to the cells of its session's pins, which
// are allocated once.
unsafe impl Running for InChild {
    fn evaluator(&self) -> Evaluator {
        Evaluator {
            function: evaluate,
            argument: std::ptr::from_ref(self).cast_mut().cast(),
            time: self.time.as_ptr(),
            levels: self.levels.as_ptr(),
        }
    }

    fn storage(&self, pin: u32) -> Option<Storage> {
        self.session.borrow_mut().show(pin as usize)
    }

    fn foresee(
        &self,
        edges: &mut dyn Iterator<Item = ClockEdge>,
        horizon: u64,
        idle: Option<IdleEdges<usize>>,
    ) {
        self.session.borrow_mut().foresee(edges, horizon, idle);
    }

    fn is_ahead(&self) -> bool {
        self.session.borrow().is_held
    }

    fn run_until(&self, picoseconds: u64) -> Progress {
        if !self.is_running() {
            return Progress::Stopped;
        }
        self.session
            .borrow_mut()
            .run_until(picoseconds)
            .map_or(Progress::Reached, Progress::ChangedAt)
    }

    fn stop_reason(&self) -> String {
        self.session.borrow().stop_reason.clone().unwrap_or_else(|| "the run has ended".into())
    }

    fn finish(&self) -> bool {
        self.has_finished.set(true);
        let mut session = self.session.borrow_mut();
        session.finish();
        session.stop_reason.is_none()
    }

    fn set_assertions(&self, on: bool) {
        self.session.borrow_mut().assertions = on;
    }

    fn take_output(&self) -> String {
        std::mem::take(&mut self.session.borrow_mut().output)
    }

    fn files_opened(&self) -> Vec<PathBuf> {
        self.session.borrow().files_opened.clone()
    }

    fn open_waves(&self, path: &Path) -> bool {
        self.session.borrow_mut().open_waves(path)
    }

    fn dump_waves(&self, picoseconds: u64) {
        self.session.borrow_mut().dump_waves(self.time.get(), picoseconds);
    }

    fn close_waves(&self) {
        self.has_finished.set(self.session.borrow_mut().close_waves() || self.has_finished.get());
    }
}
