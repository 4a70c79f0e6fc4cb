//! `spwsim export`.

use std::path::PathBuf;

use crate::{Refusal, Verdict, console};

/// Copy out the shipped RTL, scripts, timing constraints, CI templates and the tutorial's core, with a FuseSoC core file
#[derive(clap::Args)]
pub(crate) struct Export {
    /// The folder to write into. A file that is already there with other contents is left alone
    #[arg(value_name = "DIR", required_unless_present = "out")]
    folder: Option<PathBuf>,
    /// The same as DIR
    #[arg(long, value_name = "DIR", conflicts_with = "folder")]
    out: Option<PathBuf>,
}

impl Export {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let folder = self.folder.or(self.out).unwrap_or_default();
        let count = spwsim_runner::export(&folder)?;
        console::print(format_args!("{count} files are in {}", folder.display()));
        Ok(Verdict::Passed)
    }
}
