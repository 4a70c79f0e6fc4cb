//! Walks a script, and hands each command to its component.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use spwsim_script::{
    Command, Diagnostic, Diagnostics, Environment, Place, Program, Step, Unit, Value,
};

use crate::call::Order;
use crate::excuse::Excuse;
use crate::journal::line_of;
use crate::{Call, Context, Objection, Slot};

/// A skipped case's lines may lack the values that its commands would have set. After this many
/// errors from that, the rest of the script is skipped too.
const EXCUSED_ERRORS: u32 = 10_000;

/// What is to be done when the script has ended.
#[derive(Default)]
struct Closing(RefCell<Vec<Box<dyn FnOnce()>>>);

impl Context {
    /// Runs `unit` to its end, and then waits for all that it started. False if it was cut short.
    pub(crate) async fn sequence(&self, program: &Program, unit: &Unit) -> bool {
        let ended = self.walk(program, unit, &self.scripted_target().environment, |_, _| {}).await;
        if ended {
            self.conclude().await;
        }
        ended
    }

    /// Hands out the commands of `unit`, and shows `assigned` each value that one sets.
    pub(crate) async fn walk(
        &self,
        program: &Program,
        unit: &Unit,
        environment: &Environment,
        assigned: impl Fn(&str, &Value),
    ) -> bool {
        let mut cursor = program.start(unit, environment, self.random().u64(..));
        self.notify(&self.bench.lanes.activity);
        crate::components::follow_ports(self, program);
        crate::components::follow_transactions(self, program);
        let heartbeat = &self.bench.options.heartbeat;
        let (vocabulary, mut errors_left) = (&self.target().vocabulary, EXCUSED_ERRORS);
        while !self.bench.journal.borrow().is_closed() {
            heartbeat.fetch_add(1, Ordering::Relaxed);
            let excuse = self.bench.journal.borrow().excuse().cloned();
            let step = cursor.next(self.elapsed());
            if let Some(excuse) = excuse {
                errors_left = errors_left.saturating_sub(step.is_err().into());
                if unit.independent || errors_left == 0 || matches!(step, Ok(Step::End)) {
                    self.skip(excuse).await;
                    return false;
                }
                match &step {
                    Ok(Step::Command(one)) if vocabulary.look_up(one).1.syntax.starts_case => {}
                    Ok(Step::Skip(_)) => {}
                    _ => continue,
                }
            }
            match step {
                Ok(Step::Command(command)) => {
                    self.dispatch(command, cursor.caller().cloned()).await
                }
                Ok(Step::Skip(reason)) => self.skip(Excuse::unmet(&reason, cursor.lack())).await,
                Ok(Step::End) => return true,
                Err(errors) => self.abort(errors),
            }
            for (name, value) in self.bench.lanes.assignments.borrow_mut().drain(..) {
                assigned(&name, &value);
                cursor.assign(&name, value);
            }
            self.bench.lanes.reseed.take().into_iter().for_each(|seed| cursor.reseed(seed));
        }
        false
    }

    /// State of which there is one for the whole run, made on first use.
    pub fn shared<T: Default + 'static>(&self) -> Rc<T> {
        self.at(Slot::default()).state(T::default)
    }

    /// Has `last` called when every command of the script is done, unless a failure stops it.
    pub fn at_end(&self, last: impl FnOnce() + 'static) {
        self.shared::<Closing>().0.borrow_mut().push(Box::new(last));
    }

    /// Waits until the power-on reset is over.
    pub async fn time_zero(&self) {
        self.until(&self.bench.lanes.activity, || self.tasks().time_zero()).await;
    }

    /// Waits for all that was started, and then makes the checks that belong to the end.
    async fn conclude(&self) {
        self.sync_all().await;
        if self.tasks().time_zero().is_some() {
            self.shared::<Closing>().0.take().into_iter().for_each(|last| last());
        }
    }

    /// Skips the rest of the script. Checks that are under way can still fail it.
    async fn skip(&self, excuse: Excuse) {
        self.conclude().await;
        self.bench.journal.borrow_mut().skip(self.elapsed(), excuse);
    }

    /// Skips the rest of the case at a command that the device cannot take. Later cases still run,
    /// unless the command comes before the first, and so prepares for them all.
    async fn skip_unsupported(&self, command: &Command, objection: &Diagnostic) {
        let journal = &self.bench.journal;
        let excuse = Excuse::unsupported(command, objection, self.scripted_target());
        let is_check = self.target().vocabulary.is_check(command);
        self.tasks().let_others_run().await;
        journal.borrow_mut().skip_case(self.elapsed(), excuse.clone(), is_check);
        if !is_check {
            self.sync_all().await;
            journal.borrow_mut().end_void();
        }
        if journal.borrow().is_in_preamble() {
            self.skip(excuse).await;
        }
    }

    /// Ends the run at an error that only running it could show.
    pub(crate) fn abort(&self, errors: Diagnostics) {
        let (now, mut journal) = (self.elapsed(), self.bench.journal.borrow_mut());
        let case = journal.current();
        errors.into_iter().for_each(|error| journal.fail(now, case, &error.place, error.message));
        journal.stop(now);
    }

    /// Hands a command to its component, and waits if it is one that holds the sequencer.
    pub(crate) async fn dispatch(&self, command: Arc<Command>, caller: Option<Place>) {
        let vocabulary = &self.target().vocabulary;
        match vocabulary.addressees(&command, self.scripted_target()) {
            Some(Ok(commands)) if !vocabulary.look_up(&command).1.collective => {
                for command in commands {
                    self.hand_out(Arc::new(command), caller.clone()).await;
                }
            }
            _ => self.hand_out(command, caller).await,
        }
    }

    async fn hand_out(&self, command: Arc<Command>, caller: Option<Place>) {
        let vocabulary = &self.target().vocabulary;
        let context = match vocabulary.admit(&command, self.scripted_target()) {
            // A set-up script runs as its own node, which it knows as node 0.
            Ok(slot) => self.at(Slot { node: self.slot.node + slot.node, ..slot }),
            Err(Objection::Invalid(error)) => return self.abort(error.into()),
            Err(Objection::Unsupported(error)) => {
                return self.skip_unsupported(&command, &error).await;
            }
        };
        let (component, verb) = vocabulary.look_up(&command);
        let queued = component.queued && !(verb.holds_sequencer)(&command);
        if !queued {
            self.tasks().let_others_run().await;
        }
        let case = {
            let mut journal = self.bench.journal.borrow_mut();
            journal.place.clone_from(caller.as_ref().unwrap_or(&command.place));
            let case = journal.current();
            journal.begin_command(case);
            case
        };
        let lane = context.lane_of(command.component);
        let call = Call { context, order: Order { command, case, caller }, lane, index: 0 };
        if queued {
            call.enqueue().await;
        } else if call.command().background {
            call.start_in_background();
        } else {
            call.perform().await;
        }
    }

    pub(crate) async fn wait_for_lanes(&self, mut done: impl FnMut() -> bool) {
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
        self.tasks().let_others_run().await;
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
