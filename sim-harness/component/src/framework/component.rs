//! How a script component declares itself.

use std::future::Future;
use std::pin::Pin;

use spwsim_script::{Command, ComponentSyntax, Parameter};

use super::{BusType, Group, Observer, Slot, Target, Verb};
use crate::failure::Objection;
use crate::settings::Setting;

/// Finds the instance that a command's index names.
pub type Locate = fn(&Command, &Target) -> Result<Slot, Objection>;

type Monitor = Box<dyn Fn(Observer) -> Pin<Box<dyn Future<Output = ()>>> + Send + Sync>;

/// A script component. Checking, help and the reference page all come from this declaration.
pub struct Component {
    #[doc(hidden)]
    pub syntax: ComponentSyntax,
    /// Its own commands. The common ones follow them in number.
    pub(crate) verbs: Vec<Verb>,
    pub(crate) queued: bool,
    pub(crate) locate: Option<Locate>,
    /// Whether its instances are the device's links.
    pub(crate) on_link: bool,
    /// Whether it can look at the wires of the link that commands are for by default.
    pub(crate) sees_default_link: bool,
    /// Whether it belongs to no one device of a network.
    pub(crate) whole_bench: bool,
    /// Whether it stands for the sequencer, so that its `SYNC` waits for every component.
    pub(crate) is_sequencer: bool,
    /// Whether each of its own commands is a check, whatever its name.
    pub(crate) always_checks: bool,
    /// Whether what its monitor sees are Ethernet frames.
    pub(crate) carries_frames: bool,
    /// Its kind of bus, and the optional roles that it needs.
    pub(crate) bus: Option<(&'static BusType, &'static [&'static str])>,
    /// Which of the bus's clocks it is on.
    pub(crate) channel: usize,
    pub(crate) group: Option<Group>,
    pub(crate) settings: &'static [Setting],
    pub(crate) monitor: Option<Monitor>,
    #[doc(hidden)]
    pub monitored_signals: &'static [&'static str],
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
            sees_default_link: false,
            whole_bench: false,
            is_sequencer: false,
            always_checks: false,
            carries_frames: false,
            bus: None,
            channel: 0,
            group: None,
            settings: &[],
            monitor: None,
            monitored_signals: &[],
        }
    }

    /// A component that only hands the common commands on to others.
    #[doc(hidden)]
    pub fn standing_for(names: &'static str, help: &'static str, group: Group) -> Self {
        Self { group: Some(group), ..Self::new(names, help, Vec::new()).queued() }
    }

    #[must_use]
    #[doc(hidden)]
    pub fn with_verbs(mut self, verbs: impl IntoIterator<Item = Verb>) -> Self {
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
    #[doc(hidden)]
    pub fn for_whole_bench(self) -> Self {
        Self { whole_bench: true, ..self }
    }

    #[must_use]
    #[doc(hidden)]
    pub fn for_sequencer(self) -> Self {
        Self { is_sequencer: true, ..self.for_whole_bench() }
    }

    #[must_use]
    #[doc(hidden)]
    pub fn always_checking(self) -> Self {
        Self { always_checks: true, ..self }
    }

    #[must_use]
    #[doc(hidden)]
    pub fn carrying_frames(self) -> Self {
        Self { carries_frames: true, ..self }
    }

    /// Which of its bus's clocks it is on, if not the first.
    #[must_use]
    #[doc(hidden)]
    pub fn on_clock(self, channel: usize) -> Self {
        Self { channel, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn seeing_default_link(self) -> Self {
        Self { sees_default_link: true, ..self }
    }

    /// Declares an argument that stands between the component and the command.
    #[must_use]
    pub fn with_subject(mut self, subject: Parameter) -> Self {
        self.syntax.subject = Some(subject);
        self
    }
}
