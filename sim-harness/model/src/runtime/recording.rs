//! A log of all that is done to a running model, from which the run can be made again.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::running::{Evaluator, Running, Storage};
use super::{Compiled, CoveragePoint, Instance, Model, Pin, Scheduler, Start};
use crate::{Direction, Error, Interface, Simulator};

/// The most evaluations that are kept: 10 ms of a 100 MHz clock.
const LIMIT: u32 = 2_000_000;
/// The most that are kept when time is short.
const BRIEF_LIMIT: u32 = 250_000;
/// How many are kept of a run that has more.
const START_OF_A_LONG_RUN: u32 = 40_000;

// The low byte of each word of the log says what the rest of it is.
/// The time of an evaluation.
const EVALUATE: u64 = 0;
/// The number of a part of an input. The next word is its new value.
const SET: u64 = 1;
/// Whether assertions are on.
const ASSERTIONS: u64 = 2;
/// The number of an output that has been given out for reading.
const SHOW: u64 = 3;

/// One run of a model.
#[derive(Default)]
pub(crate) struct Log {
    pub seed: u64,
    pub words: Vec<u8>,
    evaluations: u32,
    /// A hash of every output that was shown, after each evaluation.
    pub outputs: u64,
    /// The length of `words`, and `outputs`, at the end of the start of a long run.
    early: (usize, u64),
    /// Whether it holds only the start of the run.
    pub is_cut: bool,
    /// The pins that have been given out for reading.
    pub shown: Vec<u32>,
}

pub(crate) type SharedLog = Arc<Mutex<Log>>;

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Log {
    fn push(&mut self, kind: u64, rest: u64) {
        if !self.is_cut {
            self.words.extend_from_slice(&(rest << 8 | kind).to_le_bytes());
        }
    }

    fn cut(&mut self) {
        self.words.truncate(self.early.0);
        self.words.shrink_to_fit();
        (self.outputs, self.is_cut) = (self.early.1, true);
    }

    /// Keeps only the start of a run that would take GHDL more than a few seconds.
    pub fn make_brief(&mut self) {
        if self.evaluations > BRIEF_LIMIT {
            self.cut();
        }
    }

    /// Makes the run again on `instance`, whose model may have other code built in than `original`.
    /// After each evaluation `each` gets the time and whether assertions are on, and says whether to
    /// go on. Gives the hash of the outputs.
    pub fn play(
        &self,
        original: &Model,
        instance: &Instance,
        mut each: impl FnMut(u64, bool) -> bool,
    ) -> u64 {
        let (old, new) = (original.interface(), instance.model().interface());
        // A model with waves has more signals, after the others.
        let pin = |index: u32| match index as usize {
            index if index >= old.signals.len() => {
                instance.pin((index - old.signals.len() + new.signals.len()) as u32)
            }
            index => instance.pin(index as u32).filter(|_| index < new.signals.len()),
        };
        let inputs = inputs(old).filter_map(pin);
        let inputs: Vec<_> = inputs.flat_map(|pin| pin.parts()).collect();
        let (mut outputs, mut hash, mut assertions) = (Vec::new(), 0, true);
        let mut words = self.words.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word));
        let mut last = None;
        while let Some(word) = words.next() {
            match (word & 0xFF, word >> 8) {
                (SET, part) => inputs[part as usize].set(words.next().unwrap_or(0)),
                (SHOW, index) => outputs.extend(pin(index as u32).iter().flat_map(Pin::parts)),
                (ASSERTIONS, on) => {
                    assertions = on == 1;
                    instance.set_assertions(assertions);
                    // With no reset to release, outputs may be read before the next evaluation.
                    let unreset = last.filter(|_| assertions && old.signal("RST_N").is_none());
                    if unreset.is_some_and(|time| !each(time, true)) {
                        break;
                    }
                }
                (_, time) => {
                    last = Some(time);
                    instance.set_time(time);
                    if instance.eval().is_err() || !each(time, assertions) {
                        break;
                    }
                    hash = mixed(hash, &outputs);
                }
            }
        }
        hash
    }
}

/// The pins that can be set and that reach the design.
fn inputs(interface: &Interface) -> impl Iterator<Item = u32> {
    let signals = (0..).zip(&interface.signals).filter(|(_, signal)| {
        signal.direction == Direction::Input && !signal.name.starts_with("LABEL_")
    });
    let pokes = interface.access.iter().flat_map(|access| [access.poke, access.enable]).flatten();
    let own = pokes.filter(|&pin| pin as usize >= interface.signals.len());
    signals.map(|(index, _)| index).chain(own)
}

fn mixed(mut hash: u64, outputs: &[Pin]) -> u64 {
    for pin in outputs {
        hash = (hash ^ pin.get()).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
    }
    hash
}

type Collect =
    Box<dyn Fn(SharedLog) + Send + Sync + std::panic::RefUnwindSafe + std::panic::UnwindSafe>;

struct Recorded {
    model: Model,
    collect: Collect,
}

impl Model {
    /// The same model, but each of its instances keeps a log, which `collect` gets as it starts.
    pub(crate) fn recorded(&self, collect: Collect) -> Self {
        let recorded = Recorded { model: self.clone(), collect };
        Self::new(recorded, self.key().to_owned(), self.interface().clone())
    }
}

impl Compiled for Recorded {
    fn simulator(&self) -> Simulator {
        self.model.simulator()
    }

    fn version(&self) -> &str {
        self.model.simulator_version()
    }

    fn scheduler(&self) -> Scheduler {
        self.model.scheduler()
    }

    fn coverage_points(&self) -> &[CoveragePoint] {
        self.model.coverage_points()
    }

    fn start(&self, start: Start) -> Result<Box<dyn Running>, Error> {
        let (instance, log) = (self.model.start(start)?, SharedLog::default());
        if let Start::Random(seed) = start {
            locked(&log).seed = seed;
            (self.collect)(log.clone());
        }
        let pins: Vec<_> = inputs(self.model.interface()).collect();
        let parts = pins.iter().filter_map(|&pin| instance.pin(pin)).flat_map(|pin| pin.parts());
        let inputs = parts.map(|pin| (pin, Cell::new(0))).collect();
        let (time, outputs) = (Cell::new(0), RefCell::default());
        Ok(Box::new(Recorder { instance, time, input_pins: pins, inputs, outputs, log }))
    }
}

struct Recorder {
    instance: Instance,
    time: Cell<u64>,
    input_pins: Vec<u32>,
    /// Each with the value that the log has for it.
    inputs: Vec<(Pin, Cell<u64>)>,
    outputs: RefCell<Vec<Pin>>,
    log: SharedLog,
}

impl Recorder {
    fn evaluate(&self, all: bool) -> bool {
        self.instance.set_time(self.time.get());
        let evaluate = || if all { self.instance.eval() } else { self.instance.step() }.is_ok();
        let log = &mut *locked(&self.log);
        if log.is_cut {
            return evaluate();
        } else if log.evaluations == START_OF_A_LONG_RUN {
            log.early = (log.words.len(), log.outputs);
        } else if log.evaluations == LIMIT {
            log.cut();
            return evaluate();
        }
        for (part, (pin, logged)) in self.inputs.iter().enumerate() {
            let value = pin.get();
            if logged.replace(value) != value {
                log.push(SET, part as u64);
                log.words.extend_from_slice(&value.to_le_bytes());
            }
        }
        log.push(EVALUATE, self.time.get());
        log.evaluations += 1;
        let goes_on = evaluate();
        if goes_on {
            log.outputs = mixed(log.outputs, &self.outputs.borrow());
        }
        goes_on
    }
}

unsafe extern "C" fn evaluate(recorder: *mut (), all: bool) -> bool {
    // SAFETY: `Recorder::evaluator` gave this pointer, and the recorder is only ever shared.
    unsafe { &*recorder.cast::<Recorder>() }.evaluate(all)
}

// SAFETY: each pointer is to the recorder or its `time`, which stay in their box, or comes from the
// instance that it owns.
unsafe impl Running for Recorder {
    fn evaluator(&self) -> Evaluator {
        Evaluator {
            function: evaluate,
            argument: std::ptr::from_ref(self).cast_mut().cast(),
            time: self.time.as_ptr(),
            ..self.instance.running().evaluator()
        }
    }

    fn storage(&self, pin: u32) -> Option<Storage> {
        let log = &mut *locked(&self.log);
        if !self.input_pins.contains(&pin) && !log.shown.contains(&pin) {
            let signal = self.instance.model().interface().signals.get(pin as usize);
            if signal.is_none_or(|signal| signal.direction != Direction::Input) {
                self.outputs.borrow_mut().extend(self.instance.pin(pin)?.parts());
                log.shown.push(pin);
                log.push(SHOW, pin.into());
            }
        }
        // Another simulator may need the clock edges that this one ignores.
        Some(Storage { sensitive: [true; 2], ..self.instance.running().storage(pin)? })
    }

    fn set_assertions(&self, on: bool) {
        locked(&self.log).push(ASSERTIONS, on.into());
        self.instance.set_assertions(on);
    }

    fn stop_reason(&self) -> String {
        self.instance.running().stop_reason()
    }

    fn finish(&self) -> bool {
        self.instance.running().finish()
    }

    fn take_output(&self) -> String {
        self.instance.take_output()
    }

    fn files_opened(&self) -> Vec<PathBuf> {
        self.instance.files_opened()
    }

    fn open_waves(&self, path: &Path) -> bool {
        self.instance.running().open_waves(path)
    }

    fn dump_waves(&self, picoseconds: u64) {
        self.instance.dump_waves(picoseconds);
    }

    fn close_waves(&self) {
        self.instance.close_waves();
    }

    fn take_coverage(&self, totals: &mut [u64]) {
        self.instance.take_coverage(totals);
    }
}
