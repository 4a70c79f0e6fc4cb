//! `spwsim run`.

use std::path::PathBuf;

use crate::flags::{SchedulingFlags, ScriptFlags, SimulationFlags};
use crate::{Refusal, Verdict, console};

/// Run scripts, as one, in one configuration
#[derive(clap::Args)]
pub(crate) struct Run {
    #[command(flatten)]
    choice: ScriptFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
    /// Record waves. Independent cases each get a file, named after this one
    #[arg(long, value_name = "FILE.vcd|.fst")]
    waves: Option<PathBuf>,
    /// Also write the log and the reports into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    scheduling: SchedulingFlags,
}

impl Run {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut run = spwsim_runner::Run::default();
        (run.scripts, run.configuration) = (self.choice.scripts, self.choice.config);
        (run.waves, run.out) = (self.waves, self.out);
        let (settings, scheduling) = (self.simulation.settings(), self.scheduling.scheduling());
        Ok(console::announce(run.execute(&settings, &scheduling)?))
    }
}
