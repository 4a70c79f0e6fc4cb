//! The framing that SpaceWire-to-Ethernet bridges use on a TCP stream (SSDTP2).
//!
//! A frame is a flag, a zero, a ten-byte big-endian length and a payload. [`Decoder`] holds one
//! header and no payload, so a peer cannot make it grow.
//!
//! ```
//! use spwsim_protocol::EndMarker;
//! use spwsim_protocol::tcp::{Decoder, Event, packet_frame};
//!
//! let mut decoder = Decoder::default();
//! let mut events = Vec::new();
//! for byte in packet_frame(&[0x42], Some(EndMarker::Eop)) {
//!     events.extend(decoder.push(byte)?);
//! }
//! assert_eq!(events, [Event::Byte(0x42), Event::End(EndMarker::Eop)]);
//! # Ok::<(), spwsim_protocol::tcp::Error>(())
//! ```

use crate::EndMarker;

/// The port that bridges listen on by convention.
pub const DEFAULT_PORT: u16 = 10030;

/// The longest payload of one frame: 32 MiB, twice the longest RMAP packet's data. A longer packet
/// can come in several frames.
pub const MAX_PAYLOAD: u32 = 32 << 20;

const HEADER_BYTES: usize = 12;

const ENDS_WITH_EOP: u8 = 0x00;
const ENDS_WITH_EEP: u8 = 0x01;
const CONTINUES: u8 = 0x02;
const TIME_CODE_TO_SEND: u8 = 0x30;
const TIME_CODE_RECEIVED: u8 = 0x31;
/// The transmit rate and register frames, which set up bridge hardware.
const BRIDGE_SETTINGS: [u8; 5] = [0x38, 0x40, 0x41, 0x50, 0x51];

/// What a stream holds, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A byte of a packet.
    Byte(u8),
    /// The end of a packet.
    End(EndMarker),
    /// A time-code.
    TimeCode(u8),
    /// A whole frame with this flag, which sets up bridge hardware, has been passed over.
    Skipped(u8),
}

/// Why a stream is not a sequence of frames. Nothing marks where a frame starts, so the stream
/// cannot be followed after one of these.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("{0:02X} is not the flag of any frame")]
    UnknownFlag(u8),
    #[error("the second byte of a frame is {0:02X}, not 00")]
    ReservedByte(u8),
    #[error("a frame announces {0} bytes; the limit is {MAX_PAYLOAD}")]
    TooLong(u128),
    #[error("a time-code frame announces {0} bytes, not 2")]
    TimeCodeLength(u128),
}

/// Reads a stream a byte at a time, however TCP has split it.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    flag: u8,
    header_seen: usize,
    /// The length field so far, and then the payload still to come.
    length: u128,
}

impl Decoder {
    /// Takes the next byte, and returns the events that it completes: two at most.
    pub fn push(&mut self, byte: u8) -> Result<impl Iterator<Item = Event> + use<>, Error> {
        let content = if self.header_seen < HEADER_BYTES {
            self.push_header(byte)?;
            None
        } else {
            self.length -= 1;
            match self.flag {
                ENDS_WITH_EOP | ENDS_WITH_EEP | CONTINUES => Some(Event::Byte(byte)),
                TIME_CODE_TO_SEND | TIME_CODE_RECEIVED if self.length == 1 => {
                    Some(Event::TimeCode(byte))
                }
                _ => None,
            }
        };
        let mut closing = None;
        if self.header_seen == HEADER_BYTES && self.length == 0 {
            self.header_seen = 0;
            closing = match self.flag {
                ENDS_WITH_EOP => Some(Event::End(EndMarker::Eop)),
                ENDS_WITH_EEP => Some(Event::End(EndMarker::Eep)),
                flag => BRIDGE_SETTINGS.contains(&flag).then_some(Event::Skipped(flag)),
            };
        }
        Ok(content.into_iter().chain(closing))
    }

    /// Whether the last byte finished a frame.
    pub fn is_between_frames(&self) -> bool {
        self.header_seen == 0
    }

    fn push_header(&mut self, byte: u8) -> Result<(), Error> {
        let is_time_code = |flag| flag == TIME_CODE_TO_SEND || flag == TIME_CODE_RECEIVED;
        match self.header_seen {
            0 if byte <= CONTINUES || is_time_code(byte) || BRIDGE_SETTINGS.contains(&byte) => {
                self.flag = byte;
            }
            0 => return Err(Error::UnknownFlag(byte)),
            1 if byte != 0 => return Err(Error::ReservedByte(byte)),
            _ => {
                let length = self.length << 8 | u128::from(byte);
                if self.header_seen == HEADER_BYTES - 1 {
                    if length > MAX_PAYLOAD.into() {
                        return Err(Error::TooLong(length));
                    }
                    if is_time_code(self.flag) && length != 2 {
                        return Err(Error::TimeCodeLength(length));
                    }
                }
                self.length = length;
            }
        }
        self.header_seen += 1;
        Ok(())
    }
}

/// A frame of packet bytes. With no `end`, the packet goes on in the next such frame.
pub fn packet_frame(bytes: &[u8], end: Option<EndMarker>) -> Vec<u8> {
    let flag = match end {
        Some(EndMarker::Eop) => ENDS_WITH_EOP,
        Some(EndMarker::Eep) => ENDS_WITH_EEP,
        None => CONTINUES,
    };
    frame(flag, bytes)
}

/// The frame with which a bridge reports a time-code from the link.
pub fn received_time_code_frame(code: u8) -> Vec<u8> {
    frame(TIME_CODE_RECEIVED, &[code, 0])
}

fn frame(flag: u8, payload: &[u8]) -> Vec<u8> {
    [&[flag, 0, 0, 0][..], &(payload.len() as u64).to_be_bytes(), payload].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(stream: &[u8]) -> Result<Vec<Event>, Error> {
        let mut decoder = Decoder::default();
        let mut events = Vec::new();
        for &byte in stream {
            events.extend(decoder.push(byte)?);
        }
        Ok(events)
    }

    #[test]
    fn frames_match_what_clients_send() {
        let time_code = [0x30, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0x3E, 0];
        assert_eq!(decode(&time_code), Ok(vec![Event::TimeCode(62)]));
        assert_eq!(received_time_code_frame(62)[1..], time_code[1..]);
        assert_eq!(received_time_code_frame(62)[0], 0x31);
        assert_eq!(
            packet_frame(&[7], Some(EndMarker::Eep)),
            [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 7]
        );
    }

    #[test]
    fn a_packet_spans_fragments_and_other_frames() {
        let stream = [
            packet_frame(&[1], None),
            frame(0x38, &[9, 0]),
            packet_frame(&[], None),
            packet_frame(&[2], None),
            packet_frame(&[], Some(EndMarker::Eep)),
        ];
        let events =
            [Event::Byte(1), Event::Skipped(0x38), Event::Byte(2), Event::End(EndMarker::Eep)];
        assert_eq!(decode(&stream.concat()).unwrap(), events);
    }

    #[test]
    fn bad_headers_are_refused_before_any_payload() {
        assert_eq!(decode(b"GET /"), Err(Error::UnknownFlag(b'G')));
        assert_eq!(decode(&[0, 1]), Err(Error::ReservedByte(1)));
        assert_eq!(
            decode(&[&[0, 0][..], &[0xFF; 10]].concat()),
            Err(Error::TooLong((1 << 80) - 1))
        );
        assert_eq!(decode(&frame(0x30, &[1])), Err(Error::TimeCodeLength(1)));
    }
}
