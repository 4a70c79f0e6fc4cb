//! One test for each shipped device, configuration and script: `codec::config10::exchange`.
//!
//! A script none of whose cases applies to a configuration is listed as ignored.

use std::error::Error;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use libtest_mimic::{Arguments, Failed, Trial};
use spwsim_bench::{NO_CHECK, Options, Target, Vocabulary, simulate};
use spwsim_model::{BuildOptions, Builder, Configuration, Device};
use spwsim_report::{Status, Tally, failure_summary, log};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::from_args();
    // nextest starts a process for each test, which should not pay for all the others.
    let only = arguments.filter.as_deref().filter(|_| arguments.exact);
    let (builder, mut trials) = (Arc::new(Builder::new()?), Vec::new());
    for path in glob::glob("rtl/*/*.yaml")? {
        let path = path?;
        let text = fs::read_to_string(&path)?;
        let name = text.lines().find_map(|line| line.strip_prefix("name: ")?.split(' ').next());
        let wanted = |name: &&str| only.is_none_or(|only| only.starts_with(&format!("{name}::")));
        let Some(name) = name.filter(|_| text.contains("\ntop:")).filter(wanted) else { continue };
        for configuration in Device::load(&path)?.configurations {
            let prefix = format!("{name}::config{:02}::", configuration.number);
            if only.is_some_and(|only| !only.starts_with(&prefix)) {
                continue;
            }
            for script in suite(&configuration)? {
                let name = format!("{prefix}{}", script.file_stem().unwrap_or_default().display());
                if only.is_none_or(|only| only == name) {
                    let test = Test {
                        builder: builder.clone(),
                        device: path.clone(),
                        configuration: configuration.clone(),
                        script,
                    };
                    // An error here is the test's own, and shows when it runs.
                    let ignored = !test.applies().unwrap_or(true);
                    trials.push(Trial::test(name, move || test.run()).with_ignored_flag(ignored));
                }
            }
        }
    }
    libtest_mimic::run(&arguments, trials).exit()
}

/// A device with no scripts of its own runs those of the first device of its kind that has some.
fn suite(configuration: &Configuration) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    if !configuration.scripts.is_empty() {
        return Ok(configuration.scripts.clone());
    }
    for path in glob::glob("rtl/*/device.yaml")? {
        let device = Device::load(&path?)?;
        let usual = device.configuration(device.default_configuration);
        if let Some(it) = usual.filter(|it| it.kind == configuration.kind && !it.scripts.is_empty())
        {
            return Ok(it.scripts.clone());
        }
    }
    Err(format!("{} has no scripts", configuration.top).into())
}

struct Test {
    builder: Arc<Builder>,
    device: PathBuf,
    configuration: Configuration,
    script: PathBuf,
}

impl Test {
    fn applies(&self) -> Result<bool, Box<dyn Error>> {
        let interface = self.builder.interface(&self.configuration)?;
        let target = Target::new(&self.configuration, &interface, Vocabulary::built_in())?;
        let program = Vocabulary::built_in().load(std::slice::from_ref(&self.script));
        Ok(target.check(&program, Options::TIME_LIMIT)?.iter().any(|unit| unit.runs))
    }

    fn run(&self) -> Result<(), Failed> {
        let model = self.builder.model(&self.configuration, &BuildOptions::default())?;
        let target = Target::new(&self.configuration, model.interface(), Vocabulary::built_in())?;
        let program = Vocabulary::built_in().load(std::slice::from_ref(&self.script));
        let (options, mut cases) = (Options::default(), Vec::new());
        for unit in target.check(&program, options.time_limit)? {
            cases.extend(match unit.runs {
                true => simulate(&model, &target, &program, unit.unit, &options)?.cases,
                false => unit.cases,
            });
        }
        let (device, number) = (self.device.display().to_string(), self.configuration.number);
        for case in cases.iter_mut().filter(|case| case.status == Status::Failed) {
            let (script, id) = (self.script.display(), &case.id);
            case.reproduce = Some(format!(
                "spwsim run {script} --device {device} --config {number} --case {id} --waves {id}.fst"
            ));
        }
        print!("{}", log(&device, number, options.seed, &cases));
        let wrong = cases
            .iter()
            .find(|case| case.status == Status::Failed || case.reason.as_deref() == Some(NO_CHECK));
        match (wrong, Tally::of(&cases).status()) {
            (Some(case), _) => Err(failure_summary(case).into()),
            (None, Status::Passed) => Ok(()),
            (None, _) => Err("every case was skipped".into()),
        }
    }
}
