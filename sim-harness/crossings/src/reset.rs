//! What the device's reset does to each register.

use std::collections::HashMap;

use crate::circuit::Circuit;
use crate::graph::{Leaf, Values};
use crate::role::Role;

/// More clock cycles than any reset takes to reach the last register.
const CYCLES: usize = 32;

pub(crate) struct Resets {
    /// Each register's value after a reset: or else its initial value, or else 0.
    pub state: Vec<bool>,
    /// The reset inputs, and the registers that only pass them on, each with its released value.
    pub tree: HashMap<Leaf, bool>,
}

impl Resets {
    pub fn new(circuit: &Circuit) -> Self {
        let mut tree = HashMap::new();
        // An input that the device file says nothing of is a reset if it is wired as one.
        for register in &circuit.registers {
            if let Some(leaf @ Leaf::Input(index)) = circuit.graph.leaf(register.reset)
                && circuit.inputs[index].role == Role::Unstated
            {
                tree.insert(leaf, register.reset.is_inverted());
            }
        }
        for (index, input) in circuit.inputs.iter().enumerate() {
            if let Role::Reset { active_high } = input.role {
                tree.insert(Leaf::Input(index), !active_high);
            }
        }
        let [held, released] = [true, false].map(|is_held| settled(circuit, &tree, is_held));
        let mut state = Vec::new();
        for (index, register) in circuit.registers.iter().enumerate() {
            state.push(held[index].or(register.initial).unwrap_or(false));
            if let Some(value) = released[index].filter(|&value| held[index] == Some(!value)) {
                tree.insert(Leaf::Register(index), value);
            }
        }
        Self { state, tree }
    }

    pub fn is_reset(&self, leaf: Leaf) -> bool {
        self.tree.contains_key(&leaf)
    }
}

/// The value that each register comes to, whatever the first state and the other inputs.
fn settled(circuit: &Circuit, resets: &HashMap<Leaf, bool>, is_held: bool) -> Vec<Option<bool>> {
    let mut values = Values::unknown(&circuit.graph);
    for (index, input) in circuit.inputs.iter().enumerate() {
        values.0[input.bit.node()] = resets.get(&Leaf::Input(index)).map(|&off| off != is_held);
    }
    let mut state = vec![None; circuit.registers.len()];
    for _ in 0..CYCLES {
        values.settle(&circuit.graph, 0..circuit.graph.nodes.len());
        let next: Vec<_> = circuit.registers.iter().map(|it| values.of(it.next)).collect();
        if next == state {
            break;
        }
        state = next;
        for (register, &value) in circuit.registers.iter().zip(&state) {
            values.0[register.output.node()] = value;
        }
    }
    state
}
