//! How a script component declares itself.

use std::future::Future;
use std::pin::Pin;
use std::sync::Arc;

use spwsim_script::{Command, CommandSyntax, ComponentSyntax, Diagnostic, Index, Kind, Parameter};

use crate::multicast::Group;
use crate::verification::routing::{DESTINATIONS, SOURCES, check_destination, check_source};
use crate::{BusType, Call, Level, Observer, Outcome, Setting, Slot, Target};

const COMMON_OPTIONS: &[Parameter] = &[
    Parameter::option("MSG", Kind::Word),
    Parameter::option("SCOPE", Kind::Word),
    Parameter::option("ALERT_LEVEL", Kind::Choice(Level::NAMES)),
];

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
type Monitor = Box<dyn Fn(Observer) -> Pin<Box<dyn Future<Output = ()>>> + Send + Sync>;

/// One command: how it is written, what it needs and what it does.
pub struct Verb {
    pub(crate) syntax: CommandSyntax,
    pub(crate) handler: Handler,
    pub(crate) signals: &'static [&'static str],
    pub(crate) check: Option<Check>,
    pub(crate) holds_sequencer: fn(&Command) -> bool,
    /// Whether it deals with all the instances of a multicast itself.
    pub(crate) collective: bool,
    sends: bool,
    pub(crate) receives: bool,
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

/// A script component. Checking, help and the reference page all come from this declaration.
pub struct Component {
    pub(crate) syntax: ComponentSyntax,
    /// Its own commands. The common ones follow them in number.
    pub(crate) verbs: Vec<Verb>,
    pub(crate) queued: bool,
    pub(crate) locate: Option<Locate>,
    /// Whether its instances are the device's links.
    pub(crate) on_link: bool,
    /// Whether it belongs to no one device of a network.
    pub(crate) whole_bench: bool,
    /// Its kind of bus, and the optional roles that it needs.
    pub(crate) bus: Option<(&'static BusType, &'static [&'static str])>,
    /// Which of the bus's clocks it is on.
    pub(crate) channel: usize,
    pub(crate) group: Option<Group>,
    pub(crate) settings: &'static [Setting],
    pub(crate) monitor: Option<Monitor>,
    pub(crate) monitored_signals: &'static [&'static str],
}

impl Component {
    /// A component whose commands hold the sequencer until they are done. `names` is the name and
    /// then any aliases, separated by blanks. `help` is Markdown.
    pub fn new(names: &'static str, help: &'static str, verbs: Vec<Verb>) -> Self {
        Self {
            syntax: ComponentSyntax::new(names, help),
            verbs,
            queued: false,
            locate: None,
            on_link: false,
            whole_bench: false,
            bus: None,
            channel: 0,
            group: None,
            settings: &[],
            monitor: None,
            monitored_signals: &[],
        }
    }

    /// A component that only hands the common commands on to others.
    pub(crate) fn standing_for(names: &'static str, help: &'static str, group: Group) -> Self {
        Self { group: Some(group), ..Self::new(names, help, Vec::new()).queued() }
    }

    #[must_use]
    pub(crate) fn with_verbs(mut self, verbs: impl IntoIterator<Item = Verb>) -> Self {
        self.verbs.extend(verbs);
        self
    }

    /// Gives it a queue for each bus of that kind which the device file binds. `roles` are those of
    /// the optional signals that it cannot do without.
    #[must_use]
    pub fn bound_to(self, kind: &'static BusType, roles: &'static [&'static str]) -> Self {
        Self { bus: Some((kind, roles)), ..self.queued().indexed(Target::locate_bus) }
    }

    /// Declares settings for `CONFIGURE`, apart from those of its bus.
    #[must_use]
    pub fn with_settings(self, settings: &'static [Setting]) -> Self {
        Self { settings, ..self }
    }

    /// Gives it a passive monitor, which `START_MONITOR` runs.
    #[must_use]
    pub fn monitored_by<Work: Future<Output = ()> + 'static>(
        self,
        monitor: impl Fn(Observer) -> Work + Send + Sync + 'static,
    ) -> Self {
        Self { monitor: Some(Box::new(move |observer| Box::pin(monitor(observer)))), ..self }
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
    pub(crate) components: Vec<Component>,
    /// The commands of every component, then those of the ones that have a queue.
    pub(crate) common: Vec<Verb>,
    syntax: Vec<ComponentSyntax>,
}

impl Vocabulary {
    /// The built-in components, and `more`.
    pub fn with(more: impl IntoIterator<Item = Component>) -> Self {
        let mut components: Vec<_> = crate::components::all().into_iter().chain(more).collect();
        let [mut common, in_queue] = crate::components::common_verbs();
        let written =
            |verbs: &[Verb]| verbs.iter().map(|verb| verb.syntax.clone()).collect::<Vec<_>>();
        let without_queue: Arc<[_]> = written(&common).into();
        common.extend(in_queue);
        let with_queue: Arc<[_]> = written(&common).into();
        let complete = |component: &mut Component| {
            // In a network, an index picks the device.
            component.syntax.indexed |= !component.whole_bench;
            let mut syntax = component.syntax.clone();
            syntax.commands = written(&component.verbs);
            syntax.common_commands =
                if component.queued { &with_queue } else { &without_queue }.clone();
            syntax
        };
        let syntax = components.iter_mut().map(complete).collect();
        Self { components, common, syntax }
    }

    /// How the components are written.
    pub fn syntax(&self) -> &[ComponentSyntax] {
        &self.syntax
    }

    pub(crate) fn look_up(&self, command: &Command) -> (&Component, &Verb) {
        let component = &self.components[command.component];
        let common = || &self.common[command.verb - component.verbs.len()];
        (component, component.verbs.get(command.verb).unwrap_or_else(common))
    }

    /// The component and its instance, as a log names them.
    pub(crate) fn instance_name(&self, command: &Command) -> String {
        format!("{}{}", self.components[command.component].syntax.names[0], command.index)
    }

    /// The component and the command, as a log names them.
    pub(crate) fn title(&self, command: &Command) -> String {
        format!("{} {}", self.instance_name(command), self.look_up(command).1.syntax.names[0])
    }

    /// Holds a command against a device, and finds its instance.
    pub(crate) fn admit(&self, command: &Command, target: &Target) -> Result<Slot, Objection> {
        let (component, verb) = self.look_up(command);
        if let Some(addressees) = self.addressees(command, target) {
            return self.admit(&addressees?[0], target);
        }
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
        verb.sends.then(|| check_source(command, "data")).transpose()?;
        verb.receives.then(|| check_destination(command)).transpose()?;
        verb.check.map_or(Ok(()), |check| check(command, target))?;
        Ok(slot)
    }
}
