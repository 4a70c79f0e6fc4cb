//! One JSON document, with an event on each line.

use std::io::{self, Write};

use serde_json::{Value, json};
use spwsim_protocol::ccsds::Sighting;

use crate::decode::{Event, Kind, Listener, Totals};
use crate::levels::{Stop, Wiring};

const OPENING: &str = "{\"format\": 1, \"events\": [";

/// Writes events for programs to read.
pub struct Json<W> {
    writer: W,
    pairs: Vec<String>,
    has_opened: bool,
}

impl<W: Write> Json<W> {
    /// It writes nothing before the first event.
    pub fn new(writer: W) -> Self {
        Self { writer, pairs: Vec::new(), has_opened: false }
    }

    fn add(&mut self, event: &Event, kind: &str, mut fields: Value) -> io::Result<()> {
        (fields["kind"], fields["wire"]) = (kind.into(), self.pairs[event.pair].as_str().into());
        (fields["start_ps"], fields["end_ps"]) = (event.span.start.into(), event.span.end.into());
        let before = if std::mem::replace(&mut self.has_opened, true) { "," } else { OPENING };
        write!(self.writer, "{before}\n{fields}")
    }
}

fn ccsds_fields(sighting: &Sighting) -> Value {
    let header = &sighting.header;
    json!({
        "logical_address": header.logical_address,
        "user_application": header.user_application,
        "type": header.type_name(),
        "secondary_header": header.has_secondary_header,
        "apid": header.apid,
        "sequence_flags": header.sequence_flags,
        "sequence_count": header.sequence_count,
        "length": header.length,
        "fault": sighting.fault,
        "summary": sighting.to_string(),
    })
}

impl<W: Write> Listener for Json<W> {
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop> {
        self.pairs.clone_from(&wiring.pairs);
        Ok(())
    }

    fn event(&mut self, event: &Event) -> io::Result<()> {
        match &event.kind {
            Kind::Start => self.add(event, "start", json!({})),
            Kind::Rate(rate) => self.add(event, "rate", json!({"bits_per_second": rate.round()})),
            Kind::Nulls(count) => {
                self.add(event, "character", json!({"character": "NULL", "count": count}))
            }
            Kind::Fct => self.add(event, "character", json!({"character": "FCT", "count": 1})),
            Kind::NChar(_) => Ok(()),
            Kind::Broadcast(broadcast) => {
                let mut fields = json!({"code": broadcast.code});
                if let Some((number, acknowledges)) = broadcast.interrupt() {
                    (fields["interrupt"], fields["acknowledgement"]) =
                        (number.into(), acknowledges.into());
                }
                let kind = match broadcast.interrupt() {
                    _ if broadcast.is_time_code() => "time-code",
                    Some(_) => "interrupt",
                    None => "reserved-code",
                };
                self.add(event, kind, fields)
            }
            Kind::Packet { packet, rmap, ccsds } => {
                let end = packet.end.map(|marker| marker.to_string());
                let fields = json!({"bytes": packet.bytes, "length": packet.length, "end": end, "whole": packet.whole});
                self.add(event, "packet", fields)?;
                rmap.iter()
                    .try_for_each(|fields| self.add(event, "rmap", json!({"summary": fields})))?;
                ccsds
                    .iter()
                    .try_for_each(|sighting| self.add(event, "ccsds", ccsds_fields(sighting)))
            }
            Kind::Error(error) => self.add(event, "error", json!({"error": error.to_string()})),
            Kind::Broken { clause, description } => {
                self.add(event, "rule", json!({"clause": clause, "description": description}))
            }
            Kind::Gap => self.add(event, "gap", json!({})),
        }
    }

    fn finish(&mut self, _: &mut Totals) -> io::Result<()> {
        writeln!(self.writer, "{}]}}", if self.has_opened { "\n" } else { OPENING })?;
        self.writer.flush()
    }
}
