//! `spwsim mutate`.

use std::num::NonZeroU16;
use std::path::PathBuf;

use spwsim_runner::{MutationCampaign, Shard};

use crate::flags::{DeviceFlags, SchedulingFlags, percentage};
use crate::{Refusal, Verdict, console};

/// Plant faults in a device, and list those that its suite misses
#[derive(clap::Args)]
pub(crate) struct Mutate {
    #[command(flatten)]
    device: DeviceFlags,
    /// The configuration [default: the device's own default]
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    /// How many mutants to sample
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u32).range(1..=20_000))]
    count: u32,
    /// Decides the sample, and every random choice in simulation
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = clap::value_parser!(u32).range(..1 << 31))]
    seed: u32,
    /// Run this script in place of the suite. May be repeated
    #[arg(long = "script", value_name = "FILE")]
    scripts: Vec<PathBuf>,
    /// Try again only the survivors of the campaign in the output folder, and update it
    #[arg(long)]
    survivors: bool,
    /// Try only the mutants with these numbers
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    only: Vec<usize>,
    /// Try only this part of the batches, counted from 1, for `spwsim merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "fail_under")]
    shard: Option<Shard>,
    /// How many mutants share a build. More build sooner and run slower [default: 32 to 256, by the design's size]
    #[arg(long, value_name = "N")]
    batch: Option<NonZeroU16>,
    /// The processor time for each attempt to prove a survivor equivalent; 0 for none
    #[arg(long, value_name = "SECONDS", default_value_t = 1)]
    proof_time: u32,
    /// Exit 1 if fewer than this share of the mutants are killed
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    fail_under: Option<f64>,
    /// The folder for the report
    #[arg(long, value_name = "DIR", default_value = "spwsim-out")]
    out: PathBuf,
    #[command(flatten)]
    scheduling: SchedulingFlags,
}

impl Mutate {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut campaign = MutationCampaign::default();
        campaign.device = self.device.choice();
        campaign.configuration = self.config;
        campaign.count = self.count;
        campaign.seed = self.seed;
        campaign.scripts = self.scripts;
        campaign.survivors = self.survivors;
        campaign.only = self.only;
        campaign.shard = self.shard;
        campaign.batch = self.batch;
        campaign.proof_time = self.proof_time;
        campaign.fail_under = self.fail_under;
        campaign.out = self.out;
        campaign.scheduling = self.scheduling.scheduling();
        Ok(console::announce(campaign.execute()?))
    }
}
