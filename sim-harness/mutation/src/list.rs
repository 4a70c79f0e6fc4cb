//! The output of `mutate -list`.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::PathBuf;

use crate::initial::InitialValues;

/// The input that turns on the mutant whose number, within its batch, it holds. 0 is none.
pub const SELECT: &str = "SPWSIM_MUTANT";
/// The width of [`SELECT`].
pub const SELECT_WIDTH: u32 = 16;

/// One fault: a bit at a port of a netlist cell is inverted, stuck, or coupled to another bit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mutant {
    /// The source file that the cell comes from; empty if Yosys does not know.
    pub file: PathBuf,
    /// The line where the cell's expression or block starts, from 1.
    pub line: u32,
    /// The column there, from 1.
    pub column: u32,
    /// The path of the module instance, below the top module.
    pub instance: String,
    /// What is changed, in words.
    pub description: String,
    /// The arguments of Yosys's `mutate`, and any commands that must follow it.
    commands: String,
}

/// The commands that plant these mutants, each under its own value of [`SELECT`], from 1.
pub fn plant<'a>(mutants: impl Iterator<Item = &'a Mutant>) -> String {
    let mut script = String::new();
    for (number, mutant) in (1..).zip(mutants) {
        let _ =
            writeln!(script, "mutate -ctrl {SELECT} {SELECT_WIDTH} {number} {}", mutant.commands);
    }
    script
}

struct Cell<'a> {
    kind: &'a str,
    /// Spans such as `s0/core.v:12.3-14.6`, joined by `|`.
    source: &'a str,
    /// The signal at each port.
    connections: HashMap<&'a str, &'a str>,
}

fn cells(netlist: &str) -> HashMap<&str, Cell<'_>> {
    let mut cells: HashMap<&str, Cell> = HashMap::new();
    let (mut source, mut current) = ("", "");
    for (keyword, rest) in netlist.lines().filter_map(|line| line.trim().split_once(' ')) {
        match (keyword, rest.split_once(' ').unwrap_or((rest, ""))) {
            ("attribute", ("\\src", text)) => source = text.trim_matches('"'),
            ("attribute" | "parameter", _) => {}
            ("cell", (kind, name)) => {
                current = name.trim_start_matches('\\');
                cells.insert(
                    current,
                    Cell { kind, source: std::mem::take(&mut source), connections: HashMap::new() },
                );
            }
            ("connect", (port, signal)) => {
                if let Some(cell) = cells.get_mut(current) {
                    cell.connections.entry(port.trim_start_matches('\\')).or_insert(signal);
                }
            }
            _ => source = "",
        }
    }
    cells
}

/// The file, line and column of the shortest span: for an `if`, that is its condition.
fn narrowest(source: &str) -> Option<(&str, u32, u32)> {
    let position = |text: &str| {
        let (line, column) = text.split_once('.').unwrap_or((text, "0"));
        Some((line.parse::<u32>().ok()?, column.parse::<u32>().ok()?))
    };
    let spans = source.split('|').filter_map(|span| {
        let (file, range) = span.rsplit_once(':')?;
        let (start, end) = range.split_once('-').unwrap_or((range, range));
        let (start, end) = (position(start)?, position(end)?);
        Some((
            (start.0 == 0, end.0.saturating_sub(start.0), end.1.abs_diff(start.1)),
            (file, start.0, start.1),
        ))
    });
    spans.min().map(|(_, place)| place)
}

/// Yosys gives some cells no line, such as a variable bit select. They take that of their reader.
fn place<'a>(cell: &Cell<'a>, cells: &HashMap<&str, Cell<'a>>) -> Option<(&'a str, u32, u32)> {
    let own = narrowest(cell.source);
    let known = |place: &(&str, u32, u32)| place.1 > 0;
    let reader = || {
        let result = cell.connections.get("Y")?.split(' ').find(|word| word.len() > 1)?;
        let reads = |other: &&Cell| {
            other.connections.values().any(|signal| signal.split(' ').any(|word| word == result))
        };
        cells.values().filter(reads).filter_map(|other| narrowest(other.source)).filter(known).min()
    };
    own.filter(known).or_else(reader).or(own)
}

/// Splits `$flatten\u_a.\u_b.$and$...` into `u_a.u_b`.
fn instance(cell: &str) -> String {
    let path = cell.trim_start_matches("$flatten");
    let path = if cell.starts_with('$') { path.split_once(".$") } else { path.rsplit_once('.') };
    path.map_or(String::new(), |(path, _)| path.replace('\\', ""))
}

fn port_in_words(cell: &Cell, port: &str) -> String {
    let chooses = cell.kind.ends_with("mux");
    let role = match port {
        "Y" => "the result",
        "Q" => "the value",
        "D" => "the next value",
        "CLK" => "the clock",
        "ARST" => "the reset",
        "S" => "the condition",
        "A" if chooses => "the `else` value",
        "B" if chooses => "the `if` value",
        "A" if cell.connections.contains_key("B") => "the left operand",
        "A" => "the operand",
        "B" => "the right operand",
        other => other,
    };
    let operator = match cell.kind.trim_start_matches('$') {
        kind if kind.contains("dff") || kind.contains("latch") => {
            let name = cell
                .connections
                .get("Q")
                .and_then(|signal| signal.split(' ').find(|word| word.starts_with('\\')));
            let name = name.and_then(|name| name.rsplit(['.', '\\']).next());
            return format!(
                "{role} of {}",
                name.map_or("a register".into(), |name| format!("register `{name}`"))
            );
        }
        _ if chooses => return format!("{role} of a choice"),
        "mem_v2" => return format!("{role} of a memory"),
        "add" => "+",
        "sub" => "-",
        "mul" => "*",
        "and" | "reduce_and" => "&",
        "or" | "reduce_or" => "|",
        "xor" | "reduce_xor" => "^",
        "not" => "~",
        "logic_and" => "&&",
        "logic_or" => "||",
        "logic_not" => "!",
        "eq" => "==",
        "ne" | "reduce_bool" => "!=",
        "lt" => "<",
        "le" => "<=",
        "gt" => ">",
        "ge" => ">=",
        "shl" => "<<",
        "shr" => ">>",
        "shift" | "shiftx" => "[]",
        other => other,
    };
    format!("{role} of `{operator}`")
}

/// Reads the list, given the netlist as RTLIL and as JSON. `origin` gives the user's name for a file.
pub fn mutants(
    list: &str,
    netlist: &str,
    json: &str,
    origin: &dyn Fn(&str) -> PathBuf,
) -> Vec<Mutant> {
    let (cells, initial) = (cells(netlist), InitialValues::parse(json));
    let mutant = |line: &str| {
        let words: Vec<&str> = line.split(' ').skip(1).collect();
        let pairs = || words.chunks_exact(2);
        let option = |name: &str| pairs().find(|pair| pair[0] == name).map(|pair| pair[1]);
        let name = option("-cell")?;
        let cell = cells.get(name)?;
        let other = option("-ctrlbit").unwrap_or("");
        let change = match option("-mode")? {
            "inv" => "is inverted".to_owned(),
            "const0" => "is stuck at 0".to_owned(),
            "const1" => "is stuck at 1".to_owned(),
            "cnot0" => format!("is inverted while bit {other} is 0"),
            _ => format!("is inverted while bit {other} is 1"),
        };
        let (file, line, column) = place(cell, &cells).unwrap_or_default();
        let needed = pairs().filter(|pair| !matches!(pair[0], "-src" | "-wire" | "-wirebit"));
        let mut commands = needed.flatten().copied().collect::<Vec<_>>().join(" ");
        if option("-port")? == "Q" {
            commands += &initial.restore(name, option("-portbit")?.parse().ok()?);
        }
        Some(Mutant {
            file: origin(file),
            line,
            column,
            instance: instance(name),
            description: format!(
                "bit {} of {} {change}",
                option("-portbit")?,
                port_in_words(cell, option("-port")?)
            ),
            commands,
        })
    };
    list.lines().filter_map(mutant).collect()
}
