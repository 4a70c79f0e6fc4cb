//! Compares the model's outputs with the VHDL's.

use spwsim_text::{Diagnostic, Quantity};

use super::{Conversion, Leaf, Step, fields};
use spwsim_device::Configuration;
use spwsim_device::hdl::verilog::words;

/// Whether an expression in the device file may read this bit of the top's output.
pub(super) fn is_watched(configuration: &Configuration, leaf: &Leaf, bit: usize) -> bool {
    let mapping = &configuration.mapping;
    mapping.inputs.values().chain(mapping.outputs.values()).any(|expression| {
        let words: Vec<_> = words(expression.text()).into_iter().map(|(_, word)| word).collect();
        let mut uses = (0..words.len()).filter(|&at| words[at].eq_ignore_ascii_case(&leaf.name));
        uses.any(|at| match words[at + 1..] {
            ["[", only, "]", ..] => only.parse().ok().is_none_or(|only: usize| only == bit),
            ["[", high, ":", low, "]", ..] => {
                (low.parse().unwrap_or(0)..=high.parse().unwrap_or(usize::MAX)).contains(&bit)
            }
            _ => true,
        })
    })
}

/// Looks at the bits that `counts` picks. `response` has a line for each step that is compared.
pub(super) fn compare(
    conversion: &Conversion,
    steps: &[Step],
    response: &str,
    counts: &dyn Fn(&Leaf, usize) -> bool,
) -> Result<(), Diagnostic> {
    let outputs = &conversion.outputs;
    let refuse = |leaf: &Leaf, message: String| {
        conversion.workspace.quote(Diagnostic::new(leaf.port.place.clone(), message))
    };
    let compared: Vec<_> =
        steps.iter().filter_map(|step| Some((step.compared_at?, &*step.outputs))).collect();
    let mut ever_defined = vec![false; outputs.len()];
    // The first difference of each output, the earliest first.
    let mut differences = indexmap::IndexMap::new();
    for (&(time, model), vhdl) in compared.iter().zip(response.lines()) {
        for (index, ((leaf, model), (_, vhdl))) in
            fields(outputs, model).zip(fields(outputs, vhdl)).enumerate()
        {
            ever_defined[index] |= vhdl.bytes().any(|bit| bit != b'X');
            let mut bits = model.bytes().zip(vhdl.bytes()).rev().enumerate();
            if bits
                .any(|(bit, (ours, theirs))| ours != theirs && theirs != b'X' && counts(leaf, bit))
            {
                differences.entry(index).or_insert((time, model, vhdl));
            }
        }
    }
    if let Some((&index, &(time, model, vhdl))) = differences.first() {
        let (leaf, time) = (&outputs[index], Quantity::picoseconds(time));
        let all: Vec<_> = differences.keys().map(|&index| &*outputs[index].path).collect();
        let message = format!(
            "the model differs from GHDL's simulation, and is refused: after {time}, `{}` is {vhdl} \
             in the VHDL and {model} in the model (outputs that differ: {:.200})",
            leaf.path,
            all.join(", ")
        );
        return Err(refuse(leaf, message).with_help(
            "in the logic behind this output, look for a register without a reset, or a clock that \
             passes through an assignment; failing those, GHDL has synthesised a statement wrongly, \
             so write it another way",
        ));
    }
    // Nothing was proved about an output that moves in the model and is never defined in the VHDL.
    let value = |bits, index| fields(outputs, bits).nth(index).map(|(_, value)| value);
    let moves = |index: &usize| {
        compared.windows(2).any(|pair| value(pair[0].1, *index) != value(pair[1].1, *index))
    };
    match (0..outputs.len()).filter(|&index| !ever_defined[index]).find(moves) {
        Some(index) => {
            let leaf = &outputs[index];
            let message = format!(
                "`{}` stays undefined in GHDL's simulation, so the model cannot be checked",
                leaf.path
            );
            Err(refuse(leaf, message)
                .with_help("give the registers behind it a reset or an initial value"))
        }
        None => Ok(()),
    }
}
