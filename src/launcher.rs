//! How this command starts more of itself. In the Python package, its program is the interpreter.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;

use spwsim_runner::{Scheduling, Workers};

static OWN_WORKERS: OnceLock<Scheduling> = OnceLock::new();

pub(crate) fn remember(name: Option<&OsString>, program: PathBuf, mut leading: Vec<OsString>) {
    let mut scheduling = Scheduling::default();
    leading.push("worker".into());
    scheduling.workers = Workers::Processes(program, leading);
    scheduling.command = name.map(|name| name.display().to_string());
    _ = OWN_WORKERS.set(scheduling);
}

/// Every case, in processes of this command.
pub(crate) fn own_workers() -> Scheduling {
    OWN_WORKERS.get().cloned().unwrap_or_default()
}
