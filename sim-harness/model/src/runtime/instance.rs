//! A running copy of a model.

use std::cell::Cell;
use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use spwsim_text::{Diagnostic, Place};

use super::running::{ClockEdge, Evaluator, IdleEdges, Owner, Progress, Running};
use super::{ClockPin, Model, Pin};
use crate::interface::{Access, position};
use crate::{Direction, Error, Interface, Simulator};

/// Why a design will not go on: `$finish`, `$stop`, `$fatal`, a failed assertion or a loop.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Stopped(Box<str>);

/// The way to drive an input port of the core.
#[derive(Clone, Debug)]
pub struct Poke {
    /// The value to drive.
    pub value: Pin,
    /// While this is 1, `value` replaces the device file's expression. `None` when the port is
    /// wired straight to a harness input, which `value` then is.
    pub enable: Option<Pin>,
}

/// A running copy of a model. It stays on the thread that created it.
pub struct Instance {
    // Copied out of `running`, so that the hot loop makes one call for `eval` and none for time.
    evaluator: Evaluator,
    running: Owner,
    model: Model,
    clock_shown: Cell<bool>,
}

impl Instance {
    pub(super) fn new(model: &Model, running: Box<dyn Running>) -> Self {
        let running = Rc::new(running);
        let (evaluator, clock_shown) = (running.evaluator(), Cell::new(false));
        let instance = Self { evaluator, running, model: model.clone(), clock_shown };
        let interface = model.interface();
        let signals = (0..).zip(&interface.signals);
        let inputs = signals.filter(|(_, signal)| signal.direction == Direction::Input);
        let pokes = interface.access.iter().flat_map(|access| [access.poke, access.enable]);
        for index in inputs.map(|(index, _)| index).chain(pokes.flatten()) {
            instance.pin(index).inspect(|pin| pin.set(0));
        }
        if let Some((signal, value)) = model.preset() {
            instance.signal(signal).inspect(|pin| pin.set(value));
        }
        instance.clock_shown.set(false);
        instance
    }

    pub(super) fn running(&self) -> &dyn Running {
        &**self.running
    }

    pub(super) fn pin(&self, index: u32) -> Option<Pin> {
        let Interface { signals, clocks, .. } = self.model.interface();
        if signals.get(index as usize).is_some_and(|signal| clocks.contains(&signal.name)) {
            self.clock_shown.set(true);
        }
        Some(Pin::new(&self.running, self.running.storage(index)?))
    }

    fn access(&self, port: &str) -> Option<Access> {
        let interface = self.model.interface();
        position(&interface.ports, port).map(|index| interface.access[index])
    }

    /// The model that this is a copy of.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether its pins can be [unknown](Pin::unknown), and its outputs delayed.
    pub fn is_four_valued(&self) -> bool {
        self.model.simulator() != Simulator::Verilator
    }

    /// A harness signal that the device file maps.
    pub fn signal(&self, name: &str) -> Option<Pin> {
        self.pin(position(&self.model.interface().signals, name)? as u32)
    }

    /// One of the harness's clocks, or another input of one bit, for whoever makes its edges.
    #[doc(hidden)]
    pub fn clock(&self, name: &str) -> Option<ClockPin> {
        let index = position(&self.model.interface().signals, name)? as u32;
        Some(ClockPin::new(&self.running, index, self.running.storage(index)?))
    }

    /// Whether a [`Pin`] has been given out for a clock. Its holder may look at any edge.
    #[doc(hidden)]
    pub fn has_shown_a_clock(&self) -> bool {
        self.clock_shown.get()
    }

    /// A top-level port of the core, for reading.
    pub fn peek(&self, port: &str) -> Option<Pin> {
        self.pin(self.access(port)?.peek)
    }

    /// A top-level input of the core, for writing.
    pub fn poke(&self, port: &str) -> Option<Poke> {
        let access = self.access(port)?;
        let enable = access.enable.and_then(|index| self.pin(index));
        Some(Poke { value: self.pin(access.poke?)?, enable })
    }

    /// Lets the design react to its inputs. Once it has stopped, every call fails.
    #[inline(always)]
    pub fn eval(&self) -> Result<(), Stopped> {
        self.evaluate(true)
    }

    /// Like [`eval`](Self::eval), and faster, if nothing but clocks, `DIN` and `SIN` have changed.
    #[doc(hidden)]
    #[inline(always)]
    pub fn step(&self) -> Result<(), Stopped> {
        self.evaluate(false)
    }

    #[inline(always)]
    fn evaluate(&self, all: bool) -> Result<(), Stopped> {
        // SAFETY: `running` keeps the argument alive, and this is the thread that created it.
        if unsafe { (self.evaluator.function)(self.evaluator.argument, all) } {
            Ok(())
        } else {
            Err(self.stopped())
        }
    }

    /// Lets time pass, with the inputs as they were last evaluated. If a delay in the design makes
    /// an output change at or before that time, it goes only so far, and gives the time of the change.
    /// Without this call, such a change shows at the next evaluation.
    pub fn run_until(&self, picoseconds: u64) -> Result<Option<u64>, Stopped> {
        match self.running.run_until(picoseconds) {
            Progress::Reached => Ok(None),
            Progress::ChangedAt(time) => Ok(Some(time)),
            Progress::Stopped => Err(self.stopped()),
        }
    }

    /// Lets a simulator run ahead in the next evaluation or [`run_until`](Self::run_until).
    ///
    /// The caller promises that until an output changes, or `horizon` comes, it will make just these
    /// edges, and will call `run_until` before each and before it does anything else. Edges at the
    /// horizon itself are then the first thing that it does there. The `idle` edges are no change.
    #[doc(hidden)]
    pub fn foresee<'a>(
        &self,
        edges: impl Iterator<Item = (u64, &'a ClockPin, bool)>,
        horizon: u64,
        idle: Option<IdleEdges<&ClockPin>>,
    ) {
        let mut edges = edges.flat_map(|(time, clock, level)| {
            let pins = &clock.pins[usize::from(clock.pins[0] == clock.pins[1])..];
            pins.iter().map(move |&pin| ClockEdge { time, pin: pin as usize, level })
        });
        let idle = idle.map(|IdleEdges { outputs, count, after }| IdleEdges {
            outputs: outputs.map(|output| output.pins[0] as usize),
            count,
            after,
        });
        self.running.foresee(&mut edges, horizon, idle);
    }

    /// Whether it is still ahead of the caller, and so has no use for [`foresee`](Self::foresee).
    #[doc(hidden)]
    pub fn is_ahead(&self) -> bool {
        self.running.is_ahead()
    }

    /// Ends the run: `final` blocks run, and fail as any other code does. Call it once.
    pub fn finish(&self) -> Result<(), Stopped> {
        if self.running.finish() { Ok(()) } else { Err(self.stopped()) }
    }

    /// The files that the design has opened for reading so far, but for those that it wrote.
    pub fn files_opened(&self) -> Vec<PathBuf> {
        self.running.files_opened()
    }

    #[cold]
    fn stopped(&self) -> Stopped {
        Stopped(self.running.stop_reason().into())
    }

    /// Sets what the design reads as `$time`.
    #[inline(always)]
    pub fn set_time(&self, picoseconds: u64) {
        // SAFETY: `running` keeps `time` alive, and nothing holds a reference to it.
        unsafe { *self.evaluator.time = picoseconds };
    }

    /// Turns assertions on or off. They start on, but mean nothing until reset has replaced the
    /// random initial values.
    pub fn set_assertions(&self, on: bool) {
        self.running.set_assertions(on);
    }

    /// What the design has printed since the last call, up to 64 KiB.
    pub fn take_output(&self) -> String {
        self.running.take_output()
    }

    /// Starts a wave file, in the format that the model was built for.
    pub fn open_waves(&self, path: &Path) -> Result<(), Error> {
        let failed = |cause: &dyn fmt::Display| {
            Diagnostic::new(Place::file(path), format!("cannot write waves here: {cause}"))
        };
        // No simulator says why a file cannot be created.
        File::create(path).map_err(|cause| failed(&cause))?;
        if self.running.open_waves(path) {
            return Ok(());
        }
        Err(failed(&"the model was built without waves").into())
    }

    /// Records every value. Call it when a moment's last `eval` is done: a call that is no later
    /// than the one before is ignored.
    pub fn dump_waves(&self, picoseconds: u64) {
        self.running.dump_waves(picoseconds);
    }

    /// Completes the wave file.
    pub fn close_waves(&self) {
        self.running.close_waves();
    }

    /// Adds the count of each of [`Model::coverage_points`] to `totals`, and counts again from 0.
    /// An empty slice throws the counts away.
    pub fn take_coverage(&self, totals: &mut [u64]) {
        self.running.take_coverage(totals);
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Instance").field(&self.model.key()).finish()
    }
}
