//! The partner's transmitter.

use std::collections::VecDeque;

use super::{Changes, FCT_CREDIT, Filler, LinkState, Partner};
use crate::{Bits, Character, Edition, Encoder, NANOSECOND, NEVER, Period, Time, Wires};

/// A transmitter starts on a multiple of this. At the usual rates its edges then fall on the
/// device's clock edges, and cost no evaluation of their own.
const START_GRID: Time = 5 * NANOSECOND;

/// Something to send next, whatever the state and the credit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Injection {
    /// A well-formed character.
    Character(Character),
    /// A character whose first parity bit is inverted, which condemns the character before it.
    BadParity(Character),
    /// A bare bit. The next character's parity is worked out as if it followed a NULL.
    Bit(bool),
}

#[derive(Debug)]
pub(super) struct Transmitter {
    encoder: Encoder,
    bits: Bits,
    period: Period,
    residue: u64,
    pub next_bit: Time,
    pub sending: Option<Character>,
    pub sent_null: bool,
    pub sent_fct: bool,
    /// An injection has outlasted its connection, so the transmitter's reset is still to come.
    reset_is_due: bool,
    pub credit: usize,
    /// The last character was a lone ESC, so the next one is neither credit nor an N-Char.
    escaped: bool,
    /// That ESC came from the FIFO, whose next word must follow it at once.
    escaped_word: bool,
    in_packet: bool,
    pub spilling: bool,
    time_code: Option<u8>,
    injections: VecDeque<Injection>,
    injecting: bool,
    /// The wires are to go to their reset levels. Injected bits leave them where they end.
    parking: bool,
    cut: Cut,
}

/// A cable fault that waits for its moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cut {
    None,
    /// Freeze the wires this many bits after the next N-Char starts.
    Armed(u64),
    Counting(u64),
}

impl Default for Transmitter {
    fn default() -> Self {
        Self {
            encoder: Encoder::default(),
            bits: Bits::default(),
            period: Period::new(0),
            residue: 0,
            next_bit: NEVER,
            sending: None,
            sent_null: false,
            sent_fct: false,
            reset_is_due: false,
            credit: 0,
            escaped: false,
            escaped_word: false,
            in_packet: false,
            spilling: false,
            time_code: None,
            injections: VecDeque::new(),
            injecting: false,
            parking: true,
            cut: Cut::None,
        }
    }
}

impl Partner {
    /// Asks for a time-code. Before Connecting it is dropped, and under Revision 1 before Run.
    /// False if another is still waiting.
    pub fn send_time_code(&mut self, now: Time, code: u8) -> bool {
        if self.transmitter.time_code.is_some() {
            return false;
        }
        let earliest = match self.settings.edition {
            // The far end may reach Run first, and a script that has seen that should lose nothing.
            Edition::Original => LinkState::Connecting,
            Edition::Revision1 => LinkState::Run,
        };
        if self.state >= earliest || self.settings.manual.is_some() {
            self.transmitter.time_code = Some(code);
            self.wake_transmitter(now);
        }
        true
    }

    /// Queues something to be sent ahead of everything else, even if the transmitter is off.
    pub fn inject(&mut self, now: Time, injection: Injection) {
        self.transmitter.injections.push_back(injection);
        self.wake_transmitter(now);
    }

    /// Whether an injected bit has yet to reach the wires.
    pub fn is_injecting(&self) -> bool {
        self.transmitter.injecting || !self.transmitter.injections.is_empty()
    }

    /// Forces both wires to the levels they have once `bits` bits have been sent, counted from
    /// the start of the next N-Char. `None` takes such an order back.
    pub fn cut_after(&mut self, bits: Option<u64>) {
        self.transmitter.cut = bits.map_or(Cut::None, Cut::Armed);
    }

    /// How long each bit of the character that is being sent lasts, in whole picoseconds.
    pub fn bit_period(&self) -> Time {
        self.transmitter.period.whole()
    }

    /// Makes the bit that is on the wires last for `time` in all, or until now if that is longer.
    pub fn hold_bit(&mut self, now: Time, time: Time) {
        if self.transmitter.next_bit != NEVER {
            let began = self.transmitter.next_bit.saturating_sub(self.bit_period()).min(now);
            self.transmitter.next_bit = began.saturating_add(time).max(now + 1);
        }
    }

    /// The time and the levels of its next `N` edges, as far as they are all that it will do unless it
    /// receives something or is told to; and the time until which that holds.
    #[doc(hidden)]
    pub fn coming_edges<const N: usize>(&self) -> ([Option<(Time, Wires)>; N], Time) {
        let Transmitter { mut bits, period, mut residue, next_bit, injecting, cut, .. } =
            self.transmitter;
        let is_plain = self.line.transparent && !injecting && cut == Cut::None;
        let (mut time, mut wires) = (next_bit, self.line.driven);
        let edges = std::array::from_fn(|_| {
            wires = wires.sending(bits.next().filter(|_| is_plain && time < self.timer)?);
            let next = period.after(time, &mut residue);
            Some((std::mem::replace(&mut time, next), wires))
        });
        (edges, time.min(self.timer).min(self.line.next_edge))
    }

    /// Makes an idle transmitter look for work.
    #[inline]
    pub(super) fn wake_transmitter(&mut self, now: Time) {
        if self.transmitter.next_bit == NEVER {
            self.transmitter.next_bit = now.next_multiple_of(START_GRID);
        }
    }

    #[inline(always)]
    pub(super) fn transmit(&mut self, now: Time) {
        if self.transmitter.bits.is_empty() {
            self.load(now);
        }
        let Some(bit) = self.transmitter.bits.next() else { return };
        if self.transmitter.injecting || self.transmitter.cut != Cut::None {
            self.count_bit(now);
        }
        self.line.drive(now, self.line.driven.sending(bit), &self.settings);
        let transmitter = &mut self.transmitter;
        transmitter.next_bit = transmitter.period.after(now, &mut transmitter.residue);
    }

    #[cold]
    fn count_bit(&mut self, now: Time) {
        if self.transmitter.injecting && self.transmitter.bits.is_empty() {
            self.transmitter.injecting = false;
            self.note(Changes::SENT);
        }
        match self.transmitter.cut {
            Cut::Counting(0) => {
                self.transmitter.cut = Cut::None;
                self.settings.force_data = Some(self.line.output.data);
                self.settings.force_strobe = Some(self.line.output.strobe);
                self.line.refresh(now, &self.settings);
            }
            Cut::Counting(bits) => self.transmitter.cut = Cut::Counting(bits - 1),
            Cut::None | Cut::Armed(_) => {}
        }
    }

    /// Picks the next character, or stops the transmitter if there is none.
    fn load(&mut self, now: Time) {
        match (self.state, self.transmitter.sending.take()) {
            (LinkState::Started, Some(Character::Null)) => {
                self.transmitter.sent_null = true;
                self.update(now);
            }
            (LinkState::Connecting, Some(Character::Fct)) => {
                self.transmitter.sent_fct = true;
                self.update(now);
            }
            _ => {}
        }
        self.note(Changes::NONE);
        let escaped_word = std::mem::take(&mut self.transmitter.escaped_word);
        let next = if escaped_word && !self.transmit_fifo.is_empty() {
            self.take_word(true).map(Injection::Character)
        } else if let Some(injection) = self.transmitter.injections.pop_front() {
            self.transmitter.injecting = true;
            Some(injection)
        } else {
            let transmitter = &mut self.transmitter;
            if std::mem::take(&mut transmitter.reset_is_due) && self.settings.manual.is_none() {
                (transmitter.encoder, transmitter.escaped) = Default::default();
                transmitter.parking = true;
            }
            self.choose().map(Injection::Character)
        };
        let Some(next) = next else { return self.park(now) };
        self.transmitter.parking = false;
        self.transmitter.bits = match next {
            Injection::Character(character) => self.encode(character, self.settings.bad_parity),
            Injection::BadParity(character) => self.encode(character, true),
            Injection::Bit(bit) => {
                self.transmitter.encoder = Encoder::default();
                Bits::one(bit)
            }
        };
        let settings = &self.settings;
        self.transmitter.period = match (self.state, self.transmitter.sending) {
            (LinkState::Run, Some(Character::Null)) => {
                settings.null_period.unwrap_or(settings.run_period)
            }
            (LinkState::Run, _) => settings.run_period,
            _ => settings.start_period,
        };
    }

    /// The standard's order: time-code, FCT, N-Char, NULL.
    fn choose(&mut self) -> Option<Character> {
        let manual = self.settings.manual.filter(|_| !self.settings.reset);
        if manual.is_none() && self.state < LinkState::Started {
            return None;
        }
        let running = manual.is_some() || self.state == LinkState::Run;
        if let Some(code) = self.transmitter.time_code.take_if(|_| running) {
            self.note(Changes::SENT);
            return Some(Character::TimeCode(code));
        }
        let has_credit = self.transmitter.credit > 0 || self.settings.ignore_credit;
        let word_ready = self.transmit_fifo.front().is_some_and(|word| {
            manual.is_some() || self.state == LinkState::Run && (has_credit || !word.is_n_char())
        });
        let fct_ready =
            self.state >= LinkState::Connecting && !self.settings.withhold_fcts && self.fct_owed();
        if word_ready && (!fct_ready || self.settings.data_priority) {
            self.take_word(false)
        } else if fct_ready {
            Some(Character::Fct)
        } else {
            (manual != Some(Filler::Silence)).then_some(Character::Null)
        }
    }

    /// Only an ESC from the FIFO changes what a word means there. An end marker that follows an
    /// injected ESC still ends its packet, or a link error would spill the next one.
    fn take_word(&mut self, escaped: bool) -> Option<Character> {
        let word = self.transmit_fifo.pop_front()?;
        let transmitter = &mut self.transmitter;
        transmitter.escaped_word = word == Character::Esc;
        if word.is_n_char() && !escaped {
            transmitter.in_packet = !word.is_end_marker();
        }
        self.note(Changes::SENT);
        Some(word)
    }

    fn encode(&mut self, character: Character, bad_parity: bool) -> Bits {
        let transmitter = &mut self.transmitter;
        let escaped = std::mem::replace(&mut transmitter.escaped, character == Character::Esc);
        if character == Character::Fct && !escaped {
            // Injected FCTs can outlast the connection, and give the next one nothing.
            if self.state >= LinkState::Ready {
                self.receiver.granted += FCT_CREDIT;
            }
        } else if character.is_n_char() && !escaped {
            transmitter.credit = transmitter.credit.saturating_sub(1);
            if let Cut::Armed(bits) = transmitter.cut {
                transmitter.cut = Cut::Counting(bits);
            }
        }
        transmitter.sending = Some(character);
        transmitter.encoder.encode(character, bad_parity)
    }

    /// With nothing to send, moves one wire towards its reset level, the strobe first.
    fn park(&mut self, now: Time) {
        let (wires, target) = (self.line.driven, self.settings.reset_levels);
        if !self.transmitter.parking || wires == target {
            self.transmitter.next_bit = NEVER;
            return;
        }
        let gap = self.settings.timings.strobe_reset;
        let step = if wires.strobe == target.strobe || gap == 0 {
            target
        } else {
            Wires { strobe: target.strobe, ..wires }
        };
        self.line.drive(now, step, &self.settings);
        self.transmitter.next_bit = now.saturating_add(gap.max(1));
    }

    pub(super) fn reset_transmitter(&mut self) {
        let old = std::mem::take(&mut self.transmitter);
        let transmitter = &mut self.transmitter;
        (transmitter.next_bit, transmitter.injections) = (old.next_bit, old.injections);
        transmitter.cut = old.cut;
        // What a script injects goes out whole, whatever becomes of the state machine.
        if old.injecting || !transmitter.injections.is_empty() {
            (transmitter.encoder, transmitter.bits) = (old.encoder, old.bits);
            (transmitter.period, transmitter.injecting) = (old.period, old.injecting);
            transmitter.reset_is_due = true;
        } else if self.line.driven != self.settings.reset_levels {
            transmitter.bits = rest_of_header(old.sending, old.bits, old.encoder);
            transmitter.period = old.period;
        }
        transmitter.spilling = old.spilling || old.in_packet;
        while transmitter.spilling
            && let Some(word) = self.transmit_fifo.pop_front()
        {
            transmitter.spilling = !word.is_end_marker();
        }
        self.note(Changes::SENT);
    }
}

/// The bits to send before the wires may be reset. The last two edges must fall inside a payload:
/// as a parity bit and a flag, they could make a clean stop look like a parity error.
fn rest_of_header(sending: Option<Character>, rest: Bits, mut encoder: Encoder) -> Bits {
    match (sending, rest.count()) {
        (None, _) => Bits::default(),
        (_, 0) => encoder.encode(Character::Null, false).first(2),
        (Some(Character::Null), 7) | (Some(Character::TimeCode(_)), 13) => rest.first(1),
        (Some(Character::Data(_) | Character::TimeCode(_)), left @ 9..=10) => rest.first(left - 8),
        (Some(Character::Data(_) | Character::TimeCode(_)), _) => Bits::default(),
        (_, left @ 3..=4) => rest.first(left - 2),
        _ => Bits::default(),
    }
}
