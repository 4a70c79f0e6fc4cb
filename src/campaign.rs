//! Runs scripts in configurations: builds and checks everything, then simulates.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use serde::{Deserialize, Serialize};
use spwsim_bench::{Options, Rehearsal, Target, Vocabulary};
use spwsim_model::{BuildOptions, Builder, Configuration, Device, Model, WaveFormat};
use spwsim_report::{Case, ConfigurationRecord, Fault, Results, Status};
use spwsim_script::{Diagnostics, Program, Quantity};

use crate::coverage::Collector;
use crate::explain::{Finished, explain};
use crate::parallel::try_map;
use crate::selection::DeviceChoice;
use crate::worker::{Job, Worker};
use crate::{Refusal, console};

/// Everything that decides a simulation, apart from its configuration and script.
#[derive(Args, Clone, Serialize, Deserialize)]
pub(crate) struct Settings {
    #[command(flatten)]
    pub device: DeviceChoice,
    /// Decides the registers' first values and every other random choice
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// Let each synchroniser resolve a cycle late at random, and shift the clocks' phases
    #[arg(long)]
    pub crossings: bool,
    /// Fail a script after this much simulated time [default: 20s]
    #[arg(long, value_name = "TIME", value_parser = picoseconds)]
    pub time_limit: Option<u64>,
    /// Whether models record waves, and if so whether as VCD rather than FST.
    #[arg(skip)]
    pub vcd: Option<bool>,
    /// Whether coverage is measured.
    #[arg(skip)]
    pub cover: bool,
}

pub(crate) fn picoseconds(text: &str) -> Result<u64, String> {
    let time =
        text.parse::<Quantity>()?.as_picoseconds().filter(|time| (1..1 << 60).contains(time));
    time.ok_or_else(|| "expected a time with a unit, such as 30s".into())
}

impl Settings {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.seed, options.shift_phases) = (self.seed, self.crossings);
        options.coverage = self.cover;
        options.time_limit = self.time_limit.unwrap_or(options.time_limit);
        options
    }

    /// Builds a configuration's model, or finds it in the cache.
    pub fn prepare(
        &self,
        builder: &Builder,
        configuration: &Configuration,
    ) -> Result<(Model, Arc<Target>), Refusal> {
        let waves = self.vcd.map(|vcd| if vcd { WaveFormat::Vcd } else { WaveFormat::Fst });
        let mut build = BuildOptions { waves, coverage: self.cover, ..BuildOptions::default() };
        build.defines.extend(self.crossings.then(|| "SPWSIM_CROSSINGS".into()));
        Ok(Target::build(builder, configuration, &build, Vocabulary::built_in())?)
    }

    /// The command that runs one case again, with waves.
    fn reproduction(&self, job: &Job, case: &str) -> String {
        let path = |path: &Path| match path.to_string_lossy() {
            text if text.starts_with('-') => format!("./{text}"),
            text => text.into_owned(),
        };
        let mut words =
            vec![std::env::args().next().unwrap_or_else(|| "spwsim".into()), "run".into()];
        words.extend(job.scripts.iter().map(|script| path(script)));
        let flags = [
            ("--device", Some(path(self.device.device.as_ref()))),
            ("--matrix", self.device.matrix.as_deref().map(path)),
            ("--config", Some(job.config.to_string())),
            ("--case", Some(case.into())),
            ("--seed", Some(self.seed.to_string())),
            ("--time-limit", self.time_limit.map(|time| format!("{time}ps"))),
            ("--waves", Some(format!("{}.fst", file_name(case)))),
        ];
        words.extend(self.crossings.then(|| "--crossings".into()));
        words.extend(
            flags.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten(),
        );
        shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default()
    }
}

/// A case's name, made safe as the name of a file.
pub(crate) fn file_name(case: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
    case.trim_start_matches('.').chars().take(100).map(safe).collect()
}

#[derive(Args)]
pub(crate) struct Scheduling {
    /// Only the cases with this name; `*` matches anything. May be repeated
    #[arg(long = "case", value_name = "ID", allow_hyphen_values = true)]
    pub cases: Vec<String>,
    /// How many builds or simulations run at a time [default: one per core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Scheduling {
    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    pub fn wants(&self, id: &str) -> bool {
        let like =
            |wanted: &str| glob::Pattern::new(wanted).is_ok_and(|pattern| pattern.matches(id));
        self.cases.is_empty() || self.cases.iter().any(|wanted| wanted == id || like(wanted))
    }
}

/// Scripts that run as one.
pub(crate) type Scripts = Vec<PathBuf>;

/// One unit of a program in one configuration, checked and ready.
pub(crate) struct Entry {
    pub job: Job,
    pub rehearsal: Rehearsal,
}

/// Models that have been built, and scripts that have been checked against them.
pub(crate) struct Campaign<'a> {
    settings: &'a Settings,
    jobs: usize,
    pub entries: Vec<Entry>,
    results: Results,
    coverage: Option<Collector>,
    pub models_built: usize,
}

impl<'a> Campaign<'a> {
    /// Builds every model and finds every error in the scripts, so that bad input costs no simulation.
    pub fn prepare(
        settings: &'a Settings,
        scheduling: &Scheduling,
        device: &Device,
        plan: &[(&Configuration, Vec<Scripts>)],
    ) -> Result<Self, Refusal> {
        let mut programs: HashMap<&Scripts, Arc<Program>> = HashMap::new();
        for scripts in plan.iter().flat_map(|(_, programs)| programs) {
            programs.entry(scripts).or_insert_with(|| Vocabulary::built_in().load(scripts));
        }
        let mut coverage = settings.cover.then(|| Collector::new(device)).transpose()?;
        let (builder, jobs) = (Builder::new()?, scheduling.jobs());
        let progress = console::progress("Building", plan.len());
        let prepared = try_map(plan, jobs, |(), (configuration, suite)| {
            let (model, target) = settings.prepare(&builder, configuration)?;
            let (mut entries, mut errors) = (Vec::new(), Diagnostics::default());
            for scripts in suite {
                match target.check(&programs[scripts], settings.options().time_limit) {
                    Err(found) => errors.extend(found),
                    Ok(rehearsals) => entries.extend(rehearsals.into_iter().map(|rehearsal| {
                        let job = Job::new(configuration.number, scripts.clone(), rehearsal.unit);
                        Entry { job, rehearsal }
                    })),
                }
            }
            progress.inc(1);
            Ok::<_, Refusal>((model, target, errors.into_result(entries)?))
        });
        progress.finish_and_clear();

        let (mut results, mut entries) = (Results::new(&device.name, settings.seed), Vec::new());
        results.tools.insert("spwsim".into(), env!("CARGO_PKG_VERSION").into());
        for ((configuration, _), (model, target, found)) in plan.iter().zip(prepared?) {
            coverage.iter_mut().try_for_each(|coverage| coverage.expect(&model, &target))?;
            results.tools.insert("verilator".into(), model.verilator_version().into());
            results.configurations.push(record(configuration, &model));
            entries.extend(found);
        }
        let ids = || {
            entries.iter().flat_map(|entry: &Entry| &entry.rehearsal.cases).map(|case| &*case.id)
        };
        for wanted in scheduling.cases.iter().filter(|_| !plan.is_empty()) {
            let alone = Scheduling { cases: vec![wanted.clone()], jobs: None };
            if !ids().any(|id| alone.wants(id)) {
                let guess = spwsim_script::nearest(wanted, ids()).unwrap_or_default();
                return Err(Refusal::new(
                    format_args!("--case: no case is named `{wanted}`"),
                    format_args!("did you mean `{guess}`?"),
                ));
            }
        }
        entries.retain(|entry| entry.rehearsal.cases.iter().any(|case| scheduling.wants(&case.id)));
        Ok(Self {
            settings,
            jobs,
            entries,
            results,
            coverage,
            models_built: builder.models_built(),
        })
    }

    /// Simulates every entry that applies. With a `folder` for waves, failures are then explained.
    pub fn run(mut self, folder: Option<&Path>) -> Result<Results, Refusal> {
        let progress = console::progress("Running", self.entries.len());
        let verdicts = try_map(&self.entries, self.jobs, |worker, entry| {
            let cases = self.simulate(worker, entry);
            progress.inc(1);
            cases.map(|cases| Finished { job: &entry.job, cases })
        });
        progress.finish_and_clear();
        let mut units = verdicts?;
        folder.inspect(|folder| explain(&mut units, self.settings, self.jobs, folder));
        self.results.cases = units.into_iter().flat_map(|unit| unit.cases).collect();
        self.results.coverage = self.coverage.map(Collector::finish).transpose()?;
        Ok(self.results)
    }

    fn simulate(&self, slot: &mut Option<Worker>, entry: &Entry) -> Result<Vec<Case>, Refusal> {
        let Entry { job, rehearsal } = entry;
        if !rehearsal.runs {
            return Ok(rehearsal.cases.clone());
        }
        let mut cases = match Worker::run_in(slot, self.settings, job)? {
            Ok(findings) => {
                if let Some((coverage, counts)) = self.coverage.as_ref().zip(findings.counts) {
                    coverage.add(job.config, &counts);
                }
                findings.cases
            }
            Err(reason) => rehearsal.cases.iter().map(|case| lost(case, &reason)).collect(),
        };
        let named = |case: &Case| rehearsal.cases.iter().any(|planned| planned.id == case.id);
        for case in cases.iter_mut().filter(|case| case.status == Status::Failed) {
            case.reproduce = Some(
                self.settings
                    .reproduction(job, if named(case) { &case.id } else { &rehearsal.cases[0].id }),
            );
        }
        Ok(cases)
    }
}

/// A script that was asked for by name must not need what the device lacks. A suite skips it.
pub(crate) fn all_supported<'a>(
    rehearsals: impl IntoIterator<Item = &'a Rehearsal>,
) -> Result<(), Diagnostics> {
    let mut errors = Diagnostics::default();
    errors.extend(rehearsals.into_iter().flat_map(|rehearsal| rehearsal.unsupported.clone()));
    errors.into_result(())
}

/// A case whose process has died.
fn lost(planned: &Case, reason: &str) -> Case {
    let mut case = planned.clone();
    let place = format!("{}:{}", case.script, case.line);
    case.log = format!("ERROR {place}: {reason}\n");
    (case.status, case.faults) = (Status::Failed, vec![Fault::new(place, 0, reason.into())]);
    case
}

fn record(configuration: &Configuration, model: &Model) -> ConfigurationRecord {
    let mut record = ConfigurationRecord::default();
    (record.config, record.model) = (configuration.number, model.key().into());
    record.parameters.extend(
        configuration.parameters.iter().map(|(name, value)| (name.clone(), value.to_string())),
    );
    record
}
