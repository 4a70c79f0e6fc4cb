//! `spwsim upset`.

use std::num::NonZeroU64;
use std::path::PathBuf;

use spwsim_runner::{SecondBit, Shard, UpsetCampaign};

use crate::flags::{DeviceFlags, SchedulingFlags, percentage, picoseconds};
use crate::{Refusal, Verdict, console};

/// Flip bits of a device under traffic, and judge what comes of each
#[derive(clap::Args)]
pub(crate) struct Upset {
    #[command(flatten)]
    device: DeviceFlags,
    /// The configuration [default: the device's own default]
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    /// How many upsets to sample [default: 2000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    count: Option<u64>,
    /// Upset every bit, at this many moments
    #[arg(long, value_name = "MOMENTS", num_args = 0..=1, default_missing_value = "100", conflicts_with = "count",
        value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    exhaustive: Option<u64>,
    /// Flip a second bit at the same moment
    #[arg(long, value_name = "anywhere|adjacent", num_args = 0..=1, default_missing_value = "anywhere")]
    double: Option<SecondBit>,
    /// Only the registers with this in their names. May be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Decides the upsets, the traffic and the registers' first values
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Your own traffic, in place of that for the device's kind
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// How long a device may take to recover before it counts as hung [default: 200us]
    #[arg(long, value_name = "TIME", value_parser = picoseconds)]
    patience: Option<u64>,
    /// Run only this upset, such as 'u_fsm.state[2]@30us', and write its waves
    #[arg(long, value_name = "BIT@TIME", conflicts_with_all = ["exhaustive", "double", "only", "shard", "fail_under"])]
    replay: Option<String>,
    /// Run each upset from power-on to the end. It is slower, and gives the same outcomes
    #[arg(long)]
    no_snapshots: bool,
    /// Try only this part of the upsets, counted from 1, for `spwsim merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "fail_under")]
    shard: Option<Shard>,
    /// Exit 1 if fewer than this share of the upsets are masked or reported
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    fail_under: Option<f64>,
    /// The folder for the report
    #[arg(long, value_name = "DIR", default_value = "spwsim-out")]
    out: PathBuf,
    #[command(flatten)]
    scheduling: SchedulingFlags,
}

impl Upset {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut campaign = UpsetCampaign::default();
        campaign.device = self.device.choice();
        campaign.configuration = self.config;
        campaign.count = self.count.and_then(NonZeroU64::new).unwrap_or(campaign.count);
        campaign.exhaustive = self.exhaustive.and_then(NonZeroU64::new);
        campaign.double = self.double;
        campaign.only = self.only;
        campaign.seed = self.seed;
        campaign.script = self.script;
        campaign.patience = self.patience.unwrap_or(campaign.patience);
        campaign.snapshots = !self.no_snapshots;
        campaign.shard = self.shard;
        campaign.fail_under = self.fail_under;
        campaign.out = self.out;
        campaign.scheduling = self.scheduling.scheduling();
        if campaign.script.is_none() && !campaign.scheduling.cases.is_empty() {
            return Err(Refusal::new("--case chooses a case of a script", "give --script too"));
        }
        Ok(console::announce(match &self.replay {
            Some(upset) => campaign.replay(upset)?,
            None => campaign.execute()?,
        }))
    }
}
