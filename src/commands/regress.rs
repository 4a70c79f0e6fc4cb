//! `spwsim regress`.

use std::path::{Path, PathBuf};

use spwsim_report::{
    Case, Results, ResultsWriter, ShardRecord, Status, Tally, failure_summary, prepare_folder,
};

use crate::campaign::{Campaign, Scheduling, Settings, file_name};
use crate::explain::Explainer;
use crate::selection::{self, ConfigurationChoice};
use crate::shard::{Shard, fingerprint};
use crate::sources::Sources;
use crate::{Refusal, Verdict, console, coverage};

/// Standard output shows this many failures in full. The logs have them all.
const SHOWN_FAILURES: usize = 20;

/// Run a device's suite in each of its configurations
#[derive(clap::Args)]
pub(crate) struct Regress {
    #[command(flatten)]
    configurations: ConfigurationChoice,
    #[command(flatten)]
    settings: Settings,
    /// Run this script in place of the suite. May be repeated
    #[arg(long = "script", value_name = "FILE")]
    scripts: Vec<PathBuf>,
    /// Record the waves of every case, under `waves` in the output folder
    #[arg(long)]
    waves: bool,
    /// Measure line, branch, toggle and functional coverage
    #[arg(long)]
    cover: bool,
    /// Exit 1 if line, branch or functional coverage is below this
    #[arg(long, value_name = "PERCENT", requires = "cover", value_parser = coverage::percentage)]
    fail_under: Option<f64>,
    /// Run only this part, counted from 1, for `spwsim merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "fail_under")]
    shard: Option<Shard>,
    /// Do not run failed cases again for their timelines and waves
    #[arg(long)]
    no_rerun: bool,
    /// The folder for logs and reports
    #[arg(long, value_name = "DIR", default_value = "spwsim-out")]
    out: PathBuf,
    #[command(flatten)]
    scheduling: Scheduling,
}

impl Regress {
    pub fn execute(mut self) -> Result<Verdict, Refusal> {
        self.settings.vcd = self.waves.then_some(false);
        self.settings.cover = self.cover;
        prepare_folder(&self.out)?;
        let device = self.settings.device.load()?;
        let mut plan = Vec::new();
        for configuration in self.configurations.of(&device)? {
            let suite = if self.scripts.is_empty() {
                selection::suite(configuration)?
            } else {
                self.scripts.clone()
            };
            plan.push((configuration, suite.into_iter().map(|script| vec![script]).collect()));
        }
        let sources = Sources::of(self.settings.device.matrix.as_deref(), &plan);
        let shard = self.shard.map(|shard| {
            let Settings { seed, crossings, time_limit, cover, .. } = self.settings;
            let flags =
                format!("{seed} {crossings} {time_limit:?} {cover} {:?}", self.scheduling.cases);
            let configurations =
                plan.iter().map(|(configuration, _)| configuration.number).collect();
            let whole = fingerprint(&sources.hashes(), &plan, &flags);
            shard.select(&mut plan);
            ShardRecord {
                index: shard.index,
                count: shard.count,
                plan: whole,
                configurations,
                cases: 0,
            }
        });
        let mut campaign = Campaign::prepare(&self.settings, &self.scheduling, &device, &plan)?;
        console::note(format_args!(
            "{} models: {} built, the rest cached",
            plan.len(),
            campaign.models_built
        ));
        let mut writer = ResultsWriter::new(&self.out, &device.name, self.settings.seed)?;
        let mut explainer = (!self.no_rerun).then(|| Explainer::new(&self.out));
        let mut verdicts = Verdicts::default();
        while !campaign.entries.is_empty() {
            for entry in campaign.entries.iter_mut().filter(|one| self.waves && one.rehearsal.runs)
            {
                let folder = self.out.join(format!("waves/config{:02}", entry.job.config));
                prepare_folder(&folder)?;
                let name = file_name(&entry.rehearsal.cases[0].id) + ".fst";
                entry.job.waves = Some(folder.join(name));
            }
            let batch = campaign.run_batch(explainer.as_mut())?;
            for cases in batch.chunk_by(|left, right| left.config == right.config) {
                writer.add(cases[0].config, cases)?;
                verdicts.add(cases[0].config, cases);
            }
        }
        let mut results = campaign.finish()?;
        let Tally { passed, failed, skipped } = verdicts.tally;
        sources.confirm()?;
        results.sources = sources.hashes();
        results.shard =
            shard.map(|shard| ShardRecord { cases: passed + failed + skipped, ..shard });
        writer.finish(&results)?;
        Ok(announce(&verdicts, &results, &self.out, self.fail_under))
    }
}

/// What standard output shows of the cases.
#[derive(Default)]
pub(crate) struct Verdicts {
    tally: Tally,
    configurations: Vec<(u32, Tally)>,
    failures: Vec<String>,
}

impl Verdicts {
    pub fn add(&mut self, config: u32, cases: &[Case]) {
        self.tally += Tally::of(cases);
        self.configurations.push((config, Tally::of(cases)));
        let failures = cases.iter().filter(|case| case.status == Status::Failed);
        let room = SHOWN_FAILURES - self.failures.len();
        self.failures.extend(failures.take(room).map(failure_summary));
    }
}

/// Prints the verdict on a regression whose reports are in `folder`.
pub(crate) fn announce(
    verdicts: &Verdicts,
    results: &Results,
    folder: &Path,
    fail_under: Option<f64>,
) -> Verdict {
    for (config, tally) in &verdicts.configurations {
        console::print(format_args!("config {config:02}  {}  {tally}", tally.status()));
    }
    verdicts.failures.iter().for_each(|failure| console::print(format_args!("\n{failure}")));
    let tally = verdicts.tally;
    if tally.failed > SHOWN_FAILURES {
        console::print(format_args!(
            "\nand {} more failures, in the logs",
            tally.failed - SHOWN_FAILURES
        ));
    }
    // Coverage, and whether everything was skipped, can be judged only of the whole.
    if let Some(ShardRecord { index, count, .. }) = results.shard {
        console::print(format_args!(
            "\nShard {index}/{count} is in {}, for `spwsim merge`: {tally}",
            folder.display()
        ));
        return if tally.failed == 0 { Verdict::Success } else { Verdict::Failure };
    }
    let covered = coverage::announce(results, fail_under);
    console::print(format_args!("\nLogs and reports are in {}", folder.display()));
    match tally.status() {
        Status::Skipped => console::print(format_args!("FAILED: every case was skipped ({tally})")),
        Status::Passed if covered == Verdict::Failure => {
            console::print(format_args!("FAILED: on coverage ({tally})"))
        }
        status => console::print(format_args!("{status}: {tally}")),
    }
    if tally.status() == Status::Passed { covered } else { Verdict::Failure }
}
