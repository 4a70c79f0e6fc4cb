//! One case and its verdict.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Confirmation, Skip, Timeline};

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
    /// What found it, if not that line itself: a monitor's rule, or a line of a procedure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub found_by: Option<String>,
}

impl Fault {
    /// A fault at a script's line.
    pub fn new(place: String, time_ps: u64, message: String) -> Self {
        Self { place, time_ps, message, source: None, found_by: None }
    }
}

/// Something that a case found, and that does not fail it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remark {
    /// The requirement, as `TB CLAUSE` writes it, if there is one.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub clause: String,
    /// What was found.
    pub message: String,
}

impl Remark {
    /// A remark on a requirement, or with an empty `clause` on none.
    pub fn new(clause: &str, message: &str) -> Self {
        Self { clause: clause.into(), message: message.into() }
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
    /// The kind of that reason. A case that fails for having been skipped keeps it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub skip: Option<Skip>,
    /// The signals and values that the device file would have to give for it to run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub needs: Vec<String>,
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
    /// The rules of one edition that the device broke, where it is not held to that edition.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub departures: Vec<Remark>,
    /// Broken recommendations, harm that no rule forbids, and what the wires could not decide.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Remark>,
    /// What it measured.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub measurements: Vec<Measurement>,
    /// If it ran on VHDL, how GHDL's simulator bears out its verdict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub confirmation: Option<Confirmation>,
    /// Why its verdict on VHDL could not be taken from the converted model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vhdl_warning: Option<String>,
    /// Whether it failed, and then did not fail when it was run again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub passed_on_rerun: bool,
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

/// A simulated time as logs show it.
pub fn timestamp(picoseconds: u64) -> String {
    format!("{}.{:03} ns", picoseconds / 1000, picoseconds % 1000)
}
