//! The crossings of resets.

use std::collections::{BTreeMap, HashMap};

use super::row;
use crate::finding::{Crossing, Kind, Status};
use crate::graph::Leaf;
use crate::paths::{Chain, End, Paths, Pin};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Release {
    Synchronised,
    Direct,
    /// Through logic that can glitch, into a synchroniser.
    Glitchy,
}

pub(super) fn judge(paths: &Paths, chains: &[Chain]) -> Vec<Crossing> {
    let synchronisers = synchronisers(paths, chains);
    let is_external = |leaf: &Leaf| matches!(leaf, Leaf::Input(_)) && paths.resets.is_reset(*leaf);
    let mut groups = BTreeMap::<_, (Vec<&End>, usize)>::new();
    for end in paths.ends.iter().filter(|end| end.domain.is_some()) {
        let mut sources: Vec<_> = end.leaves.iter().copied().filter(is_external).collect();
        let stages = match end.pin {
            Pin::Reset(register) => {
                sources.extend(paths.foreign(end));
                synchronisers.get(&register).copied()
            }
            Pin::Data(first) if end.leaves.len() == 1 && !sources.is_empty() => {
                Some(paths.stages(first).len()).filter(|&stages| stages > 1)
            }
            _ => None,
        };
        let terms = end.leaves.iter().filter(|&&leaf| !paths.resets.is_reset(leaf)).count();
        for source in sources {
            let release = match stages {
                None => Release::Direct,
                Some(_) if terms > 1 && !is_external(&source) => Release::Glitchy,
                Some(_) => Release::Synchronised,
            };
            let group =
                groups.entry((source, end.domain, release)).or_insert((Vec::new(), usize::MAX));
            group.0.push(end);
            group.1 = group.1.min(stages.unwrap_or(0));
        }
    }
    let mut rows = Vec::new();
    for (&(source, domain, release), (ends, stages)) in &groups {
        let has = |release| groups.contains_key(&(source, domain, release));
        let (verdict, detail) = match release {
            // Where a reset also goes in some worse way, that says all there is to say.
            Release::Synchronised if has(Release::Direct) || has(Release::Glitchy) => continue,
            Release::Synchronised => ((Kind::Reset, Status::Safe), "it resets only synchronisers"),
            Release::Glitchy => {
                ((Kind::Logic, Status::Unsafe), "logic in front of a reset synchroniser can glitch")
            }
            Release::Direct if is_external(&source) => (
                (Kind::Reset, Status::External),
                "the device's reset has no synchroniser here, so whatever drives it must time its release",
            ),
            Release::Direct => (
                (Kind::Reset, Status::Unsafe),
                "no synchroniser: this reset can be released at a clock edge",
            ),
        };
        rows.push(Crossing {
            stages: *stages,
            ..row::new(paths, &[source], ends, verdict, detail.into())
        });
    }
    rows
}

/// The flip-flops that may be reset at any time, each with the length of its chain.
fn synchronisers(paths: &Paths, chains: &[Chain]) -> HashMap<usize, usize> {
    let registers = &paths.circuit.registers;
    let mut all: Vec<_> = chains.iter().map(|chain| chain.stages.clone()).collect();
    for end in paths.ends.iter().filter(|end| end.leaves.is_empty()) {
        let Pin::Data(first) = end.pin else { continue };
        let stages = paths.stages(first);
        // A first stage that alone is reset changes at any time, so two more must follow it.
        let shares = stages.get(1).is_some_and(|&it| registers[it].reset == registers[first].reset);
        all.extend((shares || stages.len() > 2).then_some(stages));
    }
    let long = all.iter().filter(|stages| stages.len() > 1);
    long.flat_map(|stages| stages.iter().map(|&stage| (stage, stages.len()))).collect()
}
