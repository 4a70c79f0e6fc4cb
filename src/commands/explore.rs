//! `spwsim explore`.

use std::path::PathBuf;

use spwsim_runner::Exploration;

use crate::flags::{SchedulingFlags, SimulationFlags};
use crate::{Refusal, Verdict, console};

/// Try random scenarios on a device, and shrink the first that fails to a short script
#[derive(clap::Args)]
#[command(mut_arg("cases", |flag| flag.hide(true)))]
pub(crate) struct Explore {
    /// The configuration [default: the device's]
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    #[command(flatten)]
    simulation: SimulationFlags,
    /// How many scenarios to try
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    scenarios: u32,
    /// The folder for the script of a failure
    #[arg(long, value_name = "DIR", default_value = "spwsim-out")]
    out: PathBuf,
    #[command(flatten)]
    scheduling: SchedulingFlags,
}

impl Explore {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut exploration = Exploration::default();
        exploration.configuration = self.config;
        exploration.scenarios = self.scenarios as usize;
        exploration.out = self.out;
        let (settings, scheduling) = (self.simulation.settings(), self.scheduling.scheduling());
        Ok(console::announce(exploration.execute(&settings, &scheduling)?))
    }
}
