//! What has crossed the link in one direction.

use std::fmt;

use crate::{Character, Decoded, Time};

const HISTORY: usize = 16;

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
}

impl Traffic {
    /// The latest character or error.
    pub fn latest(&self) -> Option<Decoded> {
        self.runs[self.newest].map(|(decoded, _)| decoded)
    }

    #[inline]
    pub(super) fn record(&mut self, time: Time, decoded: Decoded) {
        self.total += 1;
        self.latest_time = time;
        match decoded {
            Decoded::Good(Character::Null) => self.counts.nulls += 1,
            Decoded::Good(Character::Fct) => self.counts.fcts += 1,
            Decoded::Good(Character::TimeCode(_)) => self.counts.time_codes += 1,
            Decoded::Good(_) => self.counts.n_chars += 1,
            Decoded::ParityError | Decoded::EscapeError(_) => {}
        }
        match &mut self.runs[self.newest % HISTORY] {
            Some((last, length)) if *last == decoded => *length += 1,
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
