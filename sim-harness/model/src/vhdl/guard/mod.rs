//! Holds a new model against GHDL's simulator, which shares no code with its synthesis.
//!
//! The model is driven with link traffic while each entity's ports are recorded. The recorded inputs
//! are then replayed on the VHDL itself, and every output bit that it defines must agree.

mod bench;
mod recording;
mod traffic;

use std::fs;

use spwsim_script::{Diagnostic, Quantity};

use super::Design;
use super::conversion::{Conversion, Leaf};
use super::ghdl::Ghdl;
use crate::{Configuration, Error, Model};
use recording::Step;
use traffic::Manner;

/// What starts each recorded line of the model's output.
pub(super) const MARK: &str = "spwsim-guard";

/// What turns the recording on. The runtime passes it to every zeroed instance.
pub(super) const PLUSARG: &str = "spwsim_guard";

pub(super) fn check(
    design: &Design,
    conversions: &[Conversion],
    model: &Model,
    configuration: &Configuration,
) -> Result<(), Error> {
    let attempt = |manner| {
        for ((number, _), steps) in traffic::record(model, configuration, manner)?.instances {
            let Some(conversion) = conversions.get(number) else { continue };
            match replay(design, conversion, &steps) {
                Ok(response) => compare(conversion, &steps, &response)?,
                Err(stopped) => return Ok(Some(stopped)),
            }
        }
        Ok::<_, Error>(None)
    };
    // Random values can break a rule of the design's own, such as the range of an index.
    if attempt(Manner::Rough)?.is_none() {
        return Ok(());
    }
    match attempt(Manner::Gentle)? {
        None => Ok(()),
        Some(Error::Input(errors)) => {
            let explained = errors.into_iter().next().map(|mut error| {
                error.message =
                    format!("GHDL's simulator stopped on ordinary link traffic: {}", error.message);
                error.with_help(
                    "the model cannot be checked against the VHDL until this is corrected",
                )
            });
            explained.map_or(Ok(()), |error| Err(error.into()))
        }
        Some(other) => Err(other),
    }
}

/// Each leaf with its part of a line of bits.
fn fields<'a>(leaves: &'a [Leaf], mut bits: &'a str) -> impl Iterator<Item = (&'a Leaf, &'a str)> {
    leaves.iter().map_while(move |leaf| {
        let field;
        (field, bits) = bits.split_at_checked(leaf.width as usize)?;
        Some((leaf, field))
    })
}

fn stimulus(inputs: &[Leaf], steps: &[Step]) -> String {
    let mut text = String::new();
    for (index, step) in steps.iter().enumerate() {
        // Where data and a clock change together, the model's registers take the new data.
        let before = fields(inputs, &steps[index.saturating_sub(1)].inputs);
        let pairs = fields(inputs, &step.inputs).zip(before);
        let early: String =
            pairs.map(|((leaf, new), (_, old))| if leaf.is_clock { old } else { new }).collect();
        if early != step.inputs && early != steps[index.saturating_sub(1)].inputs {
            text += &format!("-{early}\n");
        }
        text += &format!("{}{}\n", if step.compared_at.is_some() { '?' } else { '-' }, step.inputs);
    }
    text
}

/// Gives the VHDL's outputs, a line for each step that is compared.
fn replay(design: &Design, conversion: &Conversion, steps: &[Step]) -> Result<String, Error> {
    let (workspace, file) = (&conversion.workspace, format!("{}.vhd", bench::BENCH));
    let first = steps.first().map_or("", |step| &step.inputs);
    workspace.write_generated(&file, &bench::text(conversion, first), design)?;
    workspace.write(bench::STIMULUS, &stimulus(&conversion.inputs, steps))?;
    let ghdl = Ghdl { workspace, standard: conversion.standard };
    ghdl.import(&[&file])?;
    ghdl.run("-m", &[bench::BENCH])?;
    // The stop time ends any clock that the design makes for itself in simulation-only code.
    let stop = format!("--stop-time={}us", 2 * steps.len() + 1);
    let options = ["--asserts=disable", "--ieee-asserts=disable", "--max-stack-alloc=0", &stop];
    ghdl.run("-r", &[&[bench::BENCH], &options[..]].concat())?;
    let path = workspace.folder.join(bench::RESPONSE);
    let response = fs::read_to_string(&path).map_err(Error::cache(&path))?;
    if response.lines().count() != steps.iter().filter(|step| step.compared_at.is_some()).count() {
        return Err(workspace
            .error(None, "its signals do not settle, or it ends the simulation")
            .into());
    }
    Ok(response)
}

fn compare(conversion: &Conversion, steps: &[Step], response: &str) -> Result<(), Diagnostic> {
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
        for (index, ((_, model), (_, vhdl))) in
            fields(outputs, model).zip(fields(outputs, vhdl)).enumerate()
        {
            ever_defined[index] |= vhdl.bytes().any(|bit| bit != b'X');
            if model
                .bytes()
                .zip(vhdl.bytes())
                .any(|(ours, theirs)| ours != theirs && theirs != b'X')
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
            "in the logic behind this output, look for a signal missing from a sensitivity list, a \
             register without a reset, or a clock that passes through an assignment; failing \
             those, GHDL has synthesised a statement wrongly, so write it another way",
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
