//! The verdict on a whole run.

use serde::{Deserialize, Serialize};

use crate::Tally;

/// What a run as a whole has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// A case passed, and none failed.
    Passed,
    /// No case failed in this shard. The rest can be judged only of the whole.
    Partial,
    /// No case passed or failed, since the scripts hold no check or end early after their checks.
    NothingShown,
    /// A case failed.
    Failed,
    /// Every check was skipped.
    AllSkipped,
    /// No case failed, but coverage falls short.
    BelowCoverage,
    /// A case failed, and then did not fail when it was run again.
    Unreliable,
}

impl Verdict {
    /// The exit code of the command: 0, 1 for a failure, and 2 where no verdict can be trusted.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Passed | Self::Partial | Self::NothingShown => 0,
            Self::Failed | Self::AllSkipped | Self::BelowCoverage => 1,
            Self::Unreliable => 2,
        }
    }

    /// Whether a pipeline may go on.
    pub fn is_success(self) -> bool {
        self.exit_code() == 0
    }

    /// The last line of a run with these counts.
    #[doc(hidden)]
    pub fn line(self, tally: Tally) -> String {
        match self {
            Self::AllSkipped => format!("FAILED: every case was skipped ({tally})"),
            Self::BelowCoverage => format!("FAILED: on coverage ({tally})"),
            Self::Unreliable => format!("NO VERDICT: a failure did not repeat ({tally})"),
            _ => format!("{}: {tally}", tally.status()),
        }
    }

    /// The word on the report's badge.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Partial => "partial",
            Self::NothingShown => "skipped",
            Self::Failed | Self::AllSkipped | Self::BelowCoverage => "failed",
            Self::Unreliable => "unreliable",
        }
    }
}
