//! The end of a run: its verdict, and the words for it.

use std::fmt::Write;
use std::path::Path;

use spwsim_report::{Case, Results, ShardRecord, Suite, Summary, Verdict};

use crate::console;
use crate::verdict::{Demand, Evidence};

/// What a run has found.
#[derive(Clone, Debug)]
#[must_use = "a caller must look at the verdict"]
#[non_exhaustive]
pub struct Outcome {
    /// The verdict.
    pub verdict: Verdict,
    /// What to tell the user. Its last lines say what was tested.
    pub text: String,
}

/// Takes a run's cases as they come, and keeps what its outcome needs of them.
#[derive(Default)]
pub(crate) struct Conclusion {
    evidence: Evidence,
    summary: Summary,
    /// Whether the user has named the scripts, to run as one.
    pub is_by_name: bool,
}

impl Conclusion {
    /// Takes all the cases of one configuration.
    pub fn add(&mut self, config: u32, cases: &[Case]) {
        self.evidence.add(cases);
        self.summary.add(config, cases);
    }

    pub fn cases(&self) -> usize {
        let tally = self.summary.tally();
        tally.passed + tally.failed + tally.skipped
    }

    /// Completes results, which need not hold their cases, with the verdict and the standing of
    /// each requirement. Coverage is held to `fail_under` percent.
    pub fn record_in(&self, results: &mut Results, fail_under: Option<f64>) {
        results.verdict = Some(self.verdict(results, fail_under));
        self.summary.account_for(&mut results.requirements);
    }

    fn verdict(&self, rest: &Results, fail_under: Option<f64>) -> Verdict {
        let is_own = rest.subject.as_ref().is_some_and(|subject| subject.suite == Suite::Own);
        let demand = match is_own {
            true if self.is_by_name => Demand::CheckIfAny,
            true => Demand::Check,
            false => Demand::PassedCase,
        };
        match self.evidence.verdict(demand) {
            verdict @ (Verdict::Failed | Verdict::Unreliable) => verdict,
            // Coverage, and whether everything was skipped, can be judged only of the whole.
            _ if rest.shard.is_some() => Verdict::Partial,
            verdict if verdict.is_success() && !coverage_problems(rest, fail_under).is_empty() => {
                Verdict::BelowCoverage
            }
            verdict => verdict,
        }
    }

    /// The outcome of a run whose `log` the user is shown.
    pub fn after_log(&self, log: String, rest: &Results) -> Outcome {
        self.close(log, rest, None, None)
    }

    /// The outcome of a regression whose logs are in `folder`.
    pub fn of_regression(&self, rest: &Results, folder: &Path, fail_under: Option<f64>) -> Outcome {
        let mut text = self.summary.configurations() + &self.summary.failures();
        if rest.shard.is_none() {
            if let Some(coverage) = &rest.coverage {
                _ = writeln!(text, "\nCoverage: {}", coverage.totals());
            }
            coverage_problems(rest, fail_under).iter().for_each(|one| _ = writeln!(text, "{one}"));
        }
        self.close(text, rest, Some(folder), fail_under)
    }

    fn close(
        &self,
        mut text: String,
        rest: &Results,
        folder: Option<&Path>,
        fail_under: Option<f64>,
    ) -> Outcome {
        let (verdict, tally) = (self.verdict(rest, fail_under), self.summary.tally());
        _ = write!(text, "\n{}", self.summary.what_was_tested(rest));
        match (folder.map(Path::display), &rest.shard) {
            (Some(folder), Some(ShardRecord { index, count, .. })) => {
                _ = writeln!(
                    text,
                    "Shard {index}/{count} is in {folder}, for `spwsim merge`: {tally}"
                );
            }
            (Some(folder), None) => _ = writeln!(text, "Logs and reports are in {folder}"),
            (None, _) => {}
        }
        match verdict {
            Verdict::NothingShown => console::note(
                "warning: the script checked nothing to its end, so this run shows nothing about the device",
            ),
            Verdict::Unreliable => console::note(
                "error: a failed case did not fail when it was run again, so no verdict of this run can be trusted\n    \
                 help: unless the design reads something from outside that changes, this is a fault of spwsim's; \
                 please report it, and try --no-lean-scheduler",
            ),
            _ => {}
        }
        if verdict != Verdict::Partial {
            _ = writeln!(text, "{}", verdict.line(tally));
        }
        Outcome { verdict, text }
    }
}

fn coverage_problems(results: &Results, minimum: Option<f64>) -> Vec<String> {
    match &results.coverage {
        Some(coverage) => coverage.problems(minimum),
        None => Vec::from_iter(minimum.map(|_| "error: these results hold no coverage".into())),
    }
}
