//! Runs a plan: builds and checks everything, then simulates and judges.

mod explain;
mod waves;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use indicatif::ProgressBar;
use spwsim_model::{Builder, Configuration, Model};
use spwsim_report::{Case, ConfigurationRecord, Fault, Part, Results, Status};
use spwsim_script::Diagnostics;
use spwsim_sequencer::{Rehearsal, Target};

use crate::console;
use crate::coverage::Collector;
use crate::error::Error;
use crate::parallel::try_map;
use crate::plan::{Item, Plan, Split};
use crate::settings::{Scheduling, Settings};
use crate::worker::{Job, Worker};
use explain::{Explainer, Finished};
use waves::WaveFiles;

/// How many configurations a batch has for each job. Only a batch's cases are in memory at a time.
const BATCH: usize = 4;

/// One unit of a program in one configuration, checked and ready.
pub(crate) struct Entry<'a> {
    configuration: &'a Configuration,
    pub job: Job,
    pub rehearsal: Rehearsal,
    /// Its place among the units of its configuration, in all shards.
    position: usize,
}

impl Entry<'_> {
    /// A guess at how long it takes, in commands.
    fn effort(&self) -> u64 {
        /// For the start of the model and of its link.
        const START: u64 = 300;
        if self.rehearsal.runs { self.rehearsal.commands.saturating_add(START) } else { 1 }
    }
}

/// A configuration's model, and its scripts once they have been checked against it.
struct Prepared<'a> {
    model: Model,
    target: Arc<Target>,
    entries: Vec<Entry<'a>>,
}

/// Models that have been built, and scripts that have been checked against them.
pub(crate) struct Campaign<'a> {
    settings: &'a Settings,
    scheduling: &'a Scheduling,
    plan: &'a Plan<'a>,
    /// Those of the next batch.
    pub entries: Vec<Entry<'a>>,
    /// The configurations after it.
    waiting: &'a [Item<'a>],
    builder: Builder,
    /// Those that have no job. They outlive a batch, since each has to read the whole matrix.
    workers: Mutex<Vec<Worker>>,
    results: Results,
    /// The files that simulations have read.
    opened: Mutex<BTreeSet<PathBuf>>,
    coverage: Option<Collector>,
    wave_files: Option<WaveFiles>,
    records_all_waves: bool,
    explainer: Option<Explainer>,
    progress: ProgressBar,
    pub models_built: usize,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no thread panics while it holds the lock")
}

impl<'a> Campaign<'a> {
    /// Builds every model and finds every error in the scripts, so that bad input costs no simulation.
    pub fn prepare(
        settings: &'a Settings,
        scheduling: &'a Scheduling,
        plan: &'a Plan<'a>,
    ) -> Result<Self, Error> {
        point_out_local_device(settings, plan);
        let mut campaign = Self {
            settings,
            scheduling,
            plan,
            entries: Vec::new(),
            waiting: &plan.items,
            builder: settings.builder()?,
            workers: Mutex::default(),
            results: Results::new(&plan.device.name, settings.seed),
            opened: Mutex::default(),
            coverage: settings.cover.then(|| Collector::new(plan.device)).transpose()?,
            wave_files: None,
            records_all_waves: false,
            explainer: None,
            progress: ProgressBar::hidden(),
            models_built: 0,
        };
        let ids = Mutex::new(BTreeSet::new());
        let progress = console::progress("Building", plan.items.len());
        let built = try_map(&plan.items, scheduling.jobs(), |(), item| {
            let Prepared { model, entries, .. } = campaign.rehearse(item)?;
            let cases = entries.iter().flat_map(|entry| &entry.rehearsal.cases);
            locked(&ids).extend(cases.map(|case| case.id.clone()));
            progress.inc(1);
            let (mut record, wanted) = (record(item.0, &model), campaign.wanted(entries));
            record.part = plan.splits.get(&record.config).map(|_| Part::of(wanted.len()));
            let units = campaign.own(wanted).len();
            Ok::<_, Error>((record, model.simulator_version().into(), units))
        });
        progress.finish_and_clear();

        let (results, mut units) = (&mut campaign.results, 0);
        results.tools.insert("spwsim".into(), env!("CARGO_PKG_VERSION").into());
        for (record, version, count) in built? {
            results.tools.insert(record.simulator.clone(), version);
            results.configurations.push(record);
            units += count;
        }
        if !plan.items.is_empty() {
            scheduling.check_cases(&locked(&ids))?;
        }
        campaign.progress = console::progress("Running", units);
        campaign.models_built = campaign.builder.models_built();
        campaign.load_batch()?;
        Ok(campaign)
    }

    /// Gives the folder for the waves of `all` cases, and for those of the failed cases' `rerun`.
    pub fn keep_waves_in(&mut self, out: &Path, all: bool, rerun: bool) {
        (self.wave_files, self.records_all_waves) = (Some(WaveFiles::new(out)), all);
        self.explainer = rerun.then(Explainer::default);
    }

    fn rehearse(&self, (configuration, suite): &'a Item<'a>) -> Result<Prepared<'a>, Error> {
        let (model, target) = self.settings.prepare(&self.builder, configuration)?;
        let (mut entries, mut errors) = (Vec::new(), Diagnostics::default());
        for scripts in suite {
            let checked = target.check(
                self.plan.program(configuration, scripts),
                self.settings.options().time_limit,
            );
            for rehearsal in checked.map_err(|found| errors.extend(found)).unwrap_or_default() {
                if !rehearsal.cases.iter().all(|case| self.plan.hides(scripts, case)) {
                    let job = Job::new(configuration.number, scripts.clone(), rehearsal.unit);
                    let job = Job { link: rehearsal.link, ..job };
                    entries.push(Entry { configuration, job, rehearsal, position: 0 });
                }
            }
        }
        Ok(errors.into_result(Prepared { model, target, entries })?)
    }

    /// Those units of one configuration that `--case` asks for.
    fn wanted(&self, mut entries: Vec<Entry<'a>>) -> Vec<Entry<'a>> {
        entries
            .retain(|one| one.rehearsal.cases.iter().any(|case| self.scheduling.wants(&case.id)));
        entries.iter_mut().enumerate().for_each(|(position, entry)| entry.position = position);
        entries
    }

    /// Those of them that no other shard runs.
    fn own(&self, mut entries: Vec<Entry<'a>>) -> Vec<Entry<'a>> {
        if let Some(split) = entries.first().and_then(|one| self.plan.splits.get(&one.job.config)) {
            let is_own = split.deal(&Vec::from_iter(entries.iter().map(Entry::effort)));
            entries.retain(|entry| is_own[entry.position]);
        }
        entries
    }

    /// Leaves `entries` empty only if no configuration is left.
    fn load_batch(&mut self) -> Result<(), Error> {
        let jobs = self.scheduling.jobs();
        self.entries.clear();
        while self.entries.is_empty() && !self.waiting.is_empty() {
            let batch;
            (batch, self.waiting) = self.waiting.split_at(self.waiting.len().min(BATCH * jobs));
            let batch = try_map(batch, jobs, |(), item| self.rehearse(item))?;
            if let Some(coverage) = &mut self.coverage {
                coverage.settle()?;
                for Prepared { model, target, .. } in &batch {
                    let split = self.plan.splits.get(&target.configuration().number).copied();
                    coverage.expect(model, target, split.is_none_or(Split::is_first))?;
                }
            }
            let own = batch.into_iter().flat_map(|one| self.own(self.wanted(one.entries)));
            self.entries = own.collect();
        }
        Ok(())
    }

    /// The judged cases of the next few configurations, unless none is left.
    pub fn run_batch(&mut self) -> Result<Option<Vec<Case>>, Error> {
        if self.entries.is_empty() {
            return Ok(None);
        }
        if let Some(files) = self.wave_files.as_mut().filter(|_| self.records_all_waves) {
            for Entry { job, rehearsal, .. } in &mut self.entries {
                let file = || files.next_for(job.config, &rehearsal.cases[0].id);
                job.waves = rehearsal.runs.then(file).transpose()?;
            }
        }
        // A long unit that started last would leave the other cores idle.
        let mut order = Vec::from_iter(self.entries.iter().enumerate());
        for units in order.chunk_by_mut(|left, right| left.1.job.config == right.1.job.config) {
            units.sort_by_key(|(_, entry)| Reverse(entry.effort()));
        }
        let mut units = try_map(&order, self.scheduling.jobs(), |(), &(index, entry)| {
            let mut worker = locked(&self.workers).pop().unwrap_or_default();
            let cases = self.simulate(&mut worker, entry);
            locked(&self.workers).push(worker);
            self.progress.inc(1);
            let (mut cases, policy) = (cases?, self.settings.policy(entry.configuration, false));
            cases.iter_mut().for_each(|case| policy.expect_deviation(case));
            Ok::<_, Error>((index, Finished { job: &entry.job, cases }))
        })?;
        units.sort_by_key(|(index, _)| *index);
        let mut units = Vec::from_iter(units.into_iter().map(|(_, unit)| unit));
        if let Some((explainer, files)) = self.explainer.as_mut().zip(self.wave_files.as_mut()) {
            let explain = || explainer.explain(&mut units, files, self.settings, self.scheduling);
            self.progress.suspend(explain)?;
        }
        let mut cases = Vec::new();
        for (entry, unit) in self.entries.iter().zip(units) {
            let (judged, config) = (self.judge(entry, unit.cases), entry.job.config);
            if self.plan.splits.contains_key(&config) {
                let record = self.results.configurations.iter_mut().find(|it| it.config == config);
                let part = record.and_then(|it| it.part.as_mut()).expect("it was prepared");
                part.held.push((entry.position, judged.len()));
            }
            cases.extend(judged);
        }
        self.load_batch()?;
        Ok(Some(cases))
    }

    /// The judged cases of one of the entries. Those that fail are run again for their timelines.
    pub fn run_entry(&self, entry: &Entry) -> Result<Vec<Case>, Error> {
        let mut worker = locked(&self.workers).pop().unwrap_or_default();
        let mut cases = self.simulate(&mut worker, entry)?;
        locked(&self.workers).push(worker);
        let policy = self.settings.policy(entry.configuration, false);
        cases.iter_mut().for_each(|case| policy.expect_deviation(case));
        let mut unit = Finished { job: &entry.job, cases };
        explain::without_waves(&mut unit, self.settings, self.scheduling)?;
        Ok(self.judge(entry, unit.cases))
    }

    /// All of the results but their cases, and the files that simulations have read.
    pub fn finish(mut self) -> Result<(Results, BTreeSet<PathBuf>), Error> {
        self.progress.finish_and_clear();
        self.results.coverage = self.coverage.map(Collector::finish).transpose()?;
        Ok((self.results, std::mem::take(&mut locked(&self.opened))))
    }

    fn simulate(&self, worker: &mut Worker, entry: &Entry) -> Result<Vec<Case>, Error> {
        let Entry { job, rehearsal, .. } = entry;
        if !rehearsal.runs {
            return Ok(rehearsal.cases.clone());
        }
        match worker.run(&self.scheduling.workers, self.settings, job)? {
            Ok(findings) => {
                if let Some((coverage, counts)) = self.coverage.as_ref().zip(findings.counts) {
                    coverage.add(job.config, &counts);
                }
                locked(&self.opened).extend(findings.opened);
                Ok(findings.cases)
            }
            Err(reason) => Ok(rehearsal.cases.iter().map(|case| lost(case, &reason)).collect()),
        }
    }

    fn judge(&self, entry: &Entry, mut cases: Vec<Case>) -> Vec<Case> {
        let Entry { configuration, job, rehearsal, .. } = entry;
        cases.retain(|case| !self.plan.hides(&job.scripts, case));
        let policy = self.settings.policy(configuration, self.plan.is_shipped(&job.scripts));
        let planned: BTreeSet<_> = rehearsal.cases.iter().map(|case| &case.id).collect();
        for case in &mut cases {
            policy.judge(case);
            if case.status == Status::Failed {
                let id = planned.get(&case.id).copied().unwrap_or(&rehearsal.cases[0].id);
                let arguments = self.settings.reproduction(&job.scripts, job.config, id);
                case.reproduce = Some(self.scheduling.command_line(&arguments));
            }
        }
        cases
    }
}

/// A user who forgets `--device` would take the shipped codec's verdict for that of their core.
fn point_out_local_device(settings: &Settings, plan: &Plan) {
    let local = Path::new("device.yaml").canonicalize().ok();
    if settings.device.is_default()
        && local.is_some()
        && local != plan.device.path.canonicalize().ok()
    {
        console::note(
            "note: this tests the shipped codec; for the core here, give --device device.yaml",
        );
    }
}

/// A case whose process has died.
fn lost(planned: &Case, reason: &str) -> Case {
    let mut case = planned.clone();
    let place = format!("{}:{}", case.script, case.line);
    case.log = format!("ERROR {place}: {reason}\n");
    (case.status, case.faults) = (Status::Failed, vec![Fault::new(place, 0, reason.into())]);
    (case.skip, case.reason) = (None, None);
    case
}

fn record(configuration: &Configuration, model: &Model) -> ConfigurationRecord {
    let mut record = ConfigurationRecord::default();
    (record.config, record.model) = (configuration.number, model.key().into());
    record.simulator = model.simulator().name().into();
    record.scheduler = model.scheduler().name().into();
    record.parameters.extend(
        configuration.parameters.iter().map(|(name, value)| (name.clone(), value.to_string())),
    );
    record
}
