//! Tests written in Rust: the same commands and components, without a script file.

use std::cell::RefCell;
use std::future::Future;
use std::ops::Deref;
use std::panic::Location;
use std::path::Path;
use std::pin::Pin;
use std::sync::Arc;

use spwsim_model::{BuildOptions, Builder, Device, Error, WaveFormat};
use spwsim_results::{Case, Status};
use spwsim_script::{Diagnostic, Diagnostics, Environment, Place, Program, Value};

use crate::{Call, Component, Context, Options, Outcome, Target, Verb, Vocabulary, simulate};

type Body = Box<dyn FnOnce(Test) -> Pin<Box<dyn Future<Output = ()>>>>;

thread_local! {
    /// The body of the test that is about to run. A vocabulary is shared between threads, so it
    /// cannot hold one.
    static BODY: RefCell<Option<Body>> = const { RefCell::new(None) };
}

/// A device, ready to run tests that are written in Rust.
///
/// ```no_run
/// use spwsim_bench::Testbench;
///
/// let bench = Testbench::open("device.yaml", [])?;
/// let verdicts = bench.run(async |test| {
///     test.script("SBI WRITE 04 2A").await;
///     test.script("SBI READ 04 INTO word").await;
///     test.check(test.number("word") == 42, "the register keeps its value");
/// })?;
/// verdicts.assert_passed();
/// # Ok::<(), spwsim_bench::Error>(())
/// ```
pub struct Testbench {
    device: Device,
    vocabulary: Arc<Vocabulary>,
    /// The number of the configuration to run. It starts as the device's default.
    pub configuration: u32,
    /// The seed, the time limit and where to write waves.
    pub options: Options,
}

impl Testbench {
    /// Reads a device file. Tests can use `components` beside the built-in ones.
    pub fn open(
        device_file: impl AsRef<Path>,
        components: impl IntoIterator<Item = Component>,
    ) -> Result<Self, Error> {
        let host = Component::new(
            "RUST",
            "Runs the body of a test.",
            vec![Verb::new("RUN", &[], run_body, "")],
        );
        let device = Device::load(device_file.as_ref())?;
        Ok(Self {
            configuration: device.default_configuration,
            device,
            vocabulary: Arc::new(Vocabulary::with(
                components.into_iter().chain([host.for_whole_bench()]),
            )),
            options: Options::default(),
        })
    }

    /// Runs `body` from time zero on a fresh device, and then waits for every queue.
    #[track_caller]
    pub fn run(&self, body: impl AsyncFnOnce(&Test) + 'static) -> Result<Verdicts, Error> {
        let missing = || {
            Diagnostic::new(
                Place::file(&self.device.path),
                format!("there is no configuration {}", self.configuration),
            )
        };
        let configuration = self.device.configuration(self.configuration).ok_or_else(missing)?;
        let mut build = BuildOptions::default();
        let is_vcd = |path: &Path| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vcd"))
        };
        build.waves = self
            .options
            .waves
            .as_deref()
            .map(|path| if is_vcd(path) { WaveFormat::Vcd } else { WaveFormat::Fst });
        let (model, target) =
            Target::build(&Builder::new()?, configuration, &build, self.vocabulary.clone())?;
        let program = Arc::new(parse(Location::caller(), "RUST RUN", &self.vocabulary));
        BODY.set(Some(Box::new(|test| Box::pin(async move { body(&test).await }))));
        Ok(Verdicts { cases: simulate(&model, &target, &program, 0, &self.options)?.cases })
    }
}

/// Reads text as if it stood at that line of that file, so that errors and logs point there.
fn parse(location: &Location, text: &str, vocabulary: &Vocabulary) -> Program {
    let text = "\n".repeat(location.line() as usize - 1) + text;
    Program::parse(location.file().as_ref(), &text, vocabulary.syntax())
}

async fn run_body(call: Call) -> Outcome {
    let body = BODY
        .take()
        .ok_or_else(|| crate::Failure::fatal("only a Testbench can give this command"))?;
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

impl Test {
    /// Runs lines of script. Commands are queued as ever, so it does not wait for those.
    ///
    /// Values that commands set last for the whole test; `LET` and `PROC` last for these lines.
    /// If the lines have an error or the run stops, the test goes no further.
    #[track_caller]
    pub fn script(&self, lines: &str) -> impl Future<Output = ()> + use<'_> {
        let program = parse(Location::caller(), lines, &self.target().vocabulary);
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
            match errors.into_result(()) {
                Ok(()) => _ = self.walk(&program, unit, &environment, keep).await,
                Err(errors) => self.abort(errors),
            }
            if self.bench.journal.borrow().is_closed() {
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
        let (now, mut journal) = (self.elapsed(), self.bench.journal.borrow_mut());
        let case = journal.current();
        if holds {
            journal.pass(now, case, format_args!("{place}: {what}"));
        } else {
            journal.alert(
                now,
                case,
                &place,
                (crate::Level::Error, "TB"),
                format!("expected true, found false: {what}"),
            );
        }
    }
}

/// The cases of one run.
#[must_use = "a test must look at its verdicts"]
#[derive(Debug)]
#[non_exhaustive]
pub struct Verdicts {
    /// One for each `TB REF`, or one for the whole test.
    pub cases: Vec<Case>,
}

impl Verdicts {
    /// Whether every case checked something, and all its checks held.
    pub fn passed(&self) -> bool {
        self.cases.iter().all(|case| case.status == Status::Passed)
    }

    /// The log, and each case's verdict.
    pub fn log(&self) -> String {
        let verdict = |case: &Case| {
            format!("{} {} {}\n", case.status, case.id, case.reason.as_deref().unwrap_or_default())
        };
        self.cases
            .iter()
            .map(|case| case.log.clone())
            .chain(self.cases.iter().map(verdict))
            .collect()
    }

    /// # Panics
    /// With the log, unless it has [`passed`](Self::passed).
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.passed(), "\n{}", self.log());
    }
}
