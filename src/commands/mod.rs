//! The subcommands. A new one is a file here and a line in each list below.

mod check;
mod doctor;
mod init;
mod list;
mod mutate;
mod regress;
mod run;
mod serve;

use crate::{Refusal, Verdict, worker};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Run(run::Run),
    Regress(regress::Regress),
    Mutate(mutate::Mutate),
    Check(check::Check),
    List(list::List),
    Serve(serve::Serve),
    Init(init::Init),
    Doctor(doctor::Doctor),
    /// Simulates for a parent process
    #[command(hide = true)]
    Worker,
}

impl Command {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        match self {
            Self::Run(command) => command.execute(),
            Self::Regress(command) => command.execute(),
            Self::Mutate(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::List(command) => command.execute(),
            Self::Serve(command) => command.execute(),
            Self::Init(command) => command.execute(),
            Self::Doctor(command) => command.execute(),
            Self::Worker => worker::serve(),
        }
    }
}
