//! What `results.json` holds. Every report is made from this alone.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Case, Coverage, Requirement, Subject, Verdict};

/// One configuration of a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConfigurationRecord {
    /// Its number.
    pub config: u32,
    /// The generics that it was built with.
    #[serde(default)]
    pub parameters: BTreeMap<String, String>,
    /// The hash of the model's sources, parameters and tools.
    #[serde(default)]
    pub model: String,
    /// What ran it: `verilator`, `ghdl` or `icarus`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub simulator: String,
    /// The scheduler that the model ran with: `lean`, or the simulator's `native` one.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub scheduler: String,
    /// In a shard that has only some of its cases, which.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<Part>,
}

/// What one shard holds of a configuration that is split by case. A unit is an independent case,
/// or else a whole script.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Part {
    /// How many units all the shards have together.
    pub units: usize,
    /// The position of each unit that this one holds, and how many cases it gave.
    pub held: Vec<(usize, usize)>,
}

impl Part {
    /// A part that holds none of that many units yet.
    pub fn of(units: usize) -> Self {
        Self { units, held: Vec::new() }
    }
}

/// Which part of a regression some results are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShardRecord {
    /// Its number, from 1.
    pub index: u32,
    /// How many there are.
    pub count: u32,
    /// A hash of all that the shards must agree on: sources, scripts, configurations and flags.
    pub plan: String,
    /// Every configuration of the whole regression, in order.
    pub configurations: Vec<u32>,
    /// How many cases this shard has.
    pub cases: usize,
}

/// Everything that a run found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this format.
    pub format: u32,
    /// The device's name.
    pub device: String,
    /// The seed.
    pub seed: u64,
    /// The verdict on the whole run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// What was tested.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<Subject>,
    /// What the run found to doubt in its input.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// How many cases were confirmed in GHDL's simulator, if any ran on VHDL.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub confirmations: Option<crate::Confirmations>,
    /// The version of each tool, `spwsim` among them.
    #[serde(default)]
    pub tools: BTreeMap<String, String>,
    /// The BLAKE3 hash of every file that was read: device file, sources, headers, images and scripts.
    #[serde(default)]
    pub sources: BTreeMap<String, String>,
    /// If these are only a part of a regression, which.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<ShardRecord>,
    /// The configurations that were run.
    #[serde(default)]
    pub configurations: Vec<ConfigurationRecord>,
    /// The cases, by configuration and then in the order of the scripts.
    pub cases: Vec<Case>,
    /// Each requirement of the standards that the suite is for, and how the device stands to it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requirements: Vec<Requirement>,
    /// What the scripts reached, if that was measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
}

impl Results {
    /// The version of the format that this release writes.
    pub const FORMAT: u32 = 1;

    /// Results with no case yet.
    pub fn new(device: &str, seed: u64) -> Self {
        Self {
            format: Self::FORMAT,
            device: device.into(),
            seed,
            verdict: None,
            subject: None,
            warnings: Vec::new(),
            confirmations: None,
            tools: BTreeMap::new(),
            sources: BTreeMap::new(),
            shard: None,
            configurations: Vec::new(),
            cases: Vec::new(),
            requirements: Vec::new(),
            coverage: None,
        }
    }

    /// The cases of each configuration in turn.
    pub fn by_configuration(&self) -> impl Iterator<Item = (u32, &[Case])> {
        let groups = self.cases.chunk_by(|left, right| left.config == right.config);
        groups.map(|cases| (cases[0].config, cases))
    }
}
