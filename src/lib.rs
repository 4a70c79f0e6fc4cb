//! The `spwsim` command: arguments in, text and an exit code out.
//!
//! It is a library too only so that the Python package can hold it.

mod arguments;
mod commands;
mod console;
mod flags;
mod launcher;
mod refusal;

use std::ffi::OsString;
use std::path::PathBuf;

use refusal::Refusal;
use spwsim_runner::Verdict;

/// Runs the command on `arguments`, the first of which is its name, and gives its exit code.
/// `program` with the `leading` arguments must start this same command again.
#[doc(hidden)]
pub fn main(arguments: Vec<OsString>, program: PathBuf, leading: Vec<OsString>) -> u8 {
    launcher::remember(arguments.first(), program, leading);
    let verdict = commands::parse(arguments).execute();
    match verdict.and_then(|verdict| console::finish().map(|()| verdict)) {
        Ok(verdict) => verdict.exit_code(),
        Err(Refusal(message)) => {
            console::note(message);
            2
        }
    }
}
