//! From the `buses` key of a device file to checked ports, clocks and settings.

use std::sync::Arc;

use spwsim_device::CLOCKS;
use spwsim_model::yaml::Node;
use spwsim_model::{Configuration, Direction, Interface, Port};
use spwsim_script::{Diagnostic, Diagnostics};

use crate::framework::{Binding, BusType, ComponentSet, Role, Terminal};
use crate::settings::Setting;
use crate::setup::registers;

const KEYS: &[&str] =
    &["type", "prefix", "suffix", "ports", "passive", "clock", "reset", "reset_n"];

struct Binder<'a> {
    configuration: &'a Configuration,
    interface: &'a Interface,
    /// The inputs that a bus drives, or takes for its clock.
    taken: Vec<String>,
    errors: Diagnostics,
}

/// Reads every bus of a configuration, and checks that each input of the core has a driver.
pub(super) fn bind_all(
    configuration: &Configuration,
    interface: &Interface,
    vocabulary: &ComponentSet,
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
            reset: None,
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
        for (key, active) in [("reset", 1), ("reset_n", 0)] {
            // A user's kind of bus may have a key of that name for itself.
            let Some(node) = fields.get(key).filter(|_| !kind.keys.contains(&key)) else {
                continue;
            };
            let terminal = self.named(node)?;
            if terminal.port.width != 1 || binding.reset.replace((terminal, active)).is_some() {
                return Err(node.error("a bus has one reset, of one bit"));
            }
        }
        for setting in kind.all_settings() {
            if binding.values.iter().all(|known| known.0 != setting.name) {
                let value = self.check(value_of(&binding, setting));
                binding.values.push((setting.name, value.unwrap_or(setting.default)));
            }
        }
        match registers::load(&binding) {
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
        let name = node.map_or(Ok("SYSCLK"), Node::text)?;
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
