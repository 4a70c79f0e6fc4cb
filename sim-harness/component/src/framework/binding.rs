//! A bus as a device file binds it, and how commands and tasks find theirs.

use std::sync::Arc;

use spwsim_kernel::Pins;
use spwsim_model::yaml::Node;
use spwsim_model::{Pin, Port};
use spwsim_script::{Command, Diagnostic, Index};

use super::{BusType, Context, Members, Role, Slot, Target};
use crate::failure::Objection;
use crate::registers::Names;
use crate::settings::{Setting, Settings};
use crate::words::check_data;

/// A port of the core, or a harness signal that the device file maps.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Terminal {
    pub port: Port,
    pub is_signal: bool,
}

impl Terminal {
    pub fn pin(&self, pins: &Pins) -> Pin {
        let name = &self.port.name;
        let pin = if self.is_signal { pins.signal(name) } else { pins.peek(name) };
        pin.expect("the binding was checked")
    }
}

/// One bus of a device, as its file binds it.
#[derive(Clone)]
pub struct Binding {
    pub(crate) name: String,
    #[doc(hidden)]
    pub kind: &'static BusType,
    /// One for each role.
    pub(crate) terminals: Vec<Option<Terminal>>,
    pub(crate) clocks: Vec<Terminal>,
    /// A reset of its own, and the level at which that is active.
    pub(crate) reset: Option<(Terminal, u64)>,
    #[doc(hidden)]
    pub passive: bool,
    pub(crate) registers: Arc<Names>,
    pub(crate) values: Vec<(&'static str, u64)>,
    pub(crate) heading: Node,
    pub(crate) written: Vec<(&'static str, Node)>,
}

impl Binding {
    /// Its name in the device file.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn role(&self, name: &str) -> Option<(&'static Role, Option<&Terminal>)> {
        let mut roles = self.kind.roles.iter().zip(&self.terminals);
        roles
            .find(|(role, _)| role.name() == name)
            .map(|(role, terminal)| (role, terminal.as_ref()))
    }

    /// The width of a role's port, if it has one.
    pub fn width(&self, role: &str) -> Option<u32> {
        Some(self.role(role)?.1?.port.width)
    }

    /// The name of a role's port, if it has one.
    #[doc(hidden)]
    pub fn port_name(&self, role: &str) -> Option<&str> {
        Some(&self.role(role)?.1?.port.name)
    }

    /// A role and its port, for a message.
    pub(crate) fn title(&self, role: &str) -> String {
        format!("bus `{}`: {role} (port `{}`)", self.name, self.port_name(role).unwrap_or("none"))
    }

    /// Its own reset or else the device's, and the level at which that is active.
    pub(crate) fn reset_pin(&self, pins: &Pins) -> Option<(Pin, u64)> {
        let own = self.reset.as_ref().map(|(terminal, active)| (terminal.pin(pins), *active));
        own.or_else(|| Some((pins.signal("RST_N")?, 0)))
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
    #[doc(hidden)]
    pub fn check_pair(&self, role: &str, needed: &str) -> Result<(), Diagnostic> {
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
    #[doc(hidden)]
    pub fn check_byte_enables(&self, enables: &str, data: &str) -> Result<(), Diagnostic> {
        let bytes = self.width(data).unwrap_or(0).div_ceil(8);
        match self.width(enables) {
            Some(width) if width != bytes => Err(self.error(
                "prefix",
                format!("`{enables}` has {width} bits, but `{data}` has {bytes} bytes"),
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
        check_data(command)?;
        Ok(Slot::at(position))
    }
}

impl Context {
    /// The bus that this task serves.
    pub fn binding(&self) -> &Binding {
        &self.target().buses[self.slot.instance]
    }
}

/// The scope of alerts from one of the components on a task's bus.
pub fn bus_scope(context: &Context, component: &str) -> String {
    format!("{component}[{}]", bus_name(context).to_ascii_uppercase())
}

/// What a task's bus is called. If devices of a network share a name, it is `device.bus`.
pub(crate) fn bus_name(context: &Context) -> String {
    let name = context.binding().name();
    let is_shared = |members: &&Members| {
        let buses = members.targets.iter().flat_map(|device| &device.buses);
        buses.filter(|bus| bus.name.eq_ignore_ascii_case(name)).count() > 1
    };
    match context.whole_target().members.as_ref().filter(is_shared) {
        Some(members) => format!("{}.{name}", members.network.members[context.slot.node].name),
        None => name.into(),
    }
}
