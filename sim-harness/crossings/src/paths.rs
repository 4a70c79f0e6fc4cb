//! Where logic ends, which domain each end and each start is in, and the chains of flip-flops.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::circuit::Circuit;
use crate::clocks::{Clocks, DomainId};
use crate::graph::{Bit, Leaf};
use crate::reset::Resets;
use crate::role::Role;

/// The source of inputs that follow no clock.
const ASYNCHRONOUS: &str = "async";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pin {
    /// A register's data input.
    Data(usize),
    /// A register's asynchronous reset.
    Reset(usize),
    WritePort,
    ClockGate,
    Output,
}

/// Where logic ends.
pub(crate) struct End {
    pub pin: Pin,
    pub signal: usize,
    /// `None` for an output that no clock is known for.
    pub domain: Option<DomainId>,
    /// The edge at which it looks at its bits, unless it always does.
    pub clock: Option<Bit>,
    pub bits: Vec<Bit>,
    pub leaves: Vec<Leaf>,
}

/// A flip-flop that takes one signal from another domain, and those that follow it in a row.
pub(crate) struct Chain {
    pub source: Leaf,
    pub inverts: bool,
    pub stages: Vec<usize>,
}

/// The part of a circuit that can reach an output.
pub(crate) struct Paths<'a> {
    pub circuit: &'a Circuit,
    pub resets: Resets,
    pub clocks: Clocks,
    pub live: BTreeSet<Leaf>,
    pub ends: Vec<End>,
    readers: HashMap<Leaf, Vec<usize>>,
    /// The end at each register's data input.
    data_ends: HashMap<usize, usize>,
    input_domains: HashMap<usize, DomainId>,
    /// The signal of each input that has no stated clock, and the one that it is taken to be on.
    pub assumed: BTreeMap<usize, DomainId>,
}

impl<'a> Paths<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let live = live(circuit);
        let clock = |leaf: &Leaf| match *leaf {
            Leaf::Register(index) => Some(circuit.registers[index].clock),
            Leaf::Written(index) => Some(circuit.write_ports[index].clock),
            _ => None,
        };
        let mut paths = Self {
            circuit,
            resets: Resets::new(circuit),
            clocks: Clocks::new(circuit, &Vec::from_iter(live.iter().filter_map(clock))),
            live,
            ends: Vec::new(),
            readers: HashMap::new(),
            data_ends: HashMap::new(),
            input_domains: HashMap::new(),
            assumed: BTreeMap::new(),
        };
        paths.add_storage();
        paths.add_clock_gates();
        paths.add_outputs();
        paths.place_stated_inputs();
        paths.place_other_inputs();
        paths
    }

    fn add(&mut self, end: End) {
        for &leaf in &end.leaves {
            self.readers.entry(leaf).or_default().push(self.ends.len());
        }
        if let Pin::Data(register) = end.pin {
            self.data_ends.insert(register, self.ends.len());
        }
        self.ends.push(end);
    }

    fn add_clocked(&mut self, pin: Pin, signal: usize, clock: Bit, bits: Vec<Bit>) {
        let (domain, leaves) = (self.clocks.of(clock), self.circuit.graph.support(bits.clone()));
        let clock = Some(clock).filter(|_| !matches!(pin, Pin::Reset(_)));
        self.add(End { pin, signal, domain, clock, bits, leaves });
    }

    fn add_storage(&mut self) {
        for leaf in self.live.clone() {
            if let Leaf::Register(index) = leaf {
                let it = &self.circuit.registers[index];
                self.add_clocked(Pin::Data(index), it.signal, it.clock, vec![it.data]);
                if it.reset != Bit::LOW {
                    let bits = vec![it.reset, it.reset_value];
                    self.add_clocked(Pin::Reset(index), it.signal, it.clock, bits);
                }
            } else if let Leaf::Written(index) = leaf {
                let it = &self.circuit.write_ports[index];
                self.add_clocked(Pin::WritePort, it.signal, it.clock, it.effects.clone());
            }
        }
    }

    /// A gate is shown at the first register that it clocks. A switch's controls are at home in
    /// the clocks that it selects from.
    fn add_clock_gates(&mut self) {
        for gate in std::mem::take(&mut self.clocks.gates) {
            let is_behind = |end: &&End| {
                let cone = end.clock.map(|clock| self.circuit.graph.cone([clock]));
                cone.is_some_and(|cone| cone.contains(&gate.clock.node()))
            };
            let is_at_home =
                |&leaf: &Leaf| self.domain(leaf).is_some_and(|it| gate.sources.contains(&it));
            let leaves: Vec<_> =
                gate.controls.iter().copied().filter(|it| !is_at_home(it)).collect();
            if leaves.is_empty() {
                continue;
            }
            let clocked = self.ends.iter().find(is_behind).map(|end| end.signal);
            let signal = clocked.unwrap_or(self.circuit.signal_of(leaves[0]));
            let (pin, domain, bits) = (Pin::ClockGate, Some(gate.domain), vec![gate.clock]);
            self.add(End { pin, signal, domain, clock: None, bits, leaves });
        }
    }

    /// An output with no stated clock is on that of most of the registers that it shows.
    fn add_outputs(&mut self) {
        for output in &self.circuit.outputs {
            let mut leaves = self.circuit.graph.support([output.bit]);
            leaves.retain(|leaf| !matches!(leaf, Leaf::Input(_)));
            let registers = leaves.iter().filter(|leaf| matches!(leaf, Leaf::Register(_)));
            let usual = commonest(registers.filter_map(|&leaf| self.domain(leaf)));
            let domain = match &output.role {
                Role::On(clock) => self.clocks.find(clock).or(usual),
                _ if self.clocks.of(output.bit).is_some() => None,
                _ => usual,
            };
            let (pin, signal, bits) = (Pin::Output, output.signal, vec![output.bit]);
            self.add(End { pin, signal, domain, clock: None, bits, leaves });
        }
    }

    fn place_stated_inputs(&mut self) {
        for (index, input) in self.circuit.inputs.iter().enumerate() {
            let domain = match &input.role {
                _ if !self.live.contains(&Leaf::Input(index)) => None,
                Role::Clock(clock) | Role::On(clock) => Some(self.clocks.named(clock)),
                Role::Line(_) | Role::Asynchronous => Some(self.clocks.named(ASYNCHRONOUS)),
                Role::Reset { .. } => None,
                Role::Unstated => self.clocks.of(input.bit),
            };
            self.input_domains.extend(domain.map(|domain| (index, domain)));
        }
    }

    /// An input with no stated clock is on the one that uses it most without a synchroniser.
    fn place_other_inputs(&mut self) {
        let mut by_signal = BTreeMap::<usize, Vec<usize>>::new();
        for (index, input) in self.circuit.inputs.iter().enumerate() {
            if !self.input_domains.contains_key(&index) && !self.resets.is_reset(Leaf::Input(index))
            {
                by_signal.entry(input.signal).or_default().push(index);
            }
        }
        for (signal, inputs) in by_signal {
            let ends = inputs.iter().flat_map(|&index| self.readers(Leaf::Input(index)));
            let is_synchroniser = |end: &End| match end.pin {
                Pin::Data(first) => self.gates(first).len() == 1 && self.stages(first).len() > 1,
                _ => false,
            };
            let uses: Vec<_> =
                ends.filter_map(|end| Some((end.domain?, is_synchroniser(end)))).collect();
            let domains = BTreeSet::from_iter(uses.iter().map(|&(domain, _)| domain));
            let plain = uses.iter().filter(|(_, is_synchroniser)| !is_synchroniser);
            let home = match commonest(plain.map(|&(domain, _)| domain)) {
                _ if domains.len() < 2 => domains.first().copied(),
                None => Some(self.clocks.named(ASYNCHRONOUS)),
                home => home,
            };
            if let Some(home) = home {
                self.assumed.insert(signal, home);
                self.input_domains.extend(inputs.iter().map(|&index| (index, home)));
            }
        }
    }

    /// `None` for the device's reset, for what has no clock, and for what is not understood.
    pub fn domain(&self, leaf: Leaf) -> Option<DomainId> {
        match leaf {
            Leaf::Input(index) => self.input_domains.get(&index).copied(),
            Leaf::Register(index) => self.clocks.of(self.circuit.registers[index].clock),
            Leaf::Written(index) => self.clocks.of(self.circuit.write_ports[index].clock),
            Leaf::Unknown(_) => None,
        }
    }

    pub fn readers(&self, leaf: Leaf) -> impl Iterator<Item = &End> {
        self.readers.get(&leaf).into_iter().flatten().map(|&index| &self.ends[index])
    }

    /// The ends that read a register, but for its own data input.
    pub fn other_readers(&self, register: usize) -> impl Iterator<Item = &End> {
        self.readers(Leaf::Register(register)).filter(move |end| end.pin != Pin::Data(register))
    }

    /// What an end reads from other domains.
    pub fn foreign(&self, end: &End) -> Vec<Leaf> {
        let is_foreign =
            |leaf: &Leaf| self.domain(*leaf).zip(end.domain).is_some_and(|(a, b)| a != b);
        end.leaves.iter().copied().filter(is_foreign).collect()
    }

    pub fn data_end(&self, register: usize) -> &End {
        &self.ends[self.data_ends[&register]]
    }

    /// What a register's data input reads, but for itself and for resets.
    fn gates(&self, register: usize) -> HashSet<Leaf> {
        let leaves = self.data_end(register).leaves.iter().copied();
        leaves.filter(|&it| it != Leaf::Register(register) && !self.resets.is_reset(it)).collect()
    }

    /// If a flip-flop copies `source`, whether it inverts it, and the enables and clears that it has.
    pub fn copy(&self, register: usize, source: Leaf) -> Option<(bool, HashSet<Leaf>)> {
        let it = &self.circuit.registers[register];
        let inverts = self.circuit.graph.passes_on(it.data, source).filter(|_| !it.is_latch)?;
        let mut gates = self.gates(register);
        gates.remove(&source);
        let latches =
            gates.is_empty() && self.data_end(register).leaves.contains(&Leaf::Register(register));
        (!latches).then_some((inverts, gates))
    }

    /// A flip-flop, and each that is the only reader of the one before and copies it. An enable or
    /// a clear must be one that the first has too: anything else is logic between the stages.
    pub fn stages(&self, first: usize) -> Vec<usize> {
        let (mut stages, shared) = (vec![first], self.gates(first));
        let domain = self.data_end(first).domain;
        loop {
            let last = stages[stages.len() - 1];
            let readers: Vec<_> = self.other_readers(last).take(2).collect();
            let [end @ &End { pin: Pin::Data(next), .. }] = readers[..] else { return stages };
            let is_copy = self
                .copy(next, Leaf::Register(last))
                .is_some_and(|(_, gates)| gates.is_subset(&shared));
            if !is_copy
                || end.domain != domain
                || !self.foreign(end).is_empty()
                || stages.contains(&next)
            {
                return stages;
            }
            stages.push(next);
        }
    }

    /// The chain that starts at an end, if that takes one foreign signal with no logic before it.
    pub fn chain(&self, end: &End) -> Option<Chain> {
        let (Pin::Data(first), &[source]) = (end.pin, &self.foreign(end)[..]) else { return None };
        let ((inverts, gates), stages) = (self.copy(first, source)?, self.stages(first));
        let is_shared = |&second: &usize| gates.is_subset(&self.gates(second));
        let is_plain = gates.is_empty() || stages.get(1).is_some_and(is_shared);
        is_plain.then_some(Chain { source, inverts, stages })
    }

    /// The link that a leaf is a wire of.
    pub fn link(&self, leaf: Leaf) -> Option<&String> {
        let Leaf::Input(index) = leaf else { return None };
        if let Role::Line(link) = &self.circuit.inputs[index].role { Some(link) } else { None }
    }
}

fn commonest(domains: impl Iterator<Item = DomainId>) -> Option<DomainId> {
    let mut counts = BTreeMap::<DomainId, usize>::new();
    domains.for_each(|domain| *counts.entry(domain).or_default() += 1);
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(domain, _)| domain)
}

/// The leaves that can reach an output. Synthesis removes the rest.
fn live(circuit: &Circuit) -> BTreeSet<Leaf> {
    let outputs = circuit.outputs.iter().map(|output| output.bit);
    let mut pending: Vec<_> = outputs.chain(circuit.unknown_inputs.iter().copied()).collect();
    let (mut seen, mut live) = (vec![false; circuit.graph.nodes.len()], BTreeSet::new());
    while let Some(bit) = pending.pop() {
        if std::mem::replace(&mut seen[bit.node()], true) {
            continue;
        }
        pending.extend(circuit.graph.nodes[bit.node()].operands());
        let Some(leaf) = circuit.graph.leaf(bit) else { continue };
        live.insert(leaf);
        if let Leaf::Register(index) = leaf {
            pending.extend([circuit.registers[index].next, circuit.registers[index].data]);
            pending.push(circuit.registers[index].clock);
        } else if let Leaf::Written(index) = leaf {
            pending.extend(&circuit.write_ports[index].effects);
            pending.push(circuit.write_ports[index].clock);
        }
    }
    live
}
