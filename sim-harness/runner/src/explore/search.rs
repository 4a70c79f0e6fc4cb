//! The search itself, and the shrinking of what it finds.

use std::collections::HashSet;
use std::path::Path;

use fastrand::Rng;
use spwsim_report::Status;

use super::render;
use super::scenario::Scenario;
use super::subject::Subject;
use crate::confirm::Confirm;
use crate::console;
use crate::coverage::Counts;
use crate::error::Error;
use crate::parallel::try_map;
use crate::settings::{Scheduling, Settings};
use crate::worker::{Findings, Job, Worker};

/// Scenarios are made this many at a time, so that the number of jobs does not change the search.
const GENERATION: usize = 24;
/// Counting coverage makes a model five to ten times slower, so only one generation in this many
/// counts. The others are judged all the same, and vary what the counted ones have found.
const COUNTED: usize = 6;

pub(crate) struct Explorer<'a> {
    pub settings: &'a Settings,
    pub subject: &'a Subject<'a>,
    pub scheduling: &'a Scheduling,
    /// The absolute path of the folder in which a failure's script will be saved.
    pub folder: &'a Path,
}

/// How a search ended.
pub(crate) struct Search {
    pub tried: usize,
    /// How many different things the counted scenarios reached: each a coverage point, at some
    /// order of magnitude of hits.
    pub reached: usize,
    /// The shortest script that was found to fail.
    pub failure: Option<String>,
}

enum Outcome {
    /// With its coverage, if that was counted.
    Passed(Option<Counts>),
    /// A check has failed, or the model has crashed or hung.
    Failed,
}

impl Explorer<'_> {
    pub fn search(&self, scenarios: usize) -> Result<Search, Error> {
        let mut random = Rng::with_seed(self.settings.seed);
        let (mut corpus, mut reached, mut tried) = (Vec::<Scenario>::new(), HashSet::new(), 0);
        let progress = console::progress("Exploring", scenarios);
        while tried < scenarios {
            let make = |_| match random.choice(&corpus).filter(|_| random.u8(..4) > 0) {
                Some(parent) => parent.varied(&mut random, self.subject.actions()),
                None => Scenario::random(&mut random, self.subject.actions()),
            };
            let generation: Vec<_> = (0..GENERATION.min(scenarios - tried)).map(make).collect();
            let cover = (tried / GENERATION).is_multiple_of(COUNTED);
            let run = |worker: &mut _, scenario| self.run(worker, scenario, cover);
            let outcomes = try_map(&generation, self.scheduling.jobs(), run)?;
            for (scenario, outcome) in generation.into_iter().zip(outcomes) {
                tried += 1;
                progress.inc(1);
                let Outcome::Passed(counts) = outcome else {
                    progress.finish_and_clear();
                    console::note(format_args!("Shrinking scenario {tried}"));
                    let failure = Some(self.script(&self.shrink(scenario)?));
                    return Ok(Search { tried, reached: reached.len(), failure });
                };
                let before = reached.len();
                reached.extend(counts.iter().flat_map(Counts::magnitudes));
                corpus.extend((reached.len() > before).then_some(scenario));
            }
        }
        progress.finish_and_clear();
        Ok(Search { tried, reached: reached.len(), failure: None })
    }

    fn script(&self, scenario: &Scenario) -> String {
        render::script(self.subject, scenario, self.folder)
    }

    /// Takes the first simpler scenario that still fails, for as long as there is one.
    fn shrink(&self, mut scenario: Scenario) -> Result<Scenario, Error> {
        // The faster model will do, if it fails too.
        let cover =
            matches!(self.run(&mut Worker::default(), &scenario, false)?, Outcome::Passed(_));
        let (mut worker, mut passing) = (Worker::default(), HashSet::new());
        'simplify: loop {
            for simpler in scenario.simpler() {
                let script = self.script(&simpler);
                let same = script == self.script(&scenario);
                if same
                    || !passing.contains(&script)
                        && matches!(self.run(&mut worker, &simpler, cover)?, Outcome::Failed)
                {
                    scenario = simpler;
                    continue 'simplify;
                }
                passing.insert(script);
            }
            return Ok(scenario);
        }
    }

    /// A worker must always be given the same `cover`.
    fn run(&self, worker: &mut Worker, scenario: &Scenario, cover: bool) -> Result<Outcome, Error> {
        let file = self.subject.file(scenario)?;
        let job = Job::new(self.subject.configuration().number, vec![file.to_path_buf()], 0);
        let confirm = self.settings.confirm.or(Some(Confirm::None));
        let settings = Settings { cover, confirm, ..self.settings.clone() };
        let Ok(Findings { cases, counts, .. }) =
            worker.run(&self.scheduling.workers, &settings, &job)?
        else {
            return Ok(Outcome::Failed);
        };
        if let Some(skipped) = cases.iter().find(|case| case.status == Status::Skipped) {
            let reason = skipped.reason.as_deref().unwrap_or_default();
            return Err(Error::new(
                format_args!("this device cannot be explored: {reason}"),
                "map that signal in the device file, or leave out the step that needs it",
            ));
        }
        let failed = cases.iter().any(|case| case.status == Status::Failed);
        Ok(if failed { Outcome::Failed } else { Outcome::Passed(counts) })
    }
}
