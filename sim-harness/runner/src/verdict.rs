//! The one policy by which every front end judges skips, cases and runs.

use spwsim_model::Configuration;
use spwsim_report::{Case, Fault, Remark, Skip, Status, Tally, Verdict};

/// Decides which skips are failures.
#[derive(Clone, Copy)]
pub(crate) struct Policy<'a> {
    pub configuration: &'a Configuration,
    pub strict: bool,
    /// Whether each case that applies has to check something: those of the shipped suites, and
    /// tests in Rust.
    pub must_check: bool,
}

impl Policy<'_> {
    /// Sets aside a failure that the device file expects, and points out one that has not come.
    pub fn expect_deviation(&self, case: &mut Case) {
        let Some(reason) = self.configuration.deviations.get(&case.id.to_uppercase()) else {
            return;
        };
        match case.status {
            Status::Failed if !case.passed_on_rerun => {
                (case.status, case.skip) = (Status::Skipped, Some(Skip::Deviation));
                case.reason = Some(format!("it fails, as a known deviation: {reason}"));
            }
            Status::Passed => {
                let message = "it passes now, so take it out of `deviations` in the device file";
                case.warnings.push(Remark::new("", message));
            }
            _ => {}
        }
    }

    /// Turns a skip that may hide a fault into a failure.
    pub fn judge(&self, case: &mut Case) {
        let Some(message) = self.objection(case) else { return };
        let place = format!("{}:{}", case.script, case.line.max(1));
        case.log += &format!("ERROR {place}: {message}\n");
        case.status = Status::Failed;
        case.faults.push(Fault::new(place, case.simulated_ps, message));
    }

    /// Why a skipped case fails, if it does.
    pub fn objection(&self, case: &Case) -> Option<String> {
        let reason = case.reason.as_deref().unwrap_or_default();
        match case.skip.filter(|_| case.status == Status::Skipped)? {
            Skip::Unmapped if self.strict && !self.is_listed(case) => {
                let name = case.needs.first().unwrap_or(&case.id);
                Some(format!(
                    "--strict: skipped for want of a mapping: {reason}\n\
                     give it in the device file, or list {name} under `unmapped` there"
                ))
            }
            Skip::NoCheck | Skip::ChecksBypassed if self.must_check => {
                Some("it applies to this device, and checked nothing".into())
            }
            Skip::ChecksBypassed if self.strict => Some("--strict: it checked nothing".into()),
            _ => None,
        }
    }

    fn is_listed(&self, case: &Case) -> bool {
        case.needs.iter().chain([&case.id]).any(|name| self.configuration.leaves_unmapped(name))
    }
}

/// The least that a run without a failure must have done.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    /// The shipped suites and tests in Rust need a case that ran whole.
    PassedCase,
    /// A regression of the user's scripts needs a check that was made.
    Check,
    /// So does one script that is run by name, unless it holds none.
    CheckIfAny,
}

/// What a run's judged cases add up to.
#[derive(Default)]
pub(crate) struct Evidence {
    tally: Tally,
    ran_a_check: bool,
    left_out_a_check: bool,
    is_unreliable: bool,
}

impl Evidence {
    pub fn add(&mut self, cases: &[Case]) {
        self.tally += Tally::of(cases);
        for case in cases {
            self.ran_a_check |= case.checks > 0;
            self.left_out_a_check |=
                case.status == Status::Skipped && case.skip != Some(Skip::NoCheck);
            self.is_unreliable |= case.passed_on_rerun;
        }
    }

    pub fn verdict(&self, demand: Demand) -> Verdict {
        let is_enough = match demand {
            Demand::PassedCase => false,
            Demand::Check => self.ran_a_check,
            Demand::CheckIfAny => self.ran_a_check || !self.left_out_a_check,
        };
        match self.tally.status() {
            _ if self.is_unreliable => Verdict::Unreliable,
            Status::Failed => Verdict::Failed,
            Status::Passed => Verdict::Passed,
            Status::Skipped if is_enough => Verdict::NothingShown,
            Status::Skipped => Verdict::AllSkipped,
        }
    }
}

/// The verdict on the cases of a test in Rust.
pub fn verdict_on(cases: &[Case]) -> Verdict {
    let mut evidence = Evidence::default();
    evidence.add(cases);
    evidence.verdict(Demand::PassedCase)
}
