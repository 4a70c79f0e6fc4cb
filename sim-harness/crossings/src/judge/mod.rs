//! Gives each crossing its kind and its verdict.

mod data;
mod resets;
mod row;

use std::collections::BTreeMap;

use crate::circuit::Circuit;
use crate::finding::{Clock, Crossing, Findings, Kind, Status};
use crate::graph::Leaf;
use crate::paths::Paths;
use crate::proof::Solver;

/// Every crossing of a circuit. Files have the names that Yosys was given.
pub fn judge(circuit: &Circuit, solver: Solver) -> Findings {
    let paths = &Paths::new(circuit);
    let chains: Vec<_> = paths.ends.iter().filter_map(|end| paths.chain(end)).collect();
    let mut crossings = data::judge(paths, &chains, solver);
    crossings.extend(resets::judge(paths, &chains));
    crossings.extend(unknown(paths));
    crossings.sort();
    crossings.dedup();

    let mut counts = BTreeMap::<usize, usize>::new();
    for &leaf in paths.live.iter().filter(|leaf| !matches!(leaf, Leaf::Input(_))) {
        let is_register = usize::from(matches!(leaf, Leaf::Register(_)));
        paths.domain(leaf).into_iter().for_each(|it| *counts.entry(it).or_default() += is_register);
    }
    let domains = &paths.clocks.domains;
    let clock = |(domain, registers): (usize, usize)| {
        let mut notes = Vec::from_iter(domains[domain].notes.iter().map(String::as_str));
        notes.sort_by_key(|note| note.starts_with("also"));
        let dividers = &domains[domain].dividers;
        let divided = format!("also divided, by {}", row::list(dividers));
        notes.extend((!dividers.is_empty()).then_some(&*divided));
        Clock { name: domains[domain].name.clone(), detail: notes.join("; "), registers }
    };
    let assumed = paths.assumed.iter();
    let assumed =
        assumed.map(|(&it, &on)| (circuit.signals[it].name.clone(), domains[on].name.clone()));
    Findings {
        clocks: counts.into_iter().map(clock).collect(),
        crossings,
        assumed_inputs: assumed.collect(),
    }
}

/// Anything may cross inside what is not understood.
fn unknown(paths: &Paths) -> Vec<Crossing> {
    let mut rows = Vec::new();
    for &leaf in &paths.live {
        if let Leaf::Unknown(index) = leaf {
            let (signal, what) = &paths.circuit.unknown[index];
            let mut row =
                row::new(paths, &[leaf], &[], (Kind::Unknown, Status::Unsafe), what.clone());
            row::place(&mut row, &paths.circuit.signals[*signal].site);
            rows.push(row);
        }
    }
    rows
}
