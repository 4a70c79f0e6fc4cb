//! An ideal link interface that can be told to misbehave.
//!
//! The partner has no clock. Its owner calls [`Partner::advance`] at [`Partner::next_event`] and
//! [`Partner::receive`] at each edge from the far end.

mod exchange;
mod line;
mod receiver;
mod settings;
mod transmitter;

use std::collections::VecDeque;

pub use exchange::{LinkError, LinkState};
use line::Line;
use receiver::Receiver;
pub use settings::{Filler, Settings, Timings};
pub use transmitter::Injection;
use transmitter::Transmitter;

use crate::{Character, NANOSECOND, NEVER, Time, Wires};

/// How many characters each FIFO holds.
const FIFO_DEPTH: usize = 64;
/// N-Chars per FCT.
const FCT_CREDIT: usize = 8;
/// The most N-Chars that may be outstanding.
const CREDIT_LIMIT: usize = 56;
/// How long [`Status::tick`] stays high.
const TICK_WIDTH: Time = 100 * NANOSECOND;

/// Kinds of change in a [`Partner`], so that only those who care need to look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changes(u8);

impl Changes {
    /// Nothing.
    pub const NONE: Self = Self(0);
    /// A word has left the transmit FIFO, or a time-code or an injection has gone.
    pub const SENT: Self = Self(1);
    /// An N-Char has entered the receive FIFO.
    pub const RECEIVED: Self = Self(2);
    /// A time-code has arrived.
    pub const TICK: Self = Self(4);
    /// Anything in [`Status`] may differ.
    pub const STATUS: Self = Self(8);

    /// Whether the two have a kind in common.
    #[inline(always)]
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The kinds of both.
    #[inline(always)]
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The partner's outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The state. A manual partner stays in Ready.
    pub state: LinkState,
    /// The error that caused this stay in ErrorReset; when manual, the last since a first NULL.
    pub error: Option<LinkError>,
    /// A NULL has arrived since the receiver was enabled.
    pub got_null: bool,
    /// An FCT has.
    pub got_fct: bool,
    /// An N-Char has.
    pub got_n_char: bool,
    /// A time-code arrived within the last 100 ns.
    pub tick: bool,
    /// The last time-code.
    pub time_code: u8,
    /// How many time-codes have arrived.
    pub ticks: u64,
    /// The oldest character in the receive FIFO.
    pub next_received: Option<Character>,
    /// The receive FIFO is full.
    pub receive_full: bool,
    /// The transmit FIFO is empty.
    pub transmit_empty: bool,
    /// The transmit FIFO is full.
    pub transmit_full: bool,
    /// The tail of a packet is being dropped after a link error.
    pub spilling: bool,
    /// There is room for eight more N-Chars, which no FCT has yet granted.
    pub fct_owed: bool,
    /// The character on its way out.
    pub sending: Option<Character>,
    /// The last character that arrived, if the receiver is locked.
    pub receiving: Option<Character>,
    /// How many N-Chars the partner may send.
    pub credit: usize,
}

/// A behavioural SpaceWire link interface, written from ECSS-E-ST-50-12C.
#[derive(Debug)]
pub struct Partner {
    settings: Settings,
    state: LinkState,
    entered: Time,
    error: Option<LinkError>,
    /// No timer of the state machine or the receiver is due before this.
    timer: Time,
    transmitter: Transmitter,
    receiver: Receiver,
    line: Line,
    transmit_fifo: VecDeque<Character>,
    receive_fifo: VecDeque<Character>,
    changes: Changes,
}

impl Partner {
    /// A partner that leaves reset at time zero. `seed` decides its jitter.
    pub fn new(seed: u64) -> Self {
        let settings = Settings::default();
        Self {
            timer: settings.timings.error_reset,
            settings,
            state: LinkState::ErrorReset,
            entered: 0,
            error: None,
            transmitter: Transmitter::default(),
            receiver: Receiver::default(),
            line: Line::new(seed),
            transmit_fifo: VecDeque::with_capacity(FIFO_DEPTH),
            receive_fifo: VecDeque::with_capacity(FIFO_DEPTH),
            changes: Changes::NONE,
        }
    }

    /// When [`advance`](Self::advance) must next be called.
    #[inline(always)]
    pub fn next_event(&self) -> Time {
        self.transmitter.next_bit.min(self.timer).min(self.line.next_edge)
    }

    /// Does what is due at `now`.
    #[inline(always)]
    pub fn advance(&mut self, now: Time) {
        if self.timer.min(self.line.next_edge) <= now {
            self.line.refresh(now, &self.settings);
            self.update(now);
        }
        if self.transmitter.next_bit <= now {
            self.transmit(now);
        }
    }

    /// The levels that the partner drives.
    #[inline(always)]
    pub fn wires(&self) -> Wires {
        self.line.output
    }

    /// The present settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes the settings at `now`.
    pub fn configure(&mut self, now: Time, change: impl FnOnce(&mut Settings)) {
        let (was_manual, was_reset) = (self.settings.manual.is_some(), self.settings.reset);
        change(&mut self.settings);
        if self.settings.reset || was_reset {
            self.hold_in_reset(now);
        } else if was_manual && self.settings.manual.is_none() {
            self.enter(now, LinkState::ErrorReset);
        }
        self.line.refresh(now, &self.settings);
        self.update(now);
    }

    /// Adds to the transmit FIFO, unless it is full. FCT and ESC go out as they are.
    #[inline]
    pub fn write(&mut self, now: Time, character: Character) -> bool {
        if self.settings.reset || self.transmit_fifo.len() == FIFO_DEPTH {
            return false;
        }
        if self.transmitter.spilling {
            self.transmitter.spilling = !character.is_end_marker();
        } else {
            self.transmit_fifo.push_back(character);
            self.wake_transmitter(now);
        }
        self.note(Changes::NONE);
        true
    }

    /// How many characters wait in the transmit FIFO.
    pub fn transmit_level(&self) -> usize {
        self.transmit_fifo.len()
    }

    /// The oldest N-Char in the receive FIFO.
    #[inline]
    pub fn peek(&self) -> Option<Character> {
        self.receive_fifo.front().copied()
    }

    /// Takes the oldest N-Char from the receive FIFO.
    #[inline]
    pub fn read(&mut self) -> Option<Character> {
        let character = self.receive_fifo.pop_front()?;
        self.close_cut_packet();
        self.note(Changes::NONE);
        Some(character)
    }

    /// What has changed since the last call.
    #[inline(always)]
    pub fn take_changes(&mut self) -> Changes {
        std::mem::take(&mut self.changes)
    }

    #[inline(always)]
    fn note(&mut self, changes: Changes) {
        self.changes = self.changes.and(changes).and(Changes::STATUS);
    }

    /// The outputs.
    pub fn status(&self) -> Status {
        Status {
            state: self.state,
            error: self.error,
            got_null: self.receiver.latest.is_some(),
            got_fct: self.receiver.got_fct,
            got_n_char: self.receiver.got_n_char,
            tick: self.receiver.tick_ends != NEVER,
            time_code: self.receiver.time_code,
            ticks: self.receiver.ticks,
            next_received: self.peek(),
            receive_full: self.receive_fifo.len() == FIFO_DEPTH,
            transmit_empty: self.transmit_fifo.is_empty(),
            transmit_full: self.transmit_fifo.len() == FIFO_DEPTH,
            spilling: self.transmitter.spilling,
            fct_owed: self.state >= LinkState::Connecting && self.fct_owed(),
            sending: self.transmitter.sending,
            receiving: self.receiver.latest,
            credit: self.transmitter.credit,
        }
    }
}
