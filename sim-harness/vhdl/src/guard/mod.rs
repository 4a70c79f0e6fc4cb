//! Holds a new model against GHDL's simulator, which shares no code with its synthesis.
//!
//! The model is driven with link traffic while each entity's ports are recorded. The recorded inputs
//! are then replayed on the VHDL itself, and every output bit that it defines must agree.

mod bench;
mod comparison;
mod recording;

use std::fs;

use spwsim_text::{Diagnostic, Diagnostics};

use super::conversion::{Conversion, Leaf};
use super::ghdl::Ghdl;
use super::workspace::{Purpose, WRAPPER_FILE, Workspace};
use super::{Design, sensitivity};
use crate::Error;
use comparison::{compare, is_watched};
pub use recording::Recording;
use recording::Step;
use spwsim_device::Configuration;

/// What starts each recorded line of the model's output.
pub const MARK: &str = "spwsim-guard";

/// What turns the recording on. The runtime passes it to every zeroed instance.
pub(super) const PLUSARG: &str = "spwsim_guard";

/// The kind of traffic to record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// With link errors, and random values on the device's own signals.
    Rough,
    /// With neither.
    Gentle,
}

pub(super) fn check(
    design: &Design,
    conversions: &[Conversion],
    configuration: &Configuration,
    record: &dyn Fn(Manner) -> Result<Recording, Error>,
) -> Result<(), Error> {
    let attempt = |manner| {
        for ((number, _), steps) in record(manner)?.instances {
            let Some(conversion) = conversions.get(number) else { continue };
            match replay(design, conversion, &steps, false) {
                Ok(response) => judge(design, conversion, configuration, &steps, &response)?,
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

/// A difference refuses the model, with one exception: it comes from an incomplete sensitivity list
/// alone, so the model is what synthesis makes, and the harness does not watch the bits that differ.
fn judge(
    design: &Design,
    conversion: &Conversion,
    configuration: &Configuration,
    steps: &[Step],
    response: &str,
) -> Result<(), Error> {
    let Err(difference) = compare(conversion, steps, response, &|_, _| true) else { return Ok(()) };
    let omissions = sensitivity::warnings(design);
    match (!omissions.is_empty()).then(|| replay(design, conversion, steps, true)) {
        Some(Ok(response)) => compare(conversion, steps, &response, &|_, _| true)?,
        _ => return Err(difference.into()),
    }
    let watched = |leaf: &Leaf, bit| !design.has_top() || is_watched(configuration, leaf, bit);
    if let Err(difference) = compare(conversion, steps, response, &watched) {
        let mut errors =
            Diagnostics::from(difference.with_help("the cause is a sensitivity list, as follows"));
        errors.extend(omissions);
        return Err(errors.into());
    }
    for Diagnostic { place, message, .. } in omissions {
        eprintln!(
            "{place}: warning: {message}; the model does as synthesis does, and ignores the list"
        );
    }
    Ok(())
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

/// Gives the VHDL's outputs, a line for each step that is compared. `completed` first adds what the
/// sensitivity lists lack.
fn replay(
    design: &Design,
    conversion: &Conversion,
    steps: &[Step],
    completed: bool,
) -> Result<String, Error> {
    let prepare = |rounded| {
        let folder = conversion.workspace.folder.with_file_name("replay");
        let _ = fs::remove_dir_all(&folder);
        let wrapper = conversion.workspace.wrapper().clone();
        let workspace = Workspace::create(
            &folder,
            design,
            wrapper,
            Purpose::Simulation { rounded, completed },
            &conversion.data,
        )?;
        let (file, first) =
            (format!("{}.vhd", bench::BENCH), steps.first().map_or("", |step| &step.inputs));
        workspace.write_generated(&file, &bench::text(conversion, first), design)?;
        let ghdl = Ghdl { workspace: &workspace, standard: conversion.standard };
        ghdl.import(&[WRAPPER_FILE, &file])?;
        ghdl.run("-m", &[bench::BENCH]).map(|_| workspace)
    };
    // Which conversions round a real is told from the text alone, and GHDL may disagree.
    let workspace = &prepare(true).or_else(|_| prepare(false))?;
    workspace.write(bench::STIMULUS, &stimulus(&conversion.inputs, steps))?;
    let ghdl = Ghdl { workspace, standard: conversion.standard };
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
