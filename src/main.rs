//! The `spwsim` command: arguments in, text and an exit code out.

mod arguments;
mod commands;
mod console;
mod flags;
mod refusal;

use std::process::ExitCode;

use refusal::Refusal;
use spwsim_runner::Verdict;

fn main() -> ExitCode {
    let verdict = commands::parse().execute();
    match verdict.and_then(|verdict| console::finish().map(|()| verdict)) {
        Ok(verdict) => verdict.exit_code().into(),
        Err(Refusal(message)) => {
            console::note(message);
            ExitCode::from(2)
        }
    }
}
