//! `spwsim crossings`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use spwsim_runner::CrossingCheck;

use crate::flags::DeviceFlags;
use crate::{Refusal, Verdict, console};

/// List a device's clock-domain crossings, and fail on an unsafe one
#[derive(clap::Args)]
pub(crate) struct Crossings {
    #[command(flatten)]
    device: DeviceFlags,
    /// Only this configuration
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    /// The processor time for each proof of a Gray code or a handshake
    #[arg(long, value_name = "SECONDS", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..=86_400))]
    proof_time: u32,
    /// The folder for `crossings.json` and the report
    #[arg(long, value_name = "DIR", default_value = "spwsim-out")]
    out: PathBuf,
    /// How many configurations are examined at a time [default: one per core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Crossings {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut check = CrossingCheck::default();
        check.device = self.device.choice();
        check.configuration = self.config;
        check.proof_time = self.proof_time;
        check.out = self.out;
        check.scheduling.jobs = self.jobs;
        Ok(console::announce(check.execute()?))
    }
}
