//! Walks a script, and hands each command to its component.

use std::sync::Arc;

use spwsim_component::commands::transactions::follow_transactions;
use spwsim_component::dispatch::hand_over;
use spwsim_component::{Context, Objection, Slot, Target};
use spwsim_kernel::journal::Excuse;
use spwsim_script::{
    Command, Cursor, Diagnostic, Diagnostics, Environment, Place, Program, Step, Unit, Value,
};

use crate::components::follow_ports;

/// A skipped case's lines may lack the values that its commands would have set. After this many
/// errors from that, the rest of the script is skipped too.
const EXCUSED_ERRORS: u32 = 10_000;

/// Runs scripts on the whole bench, or a set-up script on its own device.
pub(crate) struct Sequencer {
    context: Context,
    is_for_own_device: bool,
}

impl Sequencer {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), is_for_own_device: false }
    }

    /// One whose scripts see the device of `context` as if there were no other.
    pub fn for_own_device(context: &Context) -> Self {
        Self { context: context.clone(), is_for_own_device: true }
    }

    /// What commands are held against.
    fn target(&self) -> &Target {
        if self.is_for_own_device { self.context.target() } else { self.context.whole_target() }
    }

    /// Runs a set-up script, and waits for all that it started. False if it was cut short.
    pub async fn set_up(&self, script: &Program) -> bool {
        let ended =
            self.walk(script, &script.units()[0], &self.target().environment, |_, _| {}).await;
        if ended {
            self.context.executors().sync_all().await;
        }
        ended
    }

    /// Runs `unit` to its end, and then waits for all that it started. False if it was cut short.
    pub async fn run(&self, program: &Program, unit: &Unit) -> bool {
        let ended = self.walk(program, unit, &self.target().environment, |_, _| {}).await;
        if ended {
            self.conclude().await;
        }
        ended
    }

    /// Hands out the commands of `unit`, and shows `assigned` each value that one sets.
    pub async fn walk(
        &self,
        program: &Program,
        unit: &Unit,
        environment: &Environment,
        assigned: impl Fn(&str, &Value),
    ) -> bool {
        let mut cursor = program.start(unit, environment, self.context.random().u64(..));
        self.follow(&mut cursor, program, unit, assigned).await
    }

    /// Like [`walk`](Self::walk), from a cursor that the caller keeps.
    pub async fn follow(
        &self,
        cursor: &mut Cursor<'_>,
        program: &Program,
        unit: &Unit,
        assigned: impl Fn(&str, &Value),
    ) -> bool {
        self.context.notify(&self.context.executors().activity);
        follow_ports(&self.context, program);
        follow_transactions(&self.context, program);
        let (vocabulary, mut errors_left) = (&self.context.target().vocabulary, EXCUSED_ERRORS);
        while !self.context.journal().is_closed() {
            self.context.simulation().harness.beat();
            let excuse = self.context.journal().excuse().cloned();
            let step = cursor.next(self.context.elapsed());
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
            for (name, value) in self.context.executors().assignments.borrow_mut().drain(..) {
                assigned(&name, &value);
                cursor.assign(&name, value);
            }
            if let Some(seed) = self.context.executors().reseed.take() {
                cursor.reseed(seed);
            }
        }
        false
    }

    /// Waits for all that was started, and then makes the checks that belong to the end.
    async fn conclude(&self) {
        self.context.executors().sync_all().await;
        if self.context.tasks().time_zero().is_some() {
            self.context.simulation().make_final_checks();
        }
    }

    /// Skips the rest of the script. Checks that are under way can still fail it.
    async fn skip(&self, excuse: Excuse) {
        self.conclude().await;
        self.context.journal().skip(self.context.elapsed(), excuse);
    }

    /// Skips the rest of the case at a command that the device cannot take. Later cases still run,
    /// unless the command comes before the first, and so prepares for them all.
    async fn skip_unsupported(&self, command: &Command, objection: &Diagnostic) {
        let excuse = self.target().excuse_for(command, objection);
        let vocabulary = &self.context.target().vocabulary;
        // A check of what the host reads also makes room, which a sender may be waiting for.
        let reads = vocabulary.look_up(command).1.signals.contains(&"RX_READ");
        let is_check = vocabulary.is_check(command) && !reads;
        self.context.tasks().let_others_run().await;
        self.context.journal().skip_case(self.context.elapsed(), excuse.clone(), is_check);
        if !is_check {
            self.context.executors().sync_all().await;
            self.context.journal().end_void();
        }
        if self.context.journal().is_in_preamble() {
            self.skip(excuse).await;
        }
    }

    /// Ends the run at an error that only running it could show.
    pub fn abort(&self, errors: Diagnostics) {
        let (now, mut journal) = (self.context.elapsed(), self.context.journal());
        let case = journal.current();
        errors.into_iter().for_each(|error| journal.fail(now, case, &error.place, error.message));
        journal.stop(now);
    }

    /// Hands a command to its component, and waits if it is one that holds the sequencer.
    pub async fn dispatch(&self, command: Arc<Command>, caller: Option<Place>) {
        let vocabulary = &self.context.target().vocabulary;
        match vocabulary.addressees(&command, self.target()) {
            Some(Ok(commands)) if !vocabulary.look_up(&command).1.collective => {
                for command in commands {
                    self.hand_out(Arc::new(command), caller.clone()).await;
                }
            }
            _ => self.hand_out(command, caller).await,
        }
    }

    async fn hand_out(&self, command: Arc<Command>, caller: Option<Place>) {
        let vocabulary = &self.context.target().vocabulary;
        let context = match vocabulary.admit(&command, self.target()) {
            // A set-up script runs as its own node, which it knows as node 0.
            Ok(slot) => {
                self.context.at(Slot::new(self.context.slot().node + slot.node, slot.instance))
            }
            Err(Objection::Invalid(error)) => return self.abort(error.into()),
            Err(Objection::Unsupported(error)) => {
                return self.skip_unsupported(&command, &error).await;
            }
        };
        hand_over(context, command, caller).await;
    }
}
