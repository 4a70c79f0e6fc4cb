//! Walks a script, and hands each command to its component.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use spwsim_script::{Command, Diagnostics, Place, Program, Step, Unit, Value};

use crate::call::Order;
use crate::journal::line_of;
use crate::kernel::Node;
use crate::queue::Queue;
use crate::{Call, Context, Event, Objection, Slot};

/// The sequencer waits for room when one queue holds this many commands that do not repeat.
const QUEUE_LIMIT: usize = 100_000;
/// The most background checks at a time, on one instance.
const BACKGROUND_LIMIT: u64 = 1_000;

/// The work of one instance of one component.
#[derive(Default)]
struct Lane {
    queue: RefCell<Queue<Order>>,
    has_task: Cell<bool>,
    /// Commands queued, running or in the background.
    outstanding: Cell<u64>,
    /// The command that started last.
    running: RefCell<Option<Arc<Command>>>,
    work: Event,
}

#[derive(Default)]
pub(crate) struct Lanes {
    lanes: RefCell<BTreeMap<(usize, Slot), Rc<Lane>>>,
    /// A lane has fallen idle, or has room again.
    eased: Event,
    /// Values that the holding command has set.
    pub assignments: RefCell<Vec<(String, Value)>>,
    /// Whether the sequencer is waiting for the lanes.
    pub syncing: Cell<bool>,
    /// How many running commands have a timeout.
    pub bounded: Cell<usize>,
    /// How many commands have ended.
    pub completed: Cell<u64>,
}

impl Lanes {
    fn lane(&self, component: usize, slot: Slot) -> Rc<Lane> {
        self.lanes.borrow_mut().entry((component, slot)).or_default().clone()
    }
}

impl Context {
    /// Runs `unit` to its end, and then waits for all that it started. False if it was cut short.
    pub(crate) async fn sequence(&self, program: &Program, unit: &Unit) -> bool {
        let mut cursor =
            program.start(unit, &self.scripted_target().environment, self.random().u64(..));
        let heartbeat = self.world().heartbeat.clone();
        while !self.bench.journal.borrow().is_closed() {
            heartbeat.fetch_add(1, Ordering::Relaxed);
            match cursor.next(self.elapsed()) {
                Ok(Step::Command(command)) => {
                    self.dispatch(command, cursor.caller().cloned()).await
                }
                Ok(Step::Skip(reason)) => self.skip(&reason).await,
                Ok(Step::End) => {
                    self.sync_all().await;
                    return true;
                }
                Err(errors) => self.abort(errors),
            }
            for (name, value) in self.bench.lanes.assignments.borrow_mut().drain(..) {
                cursor.assign(&name, value);
            }
        }
        false
    }

    /// Skips the rest of the script. Checks that are under way can still fail it.
    async fn skip(&self, reason: &str) {
        self.sync_all().await;
        self.bench.journal.borrow_mut().skip(self.elapsed(), reason);
    }

    /// Ends the run at an error that only running it could show.
    fn abort(&self, errors: Diagnostics) {
        let (now, mut journal) = (self.elapsed(), self.bench.journal.borrow_mut());
        let case = journal.current();
        errors.into_iter().for_each(|error| journal.fail(now, case, &error.place, error.message));
        journal.stop(now);
    }

    /// Hands a command to its component, and waits if it is one that holds the sequencer.
    pub(crate) async fn dispatch(&self, command: Arc<Command>, caller: Option<Place>) {
        let vocabulary = &self.target().vocabulary;
        let context = match vocabulary.admit(&command, self.scripted_target()) {
            // A set-up script runs as its own node, which it knows as node 0.
            Ok(slot) => self.at(Slot { node: self.slot.node + slot.node, ..slot }),
            Err(Objection::Invalid(error)) => return self.abort(error.into()),
            Err(Objection::Unsupported(error)) => return self.skip(&error.message).await,
        };
        let (component, verb) = vocabulary.look_up(&command);
        let queued = component.queued && !verb.holds_sequencer;
        if !queued {
            self.let_others_start().await;
        }
        let case = {
            let mut journal = self.bench.journal.borrow_mut();
            journal.place.clone_from(caller.as_ref().unwrap_or(&command.place));
            let case = journal.current();
            journal.begin_command(case);
            case
        };
        let call = Call { context, order: Order { command, case, caller } };
        if queued {
            call.enqueue().await;
        } else if call.command().background {
            call.start_in_background();
        } else {
            call.perform().await;
        }
    }

    /// Lets what was handed out in this instant take effect, so that a check made now sees it.
    async fn let_others_start(&self) {
        let busy = || {
            let world = self.bench.world.borrow();
            world.wakeups.others_are_due() || world.nodes.iter().any(Node::is_disturbed)
        };
        while busy() {
            self.settle().await;
        }
    }

    async fn wait_for_lanes(&self, mut done: impl FnMut() -> bool) {
        let lanes = &self.bench.lanes;
        lanes.syncing.set(true);
        self.until(&lanes.eased, || done().then_some(())).await;
        lanes.syncing.set(false);
    }

    /// Waits for every queue and background check.
    pub(crate) async fn sync_all(&self) {
        let lanes = &self.bench.lanes.lanes;
        self.wait_for_lanes(|| lanes.borrow().values().all(|lane| lane.outstanding.get() == 0))
            .await;
        self.let_others_start().await;
    }

    /// The commands that have not finished, for the message of a run that cannot.
    pub(crate) fn unfinished(&self) -> Vec<String> {
        let lanes = self.bench.lanes.lanes.borrow();
        let busy = lanes.values().filter(|lane| lane.outstanding.get() > 0);
        let commands = busy.filter_map(|lane| lane.running.borrow().clone());
        let vocabulary = &self.target().vocabulary;
        commands
            .map(|one| format!("{} at {}", vocabulary.title(&one), line_of(&one.place)))
            .collect()
    }
}

impl Call {
    fn lane(&self) -> Rc<Lane> {
        self.bench.lanes.lane(self.command().component, self.slot)
    }

    /// Waits for the queue and the background checks of this command's instance.
    pub(crate) async fn sync_own(&self) {
        let lane = self.lane();
        self.wait_for_lanes(|| lane.outstanding.get() == 0).await;
    }

    /// Lets the queue move on while `work` finishes this command. `SYNC` still waits for it.
    pub(crate) fn finish_later(&self, work: impl Future<Output = crate::Outcome> + 'static) {
        let (call, lane) = (self.clone(), self.lane());
        self.bench.journal.borrow_mut().begin_command(self.order.case);
        lane.outstanding.set(lane.outstanding.get() + 1);
        self.spawn(async move {
            if let Err(failure) = work.await {
                call.fail(failure);
            }
            let lanes = &call.bench.lanes;
            call.bench.journal.borrow_mut().end_command(call.order.case);
            lanes.completed.set(lanes.completed.get() + 1);
            lane.outstanding.set(lane.outstanding.get() - 1);
            call.notify(&lanes.eased);
        });
    }

    async fn perform(&self) {
        let (_, verb) = self.target().vocabulary.look_up(self.command());
        if let Err(failure) = (verb.handler)(self.clone()).await {
            self.fail(failure);
        }
        self.bench.journal.borrow_mut().end_command(self.order.case);
        self.bench.lanes.completed.set(self.bench.lanes.completed.get() + 1);
    }

    async fn perform_in(&self, lane: &Lane) {
        lane.running.replace(Some(self.order.command.clone()));
        self.perform().await;
        lane.outstanding.set(lane.outstanding.get() - 1);
        if lane.outstanding.get() == 0 || lane.queue.borrow().stored() > QUEUE_LIMIT / 2 {
            self.notify(&self.bench.lanes.eased);
        }
    }

    fn start_in_background(self) {
        let lane = self.lane();
        if lane.outstanding.replace(lane.outstanding.get() + 1) == BACKGROUND_LIMIT {
            let message =
                format!("over the limit of {BACKGROUND_LIMIT} background checks at a time");
            return self.fail(crate::Failure::fatal(message));
        }
        self.context.clone().spawn(async move { self.perform_in(&lane).await });
    }

    async fn enqueue(self) {
        let (lane, Self { context, order }) = (self.lane(), self);
        lane.queue.borrow_mut().push(order);
        lane.outstanding.set(lane.outstanding.get() + 1);
        context.notify(&lane.work);
        if !lane.has_task.replace(true) {
            context.spawn(serve(context.clone(), lane.clone()));
        }
        if lane.queue.borrow().stored() >= QUEUE_LIMIT {
            context.wait_for_lanes(|| lane.queue.borrow().stored() < QUEUE_LIMIT).await;
        }
    }
}

/// Runs a queue's commands in order, for ever.
async fn serve(context: Context, lane: Rc<Lane>) {
    loop {
        let order = context.until(&lane.work, || lane.queue.borrow_mut().pop()).await;
        Call { context: context.clone(), order }.perform_in(&lane).await;
    }
}
