//! Makes an asynchronous reset act when it is active from the start.
//!
//! Hardware obeys the level of such a reset, but Verilog waits for its edge. With four states the
//! change from X supplies one. With two, a reset that happens to start active never has an edge,
//! and its registers keep their random values. So the first evaluation sees each signal that may be
//! a reset as having just arrived at its level.
//!
//! A clock that logic derives gets the opposite: its random first value must not make an edge.

use std::collections::HashSet;

use super::code::{assignment, inside, number, root_function, statements, words};
use super::verilate::PREFIX;

/// Whether this is the variable in which Verilator keeps the last value of a signal.
fn is_previous(word: &str) -> bool {
    word.starts_with("__Vtrig") && word.contains("prev")
}

/// The members of the design that an expression names.
fn members(code: &str) -> impl Iterator<Item = &str> {
    words(code)
        .filter(|word| !word.starts_with(|c: char| c.is_ascii_digit()))
        .filter(|word| !["vlSelf", "vlSelfRef", "vlSymsp", "IData", "QData", "TOP"].contains(word))
}

/// How far left the term at `at` is shifted by the brackets around it.
fn shift_of(code: &str, at: usize) -> u32 {
    let (mut depth, mut shift) = (0, 0);
    for (offset, byte) in code.bytes().enumerate().skip(at) {
        match byte {
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b'<' if depth == 0 && code[offset..].starts_with("<<") => {
                shift += words(&code[offset..]).next().and_then(number).unwrap_or(0) as u32;
            }
            _ => {}
        }
    }
    shift
}

/// The statements of a function, with those of the functions that later releases inline into it.
fn inlined(block: &str) -> Vec<&str> {
    let is_wrapping = |statement: &str| {
        let head = statement.lines().next().unwrap_or_default();
        head == "{" || head.starts_with("if (") && head.contains("__Vstl")
    };
    let each =
        |statement| if is_wrapping(statement) { inlined(statement) } else { vec![statement] };
    inside(block).into_iter().flat_map(each).collect()
}

/// Where Verilator's library settles the design, has it then call an empty `eval_settle`.
pub(super) fn with_settle(body: String) -> String {
    let root = format!("{PREFIX}___024root");
    let head = format!("bool {PREFIX}::evalStl(bool firstIteration) {{");
    let call = format!("{root}___eval_stl(&(vlSymsp->TOP), firstIteration)");
    let settling = format!(
        "VL_ATTR_COLD void {root}___eval_settle({root}* vlSelf) {{\n}}\n{head}\n\
         if ({call}) return true;\n{root}___eval_settle(&(vlSymsp->TOP));\nreturn false;"
    );
    body.replacen(&format!("{head}\nreturn {call};"), &settling, 1)
}

/// The signals whose edge alone runs some block, as a clock's does, by their previous values.
fn lone_edges<'a>(triggers: &[&'a str], clocked: &str) -> HashSet<&'a str> {
    let mut lone = HashSet::new();
    for trigger in triggers.iter().filter(|statement| statement.contains("__VactTriggered")) {
        let edges: Vec<_> = words(trigger).filter(|word| is_previous(word)).collect();
        let first_number = words(trigger).find_map(number);
        let is_packed = trigger.contains("<< ");
        // Early versions have a trigger for each list of edges.
        if !is_packed && !trigger.contains("__VactTriggered.set") {
            lone.extend(edges.iter().filter(|_| edges.len() == 1));
            continue;
        }
        // Later ones have a bit for each edge, set singly or a word at a time, and test a mask.
        let word = first_number.map(|number| if is_packed { number } else { number / 64 });
        let tests = clocked.match_indices("__VnbaTriggered").filter_map(|(at, _)| {
            let mask = clocked[..at].rsplit('(').next().and_then(|test| words(test).next());
            (words(&clocked[at..]).find_map(number) == word).then(|| number(mask?))?
        });
        let masks: HashSet<u64> = tests.collect();
        let bit = |edge: &str| match is_packed {
            true => {
                1_u64.checked_shl(shift_of(trigger, edge.as_ptr().addr() - trigger.as_ptr().addr()))
            }
            false => first_number.filter(|_| edges.len() == 1).map(|index| 1 << (index % 64)),
        };
        lone.extend(edges.iter().filter(|edge| bit(edge).is_some_and(|bit| masks.contains(&bit))));
    }
    lone
}

/// Adds the start-up to a design's code. The edges of `clocks` are the harness's to make.
pub(super) fn start(body: &str, clocks: &[&str], is_input: impl Fn(&str) -> bool) -> String {
    let items = statements(body);
    let functions = |starts: &[&str]| {
        let wanted = |name: &str| starts.iter().any(|start| name.starts_with(start));
        let found = items.iter().filter(|item| root_function(item).is_some_and(wanted));
        found.flat_map(|item| inlined(item)).collect::<Vec<_>>()
    };
    let mut triggers = functions(&["eval_triggers__act", "eval_triggers_vec__act"]);
    // Some versions inline it.
    triggers.extend(functions(&["eval_phase__act", "eval_act"]));
    let clocked = functions(&["eval_nba", "eval_body__nba", "eval_phase__nba"]).join("\n");
    let lone = lone_edges(&triggers, &clocked);
    let compared =
        triggers.iter().filter(|trigger| trigger.contains("!=") || trigger.contains("neq("));
    let any_change = |previous: &str| {
        compared
            .clone()
            .flat_map(|trigger| trigger.split("!=").skip(1))
            .any(|rest| members(rest).next() == Some(previous))
    };

    let logic =
        items.iter().filter(|item| item.lines().next().is_some_and(|it| it.contains("_nba")));
    let mut read = HashSet::new();
    for statement in logic.flat_map(|item| item.split(';')) {
        let (target, value) = statement.rsplit_once("= ").unwrap_or(("", statement));
        let (conditions, target) = target.rsplit_once('{').unwrap_or(("", target));
        let own = members(target).next().map(|name| name.trim_start_matches("__Vdly__"));
        read.extend(members(conditions).chain(members(value)).filter(|&name| Some(name) != own));
    }

    let settling =
        functions(&["stl_", "eval_stl", "eval_body__stl"]).into_iter().filter_map(assignment);
    let derived: HashSet<_> = settling.filter_map(|(target, _)| members(target).next()).collect();

    let mut edits = String::new();
    for (target, signal) in
        functions(&["eval_initial", "eval_static"]).into_iter().filter_map(assignment)
    {
        let Some(previous) = words(target).last().filter(|word| is_previous(word)) else {
            continue;
        };
        let is_bit = body.contains(&format!("\nCData/*0:0*/ {previous};"));
        let all = |test: &dyn Fn(&str) -> bool| members(signal).all(test);
        // A reset whose clock is tied off is alone in its list, but its block still reads it.
        let is_clock = all(&|name| clocks.contains(&name))
            || (lone.contains(previous) && (all(&is_input) || !all(&|name| read.contains(name))));
        // The conversion from VHDL starts its own resets.
        if !is_bit || any_change(previous) || signal.contains("__DOT__vhdl") {
            continue;
        } else if !is_clock {
            edits += &format!("{target} = 1U & ~({signal});\n");
        } else if members(signal).any(|name| derived.contains(name)) {
            edits += &format!("{target} = {signal};\n");
        }
    }
    let settle = items.iter().find(|item| root_function(item) == Some("eval_settle"));
    let Some(settle) = settle.filter(|_| !edits.is_empty()) else { return body.to_owned() };
    let open = settle.trim_end_matches('}');
    let start =
        format!("{{\nauto& vlSelfRef = *vlSelf;\nauto* vlSymsp = vlSelf->vlSymsp;\n{edits}}}");
    body.replacen(settle, &format!("{open}{start}\n}}"), 1)
}
