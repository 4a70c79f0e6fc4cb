//! Runs failed cases again to see what happened, so that cases that pass pay nothing for it.

use std::path::Path;

use spwsim_report::{Case, Status};
use spwsim_script::Source;

use super::waves::WaveFiles;
use crate::console;
use crate::error::Error;
use crate::parallel::try_map;
use crate::settings::{Scheduling, Settings};
use crate::worker::{Job, Worker, mark_unrepeated};

/// How many failed cases get the text of their script line.
const LINES: usize = 200;
/// How many failed units get a timeline, and how many of those get waves too.
const TIMELINES: usize = 40;
const WAVES: usize = 8;
/// Waves take a build of their own in each configuration, so only this many have them.
const WAVE_MODELS: usize = 2;
/// The longest run that is repeated for a timeline, and for waves, in picoseconds.
const LONGEST_TIMELINE: u64 = 100_000_000_000;
const LONGEST_WAVES: u64 = 5_000_000_000;

/// One unit that has run.
pub(crate) struct Finished<'a> {
    pub job: &'a Job,
    pub cases: Vec<Case>,
}

impl Finished<'_> {
    fn failures(&mut self) -> impl Iterator<Item = &mut Case> {
        self.cases.iter_mut().filter(|case| case.status == Status::Failed)
    }

    /// Takes the timelines of a second run, and marks the cases that did not fail in it.
    fn learn_from(&mut self, again: &[Case]) {
        mark_unrepeated(&mut self.cases, again);
        for case in self.failures() {
            let repeated = again.iter().find(|other| other.id == case.id);
            case.timeline = repeated.and_then(|other| other.timeline.clone());
        }
    }

    /// A model that has crashed or hung took no simulated time, and would only do so again.
    fn is_worth_repeating(&self, longest: u64) -> bool {
        let time: u64 = self.cases.iter().map(|case| case.simulated_ps).sum();
        (1..=longest).contains(&time) && self.cases.iter().any(|case| case.status == Status::Failed)
    }
}

/// Explains a run's first failures, within the limits above.
#[derive(Default)]
pub(crate) struct Explainer {
    /// How much has been spent.
    lines: usize,
    timelines: usize,
    waves: usize,
    wave_models: Vec<u32>,
}

impl Explainer {
    fn repeat_of(&mut self, unit: &Finished, files: &mut WaveFiles) -> Result<Job, Error> {
        let (config, models) = (unit.job.config, &mut self.wave_models);
        if !models.contains(&config) && models.len() < WAVE_MODELS {
            models.push(config);
        }
        let wanted = self.waves < WAVES
            && models.contains(&config)
            && unit.is_worth_repeating(LONGEST_WAVES);
        self.waves += usize::from(wanted);
        self.timelines += 1;
        let waves = match &unit.job.waves {
            Some(_) => None,
            None => wanted.then(|| files.next_for(config, &unit.cases[0].id)).transpose()?,
        };
        Ok(Job { timeline: true, waves, ..unit.job.clone() })
    }

    /// Gives failed cases their script lines, timelines and waves, and marks those that do not
    /// fail again.
    pub fn explain(
        &mut self,
        units: &mut [Finished],
        files: &mut WaveFiles,
        settings: &Settings,
        scheduling: &Scheduling,
    ) -> Result<(), Error> {
        let failures = units.iter_mut().flat_map(Finished::failures);
        for fault in failures.filter_map(|case| case.faults.first_mut()).take(LINES - self.lines) {
            fault.source = script_line(&fault.place);
            self.lines += 1;
        }
        let settings = Settings { cover: false, vcd: None, ..settings.clone() };
        let worthy = units.iter_mut().filter(|unit| unit.is_worth_repeating(LONGEST_TIMELINE));
        let mut failed: Vec<_> = worthy.take(TIMELINES - self.timelines).collect();
        let repeats = failed.iter().map(|unit| self.repeat_of(unit, files));
        let repeats: Vec<_> = repeats.collect::<Result<_, _>>()?;
        if repeats.is_empty() {
            return Ok(());
        }

        let progress = console::progress("Explaining", repeats.len());
        let again = try_map(&repeats, scheduling.jobs(), |(), job| {
            let cases = repeat(&settings, scheduling, job);
            progress.inc(1);
            cases
        });
        progress.finish_and_clear();
        // The verdicts stand without their pictures.
        let again = again.unwrap_or_else(|Error(message)| {
            console::note(format_args!(
                "warning: the failed cases could not be run again\n{message}"
            ));
            Vec::new()
        });
        for ((unit, job), cases) in failed.iter_mut().zip(&repeats).zip(again) {
            let Some(cases) = cases else { continue };
            unit.learn_from(&cases);
            let waves = job.waves.as_ref().or(unit.job.waves.as_ref());
            for case in unit.cases.iter_mut().filter(|case| case.status == Status::Failed) {
                case.waves = waves.map(|path| wave_files(path));
            }
        }
        Ok(())
    }
}

/// Gives the failed cases of one unit their timelines, and marks those that do not fail again.
pub(super) fn without_waves(
    unit: &mut Finished,
    settings: &Settings,
    scheduling: &Scheduling,
) -> Result<(), Error> {
    let job = Job { timeline: true, ..unit.job.clone() };
    let again =
        unit.is_worth_repeating(LONGEST_TIMELINE).then(|| repeat(settings, scheduling, &job));
    if let Some(cases) = again.transpose()?.flatten() {
        unit.learn_from(&cases);
    }
    Ok(())
}

/// A network has a file for each device in place of the one that was asked for.
fn wave_files(path: &Path) -> String {
    let files = if path.exists() { path.into() } else { path.with_extension("*.fst") };
    files.display().to_string()
}

/// There are no cases if the worker has died.
fn repeat(settings: &Settings, on: &Scheduling, job: &Job) -> Result<Option<Vec<Case>>, Error> {
    let settings = Settings { vcd: job.waves.is_some().then_some(false), ..settings.clone() };
    Ok(Worker::default().run(&on.workers, &settings, job)?.ok().map(|found| found.cases))
}

/// The text at `file:line`.
fn script_line(place: &str) -> Option<String> {
    let (path, line) = place.rsplit_once(':')?;
    let source = Source::read(path.as_ref()).ok()?;
    let text = source.line(line.parse().ok()?)?;
    Some(text.trim().chars().take(500).collect())
}
