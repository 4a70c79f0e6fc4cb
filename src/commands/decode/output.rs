//! What a capture holds, as text, JSON or a timeline.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::json;
use spwsim_bench::Chronicle;
use spwsim_protocol::analysis::{Analyser, Finding, Observation, rmap_summary};
use spwsim_protocol::{Character, Time, Wires};
use spwsim_report::timestamp;

use super::Sink;
use crate::console;

/// The timeline shows the last this many spans of each lane.
const DRAWN_SPANS: usize = 20_000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    /// A zoomable timeline
    #[value(alias = "timeline")]
    Html,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
    }
}

struct Direction {
    name: String,
    analyser: Analyser,
    /// NULLs in a row are shown as one: when the first began, when the last ended, and how many.
    nulls: Option<(Time, Time, u64)>,
}

pub(super) struct Output<'a> {
    format: Format,
    characters: bool,
    writer: BufWriter<&'a mut dyn Write>,
    directions: Vec<Direction>,
    chronicle: Chronicle,
    written: u64,
    /// Characters, packets, time-codes and errors.
    counts: [u64; 4],
}

impl<'a> Output<'a> {
    pub fn new(format: Format, characters: bool, writer: &'a mut dyn Write) -> Self {
        Self {
            format,
            characters,
            writer: BufWriter::new(writer),
            directions: Vec::new(),
            chronicle: Chronicle::default(),
            written: 0,
            counts: [0; 4],
        }
    }

    fn observe(&mut self, pair: usize, (span, finding): Observation) -> io::Result<()> {
        self.counts[0] += u64::from(matches!(finding, Finding::Character(_)));
        let nulls = &mut self.directions[pair].nulls;
        if finding == Finding::Character(Character::Null) {
            *nulls = Some(nulls.map_or((span.start, span.end, 1), |(start, _, count)| {
                (start, span.end, count + 1)
            }));
            return Ok(());
        }
        self.end_nulls(pair)?;
        let mut write =
            |kind, text: &dyn std::fmt::Display, fields: &dyn Fn() -> serde_json::Value| {
                self.write(pair, &span, kind, text, fields)
            };
        match finding {
            Finding::Start => write("start", &"the transmitter starts", &|| json!({})),
            Finding::Rate(rate) => write(
                "rate",
                &format_args!("rate {:.1} Mb/s", rate / 1e6),
                &|| json!({"bits_per_second": rate.round()}),
            ),
            Finding::Error(error) => write(
                "error",
                &format_args!("error: {error}"),
                &|| json!({"error": error.to_string()}),
            )
            .map(|()| self.counts[3] += 1),
            Finding::Character(Character::TimeCode(code)) => {
                write("time-code", &format_args!("time-code {code:02X}"), &|| json!({"code": code}))
                    .map(|()| self.counts[2] += 1)
            }
            Finding::Character(Character::Fct) => {
                write("character", &"FCT", &|| json!({"character": "FCT", "count": 1}))
            }
            Finding::Packet(packet) => {
                let end = packet.end.map(|marker| marker.to_string());
                write(
                    "packet",
                    &format_args!("packet {packet}"),
                    &|| json!({"bytes": packet.bytes, "length": packet.length, "end": end, "whole": packet.whole}),
                )?;
                if let Some(fields) = rmap_summary(&packet.bytes) {
                    write("rmap", &format_args!("RMAP {fields}"), &|| json!({"summary": fields}))?;
                }
                self.counts[1] += 1;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn end_nulls(&mut self, pair: usize) -> io::Result<()> {
        let Some((start, end, count)) = self.directions[pair].nulls.take() else { return Ok(()) };
        self.write(
            pair,
            &(start..end),
            "character",
            &format_args!("NULL*{count}"),
            &|| json!({"character": "NULL", "count": count}),
        )
    }

    fn write(
        &mut self,
        pair: usize,
        span: &std::ops::Range<Time>,
        kind: &str,
        text: &dyn std::fmt::Display,
        fields: &dyn Fn() -> serde_json::Value,
    ) -> io::Result<()> {
        let name = &self.directions[pair].name;
        self.written += 1;
        match self.format {
            Format::Json => {
                let mut event = fields();
                (event["kind"], event["wire"]) = (kind.into(), name.as_str().into());
                (event["start_ps"], event["end_ps"]) = (span.start.into(), span.end.into());
                write!(
                    self.writer,
                    "{}\n{event}",
                    if self.written == 1 { "{\"format\": 1, \"events\": [" } else { "," }
                )
            }
            _ if kind == "character" && !self.characters => Ok(()),
            _ if self.directions.len() == 1 => {
                writeln!(self.writer, "{:>17}  {text}", timestamp(span.start))
            }
            _ => writeln!(self.writer, "{:>17}  {name:<6} {text}", timestamp(span.start)),
        }
    }

    /// Ends the capture at `time`.
    pub fn finish(mut self, time: Time, capture: &Path) -> io::Result<()> {
        for pair in 0..self.directions.len() {
            let rest = std::mem::take(&mut self.directions[pair].analyser).finish(time);
            rest.into_iter().try_for_each(|observation| self.observe(pair, observation))?;
            self.end_nulls(pair)?;
        }
        let [characters, packets, time_codes, errors] = self.counts;
        match self.format {
            Format::Text => writeln!(
                self.writer,
                "{characters} characters, {packets} packets, {time_codes} ticks, {errors} faults"
            )?,
            Format::Json if self.written == 0 => {
                writeln!(self.writer, "{{\"format\": 1, \"events\": []}}")?
            }
            Format::Json => writeln!(self.writer, "\n]}}")?,
            Format::Html => {
                let timeline =
                    std::mem::take(&mut self.chronicle).finish(time).around(time, DRAWN_SPANS);
                self.writer.write_all(timeline.page(&capture.display().to_string()).as_bytes())?;
            }
        }
        if characters == 0 && self.format != Format::Html {
            console::note(
                "warning: no character was found; are data and strobe the right way round?",
            );
        }
        self.writer.flush()
    }
}

impl Sink for Output<'_> {
    fn begin(&mut self, pairs: Vec<String>) {
        self.chronicle = Chronicle::new(&pairs);
        self.directions = pairs
            .into_iter()
            .map(|name| Direction { name, analyser: Analyser::default(), nulls: None })
            .collect();
    }

    fn levels(&mut self, pair: usize, time: Time, wires: Wires) -> io::Result<()> {
        if self.format == Format::Html {
            self.chronicle.levels(pair, time, wires);
            return Ok(());
        }
        let found: Vec<_> = self.directions[pair].analyser.push(time, wires).collect();
        found.into_iter().try_for_each(|observation| self.observe(pair, observation))
    }
}
