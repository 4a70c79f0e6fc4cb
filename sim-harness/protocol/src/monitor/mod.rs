//! A passive observer that holds a device's wires to the standard.
//!
//! The monitor sees only the four wires. It keeps no copy of the device's state machine: each
//! rule asks whether any correct device could have sent this, given what has reached it.

mod traffic;

pub use traffic::{Counts, Traffic};

use crate::{Character, Decoded, Decoder, Edition, MICROSECOND, NEVER, Time, Wires};

/// Silence at 0,0 for this long means that a transmitter has been reset.
const STOPPED: Time = 5 * MICROSECOND;
/// Every receiver takes silence for this long as a disconnect.
const DISCONNECT: Time = MICROSECOND;
/// ErrorReset and ErrorWait take at least 17.46 us. The rest allows for a slow way into reset.
const SHORTEST_RESTART: Time = 15 * MICROSECOND;
/// Two bits at 11 and at 9 Mb/s. Bits go in pairs so that a DDR clock's duty cycle cancels.
const START_BIT_PAIR: std::ops::RangeInclusive<Time> = 181_818..=222_223;

/// The rules that the monitor enforces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// D and S never change together.
    Edges,
    /// Parity is odd.
    Parity,
    /// No N-Char without credit, and no credit past 56.
    Credit,
    /// No character that the state forbids, and no escape error.
    State,
    /// 9 to 11 Mb/s until Run.
    StartRate,
}

impl Rule {
    /// The clause of ECSS-E-ST-50-12C, in its issue of 2008.
    pub fn clause(self) -> &'static str {
        self.clause_in(Edition::Original)
    }

    /// The clause of that edition, as a case would name it.
    pub fn clause_in(self, edition: Edition) -> &'static str {
        let (original, revised) = match self {
            Self::Edges => ("6.3", "rev1:5.4.4"),
            Self::Parity => ("7.4", "rev1:5.4.3.4"),
            Self::Credit => ("8.3", "rev1:5.5.4"),
            Self::State => ("8.5", "rev1:5.5.7"),
            Self::StartRate => ("6.6.5", "rev1:5.4.10.1"),
        };
        if edition == Edition::Original { original } else { revised }
    }
}

/// A broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// Which.
    pub rule: Rule,
    /// What the device did, as the rest of a sentence that starts "the device".
    pub description: String,
}

#[derive(Clone, Copy, Debug)]
enum Doubt {
    Parity,
    /// Two bits took this long.
    StartRate(Time),
}

/// What the device's transmitter has done from its first edge to its reset.
#[derive(Debug, Default)]
struct Connection {
    bits: u64,
    /// The times of the last two bits, the older first.
    bit_times: [Time; 2],
    /// Nothing has happened on the input that could make the device and the monitor disagree.
    input_clean: bool,
    /// One bit per [`Rule`]: already reported, or excused.
    quiet: u8,
    /// Faults that count only once a wire rises, since falling edges may be the way into reset.
    doubts: Vec<Doubt>,
}

/// Watches one link of a device.
#[derive(Debug)]
pub struct Monitor {
    edition: Edition,
    /// How far out the time between two edges may be.
    time_error: Time,
    output: Wires,
    output_decoder: Decoder,
    last_output_edge: Time,
    input: Wires,
    input_decoder: Decoder,
    last_input_edge: Time,
    /// A NULL may have reached the device since its transmitter last stopped.
    got_null: bool,
    connection: Connection,
    starts: u64,
    started_at: Time,
    excuse_next_connection: bool,
    disabled: u8,
    sent: Traffic,
    received: Traffic,
    violations: Vec<Violation>,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            edition: Edition::Original,
            time_error: 0,
            output: Wires::default(),
            output_decoder: Decoder::aligned(),
            last_output_edge: NEVER,
            input: Wires::default(),
            input_decoder: Decoder::default(),
            last_input_edge: 0,
            got_null: false,
            connection: Connection::default(),
            starts: 0,
            started_at: 0,
            excuse_next_connection: false,
            disabled: 0,
            sent: Traffic::default(),
            received: Traffic::default(),
            violations: Vec::new(),
        }
    }
}

impl Monitor {
    /// What the device has sent.
    pub fn sent(&self) -> &Traffic {
        &self.sent
    }

    /// What has been sent to the device.
    pub fn received(&self) -> &Traffic {
        &self.received
    }

    /// The levels of the device's outputs.
    #[inline(always)]
    pub fn output(&self) -> Wires {
        self.output
    }

    /// The levels of the device's inputs.
    #[inline(always)]
    pub fn input(&self) -> Wires {
        self.input
    }

    /// When one of the device's outputs last changed.
    pub fn last_output_edge(&self) -> Option<Time> {
        (self.last_output_edge != NEVER).then_some(self.last_output_edge)
    }

    /// When one of the device's inputs last changed, or 0.
    pub fn last_input_edge(&self) -> Time {
        self.last_input_edge
    }

    /// How often the device has started its transmitter.
    pub fn starts(&self) -> u64 {
        self.starts
    }

    /// When it last did.
    pub fn started_at(&self) -> Time {
        self.started_at
    }

    /// Whether the device has sent a bit so lately that no receiver may call it a disconnect.
    pub fn is_sending(&self, now: Time) -> bool {
        self.last_output_edge().is_some_and(|edge| now - edge < DISCONNECT)
    }

    /// Holds the device to an edition. Revision 1 adds a rule, and takes none away.
    pub fn hold_to(&mut self, edition: Edition) {
        self.edition = edition;
    }

    /// The edition that the device is held to.
    pub fn edition(&self) -> Edition {
        self.edition
    }

    /// Allows for times that were taken by sampling with this period.
    #[doc(hidden)]
    pub fn allow_for_sampling(&mut self, period: Time) {
        self.time_error = period;
    }

    /// Turns a rule on or off.
    pub fn enforce(&mut self, rule: Rule, enforced: bool) {
        self.disabled = self.disabled & !(1 << rule as u8) | u8::from(!enforced) << rule as u8;
    }

    /// Takes the levels of the device's outputs at the end of its power-on reset.
    pub fn leave_reset(&mut self, wires: Wires) {
        self.output = wires;
        if wires != Wires::default() {
            self.report(Rule::Edges, format!("left reset with D and S at {wires}, not 0,0"));
        }
    }

    /// Stands back because a clock has been taken from a device that is sending. It may pause in
    /// mid-character for any time, which looks like a restart, so that is excused too.
    pub fn excuse_stall(&mut self, now: Time) {
        if self.is_sending(now) {
            self.connection.quiet = !(1 << Rule::Edges as u8);
            self.excuse_next_connection = true;
        }
    }

    /// Whether [`take_violations`](Self::take_violations) has anything.
    #[inline(always)]
    pub fn has_violations(&self) -> bool {
        !self.violations.is_empty()
    }

    /// The rules broken since the last call. Each is reported once until the device restarts.
    pub fn take_violations(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.violations)
    }

    /// Takes new levels on the device's inputs.
    #[inline(always)]
    pub fn input_edge(&mut self, now: Time, wires: Wires) {
        let silence = now - std::mem::replace(&mut self.last_input_edge, now);
        let together = wires.both_differ(std::mem::replace(&mut self.input, wires));
        if silence > DISCONNECT || together {
            self.input_decoder = Decoder::default();
            self.connection.input_clean &= !together;
        }
        if let Some(decoded) = self.input_decoder.push(wires.data) {
            self.input_character(now, decoded);
        }
    }

    fn input_character(&mut self, now: Time, decoded: Decoded) {
        self.received.record(now, decoded);
        match decoded {
            Decoded::Good(_) => self.got_null = true,
            _ => self.connection.input_clean = false,
        }
    }

    /// Takes new levels on the device's outputs.
    #[inline(always)]
    pub fn output_edge(&mut self, now: Time, wires: Wires) {
        let before = std::mem::replace(&mut self.output, wires);
        let last_edge = std::mem::replace(&mut self.last_output_edge, now);
        if last_edge == NEVER || now - last_edge >= STOPPED {
            self.end_silence(now, last_edge, before);
        }
        if wires.both_differ(before) || last_edge == now {
            self.changed_together(before, wires);
        }
        // Which wire moves is as good as random, so the usual path must not branch on it.
        if self.received.counts.fcts == 0 {
            self.check_start_rate(now);
        }
        if let Some(decoded) = self.output_decoder.push(wires.data) {
            self.output_character(now, decoded);
        }
        if !self.connection.doubts.is_empty() {
            self.resolve_doubts(now, before, wires);
        }
    }

    /// How many more edges of the outputs can break no rule, if each comes alone and by `until`.
    #[doc(hidden)]
    pub fn idle_bits(&self, until: Time) -> u8 {
        let is_steady = self.received.counts.fcts > 0
            && self.connection.doubts.is_empty()
            && self.last_output_edge().is_some_and(|edge| until < edge + STOPPED);
        if is_steady { self.output_decoder.idle_bits() } else { 0 }
    }

    #[cold]
    fn resolve_doubts(&mut self, now: Time, before: Wires, after: Wires) {
        if after.data <= before.data && after.strobe <= before.strobe {
            return;
        }
        for doubt in std::mem::take(&mut self.connection.doubts) {
            match doubt {
                Doubt::Parity => {
                    self.sent.record(now, Decoded::ParityError);
                    self.report(Rule::Parity, "sent bad parity".into());
                }
                Doubt::StartRate(pair) => {
                    let rate = 2e6 / pair as f64;
                    let text = format!("has a start rate of {rate:.2} Mb/s, outside 9 to 11 Mb/s");
                    self.report(Rule::StartRate, text);
                }
            }
        }
    }

    #[cold]
    fn changed_together(&mut self, before: Wires, after: Wires) {
        self.report(Rule::Edges, format!("changed D and S together, from {before} to {after}"));
    }

    #[cold]
    fn end_silence(&mut self, now: Time, last_edge: Time, levels: Wires) {
        if levels != Wires::default() {
            return;
        }
        let excused = std::mem::take(&mut self.excuse_next_connection);
        let heard = self.received.latest_time;
        // An FCT just before the first edge may or may not have counted.
        let idle = matches!(self.received.latest(), None | Some(Decoded::Good(Character::Null)));
        self.connection = Connection {
            input_clean: idle || heard + DISCONNECT < now,
            quiet: if excused { !(1 << Rule::Edges as u8) } else { 0 },
            ..Connection::default()
        };
        self.got_null &= last_edge == NEVER || heard > last_edge;
        self.output_decoder = Decoder::aligned();
        (self.sent.counts, self.received.counts) = Default::default();
        (self.sent.in_packet, self.received.in_packet) = (false, false);
        (self.starts, self.started_at) = (self.starts + 1, now);
        if last_edge != NEVER && now - last_edge < SHORTEST_RESTART {
            let silence = (now - last_edge) as f64 / MICROSECOND as f64;
            let description = format!(
                "sent again after only {silence:.2} us of silence, which is too soon to have \
                 passed through ErrorReset and ErrorWait"
            );
            self.report(Rule::State, description);
        }
    }

    fn check_start_rate(&mut self, time: Time) {
        let [older, newer] = self.connection.bit_times;
        self.connection.bit_times = [newer, time];
        self.connection.bits += 1;
        let before_run = self.connection.input_clean || self.connection.bits <= 8;
        let pair = time - older;
        let excess = pair.abs_diff(pair.clamp(*START_BIT_PAIR.start(), *START_BIT_PAIR.end()));
        if self.connection.bits > 2 && before_run && excess > self.time_error {
            self.connection.doubts.push(Doubt::StartRate(pair));
        }
    }

    fn output_character(&mut self, time: Time, decoded: Decoded) {
        if decoded != Decoded::ParityError {
            self.sent.record(time, decoded);
        }
        let character = match decoded {
            Decoded::Good(Character::Null) => return,
            Decoded::Good(character) => character,
            Decoded::ParityError => return self.connection.doubts.push(Doubt::Parity),
            Decoded::EscapeError(second) => {
                return self.report(Rule::State, format!("sent ESC before {second}"));
            }
        };
        let (sent, received) = (self.sent.counts, self.received.counts);
        let (rule, fault) = match character {
            _ if sent.nulls == 0 => (Rule::State, "before its first NULL"),
            _ if !self.connection.input_clean => return,
            Character::Fct if !self.got_null => (Rule::State, "before any NULL had reached it"),
            Character::Fct if sent.fcts * 8 > received.n_chars + 56 => {
                (Rule::Credit, "with more than 48 N-Chars of credit outstanding")
            }
            Character::Fct => return,
            _ if sent.fcts == 0 && self.edition == Edition::Revision1 => {
                (Rule::State, "before Run: it had sent no FCT")
            }
            Character::TimeCode(_) if received.fcts == 0 => {
                (Rule::State, "before Run: no FCT had reached it")
            }
            Character::TimeCode(_) => return,
            _ if sent.n_chars > received.fcts * 8 => (Rule::Credit, "without credit"),
            _ => return,
        };
        self.report(rule, format!("sent {character} {fault}"));
    }

    #[cold]
    fn report(&mut self, rule: Rule, description: String) {
        let bit = 1 << rule as u8;
        if (self.connection.quiet | self.disabled) & bit == 0 {
            self.connection.quiet |= bit;
            self.violations.push(Violation { rule, description });
        }
    }
}
