//! Finds the declaration of a command, and holds the command against a device.

use std::sync::Arc;

use spwsim_results::Bin;
use spwsim_script::{Command, ComponentSyntax, Index};

use super::{Component, Context, Slot, Target, Verb};
use crate::failure::Objection;
use crate::words::{check_destination, check_source};

/// What the components of a set add to the framework's own work.
#[derive(Clone, Copy)]
pub struct Hooks {
    /// Gives [`Target::bins`].
    pub bins: fn(&Target, &[u64]) -> Vec<Bin>,
    /// Explains a wait that has timed out, with a line break before each line. It may be empty.
    pub explain_stall: fn(&Context) -> String,
}

/// The components that a script can use, as a `Vocabulary` holds them.
pub struct ComponentSet {
    pub(crate) components: Vec<Component>,
    /// The commands of every component, then those of the ones that have a queue.
    pub(crate) common: Vec<Verb>,
    syntax: Vec<ComponentSyntax>,
    pub(crate) hooks: Hooks,
}

impl ComponentSet {
    /// `common` are the commands of every component, and `in_queue` of each that has a queue.
    pub fn new(
        mut components: Vec<Component>,
        [mut common, in_queue]: [Vec<Verb>; 2],
        hooks: Hooks,
    ) -> Self {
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
        Self { components, common, syntax, hooks }
    }

    /// How the components are written.
    pub fn syntax(&self) -> &[ComponentSyntax] {
        &self.syntax
    }

    pub fn look_up(&self, command: &Command) -> (&Component, &Verb) {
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

    /// Whether a command compares what it sees with what it is given. Commands say so in their names.
    pub fn is_check(&self, command: &Command) -> bool {
        const WORDS: [&str; 7] = ["CHECK", "EXPECT", "VAL", "MEASURE", "POLL", "AWAIT", "HALT"];
        let (component, verb) = self.look_up(command);
        let is_own = command.verb < component.verbs.len();
        let says_so = |name: &str| name.split('_').any(|word| WORDS.contains(&word));
        let by_component = component.always_checks || says_so(component.syntax.names[0]);
        is_own && (by_component || says_so(verb.syntax.names[0]))
    }

    /// Holds a command against a device, and finds its instance.
    pub fn admit(&self, command: &Command, target: &Target) -> Result<Slot, Objection> {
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
            None if command.index == Index::First && component.sees_default_link => {
                Slot::at(target.default_link)
            }
            None if command.index == Index::First => Slot::default(),
            None => {
                let message =
                    format!("{} takes an index only in a network", component.syntax.names[0]);
                return Err(command.error("", message).into());
            }
        };
        for signal in verb.signals {
            target.require(command, signal)?;
        }
        if verb.sends {
            check_source(command, "data")?;
        }
        if verb.receives {
            check_destination(command)?;
        }
        if let Some(check) = verb.check {
            check(command, target)?;
        }
        Ok(slot)
    }
}
