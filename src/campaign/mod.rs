//! Runs scripts in configurations: builds and checks everything, then simulates.

mod settings;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use indicatif::ProgressBar;
use spwsim_bench::{Rehearsal, Target, Vocabulary};
use spwsim_model::{Builder, Configuration, Device, Model};
use spwsim_report::{Case, ConfigurationRecord, Fault, Results, Status};
use spwsim_script::{Diagnostics, Program};

use crate::coverage::Collector;
use crate::explain::{Explainer, Finished};
use crate::parallel::try_map;
use crate::worker::{Job, Worker};
use crate::{Refusal, console};
pub(crate) use settings::{Scheduling, Settings, file_name, picoseconds};

/// Scripts that run as one.
pub(crate) type Scripts = Vec<PathBuf>;

/// One unit of a program in one configuration, checked and ready.
pub(crate) struct Entry {
    pub job: Job,
    pub rehearsal: Rehearsal,
}

/// How many configurations a batch has for each job. Only a batch's cases are in memory at a time.
const BATCH: usize = 4;

/// A configuration's model, and its scripts once they have been checked against it.
struct Prepared {
    model: Model,
    target: Arc<Target>,
    entries: Vec<Entry>,
}

/// Models that have been built, and scripts that have been checked against them.
pub(crate) struct Campaign<'a> {
    settings: &'a Settings,
    scheduling: &'a Scheduling,
    programs: HashMap<&'a Scripts, Arc<Program>>,
    /// Those of the next batch.
    pub entries: Vec<Entry>,
    /// The configurations after it.
    waiting: &'a [(&'a Configuration, Vec<Scripts>)],
    builder: Builder,
    /// Those that have no job. They outlive a batch, since each has to read the whole matrix.
    workers: Mutex<Vec<Worker>>,
    results: Results,
    coverage: Option<Collector>,
    progress: ProgressBar,
    pub models_built: usize,
}

impl<'a> Campaign<'a> {
    /// Builds every model and finds every error in the scripts, so that bad input costs no simulation.
    pub fn prepare(
        settings: &'a Settings,
        scheduling: &'a Scheduling,
        device: &Device,
        plan: &'a [(&Configuration, Vec<Scripts>)],
    ) -> Result<Self, Refusal> {
        let mut programs: HashMap<&Scripts, Arc<Program>> = HashMap::new();
        for scripts in plan.iter().flat_map(|(_, programs)| programs) {
            programs.entry(scripts).or_insert_with(|| Vocabulary::built_in().load(scripts));
        }
        let mut campaign = Self {
            settings,
            scheduling,
            programs,
            entries: Vec::new(),
            waiting: plan,
            builder: Builder::new()?,
            workers: Mutex::default(),
            results: Results::new(&device.name, settings.seed),
            coverage: settings.cover.then(|| Collector::new(device)).transpose()?,
            progress: ProgressBar::hidden(),
            models_built: 0,
        };
        let ids = Mutex::new(BTreeSet::new());
        let progress = console::progress("Building", plan.len());
        let built = try_map(plan, scheduling.jobs(), |(), (configuration, suite)| {
            let Prepared { model, entries, .. } = campaign.rehearse(configuration, suite)?;
            let cases = entries.iter().flat_map(|entry| &entry.rehearsal.cases);
            ids.lock().expect("no thread panics here").extend(cases.map(|case| case.id.clone()));
            progress.inc(1);
            let units = entries.iter().filter(|one| campaign.wants(one)).count();
            Ok::<_, Refusal>((
                record(configuration, &model),
                model.verilator_version().into(),
                units,
            ))
        });
        progress.finish_and_clear();

        let (results, mut units) = (&mut campaign.results, 0);
        results.tools.insert("spwsim".into(), env!("CARGO_PKG_VERSION").into());
        for (record, verilator, count) in built? {
            results.tools.insert("verilator".into(), verilator);
            results.configurations.push(record);
            units += count;
        }
        if !plan.is_empty() {
            scheduling.check_cases(&ids.into_inner().expect("no thread panics here"))?;
        }
        (campaign.progress, campaign.models_built) =
            (console::progress("Running", units), campaign.builder.models_built());
        campaign.load_batch()?;
        Ok(campaign)
    }

    fn rehearse(
        &self,
        configuration: &Configuration,
        suite: &[Scripts],
    ) -> Result<Prepared, Refusal> {
        let (model, target) = self.settings.prepare(&self.builder, configuration)?;
        let (mut entries, mut errors) = (Vec::new(), Diagnostics::default());
        for scripts in suite {
            match target.check(&self.programs[scripts], self.settings.options().time_limit) {
                Err(found) => errors.extend(found),
                Ok(rehearsals) => entries.extend(rehearsals.into_iter().map(|rehearsal| {
                    let job = Job::new(configuration.number, scripts.clone(), rehearsal.unit);
                    Entry { job, rehearsal }
                })),
            }
        }
        Ok(errors.into_result(Prepared { model, target, entries })?)
    }

    fn wants(&self, entry: &Entry) -> bool {
        entry.rehearsal.cases.iter().any(|case| self.scheduling.wants(&case.id))
    }

    /// Leaves `entries` empty only if no configuration is left.
    fn load_batch(&mut self) -> Result<(), Refusal> {
        let jobs = self.scheduling.jobs();
        self.entries.clear();
        while self.entries.is_empty() && !self.waiting.is_empty() {
            let batch;
            (batch, self.waiting) = self.waiting.split_at(self.waiting.len().min(BATCH * jobs));
            let batch = try_map(batch, jobs, |(), (configuration, suite)| {
                self.rehearse(configuration, suite)
            })?;
            if let Some(coverage) = &mut self.coverage {
                coverage.settle()?;
                batch.iter().try_for_each(|one| coverage.expect(&one.model, &one.target))?;
            }
            let entries = batch.into_iter().flat_map(|one| one.entries);
            self.entries = entries.filter(|one| self.wants(one)).collect();
        }
        Ok(())
    }

    /// Simulates the entries that apply, and moves on to the next batch.
    pub fn run_batch(&mut self, explainer: Option<&mut Explainer>) -> Result<Vec<Case>, Refusal> {
        let jobs = self.scheduling.jobs();
        let mut units = try_map(&self.entries, jobs, |(), entry| {
            let idle = || self.workers.lock().expect("no thread panics here");
            let mut worker = idle().pop();
            let cases = self.simulate(&mut worker, entry);
            idle().extend(worker);
            self.progress.inc(1);
            cases.map(|cases| Finished { job: &entry.job, cases })
        })?;
        if let Some(explainer) = explainer {
            self.progress.suspend(|| explainer.explain(&mut units, self.settings, jobs));
        }
        let cases = units.into_iter().flat_map(|unit| unit.cases).collect();
        self.load_batch()?;
        Ok(cases)
    }

    /// All of the results but their cases.
    pub fn finish(mut self) -> Result<Results, Refusal> {
        self.progress.finish_and_clear();
        self.results.coverage = self.coverage.map(Collector::finish).transpose()?;
        Ok(self.results)
    }

    /// Simulates every batch. With a `folder` for waves, failures are explained.
    pub fn run(mut self, folder: Option<&Path>) -> Result<Results, Refusal> {
        let mut explainer = folder.map(Explainer::new);
        while !self.entries.is_empty() {
            let cases = self.run_batch(explainer.as_mut())?;
            self.results.cases.extend(cases);
        }
        self.finish()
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
