//! `spwsim merge`.

use std::path::PathBuf;

use crate::flags::percentage;
use crate::{Refusal, Verdict, console};

/// Join the shards of a regression, or of a mutation or upset campaign, into the reports of one run
#[derive(clap::Args)]
pub(crate) struct Merge {
    /// The output folder of each shard
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the joined logs and reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Exit 1 if line, branch or functional coverage, the mutation score, or the share of harmless upsets is below this
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    fail_under: Option<f64>,
}

impl Merge {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        Ok(console::announce(spwsim_runner::merge(&self.folders, &self.out, self.fail_under)?))
    }
}
