//! Runs a command: at once, from its executor's queue, or in the background.

use std::future::{Future, poll_fn};
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Poll;

use spwsim_kernel::{Level, TaskId};
use spwsim_protocol::Time;
use spwsim_script::{Command, Place};

use crate::failure::{Failure, Outcome};
use crate::framework::{Bounded, Call, Context, Executor, Order};
use crate::logging::LogId;
use crate::settings::{COMMAND_QUEUE, DELAY, DELAY_SEVERITY, DELAY_TYPE};
use crate::time::span;
use crate::words::value_of;

/// The sequencer waits for room when one queue holds this many commands that do not repeat.
const QUEUE_LIMIT: usize = 100_000;
/// The most background checks at a time, on one instance.
const BACKGROUND_LIMIT: u64 = 1_000;

/// Hands a command to the instance of its component that `context` is at. Waits if it is one that
/// holds the sequencer, or if the queue is full.
pub async fn hand_over(context: Context, command: Arc<Command>, caller: Option<Place>) {
    let (component, verb) = context.target().vocabulary.look_up(&command);
    let is_queued = component.queued && !(verb.holds_sequencer)(&command);
    if !is_queued {
        // A check made now must see what was handed out earlier in this instant.
        context.tasks().let_others_run().await;
    }
    let case = {
        let mut journal = context.journal();
        journal.place.clone_from(caller.as_ref().unwrap_or(&command.place));
        let case = journal.current();
        journal.begin_command(case);
        case
    };
    let executor = Executor::of(&context, command.component);
    let call = Call { context, order: Order { command, case, caller }, executor, index: 0 };
    if is_queued {
        call.enqueue().await;
    } else if call.command().background {
        call.start_in_background();
    } else {
        call.perform().await;
    }
}

impl Call {
    /// Waits for the queue and the background checks of this command's instance.
    #[doc(hidden)]
    pub async fn sync_own(&self) {
        self.executors().wait_until(|| self.executor.is_done(None)).await;
    }

    /// Whether the script has asked this command to end. A bus command asks between accesses.
    pub fn is_terminated(&self) -> bool {
        (1..=self.executor.terminated.get()).contains(&self.index)
    }

    /// Has a bus command wait for the device to begin something. Gives `None` if the command is
    /// terminated first, and fails with `late` at the timeout.
    pub async fn listen<T>(
        &self,
        timeout: Option<Time>,
        work: impl Future<Output = T>,
        late: impl FnOnce() -> Failure,
    ) -> Result<Option<T>, Failure> {
        let (mut work, bounded) = (pin!(work), &self.executors().bounded);
        let begun = poll_fn(|context| {
            if self.is_terminated() {
                Poll::Ready(None)
            } else {
                work.as_mut().poll(context).map(Some)
            }
        });
        if let Some(timeout) = timeout {
            return self.within(timeout, begun).await.ok_or_else(late);
        }
        // For this long, the command is not one that is sure to end.
        let _excused = Bounded::excuse(bounded);
        self.at_most(None, begun).await.ok_or_else(|| self.stuck("the device"))
    }

    /// Ends the commands of this instance that have started.
    pub(crate) fn terminate(&self) {
        self.executor.terminated.set(self.executor.taken.get());
        let active = self.executor.active.borrow();
        active.iter().filter_map(|one| one.1).for_each(|task| self.tasks().interrupt(task));
    }

    /// Discards the commands of this instance that have not started, and counts them.
    pub(crate) fn flush(&self) -> u64 {
        let flushed = self.executor.waiting.get();
        while let Some((order, _)) = self.executor.pop() {
            self.journal().end_command(order.case);
        }
        self.executor.outstanding.update(|outstanding| outstanding - flushed);
        self.notify(&self.executors().activity);
        flushed
    }

    /// Runs a command that holds the sequencer.
    async fn perform(&self) {
        let outcome = (self.declaration().1.handler)(self.clone()).await;
        self.close(outcome);
    }

    fn close(&self, outcome: Outcome) {
        if let Err(failure) = outcome {
            self.fail(failure);
        }
        self.journal().end_command(self.order.case);
        self.executors().completed.update(|completed| completed + 1);
    }

    /// Runs a command beside the sequencer.
    async fn execute(&self) {
        let (Self { executor, .. }, (component, verb)) = (self, self.declaration());
        executor.running.replace(Some(self.order.command.clone()));
        let entry = (self.index, Some(self.tasks().current()));
        executor.active.borrow_mut().push(entry);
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
            let _counted = on_bus.then(|| Bounded::new(&self.executors().bounded));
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
        self.retire(entry, outcome);
    }

    fn retire(&self, entry: (u64, Option<TaskId>), outcome: Outcome) {
        let Self { executor, .. } = self;
        self.close(outcome);
        let position = executor.active.borrow().iter().position(|&one| one == entry);
        if let Some(position) = position {
            executor.active.borrow_mut().remove(position);
        }
        if self.executors().subscribers.want_records() && executor.is_done(Some(self.index)) {
            executor.records.clear(Some(self.index));
        }
        executor.ended.set((self.index, self.elapsed()));
        executor.outstanding.update(|outstanding| outstanding - 1);
        self.notify(&self.executors().activity);
        if executor.outstanding.get() == 0 || executor.queue.borrow().stored() > QUEUE_LIMIT / 2 {
            self.notify(&self.executors().idle_or_room);
        }
    }

    /// When `inter_bfm_delay` lets the next access start.
    fn earliest_start(&self) -> Option<Time> {
        let delay = Some(self.settings().get(DELAY)).filter(|&delay| delay > 0)?;
        let (start, end) = self.executor.last_access.get()?;
        // The choices are from the finish, from the start, and no delay.
        match self.settings().get(DELAY_TYPE) {
            0 => Some(end + delay),
            1 => Some(start + delay),
            _ => None,
        }
    }

    async fn keep_distance(&self) {
        if let Some(earliest) = self.earliest_start() {
            self.sleep_until(earliest).await;
        }
    }

    /// A pause in the queue, which comes on top of `inter_bfm_delay`.
    pub(crate) async fn pause(&self, pause: impl Future<Output = ()>) {
        let (_counted, start) = (Bounded::new(&self.executors().bounded), self.now());
        pause.await;
        let length = self.now() - start;
        self.executor
            .last_access
            .update(|last| last.map(|(start, end)| (start + length, end + length)));
    }

    fn check_pace(&self, start: Time) {
        self.executor.last_access.set(Some((start, self.now())));
        if let Some(earliest) = self.earliest_start().filter(|&earliest| earliest < self.now()) {
            let (took, allowed) = (span(self.now() - start), span(earliest - start));
            let message = format!("it took {took}, longer than the inter_bfm_delay of {allowed}");
            self.fail(Failure::at(self.settings().level(DELAY_SEVERITY), message));
        }
    }

    /// Lets the queue move on while `work` finishes the command. It is not done until then.
    pub fn finish_later(&self, work: impl Future<Output = Outcome> + 'static) {
        let (call, entry) = (self.clone(), (self.index, None));
        self.journal().begin_command(self.order.case);
        self.executor.outstanding.update(|outstanding| outstanding + 1);
        self.executor.active.borrow_mut().push(entry);
        self.spawn(async move { call.retire(entry, work.await) });
    }

    /// Gives the command its index, and says how far that is past the executor's last.
    fn take_index(&mut self) -> u64 {
        let executors = self.context.executors();
        executors.issued.update(|issued| issued + 1);
        self.index = executors.issued.get();
        self.executor.outstanding.update(|outstanding| outstanding + 1);
        self.notify(&executors.activity);
        self.index - self.executor.received.replace(self.index)
    }

    fn start_in_background(mut self) {
        if self.executor.outstanding.get() == BACKGROUND_LIMIT {
            let message =
                format!("over the limit of {BACKGROUND_LIMIT} background checks at a time");
            return self.fail(Failure::fatal(message));
        }
        self.take_index();
        self.executor.taken.set(self.index);
        self.context.clone().spawn(async move { self.execute().await });
    }

    async fn enqueue(mut self) {
        let (room, alert) = COMMAND_QUEUE.admit(self.settings(), self.executor.waiting.get());
        if !room {
            return self.close(alert.map_or(Ok(()), Err));
        }
        if let Some(alert) = alert {
            self.fail(alert);
        }
        let step = self.take_index();
        let executor = &self.executor;
        executor.queue.borrow_mut().push((self.order.clone(), step));
        executor.waiting.update(|waiting| waiting + 1);
        self.notify(&executor.work);
        if !executor.has_task.replace(true) {
            self.spawn(serve(self.context.clone(), executor.clone()));
        }
        if executor.queue.borrow().stored() >= QUEUE_LIMIT {
            self.executors().wait_until(|| executor.queue.borrow().stored() < QUEUE_LIMIT).await;
        }
        if self.command().has("INTO")
            && let Err(failure) = self.fetch(self.index, self.command().text("INTO")).await
        {
            self.fail(failure);
        }
    }

    /// Waits for a command of this instance, and moves its result into a script value.
    pub(crate) async fn fetch(&self, index: u64, name: &str) -> Outcome {
        let (executors, executor) = (&self.executors(), &self.executor);
        executors.syncing.set(true);
        let done =
            || (index > executor.received.get() || executor.is_done(Some(index))).then_some(());
        self.until(&executors.activity, done).await;
        executors.syncing.set(false);
        let words = executor.results.borrow_mut().remove(&index);
        // An old value must not pass for the result, if the script goes on.
        self.assign(name, value_of(words.as_deref().unwrap_or(&[])));
        words.map(drop).ok_or_else(|| {
            Failure::at(Level::TbError, format!("command {index} has left no result here"))
        })
    }
}

/// Runs a queue's commands in order, for ever.
async fn serve(context: Context, executor: Rc<Executor>) {
    loop {
        let (order, index) = context.until(&executor.work, || executor.pop()).await;
        Call { context: context.clone(), order, executor: executor.clone(), index }.execute().await;
    }
}
