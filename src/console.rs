//! Results go to standard output, and warnings to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;

use spwsim_runner::{Outcome, Verdict};

use crate::Refusal;

static OUTPUT_ERROR: OnceLock<io::Error> = OnceLock::new();

/// Prints a result. A reader that has gone away changes neither the verdict nor the files.
pub(crate) fn print(text: impl Display) {
    if let Err(error) = writeln!(io::stdout(), "{}", text.to_string().trim_end())
        && error.kind() != ErrorKind::BrokenPipe
    {
        _ = OUTPUT_ERROR.set(error);
    }
}

/// Prints a warning or an error.
pub(crate) fn note(text: impl Display) {
    _ = writeln!(io::stderr(), "{text}");
}

/// Says whether every result could be printed.
pub(crate) fn finish() -> Result<(), Refusal> {
    OUTPUT_ERROR.get().map_or(Ok(()), |error| {
        Err(Refusal::new(format_args!("cannot write the output: {error}"), "free some space"))
    })
}

/// Prints what a run has found.
pub(crate) fn announce(outcome: Outcome) -> Verdict {
    print(outcome.text);
    outcome.verdict
}
