//! Tells what happened on one direction of a link, from its edges alone.

mod alignment;
mod transaction;

use std::collections::VecDeque;
use std::fmt;

pub use transaction::rmap_summary;

use crate::{Character, Decoded, Decoder, MICROSECOND, Time, Wires};

/// A packet keeps this many bytes, which is enough for the longest RMAP command.
const KEPT_BYTES: usize = (1 << 24) + 64;

/// A packet, or as much of one as was seen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// Its first 16 MiB.
    pub bytes: Vec<u8>,
    /// How many bytes it had.
    pub length: u64,
    /// EOP or EEP; `None` if an error or the end of the capture cut it off.
    pub end: Option<Character>,
    /// False for the first packet after locking on in mid-stream, which may lack its start.
    pub whole: bool,
}

/// What the wires can do wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WireError {
    /// Wrong parity.
    Parity,
    /// ESC before this character.
    Escape(Character),
    /// D and S changed together.
    Together,
    /// The edges stopped.
    Disconnect,
}

impl fmt::Display for WireError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parity => f.write_str("parity error"),
            Self::Escape(second) => write!(f, "escape error: ESC before {second}"),
            Self::Together => f.write_str("D and S changed together"),
            Self::Disconnect => f.write_str("disconnect"),
        }
    }
}

/// One thing that an [`Analyser`] has found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// A transmitter has left reset, with a correct first NULL.
    Start,
    /// A character whose parity was good.
    Character(Character),
    /// A packet, after its last character.
    Packet(Packet),
    /// The bit rate has become this many bits a second.
    Rate(f64),
    /// An error.
    Error(WireError),
}

/// A finding, and when it began and ended.
pub type Observation = (std::ops::Range<Time>, Finding);

/// Decodes a capture of any length in bounded memory. It locks on in mid-stream and after errors,
/// with or without NULLs.
#[derive(Debug, Default)]
pub struct Analyser {
    wires: Option<Wires>,
    last_edge: Option<Time>,
    /// Bits whose character boundaries are not known yet.
    unlocked: Vec<(Time, bool)>,
    /// Since when the wires were seen to be still, if those bits may be a transmitter's first.
    at_rest_since: Option<Time>,
    decoder: Option<Decoder>,
    /// The times of the bits since the last good character.
    bit_times: VecDeque<Time>,
    /// The edge to 0,0 broke parity. If no other follows, it was the way into reset.
    doubtful: Option<Time>,
    packet: Packet,
    packet_span: std::ops::Range<Time>,
    /// The bit period of the last character, and the last that was reported.
    periods: [f64; 2],
    found: Vec<Observation>,
}

impl Analyser {
    /// Takes the levels at `time`; first of all, those at the start of the capture.
    pub fn push(&mut self, time: Time, wires: Wires) -> std::vec::Drain<'_, Observation> {
        match self.wires.replace(wires) {
            Some(before) if before != wires => self.edge(time, before, wires),
            Some(_) => {}
            None => self.at_rest_since = Some(time),
        }
        self.found.drain(..)
    }

    /// Ends the capture at `time`.
    pub fn finish(mut self, time: Time) -> Vec<Observation> {
        self.notice_silence(time);
        self.stop();
        self.found
    }

    fn edge(&mut self, time: Time, before: Wires, wires: Wires) {
        self.notice_silence(time);
        self.last_edge = Some(time);
        if let Some(time) = self.doubtful.take() {
            self.fail(time, WireError::Parity);
        }
        if wires.both_differ(before) {
            self.stop();
            self.fail(time, WireError::Together);
        } else if self.decoder.is_some() {
            self.decode(time, wires.data);
        } else {
            self.unlocked.push((time, wires.data));
            self.try_to_lock(false);
        }
    }

    /// A capture may run below 2 Mb/s, so silence is also judged against the rate so far.
    fn notice_silence(&mut self, now: Time) {
        let Some(last) = self.last_edge else { return };
        let period = match self.unlocked[..] {
            [.., (before, _), (after, _)] => after - before,
            [_] if self.at_rest_since.is_some() => 2 * MICROSECOND,
            _ => self.periods[0] as Time,
        };
        if now.saturating_sub(last) > MICROSECOND.max(period.saturating_mul(4)) {
            self.stop();
            if self.periods != [0.0; 2] {
                self.fail(last, WireError::Disconnect);
            }
            (self.last_edge, self.doubtful, self.periods) = (None, None, [0.0; 2]);
            self.at_rest_since = Some(last);
        }
    }

    /// Makes what it can of the bits so far, since no more of this stream will come.
    fn stop(&mut self) {
        self.try_to_lock(true);
        self.unlocked.clear();
        self.lose_lock();
    }

    fn lose_lock(&mut self) {
        (self.decoder, self.at_rest_since) = (None, None);
        if self.packet.length > 0 {
            self.close_packet(None);
        }
    }

    fn fail(&mut self, time: Time, error: WireError) {
        self.lose_lock();
        self.found.push((time..time, Finding::Error(error)));
    }

    fn try_to_lock(&mut self, last_chance: bool) {
        // A capture that begins in mid-stream may begin with data that looks like a NULL.
        let rested = |since: Time| {
            let [first, second] = [0, 1].map(|bit| self.unlocked[bit].0);
            first - since > 2 * (second - first)
        };
        let started =
            alignment::starts_with_null(&self.unlocked) && self.at_rest_since.is_some_and(rested);
        let Some(start) =
            started.then_some(0).or_else(|| alignment::find(&mut self.unlocked, last_chance))
        else {
            return;
        };
        let mut bits = self.unlocked.split_off(start);
        self.unlocked.clear();
        if started {
            self.found.push((bits[0].0..bits[0].0, Finding::Start));
        }
        // The first parity bit covers a character that was not seen.
        bits[0].1 = !bits[1].1;
        (self.decoder, self.at_rest_since, self.packet.whole) =
            (Some(Decoder::aligned()), None, started);
        self.bit_times.clear();
        for (time, bit) in bits {
            match self.decoder {
                Some(_) => self.decode(time, bit),
                None => self.unlocked.push((time, bit)),
            }
        }
    }

    fn decode(&mut self, time: Time, bit: bool) {
        self.bit_times.push_back(time);
        match self.decoder.as_mut().and_then(|decoder| decoder.push(bit)) {
            None => {}
            Some(Decoded::Good(character)) => self.accept(character),
            Some(Decoded::EscapeError(second)) => self.fail(time, WireError::Escape(second)),
            Some(Decoded::ParityError)
                if self.last_edge == Some(time) && self.wires == Some(Wires::default()) =>
            {
                self.lose_lock();
                self.doubtful = Some(time);
            }
            Some(Decoded::ParityError) => self.fail(time, WireError::Parity),
        }
    }

    fn accept(&mut self, character: Character) {
        // The last two bits belong to the next character.
        let length = self.bit_times.len() - 2;
        let span = self.bit_times[0]..self.bit_times[length];
        self.bit_times.drain(..length);

        // A character that straddles a change of rate has a period of its own, and is passed over.
        let period = (span.end - span.start) as f64 / length as f64;
        let near = |other: f64| (period - other).abs() <= 0.1 * other;
        let [last, reported] = self.periods;
        self.periods[0] = period;
        if !near(reported) && (near(last) || reported == 0.0) {
            self.periods[1] = period;
            self.found.push((span.start..span.start, Finding::Rate(1e12 / period)));
        }

        self.found.push((span.clone(), Finding::Character(character)));
        if character.is_n_char() {
            let start = if self.packet.length == 0 { span.start } else { self.packet_span.start };
            self.packet_span = start..span.end;
        }
        match character {
            Character::Data(byte) => {
                self.packet.length += 1;
                self.packet.bytes.extend((self.packet.bytes.len() < KEPT_BYTES).then_some(byte));
            }
            Character::Eop | Character::Eep => self.close_packet(Some(character)),
            _ => {}
        }
    }

    fn close_packet(&mut self, end: Option<Character>) {
        let packet =
            std::mem::replace(&mut self.packet, Packet { whole: true, ..Packet::default() });
        self.found.push((self.packet_span.clone(), Finding::Packet(Packet { end, ..packet })));
    }
}

impl fmt::Display for Packet {
    /// As in `01 80 55 EOP`. A precision limits the number of bytes.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = &self.bytes[..self.bytes.len().min(f.precision().unwrap_or(usize::MAX))];
        shown.iter().try_for_each(|byte| write!(f, "{byte:02X} "))?;
        if self.length > shown.len() as u64 {
            write!(f, "(and {} more) ", self.length - shown.len() as u64)?;
        }
        match self.end {
            Some(marker) => write!(f, "{marker}")?,
            None => f.write_str("(cut off)")?,
        }
        f.write_str(if self.whole { "" } else { " (its start may be missing)" })
    }
}
