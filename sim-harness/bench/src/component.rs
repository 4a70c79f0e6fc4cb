//! How a script component declares itself.

use std::future::Future;
use std::pin::Pin;

use spwsim_script::{Command, CommandSyntax, ComponentSyntax, Diagnostic, Index, Parameter};

use crate::{Call, Outcome, Slot, Target};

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

/// Holds a command against a device, before any simulation.
pub type Check = fn(&Command, &Target) -> Result<(), Objection>;

/// Finds the instance that a command's index names.
pub type Locate = fn(&Command, &Target) -> Result<Slot, Objection>;

type Handler = Box<dyn Fn(Call) -> Pin<Box<dyn Future<Output = Outcome>>> + Send + Sync>;

/// One command: how it is written, what it needs and what it does.
pub struct Verb {
    pub(crate) syntax: CommandSyntax,
    pub(crate) handler: Handler,
    pub(crate) signals: &'static [&'static str],
    pub(crate) check: Option<Check>,
    pub(crate) holds_sequencer: bool,
}

impl Verb {
    /// `names` is the name and then any aliases, separated by blanks. `help` is Markdown.
    pub fn new<Work: Future<Output = Outcome> + 'static>(
        names: &'static str,
        parameters: &[Parameter],
        handler: impl Fn(Call) -> Work + Send + Sync + 'static,
        help: &'static str,
    ) -> Self {
        Self {
            syntax: CommandSyntax::new(names, parameters, help),
            handler: Box::new(move |call| Box::pin(handler(call))),
            signals: &[],
            check: None,
            holds_sequencer: false,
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
        Self { holds_sequencer: true, ..self }
    }

    /// Lets it end in `&`, to run in the background.
    #[must_use]
    pub fn backgroundable(mut self) -> Self {
        self.syntax.background = true;
        self
    }
}

/// A script component. Checking, help and the reference page all come from this declaration.
pub struct Component {
    pub(crate) syntax: ComponentSyntax,
    /// Its own commands, then the common ones.
    pub(crate) verbs: Vec<Verb>,
    pub(crate) queued: bool,
    pub(crate) locate: Option<Locate>,
    /// Whether its instances are the device's links.
    pub(crate) on_link: bool,
    /// Whether it belongs to no one device of a network.
    pub(crate) whole_bench: bool,
}

impl Component {
    /// A component whose commands hold the sequencer until they are done. `names` is the name and
    /// then any aliases, separated by blanks. `help` is Markdown.
    pub fn new(names: &'static str, help: &'static str, verbs: Vec<Verb>) -> Self {
        let mut syntax = ComponentSyntax::new(names, help);
        syntax.commands = verbs.iter().map(|verb| verb.syntax.clone()).collect();
        Self { syntax, verbs, queued: false, locate: None, on_link: false, whole_bench: false }
    }

    /// Gives each instance a queue: the sequencer hands a command over and moves on.
    #[must_use]
    pub fn queued(self) -> Self {
        Self { queued: true, ..self }
    }

    /// Gives it several instances, which an index in brackets picks.
    #[must_use]
    pub fn indexed(mut self, locate: Locate) -> Self {
        (self.syntax.indexed, self.locate) = (true, Some(locate));
        self
    }

    /// Gives it an instance on each of the device's links.
    #[must_use]
    pub fn on_each_link(self) -> Self {
        Self { on_link: true, ..self.indexed(|command, target| target.link(command)) }
    }

    /// Gives it one instance, however many devices a network has.
    #[must_use]
    pub(crate) fn for_whole_bench(self) -> Self {
        Self { whole_bench: true, ..self }
    }

    /// Declares an argument that stands between the component and the command.
    #[must_use]
    pub fn with_subject(mut self, subject: Parameter) -> Self {
        self.syntax.subject = Some(subject);
        self
    }
}

/// The components that a script can use.
pub struct Vocabulary {
    components: Vec<Component>,
    syntax: Vec<ComponentSyntax>,
}

impl Vocabulary {
    /// The built-in components, and `more`.
    pub fn with(more: impl IntoIterator<Item = Component>) -> Self {
        let mut components: Vec<_> = crate::components::all().into_iter().chain(more).collect();
        for component in &mut components {
            // In a network, an index picks the device.
            component.syntax.indexed = !component.whole_bench;
            for verb in crate::components::common_verbs() {
                component.syntax.common_commands.push(verb.syntax.clone());
                component.verbs.push(verb);
            }
        }
        let syntax = components.iter().map(|component| component.syntax.clone()).collect();
        Self { components, syntax }
    }

    /// How the components are written.
    pub fn syntax(&self) -> &[ComponentSyntax] {
        &self.syntax
    }

    pub(crate) fn look_up(&self, command: &Command) -> (&Component, &Verb) {
        let component = &self.components[command.component];
        (component, &component.verbs[command.verb])
    }

    /// The component and the command, as a log names them.
    pub(crate) fn title(&self, command: &Command) -> String {
        let (component, verb) = self.look_up(command);
        format!("{}{} {}", component.syntax.names[0], command.index, verb.syntax.names[0])
    }

    /// Holds a command against a device, and finds its instance.
    pub(crate) fn admit(&self, command: &Command, target: &Target) -> Result<Slot, Objection> {
        let (component, verb) = self.look_up(command);
        if let Some(members) = target.members.as_ref().filter(|_| !component.whole_bench) {
            let (node, command) = members.delegate(command, component)?;
            return Ok(Slot { node, ..self.admit(&command, &members.targets[node])? });
        }
        let slot = match component.locate {
            Some(locate) => locate(command, target)?,
            None if command.index == Index::First => Slot::default(),
            None => {
                let message =
                    format!("{} takes an index only in a network", component.syntax.names[0]);
                return Err(command.error("", message).into());
            }
        };
        verb.signals.iter().try_for_each(|signal| target.require(command, signal).map(drop))?;
        verb.check.map_or(Ok(()), |check| check(command, target))?;
        Ok(slot)
    }
}
