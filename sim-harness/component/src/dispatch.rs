//! The work of one instance of one component: its queue, its results and its settings.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::future::{Future, poll_fn};
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Poll;

use spwsim_kernel::TaskId;
use spwsim_protocol::Time;
use spwsim_script::{Command, Value};

use crate::call::{Bounded, Order};
use crate::queue::Queue;
use crate::verification::logging::Filter;
use crate::verification::settings::{COMMAND_QUEUE, DELAY, DELAY_SEVERITY, DELAY_TYPE};
use crate::verification::transaction::{Audience, Showcase};
use crate::{Call, Context, Event, Failure, Level, LogId, Outcome, Settings, Slot, span};

/// The sequencer waits for room when one queue holds this many commands that do not repeat.
const QUEUE_LIMIT: usize = 100_000;
/// The most background checks at a time, on one instance.
const BACKGROUND_LIMIT: u64 = 1_000;

#[derive(Default)]
pub(crate) struct Lane {
    /// Each order, with how far its index is past that of the one before. Unlike the index itself,
    /// that repeats in a loop.
    queue: RefCell<Queue<(Order, u64)>>,
    has_task: Cell<bool>,
    work: Event,
    /// Commands queued, running or in the background.
    pub outstanding: Cell<u64>,
    /// Commands that have not started.
    pub waiting: Cell<u64>,
    /// The command that started last.
    pub running: RefCell<Option<Arc<Command>>>,
    /// The indices of the newest command, and of the last to leave the queue.
    pub received: Cell<u64>,
    pub taken: Cell<u64>,
    /// The indices of the commands that have started and not ended, and their tasks.
    active: RefCell<Vec<(u64, Option<TaskId>)>>,
    /// The index of the last command to end, and when it did.
    pub ended: Cell<(u64, Time)>,
    /// Commands up to this index are to end early.
    terminated: Cell<u64>,
    /// When the last access started and ended.
    last_access: Cell<Option<(Time, Time)>>,
    pub results: RefCell<BTreeMap<u64, Vec<u64>>>,
    pub settings: Settings,
    pub filter: Filter,
    pub random: RefCell<Option<fastrand::Rng>>,
    /// Counts the starts and stops of its monitor.
    pub monitors: Cell<u64>,
    pub is_monitored: Cell<bool>,
    pub showcase: Showcase,
    /// A setting or the monitor has changed.
    pub reconfigured: Event,
}

impl Lane {
    /// Whether the command with this index is done, or without one, every command.
    pub fn is_done(&self, index: Option<u64>) -> bool {
        index.map_or(self.outstanding.get() == 0, |index| {
            index <= self.taken.get() && self.active.borrow().iter().all(|one| one.0 != index)
        })
    }

    fn pop(&self) -> Option<(Order, u64)> {
        let (order, step) = self.queue.borrow_mut().pop()?;
        self.waiting.update(|waiting| waiting - 1);
        self.taken.update(|taken| taken + step);
        Some((order, self.taken.get()))
    }
}

#[derive(Default)]
pub(crate) struct Lanes {
    pub lanes: RefCell<BTreeMap<(usize, Slot), Rc<Lane>>>,
    /// A lane has fallen idle, or has room again.
    pub eased: Event,
    /// A command has been handed out, or has ended.
    pub activity: Event,
    /// Values that the holding command has set.
    pub assignments: RefCell<Vec<(String, Value)>>,
    /// A new seed for the script's `RANDOM`.
    pub reseed: Cell<Option<u64>>,
    /// Whether the sequencer is waiting for the lanes.
    pub syncing: Cell<bool>,
    /// How many running commands are sure to end.
    pub bounded: Cell<usize>,
    /// How many commands have ended.
    pub completed: Cell<u64>,
    /// How many commands have been given an index.
    pub issued: Cell<u64>,
    /// The filter of the sequencer, and of the commands that hold it.
    pub filter: Filter,
    pub audience: Audience,
}

impl Context {
    /// The lane of this slot for a built-in component.
    pub(crate) fn lane_named(&self, name: &str) -> Rc<Lane> {
        let mut components = self.target().vocabulary.components.iter();
        self.lane_of(
            components.position(|one| one.syntax.names[0] == name).expect("it is built in"),
        )
    }

    /// The lane of this slot for one of the vocabulary's components.
    pub(crate) fn lane_of(&self, component: usize) -> Rc<Lane> {
        let make = || {
            let on_bus = self.target().vocabulary.components[component].bus.is_some();
            let settings = if on_bus { self.binding().settings() } else { Settings::default() };
            Rc::new(Lane { settings, ..Lane::default() })
        };
        self.bench
            .lanes
            .lanes
            .borrow_mut()
            .entry((component, self.slot))
            .or_insert_with(make)
            .clone()
    }
}

impl Call {
    /// Waits for the queue and the background checks of this command's instance.
    pub(crate) async fn sync_own(&self) {
        self.wait_for_lanes(|| self.lane.is_done(None)).await;
    }

    /// Whether the script has asked this command to end. A bus command asks between accesses.
    pub fn is_terminated(&self) -> bool {
        (1..=self.lane.terminated.get()).contains(&self.index)
    }

    /// Has a bus command wait for the device to begin something. Gives `None` if the command is
    /// terminated first, and fails with `late` at the timeout.
    pub async fn listen<T>(
        &self,
        timeout: Option<Time>,
        work: impl Future<Output = T>,
        late: impl FnOnce() -> Failure,
    ) -> Result<Option<T>, Failure> {
        let (mut work, bounded) = (pin!(work), &self.bench.lanes.bounded);
        let heard = poll_fn(|context| {
            if self.is_terminated() {
                Poll::Ready(None)
            } else {
                work.as_mut().poll(context).map(Some)
            }
        });
        if let Some(timeout) = timeout {
            return self.within(timeout, heard).await.ok_or_else(late);
        }
        // For this long, the command is not one that is sure to end.
        let _excused = Bounded::excuse(bounded);
        self.at_most(None, heard).await.ok_or_else(|| self.stuck("the device"))
    }

    /// Ends the commands of this instance that have started.
    pub(crate) fn terminate(&self) {
        self.lane.terminated.set(self.lane.taken.get());
        let active = self.lane.active.borrow();
        active.iter().filter_map(|one| one.1).for_each(|task| self.tasks().interrupt(task));
    }

    /// Discards the commands of this instance that have not started, and counts them.
    pub(crate) fn flush(&self) -> u64 {
        let flushed = self.lane.waiting.get();
        while let Some((order, _)) = self.lane.pop() {
            self.bench.journal.borrow_mut().end_command(order.case);
        }
        self.lane.outstanding.update(|outstanding| outstanding - flushed);
        self.notify(&self.bench.lanes.activity);
        flushed
    }

    /// Runs a command that holds the sequencer.
    pub(crate) async fn perform(&self) {
        let outcome = (self.declaration().1.handler)(self.clone()).await;
        self.close(outcome);
    }

    fn close(&self, outcome: Outcome) {
        if let Err(failure) = outcome {
            self.fail(failure);
        }
        self.bench.journal.borrow_mut().end_command(self.order.case);
        self.bench.lanes.completed.update(|completed| completed + 1);
    }

    /// Runs a command beside the sequencer.
    async fn perform_in_lane(&self) {
        let (Self { lane, .. }, (component, verb)) = (self, self.declaration());
        lane.running.replace(Some(self.order.command.clone()));
        let entry = (self.index, Some(self.tasks().current()));
        lane.active.borrow_mut().push(entry);
        let is_access = component.queued && self.command().verb < component.verbs.len();
        if is_access {
            self.keep_distance().await;
        }
        let (start, on_bus) = (self.now(), is_access && component.bus.is_some());
        if is_access && !on_bus {
            self.announce(verb.syntax.names[0], |record| {
                record.data =
                    ["data", "byte", "word"].map(|name| self.command().integers(name)).concat();
                record.data.extend(self.command().optional_integer("code"));
                record.address = self.command().optional_integer("address");
            });
        }
        let outcome = {
            // A bus bounds its own waits, and must not be left in the middle of an access.
            let _counted = on_bus.then(|| Bounded::new(&self.bench.lanes.bounded));
            let mut work = pin!((verb.handler)(self.clone()));
            poll_fn(|context| match !on_bus && self.is_terminated() {
                true => Poll::Ready(Ok(())),
                false => work.as_mut().poll(context),
            })
            .await
        };
        if self.is_terminated() {
            self.note(LogId::BFM, "terminated");
        }
        if is_access {
            self.check_pace(start);
        }
        self.leave_lane(entry, outcome);
    }

    fn leave_lane(&self, entry: (u64, Option<TaskId>), outcome: Outcome) {
        let Self { lane, .. } = self;
        self.close(outcome);
        let position = lane.active.borrow().iter().position(|&one| one == entry);
        position.map(|position| lane.active.borrow_mut().remove(position));
        if self.bench.lanes.audience.is_present() && lane.is_done(Some(self.index)) {
            lane.showcase.clear(Some(self.index));
        }
        lane.ended.set((self.index, self.elapsed()));
        lane.outstanding.update(|outstanding| outstanding - 1);
        self.notify(&self.bench.lanes.activity);
        if lane.outstanding.get() == 0 || lane.queue.borrow().stored() > QUEUE_LIMIT / 2 {
            self.notify(&self.bench.lanes.eased);
        }
    }

    /// When `inter_bfm_delay` lets the next access start.
    fn earliest_start(&self) -> Option<Time> {
        let delay = Some(self.settings().get(DELAY)).filter(|&delay| delay > 0)?;
        let (start, end) = self.lane.last_access.get()?;
        [end, start].get(self.settings().get(DELAY_TYPE) as usize).map(|from| from + delay)
    }

    async fn keep_distance(&self) {
        if let Some(earliest) = self.earliest_start() {
            self.sleep_until(earliest).await;
        }
    }

    /// A pause in the queue, which comes on top of `inter_bfm_delay`.
    pub(crate) async fn pause(&self, pause: impl Future<Output = ()>) {
        let (_counted, start) = (Bounded::new(&self.bench.lanes.bounded), self.now());
        pause.await;
        let length = self.now() - start;
        self.lane
            .last_access
            .update(|last| last.map(|(start, end)| (start + length, end + length)));
    }

    fn check_pace(&self, start: Time) {
        self.lane.last_access.set(Some((start, self.now())));
        if let Some(earliest) = self.earliest_start().filter(|&earliest| earliest < self.now()) {
            let (took, allowed) = (span(self.now() - start), span(earliest - start));
            let message = format!("it took {took}, longer than the inter_bfm_delay of {allowed}");
            self.fail(Failure::at(self.settings().level(DELAY_SEVERITY), message));
        }
    }

    /// Lets the queue move on while `work` finishes the command. It is not done until then.
    pub fn finish_later(&self, work: impl Future<Output = Outcome> + 'static) {
        let (call, entry) = (self.clone(), (self.index, None));
        self.bench.journal.borrow_mut().begin_command(self.order.case);
        self.lane.outstanding.update(|outstanding| outstanding + 1);
        self.lane.active.borrow_mut().push(entry);
        self.spawn(async move { call.leave_lane(entry, work.await) });
    }

    /// Gives the command its index, and says how far that is past the lane's last.
    fn take_index(&mut self) -> u64 {
        let lanes = &self.context.bench.lanes;
        lanes.issued.update(|issued| issued + 1);
        self.index = lanes.issued.get();
        self.lane.outstanding.update(|outstanding| outstanding + 1);
        self.notify(&lanes.activity);
        self.index - self.lane.received.replace(self.index)
    }

    pub(crate) fn start_in_background(mut self) {
        if self.lane.outstanding.get() == BACKGROUND_LIMIT {
            let message =
                format!("over the limit of {BACKGROUND_LIMIT} background checks at a time");
            return self.fail(Failure::fatal(message));
        }
        self.take_index();
        self.lane.taken.set(self.index);
        self.context.clone().spawn(async move { self.perform_in_lane().await });
    }

    pub(crate) async fn enqueue(mut self) {
        let (room, alert) = COMMAND_QUEUE.admit(self.settings(), self.lane.waiting.get());
        if !room {
            return self.close(alert.map_or(Ok(()), Err));
        }
        alert.into_iter().for_each(|alert| self.fail(alert));
        let step = self.take_index();
        let lane = &self.lane;
        lane.queue.borrow_mut().push((self.order.clone(), step));
        lane.waiting.update(|waiting| waiting + 1);
        self.notify(&lane.work);
        if !lane.has_task.replace(true) {
            self.spawn(serve(self.context.clone(), lane.clone()));
        }
        if lane.queue.borrow().stored() >= QUEUE_LIMIT {
            self.wait_for_lanes(|| lane.queue.borrow().stored() < QUEUE_LIMIT).await;
        }
        if self.command().has("INTO")
            && let Err(failure) = self.fetch(self.index, self.command().text("INTO")).await
        {
            self.fail(failure);
        }
    }

    /// Waits for a command of this instance, and moves its result into a script value.
    pub(crate) async fn fetch(&self, index: u64, name: &str) -> Outcome {
        let (lanes, lane) = (&self.bench.lanes, &self.lane);
        lanes.syncing.set(true);
        let done = || (index > lane.received.get() || lane.is_done(Some(index))).then_some(());
        self.until(&lanes.activity, done).await;
        lanes.syncing.set(false);
        let words = lane.results.borrow_mut().remove(&index);
        // An old value must not pass for the result, if the script goes on.
        self.assign(name, crate::verification::routing::value_of(words.as_deref().unwrap_or(&[])));
        words.map(drop).ok_or_else(|| {
            Failure::at(Level::TbError, format!("command {index} has left no result here"))
        })
    }
}

/// Runs a queue's commands in order, for ever.
async fn serve(context: Context, lane: Rc<Lane>) {
    loop {
        let (order, index) = context.until(&lane.work, || lane.pop()).await;
        Call { context: context.clone(), order, lane: lane.clone(), index }.perform_in_lane().await;
    }
}
