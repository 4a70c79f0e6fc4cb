//! The Verilog module that connects a core to the harness's signals.

use std::collections::HashMap;
use std::fmt::Write;

use indexmap::IndexMap;
use spwsim_text::{Diagnostic, Diagnostics, Value};

use super::Design;
use super::parameters;
use crate::device::{CLOCKS, Expression, Mapping, SIGNALS, Width};
use crate::interface::{Access, position};
use crate::{Configuration, Direction, Interface, Port};

pub(crate) const MODULE: &str = "spwsim_top";
pub(crate) const FILE: &str = "spwsim_top.sv";
const WIDTH_LIMIT: i128 = 4096;

/// Inputs that lead nowhere, in a model with waves. They carry text to show beside the signals.
pub const LABELS: [&str; 5] = [
    "LABEL_CASE",
    "LABEL_DEVICE_STATE",
    "LABEL_DEVICE_SENDS",
    "LABEL_PARTNER_STATE",
    "LABEL_PARTNER_SENDS",
];
const LABEL_WIDTH: u32 = 8 * 24;

pub(crate) struct Wrapper<'a> {
    pub text: String,
    /// The module's ports: the harness signals, then those for peeking and poking.
    pub pins: Vec<Port>,
    pub interface: Interface,
    /// The expression on each line that has one, and the width that it must have.
    lines: HashMap<u32, (&'a Expression, u32)>,
}

/// The harness inputs that are clocks: the standard ones, and any that the file gives a period.
fn clocks_of(configuration: &Configuration, signals: &[Port]) -> Vec<String> {
    let has_period =
        |name: &str| configuration.clocks.keys().any(|it| it.eq_ignore_ascii_case(name));
    let inputs = signals.iter().filter(|signal| signal.direction == Direction::Input);
    let names = inputs.map(|signal| signal.name.clone());
    names.filter(|name| CLOCKS.contains(&name.as_str()) || has_period(name)).collect()
}

/// What a name in an expression stands for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning<'a> {
    Signal(&'a str),
    Port(usize),
    Parameter(usize),
    Constant(i128),
}

/// The names that expressions can use.
struct Scope<'a> {
    configuration: &'a Configuration,
    mapping: &'a Mapping,
    ports: &'a [Port],
}

impl<'a> Scope<'a> {
    /// A core's ports often have the harness's names. Under `inputs` such a name is the harness's,
    /// and under `outputs` the core's.
    fn meaning(&self, name: &str, side: Direction) -> Option<Meaning<'a>> {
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

    fn bare(&self, expression: &Expression, side: Direction) -> Option<Meaning<'a>> {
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

    fn verilog(&self, expression: &Expression, side: Direction) -> String {
        expression.rewrite(|name| match self.meaning(name, side) {
            Some(Meaning::Signal(signal)) => signal.to_owned(),
            // Through the instance, a port keeps its own type and bit numbers.
            Some(Meaning::Port(index)) => format!("core.\\{} ", self.ports[index].name),
            Some(Meaning::Parameter(index)) => format!("_parameter_{index}"),
            // A number without a size is 32 bits and signed, so FFFFFFFF would widen to all ones.
            Some(Meaning::Constant(number)) if i32::try_from(number).is_err() => {
                let bits = number.unsigned_abs().ilog2() + 1;
                match number < 0 {
                    true => format!("(-{}'sd{})", bits + 1, number.unsigned_abs()),
                    false => format!("({bits}'d{number})"),
                }
            }
            Some(Meaning::Constant(number)) => format!("({number})"),
            None => name.to_owned(),
        })
    }

    /// The expression that drives each port.
    fn drivers(&self, errors: &mut Diagnostics) -> Vec<Option<&'a Expression>> {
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
    fn uses(&self, errors: &mut Diagnostics) -> HashMap<&'a str, usize> {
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

    fn width(&self, signal: &str, drivers: &[Option<&Expression>]) -> Result<u32, Diagnostic> {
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

    /// The declaration of one of the wrapper's ports. The wires are indexed by port number.
    fn declaration(&self, pin: &Port) -> String {
        let per_link = SIGNALS.iter().any(|known| known.0 == pin.name && known.2 == Width::Links);
        let numbered = per_link && self.configuration.written.contains_key("links");
        let range = match self.configuration.links.first().filter(|_| numbered) {
            Some(first) => format!("[{}:{first}] ", first + pin.width - 1),
            None if pin.width == 1 => String::new(),
            None => format!("[{}:0] ", pin.width - 1),
        };
        let direction = if pin.direction == Direction::Input { "input" } else { "output" };
        format!("  {direction} wire {range}{}", pin.name)
    }
}

impl<'a> Wrapper<'a> {
    pub fn new(design: &Design<'a>, ports: &'a [Port], waves: bool) -> Result<Self, Diagnostics> {
        let configuration = design.configuration;
        let mapping = &*configuration.mapping;
        let scope = Scope { configuration, mapping, ports };
        let mut errors = Diagnostics::default();
        let drivers = scope.drivers(&mut errors);
        let uses = scope.uses(&mut errors);

        let inputs =
            mapping.harness_signals(Direction::Input).filter(|name| uses.contains_key(name));
        let outputs = mapping.outputs.keys().map(|name| (name.as_str(), Direction::Output));
        let mut signals = Vec::new();
        for (name, direction) in inputs.map(|name| (name, Direction::Input)).chain(outputs) {
            let width = scope.width(name, &drivers).map_err(|error| errors.push(error));
            signals.push(Port { name: name.to_owned(), width: width.unwrap_or(1), direction });
        }
        errors.into_result(())?;
        let label = |name: &str| Port {
            name: name.into(),
            width: LABEL_WIDTH,
            direction: Direction::Input,
        };
        signals.extend(LABELS.into_iter().filter(|_| waves).map(label));

        // A port that is wired straight to a harness signal is reached through that signal.
        let shown: IndexMap<usize, usize> = (signals.iter().enumerate())
            .filter_map(|(pin, signal)| {
                match scope.bare(mapping.outputs.get(&signal.name)?, Direction::Output)? {
                    Meaning::Port(index) => Some((index, pin)),
                    _ => None,
                }
            })
            .collect();
        let clocks = clocks_of(configuration, &signals);
        let is_clock = |name: &str| clocks.iter().any(|clock| clock == name);
        let mut pins = signals.clone();
        let mut body = Vec::new();
        let mut connections = Vec::new();
        let mut access = Vec::new();
        for (index, (port, driver)) in ports.iter().zip(&drivers).enumerate() {
            let mut add = |role: &str, width, direction| {
                pins.push(Port { name: format!("_{role}_{index}"), width, direction });
                pins.len() as u32 - 1
            };
            let (mut peek, mut poke, mut enable) =
                (shown.get(&index).map(|&pin| pin as u32), None, None);
            let mut connection = String::new();
            if let Some(name) = driver.map(|driver| scope.bare(driver, Direction::Input)) {
                // Poking a signal that several ports share would drive them all. Clocks stay direct,
                // because a multiplexer would make each connection a clock domain of its own.
                peek = match name {
                    Some(Meaning::Signal(name)) if uses[name] == 1 || is_clock(name) => {
                        position(&signals, name).map(|pin| pin as u32)
                    }
                    _ => None,
                };
                (poke, connection) = (peek, format!("_input_{index}"));
            }
            if let Some(driver) = *driver {
                let (high, value) = (port.width - 1, scope.verilog(driver, Direction::Input));
                let line =
                    format!("wire [{high}:0] _mapped_{index}; assign _mapped_{index} = {value};");
                body.push((line, Some((driver, port.width))));
                let mut source = format!("_mapped_{index}");
                if poke.is_none() {
                    poke = Some(add("poke", port.width, Direction::Input));
                    enable = Some(add("force", 1, Direction::Input));
                    source = format!("_force_{index} ? _poke_{index} : {source}");
                }
                body.push((format!("wire [{high}:0] {connection} = {source};"), None));
            } else if port.direction == Direction::Input {
                poke = Some(add("poke", port.width, Direction::Input));
                (peek, connection) = (poke, format!("_poke_{index}"));
            } else if (port.direction, port.width) == (Direction::Inout, 1)
                && !configuration.buses.is_empty()
            {
                // An open-drain line, which a bus can pull low.
                (poke, connection) =
                    (Some(add("poke", 1, Direction::Input)), format!("_line_{index}"));
                let line = format!(
                    "wire {connection}; pullup ({connection}); assign {connection} = _poke_{index} ? 1'b0 : 1'bz;"
                );
                body.push((format!("{line} assign _peek_{index} = {connection};"), None));
                peek = Some(add("peek", 1, Direction::Output));
            }
            let peek = peek.unwrap_or_else(|| {
                body.push((format!("assign _peek_{index} = core.\\{} ;", port.name), None));
                add("peek", port.width, Direction::Output)
            });
            connections.push(format!("    .\\{} ({connection})", port.name));
            access.push(Access { peek, poke, enable });
        }
        for (signal, expression) in
            signals.iter().filter_map(|signal| Some((signal, mapping.outputs.get(&signal.name)?)))
        {
            let line = format!(
                "assign {} = {};",
                signal.name,
                scope.verilog(expression, Direction::Output)
            );
            body.push((line, Some((expression, signal.width))));
        }

        let declarations: Vec<_> = pins.iter().map(|pin| scope.declaration(pin)).collect();
        let mut text = format!(
            "/* verilator coverage_off */\nmodule {MODULE} (\n{}\n);\n",
            declarations.join(",\n")
        );
        for (index, parameter) in design.parameters()?.iter().enumerate() {
            let _ = writeln!(text, "  localparam _parameter_{index} = {};", parameter.literal);
        }
        let mut lines = HashMap::new();
        for (number, (line, origin)) in (text.lines().count() as u32 + 1..).zip(body) {
            lines.extend(origin.map(|origin| (number, origin)));
            let _ = writeln!(text, "  {line}");
        }
        let overrides = parameters::overrides(&design.verilog_parameters()?);
        let _ = writeln!(
            text,
            "  \\{} {overrides}core (\n{}\n  );\nendmodule",
            configuration.top,
            connections.join(",\n")
        );
        Ok(Self {
            text,
            pins,
            interface: Interface { signals, ports: ports.to_vec(), access, clocks },
            lines,
        })
    }

    /// Moves one of Verilator's messages from a line of the wrapper into the device file.
    pub fn blame(&self, line: u32, code: &str, message: &str) -> Option<Diagnostic> {
        let &(expression, width) = self.lines.get(&line)?;
        let (name, text) = (expression.key.text().ok()?, expression.text());
        let found = message.split_once(" generates ").map(|(_, found)| found.trim_end_matches('.'));
        let error = |message| expression.value.error(message);
        Some(match found.filter(|_| code.starts_with("WIDTH")) {
            Some(found) if message.contains("ASSIGN") => {
                error(format!("`{name}` is {width} bits wide, but `{text}` gives {found}"))
                    .with_help("select bits, as in `x[7:0]`, or pad, as in `{4'b0, x}`")
            }
            Some(_) => error(format!(
                "the widths in `{text}` do not match each other, or the {width} bits of `{name}`"
            ))
            .with_help(format!("Verilator says: {message}")),
            None => error(format!("in `{text}`: {message}")),
        })
    }
}
