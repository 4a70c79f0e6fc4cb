//! Combinational logic as a graph of one-bit gates.

use std::collections::{HashMap, HashSet};
use std::ops::Not;

/// A node's position. A node comes after all that it reads.
pub(crate) type NodeId = usize;

/// A node's output, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit(u32);

impl Bit {
    pub const LOW: Self = Self(0);
    pub const HIGH: Self = Self(1);

    pub fn of(node: NodeId) -> Self {
        Self(2 * node as u32)
    }

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn node(self) -> NodeId {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self.node() == 0
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// Where logic starts. Each holds an index into the circuit's list of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Leaf {
    Input(usize),
    Register(usize),
    /// What one write port has put in a memory.
    Written(usize),
    Unknown(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Low,
    Leaf(Leaf),
    And([Bit; 2]),
    Xor([Bit; 2]),
    /// The select, then what it picks when high and when low.
    Mux([Bit; 3]),
    /// A bit that is read from a memory: a number of its own, and all that it depends on.
    Read(usize, Vec<Bit>),
}

impl Node {
    pub fn operands(&self) -> &[Bit] {
        match self {
            Self::Low | Self::Leaf(_) => &[],
            Self::And(operands) | Self::Xor(operands) => operands,
            Self::Mux(operands) => operands,
            Self::Read(_, operands) => operands,
        }
    }

    /// Its value, where `None` is unknown.
    pub fn evaluate(&self, value: impl Fn(Bit) -> Option<bool>) -> Option<bool> {
        match *self {
            Self::Low => Some(false),
            Self::Leaf(_) | Self::Read(..) => None,
            Self::And([a, b]) => match (value(a), value(b)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (a, b) => a.and(b),
            },
            Self::Xor([a, b]) => Some(value(a)? ^ value(b)?),
            Self::Mux([select, high, low]) => match value(select) {
                Some(select) => value(if select { high } else { low }),
                None => value(high).filter(|&high| value(low) == Some(high)),
            },
        }
    }
}

/// Equal gates are one node, and constants are folded.
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    known: HashMap<Node, Bit>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { nodes: vec![Node::Low], known: HashMap::new() }
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> Bit {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Bit::of(self.nodes.len() - 1)
        })
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::LOW, _) => Bit::LOW,
            (Bit::HIGH, other) => other,
            _ if a == b => a,
            _ if a == !b => Bit::LOW,
            (a, b) => self.add(Node::And([a, b])),
        }
    }

    pub fn has_and(&self, a: Bit, b: Bit) -> bool {
        self.known.contains_key(&Node::And([a.min(b), a.max(b)]))
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter().fold(Bit::LOW, |any, bit| self.or(any, bit))
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let plain = match (a.node().min(b.node()), a.node().max(b.node())) {
            (first, second) if first == second => Bit::LOW,
            (0, other) => Bit::of(other),
            (first, second) => self.add(Node::Xor([Bit::of(first), Bit::of(second)])),
        };
        plain.inverted_if(a.is_inverted() != b.is_inverted())
    }

    pub fn mux(&mut self, select: Bit, high: Bit, low: Bit) -> Bit {
        match (select, high, low) {
            _ if select.is_inverted() => self.mux(!select, low, high),
            (Bit::LOW, ..) => low,
            _ if high == low => low,
            (_, Bit::LOW, _) => self.and(!select, low),
            (_, Bit::HIGH, _) => self.or(select, low),
            (_, _, Bit::LOW) => self.and(select, high),
            (_, _, Bit::HIGH) => self.or(!select, high),
            _ => self.add(Node::Mux([select, high, low])),
        }
    }

    pub fn leaf(&self, bit: Bit) -> Option<Leaf> {
        match self.nodes[bit.node()] {
            Node::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    /// The nodes that `bits` depend on, their own among them, in order.
    pub fn cone(&self, bits: impl IntoIterator<Item = Bit>) -> Vec<NodeId> {
        let (mut pending, mut seen) = (Vec::from_iter(bits), HashSet::new());
        while let Some(bit) = pending.pop() {
            if seen.insert(bit.node()) {
                pending.extend(self.nodes[bit.node()].operands());
            }
        }
        let mut cone = Vec::from_iter(seen);
        cone.sort_unstable();
        cone
    }

    /// The leaves that `bits` depend on.
    pub fn support(&self, bits: impl IntoIterator<Item = Bit>) -> Vec<Leaf> {
        self.cone(bits).into_iter().filter_map(|node| self.leaf(Bit::of(node))).collect()
    }

    /// If `bit` only passes `leaf` on or shuts it out, whether it inverts it.
    pub fn passes_on(&self, bit: Bit, leaf: Leaf) -> Option<bool> {
        // For each node that depends on the leaf: the same answer.
        let mut through = HashMap::<NodeId, Option<bool>>::new();
        for id in self.cone([bit]) {
            let node = &self.nodes[id];
            let polarity = |bit: &Bit| {
                let polarity = *through.get(&bit.node())?;
                Some(polarity.map(|inverts| inverts != bit.is_inverted()))
            };
            let all: Vec<_> = node.operands().iter().filter_map(polarity).collect();
            let answer = match node {
                Node::Leaf(found) if *found == leaf => Some(false),
                _ if all.is_empty() => continue,
                Node::Mux([select, ..]) if polarity(select).is_some() => None,
                Node::And(_) | Node::Mux(_) => {
                    all[0].filter(|_| all.iter().all(|&it| it == all[0]))
                }
                _ => None,
            };
            through.insert(id, answer);
        }
        Some((*through.get(&bit.node())?)? != bit.is_inverted())
    }
}

/// The value of each node, where `None` is unknown.
pub(crate) struct Values(pub Vec<Option<bool>>);

impl Values {
    pub fn unknown(graph: &Graph) -> Self {
        Self(vec![None; graph.nodes.len()])
    }

    pub fn of(&self, bit: Bit) -> Option<bool> {
        Some(self.0[bit.node()]? != bit.is_inverted())
    }

    /// Works these gates out. Leaves keep their values.
    pub fn settle(&mut self, graph: &Graph, nodes: impl IntoIterator<Item = NodeId>) {
        for id in nodes {
            if !matches!(graph.nodes[id], Node::Leaf(_)) {
                self.0[id] = graph.nodes[id].evaluate(|bit| self.of(bit));
            }
        }
    }
}
