//! `spwsim check`.

use crate::flags::{ScriptFlags, SimulationFlags};
use crate::{Refusal, Verdict, console};

/// Find every error in scripts, without simulating
#[derive(clap::Args)]
pub(crate) struct Check {
    #[command(flatten)]
    choice: ScriptFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
}

impl Check {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let ScriptFlags { scripts, config } = self.choice;
        console::print(spwsim_runner::check(&self.simulation.settings(), &scripts, config)?);
        Ok(Verdict::Passed)
    }
}
