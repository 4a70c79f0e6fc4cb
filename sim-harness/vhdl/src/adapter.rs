//! The Verilog module that stands for a VHDL entity, under the entity's own name.

use super::FILE;
use super::conversion::Conversion;
use super::simulation::Leaf;

/// What starts each line in which an adapter prints its ports.
pub const MARK: &str = "spwsim-guard";

/// What turns that printing on.
const PLUSARG: &str = "spwsim_guard";

/// One set of generics with which the entity is used.
pub(super) struct Variant {
    /// Its number among all conversions.
    pub number: usize,
    /// A Verilog expression over the adapter's parameters that holds when it is meant.
    pub condition: String,
}

/// `as_written` gives a name the letter case that its user writes it in.
pub(super) fn text(
    name: &str,
    parameters: &str,
    variants: &[Variant],
    conversions: &[Conversion],
    as_written: &dyn Fn(&str) -> String,
) -> String {
    let escaped = |leaf: &Leaf| format!("\\{} ", as_written(&leaf.port.name));
    let mut ports = indexmap::IndexMap::<String, (&Leaf, String)>::new();
    let mut body = String::new();
    for variant in variants {
        let conversion = &conversions[variant.number];
        for leaf in &conversion.elaborated.leaves {
            let width = format!("{} ? {} : ", variant.condition, leaf.port.width - 1);
            ports.entry(escaped(leaf)).or_insert((leaf, String::new())).1 += &width;
        }
        let item = |leaf: &Leaf| format!(", {}", escaped(leaf));
        let inputs: String = conversion.inputs().map(item).collect();
        let outputs: String = conversion.outputs().map(item).collect();
        let (Variant { number, condition }, module) = (variant, &conversion.module);
        body += &format!(
            "  if ({condition}) begin : vhdl{number}
    {module} wrapper(_awake{inputs}{outputs});
`ifndef SYNTHESIS
    always @* if (_recording) $display(\"{MARK} {number} %b %b %m .\", {{1'b0{inputs}}}, {{1'b0{outputs}}});
`endif
  end\n"
        );
    }
    ports.sort_by(|_, (one, _), _, (other, _)| one.place.cmp(&other.place));
    let port = |(name, (leaf, top_bit)): (&String, &(&Leaf, String))| {
        format!("{} [{top_bit}0:0] {name}", if leaf.is_input() { "input" } else { "output" })
    };
    let ports = ports.iter().map(port).collect::<Vec<_>>().join(",\n  ");
    // This block runs once, after the logic has first settled, and only asynchronous resets need it.
    // Without an edge in its list, Verilator would take it for combinational logic.
    let waking =
        variants.iter().any(|variant| conversions[variant.number].verilog.contains("_awake &"));
    let waking = if waking { "  always @(posedge _never or _awake) _awake <= 1;\n" } else { "" };
    format!(
        "`line 1 \"{FILE}\" 0
module \\{name} {parameters}(\n  {ports});
`ifdef SYNTHESIS
  wire _awake = 1;
`else
  reg _awake = 0, _never = 0, _recording;
  initial _recording = $test$plusargs(\"{PLUSARG}\") != 0;
{waking}`endif
{body}endmodule\n\n"
    )
}
