//! Results go to standard output, and progress to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressStyle};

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

/// A bar that shows only on a terminal.
pub(crate) fn progress(activity: &'static str, length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix:>10} [{bar:40}] {pos}/{len} {elapsed} {msg}");
    let style = style.expect("the template is valid").progress_chars("=> ");
    ProgressBar::new(length as u64).with_prefix(activity).with_style(style)
}
