//! How a command declares itself.

use std::future::Future;
use std::pin::Pin;

use spwsim_kernel::Level;
use spwsim_script::{Command, CommandSyntax, Kind, Parameter};

use super::{Call, Target};
use crate::failure::{Objection, Outcome};
use crate::words::{DESTINATIONS, SOURCES};

const COMMON_OPTIONS: &[Parameter] = &[
    Parameter::option("MSG", Kind::Word),
    Parameter::option("SCOPE", Kind::Word),
    Parameter::option("ALERT_LEVEL", Kind::Choice(Level::NAMES)),
];

/// Holds a command against a device, before any simulation.
pub type Check = fn(&Command, &Target) -> Result<(), Objection>;

type Handler = Box<dyn Fn(Call) -> Pin<Box<dyn Future<Output = Outcome>>> + Send + Sync>;

/// What a command does, as far as checking a script before its run must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It only names a case, or writes to the log.
    Labels,
    /// It names the clauses that its case covers.
    NamesClauses,
    /// It holds the sequencer for its `time`.
    Waits,
    /// It runs or stops the clock that has its name.
    RunsClock,
    /// It makes its script one of the link tests.
    TestsEachLink,
    Other,
}

/// One command: how it is written, what it needs and what it does.
pub struct Verb {
    #[doc(hidden)]
    pub syntax: CommandSyntax,
    pub(crate) handler: Handler,
    #[doc(hidden)]
    pub signals: &'static [&'static str],
    pub(crate) check: Option<Check>,
    pub(crate) holds_sequencer: fn(&Command) -> bool,
    /// Whether it deals with all the instances of a multicast itself.
    #[doc(hidden)]
    pub collective: bool,
    pub(crate) sends: bool,
    #[doc(hidden)]
    pub receives: bool,
    pub(crate) effect: Effect,
}

impl Verb {
    /// `names` is the name and then any aliases, separated by blanks. `help` is Markdown.
    pub fn new<Work: Future<Output = Outcome> + 'static>(
        names: &'static str,
        parameters: &[Parameter],
        handler: impl Fn(Call) -> Work + Send + Sync + 'static,
        help: &'static str,
    ) -> Self {
        let mut syntax = CommandSyntax::new(names, parameters, help);
        if !syntax.takes_free_text() {
            syntax.common_options = COMMON_OPTIONS;
        }
        Self {
            syntax,
            handler: Box::new(move |call| Box::pin(handler(call))),
            signals: &[],
            check: None,
            holds_sequencer: |_| false,
            collective: false,
            sends: false,
            receives: false,
            effect: Effect::Other,
        }
    }

    /// A command that does not wait.
    pub fn instant(
        names: &'static str,
        parameters: &[Parameter],
        act: impl Fn(&Call) + Copy + Send + Sync + 'static,
        help: &'static str,
    ) -> Self {
        let handler = move |call| async move {
            act(&call);
            Ok(())
        };
        Self::new(names, parameters, handler, help)
    }

    /// A command that does not wait, but can fail.
    pub fn fallible(
        names: &'static str,
        parameters: &[Parameter],
        act: impl Fn(&Call) -> Outcome + Copy + Send + Sync + 'static,
        help: &'static str,
    ) -> Self {
        Self::new(names, parameters, move |call| async move { act(&call) }, help)
    }

    /// Lets `RANDOM` or `FROM_BUFFER` stand in for its optional `data`, which [`Call::payload`] gives.
    #[must_use]
    pub fn sending(mut self) -> Self {
        self.syntax.parameters.extend(SOURCES);
        Self { sends: true, ..self }
    }

    /// Gives it the options that say where [`Call::deliver`] puts its data.
    #[must_use]
    pub fn receiving(mut self) -> Self {
        self.syntax.parameters.extend(DESTINATIONS);
        Self { receives: true, ..self }
    }

    #[must_use]
    pub(crate) fn collective(self) -> Self {
        Self { collective: true, ..self }
    }

    #[must_use]
    pub(crate) fn holding_if(self, holds_sequencer: fn(&Command) -> bool) -> Self {
        Self { holds_sequencer, ..self }
    }

    #[must_use]
    #[doc(hidden)]
    pub fn with_effect(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    /// The harness signals that the device file must map for it.
    #[must_use]
    pub fn needs(self, signals: &'static [&'static str]) -> Self {
        Self { signals, ..self }
    }

    /// A further check of its arguments.
    #[must_use]
    pub fn checked_by(self, check: Check) -> Self {
        Self { check: Some(check), ..self }
    }

    /// Makes it hold the sequencer even though its component has a queue. A command that sets a
    /// value must.
    #[must_use]
    pub fn holding(self) -> Self {
        self.holding_if(|_| true)
    }

    /// Lets it end in `&`, to run in the background.
    #[must_use]
    pub fn backgroundable(mut self) -> Self {
        self.syntax.background = true;
        self
    }
}
