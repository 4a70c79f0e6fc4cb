//! `spwsim regress`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use spwsim_report::{prepare_folder, prepare_netlist_folder};
use spwsim_runner::{Regression, Shard};

use crate::flags::{SchedulingFlags, SimulationFlags, percentage};
use crate::{Refusal, Verdict, console};

/// Run a device's suite in each of its configurations
#[derive(clap::Args)]
pub(crate) struct Regress {
    /// Only this configuration
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    /// Only these configurations
    #[arg(long, value_name = "A-B", num_args = 1..=2, conflicts_with = "config")]
    config_range: Vec<String>,
    #[command(flatten)]
    simulation: SimulationFlags,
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
    #[arg(long, value_name = "PERCENT", requires = "cover", value_parser = percentage)]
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
    scheduling: SchedulingFlags,
}

impl Regress {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut regression = Regression::default();
        let (settings, scheduling) = (self.simulation.settings(), self.scheduling.scheduling());
        // No earlier verdict may stay behind a run that is refused.
        regression.configurations = self.range().inspect_err(|_| match settings.netlist {
            Some(_) => _ = prepare_netlist_folder(&self.out),
            None => _ = prepare_folder(&self.out),
        })?;
        regression.scripts = self.scripts;
        regression.waves = self.waves;
        regression.cover = self.cover;
        regression.fail_under = self.fail_under;
        regression.shard = self.shard;
        regression.rerun = !self.no_rerun;
        regression.out = self.out;
        Ok(console::announce(regression.execute(&settings, &scheduling)?))
    }

    fn range(&self) -> Result<Option<RangeInclusive<u32>>, Refusal> {
        if self.config_range.is_empty() {
            return Ok(self.config.map(|number| number..=number));
        }
        let text = self.config_range.join("-");
        let ends = text
            .split_once(['-', ':'])
            .and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok()));
        match ends {
            Some((first, last)) if first <= last => Ok(Some(first..=last)),
            _ => Err(Refusal::new(
                format_args!("--config-range: `{text}` is not a range"),
                "give the lower number first, as in 1-10",
            )),
        }
    }
}
