//! Where a SystemVerilog top's arrays, structs and interfaces become plain vectors.

use std::collections::BTreeSet;
use std::path::PathBuf;

use spwsim_device::hdl::flatten::{Usage, flatten};
use spwsim_text::Source;

use crate::Configuration;
use crate::device::is_vhdl;

/// Changes the sources' `contents` if the top has such ports.
pub(super) fn make_plain(
    configuration: &Configuration,
    paths: &[PathBuf],
    contents: &mut [Vec<u8>],
) {
    let files = paths.iter().zip(&*contents).enumerate().filter(|(_, (path, _))| !is_vhdl(path));
    let decoded =
        files.filter_map(|(at, (path, bytes))| Some((at, Source::decode(path, bytes).ok()?)));
    let (positions, sources): (Vec<_>, Vec<_>) = decoded.unzip();
    let texts = Vec::from_iter(sources.iter().map(Source::text));
    let changed = flatten(&texts, &configuration.top, &usage(configuration)).unwrap_or_default();
    for (at, text) in positions.into_iter().zip(changed) {
        contents[at] = text.into_bytes();
    }
}

fn usage(Configuration { mapping, buses, .. }: &Configuration) -> Usage {
    let inputs: BTreeSet<_> = mapping.inputs.keys().cloned().collect();
    let expressions = mapping.inputs.values().chain(mapping.outputs.values());
    let mut names = inputs.clone();
    names.extend(expressions.flat_map(|expression| expression.names().map(Into::into)));
    let mut nodes = Vec::from_iter(buses.iter().map(|(_, keys)| keys));
    while let Some(node) = nodes.pop() {
        names.extend(node.text().map(Into::into));
        nodes.extend(node.entries().unwrap_or_default().iter().map(|(_, value)| value));
    }
    Usage { inputs, names }
}
