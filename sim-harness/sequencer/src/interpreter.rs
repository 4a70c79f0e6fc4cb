//! Runs lines of script as they come, for a test that is written in another language.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use spwsim_component::framework::Executor;
use spwsim_component::link_tests::{self, LinkTests};
use spwsim_component::{Context, Objection, Target};
use spwsim_protocol::Time;
use spwsim_script::{Command, Diagnostic, Diagnostics, Place, Program, Value};

use crate::sequencer::Sequencer;

/// Unlike a [`Test`](crate::Test), it refuses lines that have a mistake before any of them runs, and
/// keeps their values and procedures for later lines.
pub struct Interpreter {
    context: Context,
    /// The bench, with the values that lines have set among its constants.
    target: Target,
    last: Program,
    time_limit: Time,
}

/// A command in a queue, which may leave a result.
pub struct Queued {
    executor: Rc<Executor>,
    /// Its index.
    pub index: u64,
}

/// Text as it would stand at that line of its file, so that errors and logs point there.
fn at_line(line: u32, text: &str) -> String {
    "\n".repeat(line.clamp(1, 1 << 20) as usize - 1) + text
}

impl Interpreter {
    /// One for the whole bench of `context`.
    pub fn new(context: &Context, time_limit: Time) -> Self {
        let target = context.whole_target().clone();
        Self { context: context.clone(), target, last: Program::default(), time_limit }
    }

    /// A value of the device's, or one that a line has set.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.target.environment.constants.get(&name.to_ascii_uppercase())
    }

    /// Runs lines that stand at `line` of `file`.
    pub async fn run(&mut self, file: &Path, line: u32, text: &str) -> Result<(), Diagnostics> {
        let syntax = self.target.vocabulary.syntax();
        self.last = std::mem::take(&mut self.last).followed_by(file, &at_line(line, text), syntax);
        if let Err(errors) = self.check(Place { line, ..Place::file(file) }) {
            self.last.forget_own_procedures();
            return Err(errors);
        }
        let (program, unit) = (&self.last, &self.last.units()[0]);
        let seed = self.context.random().u64(..);
        let mut cursor = program.start(unit, &self.target.environment, seed);
        Sequencer::new(&self.context).follow(&mut cursor, program, unit, |_, _| {}).await;
        for (name, value, lack) in cursor.into_globals() {
            let environment = &mut self.target.environment;
            environment.lacks.remove(&name);
            environment.lacks.extend(lack.map(|lack| (name.clone(), lack)));
            environment.constants.insert(name, value);
        }
        Ok(())
    }

    fn check(&self, place: Place) -> Result<(), Diagnostics> {
        let program = &self.last;
        if program.units().iter().any(|unit| unit.independent)
            || LinkTests::of(program, &self.target).is_some()
        {
            let error = Diagnostic::new(place, "these cases each need a fresh device");
            return Err(error.with_help("give the script to `spwsim run` or to pytest").into());
        }
        let rehearsals = self.target.check(program, self.time_limit)?;
        let mut errors = Diagnostics::default();
        errors.extend(rehearsals.into_iter().flat_map(|rehearsal| rehearsal.unsupported));
        errors.into_result(())
    }

    /// Hands out the one command of `text`, which is for a queue, once `adapt` has changed it.
    pub async fn queue(
        &self,
        (file, line): (&Path, u32),
        text: &str,
        adapt: impl FnOnce(&mut Command),
    ) -> Result<Option<Queued>, Diagnostics> {
        let vocabulary = &self.target.vocabulary;
        let program = Program::parse(file, &at_line(line, text), vocabulary.syntax());
        program.errors().clone().into_result(())?;
        let Ok([mut command]) = <[_; 1]>::try_from(program.sketches(|_| true)) else {
            let place = Place { line, ..Place::file(file) };
            return Err(Diagnostic::new(place, "expected one command").into());
        };
        // A sketch lacks the arguments that are computed, and a rehearsal finds those.
        let mut errors = Diagnostics::default();
        program.rehearse(&program.units()[0], &self.target.environment, &mut errors, |whole, _| {
            command.clone_from(whole);
        });
        errors.into_result(())?;
        adapt(&mut command);
        if let Err(Objection::Invalid(error) | Objection::Unsupported(error)) =
            vocabulary.admit(&command, &self.target)
        {
            return Err(program.quote(error).into());
        }
        let (executors, sequencer) = (self.context.executors(), Sequencer::new(&self.context));
        let before = executors.issued.get();
        sequencer.dispatch(Arc::new(command), None).await;
        let index = executors.issued.get();
        Ok(executors.newest().filter(|_| index > before).map(|executor| Queued { executor, index }))
    }

    /// Waits for a command's result. There is none if it has failed, or if the wait `gives_up`.
    pub async fn result(&self, of: &Queued, gives_up: impl Fn() -> bool) -> Option<Vec<u64>> {
        self.context.executors().result_of((&of.executor, of.index), gives_up).await
    }

    /// Does what the device file says it takes to let the links start, as for the link tests.
    pub async fn let_links_start(&self) {
        let pins = self.context.pins();
        // A network file starts its own devices.
        if self.target.members.is_some() {
            return;
        }
        if let Some(start) = pins.signal("AUTO_START").or_else(|| pins.signal("LINK_START")) {
            pins.set(&start, 1);
        }
        let Some(setup) = &self.target.link_setup else { return };
        for link in 0..self.target.configuration().links.len() {
            let environment = link_tests::view(&self.target, link).environment;
            let sequencer = Sequencer::new(&self.context);
            sequencer.walk(setup, &setup.units()[0], &environment, |_, _| {}).await;
        }
    }
}

impl Queued {
    /// Whether the command has ended.
    pub fn is_done(&self) -> bool {
        self.executor.is_done(Some(self.index))
    }
}
