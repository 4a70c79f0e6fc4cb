//! Joins shards.

use std::path::{Path, PathBuf};

use spwsim_report::{MutationResults, ResultsWriter, Shards, UpsetResults, prepare_folder};

use crate::error::Error;
use crate::outcome::{Conclusion, Outcome};
use crate::{mutation, upset};

/// Joins the shards of a regression, a mutation campaign or an upset campaign into the reports of one
/// run in `out`. Coverage, the mutation score and the share of harmless upsets are held to `fail_under` percent.
pub fn merge(folders: &[PathBuf], out: &Path, fail_under: Option<f64>) -> Result<Outcome, Error> {
    let real = out.canonicalize().ok();
    if real.is_some() && folders.iter().any(|folder| folder.canonicalize().ok() == real) {
        return Err(Error::new("--out is one of the folders to merge", "give a folder of its own"));
    }
    prepare_folder(out)?;
    MutationResults::remove(out);
    UpsetResults::remove(out);
    let any = |holds: fn(&Path) -> bool| folders.iter().any(|folder| holds(folder));
    let (has_mutants, has_upsets) = (any(MutationResults::is_in), any(UpsetResults::is_in));
    let mut outcomes = Vec::new();
    if any(|folder| folder.join("results.json").exists()) || !(has_mutants || has_upsets) {
        outcomes.push(merge_regression(folders, out, fail_under)?);
    }
    let refused =
        |why| Error::new(why, "give the folder of every shard of one campaign, once each");
    if has_mutants {
        let parts = folders.iter().map(|folder| MutationResults::read(folder));
        let results = MutationResults::merge(parts.collect::<Result<_, _>>()?).map_err(refused)?;
        outcomes.push(mutation::publish(&results, out, fail_under)?);
    }
    if has_upsets {
        let read =
            |it: &PathBuf| UpsetResults::read(it).map(|part| (it.display().to_string(), part));
        let parts = folders.iter().map(read).collect::<Result<_, _>>()?;
        outcomes.push(upset::publish(
            &UpsetResults::merge(parts).map_err(refused)?,
            out,
            fail_under,
        )?);
    }
    let join = |first: Outcome, next: Outcome| Outcome {
        verdict: if first.verdict.is_success() { next.verdict } else { first.verdict },
        text: first.text + &next.text,
    };
    Ok(outcomes.into_iter().reduce(join).expect("there is a regression or a campaign"))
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
