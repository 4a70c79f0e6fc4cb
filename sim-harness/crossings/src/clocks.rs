//! Sorts clocks into domains. A gated or divided clock is in the domain of the one it is made from.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::circuit::Circuit;
use crate::graph::{Bit, Leaf, Node, NodeId};
use crate::role::Role;

/// An index into [`Clocks::domains`].
pub(crate) type DomainId = usize;

#[derive(Default)]
pub(crate) struct Domain {
    pub name: String,
    /// Where it comes from, and what is made from it.
    pub notes: BTreeSet<String>,
    /// The registers that make further clocks of it.
    pub dividers: BTreeSet<String>,
    /// The links that it is recovered from.
    pub links: BTreeSet<String>,
}

/// Signals that gate or select a clock.
pub(crate) struct ClockGate {
    pub clock: Bit,
    pub domain: DomainId,
    pub controls: Vec<Leaf>,
    /// The domains of the clocks that it selects from.
    pub sources: Vec<DomainId>,
}

#[derive(Default)]
pub(crate) struct Clocks {
    pub domains: Vec<Domain>,
    pub gates: Vec<ClockGate>,
    /// By the node of each clock. `None` for one that is constant.
    by_node: HashMap<NodeId, Option<DomainId>>,
    /// The inputs and registers that clock a flip-flop directly.
    direct: HashSet<Leaf>,
}

impl Clocks {
    pub fn new(circuit: &Circuit, clocks: &[Bit]) -> Self {
        let flip_flops = circuit.registers.iter().filter(|register| !register.is_latch);
        let direct = flip_flops.filter_map(|register| circuit.graph.leaf(register.clock));
        let mut found = Self { direct: direct.collect(), ..Self::default() };
        for &clock in clocks {
            found.trace(circuit, clock);
        }
        found
    }

    /// The domain of a clock that has been traced.
    pub fn of(&self, clock: Bit) -> Option<DomainId> {
        self.by_node.get(&clock.node()).copied().flatten()
    }

    pub fn find(&self, name: &str) -> Option<DomainId> {
        self.domains.iter().position(|domain| domain.name == name)
    }

    pub fn named(&mut self, name: &str) -> DomainId {
        self.find(name).unwrap_or_else(|| {
            self.domains.push(Domain { name: name.into(), ..Domain::default() });
            self.domains.len() - 1
        })
    }

    fn noted(&mut self, domain: DomainId, note: String) -> DomainId {
        self.domains[domain].notes.insert(note);
        domain
    }

    /// A domain of its own, even if another is made from the same clocks.
    fn fresh(&mut self, sources: &BTreeSet<DomainId>, note: &str) -> DomainId {
        let names = BTreeSet::from_iter(sources.iter().map(|&source| &*self.domains[source].name));
        let joined = Vec::from_iter(names).join("|");
        let numbered = (2..).map(|number| format!("{joined}#{number}"));
        let mut names = [joined.clone()].into_iter().chain(numbered);
        let name = names.find(|name| self.find(name).is_none()).unwrap_or_default();
        let domain = self.named(&name);
        self.noted(domain, note.into())
    }

    fn is_clock(&self, circuit: &Circuit, leaf: Leaf) -> bool {
        let is_stated =
            |index: usize| matches!(circuit.inputs[index].role, Role::Clock(_) | Role::Line(_));
        self.direct.contains(&leaf) || matches!(leaf, Leaf::Input(index) if is_stated(index))
    }

    /// The domain that an input makes when it is used as a clock.
    fn of_input(&mut self, circuit: &Circuit, index: usize) -> DomainId {
        let input = &circuit.inputs[index];
        let signal = &circuit.signals[input.signal];
        let (name, note) = match &input.role {
            Role::Clock(name) => (name.clone(), format!("port {}", signal.name)),
            Role::Line(link) => {
                let domain = self.named(&format!("DIN^SIN{link}"));
                self.domains[domain].links.insert(link.clone());
                return self.noted(domain, "recovered from the link".into());
            }
            _ => {
                let before = circuit.inputs[..index].iter().filter(|it| it.signal == input.signal);
                let position = if signal.width > 1 { &format!("[{}]", before.count()) } else { "" };
                (format!("{}{position}", signal.name), "a port that no clock drives".into())
            }
        };
        let domain = self.named(&name);
        self.noted(domain, note)
    }

    fn trace(&mut self, circuit: &Circuit, clock: Bit) -> Option<DomainId> {
        if let Some(&known) = self.by_node.get(&clock.node()) {
            return known;
        }
        // A register that clocks itself meets this.
        self.by_node.insert(clock.node(), None);
        let domain = (!clock.is_constant()).then(|| self.trace_logic(circuit, clock));
        self.by_node.insert(clock.node(), domain);
        domain
    }

    fn trace_logic(&mut self, circuit: &Circuit, clock: Bit) -> DomainId {
        let graph = &circuit.graph;
        let (clocks, controls): (Vec<_>, Vec<_>) =
            graph.support([clock]).into_iter().partition(|&leaf| self.is_clock(circuit, leaf));
        if clocks.is_empty() || graph.leaf(clock).is_some_and(|it| !matches!(it, Leaf::Input(_))) {
            return self.trace_registers(circuit, clock, &graph.support([clock]));
        }
        // A gate behind a switch keeps the switch's domain.
        if let Node::And(sides) = graph.nodes[clock.node()] {
            let has_clock = |side| graph.support([side]).iter().any(|leaf| clocks.contains(leaf));
            if let [(true, inner), (false, control)] | [(false, control), (true, inner)] =
                sides.map(|side| (has_clock(side), side))
                && let Some(domain) = self.trace(circuit, inner)
            {
                let controls = graph.support([control]);
                self.gates.push(ClockGate { clock, domain, controls, sources: Vec::new() });
                return self.noted(domain, "also gated".into());
            }
        }
        let sources = self.of_leaves(circuit, &clocks);
        let domain = match sources.first() {
            None => return self.trace_registers(circuit, clock, &graph.support([clock])),
            Some(&only) if sources.len() == 1 => only,
            _ => self.fresh(&sources, "switched, and taken to be unrelated to its sources"),
        };
        let sources = Vec::from_iter(sources);
        self.gates.push(ClockGate { clock, domain, controls, sources });
        domain
    }

    fn of_leaves(&mut self, circuit: &Circuit, leaves: &[Leaf]) -> BTreeSet<DomainId> {
        let domain = |leaf: &Leaf| match *leaf {
            Leaf::Input(index) => Some(self.of_input(circuit, index)),
            Leaf::Register(index) if self.direct.contains(leaf) => {
                self.trace(circuit, circuit.registers[index].output)
            }
            _ => None,
        };
        leaves.iter().filter_map(domain).collect()
    }

    /// A clock in whose logic there is no other clock.
    fn trace_registers(&mut self, circuit: &Circuit, clock: Bit, leaves: &[Leaf]) -> DomainId {
        let registers = circuit.registers_read([clock]);
        let clocks = registers.iter().map(|&index| circuit.registers[index].clock);
        let mut sources: BTreeSet<_> = clocks.filter_map(|it| self.trace(circuit, it)).collect();
        if let (1, Some(&domain)) = (sources.len(), sources.first()) {
            let controls = leaves.to_vec();
            self.gates.push(ClockGate { clock, domain, controls, sources: Vec::new() });
            let name = circuit.name_of(Leaf::Register(registers[0]));
            self.domains[domain].dividers.insert(name.into());
            return domain;
        }
        if sources.is_empty() {
            sources = self.of_leaves(circuit, leaves);
        }
        if sources.is_empty() {
            let name = leaves.first().map_or("unknown", |&leaf| circuit.name_of(leaf));
            let domain = self.named(name);
            return self.noted(domain, "of unknown origin".into());
        }
        self.fresh(&sources, "made by logic, and taken to be unrelated to its sources")
    }
}
