//! Runs a suite on mutants, each until its first failure.

mod order;

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use spwsim_bench::{Options, Target, Vocabulary, simulate};
use spwsim_model::{Model, Mutation};
use spwsim_protocol::{MICROSECOND, Time};
use spwsim_report::{Case, Fate, Status, failure_summary};
use spwsim_script::{Diagnostics, Program};

use crate::campaign::Scheduling;
use crate::parallel::try_map;
use crate::{Refusal, console};
use order::Order;

/// A mutant hangs when a test takes this many times as long as without it, and a millisecond more.
const PATIENCE: Time = 10;
/// About what a test's power-on costs, in simulated time.
const START_COST: Time = 10 * MICROSECOND;

/// One unit of a script.
struct Test {
    program: Arc<Program>,
    unit: usize,
    /// The simulated time that it takes without a fault.
    length: Time,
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

fn first_failure(cases: &[Case]) -> Option<&Case> {
    cases.iter().find(|case| case.status == Status::Failed)
}

fn unfit(summary: &str) -> Refusal {
    Refusal::new(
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
    ) -> Result<Self, Refusal> {
        let (mut tests, mut errors) = (Vec::new(), Diagnostics::default());
        for script in scripts {
            let program = Vocabulary::built_in().load(std::slice::from_ref(script));
            let rehearsals =
                target.check(&program, Options::TIME_LIMIT).map_err(|found| errors.extend(found));
            for rehearsal in rehearsals.unwrap_or_default() {
                if rehearsal.runs && rehearsal.cases.iter().any(|case| scheduling.wants(&case.id)) {
                    tests.push(Test {
                        program: program.clone(),
                        unit: rehearsal.unit,
                        length: Options::TIME_LIMIT / PATIENCE,
                    });
                }
            }
        }
        let mut suite =
            Self { target, tests: errors.into_result(tests)?, seed, jobs: scheduling.jobs() };
        if suite.tests.is_empty() {
            return Err(Refusal::new(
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

    fn run(&self, model: &Model, test: &Test) -> Result<Vec<Case>, Refusal> {
        let mut options = Options::default();
        (options.seed, options.stop_at_first_fault) = (self.seed, true);
        options.time_limit = PATIENCE * test.length + 1000 * MICROSECOND;
        Ok(simulate(model, &self.target, &test.program, test.unit, &options)?.cases)
    }

    /// The fate of each of the `chosen` mutants. Batches are cut from the whole sample, so that
    /// trying a few mutants again finds their models in the cache.
    pub fn try_mutants(
        &self,
        mutation: &Mutation,
        chosen: &[usize],
        batch_size: usize,
    ) -> Result<Vec<Fate>, Refusal> {
        let starts = Vec::from_iter(
            chosen.iter().map(|index| index - index % batch_size).collect::<BTreeSet<_>>(),
        );
        let progress = console::progress("Building", starts.len());
        let batches = try_map(&starts, self.jobs, |(), &start| {
            let models = mutation.batch(start..mutation.mutants().len().min(start + batch_size))?;
            progress.inc(1);
            Ok::<_, Refusal>((
                start,
                Batch { models, controls: vec![OnceLock::new(); self.tests.len()] },
            ))
        });
        progress.finish_and_clear();
        let batches: HashMap<_, _> = batches?.into_iter().collect();

        let order = Mutex::new(Order::new(self.tests.iter().map(|test| test.length + START_COST)));
        let order = || order.lock().expect("ordering does not panic");
        let progress = console::progress("Mutants", chosen.len());
        let fates = try_map(chosen, self.jobs, |(), &index| {
            let (mutant, position) = (&mutation.mutants()[index], index % batch_size);
            let mut tried = order().of(mutant);
            let killer =
                self.find_killer(&batches[&(index - position)], position + 1, &mut tried)?;
            order().learn(mutant, &tried, killer.is_some());
            progress.inc(1);
            Ok(killer.map_or(Fate::Survived { proof_seconds: 0 }, |by| Fate::Killed { by }))
        });
        progress.finish_and_clear();
        fates
    }

    /// Runs `tests` in turn until one fails, and drops those after it.
    fn find_killer(
        &self,
        batch: &Batch,
        model: usize,
        tests: &mut Vec<usize>,
    ) -> Result<Option<String>, Refusal> {
        for (position, &index) in tests.iter().enumerate() {
            let test = &self.tests[index];
            let cases = self.run(&batch.models[model], test)?;
            let Some(case) = first_failure(&cases) else { continue };
            // A kill counts only if the very same library passes with the fault turned off.
            let control =
                batch.controls[index].get_or_init(|| match self.run(&batch.models[0], test) {
                    Ok(cases) => first_failure(&cases).map(failure_summary),
                    Err(Refusal(message)) => Some(message),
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

/// Which of these mutants are proved equivalent to the design.
pub(crate) fn prove(
    mutation: &Mutation,
    mutants: &[usize],
    seconds: u32,
    jobs: usize,
) -> Result<Vec<bool>, spwsim_model::Error> {
    let prover = mutation.prover(mutants)?;
    let progress = console::progress("Proving", mutants.len());
    let proved = try_map(mutants, jobs, |(), &index| {
        prover.is_equivalent(index, seconds).inspect(|_| progress.inc(1))
    });
    progress.finish_and_clear();
    proved
}
