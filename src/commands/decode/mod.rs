//! `spwsim decode`.

#[cfg(test)]
mod fuzz;
mod timeline;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use spwsim_capture::{Decoder, Json, Listener, Options, Pcapng, Replay, Sink, Stop, Text, Wiring};
use spwsim_protocol::{Edition, Time, Wires};
use spwsim_report::WholeFile;
use spwsim_script::{Diagnostic, Place};

use crate::{Refusal, Verdict, console};

/// Turn a capture of data and strobe into characters, packets, RMAP transactions and errors
#[derive(clap::Args)]
pub(crate) struct Decode {
    /// A VCD, FST, CSV, .sr or .ila file; or a file for each channel, or their folder
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The data wire, if its name does not tell; for CSV also a column number, from 1. A-B is a
    /// differential pair. Give it twice for both directions
    #[arg(long, value_name = "NAME", requires = "strobe")]
    data: Vec<String>,
    /// The strobe wire, likewise
    #[arg(long, value_name = "NAME", requires = "data")]
    strobe: Vec<String>,
    /// The column of a CSV file that holds the time, if its heading does not tell
    #[arg(long, value_name = "NAME")]
    time: Option<String>,
    /// The unit of a CSV file's times, if its header does not tell. Without a time column, the
    /// sample period or rate
    #[arg(long, value_name = "UNIT", value_parser = spwsim_capture::time_unit, visible_alias = "sample-rate")]
    time_unit: Option<f64>,
    /// The voltage between low and high [default: halfway between the two levels; 0 for a pair]
    #[arg(long, value_name = "VOLTS", value_parser = spwsim_capture::volts, allow_hyphen_values = true)]
    threshold: Option<f64>,
    /// The edition of the standard [default: accept what either allows]
    #[arg(long, value_name = "2008|rev1", value_parser = edition)]
    edition: Option<Edition>,
    /// Exit with 1 unless there are characters, no broken rule, and no error but a disconnect
    #[arg(long)]
    strict: bool,
    /// What to write [default: after the name given to --out, or else text]
    #[arg(long)]
    format: Option<Format>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Write a script that replays this side, by the name of its data wire, or 1 or 2
    #[arg(long, value_name = "SIDE", conflicts_with = "json")]
    replay: Option<String>,
    /// In text, also list NULLs and FCTs
    #[arg(long)]
    characters: bool,
    /// Write to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// A zoomable timeline
    #[value(alias = "timeline")]
    Html,
    /// The packets, for Wireshark
    #[value(alias = "pcap")]
    Pcapng,
    /// A script that replays one side against a device
    #[value(alias = "cmd")]
    Script,
}

fn edition(text: &str) -> Result<Edition, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "2008" => Ok(Edition::Original),
        "rev1" => Ok(Edition::Revision1),
        _ => Err("expected 2008 or rev1"),
    }
}

/// Prints what the reader has chosen, and passes everything on.
struct Announcing<'a>(&'a mut dyn Sink);

impl Sink for Announcing<'_> {
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop> {
        wiring.notes.iter().for_each(|note| console::note(format_args!("note: {note}")));
        self.0.begin(wiring)
    }

    fn levels(&mut self, pair: usize, time: Time, wires: Wires) -> io::Result<()> {
        self.0.levels(pair, time, wires)
    }

    fn gap(&mut self, pair: usize, time: Time) -> io::Result<()> {
        self.0.gap(pair, time)
    }
}

impl Decode {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let format = self.format()?;
        if self.data.len() != self.strobe.len() {
            return Err(Refusal::new(
                "--data and --strobe go in pairs",
                "give each once for each direction",
            ));
        }
        let Some(path) = &self.out else {
            return self.write(format, &mut io::stdout(), "the output".as_ref());
        };
        let mut file = WholeFile::create(path)?;
        let verdict = self.write(format, &mut file, path)?;
        file.finish()?;
        Ok(verdict)
    }

    fn format(&self) -> Result<Format, Refusal> {
        let by_name =
            || clap::ValueEnum::from_str(self.out.as_ref()?.extension()?.to_str()?, true).ok();
        let given = self.format.or(self.json.then_some(Format::Json)).or_else(by_name);
        match (given, &self.replay) {
            (None | Some(Format::Script), Some(_)) => Ok(Format::Script),
            (_, Some(_)) => {
                Err(Refusal::new("--replay writes a script", "give --out a name that ends in .cmd"))
            }
            (Some(Format::Html), None) if self.strict => {
                Err(Refusal::new("a timeline is not judged", "use --strict with another format"))
            }
            (given, None) => Ok(given.unwrap_or(Format::Text)),
        }
    }

    /// A reader that has gone away is no error, unless a verdict was asked for.
    fn write(
        &self,
        format: Format,
        writer: &mut dyn Write,
        name: &Path,
    ) -> Result<Verdict, Refusal> {
        let writer = BufWriter::new(writer);
        let verdict = match format {
            Format::Text => self.decode(&mut Text::new(writer, self.characters)),
            Format::Json => self.decode(&mut Json::new(writer)),
            Format::Pcapng => self.decode(&mut Pcapng::new(writer)),
            Format::Script => self.decode(&mut Replay::new(writer, self.replay.clone())),
            Format::Html => timeline::write(&self.files[0], writer, |sink| self.read(sink))
                .map(|()| Verdict::Passed),
        };
        verdict.or_else(|stop| match stop {
            Stop::Input(error) => Err(error.into()),
            Stop::Request(message) => {
                Err(Diagnostic::new(Place::file(&self.files[0]), message).into())
            }
            Stop::Output(cause) if cause.kind() == ErrorKind::BrokenPipe && !self.strict => {
                Ok(Verdict::Passed)
            }
            Stop::Output(cause) => {
                Err(Diagnostic::new(Place::file(name), format!("cannot write this: {cause}"))
                    .into())
            }
        })
    }

    fn read(&self, sink: &mut dyn Sink) -> Result<Time, Stop> {
        let options = Options {
            wires: self
                .data
                .iter()
                .zip(&self.strobe)
                .map(|(data, strobe)| [data.clone(), strobe.clone()])
                .collect(),
            time_column: self.time.clone(),
            time_unit: self.time_unit,
            threshold: self.threshold,
        };
        spwsim_capture::read(&self.files, &options, &mut Announcing(sink))
    }

    fn decode(&self, listener: &mut dyn Listener) -> Result<Verdict, Stop> {
        let mut decoder = Decoder::new(listener, self.edition);
        let end = self.read(&mut decoder)?;
        let totals = decoder.finish(end)?;
        totals
            .warnings
            .iter()
            .for_each(|warning| console::note(format_args!("warning: {warning}")));
        Ok(if self.strict && !totals.is_clean() { Verdict::Failed } else { Verdict::Passed })
    }
}
