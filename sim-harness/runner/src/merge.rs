//! Joins shards.

use std::path::{Path, PathBuf};

use spwsim_report::{MutationResults, ResultsWriter, Shards, prepare_folder};

use crate::error::Error;
use crate::mutation::publish;
use crate::outcome::{Conclusion, Outcome};

/// Joins the shards of a regression or a mutation campaign into the reports of one run in `out`.
/// Coverage and the mutation score are held to `fail_under` percent.
pub fn merge(folders: &[PathBuf], out: &Path, fail_under: Option<f64>) -> Result<Outcome, Error> {
    let real = out.canonicalize().ok();
    if real.is_some() && folders.iter().any(|folder| folder.canonicalize().ok() == real) {
        return Err(Error::new("--out is one of the folders to merge", "give a folder of its own"));
    }
    prepare_folder(out)?;
    MutationResults::remove(out);
    if !folders.iter().any(|folder| MutationResults::is_in(folder)) {
        return merge_regression(folders, out, fail_under);
    }
    let both = folders.iter().any(|folder| folder.join("results.json").exists());
    let regression = both.then(|| merge_regression(folders, out, fail_under)).transpose()?;
    let parts = folders.iter().map(|folder| MutationResults::read(folder));
    let help = "give the folder of every shard of one campaign, once each";
    let results = MutationResults::merge(parts.collect::<Result<_, _>>()?)
        .map_err(|message| Error::new(message, help))?;
    let campaign = publish(&results, out, fail_under)?;
    let Some(Outcome { verdict, text }) = regression else { return Ok(campaign) };
    let verdict = if verdict.is_success() { campaign.verdict } else { verdict };
    Ok(Outcome { verdict, text: text + &campaign.text })
}

fn merge_regression(
    folders: &[PathBuf],
    out: &Path,
    fail_under: Option<f64>,
) -> Result<Outcome, Error> {
    let mut shards = Shards::new(out)?;
    for folder in folders {
        let help = "this shard did not finish, or its files were cut off; run it again";
        shards.read(folder).map_err(|error| Error(format!("{error}\n    help: {help}")))?;
    }
    let help = "give the folder of every shard of one regression, once each";
    let mut merged = shards.join().map_err(|message| Error::new(message, help))?;
    let mut writer = ResultsWriter::new(out, &merged.rest.device, merged.rest.seed)?;
    let mut conclusion = Conclusion::default();
    while let Some((config, cases)) = merged.next_configuration()? {
        writer.add(config, &cases)?;
        conclusion.add(config, &cases);
    }
    let mut results = merged.rest;
    // Results from before verdicts were stored stay as they are.
    if results.verdict.is_some() {
        conclusion.record_in(&mut results, fail_under);
    }
    writer.finish(&results)?;
    Ok(conclusion.of_regression(&results, out, fail_under))
}
