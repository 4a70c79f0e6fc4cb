//! The subcommands. A new one is a file here and a line in each list below.

mod check;
mod crossings;
mod decode;
mod doctor;
mod explore;
mod export;
mod help;
mod init;
mod list;
mod merge;
mod mutate;
mod regmap;
mod regress;
mod run;
mod serve;
mod upset;

use clap::Parser;

use crate::launcher::own_workers;
use crate::{Refusal, Verdict, arguments};

/// Verify SpaceWire hardware with free tools.
///
/// Exit 0: nothing failed. Exit 1: a check failed, or every check was skipped.
/// Exit 2: bad input, a missing tool, or a fault of spwsim's own.
#[derive(Parser)]
#[command(name = "spwsim", version, disable_help_subcommand = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

pub(crate) fn parse(words: Vec<std::ffi::OsString>) -> Command {
    Arguments::parse_from(arguments::translated(words.into_iter())).command
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Run(run::Run),
    Regress(regress::Regress),
    Mutate(mutate::Mutate),
    Upset(upset::Upset),
    Check(check::Check),
    Crossings(crossings::Crossings),
    List(list::List),
    Serve(serve::Serve),
    Init(init::Init),
    Explore(explore::Explore),
    Merge(merge::Merge),
    Decode(decode::Decode),
    Export(export::Export),
    Regmap(regmap::Regmap),
    Doctor(doctor::Doctor),
    Completions(help::Completions),
    Help(help::Help),
    /// Simulates for a parent process
    #[command(hide = true)]
    Worker,
    /// Simulates for a program in Python or C
    #[command(hide = true)]
    Session,
}

impl Command {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        match self {
            Self::Run(command) => command.execute(),
            Self::Regress(command) => command.execute(),
            Self::Mutate(command) => command.execute(),
            Self::Upset(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Crossings(command) => command.execute(),
            Self::List(command) => command.execute(),
            Self::Serve(command) => command.execute(),
            Self::Init(command) => command.execute(),
            Self::Regmap(command) => command.execute(),
            Self::Doctor(command) => command.execute(),
            Self::Explore(command) => command.execute(),
            Self::Merge(command) => command.execute(),
            Self::Decode(command) => command.execute(),
            Self::Export(command) => command.execute(),
            Self::Completions(command) => command.execute(),
            Self::Help(command) => command.execute(),
            Self::Worker => Ok(spwsim_runner::serve().map(|()| Verdict::Passed)?),
            Self::Session => {
                Ok(spwsim_runner::serve_session(&own_workers()).map(|()| Verdict::Passed)?)
            }
        }
    }
}
