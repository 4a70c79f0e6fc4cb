//! The Verilog module that connects a core to the harness's signals.

use std::collections::HashMap;
use std::fmt::Write;

use indexmap::IndexMap;
use spwsim_text::{Diagnostic, Diagnostics};

use super::Design;
use super::parameters;
use super::scope::{Meaning, Scope};
use crate::device::{CLOCKS, Expression};
use crate::interface::{Access, position};
use crate::{Configuration, Direction, Interface, Port};

pub(crate) const MODULE: &str = "spwsim_top";
pub(crate) const FILE: &str = "spwsim_top.sv";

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
    pub scope: Scope<'a>,
    /// The expression that drives each of the core's ports.
    pub drivers: Vec<Option<&'a Expression>>,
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
        text += &configuration.late_arrival;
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
            scope,
            drivers,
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
