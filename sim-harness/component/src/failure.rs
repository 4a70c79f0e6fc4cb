//! Why a command fails, or cannot run at all.

use std::fmt::Display;

use spwsim_kernel::Level;
use spwsim_script::Diagnostic;

/// Why a command failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub(crate) message: String,
    pub(crate) fatal: bool,
    /// `None` leaves it to the command's `ALERT_LEVEL`.
    pub(crate) level: Option<Level>,
}

impl Failure {
    /// A failed check. Say what was expected and what happened.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), fatal: false, level: None }
    }

    /// An alert at a level of its own, which `ALERT_LEVEL` does not change.
    pub fn at(level: Level, message: impl Into<String>) -> Self {
        Self { level: Some(level), ..Self::new(message) }
    }

    #[doc(hidden)]
    pub fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// A failure after which the script cannot go on. It cannot be expected or ignored.
    pub fn fatal(message: impl Into<String>) -> Self {
        Self { fatal: true, ..Self::new(message) }
    }
}

/// How a command ended. `Ok` alone counts no check: call [`Call::pass`] for that.
pub type Outcome = Result<(), Failure>;

/// Why a command cannot run on a device.
#[derive(Clone, Debug)]
pub enum Objection {
    /// The command is wrong.
    Invalid(Diagnostic),
    /// The device lacks what the command needs. A regression skips the case and gives this reason.
    Unsupported(Diagnostic),
}

impl From<Diagnostic> for Objection {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Invalid(diagnostic)
    }
}
