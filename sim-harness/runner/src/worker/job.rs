//! What a worker is asked, and what it answers.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use spwsim_report::Case;

use crate::coverage::Counts;

/// One unit of a program, in one configuration.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    pub config: u32,
    pub scripts: Vec<PathBuf>,
    pub unit: usize,
    /// For a link test, the position of its link.
    pub link: Option<usize>,
    pub waves: Option<PathBuf>,
    /// Whether failed cases get their timelines.
    pub timeline: bool,
}

impl Job {
    /// A job that records nothing but its verdicts.
    pub fn new(config: u32, scripts: Vec<PathBuf>, unit: usize) -> Self {
        Self { config, scripts, unit, link: None, waves: None, timeline: false }
    }
}

/// What a job has found.
#[derive(Serialize, Deserialize)]
pub(crate) struct Findings {
    pub cases: Vec<Case>,
    pub counts: Option<Counts>,
    /// The files that the script and the design have read while they ran.
    pub opened: BTreeSet<PathBuf>,
}
