//! Verilog that makes a design's synchronisers resolve a cycle late at random.
//!
//! It stands beside the core, whose sources stay as they are. Just after a clock edge it puts a
//! first stage back to the value from before the source's latest change, as a flip-flop does that
//! goes metastable and settles to the old value.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::circuit::{Circuit, Variable};
use crate::graph::Leaf;
use crate::paths::{Chain, Paths};

/// A first stage, and what it takes.
struct Stage<'a> {
    variable: &'a Variable,
    /// As Verilog, and inverted if the stage inverts it.
    source: String,
}

/// The statements, for a module that has the design as `core`, and how many flip-flops they are
/// for. Those in a file that `has_own_model` are left alone.
pub fn late_arrival(circuit: &Circuit, has_own_model: &dyn Fn(&str) -> bool) -> (String, usize) {
    let paths = Paths::new(circuit);
    let mut by_clock = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for chain in paths.ends.iter().filter_map(|end| paths.chain(end)) {
        let first = &circuit.registers[chain.stages[0]];
        if has_own_model(&circuit.signals[first.signal].site.file) {
            continue;
        }
        if let (Some(clock), Some(stage)) = (&first.clock_wire, stage(circuit, &chain)) {
            // One wire has a name in each module that it reaches, and any of them will do.
            let by_source = by_clock.entry(first.clock).or_default();
            by_source.entry(paths.domain(chain.source)).or_default().push((clock, stage));
        }
    }
    let (mut text, mut count) = (String::new(), 0);
    for (number, by_source) in by_clock.into_values().enumerate() {
        let Some((clock, rises)) = by_source.values().flatten().next().map(|it| it.0) else {
            continue;
        };
        let event = format!("{} {}", if *rises { "posedge" } else { "negedge" }, select(clock));
        let groups: Vec<Vec<_>> =
            by_source.into_values().map(|it| it.into_iter().map(|it| it.1).collect()).collect();
        count += groups.iter().flatten().count();
        text += &for_clock(&format!("_late{number}"), &event, &groups);
    }
    (text, count)
}

/// Only a register's changes are known to be on a clock. The partner gives a link's wires their own timing.
fn stage<'a>(circuit: &'a Circuit, chain: &Chain) -> Option<Stage<'a>> {
    let Leaf::Register(source) = chain.source else { return None };
    let source = select(circuit.registers[source].variable.as_ref()?);
    let source = if chain.inverts { format!("!{source}") } else { source };
    Some(Stage { variable: circuit.registers[chain.stages[0]].variable.as_ref()?, source })
}

/// A shift finds a bit whatever the variable's type and bounds.
fn select(Variable { path, position, width }: &Variable) -> String {
    if *width == 1 {
        format!("core.{path}")
    } else {
        format!("(|(core.{path} & ({width}'d1 << {position})))")
    }
}

fn joined(bits: impl DoubleEndedIterator<Item = String>) -> String {
    format!("{{{}}}", Vec::from_iter(bits.rev()).join(", "))
}

/// Each of `groups` has the stages whose sources share a clock. Only a group's latest change can be
/// late: were older ones late too, a Gray count from a faster clock would seem to tear.
fn for_clock(name: &str, event: &str, groups: &[Vec<Stage>]) -> String {
    let (mut text, mut at_edge, mut after_edge) = (String::new(), String::new(), String::new());
    let mut flips = BTreeMap::<&str, String>::new();
    for (number, stages) in groups.iter().enumerate() {
        let (it, width) = (format!("{name}_{number}"), stages.len());
        let (vector, words) = (format!("[{}:0]", width - 1), width.div_ceil(32));
        let sources = joined(stages.iter().map(|stage| stage.source.clone()));
        let firsts = joined(stages.iter().map(|stage| select(stage.variable)));
        let dice = joined((0..words).map(|_| "$urandom".into()));
        _ = write!(text, "  wire {vector} {it}_source = {sources};
  reg {vector} {it}_latest = 0, {it}_before = 0, {it}_moved = 0, {it}_seen = 0, {it}_held = 0, {it}_late = 0;
  reg [15:0] {it}_changes = 0, {it}_counted = 0;
  reg [{}:0] {it}_dice = 0;
  always_latch if ({it}_source !== {it}_latest) begin
    {it}_before = {it}_latest; {it}_latest = {it}_source; {it}_changes = {it}_changes + 16'd1;
  end
", 32 * words - 1);
        _ = write!(
            at_edge,
            "    {it}_moved <= {it}_changes != {it}_counted ? {it}_latest ^ {it}_before : 0;
    {it}_counted <= {it}_changes; {it}_seen <= {it}_latest; {it}_held <= {firsts};
    if ({it}_changes != {it}_counted) {it}_dice <= {dice};
"
        );
        // A pulse that began late also ends late, so that one which spans an edge is never lost.
        _ = write!(after_edge, "    {it}_late = {it}_moved & ~({firsts} ^ {it}_seen) & (({firsts} ^ {it}_held) & {it}_dice{vector} | ~({firsts} ^ {it}_held) & {it}_late);
    if (^{it}_late === 1'bx) {it}_late = 0;
");
        for (index, Stage { variable: Variable { path, position, width }, .. }) in
            stages.iter().enumerate()
        {
            _ = write!(
                flips.entry(path).or_default(),
                " | ({it}_late[{index}] ? {width}'d1 << {position} : {width}'d0)"
            );
        }
    }
    for (path, mask) in flips {
        let mask = mask.trim_start_matches(" | ");
        _ = writeln!(after_edge, "    if (|({mask})) core.{path} <= core.{path} ^ ({mask});");
    }
    format!(
        "{text}  reg {name}_turn = 0;
  always @({event}) begin
{at_edge}    {name}_turn <= !{name}_turn;
  end
  always @(posedge {name}_turn or negedge {name}_turn) begin
{after_edge}  end
"
    )
}
