//! What `results.json` holds. Every report is made from this alone.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Coverage, ShardRecord, Timeline};

/// The verdict on one case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// At least one check ran, and all held.
    Passed,
    /// A check failed, or the case could not finish.
    Failed,
    /// It does not apply, or it checked nothing. The reason says which.
    #[default]
    Skipped,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Passed => "PASSED",
            Self::Failed => "FAILED",
            Self::Skipped => "SKIPPED",
        })
    }
}

/// One failed check.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// The script's file and line.
    pub place: String,
    /// The simulated time, in picoseconds.
    pub time_ps: u64,
    /// What was expected and what happened, then the last characters on the wires.
    pub message: String,
    /// The text of the script's line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

impl Fault {
    /// A fault at a script's line.
    pub fn new(place: String, time_ps: u64, message: String) -> Self {
        Self { place, time_ps, message, source: None }
    }
}

/// A measured value and the window that it was held to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measurement {
    /// What was measured.
    pub name: String,
    /// `ns`, `Mb/s` or nothing.
    pub unit: String,
    /// The value.
    pub value: f64,
    /// The least that passes.
    pub min: Option<f64>,
    /// The most that passes.
    pub max: Option<f64>,
    /// The distance to the nearer limit; negative outside the window.
    pub margin: Option<f64>,
}

impl Measurement {
    /// A measurement, with its margin worked out.
    pub fn new(name: &str, unit: &str, value: f64, min: Option<f64>, max: Option<f64>) -> Self {
        let rounded = |number: f64| (number * 1e6).round() / 1e6;
        let distances = [min.map(|min| value - min), max.map(|max| max - value)];
        Self {
            name: name.into(),
            unit: unit.into(),
            value: rounded(value),
            min: min.map(rounded),
            max: max.map(rounded),
            margin: distances.into_iter().flatten().reduce(f64::min).map(rounded),
        }
    }
}

/// One test case in one configuration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Case {
    /// The first word of its `TB REF`, or the script's name if it has none.
    pub id: String,
    /// The configuration's number.
    pub config: u32,
    /// The verdict.
    pub status: Status,
    /// Why it was skipped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The other words of its `TB REF`.
    #[serde(default)]
    pub title: String,
    /// The script.
    #[serde(default)]
    pub script: String,
    /// The line of its `TB REF`.
    #[serde(default)]
    pub line: u32,
    /// The ECSS clauses that it covers; in brackets if only indirectly.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clauses: Vec<String>,
    /// How many checks ran.
    #[serde(default)]
    pub checks: u64,
    /// How long it took in simulated time.
    #[serde(default)]
    pub simulated_ps: u64,
    /// The checks that failed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<Fault>,
    /// What it measured.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub measurements: Vec<Measurement>,
    /// For a failed case, the command that runs it again with waves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reproduce: Option<String>,
    /// For a failed case, the wave file of a second run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub waves: Option<String>,
    /// For a failed case, what led up to its first fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub timeline: Option<Timeline>,
    /// Its part of the log.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub log: String,
}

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
    /// The version of each tool, `spwsim` among them.
    #[serde(default)]
    pub tools: BTreeMap<String, String>,
    /// The BLAKE3 hash of each device file, source and script.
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
            tools: BTreeMap::new(),
            sources: BTreeMap::new(),
            shard: None,
            configurations: Vec::new(),
            cases: Vec::new(),
            coverage: None,
        }
    }

    /// The cases of each configuration in turn.
    pub fn by_configuration(&self) -> impl Iterator<Item = (u32, &[Case])> {
        let groups = self.cases.chunk_by(|left, right| left.config == right.config);
        groups.map(|cases| (cases[0].config, cases))
    }
}

/// How many cases had each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Passed.
    pub passed: usize,
    /// Failed.
    pub failed: usize,
    /// Skipped.
    pub skipped: usize,
}

impl Tally {
    /// Counts `cases`.
    pub fn of<'a>(cases: impl IntoIterator<Item = &'a Case>) -> Self {
        let mut tally = Self::default();
        for case in cases {
            *match case.status {
                Status::Passed => &mut tally.passed,
                Status::Failed => &mut tally.failed,
                Status::Skipped => &mut tally.skipped,
            } += 1;
        }
        tally
    }

    /// The verdict on them all. Nothing passes unless something was checked.
    pub fn status(self) -> Status {
        match self {
            Self { failed: 1.., .. } => Status::Failed,
            Self { passed: 1.., .. } => Status::Passed,
            _ => Status::Skipped,
        }
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.passed += other.passed;
        self.failed += other.failed;
        self.skipped += other.skipped;
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }
}
