//! Moves next-state logic into the clocked blocks that use it.
//!
//! As wires, Verilator works such logic out whenever any of its inputs may have changed, and stores
//! every result. As local variables it is worked out once per clock edge, and the C++ compiler
//! skips what the edge does not need. The wires stay for the waves, and cost nothing without them.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

/// What a module's clocked blocks are made from.
#[derive(Default)]
pub(super) struct Clocked {
    /// For each combinational net, its width and the statements that give it its value.
    pub logic: HashMap<u32, (u32, String)>,
    /// The statements for each event, each with the directive that places it.
    pub blocks: IndexMap<String, Vec<(String, String)>>,
    /// The nets that something other than a register needs.
    needed: Vec<u32>,
}

/// The numbers of the nets that Verilog text names.
fn nets_in(text: &str) -> impl Iterator<Item = u32> {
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
            if let Some((_, statements)) = self.logic.get(&net).filter(|_| wires.insert(net)) {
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
                    .map(|net| format!("    reg [{}:0] _n{net};\n", self.logic[net].0 - 1)),
            );
            fast.extend(locals.iter().map(|net| format!("    {}\n", self.logic[net].1)));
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
            let Some((_, statements)) = self.logic.get(&net) else { continue };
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
