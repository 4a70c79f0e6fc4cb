//! Packets as pcapng, for Wireshark.

use std::io::{self, Write};

use spwsim_protocol::{Character, NANOSECOND};

use crate::decode::{Event, Kind, Listener, Totals};
use crate::levels::{Stop, Wiring};

const SECTION_BLOCK: u32 = 0x0A0D_0D0A;
const INTERFACE_BLOCK: u32 = 1;
const PACKET_BLOCK: u32 = 6;
const BYTE_ORDER: u32 = 0x1A2B_3C4D;
/// SpaceWire has no link type of its own.
const LINKTYPE_USER0: u32 = 147;
/// Wireshark refuses a longer packet.
const SNAP_LENGTH: usize = 1 << 18;

const COMMENT: u16 = 1;
const INTERFACE_NAME: u16 = 2;
const TIME_RESOLUTION: u16 = 9;
const PACKET_FLAGS: u16 = 2;
const SYMBOL_ERROR: u32 = 1 << 31;
const LONGEST_OPTION: usize = 1000;

/// Writes each packet, with an interface for each direction.
pub struct Pcapng<W>(W);

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn pad(bytes: &mut Vec<u8>) {
    bytes.resize(bytes.len().next_multiple_of(4), 0);
}

impl<W: Write> Pcapng<W> {
    /// It writes nothing before the wires are known.
    pub fn new(writer: W) -> Self {
        Self(writer)
    }

    fn block(&mut self, kind: u32, mut body: Vec<u8>, options: &[(u16, &[u8])]) -> io::Result<()> {
        for &(code, value) in options.iter().chain([&(0, &[][..])]) {
            let value = &value[..value.len().min(LONGEST_OPTION)];
            pad(&mut body);
            body.extend([code, value.len() as u16].map(u16::to_le_bytes).concat());
            body.extend(value);
        }
        let length = body.len() as u32 + 12;
        self.0.write_all(&[words(&[kind, length]), body, words(&[length])].concat())
    }
}

impl<W: Write> Listener for Pcapng<W> {
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop> {
        // Version 1.0, and a section whose length is not known.
        self.block(SECTION_BLOCK, words(&[BYTE_ORDER, 1, u32::MAX, u32::MAX]), &[])?;
        for name in &wiring.pairs {
            let options = [(INTERFACE_NAME, name.as_bytes()), (TIME_RESOLUTION, &[9])];
            self.block(INTERFACE_BLOCK, words(&[LINKTYPE_USER0, SNAP_LENGTH as u32]), &options)?;
        }
        Ok(())
    }

    fn event(&mut self, event: &Event) -> io::Result<()> {
        let Kind::Packet { packet, rmap, ccsds } = &event.kind else { return Ok(()) };
        let (time, kept) =
            (event.span.start / NANOSECOND, &packet.bytes[..packet.bytes.len().min(SNAP_LENGTH)]);
        let length = packet.length.try_into().unwrap_or(u32::MAX);
        let mut body = words(&[
            event.pair as u32,
            (time >> 32) as u32,
            time as u32,
            kept.len() as u32,
            length,
        ]);
        body.extend(kept);
        let mut remarks = vec![packet.end.map_or("cut off".into(), |marker| marker.to_string())];
        remarks.extend((!packet.whole).then(|| "its start may be missing".into()));
        remarks.extend(rmap.iter().map(|fields| format!("RMAP {fields}")));
        remarks.extend(ccsds.iter().map(|fields| format!("CCSDS {fields}")));
        let flags = if packet.end == Some(Character::Eop) { 0 } else { SYMBOL_ERROR };
        self.block(
            PACKET_BLOCK,
            body,
            &[(COMMENT, remarks.join("; ").as_bytes()), (PACKET_FLAGS, &flags.to_le_bytes())],
        )
    }

    fn finish(&mut self, _: &mut Totals) -> io::Result<()> {
        self.0.flush()
    }
}
