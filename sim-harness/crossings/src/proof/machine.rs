//! A part of a circuit as a state machine with one output, which must never be high.
//!
//! It starts in the state that a reset leaves, and the reset is not asserted again. Whatever lies
//! outside the part may do anything at any time, so a proof holds for the whole.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use crate::graph::{Bit, Graph, Leaf, Node, NodeId};
use crate::paths::Paths;

/// What a model checker says of a machine's output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It is always low.
    Never,
    /// It can be high.
    Sometimes,
    /// The checker gave up.
    Undecided,
}

/// Answers for a machine in BLIF.
pub type Solver<'a> = &'a dyn Fn(&str) -> Answer;

/// With many more registers than this, a search takes long and seldom ends.
pub(super) const STATE_LIMIT: usize = 100;
/// The most registers that a second attempt adds.
const ADDED_LIMIT: usize = 60;

/// The registers to model in each attempt: the least, and then more as well if they are not too many.
pub(super) fn attempts(least: BTreeSet<usize>, more: BTreeSet<usize>) -> Vec<BTreeSet<usize>> {
    let both = &least | &more;
    let is_worth_it = (1..=ADDED_LIMIT).contains(&(both.len() - least.len()));
    [least].into_iter().chain(is_worth_it.then_some(both)).collect()
}

/// The machine's bit for each node of the circuit, in one view of its state.
pub(super) type View = HashMap<NodeId, Bit>;

pub(super) struct Machine<'a> {
    paths: &'a Paths<'a>,
    pub graph: Graph,
    inputs: usize,
    /// Each latch's output, first value and next value.
    latches: Vec<(Bit, bool, Bit)>,
    /// The circuit's leaves, as they are now.
    leaves: HashMap<NodeId, Bit>,
    now: View,
    /// The input that says whether each clock has an edge.
    edges: HashMap<Bit, Bit>,
    /// The value of each modelled register after this step.
    pub next: HashMap<usize, Bit>,
}

impl<'a> Machine<'a> {
    /// Models these registers. Clocks are `independent`, or else all have an edge at every step.
    pub fn new(paths: &'a Paths<'a>, registers: &BTreeSet<usize>, independent: bool) -> Self {
        let mut machine = Self {
            paths,
            graph: Graph::default(),
            inputs: 0,
            latches: Vec::new(),
            leaves: HashMap::new(),
            now: View::new(),
            edges: HashMap::new(),
            next: HashMap::new(),
        };
        let all = &paths.circuit.registers;
        let is_modelled =
            |&index: &usize| !all[index].is_latch && !paths.resets.is_reset(Leaf::Register(index));
        let registers: Vec<_> = registers.iter().copied().filter(is_modelled).collect();
        for &index in &registers {
            let latch = machine.latch(paths.resets.state[index]);
            machine.leaves.insert(all[index].output.node(), latch);
        }
        for &index in &registers {
            if !independent {
                machine.edges.insert(all[index].clock, Bit::HIGH);
            }
            let (held, data) = (machine.now(all[index].output), machine.now(all[index].data));
            let next = machine.clocked(index, held, data);
            machine.set(held, next);
            machine.next.insert(index, next);
        }
        machine
    }

    /// What a register that holds `held` and is offered `data` holds after this step.
    pub fn clocked(&mut self, register: usize, held: Bit, data: Bit) -> Bit {
        let register = &self.paths.circuit.registers[register];
        let edge = self.edge(register.clock);
        let clocked = self.graph.mux(edge, data, held);
        let (reset, value) = (self.now(register.reset), self.now(register.reset_value));
        self.graph.mux(reset, value, clocked)
    }

    pub fn input(&mut self) -> Bit {
        self.inputs += 1;
        self.graph.add(Node::Leaf(Leaf::Input(self.inputs)))
    }

    pub fn edge(&mut self, clock: Bit) -> Bit {
        if !self.edges.contains_key(&clock) {
            let edge = self.input();
            self.edges.insert(clock, edge);
        }
        self.edges[&clock]
    }

    pub fn latch(&mut self, first: bool) -> Bit {
        let output = self.graph.add(Node::Leaf(Leaf::Register(self.latches.len())));
        self.latches.push((output, first, output));
        output
    }

    pub fn set(&mut self, latch: Bit, next: Bit) {
        if let Some(Leaf::Register(index)) = self.graph.leaf(latch) {
            self.latches[index].2 = next;
        }
    }

    /// `bit` as it was a step ago.
    pub fn delayed(&mut self, bit: Bit, first: bool) -> Bit {
        let latch = self.latch(first);
        self.set(latch, bit);
        latch
    }

    /// A bit of the circuit.
    pub fn now(&mut self, bit: Bit) -> Bit {
        let mut now = std::mem::take(&mut self.now);
        let copy = self.in_view(&mut now, bit);
        self.now = now;
        copy
    }

    /// A bit of the circuit, with the leaves that `view` holds in place of their present values.
    pub fn in_view(&mut self, view: &mut View, bit: Bit) -> Bit {
        let nodes = &self.paths.circuit.graph.nodes;
        let mut pending = vec![bit.node()];
        while let Some(&id) = pending.last() {
            let before = pending.len();
            let operands = nodes[id].operands().iter().map(|operand| operand.node());
            pending.extend(operands.filter(|operand| !view.contains_key(operand)));
            if pending.len() > before {
                continue;
            }
            pending.pop();
            if view.contains_key(&id) {
                continue;
            }
            let of = |bit: Bit| view[&bit.node()].inverted_if(bit.is_inverted());
            let copy = match nodes[id] {
                Node::Low => Bit::LOW,
                Node::And([a, b]) => self.graph.and(of(a), of(b)),
                Node::Xor([a, b]) => self.graph.xor(of(a), of(b)),
                Node::Mux([select, high, low]) => self.graph.mux(of(select), of(high), of(low)),
                Node::Leaf(leaf) => self.leaf(id, leaf),
                // Two reads agree only where their addresses do.
                Node::Read(number, ref operands) => {
                    let operands: Vec<_> = operands.iter().map(|&bit| of(bit)).collect();
                    self.graph.add(Node::Read(number, operands))
                }
            };
            view.insert(id, copy);
        }
        view[&bit.node()].inverted_if(bit.is_inverted())
    }

    fn leaf(&mut self, id: NodeId, leaf: Leaf) -> Bit {
        if !self.leaves.contains_key(&id) {
            let released = self.paths.resets.tree.get(&leaf);
            let bit = released.map_or_else(|| self.input(), |&value| Bit::constant(value));
            self.leaves.insert(id, bit);
        }
        self.leaves[&id]
    }

    /// Asks whether `bad` can be high.
    pub fn ask(&self, bad: Bit, solver: Solver) -> Answer {
        if bad == Bit::LOW {
            return Answer::Never;
        }
        let roots = self.latches.iter().flat_map(|&(output, _, next)| [output, next]);
        let (mut inputs, mut body) = (String::new(), String::new());
        let digit = |bit: Bit, value: bool| u8::from(value != bit.is_inverted());
        for id in self.graph.cone(roots.chain([bad])) {
            let node = &self.graph.nodes[id];
            let names =
                String::from_iter(node.operands().iter().map(|it| format!(" n{}", it.node())));
            let rows = match *node {
                Node::Leaf(Leaf::Register(_)) => continue,
                Node::Leaf(_) | Node::Read(..) => {
                    _ = write!(inputs, " n{id}");
                    continue;
                }
                Node::Low => String::new(),
                Node::And([a, b]) => format!("{}{} 1\n", digit(a, true), digit(b, true)),
                Node::Xor(_) => "01 1\n10 1\n".into(),
                Node::Mux([_, high, low]) => {
                    format!("1{}- 1\n0-{} 1\n", digit(high, true), digit(low, true))
                }
            };
            _ = write!(body, ".names{names} n{id}\n{rows}");
        }
        let mut buffer = |bit: Bit, name: &str| {
            _ = writeln!(body, ".names n{} {name}\n{} 1", bit.node(), digit(bit, true));
        };
        buffer(bad, "bad");
        let mut latches = String::new();
        for &(output, first, next) in &self.latches {
            let id = output.node();
            buffer(next, &format!("d{id}"));
            _ = writeln!(latches, ".latch d{id} n{id} {}", u8::from(first));
        }
        solver(&format!(
            ".model crossing\n.inputs unused{inputs}\n.outputs bad\n{latches}{body}.end\n"
        ))
    }
}
