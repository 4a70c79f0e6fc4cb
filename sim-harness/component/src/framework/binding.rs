//! A bus as a device file binds it, and how commands and tasks find theirs.

mod binder;

use std::sync::Arc;

pub(crate) use binder::bind_all;
use spwsim_model::yaml::Node;
use spwsim_model::{Direction, Port};
use spwsim_script::{Command, Diagnostic, Index};

use super::registers::Names;
use super::{BusType, Role};
use crate::network::Members;
use crate::{Context, Objection, Setting, Settings, Slot, Target};

/// A port of the core, or a harness signal that the device file maps.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Terminal {
    pub port: Port,
    pub is_signal: bool,
}

/// One bus of a device, as its file binds it.
#[derive(Clone)]
pub struct Binding {
    name: String,
    pub(super) kind: &'static BusType,
    /// One for each role.
    pub(super) terminals: Vec<Option<Terminal>>,
    pub(super) clocks: Vec<Terminal>,
    /// A reset of its own, and the level at which that is active.
    pub(super) reset: Option<(Terminal, u64)>,
    pub(super) passive: bool,
    pub(super) registers: Arc<Names>,
    values: Vec<(&'static str, u64)>,
    heading: Node,
    written: Vec<(&'static str, Node)>,
}

impl Binding {
    /// Its name in the device file.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn role(&self, name: &str) -> Option<(&'static Role, Option<&Terminal>)> {
        let mut roles = self.kind.roles.iter().zip(&self.terminals);
        roles
            .find(|(role, _)| role.name() == name)
            .map(|(role, terminal)| (role, terminal.as_ref()))
    }

    /// The width of a role's port, if it has one.
    pub fn width(&self, role: &str) -> Option<u32> {
        Some(self.role(role)?.1?.port.width)
    }

    /// Its settings at time zero.
    pub fn settings(&self) -> Settings {
        Settings::of(&self.values)
    }

    /// The value of one of its keys, if it is written.
    pub fn key(&self, key: &str) -> Option<&Node> {
        self.written.iter().find(|written| written.0 == key).map(|written| &written.1)
    }

    /// An error at one of its keys, or at its name if that is not written.
    pub fn error(&self, key: &str, message: impl std::fmt::Display) -> Diagnostic {
        self.key(key).unwrap_or(&self.heading).error(format!("bus `{}`: {message}", self.name))
    }

    /// Refuses a binding that does not give this setting.
    pub fn require(&self, setting: Setting) -> Result<(), Diagnostic> {
        self.key(setting.name)
            .map(drop)
            .ok_or_else(|| self.error("", format!("it needs `{}`", setting.name)))
    }

    /// The signal that is missing for a switch to be on, if any.
    pub(crate) fn lacks_for(&self, switch: Setting) -> Option<&'static str> {
        let serves = |role: &Role| role.serves.is_some_and(|served| served.name == switch.name);
        let roles = self.kind.roles.iter().zip(&self.terminals).filter(|(role, _)| serves(role));
        let has_any = roles.clone().any(|(_, terminal)| terminal.is_some());
        let mut missing = roles.filter(|(_, terminal)| terminal.is_none()).map(|(role, _)| role);
        missing.find(|role| !(role.has_stand_in && has_any)).map(Role::name)
    }

    /// Refuses a port for `role` that nothing would use, for want of one for `needed`.
    pub(super) fn check_pair(&self, role: &str, needed: &str) -> Result<(), Diagnostic> {
        if self.width(role).is_some() && self.width(needed).is_none() {
            let error = self.error(
                "prefix",
                format!("`{role}` has a port, but means nothing without `{needed}`"),
            );
            return Err(error.with_help(format!(
                "under `ports`, name a port for `{needed}`, or write `{role}: none`"
            )));
        }
        Ok(())
    }

    /// Refuses byte enables that are not one for each byte of the data.
    pub(super) fn check_lanes(&self, lanes: &str, data: &str) -> Result<(), Diagnostic> {
        let bytes = self.width(data).unwrap_or(0).div_ceil(8);
        match self.width(lanes) {
            Some(width) if width != bytes => Err(self.error(
                "prefix",
                format!("`{lanes}` has {width} bits, but `{data}` has {bytes} bytes"),
            )),
            _ => Ok(()),
        }
    }

    /// Which port each role has, for the log: a port that was missed must not go unnoticed.
    pub(crate) fn describe(&self) -> String {
        let roles = self.kind.roles.iter().zip(&self.terminals);
        let pair = |(role, terminal): (&Role, &Option<Terminal>)| {
            format!(" {}={}", role.name(), terminal.as_ref().map_or("none", |one| &one.port.name))
        };
        format!("bus {} ({}):{}", self.name, self.kind.name, roles.map(pair).collect::<String>())
    }
}

impl Target {
    pub(crate) fn buses_of(&self, kind: &BusType) -> impl Iterator<Item = (usize, &Binding)> {
        self.buses.iter().enumerate().filter(move |(_, bus)| bus.kind.name == kind.name)
    }

    fn find_bus(&self, command: &Command) -> Result<(usize, &Binding), Objection> {
        let (component, _) = self.vocabulary.look_up(command);
        let (kind, _) = component.bus.expect("only a component on a bus asks");
        let mut buses = self.buses_of(kind);
        let found = match &command.index {
            Index::First => buses.next(),
            Index::Number(number) => {
                (*number as usize).checked_sub(1).and_then(|before| buses.nth(before))
            }
            Index::Name(name) => buses.find(|(_, bus)| bus.name.eq_ignore_ascii_case(name)),
        };
        found.ok_or_else(|| {
            let names: Vec<_> = self.buses_of(kind).map(|(_, bus)| bus.name()).collect();
            let error = command
                .error("", format!("the device file binds no {} bus{}", kind.name, command.index));
            match names.is_empty() {
                true => Objection::Unsupported(error.with_help("add one under `buses`")),
                false => error.with_help(format!("it binds {}", names.join(", "))).into(),
            }
        })
    }

    /// The bus that a command of a [bound](crate::Component::bound_to) component is for.
    pub fn bus(&self, command: &Command) -> Result<&Binding, Objection> {
        self.find_bus(command).map(|(_, bus)| bus)
    }

    pub(crate) fn locate_bus(command: &Command, target: &Self) -> Result<Slot, Objection> {
        let ((position, bus), (component, _)) =
            (target.find_bus(command)?, target.vocabulary.look_up(command));
        let needed = component.bus.map_or(&[][..], |(_, roles)| roles);
        if let Some(role) = needed.iter().find(|role| bus.width(role).is_none()) {
            return Err(Objection::Unsupported(
                command.error("", format!("bus `{}` has no port for `{role}`", bus.name)),
            ));
        } else if bus.passive && command.verb < component.verbs.len() {
            return Err(command
                .error("", format!("bus `{}` is passive: it can only be monitored", bus.name))
                .into());
        }
        crate::verification::routing::check_data(command)?;
        Ok(Slot::at(position))
    }
}

impl Context {
    /// The bus that this task serves.
    pub fn binding(&self) -> &Binding {
        &self.target().buses[self.slot.instance]
    }

    /// The scope of alerts from one of the components on this task's bus.
    pub(crate) fn bus_scope(&self, component: &str) -> String {
        format!("{component}[{}]", self.bus_name().to_ascii_uppercase())
    }

    /// What this task's bus is called. If devices of a network share a name, it is `device.bus`.
    pub(crate) fn bus_name(&self) -> String {
        let name = self.binding().name();
        let is_shared = |members: &&Members| {
            let buses = members.targets.iter().flat_map(|device| &device.buses);
            buses.filter(|bus| bus.name.eq_ignore_ascii_case(name)).count() > 1
        };
        match self.bench.target.members.as_ref().filter(is_shared) {
            Some(members) => format!("{}.{name}", members.network.members[self.slot.node].name),
            None => name.into(),
        }
    }

    /// Calls `apply` with the settings of one of the components on this bus: now, and after each change.
    pub(super) fn follow_settings(&self, component: &str, apply: fn(&Self, &Settings)) {
        let (context, lane) = (self.clone(), self.lane_named(component));
        apply(self, &lane.settings);
        self.spawn(async move {
            let mut seen = lane.settings.clone();
            loop {
                context.until(&lane.reconfigured, || (seen != lane.settings).then_some(())).await;
                seen = lane.settings.clone();
                apply(&context, &seen);
            }
        });
    }

    /// Puts the buses of this device at rest, and starts their tasks.
    pub(crate) fn start_buses(&self) {
        for (instance, bus) in self.target().buses.iter().enumerate() {
            let context = self.at(Slot { instance, ..self.slot });
            self.log(bus.describe());
            if !bus.passive {
                let driven =
                    bus.kind.roles.iter().filter(|role| role.direction == Direction::Input);
                driven.for_each(|role| context.line(role.name()).rest(self));
                (bus.kind.start)(&context);
            }
            super::start_checker(context);
        }
    }
}
