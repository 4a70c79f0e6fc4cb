//! Lays the state of a model for upsets open. Its registers and memories are Verilator's public
//! variables, so the logic behind one follows a change to it at the next full evaluation.

use std::collections::BTreeSet;
use std::fmt::Write;

use spwsim_mutation::STORAGE;

use super::code::{statements, words};
use super::verilate::PREFIX;
use crate::{Direction, Port};

/// The code that decides what is written. It is part of cache keys.
pub(super) const RECIPE: [&str; 2] = [include_str!("state.rs"), DECLARATIONS];
const DECLARATIONS: &str = include_str!("../../cpp/state.h");

/// How the declarations of members that hold nothing but bits begin.
const PLAIN: [&str; 10] = [
    "CData",
    "SData",
    "IData",
    "QData",
    "VlWide<",
    "VlUnpacked<",
    "spwsim_memory<",
    "VL_IN",
    "VL_OUT",
    "VL_SIG",
];
/// The ends of the names of members that mean nothing between two evaluations.
const SCRATCH: [&str; 5] = ["IterCount", "Continue", "Triggered", "FirstIteration", "PhaseResult"];

/// What Verilator puts before the name of each variable of the core.
const CORE: &str = "spwsim_top__DOT__core__DOT__";

fn cell_number(name: &str) -> Option<usize> {
    name.strip_prefix(CORE)?.strip_prefix(STORAGE)?.parse().ok()
}

pub(super) fn is_for_upsets(body: &str) -> bool {
    body.contains(&format!("{CORE}{STORAGE}"))
}

/// Takes out Verilator's own table of public variables, and has each memory note its accesses.
pub(super) fn prepare(body: &str, includes: &mut BTreeSet<String>) -> String {
    includes.retain(|line| !line.contains("svdpi.h"));
    includes.insert(DECLARATIONS.into());
    let body = body.replace("extern \"C\" {\n#endif\n#ifdef __cplusplus\n}\n", "");
    let adapt = |line: &str| match line.strip_prefix("VlUnpacked<") {
        Some(rest) if words(rest).last().and_then(cell_number).is_some() => {
            format!("spwsim_memory<{rest}\n")
        }
        _ => format!("{line}\n"),
    };
    body.lines().filter(|line| !line.contains("__Vscope")).map(adapt).collect()
}

/// The members that last from one evaluation to the next, and whether they are sure to be all.
fn members(body: &str) -> (Vec<&str>, bool) {
    let is_root = |item: &&str| {
        let head = item.lines().next().unwrap_or_default();
        head.starts_with("class ") && head.contains(&format!(" {PREFIX}___024root final"))
    };
    let root = statements(body).into_iter().find(is_root).unwrap_or_default();
    let (mut names, mut is_whole) = (Vec::new(), !root.is_empty());
    for line in root.lines().filter(|line| line.ends_with(';') && !line.starts_with('}')) {
        let declared = line.split(['[', '=']).next().unwrap_or(line);
        let name = match line.split_once('(') {
            Some((_, arguments)) => words(arguments).next(),
            None => words(declared).last(),
        };
        let name = name.unwrap_or_default();
        if name.starts_with("__V") && SCRATCH.iter().any(|end| name.ends_with(end)) {
            continue;
        } else if PLAIN.iter().any(|start| line.starts_with(start)) && !line.contains("std::") {
            names.push(name);
        } else {
            is_whole &= line.contains('(') || ["vlSymsp", "vlNamep"].contains(&name);
        }
    }
    (names, is_whole)
}

/// The definition of `state_table`, which gives the model's `spwsim_state`.
pub(super) fn table(body: &str, pins: &[Port]) -> String {
    let (members, is_whole) = members(body);
    let mut text =
        String::from("using Self = spwsim::Instance<Generated>;\nstruct Step {\nbool all;\n");
    for Port { name, .. } in pins {
        _ = writeln!(text, "char pin_{name}[sizeof(std::declval<{PREFIX}&>().{name})];");
    }
    let root = "auto* const root = static_cast<Self*>(instance)->root;";
    _ = writeln!(
        text,
        "}};\nvoid regions(spwsim_instance* instance, spwsim_region* next) {{\n{root}"
    );
    for name in &members {
        let cell = cell_number(name).map_or(-1, |number| number as i64);
        _ = writeln!(text, "*next++ = spwsim_region_of(root->{name}, {cell});");
    }
    let each = |direction: Option<Direction>, statement: &str| -> String {
        let chosen = pins.iter().filter(|pin| direction.is_none_or(|it| it == pin.direction));
        chosen.map(|pin| statement.replace('@', &pin.name) + "\n").collect()
    };
    let store = each(None, "memcpy(step->pin_@, &root->@, sizeof step->pin_@);");
    let load = each(Some(Direction::Input), "memcpy(&root->@, step->pin_@, sizeof step->pin_@);");
    let compare = each(
        Some(Direction::Output),
        "if (memcmp(&root->@, step->pin_@, sizeof step->pin_@)) return false;",
    );
    let count = members.len();
    text + &format!(
        "}}\nvoid record(spwsim_instance* instance, uint8_t* bytes, bool all) {{\n{root}\n\
         Step* const step = reinterpret_cast<Step*>(bytes);\nstep->all = all;\n{store}}}\n\
         bool play(spwsim_instance* instance, const uint8_t* bytes, size_t count) {{\n{root}\n\
         for (auto* step = reinterpret_cast<const Step*>(bytes); count--; ++step) {{\n{load}\
         if (!Self::eval(instance, step->all)) return false;\n{compare}}}\nreturn true;\n}}\n\
         spwsim_state state{{{is_whole}, {count}, regions, sizeof(Step), record, play}};\n\
         void* state_table() {{ return &state; }}\n"
    )
}
