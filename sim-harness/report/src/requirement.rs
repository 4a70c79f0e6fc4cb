//! The requirements of a standard, and `requirements.csv`.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use spwsim_results::csv_text;

/// What a run has shown about a requirement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Standing {
    /// A case that covers it passed, and none failed.
    #[serde(rename = "passed")]
    Passed,
    /// A case that covers it failed, or found that the core keeps the other edition's rule.
    #[serde(rename = "failed")]
    Failed,
    /// A case passed with a warning about it.
    #[serde(rename = "warning")]
    Warning,
    /// No case that covers it has a verdict.
    #[default]
    #[serde(rename = "not run")]
    NotRun,
    /// No simulation can show it.
    #[serde(rename = "not for simulation")]
    NotForSimulation,
}

impl Standing {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Warning => "warning",
            Self::NotRun => "not run",
            Self::NotForSimulation => "not for simulation",
        }
    }
}

/// One requirement of a standard.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Requirement {
    /// The standard.
    pub document: String,
    /// Its number, as `TB CLAUSE` names it.
    pub clause: String,
    /// What it is about, in a few words.
    pub text: String,
    /// What the run has shown.
    pub status: Standing,
    /// The cases that decided that.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// Why it stands so, or what would run it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
    /// The note for when no case of the run names it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub otherwise: String,
}

pub(crate) fn write_csv(requirements: &[Requirement], file: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(file);
    writer.write_record(["document", "clause", "requirement", "status", "cases", "note"])?;
    for Requirement { document, clause, text, status, cases, note, .. } in requirements {
        let cells = [document, clause, text, status.words(), &cases.join(" "), note];
        writer.write_record(cells.map(csv_text))?;
    }
    writer.flush()
}
