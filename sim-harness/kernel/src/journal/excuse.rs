//! Why a case is skipped.

use spwsim_results::{Case, Skip, Status};
use spwsim_script::Lack;

/// The reason given for a case that ran to its end without checking anything.
pub const NO_CHECK: &str = "it checked nothing";

/// The kind of reason, the reason in words, and what the device file would have to give.
#[derive(Clone, Debug)]
pub struct Excuse {
    kind: Skip,
    pub reason: String,
    needs: Vec<String>,
}

impl Excuse {
    fn new(kind: Skip, reason: &str) -> Self {
        Self { kind, reason: reason.into(), needs: Vec::new() }
    }

    pub fn stopped() -> Self {
        Self::new(Skip::Stopped, "the script stopped at a failure")
    }

    /// For a case that ran to its end. `holds_checks` is about its script.
    pub fn checked_nothing(holds_checks: bool) -> Self {
        Self::new(if holds_checks { Skip::ChecksBypassed } else { Skip::NoCheck }, NO_CHECK)
    }

    /// For an unmet `REQUIRE`.
    pub fn unmet(reason: &str, lack: &Lack) -> Self {
        match lack {
            Lack::Feature => Self::new(Skip::Feature, reason),
            Lack::OtherDevice => Self::new(Skip::OtherDevice, reason),
            Lack::Unmapped(names) => {
                let needs = names.iter().map(ToString::to_string).collect();
                Self { needs, ..Self::new(Skip::Unmapped, reason) }
            }
        }
    }

    /// For a command that the device cannot take. `needs` are the signals that it lacks.
    pub fn unmapped(reason: &str, needs: Vec<String>) -> Self {
        Self { needs, ..Self::new(Skip::Unmapped, reason) }
    }

    pub fn apply_to(&self, case: &mut Case) {
        (case.status, case.skip) = (Status::Skipped, Some(self.kind));
        (case.reason, case.needs) = (Some(self.reason.clone()), self.needs.clone());
    }
}
