//! Commands that go to several instances: `NAME[ALL]`, all channels of a bus, and every component.

use spwsim_script::{Command, Index};

use super::{BusType, Component, ComponentSet, Target};
use crate::failure::Objection;

/// The components that a component stands for.
#[derive(Clone, Copy)]
pub enum Group {
    /// Each one that has a queue.
    Everyone,
    /// The channels of a bus.
    Channels(&'static BusType),
}

fn means_all(index: &Index) -> bool {
    matches!(index, Index::Name(name) if matches!(&**name, "ALL" | "ALL_INSTANCES"))
}

fn instances(component: &Component, target: &Target) -> Vec<Index> {
    let named = |name: &str| Index::Name(name.to_ascii_uppercase().into());
    match (&target.members, component.bus) {
        _ if component.whole_bench => vec![Index::First],
        _ if component.on_link => {
            target.partners().iter().map(|one| Index::Number(one.0)).collect()
        }
        (Some(members), Some((kind, _))) => {
            let devices = members.network.members.iter().zip(&members.targets);
            let buses = devices.flat_map(|(member, device)| {
                device
                    .buses_of(kind)
                    .map(|(_, bus)| named(&format!("{}.{}", member.name, bus.name())))
            });
            buses.collect()
        }
        (Some(members), None) => {
            members.network.members.iter().map(|one| named(&one.name)).collect()
        }
        (None, Some((kind, _))) => {
            target.buses_of(kind).map(|(_, bus)| named(bus.name())).collect()
        }
        (None, None) => vec![Index::First],
    }
}

impl ComponentSet {
    /// The commands that `command` stands for, each for one instance; `None` if it is one itself.
    pub fn addressees(
        &self,
        command: &Command,
        target: &Target,
    ) -> Option<Result<Vec<Command>, Objection>> {
        let addressed = &self.components[command.component];
        let to_all = means_all(&command.index) || matches!(addressed.group, Some(Group::Everyone));
        if !to_all && addressed.group.is_none() {
            return None;
        }
        let is_member = |(position, component): &(usize, &Component)| match addressed.group {
            None => *position == command.component,
            Some(Group::Everyone) => component.queued && component.group.is_none(),
            Some(Group::Channels(kind)) => component.bus.is_some_and(|bus| bus.0.name == kind.name),
        };
        let (mut commands, mut refusal) = (Vec::new(), None);
        for (position, member) in self.components.iter().enumerate().filter(is_member) {
            for index in
                if to_all { instances(member, target) } else { vec![command.index.clone()] }
            {
                let mut copy = command.clone();
                // A group has only the common commands, which follow a component's own.
                copy.verb += member.verbs.len() - addressed.verbs.len();
                (copy.component, copy.index) = (position, index);
                match self.admit(&copy, target) {
                    Ok(_) => commands.push(copy),
                    // A channel or a component that the device lacks is left out.
                    Err(lack @ Objection::Unsupported(_)) => refusal = Some(lack),
                    Err(invalid) => return Some(Err(invalid)),
                }
            }
        }
        let none = || Objection::Unsupported(command.error("", "the device has no such instance"));
        Some(if commands.is_empty() { Err(refusal.unwrap_or_else(none)) } else { Ok(commands) })
    }
}
