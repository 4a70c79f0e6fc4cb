//! `spwsim merge`.

use std::path::PathBuf;

use spwsim_report::{MutationResults, Results, prepare_folder};

use super::mutate::publish;
use super::regress::{Verdicts, announce};
use crate::{Refusal, Verdict, coverage};

/// Join the shards of a regression or a mutation campaign into the reports of one run
#[derive(clap::Args)]
pub(crate) struct Merge {
    /// The output folder of each shard
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the joined logs and reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Exit 1 if line, branch or functional coverage, or the mutation score, is below this
    #[arg(long, value_name = "PERCENT", value_parser = coverage::percentage)]
    fail_under: Option<f64>,
}

impl Merge {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let out = self.out.canonicalize().ok();
        if out.is_some() && self.folders.iter().any(|folder| folder.canonicalize().ok() == out) {
            return Err(Refusal::new(
                "--out is one of the folders to merge",
                "give a folder of its own",
            ));
        }
        prepare_folder(&self.out)?;
        MutationResults::remove(&self.out);
        if !self.folders.iter().any(|folder| MutationResults::is_in(folder)) {
            return self.merge_regression();
        }
        let both = self.folders.iter().any(|folder| folder.join("results.json").exists());
        let regression = if both { self.merge_regression()? } else { Verdict::Success };
        let parts = self.folders.iter().map(|folder| MutationResults::read(folder));
        let help = "give the folder of every shard of one campaign, once each";
        let results = MutationResults::merge(parts.collect::<Result<_, _>>()?)
            .map_err(|message| Refusal::new(message, help))?;
        let campaign = publish(&results, &self.out, self.fail_under)?;
        Ok(if regression == Verdict::Success { campaign } else { regression })
    }

    fn merge_regression(&self) -> Result<Verdict, Refusal> {
        let mut parts = Vec::new();
        for folder in &self.folders {
            let results = Results::read(folder).map_err(|error| {
                Refusal(format!("{error}\n    help: this shard did not finish, or its files were cut off; run it again"))
            })?;
            parts.push((folder.display().to_string(), results));
        }
        let help = "give the folder of every shard of one regression, once each";
        let results = Results::merge(parts).map_err(|message| Refusal::new(message, help))?;
        results.write(&self.out)?;
        let mut verdicts = Verdicts::default();
        results.by_configuration().for_each(|(config, cases)| verdicts.add(config, cases));
        Ok(announce(&verdicts, &results, &self.out, self.fail_under))
    }
}
