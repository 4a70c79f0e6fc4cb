//! What the names in a device file's mapping stand for.

use std::collections::HashMap;

use spwsim_text::{Diagnostic, Diagnostics, Value};

use crate::device::{Expression, Mapping, SIGNALS, Width};
use crate::interface::position;
use crate::{Configuration, Direction, Port};

const WIDTH_LIMIT: i128 = 4096;

/// What a name in an expression stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meaning<'a> {
    Signal(&'a str),
    Port(usize),
    Parameter(usize),
    Constant(i128),
}

/// The names that expressions can use.
pub(crate) struct Scope<'a> {
    pub configuration: &'a Configuration,
    pub mapping: &'a Mapping,
    pub ports: &'a [Port],
}

impl<'a> Scope<'a> {
    /// A core's ports often have the harness's names. Under `inputs` such a name is the harness's,
    /// and under `outputs` the core's.
    pub fn meaning(&self, name: &str, side: Direction) -> Option<Meaning<'a>> {
        [str::eq, str::eq_ignore_ascii_case].into_iter().find_map(|same: fn(&str, &str) -> bool| {
            let signal = || {
                self.mapping
                    .harness_signals(Direction::Input)
                    .find(|signal| same(signal, name))
                    .map(Meaning::Signal)
            };
            let readable =
                |port: &Port| side == Direction::Output || port.direction != Direction::Input;
            let port = || {
                self.ports
                    .iter()
                    .position(|port| same(&port.name, name) && readable(port))
                    .map(Meaning::Port)
            };
            let parameter = || {
                self.configuration
                    .parameters
                    .keys()
                    .position(|key| same(key, name))
                    .map(Meaning::Parameter)
            };
            let constant = || {
                self.configuration
                    .values
                    .iter()
                    .find(|(key, _)| same(key, name))?
                    .1
                    .as_integer()
                    .map(Meaning::Constant)
            };
            let wire = if side == Direction::Input {
                signal().or_else(port)
            } else {
                port().or_else(signal)
            };
            wire.or_else(parameter).or_else(constant)
        })
    }

    pub fn bare(&self, expression: &Expression, side: Direction) -> Option<Meaning<'a>> {
        self.meaning(expression.bare_name()?, side)
    }

    fn unknown(&self, name: &str, expression: &Expression, side: Direction) -> Diagnostic {
        let parameters = self.configuration.parameters.keys().map(String::as_str);
        let (what, wires): (_, Vec<_>) = match side {
            Direction::Input => {
                ("a harness input".to_owned(), self.mapping.harness_signals(side).collect())
            }
            _ => (
                format!("a port of `{}`", self.configuration.top),
                self.ports.iter().map(|port| &*port.name).collect(),
            ),
        };
        let error = expression
            .value
            .error(format!("`{name:.60}` is not {what}, or a parameter in this file"));
        error.with_nearest(name, wires.into_iter().chain(parameters))
    }

    pub fn verilog(&self, expression: &Expression, side: Direction) -> String {
        expression.rewrite(|name| match self.meaning(name, side) {
            Some(Meaning::Signal(signal)) => signal.to_owned(),
            // Through the instance, a port keeps its own type and bit numbers.
            Some(Meaning::Port(index)) => format!("core.\\{} ", self.ports[index].name),
            Some(Meaning::Parameter(index)) => format!("_parameter_{index}"),
            Some(Meaning::Constant(number)) => literal(number),
            None => name.to_owned(),
        })
    }

    /// The expression that drives each port.
    pub fn drivers(&self, errors: &mut Diagnostics) -> Vec<Option<&'a Expression>> {
        let top = &self.configuration.top;
        let mut drivers = vec![None; self.ports.len()];
        let inputs =
            || self.ports.iter().enumerate().filter(|(_, port)| port.direction == Direction::Input);
        for (name, expression) in &self.mapping.inputs {
            match position(self.ports, name) {
                None => errors.push(
                    expression
                        .key
                        .error(format!("`{top}` has no port named `{name:.60}`"))
                        .with_nearest(name, inputs().map(|(_, port)| &*port.name)),
                ),
                Some(index) if self.ports[index].direction == Direction::Output => errors.push(
                    expression
                        .key
                        .error(format!("`{name}` is an output of `{top}`"))
                        .with_help(format!("under `outputs`, write `SIGNAL: {name}`")),
                ),
                Some(index) if drivers[index].replace(expression).is_some() => {
                    errors.push(expression.key.error(format!("`{name}` is connected twice")));
                }
                Some(_) => {}
            }
        }
        // The bench knows which ports its buses drive, and reports any that are left.
        let unconnected =
            |index: usize| drivers[index].is_none() && self.configuration.buses.is_empty();
        for (_, Port { name, .. }) in inputs().filter(|(index, _)| unconnected(*index)) {
            let error = self
                .configuration
                .error("inputs", format!("the input `{name}` of `{top}` is not connected"));
            errors.push(error.with_help(format!("add it under `inputs`; `{name}: 0` ties it low")));
        }
        drivers
    }

    /// How many times each harness input is named.
    pub fn uses(&self, errors: &mut Diagnostics) -> HashMap<&'a str, usize> {
        let mut uses = HashMap::new();
        for (side, expressions) in
            [(Direction::Input, &self.mapping.inputs), (Direction::Output, &self.mapping.outputs)]
        {
            for expression in expressions.values() {
                for name in expression.names() {
                    match self.meaning(name, side) {
                        Some(Meaning::Signal(signal)) => *uses.entry(signal).or_default() += 1,
                        Some(_) => {}
                        None => errors.push(self.unknown(name, expression, side)),
                    }
                }
            }
        }
        uses
    }

    pub fn width(&self, signal: &str, drivers: &[Option<&Expression>]) -> Result<u32, Diagnostic> {
        if let Some(node) = self.mapping.signals.get(signal) {
            let value = self
                .configuration
                .parameters
                .get(node.text()?)
                .cloned()
                .map_or_else(|| node.value(), Ok)?;
            let width = Value::as_integer(&value).filter(|width| (1..=WIDTH_LIMIT).contains(width));
            let wrong = || {
                node.error(format!(
                    "expected a width from 1 to {WIDTH_LIMIT}, or a parameter that holds one"
                ))
            };
            return width.map(|width| width as u32).ok_or_else(wrong);
        }
        let is_bare = |driver: &Option<&Expression>| {
            driver.and_then(|driver| self.bare(driver, Direction::Input))
                == Some(Meaning::Signal(signal))
        };
        Ok(match SIGNALS.iter().find(|known| known.0 == signal).map(|known| known.2) {
            Some(Width::Bits(bits)) => bits,
            Some(Width::Links) => self.configuration.links.len().max(1) as u32,
            _ => {
                let source = self.mapping.outputs.get(signal);
                let port = match source.and_then(|source| self.bare(source, Direction::Output)) {
                    Some(Meaning::Port(index)) => Some(index),
                    _ => drivers.iter().position(is_bare),
                };
                port.map_or(Width::WIDEST, |index| self.ports[index].width)
            }
        })
    }

    /// The wires are indexed by port number, if the file numbers its links.
    pub fn lowest_bit(&self, signal: &str) -> Option<u32> {
        let per_link = SIGNALS.iter().any(|known| known.0 == signal && known.2 == Width::Links);
        let numbered = per_link && self.configuration.written.contains_key("links");
        self.configuration.links.first().copied().filter(|_| numbered)
    }

    /// The declaration of one of the wrapper's ports.
    pub fn declaration(&self, pin: &Port) -> String {
        let range = match self.lowest_bit(&pin.name) {
            Some(first) => format!("[{}:{first}] ", first + pin.width - 1),
            None if pin.width == 1 => String::new(),
            None => format!("[{}:0] ", pin.width - 1),
        };
        let direction = if pin.direction == Direction::Input { "input" } else { "output" };
        format!("  {direction} wire {range}{}", pin.name)
    }
}

/// A whole number as Verilog.
pub(crate) fn literal(number: i128) -> String {
    let bits = (number.unsigned_abs() | 1).ilog2() + 1;
    // A number without a size is 32 bits and signed, so FFFFFFFF would widen to all ones.
    match i32::try_from(number) {
        Ok(number) => format!("({number})"),
        Err(_) if number < 0 => format!("(-{}'sd{})", bits + 1, number.unsigned_abs()),
        Err(_) => format!("({bits}'d{number})"),
    }
}
