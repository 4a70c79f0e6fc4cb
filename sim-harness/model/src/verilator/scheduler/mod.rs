//! A leaner scheduler for Verilator 5.006's C++, whose own takes half the time of a small design.
//!
//! The design's logic stays as Verilator wrote it. Code that is not of a [known] form keeps
//! Verilator's scheduler, and so does a model with waves.

mod cone;
mod edges;
mod known;
mod vhdl;

use std::collections::HashMap;

use super::code::{inside, root_function, root_name, statements, words};
use super::verilate::PREFIX;
use crate::{Direction, Port};
use edges::Edges;
pub(super) use edges::LEVELS;
use vhdl::{Temporaries, is_recording};

/// The code that decides what is written. It is part of cache keys.
pub(super) const RECIPE: [&str; 5] = [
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

/// The functions of the design's root class, by the ends of their names.
struct Functions<'a>(HashMap<&'a str, &'a str>);

impl<'a> Functions<'a> {
    fn new(items: &[&'a str]) -> Self {
        let definitions = items.iter().filter(|item| item.ends_with('}'));
        Self(definitions.filter_map(|&item| Some((root_name(item)?, item))).collect())
    }

    fn get(&self, name: &str) -> Option<&'a str> {
        self.0.get(name).copied()
    }

    /// Whether the input logic has no loop, and the active region no logic.
    fn has_plain_regions(&self) -> bool {
        let length = |name| self.get(name).map(|function| inside(function).len());
        length("eval_triggers__ico").is_none_or(|triggers| triggers == 1)
            && length("eval_act") == Some(0)
            && self.get("eval").is_some()
    }

    /// The statements of each function of the input logic, in order.
    fn input_logic(&self) -> Option<Vec<Vec<&'a str>>> {
        let Some(region) = self.get("eval_ico") else { return Some(Vec::new()) };
        let [first_turn] = inside(region)[..] else { return None };
        inside(first_turn)
            .into_iter()
            .map(|call| Some(inside(self.get(root_name(call)?)?)))
            .collect()
    }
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
        let bookkeeping = ["eval_triggers__act", "eval_debug_assertions"];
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

/// `None` if the code is not of the form that is known.
pub(super) fn lean(body: &str, pins: &[Port], clocks: &[&str]) -> Option<Lean> {
    let is_input =
        |name: &str| pins.iter().any(|pin| pin.name == name && pin.direction == Direction::Input);
    let items = statements(body);
    let functions = Functions::new(&items);
    if !known::is_known(&items) || !functions.has_plain_regions() {
        return None;
    }
    let edges = Edges::read(functions.get("eval_triggers__act")?, is_input)?;
    let root =
        *items.iter().find(|item| item.starts_with(&format!("class {PREFIX}___024root ")))?;
    if !edges.previous_values().all(|name| root.contains(&format!("\nCData/*0:0*/ {name};"))) {
        return None;
    }

    let logic = functions.input_logic()?;
    if !known::is_repeatable(&logic) {
        return None;
    }
    let mut evaluate = String::new();
    if let Some(region) = functions.get("eval_ico") {
        let calls = inside(inside(region).first()?).join("\n");
        evaluate = match stepping(&logic, clocks, is_input) {
            Some(step) => format!("if (all) {{\n{calls}\n}} else {{\n{step}}}\n"),
            None => calls + "\n",
        };
    }
    evaluate += &edges.run(&inside(functions.get("eval_nba")?).join("\n"))?;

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
