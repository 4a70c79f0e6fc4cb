//! Tests written in Rust: the same commands and components, without a script file.

use std::path::Path;
use std::sync::Arc;

use spwsim_model::Simulator;
use spwsim_model::{Device, Error};
use spwsim_results::Case;
use spwsim_runner::{Confirm, Settings, run_on_this_thread, verdict_on};
use spwsim_script::{Diagnostic, Place};
use spwsim_sequencer::{Component, Options, Test, Vocabulary};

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
    /// Fails a case that is skipped for want of a mapping, as `--strict` does.
    pub strict: bool,
    /// What runs the device, as with `--simulator`.
    pub simulator: Simulator,
    /// Which runs on VHDL are replayed in GHDL, as with `--confirm`.
    pub confirm: Confirm,
}

impl Testbench {
    /// Reads a device file. Tests can use `components` beside the built-in ones.
    pub fn open(
        device_file: impl AsRef<Path>,
        components: impl IntoIterator<Item = Component>,
    ) -> Result<Self, Error> {
        let device = Device::load(device_file.as_ref())?;
        Ok(Self {
            configuration: device.default_configuration,
            device,
            vocabulary: Arc::new(Vocabulary::with(
                components.into_iter().chain([Test::component()]),
            )),
            options: Options::default(),
            strict: false,
            simulator: Simulator::default(),
            confirm: Confirm::All,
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
        let mut settings = Settings::default();
        settings.strict = self.strict;
        (settings.simulator, settings.confirm) = (self.simulator, Some(self.confirm));
        let program = Arc::new(Test::program(body, &self.vocabulary));
        let vocabulary = self.vocabulary.clone();
        let cases =
            run_on_this_thread(&settings, configuration, vocabulary, &program, &self.options);
        Ok(Verdicts { cases: cases? })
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
    /// Whether a case passed and none failed. A case that applies and checks nothing has failed.
    pub fn passed(&self) -> bool {
        verdict_on(&self.cases).is_success()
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
