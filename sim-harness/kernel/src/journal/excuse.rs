//! Why a case is skipped.

use spwsim_results::{Case, Skip, Status};
use spwsim_script::{Command, Diagnostic, Lack};

use crate::{Target, Vocabulary};

/// The reason given for a case that ran to its end without checking anything.
pub const NO_CHECK: &str = "it checked nothing";

/// The kind of reason, the reason in words, and what the device file would have to give.
#[derive(Clone, Debug)]
pub(crate) struct Excuse {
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

    /// For a command that the device cannot take.
    pub fn unsupported(command: &Command, objection: &Diagnostic, target: &Target) -> Self {
        let declared = target.vocabulary.look_up(command).1.signals.iter().copied();
        let is_unmapped = |name: &&str| target.environment.signals.get(*name) == Some(&false);
        let needs = declared.chain([command.text("signal")]).filter(is_unmapped).map(Into::into);
        Self { needs: needs.collect(), ..Self::new(Skip::Unmapped, &objection.message) }
    }

    pub fn apply_to(&self, case: &mut Case) {
        (case.status, case.skip) = (Status::Skipped, Some(self.kind));
        (case.reason, case.needs) = (Some(self.reason.clone()), self.needs.clone());
    }
}

impl Vocabulary {
    /// Whether a command compares what it sees with what it is given. Commands say so in their names.
    pub(crate) fn is_check(&self, command: &Command) -> bool {
        const WORDS: [&str; 7] = ["CHECK", "EXPECT", "VAL", "MEASURE", "POLL", "AWAIT", "HALT"];
        let (component, verb) = self.look_up(command);
        let is_own = command.verb < component.verbs.len();
        let says_so = |name: &str| name.split('_').any(|word| WORDS.contains(&word));
        let by_component = matches!(component.syntax.names[0], "TB_RMAP" | "TB_TRAFFIC")
            || says_so(component.syntax.names[0]);
        is_own && (by_component || says_so(verb.syntax.names[0]))
    }
}
