//! The body of a test that is written in Rust, as a command of the sequencer.

use std::cell::RefCell;
use std::future::Future;
use std::ops::Deref;
use std::panic::Location;
use std::path::Path;
use std::pin::Pin;

use spwsim_component::{Call, Component, Context, Failure, Level, Outcome, Verb};
use spwsim_script::{ComponentSyntax, Diagnostic, Diagnostics, Environment, Place, Program, Value};

use crate::sequencer::Sequencer;
use crate::vocabulary::Vocabulary;

type Body = Box<dyn FnOnce(Test) -> Pin<Box<dyn Future<Output = ()>>>>;

thread_local! {
    /// The body of the test that is about to run. A vocabulary is shared between threads, so it
    /// cannot hold one.
    static BODY: RefCell<Option<Body>> = const { RefCell::new(None) };
}

/// Reads text as if it stood at that line of that file, so that errors and logs point there.
fn parse(location: &Location, text: &str, syntax: &[ComponentSyntax]) -> Program {
    let text = "\n".repeat(location.line() as usize - 1) + text;
    Program::parse(location.file().as_ref(), &text, syntax)
}

async fn run_body(call: Call) -> Outcome {
    let body =
        BODY.take().ok_or_else(|| Failure::fatal("only a Testbench can give this command"))?;
    let environment = RefCell::new(call.scripted_target().environment.clone());
    body(Test { context: Context::clone(&call), environment }).await;
    Ok(())
}

/// A running test. It is also a [`Context`], with which it can wait and reach pins.
pub struct Test {
    context: Context,
    /// The device's values, and those that commands have set.
    environment: RefCell<Environment>,
}

impl Deref for Test {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

#[doc(hidden)]
impl Test {
    /// The component that runs a test's body.
    pub fn component() -> Component {
        let verbs = vec![Verb::new("RUN", &[], run_body, "")];
        Component::new("RUST", "Runs the body of a test.", verbs).for_whole_bench()
    }

    /// A script that runs `body`, if it is the next that this thread simulates.
    #[track_caller]
    pub fn program(body: impl AsyncFnOnce(&Self) + 'static, vocabulary: &Vocabulary) -> Program {
        Self::keep(body);
        parse(Location::caller(), "RUST RUN", vocabulary.syntax())
    }

    /// Like [`program`](Self::program), for a script with this name in place of the caller's.
    pub fn named_program(
        name: &Path,
        body: impl AsyncFnOnce(&Self) + 'static,
        vocabulary: &Vocabulary,
    ) -> Program {
        Self::keep(body);
        Program::parse(name, "RUST RUN", vocabulary.syntax())
    }

    fn keep(body: impl AsyncFnOnce(&Self) + 'static) {
        BODY.set(Some(Box::new(|test| Box::pin(async move { body(&test).await }))));
    }
}

impl Test {
    /// Runs lines of script. Commands are queued as ever, so it does not wait for those.
    ///
    /// Values that commands set last for the whole test; `LET` and `PROC` last for these lines.
    /// If the lines have an error or the run stops, the test goes no further.
    #[track_caller]
    pub fn script(&self, lines: &str) -> impl Future<Output = ()> + use<'_> {
        let program = parse(Location::caller(), lines, self.target().vocabulary.syntax());
        async move {
            let (environment, mut errors): (_, Diagnostics) =
                (self.environment.borrow().clone(), program.errors().clone());
            let unit = &program.units()[0];
            if unit.independent {
                errors.push(Diagnostic::new(
                    unit.references[0].place.clone(),
                    "each Testbench::run is one independent case",
                ));
            }
            let keep = |name: &str, value: &Value| {
                _ = self.environment.borrow_mut().constants.insert(name.into(), value.clone())
            };
            let sequencer = Sequencer::new(self);
            match errors.into_result(()) {
                Ok(()) => _ = sequencer.walk(&program, unit, &environment, keep).await,
                Err(errors) => sequencer.abort(errors),
            }
            if self.journal().is_closed() {
                std::future::pending::<()>().await;
            }
        }
    }

    /// A value of the device's, or one that a command has set.
    pub fn value(&self, name: &str) -> Option<Value> {
        self.environment.borrow().constants.get(&name.to_ascii_uppercase()).cloned()
    }

    /// Such a value as a whole number.
    ///
    /// # Panics
    /// If there is no such number.
    #[track_caller]
    pub fn number(&self, name: &str) -> u64 {
        let number = self.value(name).and_then(|value| value.as_integer()?.try_into().ok());
        number.unwrap_or_else(|| panic!("`{name}` is not a whole number"))
    }

    /// A check in the current case. Unlike `assert!`, it lets the test go on.
    #[track_caller]
    pub fn check(&self, holds: bool, what: &str) {
        let location = Location::caller();
        let place = Place { line: location.line(), ..Place::file(location.file().as_ref()) };
        let (now, mut journal) = (self.elapsed(), self.journal());
        let case = journal.current();
        if holds {
            journal.pass(now, case, format_args!("{place}: {what}"));
        } else {
            journal.alert(
                now,
                case,
                &place,
                (Level::Error, "TB"),
                format!("expected true, found false: {what}"),
            );
        }
    }
}
