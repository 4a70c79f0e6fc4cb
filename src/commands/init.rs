//! `spwsim init`.

use std::path::PathBuf;

use spwsim_runner::Drafting;

use crate::flags::own_workers;
use crate::{Refusal, Verdict, console};

/// Write a device file for your own core, and try it out
#[derive(clap::Args)]
pub(crate) struct Init {
    /// Folders, sources in any order, or a project: .f, .core, Bender.yml, vhdl_ls.toml, .xpr, .qpf or .qsf
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The top module or entity [default: the likeliest]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// A folder in which to look for included files
    #[arg(long, short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// A macro
    #[arg(long, short = 'D', value_name = "NAME[=TEXT]")]
    define: Vec<String>,
    /// A unified diff to apply to a private copy of the sources
    #[arg(long, value_name = "FILE")]
    patch: Vec<PathBuf>,
    /// Read `.v` files as SystemVerilog
    #[arg(long)]
    systemverilog: bool,
    /// The file to write
    #[arg(long, short, value_name = "FILE", default_value = "device.yaml")]
    out: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    /// Go by the names alone, and do not run the core to check the guesses
    #[arg(long)]
    no_trial: bool,
}

impl Init {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let Self { paths, top, include, define, patch, systemverilog, out, force, no_trial } = self;
        let drafting =
            Drafting { paths, top, include, define, patch, systemverilog, out, force, no_trial };
        console::print(drafting.execute(&own_workers())?);
        Ok(Verdict::Passed)
    }
}
