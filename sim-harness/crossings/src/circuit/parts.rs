//! What a circuit is made of.

use crate::graph::{Bit, Graph};
use crate::role::Role;

/// A flat design.
#[derive(Default)]
pub struct Circuit {
    pub(crate) graph: Graph,
    pub(crate) signals: Vec<Signal>,
    pub(crate) inputs: Vec<Port>,
    pub(crate) outputs: Vec<Port>,
    pub(crate) registers: Vec<Register>,
    pub(crate) write_ports: Vec<WritePort>,
    /// Each thing that is not understood, and what it is.
    pub(crate) unknown: Vec<(usize, String)>,
    /// What those things read.
    pub(crate) unknown_inputs: Vec<Bit>,
}

/// Where something is written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Site {
    pub module: String,
    /// As Yosys was given it.
    pub file: String,
    pub line: u32,
}

/// A port, a memory, a variable, or one field of a record.
pub(crate) struct Signal {
    /// With the instances above it.
    pub name: String,
    pub width: usize,
    pub site: Site,
}

/// A bit of a variable or a wire, as a simulator finds it below the core.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Variable {
    pub path: String,
    pub position: usize,
    pub width: usize,
}

/// One bit of a port of the core.
pub(crate) struct Port {
    pub signal: usize,
    pub bit: Bit,
    pub role: Role,
}

/// One flip-flop or latch.
pub(crate) struct Register {
    pub signal: usize,
    pub output: Bit,
    pub data: Bit,
    /// It takes its data as this rises, or for a latch while it is high.
    pub clock: Bit,
    pub is_latch: bool,
    /// When it is set or cleared without a clock.
    pub reset: Bit,
    /// What it holds then.
    pub reset_value: Bit,
    /// What it holds after a clock edge, with that reset taken into account.
    pub next: Bit,
    pub initial: Option<bool>,
    pub variable: Option<Variable>,
    /// The wire that clocks it, and whether on its rising edge.
    pub clock_wire: Option<(Variable, bool)>,
}

/// A write port of a memory.
pub(crate) struct WritePort {
    pub signal: usize,
    pub clock: Bit,
    pub address: Vec<Bit>,
    /// Its enables, and its address and data as far as those let them through.
    pub effects: Vec<Bit>,
}
