//! What has crossed the link in one direction.

use std::fmt;

use crate::{Character, Decoded, Time};

const HISTORY: usize = 16;
/// The first bytes of this many packets are kept: more than a receive buffer's credit can hold.
const HEADS: usize = 32;
const HEAD_LENGTH: usize = 24;

/// How many of each kind of character a transmitter has sent since it last started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// NULLs.
    pub nulls: u64,
    /// FCTs that are not part of a NULL.
    pub fcts: u64,
    /// Data characters and end markers.
    pub n_chars: u64,
    /// Time-codes.
    pub time_codes: u64,
}

/// The counts and the latest characters of one direction.
#[derive(Clone, Debug, Default)]
pub struct Traffic {
    /// The counts since the device last started its transmitter.
    pub counts: Counts,
    /// How many characters and errors have been decoded in all.
    pub total: u64,
    /// When the latest of them was known.
    pub latest_time: Time,
    /// A ring of runs of equal characters.
    runs: [Option<(Decoded, u64)>; HISTORY],
    newest: usize,
    packets: u64,
    /// A ring of the first bytes of packets, each with its length.
    heads: [([u8; HEAD_LENGTH], usize); HEADS],
    shortest_null: Option<Time>,
    /// A packet has begun and not ended.
    pub(super) in_packet: bool,
}

impl Traffic {
    /// The latest character or error.
    pub fn latest(&self) -> Option<Decoded> {
        self.runs[self.newest].map(|(decoded, _)| decoded)
    }

    /// The shortest time that a NULL has taken after another, which is eight bits at the top rate.
    #[doc(hidden)]
    pub fn shortest_null(&self) -> Option<Time> {
        self.shortest_null
    }

    /// How many packets have begun, leaving out empty ones.
    pub fn packets(&self) -> u64 {
        self.packets
    }

    /// The first bytes of the packet that began `age` packets before the latest, if it is recent.
    pub fn packet_head(&self, age: usize) -> Option<&[u8]> {
        let number =
            self.packets.checked_sub(age as u64).filter(|&number| number > 0 && age < HEADS)?;
        let (bytes, length) = &self.heads[number as usize % HEADS];
        Some(&bytes[..*length])
    }

    #[inline]
    fn record_n_char(&mut self, character: Character) {
        self.counts.n_chars += 1;
        let continues = std::mem::replace(&mut self.in_packet, !character.is_end_marker());
        let Character::Data(byte) = character else { return };
        self.packets += u64::from(!continues);
        let (bytes, length) = &mut self.heads[self.packets as usize % HEADS];
        *length = if continues { *length } else { 0 };
        if let Some(place) = bytes.get_mut(*length) {
            (*place, *length) = (byte, *length + 1);
        }
    }

    #[inline]
    pub(super) fn record(&mut self, time: Time, decoded: Decoded) {
        self.total += 1;
        let taken = time.wrapping_sub(std::mem::replace(&mut self.latest_time, time));
        match decoded {
            Decoded::Good(Character::Null) => self.counts.nulls += 1,
            Decoded::Good(Character::Fct) => self.counts.fcts += 1,
            Decoded::Good(Character::TimeCode(_)) => self.counts.time_codes += 1,
            Decoded::Good(character) => self.record_n_char(character),
            Decoded::ParityError | Decoded::EscapeError(_) => {}
        }
        match &mut self.runs[self.newest % HISTORY] {
            Some((last, length)) if *last == decoded => {
                *length += 1;
                if decoded == Decoded::Good(Character::Null) {
                    self.shortest_null = Some(self.shortest_null.map_or(taken, |it| it.min(taken)));
                }
            }
            _ => {
                self.newest = (self.newest + 1) % HISTORY;
                self.runs[self.newest] = Some((decoded, 1));
            }
        }
    }
}

impl fmt::Display for Traffic {
    /// The latest characters, oldest first, as in `NULL*12 FCT*4 01 02 EOP`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.total == 0 {
            return f.write_str("nothing");
        }
        let runs = (1..=HISTORY).filter_map(|age| self.runs[(self.newest + age) % HISTORY]);
        for (index, (decoded, length)) in runs.enumerate() {
            f.write_str(if index == 0 { "" } else { " " })?;
            match decoded {
                Decoded::Good(character) => write!(f, "{character}")?,
                Decoded::ParityError => f.write_str("<parity error>")?,
                Decoded::EscapeError(second) => write!(f, "<ESC {second}>")?,
            }
            if length > 1 {
                write!(f, "*{length}")?;
            }
        }
        Ok(())
    }
}
