//! What an upset campaign found: `upsets.json`, and the reports made from it.

mod outcomes;
mod text;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fs, io};

pub use outcomes::{UpsetCounts, UpsetOutcome};
use serde::{Deserialize, Serialize};
use spwsim_results::failed;

use crate::{Error, write_whole};

const RESULTS: &str = "upsets.json";
const REPORT: &str = "upsets.txt";

/// One upset, to look at more closely.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct UpsetExample {
    /// Its number in the campaign, from 1.
    pub number: u64,
    /// Its bits and its moment, as `--replay` takes them.
    pub upset: String,
}

/// A register or a memory, and what its upsets led to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegisterRecord {
    /// Its name in the source, after those of the instances above it.
    pub name: String,
    /// The file that declares it.
    #[serde(default)]
    pub file: String,
    /// The line, or 0 if that is not known.
    #[serde(default)]
    pub line: u32,
    /// How many bits it holds.
    #[serde(default)]
    pub bits: u64,
    /// Whether it is a memory.
    #[serde(default)]
    pub memory: bool,
    /// What its upsets led to.
    pub outcomes: UpsetCounts,
    /// How many of the masked ones had left the state other than the clean run's at the end.
    #[serde(default)]
    pub latent: u64,
    /// The first upset with each outcome other than `masked`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub examples: BTreeMap<UpsetOutcome, UpsetExample>,
}

impl RegisterRecord {
    /// Counts an upset. `upset` names it, if it is the first of its kind.
    pub fn add(&mut self, outcome: UpsetOutcome, number: u64, upset: impl FnOnce() -> String) {
        self.outcomes.add(outcome);
        let is_first = || self.examples.get(&outcome).is_none_or(|known| number < known.number);
        if outcome != UpsetOutcome::Masked && is_first() {
            self.examples.insert(outcome, UpsetExample { number, upset: upset() });
        }
    }

    /// Adds other upsets of the same register.
    pub fn absorb(&mut self, other: Self) {
        self.outcomes += other.outcomes;
        self.latent += other.latent;
        for (outcome, example) in other.examples {
            let known = self.examples.entry(outcome).or_insert_with(|| example.clone());
            *known = example.min(known.clone());
        }
    }
}

/// Which part of a campaign some results are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UpsetShard {
    /// Its number, from 1.
    pub index: u32,
    /// How many there are.
    pub count: u32,
    /// A hash of all that the shards must agree on.
    pub plan: String,
}

/// An upset campaign in one configuration. Its text is the report.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UpsetResults {
    /// The version of this format.
    pub format: u32,
    /// The device's name.
    pub device: String,
    /// The configuration's number.
    pub config: u32,
    /// The seed.
    pub seed: u64,
    /// How many upsets the whole campaign has.
    pub count: u64,
    /// How they were chosen.
    #[serde(default)]
    pub sample: String,
    /// What they led to.
    pub outcomes: UpsetCounts,
    /// How many were read back from the model once they were made.
    #[serde(default)]
    pub landed: u64,
    /// What a run with no flip came out as.
    #[serde(default)]
    pub control: Option<UpsetOutcome>,
    /// What the clean run delivered, and so what an upset can be seen to harm.
    #[serde(default)]
    pub judged: Vec<String>,
    /// The core's outputs that the device file does not map.
    #[serde(default)]
    pub not_judged: Vec<String>,
    /// The command that replays the upset which is put after it.
    #[serde(default)]
    pub replay: String,
    /// The version of each tool, `spwsim` among them.
    #[serde(default)]
    pub tools: BTreeMap<String, String>,
    /// The BLAKE3 hash of each device file, source and script.
    #[serde(default)]
    pub sources: BTreeMap<String, String>,
    /// If these are only a part of a campaign, which.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<UpsetShard>,
    /// Every register and memory, the most harmful first.
    pub registers: Vec<RegisterRecord>,
}

impl UpsetResults {
    /// The version of the format that this release writes.
    pub const FORMAT: u32 = 1;

    /// Results with no register yet.
    pub fn new(device: &str, config: u32, seed: u64) -> Self {
        Self { format: Self::FORMAT, device: device.into(), config, seed, ..Self::default() }
    }

    /// Ranks the registers, and adds up their outcomes.
    pub fn set_registers(&mut self, mut registers: Vec<RegisterRecord>) {
        registers.sort_by_cached_key(|RegisterRecord { outcomes, name, .. }| {
            (Reverse((outcomes.harmful(), outcomes.reported)), name.clone())
        });
        self.outcomes = UpsetCounts::default();
        registers.iter().for_each(|register| self.outcomes += register.outcomes);
        self.registers = registers;
    }

    /// Joins every shard of one campaign. Each comes with a name for errors.
    pub fn merge(mut parts: Vec<(String, Self)>) -> Result<Self, String> {
        if let [(_, Self { shard: None, .. })] = parts[..] {
            return Ok(parts.remove(0).1);
        }
        let (first_name, mut whole) = parts.first().cloned().ok_or("there is nothing to merge")?;
        let hashes = |one: &Self| BTreeSet::from_iter(one.sources.values().cloned());
        let (mut missing, mut registers) = (BTreeSet::new(), BTreeMap::new());
        let expected = whole.shard.take();
        missing.extend(expected.iter().flat_map(|shard| 1..=shard.count));
        whole.landed = 0;
        for (name, part) in parts {
            let (Some(shard), Some(expected)) = (&part.shard, &expected) else {
                return Err(format!("{name} is not a shard: it was run without --shard"));
            };
            if hashes(&part) != hashes(&whole) {
                return Err(format!("{name} and {first_name} were run on different sources"));
            }
            if (shard.count, &shard.plan, &part.tools)
                != (expected.count, &expected.plan, &whole.tools)
            {
                return Err(format!(
                    "{name} and {first_name} are not shards of one campaign: their flags, tools or numbers of shards differ"
                ));
            }
            if !missing.remove(&shard.index) {
                return Err(format!("{name} is shard {}/{} again", shard.index, shard.count));
            }
            whole.landed += part.landed;
            for register in part.registers {
                match registers.get_mut(&register.name) {
                    Some(known) => RegisterRecord::absorb(known, register),
                    None => drop(registers.insert(register.name.clone(), register)),
                }
            }
        }
        if let Some((index, shard)) = missing.first().zip(expected) {
            return Err(format!("shard {index}/{} is missing", shard.count));
        }
        whole.set_registers(registers.into_values().collect());
        let (held, count) = (whole.outcomes.total(), whole.count);
        if held != count {
            return Err(format!("the folders hold {held} of the {count} upsets"));
        }
        Ok(whole)
    }

    /// Whether `folder` holds a campaign.
    pub fn is_in(folder: &Path) -> bool {
        folder.join(RESULTS).exists()
    }

    /// Removes an earlier campaign's files, so that one that is cut off leaves no old result.
    pub fn remove(folder: &Path) {
        [RESULTS, REPORT].iter().for_each(|name| _ = fs::remove_file(folder.join(name)));
    }

    /// Writes `upsets.txt` and `upsets.json`.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(RESULTS);
        let json = serde_json::to_vec_pretty(self).map_err(io::Error::other);
        write_whole(&folder.join(REPORT), self.text(usize::MAX).as_bytes())?;
        write_whole(&path, &json.map_err(failed("write", &path))?)
    }

    /// Reads the `upsets.json` in `folder`.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(RESULTS);
        let read = || {
            let results: Self = serde_json::from_slice(&fs::read(&path)?)?;
            if results.format > Self::FORMAT {
                let format = results.format;
                return Err(io::Error::other(format!("format {format} needs a newer spwsim")));
            }
            Ok(results)
        };
        read().map_err(failed("read", &path))
    }
}
