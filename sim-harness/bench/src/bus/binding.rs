//! From the `buses` key of a device file to checked ports, clocks and settings.

use std::sync::Arc;

use spwsim_model::yaml::Node;
use spwsim_model::{Configuration, Direction, Interface, Port};
use spwsim_script::{Command, Diagnostic, Diagnostics, Index};

use super::registers::{self, Names};
use super::{BusType, Role};
use crate::network::Members;
use crate::target::CLOCKS;
use crate::{Context, Objection, Setting, Settings, Slot, Target, Vocabulary};

const KEYS: &[&str] = &["type", "prefix", "suffix", "ports", "passive", "clock"];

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
        let mut roles = self.kind.roles.iter().zip(&self.terminals);
        let serves = |role: &Role| role.serves.is_some_and(|served| served.name == switch.name);
        roles
            .find(|(role, terminal)| terminal.is_none() && serves(role))
            .map(|(role, _)| role.name())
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

struct Binder<'a> {
    configuration: &'a Configuration,
    interface: &'a Interface,
    /// The inputs that a bus drives, or takes for its clock.
    taken: Vec<String>,
    errors: Diagnostics,
}

/// Reads every bus of a configuration, and checks that each input of the core has a driver.
pub(crate) fn bind_all(
    configuration: &Configuration,
    interface: &Interface,
    vocabulary: &Vocabulary,
) -> Result<Vec<Binding>, Diagnostics> {
    if configuration.buses.is_empty() {
        return Ok(Vec::new());
    }
    let mut kinds: Vec<_> = vocabulary
        .components
        .iter()
        .filter_map(|one| one.bus.map(|(kind, _)| (kind.name, kind)))
        .collect();
    kinds.dedup_by_key(|kind| kind.0);
    let mut binder =
        Binder { configuration, interface, taken: Vec::new(), errors: Diagnostics::default() };
    let mut bindings = Vec::new();
    for (heading, body) in &configuration.buses {
        match binder.bind(heading, body, &kinds) {
            Ok(binding) => bindings.push(binding),
            Err(error) => binder.errors.push(error),
        }
    }
    let Binder { mut errors, taken, .. } = binder;
    let complete = errors.is_empty();
    for Port { name, direction, .. } in interface.ports().iter().filter(|_| complete) {
        let is_clock =
            || bindings.iter().flat_map(|bus| &bus.clocks).any(|clock| clock.port.name == *name);
        if *direction == Direction::Input
            && !configuration.drives(name)
            && !taken.contains(name)
            && !is_clock()
        {
            let error = configuration.buses[0]
                .0
                .error(format!("the input `{name}` of `{}` is not connected", configuration.top));
            errors.push(error.with_help(format!(
                "name it under a bus's `ports`, or under `inputs`; `{name}: 0` ties it low"
            )));
        }
    }
    errors.into_result(bindings)
}

impl Binder<'_> {
    fn check<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    fn bind(
        &mut self,
        heading: &Node,
        body: &Node,
        kinds: &[(&str, &'static BusType)],
    ) -> Result<Binding, Diagnostic> {
        let is_type =
            |(key, _): &&(Node, Node)| key.text().is_ok_and(|key| key.eq_ignore_ascii_case("type"));
        let kind = body
            .entries()?
            .iter()
            .find(is_type)
            .ok_or_else(|| heading.error("this bus needs a `type`"))?
            .1
            .choice(kinds)?;
        let settings = kind.all_settings().map(|setting| setting.name);
        let valid: Vec<_> = [KEYS, registers::KEYS, kind.clocks, kind.keys]
            .concat()
            .into_iter()
            .chain(settings)
            .collect();
        let errors_before = self.errors.iter().len();
        let fields = body.fields(&valid, &mut self.errors);
        let mut binding = Binding {
            name: heading.text()?.into(),
            kind,
            terminals: Vec::new(),
            clocks: Vec::new(),
            passive: fields.get("passive").map_or(Ok(false), |node| node.boolean())?,
            registers: Arc::default(),
            values: Vec::new(),
            heading: heading.clone(),
            written: fields.iter().map(|(&key, &node)| (key, node.clone())).collect(),
        };
        let names: Vec<_> = kind.roles.iter().map(Role::name).collect();
        let ports = fields
            .get("ports")
            .map(|ports| ports.fields(&names, &mut self.errors))
            .unwrap_or_default();
        for role in kind.roles {
            let terminal = self.terminal(&binding, role, ports.get(role.name()).copied());
            binding.terminals.push(self.check(terminal).flatten());
        }
        for &key in kind.clocks {
            let clock = self.clock(&binding, fields.get(key).or(fields.get("clock")).copied());
            binding.clocks.extend(self.check(clock));
        }
        for setting in kind.all_settings() {
            if binding.values.iter().all(|known| known.0 != setting.name) {
                let value = self.check(value_of(&binding, setting));
                binding.values.push((setting.name, value.unwrap_or(setting.default)));
            }
        }
        match Names::load(&binding) {
            Ok(names) => binding.registers = Arc::new(names),
            Err(errors) => self.errors.extend(errors),
        }
        if self.errors.iter().len() == errors_before {
            (kind.check)(&binding)?;
        }
        Ok(binding)
    }

    /// A port, or else a harness signal.
    fn named(&self, node: &Node) -> Result<Terminal, Diagnostic> {
        let (name, interface) = (node.text()?, self.interface);
        let port =
            interface.port(name).map(|port| Terminal { port: port.clone(), is_signal: false });
        let signal =
            interface.signal(name).map(|port| Terminal { port: port.clone(), is_signal: true });
        // A mapped input cannot be the one that is meant, if a signal has its name.
        let found = if self.configuration.drives(name) { signal.or(port) } else { port.or(signal) };
        found.ok_or_else(|| {
            let known =
                interface.ports().iter().chain(interface.signals()).map(|port| port.name.as_str());
            let message = format!(
                "`{name:.60}` is not a port of `{}`, or a signal that this file maps",
                self.configuration.top
            );
            node.error(message).with_nearest(name, known)
        })
    }

    fn clock(&self, binding: &Binding, node: Option<&Node>) -> Result<Terminal, Diagnostic> {
        let name = node.map_or(Ok(CLOCKS[0]), Node::text)?;
        let harness = self.interface.signal(name).filter(|signal| CLOCKS.contains(&&*signal.name));
        match (harness, node) {
            (Some(port), _) => Ok(Terminal { port: port.clone(), is_signal: true }),
            (None, Some(node)) => Some(self.named(node)?)
                .filter(|clock| clock.port.width == 1)
                .ok_or_else(|| node.error("a clock has one bit")),
            (None, None) => {
                Err(binding.error("", "it needs a `clock`, since SYSCLK is not mapped"))
            }
        }
    }

    fn terminal(
        &mut self,
        binding: &Binding,
        role: &Role,
        named: Option<&Node>,
    ) -> Result<Option<Terminal>, Diagnostic> {
        let name = role.name();
        let affix = |key| {
            binding
                .key(key)
                .map(|node| if node.is_empty() { Ok("") } else { node.text() })
                .transpose()
        };
        let (prefix, suffix) = (affix("prefix")?, affix("suffix")?);
        let error = |message: String| match named {
            Some(node) => node.error(format!("bus `{}`: {message}", binding.name)),
            None => binding.error("prefix", message),
        };
        let found = match named {
            Some(node) if node.is_empty() || node.text()?.eq_ignore_ascii_case("none") => {
                return if role.required {
                    Err(error(format!("`{name}` cannot be left out")))
                } else {
                    Ok(None)
                };
            }
            Some(node) => Some(self.named(node)?),
            None if prefix.or(suffix).is_none() => None,
            None => self.search(binding, role, prefix.unwrap_or_default(), suffix),
        };
        let Some(terminal) = found else {
            let sought =
                format!("{}{name}{}", prefix.unwrap_or_default(), suffix.unwrap_or_default());
            let missing = error(format!(
                "`{name}` has no port: the core has no free {:?} named like `{sought}`",
                role.direction
            ));
            let missing = missing
                .with_help(format!("correct `prefix`, or write `{name}: <port>` under `ports`"));
            return if role.required { Err(missing) } else { Ok(None) };
        };
        let Port { name: port, width, direction } = &terminal.port;
        if !role.widths.contains(width) {
            let (least, most) = (role.widths.start(), role.widths.end());
            let range =
                if least == most { least.to_string() } else { format!("{least} to {most}") };
            return Err(error(format!("`{port}` has {width} bits, but `{name}` takes {range}")));
        } else if binding.passive {
            return Ok(Some(terminal));
        } else if *direction != role.direction {
            return Err(error(format!(
                "`{name}` needs an {:?} of the core, but `{port}` is an {direction:?}",
                role.direction
            )));
        } else if *direction != Direction::Output {
            if self.taken.contains(port) || (!terminal.is_signal && self.configuration.drives(port))
            {
                return Err(error(format!(
                    "`{port}` is already driven, by a bus or under `inputs`"
                )));
            }
            self.taken.push(port.clone());
        }
        Ok(Some(terminal))
    }

    /// Without a suffix, those that commonly mark a direction are tried.
    fn search(
        &self,
        binding: &Binding,
        role: &Role,
        prefix: &str,
        suffix: Option<&str>,
    ) -> Option<Terminal> {
        let suffixes =
            suffix.map_or(vec!["", "_i", "_o", "_io", "_in", "_out"], |suffix| vec![suffix]);
        let names = role
            .names
            .split(' ')
            .flat_map(|name| suffixes.iter().map(move |suffix| format!("{prefix}{name}{suffix}")));
        let suits = |port: &&Port| {
            binding.passive
                || (port.direction == role.direction && !self.configuration.drives(&port.name))
        };
        let port = names.filter_map(|name| self.interface.port(&name)).find(suits)?;
        Some(Terminal { port: port.clone(), is_signal: false })
    }
}

fn value_of(binding: &Binding, setting: &Setting) -> Result<u64, Diagnostic> {
    let written = binding
        .key(setting.name)
        .map(|node| setting.read(&node.value()?).map_err(|why| node.error(why)));
    match (written.transpose()?, binding.lacks_for(*setting)) {
        (Some(1), Some(role)) => {
            Err(binding.error(setting.name, format!("this needs `{role}`, which has no port")))
        }
        (_, Some(_)) => Ok(0),
        (value, None) => Ok(value.unwrap_or(setting.default)),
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
        }
    }
}
