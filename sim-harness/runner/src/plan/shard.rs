//! `--shard I/N`: one machine's part of a job, and the record that lets the parts be joined.

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use spwsim_model::Configuration;

use super::Plan;
use crate::catalogue::DeviceChoice;
use crate::settings::Settings;

/// One of several parts, counted from 1. It is parsed from text such as `2/4`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index @ 1..), Ok(count))) if index <= count => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/4"),
        }
    }
}

impl Shard {
    /// Whether the piece of work at this position, from 0, is this shard's.
    pub(crate) fn owns(self, position: usize) -> bool {
        position % self.count as usize + 1 == self.index as usize
    }

    /// Keeps this shard's configurations. Those that share a model stay together.
    pub(crate) fn select<T>(self, plan: &mut Vec<(&Configuration, T)>) {
        let mut models = Vec::new();
        plan.retain(|&(configuration, _)| {
            let Configuration { top, sources, defines, parameters, .. } = configuration;
            let model = (top, sources, defines, parameters);
            let position = models.iter().position(|known| *known == model).unwrap_or(models.len());
            models.extend((position == models.len()).then_some(model));
            self.owns(position)
        });
    }
}

/// A hash of all that the shards of one regression must share. It leaves out where the files are.
pub(crate) fn fingerprint(
    sources: &BTreeMap<String, String>,
    plan: &Plan,
    settings: &Settings,
    flags: &impl std::fmt::Debug,
) -> String {
    let settings = Settings { device: DeviceChoice::default(), vcd: None, ..settings.clone() };
    let hashes: BTreeSet<_> = sources.values().collect();
    let mut text = format!("{settings:?} {flags:?} {hashes:?}");
    for (configuration, suite) in &plan.items {
        let Configuration {
            number, top, defines, parameters, values, clocks, host, limits, ..
        } = configuration;
        let scripts: Vec<_> = suite.iter().flatten().map(|script| script.file_name()).collect();
        text += &format!(
            "{number} {top} {defines:?} {parameters:?} {values:?} {clocks:?} {host:?} {limits:?} {scripts:?}"
        );
    }
    blake3::hash(text.as_bytes()).to_string()
}
