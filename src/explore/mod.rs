//! The hunt for faults that the fixed suite misses: random scenarios, steered by coverage.

mod own;
mod render;
mod scenario;
mod subject;

use std::collections::HashSet;
use std::path::Path;

use fastrand::Rng;
use scenario::Scenario;
use spwsim_report::{Case, Status};
pub(crate) use subject::Subject;

use crate::campaign::Settings;
use crate::parallel::try_map;
use crate::worker::{Findings, Job, Worker};
use crate::{Refusal, console};

/// Scenarios are made this many at a time, so that the number of jobs does not change the search.
const GENERATION: usize = 24;

pub(crate) struct Explorer<'a> {
    pub settings: &'a Settings,
    pub subject: &'a Subject<'a>,
    pub jobs: usize,
    /// The absolute path of the folder in which a failure's script will be saved.
    pub folder: &'a Path,
}

/// How a search ended.
pub(crate) struct Search {
    pub tried: usize,
    /// How many different things the scenarios reached: each a coverage point, at some order of
    /// magnitude of hits.
    pub reached: usize,
    /// The shortest script that was found to fail.
    pub failure: Option<String>,
}

impl Explorer<'_> {
    pub fn search(&self, scenarios: usize) -> Result<Search, Refusal> {
        let mut random = Rng::with_seed(self.settings.seed);
        let (mut corpus, mut reached, mut tried) = (Vec::<Scenario>::new(), HashSet::new(), 0);
        let progress = console::progress("Exploring", scenarios);
        while tried < scenarios {
            let make = |_| match random.choice(&corpus).filter(|_| random.u8(..4) > 0) {
                Some(parent) => parent.varied(&mut random, self.subject.actions()),
                None => Scenario::random(&mut random, self.subject.actions()),
            };
            let generation: Vec<_> = (0..GENERATION.min(scenarios - tried)).map(make).collect();
            let outcomes =
                try_map(&generation, self.jobs, |worker, scenario| self.run(worker, scenario))?;
            for (scenario, findings) in generation.into_iter().zip(outcomes) {
                tried += 1;
                progress.inc(1);
                let Some(counts) =
                    findings.filter(|it| !it.cases.iter().any(failed)).and_then(|it| it.counts)
                else {
                    progress.finish_and_clear();
                    console::note(format_args!("Shrinking scenario {tried}"));
                    let failure = Some(self.script(&self.shrink(scenario)?));
                    return Ok(Search { tried, reached: reached.len(), failure });
                };
                let before = reached.len();
                reached.extend(counts.magnitudes());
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
    fn shrink(&self, mut scenario: Scenario) -> Result<Scenario, Refusal> {
        let (mut worker, mut passing) = (None, HashSet::new());
        'simplify: loop {
            for simpler in scenario.simpler() {
                let script = self.script(&simpler);
                let same = script == self.script(&scenario);
                if same
                    || !passing.contains(&script)
                        && self
                            .run(&mut worker, &simpler)?
                            .is_none_or(|it| it.cases.iter().any(failed))
                {
                    scenario = simpler;
                    continue 'simplify;
                }
                passing.insert(script);
            }
            return Ok(scenario);
        }
    }

    /// `None` if the model has crashed or hung.
    fn run(
        &self,
        slot: &mut Option<Worker>,
        scenario: &Scenario,
    ) -> Result<Option<Findings>, Refusal> {
        let file = self.subject.file(scenario)?;
        let job = Job::new(self.subject.configuration().number, vec![file.to_path_buf()], 0);
        let findings = Worker::run_in(slot, self.settings, &job)?.ok();
        let mut cases = findings.iter().flat_map(|findings| &findings.cases);
        match cases.find(|case| case.status == Status::Skipped) {
            None => Ok(findings),
            Some(case) => Err(Refusal::new(
                format_args!(
                    "this device cannot be explored: {}",
                    case.reason.as_deref().unwrap_or_default()
                ),
                "map that signal in the device file, or leave out the step that needs it",
            )),
        }
    }
}

fn failed(case: &Case) -> bool {
    case.status == Status::Failed
}
