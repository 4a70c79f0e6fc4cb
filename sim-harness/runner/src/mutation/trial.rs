//! Runs a suite on mutants, each until its first failure.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use spwsim_model::{Model, Mutant, Mutation, Prover};
use spwsim_protocol::{MICROSECOND, Time};
use spwsim_report::{Case, Status, failure_summary};
use spwsim_script::{Diagnostics, Program};
use spwsim_sequencer::{Options, Target, Vocabulary, simulate};

use super::order::Order;
use crate::console;
use crate::error::Error;
use crate::parallel::try_map;
use crate::settings::Scheduling;

/// A mutant hangs when a test takes this many times as long as without it, and a millisecond more.
const PATIENCE: Time = 10;
/// About what a test's power-on costs, in simulated time.
const START_COST: Time = 10 * MICROSECOND;
/// A quick round gives a mutant one part in this many of the suite.
const QUICK_SHARE: Time = 8;

/// One unit of a script.
struct Test {
    program: Arc<Program>,
    unit: usize,
    link: Option<usize>,
    /// The simulated time that it takes without a fault.
    length: Time,
}

impl Test {
    fn cost(&self) -> Time {
        self.length + START_COST
    }
}

/// Tests that the netlist passes while it has no fault.
pub(crate) struct Suite {
    target: Arc<Target>,
    tests: Vec<Test>,
    seed: u64,
    jobs: usize,
}

/// A library of mutants.
struct Batch {
    /// The first has no fault.
    models: Vec<Model>,
    /// For each test, how it fails on the first model, if it does.
    controls: Vec<OnceLock<Option<String>>>,
}

/// Mutants that are built, and what has been tried on them.
pub(crate) struct Trial<'a> {
    suite: &'a Suite,
    mutants: &'a [Mutant],
    batch_size: usize,
    /// By the index of their first mutant.
    batches: HashMap<usize, Batch>,
    order: Mutex<Order>,
    /// The tests that each living mutant has passed.
    passed: HashMap<usize, Vec<usize>>,
}

fn first_failure(cases: &[Case]) -> Option<&Case> {
    cases.iter().find(|case| case.status == Status::Failed)
}

fn unfit(summary: &str) -> Error {
    Error::new(
        format_args!(
            "a case fails on the netlist with no fault planted, so no failure would mean anything\n{summary}"
        ),
        "make `spwsim regress` pass first; if it does, Yosys reads the design otherwise than Verilator",
    )
}

impl Suite {
    /// Checks the scripts, and runs them on the netlist with no fault in it.
    pub fn qualify(
        mutation: &Mutation,
        target: Arc<Target>,
        scripts: &[PathBuf],
        seed: u64,
        scheduling: &Scheduling,
    ) -> Result<Self, Error> {
        let (mut tests, mut errors) = (Vec::new(), Diagnostics::default());
        for script in scripts {
            let program = Vocabulary::built_in()
                .load_for(target.configuration(), std::slice::from_ref(script));
            let rehearsals =
                target.check(&program, Options::TIME_LIMIT).map_err(|found| errors.extend(found));
            for rehearsal in rehearsals.unwrap_or_default() {
                let deviations = &target.configuration().deviations;
                let is_sound = |case: &Case| !deviations.contains_key(&case.id.to_uppercase());
                if rehearsal.runs
                    && rehearsal.cases.iter().all(is_sound)
                    && rehearsal.cases.iter().any(|case| scheduling.wants(&case.id))
                {
                    tests.push(Test {
                        program: program.clone(),
                        unit: rehearsal.unit,
                        link: rehearsal.link,
                        length: Options::TIME_LIMIT / PATIENCE,
                    });
                }
            }
        }
        let mut suite =
            Self { target, tests: errors.into_result(tests)?, seed, jobs: scheduling.jobs() };
        if suite.tests.is_empty() {
            return Err(Error::new(
                "no case applies to this configuration",
                "check `--case`, `--script` and `--config`",
            ));
        }
        let sound = mutation.batch(0..0)?.remove(0);
        let progress = console::progress("Baseline", suite.tests.len());
        let lengths = try_map(&suite.tests, suite.jobs, |(), test| {
            let cases = suite.run(&sound, test)?;
            progress.inc(1);
            match first_failure(&cases) {
                Some(case) => Err(unfit(&failure_summary(case))),
                None => Ok(cases.iter().map(|case| case.simulated_ps).sum()),
            }
        });
        progress.finish_and_clear();
        suite.tests.iter_mut().zip(lengths?).for_each(|(test, length)| test.length = length);
        Ok(suite)
    }

    pub fn len(&self) -> usize {
        self.tests.len()
    }

    fn run(&self, model: &Model, test: &Test) -> Result<Vec<Case>, Error> {
        let mut options = Options::default();
        (options.seed, options.stop_at_first_fault) = (self.seed, true);
        options.link = test.link;
        options.time_limit = PATIENCE * test.length + 1000 * MICROSECOND;
        Ok(simulate(model, &self.target, &test.program, test.unit, &options)?.cases)
    }

    /// Builds the models of the `chosen` mutants. Batches are cut from the whole sample, so that
    /// trying a few mutants again finds their models in the cache.
    pub fn trial<'a>(
        &'a self,
        mutation: &'a Mutation,
        chosen: &[usize],
        batch_size: usize,
    ) -> Result<Trial<'a>, Error> {
        let starts = Vec::from_iter(
            chosen.iter().map(|index| index - index % batch_size).collect::<BTreeSet<_>>(),
        );
        let progress = console::progress("Building", starts.len());
        let batches = try_map(&starts, self.jobs, |(), &start| {
            let models = mutation.batch(start..mutation.mutants().len().min(start + batch_size))?;
            progress.inc(1);
            Ok::<_, Error>((
                start,
                Batch { models, controls: vec![OnceLock::new(); self.tests.len()] },
            ))
        });
        progress.finish_and_clear();
        Ok(Trial {
            suite: self,
            mutants: mutation.mutants(),
            batch_size,
            batches: batches?.into_iter().collect(),
            order: Mutex::new(Order::new(self.tests.iter().map(Test::cost))),
            passed: HashMap::new(),
        })
    }

    /// Runs `tests` in turn until one fails, and drops those after it.
    fn find_killer(
        &self,
        batch: &Batch,
        model: usize,
        tests: &mut Vec<usize>,
    ) -> Result<Option<String>, Error> {
        for (position, &index) in tests.iter().enumerate() {
            let test = &self.tests[index];
            let cases = self.run(&batch.models[model], test)?;
            let Some(case) = first_failure(&cases) else { continue };
            // A kill counts only if the very same library passes with the fault turned off.
            let control =
                batch.controls[index].get_or_init(|| match self.run(&batch.models[0], test) {
                    Ok(cases) => first_failure(&cases).map(failure_summary),
                    Err(Error(message)) => Some(message),
                });
            if let Some(summary) = control {
                return Err(unfit(summary));
            }
            tests.truncate(position + 1);
            return Ok(Some(case.id.clone()));
        }
        Ok(None)
    }
}

impl Trial<'_> {
    /// Gives each of the `chosen` mutants the tests that it has not met yet, and names the case
    /// that kills it. With `quickly`, only the most promising tests run.
    pub fn run(&mut self, chosen: &[usize], quickly: bool) -> Result<Vec<Option<String>>, Error> {
        let Self { suite, batch_size, .. } = *self;
        let whole: Time = suite.tests.iter().map(Test::cost).sum();
        let budget = if quickly { whole / QUICK_SHARE } else { whole };
        let order = || self.order.lock().expect("ordering does not panic");
        let progress =
            console::progress(if quickly { "Mutants" } else { "Hard mutants" }, chosen.len());
        let outcomes = try_map(chosen, suite.jobs, |(), &index| {
            let (mutant, position) = (&self.mutants[index], index % batch_size);
            let (mut tried, mut spent) = (order().of(mutant), 0);
            tried.retain(|test| self.passed.get(&index).is_none_or(|all| !all.contains(test)));
            tried.retain(|&test| {
                spent += suite.tests[test].cost();
                spent <= budget
            });
            let batch = &self.batches[&(index - position)];
            let killer = suite.find_killer(batch, position + 1, &mut tried)?;
            order().learn(mutant, &tried, killer.is_some());
            progress.inc(1);
            Ok::<_, Error>((tried, killer))
        });
        progress.finish_and_clear();
        let note = |(&index, (tried, killer))| {
            self.passed.entry(index).or_default().extend::<Vec<_>>(tried);
            killer
        };
        Ok(chosen.iter().zip(outcomes?).map(note).collect())
    }
}

/// Which of these mutants `proof` holds for.
pub(crate) fn prove(
    mutation: &Mutation,
    mutants: &[usize],
    jobs: usize,
    proof: impl Fn(&Prover, usize) -> Result<bool, spwsim_model::Error> + Sync,
) -> Result<Vec<bool>, spwsim_model::Error> {
    if mutants.is_empty() {
        return Ok(Vec::new());
    }
    let prover = mutation.prover(mutants)?;
    let progress = console::progress("Proving", mutants.len());
    let proved =
        try_map(mutants, jobs, |(), &index| proof(&prover, index).inspect(|_| progress.inc(1)));
    progress.finish_and_clear();
    proved
}
