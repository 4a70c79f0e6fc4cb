//! `spwsim decode`.

mod csv;
#[cfg(test)]
mod fuzz;
mod output;
mod signals;
mod waves;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use output::{Format, Output};
use spwsim_protocol::{Time, Wires};
use spwsim_report::WholeFile;
use spwsim_script::{Diagnostic, Place, Quantity};

use crate::{Refusal, Verdict};

/// Turn a capture of data and strobe into characters, packets, RMAP transactions and errors
#[derive(clap::Args)]
pub(crate) struct Decode {
    /// A VCD, FST or CSV file
    file: PathBuf,
    /// The data wire, if its name does not tell; for CSV also a column number, from 1
    #[arg(long, value_name = "NAME", requires = "strobe")]
    data: Option<String>,
    /// The strobe wire
    #[arg(long, value_name = "NAME", requires = "data")]
    strobe: Option<String>,
    /// The unit of a CSV file's times, if its header does not tell. Without a time column, the
    /// sample period or rate
    #[arg(long, value_name = "UNIT", value_parser = time_unit, alias = "sample-rate")]
    time_unit: Option<f64>,
    /// What to write [default: after the name given to --out, or else text]
    #[arg(long)]
    format: Option<Format>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// In text, also list NULLs and FCTs
    #[arg(long)]
    characters: bool,
    /// Write to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

/// Picoseconds, from `ns`, `10 ns` or `100 MHz`.
fn time_unit(text: &str) -> Result<f64, String> {
    let quantity = text.parse::<Quantity>().or_else(|_| format!("1 {text}").parse()).ok();
    let period = quantity
        .and_then(Quantity::as_period)
        .ok_or("expected a unit such as ns, a period or a rate")?;
    Ok(period.to_si() * 1e12)
}

/// Where a reader sends what it finds.
trait Sink {
    /// The names of the one or two pairs of wires, before any levels.
    fn begin(&mut self, pairs: Vec<String>);

    /// The levels of one pair. Times never fall.
    fn levels(&mut self, pair: usize, time: Time, wires: Wires) -> io::Result<()>;
}

/// Why a capture was not read to its end.
enum Stop {
    Input(Diagnostic),
    Output(io::Error),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Self {
        Self::Output(cause)
    }
}

fn file_error(path: &Path, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Place::file(path), message)
}

impl Decode {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut start = Vec::new();
        File::open(&self.file)
            .and_then(|file| file.take(4096).read_to_end(&mut start))
            .map_err(|cause| self.unreadable(&cause))?;
        let by_name = self.out.as_deref().and_then(Format::of);
        let format =
            self.format.or(self.json.then_some(Format::Json)).or(by_name).unwrap_or(Format::Text);
        match &self.out {
            None => self.write(format, &start, &mut io::stdout(), "the output".as_ref())?,
            Some(path) => {
                let mut file = WholeFile::create(path)?;
                self.write(format, &start, &mut file, path)?;
                file.finish()?;
            }
        }
        Ok(Verdict::Passed)
    }

    fn unreadable(&self, cause: &io::Error) -> Diagnostic {
        file_error(&self.file, format!("cannot read this file: {cause}"))
    }

    /// Decodes the file, which starts with `start`. A reader that has gone away is no error.
    fn write(
        &self,
        format: Format,
        start: &[u8],
        writer: &mut dyn Write,
        name: &Path,
    ) -> Result<(), Refusal> {
        let mut output = Output::new(format, self.characters, writer);
        let read = if waves::recognises(start) {
            waves::read(self, &mut output)
        } else {
            csv::read(self, start, &mut output)
        };
        match read.and_then(|end| Ok(output.finish(end, &self.file)?)) {
            Err(Stop::Input(error)) => Err(error.into()),
            Err(Stop::Output(cause)) if cause.kind() != ErrorKind::BrokenPipe => {
                Err(file_error(name, format!("cannot write this: {cause}")).into())
            }
            _ => Ok(()),
        }
    }
}
