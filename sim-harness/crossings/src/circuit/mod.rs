//! A design as flip-flops, memories and the gates between them, with the names of its source.

mod flatten;
mod json;
mod names;
mod parts;

use std::collections::{BTreeSet, HashMap};

pub use names::VhdlNames;
pub use parts::Circuit;
pub(crate) use parts::{Site, Variable};

use crate::graph::{Bit, Leaf};
use crate::role::Role;

/// The commands that take an elaborated design to the netlist that [`Circuit::read`] takes. They
/// keep the hierarchy, merge no two registers, and turn small tables into logic that proofs can read.
pub const ELABORATE: &str = "\
proc
chformal -remove
setattr -set spwsim_register 1 t:$*ff* t:$*latch* %u %x:+[Q] w:* %i
opt_expr -keepdc -mux_undef
opt_clean
memory_collect
memory_map t:$mem_v2 r:WR_PORTS=0 %i r:SIZE<=1024 %i
techmap
opt_clean
write_json";

impl Circuit {
    /// Reads Yosys's JSON. `role` is given a port's name, a bit's position and the port's width.
    pub fn read(
        json: &str,
        vhdl: &VhdlNames,
        role: &dyn Fn(&str, usize, usize) -> Role,
    ) -> Result<Self, String> {
        let netlist = serde_json::from_str(json).map_err(|error| error.to_string())?;
        let circuit = flatten::flatten(&netlist, vhdl, &HashMap::new(), role)?;
        match circuit.voted_copies() {
            copies if copies.is_empty() => Ok(circuit),
            copies => flatten::flatten(&netlist, vhdl, &copies, role),
        }
    }

    /// Three flip-flops with the same inputs and a vote behind them act as one: they change in the
    /// same direction, so the vote has no glitch. This gives the first for each of the others.
    fn voted_copies(&self) -> HashMap<usize, usize> {
        let mut alike = HashMap::<_, Vec<usize>>::new();
        for (index, it) in self.registers.iter().enumerate().filter(|(_, it)| !it.is_latch) {
            alike.entry((it.data, it.clock, it.next, it.initial)).or_default().push(index);
        }
        let meet = |one: usize, other: usize| {
            self.graph.has_and(self.registers[one].output, self.registers[other].output)
        };
        // All the bits of a bus must be known by the same copy.
        let rank = |index: usize| (self.name_of(Leaf::Register(index)), index);
        let mut copies = HashMap::new();
        for group in alike.values().filter(|group| (3..=48).contains(&group.len())) {
            for &first in group {
                let others: Vec<_> =
                    group.iter().copied().filter(|&it| it != first && meet(first, it)).collect();
                if let [second, third] = others[..]
                    && rank(first) < rank(second).min(rank(third))
                    && meet(second, third)
                {
                    copies.extend([(second, first), (third, first)]);
                }
            }
        }
        copies
    }

    /// Whether the top module has an output. Synthesis leaves nothing of one that has none.
    pub fn has_outputs(&self) -> bool {
        !self.outputs.is_empty()
    }

    /// The index of the signal that a leaf is a bit of.
    pub(crate) fn signal_of(&self, leaf: Leaf) -> usize {
        match leaf {
            Leaf::Input(index) => self.inputs[index].signal,
            Leaf::Register(index) => self.registers[index].signal,
            Leaf::Written(index) => self.write_ports[index].signal,
            Leaf::Unknown(index) => self.unknown[index].0,
        }
    }

    pub(crate) fn name_of(&self, leaf: Leaf) -> &str {
        &self.signals[self.signal_of(leaf)].name
    }

    /// The registers that `bits` read.
    pub(crate) fn registers_read(&self, bits: impl IntoIterator<Item = Bit>) -> Vec<usize> {
        let register = |leaf| if let Leaf::Register(index) = leaf { Some(index) } else { None };
        self.graph.support(bits).into_iter().filter_map(register).collect()
    }

    /// The registers that `bits` read, then those that these read, and so on for `steps` more
    /// clock cycles. It passes only through those that are `wanted`.
    pub(crate) fn registers_behind(
        &self,
        bits: impl IntoIterator<Item = Bit>,
        steps: usize,
        wanted: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        let (mut found, mut front) = (BTreeSet::new(), Vec::from_iter(bits));
        for _ in 0..=steps {
            let read = self.registers_read(front).into_iter();
            let new = read.filter(|&index| wanted(index) && found.insert(index));
            front = new.map(|index| self.registers[index].next).collect();
        }
        found
    }
}
