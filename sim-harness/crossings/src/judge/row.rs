//! One line of the table of crossings.

use std::collections::BTreeSet;

use crate::circuit::Site;
use crate::finding::{Crossing, Kind, Status};
use crate::graph::Leaf;
use crate::paths::{End, Paths, Pin};

/// The crossing of `sources`, which are bits of one signal, into `ends`, which are in one domain.
pub(super) fn new(
    paths: &Paths,
    sources: &[Leaf],
    ends: &[&End],
    (kind, status): (Kind, Status),
    detail: String,
) -> Crossing {
    let signals = &paths.circuit.signals;
    let clock = |domain: Option<usize>| domain.map(|it| paths.clocks.domains[it].name.clone());
    let name = |end: &&End| match end.pin {
        Pin::ClockGate => format!("the clock of {}", signals[end.signal].name),
        _ => signals[end.signal].name.clone(),
    };
    let from = if paths.resets.is_reset(sources[0]) { "async" } else { "?" };
    let bits = match sources {
        [leaf @ Leaf::Written(_), ..] => signals[paths.circuit.signal_of(*leaf)].width,
        _ => BTreeSet::from_iter(sources).len(),
    };
    let mut row = Crossing {
        status,
        source_clock: clock(paths.domain(sources[0])).unwrap_or(from.into()),
        destination_clock: clock(ends.first().and_then(|end| end.domain)).unwrap_or("?".into()),
        signal: paths.circuit.name_of(sources[0]).into(),
        kind,
        stages: 0,
        into: Vec::from_iter(BTreeSet::from_iter(ends.iter().map(name))),
        module: String::new(),
        file: String::new(),
        line: 0,
        detail,
        bits,
        waiver: None,
        configurations: Vec::new(),
    };
    ends.iter()
        .min_by_key(|end| name(end))
        .inspect(|end| place(&mut row, &signals[end.signal].site));
    row
}

pub(super) fn place(row: &mut Crossing, site: &Site) {
    (row.module, row.file, row.line) = (site.module.clone(), site.file.clone(), site.line);
}

/// Up to three names.
pub(super) fn list<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let names = BTreeSet::from_iter(names.into_iter().map(|name| name.as_ref().to_owned()));
    let first = Vec::from_iter(names.iter().take(3).map(String::as_str)).join(", ");
    if names.len() > 3 { format!("{first} and {} more", names.len() - 3) } else { first }
}
