//! Moves next-state logic into the clocked blocks that use it.
//!
//! As wires, Verilator works such logic out whenever any of its inputs may have changed, and stores
//! every result. As local variables it is worked out once per clock edge, and only as far as
//! that edge needs it. The wires stay for the waves, and cost nothing without them.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::branches::Branches;

/// How a combinational net gets its value.
pub(super) struct Logic {
    pub width: u32,
    pub statements: String,
    /// The operands that the statements always read.
    pub always: String,
    /// For a multiplexer, each condition and the operand that it selects. The last is the `else`.
    pub arms: Vec<(String, String)>,
    /// The same for the multiplexers of one `if` or `case`.
    pub place: String,
}

impl Logic {
    pub fn new(width: u32, statements: String, always: String) -> Self {
        Self { width, statements, always, arms: Vec::new(), place: String::new() }
    }
}

/// What a module's clocked blocks are made from.
#[derive(Default)]
pub(super) struct Clocked {
    pub logic: HashMap<u32, Logic>,
    /// The statements for each event, each with the directive that places it.
    pub blocks: IndexMap<String, Vec<(String, String)>>,
    /// The nets that something other than a register needs.
    needed: Vec<u32>,
}

/// The numbers of the nets that Verilog text names.
pub(super) fn nets_in(text: &str) -> impl Iterator<Item = u32> {
    text.split("_n")
        .skip(1)
        .filter_map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok())
}

impl Clocked {
    /// Notes that the nets in `text` are worked out as wires in any case.
    pub fn need(&mut self, text: &str) {
        self.needed.extend(nets_in(text));
    }

    pub fn text(mut self) -> String {
        let mut wires = HashSet::new();
        while let Some(net) = self.needed.pop() {
            if let Some(Logic { statements, .. }) =
                self.logic.get(&net).filter(|_| wires.insert(net))
            {
                self.needed.extend(nets_in(statements));
            }
        }
        self.logic.retain(|net, _| !wires.contains(net));

        // Synthesis, which plants mutants, needs each register's own place and has no use for this.
        let (mut plain, mut fast) = (String::new(), String::new());
        for (index, (event, statements)) in self.blocks.iter().enumerate() {
            let mut body = String::new();
            for (place, statement) in statements {
                plain += &format!("{place}  always @({event}) {statement}\n");
                body += &format!("    {statement}\n");
            }
            let locals = self.in_order(&body).unwrap_or_default();
            fast += &format!("  always @({event}) begin : _edge{index}\n");
            fast.extend(
                locals
                    .iter()
                    .map(|net| format!("    reg [{}:0] _n{net};\n", self.logic[net].width - 1)),
            );
            // Verilator keeps a variable in memory unless it is set before any `if`.
            fast.extend(locals.iter().map(|net| format!("    _n{net} = 0;\n")));
            let in_a_row = || {
                locals.iter().map(|net| format!("    {}\n", self.logic[net].statements)).collect()
            };
            let branching =
                (!locals.is_empty()).then(|| Branches::write(&self.logic, &locals, &body));
            fast += &branching.flatten().unwrap_or_else(in_a_row);
            fast += &format!("{body}  end\n");
        }
        format!("`ifdef SYNTHESIS\n{plain}`else\n{fast}`endif\n")
    }

    /// The logic behind `body`, each net after those that it reads. `None` if it has a loop, as
    /// when one bit of a vector depends on another.
    fn in_order(&self, body: &str) -> Option<Vec<u32>> {
        let mut order = Vec::new();
        let mut is_done = HashMap::new();
        let mut pending: Vec<_> = nets_in(body).map(|net| (net, false)).collect();
        while let Some((net, inputs_done)) = pending.pop() {
            let Some(Logic { statements, .. }) = self.logic.get(&net) else { continue };
            match is_done.get(&net) {
                _ if inputs_done => order.push(net),
                Some(true) => continue,
                Some(false) => return None,
                None => {
                    pending.push((net, true));
                    // The statements name their own net first.
                    let inputs = nets_in(statements).filter(|&input| input != net);
                    pending.extend(inputs.map(|input| (input, false)));
                }
            }
            is_done.insert(net, inputs_done);
        }
        Some(order)
    }
}
