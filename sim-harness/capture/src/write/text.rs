//! A line for each event.

use std::fmt::Display;
use std::io::{self, Write};

use crate::decode::{Event, Kind, Listener, Totals};
use crate::levels::{Stop, Wiring};

/// Writes events for people to read.
pub struct Text<W> {
    writer: W,
    lists_idle: bool,
    pairs: Vec<String>,
}

impl<W: Write> Text<W> {
    /// `lists_idle` also lists NULLs and FCTs.
    pub fn new(writer: W, lists_idle: bool) -> Self {
        Self { writer, lists_idle, pairs: Vec::new() }
    }

    fn line(&mut self, event: &Event, text: impl Display) -> io::Result<()> {
        write!(self.writer, "{:>10}.{:03} ns  ", event.span.start / 1000, event.span.start % 1000)?;
        if self.pairs.len() > 1 {
            write!(self.writer, "{:<6} ", self.pairs[event.pair])?;
        }
        writeln!(self.writer, "{text}")
    }
}

impl<W: Write> Listener for Text<W> {
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop> {
        self.pairs.clone_from(&wiring.pairs);
        Ok(())
    }

    fn event(&mut self, event: &Event) -> io::Result<()> {
        match &event.kind {
            Kind::Start => self.line(event, "the transmitter starts"),
            Kind::Rate(rate) => self.line(event, format_args!("rate {:.1} Mb/s", rate / 1e6)),
            Kind::Nulls(count) if self.lists_idle => self.line(event, format_args!("NULL*{count}")),
            Kind::Fct if self.lists_idle => self.line(event, "FCT"),
            Kind::Nulls(_) | Kind::Fct | Kind::NChar(_) => Ok(()),
            Kind::Broadcast(broadcast) => self.line(event, broadcast),
            Kind::Packet { packet, rmap, ccsds } => {
                self.line(event, format_args!("packet {packet}"))?;
                rmap.iter()
                    .try_for_each(|fields| self.line(event, format_args!("RMAP {fields}")))?;
                ccsds.iter().try_for_each(|fields| self.line(event, format_args!("CCSDS {fields}")))
            }
            Kind::Error(error) => self.line(event, format_args!("error: {error}")),
            Kind::Broken { clause, description } => {
                self.line(event, format_args!("breaks clause {clause}: {description}"))
            }
            Kind::Gap => self.line(event, "a gap in the capture"),
        }
    }

    fn finish(&mut self, totals: &mut Totals) -> io::Result<()> {
        let Totals { characters, packets, ticks, errors, broken_rules, .. } = totals;
        if let Some(count) = broken_rules {
            writeln!(self.writer, "{count} broken rule{}", if *count == 1 { "" } else { "s" })?;
        }
        writeln!(
            self.writer,
            "{characters} characters, {packets} packets, {ticks} ticks, {errors} faults"
        )?;
        self.writer.flush()
    }
}
