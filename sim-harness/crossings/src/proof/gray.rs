//! Whether at most one bit of a bus changes at a time.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use super::machine::{Answer, Machine, Solver, attempts};
use crate::graph::{Bit, Leaf, Values};
use crate::paths::Paths;

/// How many clock cycles of the logic behind the bus the proof takes in.
const DEPTH: usize = 3;
/// How many cycles a clear may take to reach the bus.
const CLEAR_CYCLES: usize = 3;
/// In more logic than this, only a register or an input is tried as a clear.
const CLEAR_SEARCH_LIMIT: usize = 4000;

pub(crate) enum Gray {
    Proved,
    /// It holds, but for a jump to the reset value when one of these signals clears the bus.
    ProvedButForClears(BTreeSet<String>),
    Not(Answer),
}

pub(crate) fn gray(paths: &Paths, bus: &[usize], solver: Solver) -> Gray {
    let registers = &paths.circuit.registers;
    let clock = registers[bus[0]].clock;
    let is_in_step = |index: usize| registers[index].clock == clock && !registers[index].is_latch;
    if !bus.iter().all(|&index| is_in_step(index)) {
        return Gray::Not(Answer::Undecided);
    }
    let outputs = || bus.iter().map(|&index| registers[index].output);
    let near = paths.circuit.registers_behind(outputs(), CLEAR_CYCLES - 1, is_in_step);
    let clears = LazyCell::new(|| clears(paths, bus, &near));
    let mut answer = Answer::Sometimes;
    // The first attempt has only the words that are about as wide as the bus.
    let width = |index: usize| paths.circuit.signals[registers[index].signal].width;
    let is_alike = |it| {
        is_in_step(it)
            && (bus.contains(&it) || width(it).abs_diff(bus.len().max(width(bus[0]))) <= 1)
    };
    let least = paths.circuit.registers_behind(outputs(), DEPTH, is_alike);
    for state in attempts(least, paths.circuit.registers_behind(outputs(), DEPTH, is_in_step)) {
        let mut machine = Machine::new(paths, &state, false);
        let jumps = jumps(&mut machine, paths, bus);
        answer = machine.ask(jumps, solver);
        if answer == Answer::Never {
            return Gray::Proved;
        } else if !clears.is_empty() {
            let is_cleared = is_cleared(&mut machine, paths, bus, &clears);
            let bad = machine.graph.and(jumps, !is_cleared);
            answer = machine.ask(bad, solver);
        }
        match answer {
            Answer::Never => return Gray::ProvedButForClears(names(paths, &clears)),
            Answer::Sometimes => {}
            Answer::Undecided => break,
        }
    }
    Gray::Not(answer)
}

/// A register's value now, and after this step.
fn step(machine: &mut Machine, paths: &Paths, register: usize) -> (Bit, Bit) {
    let now = machine.now(paths.circuit.registers[register].output);
    (now, machine.next.get(&register).copied().unwrap_or(now))
}

/// High when several bits change at once.
fn jumps(machine: &mut Machine, paths: &Paths, bus: &[usize]) -> Bit {
    let (mut one, mut several) = (Bit::LOW, Bit::LOW);
    for &index in bus {
        let ((now, next), graph) = (step(machine, paths, index), &mut machine.graph);
        let changes = graph.xor(now, next);
        let second = graph.and(one, changes);
        (one, several) = (graph.or(one, changes), graph.or(several, second));
    }
    several
}

/// High when the bus goes to its reset value just after one of `clears`.
fn is_cleared(machine: &mut Machine, paths: &Paths, bus: &[usize], clears: &[Bit]) -> Bit {
    let active: Vec<_> = clears.iter().map(|&clear| machine.now(clear)).collect();
    let mut recent = vec![machine.graph.any(active)];
    for cycle in 1..CLEAR_CYCLES {
        recent.push(machine.delayed(recent[cycle - 1], false));
    }
    let differs =
        |&index: &usize| step(machine, paths, index).1.inverted_if(paths.resets.state[index]);
    let differences: Vec<_> = bus.iter().map(differs).collect();
    let (clearing, is_off) = (machine.graph.any(recent), machine.graph.any(differences));
    machine.graph.and(clearing, !is_off)
}

/// The signals behind the simplest of the clears, and for choice the nearest to the bus.
fn names(paths: &Paths, clears: &[Bit]) -> BTreeSet<String> {
    let named = |&clear: &Bit| {
        let leaves = paths.circuit.graph.support([clear]).into_iter();
        let leaves = leaves.filter(|&leaf| !paths.resets.is_reset(leaf));
        BTreeSet::from_iter(leaves.map(|leaf| paths.circuit.name_of(leaf).into()))
    };
    clears
        .iter()
        .rev()
        .map(named)
        .filter(|names| !names.is_empty())
        .min_by_key(BTreeSet::len)
        .unwrap_or_default()
}

/// The conditions that take the bus to its reset value, whatever else happens. One that comes from
/// the counter itself is no clear: it is a count that wraps.
fn clears(paths: &Paths, bus: &[usize], near: &BTreeSet<usize>) -> Vec<Bit> {
    let (circuit, graph) = (paths.circuit, &paths.circuit.graph);
    let registers = &circuit.registers;
    let cone = graph.cone(near.iter().flat_map(|&it| [registers[it].next, registers[it].output]));
    let (mut values, mut clears) = (Values::unknown(graph), Vec::new());
    for (position, &node) in cone.iter().enumerate() {
        let leaf = graph.leaf(Bit::of(node));
        if node == 0
            || leaf.is_some_and(|leaf| paths.resets.is_reset(leaf))
            || (leaf.is_none() && cone.len() > CLEAR_SEARCH_LIMIT)
        {
            continue;
        }
        for value in [false, true] {
            for &id in &cone {
                values.0[id] =
                    graph.leaf(Bit::of(id)).and_then(|leaf| paths.resets.tree.get(&leaf).copied());
            }
            for _ in 0..CLEAR_CYCLES {
                values.settle(graph, cone[..position].iter().copied());
                values.0[node] = Some(value);
                values.settle(graph, cone[position + 1..].iter().copied());
                let next: Vec<_> =
                    near.iter().map(|&index| values.of(registers[index].next)).collect();
                for (&index, value) in near.iter().zip(next) {
                    values.0[registers[index].output.node()] = value;
                }
            }
            let value_of = |index: usize| values.of(registers[index].output);
            if !bus.iter().all(|&index| value_of(index) == Some(paths.resets.state[index])) {
                continue;
            }
            // The counter is the bus, and each other word that is cleared with it.
            let mut is_cleared = BTreeMap::<usize, bool>::new();
            for &index in near.iter().filter(|&&it| circuit.signals[registers[it].signal].width > 1)
            {
                *is_cleared.entry(registers[index].signal).or_insert(true) &=
                    value_of(index).is_some();
            }
            let is_counter = |&index: &usize| {
                bus.contains(&index)
                    || is_cleared.get(&circuit.signal_of(Leaf::Register(index))) == Some(&true)
            };
            let is_local = |index: usize| registers[index].clock == registers[bus[0]].clock;
            if !circuit.registers_behind([Bit::of(node)], 1, is_local).iter().any(is_counter) {
                clears.push(Bit::of(node).inverted_if(!value));
            }
        }
    }
    clears
}
