//! Tests written in Rust: the same commands and components, without a script file.

use std::path::Path;
use std::sync::Arc;

use spwsim_model::{BuildOptions, Builder, Device, Error, WaveFormat};
use spwsim_results::{Case, Status};
use spwsim_script::{Diagnostic, Place};
use spwsim_sequencer::{Component, Options, Target, Test, Vocabulary, simulate};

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
        let device = Device::load(device_file.as_ref())?;
        Ok(Self {
            configuration: device.default_configuration,
            device,
            vocabulary: Arc::new(Vocabulary::with(
                components.into_iter().chain([Test::component()]),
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
        let program = Arc::new(Test::program(body, &self.vocabulary));
        Ok(Verdicts { cases: simulate(&model, &target, &program, 0, &self.options)?.cases })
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
