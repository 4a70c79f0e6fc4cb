//! A leaner scheduler for Verilator's C++, whose own takes half the time of a small design.
//!
//! The design's logic stays as Verilator wrote it. Code that is not of a [known] form keeps
//! Verilator's scheduler, and so does a model with waves.

mod cone;
mod edges;
mod known;
mod regions;
mod vhdl;

use super::code::{inside, root_function, root_name, statements, words};
use super::verilate::PREFIX;
use crate::{Direction, Port};
use edges::Edges;
pub(super) use edges::LEVELS;
use regions::{Functions, Regions};
use vhdl::{Temporaries, is_recording};

/// The code that decides what is written. It is part of cache keys.
pub(super) const RECIPE: [&str; 6] = [
    include_str!("regions.rs"),
    include_str!("known.rs"),
    include_str!("cone.rs"),
    include_str!("edges.rs"),
    include_str!("mod.rs"),
    include_str!("vhdl.rs"),
];

/// Evaluates `root`. Unless `all` is set, only clocks and link wires have changed.
pub(super) const EVALUATE: &str = "spwsim_evaluate";

/// What a design notices of a clock input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sensitivity {
    Everything,
    /// Only rising edges. The number is their bit in the first word of levels.
    Rises(usize),
    Nothing,
}

/// A design with its scheduler replaced.
pub(super) struct Lean {
    pub body: String,
    /// For each pin.
    pub sensitivity: Vec<Sensitivity>,
}

/// Statements that bring the input logic up to date when only clocks and wires have changed.
fn stepping(
    functions: &[Vec<&str>],
    clocks: &[&str],
    is_input: impl Fn(&str) -> bool,
) -> Option<String> {
    let mut functions = functions.to_vec();
    functions.iter_mut().for_each(|function| function.retain(|statement| !is_recording(statement)));
    let all = functions.concat();
    let moved = [clocks, &["DIN", "SIN"]].concat();
    let mut chosen = cone::reached(&all, &moved, is_input)?.into_iter();
    let mut block = |function: &Vec<&str>| {
        let needed: Vec<_> =
            function.iter().copied().filter(|_| chosen.next() == Some(true)).collect();
        format!("{{\n{}\n}}\n", needed.join("\n"))
    };
    let text: String = functions.iter().map(&mut block).collect();
    // A second copy of most of it would cost more to compile than it saves.
    (text.len() < 2000 + all.iter().map(|statement| statement.len()).sum::<usize>() / 2)
        .then_some(text)
}

/// Whether logic that runs after the first evaluation names a variable.
fn is_read(items: &[&str], name: &str) -> bool {
    let is_logic = |item: &&&str| {
        let head = item.lines().next().unwrap_or_default();
        let bookkeeping =
            ["eval_triggers__act", "eval_triggers_vec__act", "eval_act", "eval_debug_assertions"];
        let first_only = ["VL_ATTR_COLD ", "class ", &format!("{PREFIX}::{PREFIX}("), ", "];
        (head.contains("___eval_final") || !first_only.iter().any(|start| head.starts_with(start)))
            && root_name(head).is_none_or(|function| !bookkeeping.contains(&function))
    };
    let names = |code: &str| code.contains(name) && words(code).any(|word| word == name);
    let mut logic = items.iter().filter(is_logic).filter(|item| names(item));
    logic.any(|item| {
        let uses: Vec<_> = inside(item).into_iter().filter(|statement| names(statement)).collect();
        uses.is_empty() || !uses.into_iter().all(is_recording)
    })
}

/// Where Verilator's library calls the regions one by one, has it call one function `eval` instead.
fn with_eval(mut body: String) -> Option<String> {
    if !body.contains(&format!("bool {PREFIX}::evalNba() {{")) {
        return Some(body);
    }
    let root = format!("{PREFIX}___024root");
    for region in ["Ico", "Act", "Nba"] {
        let start = body.find(&format!("bool {PREFIX}::eval{region}("))?;
        let (head, rest) = body[start..].split_once(" {\n")?;
        let end = body.len() - rest.split_once("\n}")?.1.len();
        let text = match region {
            "Nba" => format!(
                "void {root}___eval({root}* vlSelf) {{\n}}\n\
                 {head} {{\n{root}___eval(&(vlSymsp->TOP));\nreturn false;\n}}"
            ),
            _ => format!("{head} {{\nreturn false;\n}}"),
        };
        body.replace_range(start..end, &text);
    }
    Some(body)
}

/// `None` if the code is not of the form that is known.
pub(super) fn lean(body: &str, pins: &[Port], clocks: &[&str]) -> Option<Lean> {
    let is_input =
        |name: &str| pins.iter().any(|pin| pin.name == name && pin.direction == Direction::Input);
    let body = with_eval(body.replace("vlSelfRef.", "vlSelf->"))?;
    let items = statements(&body);
    let regions = Regions::find(&Functions::new(&items))?;
    if !known::is_known(&items, &regions) || !known::is_repeatable(&regions.input_logic) {
        return None;
    }
    let edges = Edges::read(&regions.triggers, is_input)?;
    let is_root = |item: &&&str| {
        let head = item.lines().next().unwrap_or_default();
        head.starts_with("class ") && head.contains(&format!(" {PREFIX}___024root "))
    };
    let root = *items.iter().find(is_root)?;
    if !edges.previous_values().all(|name| root.contains(&format!("\nCData/*0:0*/ {name};"))) {
        return None;
    }

    let calls = &regions.input_calls;
    let mut evaluate = match stepping(&regions.input_logic, clocks, is_input) {
        Some(step) => format!("if (all) {{\n{calls}\n}} else {{\n{step}}}\n"),
        None => format!("{calls}\n"),
    };
    evaluate += &edges.run(&regions.clocked)?;

    let sensitivity = |pin: &Port| match (edges.bit(&pin.name, true), edges.bit(&pin.name, false)) {
        _ if !clocks.contains(&&*pin.name) || is_read(&items, &pin.name) => Sensitivity::Everything,
        (None, None) => Sensitivity::Nothing,
        (Some(bit @ ..64), None) => Sensitivity::Rises(bit),
        _ => Sensitivity::Everything,
    };
    let signature = format!("static void {EVALUATE}({PREFIX}___024root* vlSelf, bool all)");
    let (mut text, temporaries) = (String::new(), Temporaries::find(&items));
    for &item in &items {
        match root_function(item) {
            Some("eval") => {
                let head = item.split_once('{')?.0;
                text += &format!("{head}{{ {EVALUATE}(vlSelf, true); }}");
            }
            Some("eval_settle") => {
                text += &format!("{}{}}}", item.strip_suffix('}')?, edges.start())
            }
            Some(name) if name.starts_with("nba_") => text += &temporaries.tidy(item)?,
            _ if item == root => {
                let member = format!("public:\nQData {LEVELS}[{}] = {{}};", edges.words());
                let (members, end) = item.rsplit_once('}')?;
                text += &format!("{members}{member}\n}}{end}\n{signature};");
            }
            _ => text += item,
        }
        text.push('\n');
    }
    text += &format!(
        "__attribute__((noinline)) {signature} {{\n\
         {PREFIX}__Syms* const vlSymsp = vlSelf->vlSymsp;\n{evaluate}}}\n"
    );
    Some(Lean { body: text, sensitivity: pins.iter().map(sensitivity).collect() })
}
