//! The initial values of registers, which Yosys's `mutate` loses.
//!
//! Yosys keeps an initial value on a wire. A fault at a register's output gives the register a new
//! wire, and leaves the value behind on the old one, even while the fault is turned off.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

#[derive(Default, Deserialize)]
struct Netlist {
    modules: HashMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    cells: HashMap<String, Cell>,
    netnames: HashMap<String, Wire>,
}

/// A bit is the number of a net, or a constant in quotes.
type Bits = Vec<Value>;

#[derive(Deserialize)]
struct Cell {
    connections: Connections,
}

#[derive(Deserialize)]
struct Connections {
    #[serde(rename = "Q", default)]
    output: Bits,
}

#[derive(Deserialize)]
struct Wire {
    bits: Bits,
    attributes: Attributes,
}

#[derive(Deserialize)]
struct Attributes {
    /// The highest bit first.
    #[serde(default)]
    init: String,
}

/// `0`, `1` or `x` for each bit of each register.
pub(super) struct InitialValues(HashMap<String, Vec<char>>);

impl InitialValues {
    /// Reads the output of `write_json`.
    pub fn parse(json: &str) -> Self {
        let mut registers = HashMap::new();
        for module in
            serde_json::from_str::<Netlist>(json).unwrap_or_default().modules.into_values()
        {
            let wires = module.netnames.values();
            let values =
                wires.flat_map(|wire| wire.bits.iter().zip(wire.attributes.init.chars().rev()));
            let known: HashMap<_, _> =
                values.filter(|(_, value)| matches!(value, '0' | '1')).collect();
            for (name, cell) in &module.cells {
                let bits = cell
                    .connections
                    .output
                    .iter()
                    .map(|bit| known.get(bit).copied().unwrap_or('x'));
                registers.insert(name.clone(), bits.collect());
            }
        }
        Self(registers)
    }

    /// The command that puts a bit's value on the wire that `mutate` has just made for it.
    pub fn restore(&self, register: &str, bit: usize) -> String {
        match self.0.get(register).filter(|bits| bits.iter().any(|&value| value != 'x')) {
            Some(bits) => format!(
                "\nsetattr -set init 1'b{} c:{register} %co1:+[Q] w:$auto$mutate* %i a:init %d",
                bits.get(bit).unwrap_or(&'x')
            ),
            None => String::new(),
        }
    }
}
