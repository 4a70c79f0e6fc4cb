//! The `spwsim` command: arguments in, exit code out.

mod arguments;
mod campaign;
mod commands;
mod console;
mod coverage;
mod explain;
mod explore;
mod mutation;
mod parallel;
mod paths;
mod selection;
mod shard;
mod shipped;
mod sources;
mod waves;
mod worker;

use std::process::ExitCode;

/// Bad input or a missing tool. Its text is the whole message.
pub(crate) struct Refusal(String);

impl Refusal {
    pub fn new(message: impl std::fmt::Display, help: impl std::fmt::Display) -> Self {
        Self(format!("error: {message}\n    help: {help}"))
    }
}

/// The libraries' errors already name the place and the cure.
impl<E: std::error::Error> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// What a command that could do its job has found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Success,
    Failure,
}

fn main() -> ExitCode {
    match arguments::parse().execute().and_then(|verdict| console::finish().map(|()| verdict)) {
        Ok(Verdict::Success) => ExitCode::SUCCESS,
        Ok(Verdict::Failure) => ExitCode::from(1),
        Err(Refusal(message)) => {
            console::note(message);
            ExitCode::from(2)
        }
    }
}
