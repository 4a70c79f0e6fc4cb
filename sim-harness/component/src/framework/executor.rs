//! The state of each instance of each component: its queue, its results and its settings.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use spwsim_kernel::journal::{CaseId, line_of};
use spwsim_kernel::{Event, TaskId, Tasks};
use spwsim_protocol::Time;
use spwsim_script::{Command, Place, Value};

use super::{ComponentSet, Context, Slot};
use crate::logging::Filter;
use crate::queue::Queue;
use crate::settings::Settings;
use crate::transaction::{ShownRecords, Subscribers};

/// A command as the sequencer hands it out.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub command: Arc<Command>,
    pub case: CaseId,
    /// The outermost `CALL` that led to it.
    pub caller: Option<Place>,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        (Arc::ptr_eq(&self.command, &other.command) || self.command == other.command)
            && (self.case, &self.caller) == (other.case, &other.caller)
    }
}

/// Counts a command as one that is sure to end, for as long as it lives.
pub(crate) struct Bounded<'a> {
    count: &'a Cell<usize>,
    /// What restores the count.
    undo: isize,
}

impl<'a> Bounded<'a> {
    pub fn new(count: &'a Cell<usize>) -> Self {
        count.update(|count| count + 1);
        Self { count, undo: -1 }
    }

    /// Takes a counted command out of the count instead.
    pub fn excuse(count: &'a Cell<usize>) -> Self {
        count.update(|count| count.saturating_sub(1));
        Self { count, undo: 1 }
    }
}

impl Drop for Bounded<'_> {
    fn drop(&mut self) {
        self.count.update(|count| count.saturating_add_signed(self.undo));
    }
}

/// Runs the commands of one instance of one component.
#[derive(Default)]
pub struct Executor {
    /// Each order, with how far its index is past that of the one before. Unlike the index itself,
    /// that repeats in a loop.
    pub(crate) queue: RefCell<Queue<(Order, u64)>>,
    pub(crate) has_task: Cell<bool>,
    pub(crate) work: Event,
    /// Commands queued, running or in the background.
    pub(crate) outstanding: Cell<u64>,
    /// Commands that have not started.
    pub(crate) waiting: Cell<u64>,
    /// The command that started last.
    pub(crate) running: RefCell<Option<Arc<Command>>>,
    /// The indices of the newest command, and of the last to leave the queue.
    pub(crate) received: Cell<u64>,
    pub taken: Cell<u64>,
    /// The indices of the commands that have started and not ended, and their tasks.
    pub(crate) active: RefCell<Vec<(u64, Option<TaskId>)>>,
    /// The index of the last command to end, and when it did.
    pub ended: Cell<(u64, Time)>,
    /// Commands up to this index are to end early.
    pub(crate) terminated: Cell<u64>,
    /// When the last access started and ended.
    pub(crate) last_access: Cell<Option<(Time, Time)>>,
    pub(crate) results: RefCell<BTreeMap<u64, Vec<u64>>>,
    pub settings: Settings,
    pub(crate) filter: Filter,
    pub(crate) random: RefCell<Option<fastrand::Rng>>,
    /// Counts the starts and stops of its monitor.
    pub(crate) monitors: Cell<u64>,
    pub is_monitored: Cell<bool>,
    pub(crate) records: ShownRecords,
    /// A setting or the monitor has changed.
    pub reconfigured: Event,
}

impl Executor {
    /// That of one of the vocabulary's components, for the slot that `context` is at.
    pub(crate) fn of(context: &Context, component: usize) -> Rc<Self> {
        let make = || {
            let on_bus = context.target().vocabulary.components[component].bus.is_some();
            let settings = if on_bus { context.binding().settings() } else { Settings::default() };
            Rc::new(Self { settings, ..Self::default() })
        };
        let mut all = context.executors().all.borrow_mut();
        all.entry((component, context.slot())).or_insert_with(make).clone()
    }

    /// That of a built-in component.
    pub fn named(context: &Context, component: &str) -> Rc<Self> {
        let mut components = context.target().vocabulary.components.iter();
        let position = components.position(|one| one.syntax.names[0] == component);
        Self::of(context, position.expect("it is built in"))
    }

    /// Whether the command with this index is done, or without one, every command.
    pub fn is_done(&self, index: Option<u64>) -> bool {
        index.map_or(self.outstanding.get() == 0, |index| {
            index <= self.taken.get() && self.active.borrow().iter().all(|one| one.0 != index)
        })
    }

    pub(crate) fn pop(&self) -> Option<(Order, u64)> {
        let (order, step) = self.queue.borrow_mut().pop()?;
        self.waiting.update(|waiting| waiting - 1);
        self.taken.update(|taken| taken + step);
        Some((order, self.taken.get()))
    }
}

/// The executors of a run, and what they share with the sequencer.
pub struct Executors {
    tasks: Tasks,
    pub(crate) all: RefCell<BTreeMap<(usize, Slot), Rc<Executor>>>,
    /// An executor has fallen idle, or has room again.
    pub(crate) idle_or_room: Event,
    /// A command has been handed out, or has ended.
    pub activity: Event,
    /// Values that the holding command has set.
    pub assignments: RefCell<Vec<(String, Value)>>,
    /// A new seed for the script's `RANDOM`.
    pub reseed: Cell<Option<u64>>,
    /// Whether the sequencer is waiting for the executors.
    pub(crate) syncing: Cell<bool>,
    /// How many running commands are sure to end.
    pub(crate) bounded: Cell<usize>,
    /// How many commands have ended.
    pub(crate) completed: Cell<u64>,
    /// How many commands have been given an index.
    pub issued: Cell<u64>,
    /// The filter of the sequencer, and of the commands that hold it.
    pub(crate) filter: Filter,
    pub(crate) subscribers: Subscribers,
}

impl Executors {
    pub(crate) fn new(tasks: Tasks) -> Self {
        Self {
            tasks,
            all: RefCell::default(),
            idle_or_room: Event::default(),
            activity: Event::default(),
            assignments: RefCell::default(),
            reseed: Cell::new(None),
            syncing: Cell::new(false),
            bounded: Cell::new(0),
            completed: Cell::new(0),
            issued: Cell::new(0),
            filter: Filter::default(),
            subscribers: Subscribers::default(),
        }
    }

    /// Whether no command is queued, running or in the background.
    pub fn are_idle(&self) -> bool {
        self.all.borrow().values().all(|executor| executor.is_done(None))
    }

    /// Holds the sequencer until `done`, which is asked when an executor falls idle or has room.
    pub(crate) async fn wait_until(&self, mut done: impl FnMut() -> bool) {
        self.syncing.set(true);
        self.tasks.until(&self.idle_or_room, || done().then_some(())).await;
        self.syncing.set(false);
    }

    /// The executor of the newest command that has been given an index.
    pub fn newest(&self) -> Option<Rc<Executor>> {
        let all = self.all.borrow();
        all.values().find(|executor| executor.received.get() == self.issued.get()).cloned()
    }

    /// Holds the sequencer until a command is done, and takes its result; or until `gives_up`, which
    /// is asked at each [`activity`](Self::activity).
    pub async fn result_of(
        &self,
        (executor, index): (&Executor, u64),
        gives_up: impl Fn() -> bool,
    ) -> Option<Vec<u64>> {
        let is_done = || executor.is_done(Some(index));
        self.syncing.set(true);
        self.tasks.until(&self.activity, || (is_done() || gives_up()).then_some(())).await;
        self.syncing.set(false);
        executor.results.borrow_mut().remove(&index)
    }

    /// Waits for every queue and background check.
    pub async fn sync_all(&self) {
        self.wait_until(|| self.are_idle()).await;
        self.tasks.let_others_run().await;
    }

    /// The commands that have not finished, for the message of a run that cannot.
    pub fn unfinished(&self, vocabulary: &ComponentSet) -> Vec<String> {
        let all = self.all.borrow();
        let busy = all.values().filter(|executor| !executor.is_done(None));
        let commands = busy.filter_map(|executor| executor.running.borrow().clone());
        commands
            .map(|one| format!("{} at {}", vocabulary.title(&one), line_of(&one.place)))
            .collect()
    }
}
