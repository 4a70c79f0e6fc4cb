//! The link partner and the wire monitor, for a simulator that cocotb drives.
//!
//! Times are in picoseconds, and the levels of a pair of wires are D in bit 1 and S in bit 0.

use std::collections::VecDeque;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use spwsim_protocol::analysis::{Analyser, Finding};
use spwsim_protocol::{
    Changes, Character, Edition, Injection, Monitor, NEVER, Period, Rule, Time, Violation, Wires,
};
use spwsim_runner::end_of_timeline;
use spwsim_script::Quantity;
use spwsim_sequencer::Chronicle;

/// A packet's bytes, and whether it ended otherwise than in EOP.
type Packet = (Vec<u8>, bool);

fn wires(levels: u8) -> Wires {
    Wires { data: levels & 2 != 0, strobe: levels & 1 != 0 }
}

fn refusal(expected: &str, text: &str) -> PyErr {
    PyValueError::new_err(format!("expected {expected}, found `{text}`"))
}

fn edition(text: &str) -> PyResult<Edition> {
    match text.to_ascii_lowercase().as_str() {
        "2008" => Ok(Edition::Original),
        "rev1" => Ok(Edition::Revision1),
        _ => Err(refusal("the edition 2008 or rev1", text)),
    }
}

#[pyfunction]
pub(crate) fn picoseconds(time: &str) -> PyResult<Time> {
    let read = time.parse().ok().and_then(Quantity::as_picoseconds);
    read.filter(|&time| time < 1 << 60).ok_or_else(|| refusal("a time such as `10 us`", time))
}

/// Holds one end of a link to the wire rules, and tells what both ends send. End 0 is that one.
#[pyclass]
pub(crate) struct Observer {
    monitor: Monitor,
    analysers: [Analyser; 2],
    chronicle: Chronicle,
    packets: [Vec<Packet>; 2],
    time_codes: [Vec<u8>; 2],
}

#[pymethods]
impl Observer {
    /// Starts with the levels that the two ends have after the reset.
    #[new]
    fn new(now: Time, levels: [u8; 2], held_to: &str, ignored: Vec<String>) -> PyResult<Self> {
        let mut monitor = Monitor::default();
        monitor.hold_to(edition(held_to)?);
        for name in ignored {
            let rule = match name.to_ascii_uppercase().as_str() {
                "EDGES" => Rule::Edges,
                "PARITY" => Rule::Parity,
                "CREDIT" => Rule::Credit,
                "STATE" => Rule::State,
                "START_RATE" => Rule::StartRate,
                _ => return Err(refusal("EDGES, PARITY, CREDIT, STATE or START_RATE", &name)),
            };
            monitor.enforce(rule, false);
        }
        monitor.leave_reset(wires(levels[0]));
        let chronicle = Chronicle::new(&["device".into(), "partner".into()]);
        let (analysers, packets, time_codes) = Default::default();
        let mut observer = Self { monitor, analysers, chronicle, packets, time_codes };
        (0..2).for_each(|end| observer.analyse(end, now, wires(levels[end])));
        Ok(observer)
    }

    /// Takes the levels of one end, and says whether there is anything to take in turn.
    fn edge(&mut self, now: Time, is_device: bool, levels: u8) -> bool {
        let (wires, end) = (wires(levels), usize::from(!is_device));
        match is_device {
            true if wires != self.monitor.output() => self.monitor.output_edge(now, wires),
            false if wires != self.monitor.input() => self.monitor.input_edge(now, wires),
            _ => return false,
        }
        self.analyse(end, now, wires);
        self.monitor.has_violations()
            || !self.packets[end].is_empty()
            || !self.time_codes[end].is_empty()
    }

    fn take_violations(&mut self) -> Vec<String> {
        let edition = self.monitor.edition();
        let text = |Violation { rule, description }| {
            format!("wire monitor: the device {description} (ECSS {})", rule.clause_in(edition))
        };
        self.monitor.take_violations().into_iter().map(text).collect()
    }

    /// The packets and the time-codes that one end has sent since the last call.
    fn take_traffic(&mut self, is_device: bool) -> (Vec<Packet>, Vec<u8>) {
        let end = usize::from(!is_device);
        (std::mem::take(&mut self.packets[end]), std::mem::take(&mut self.time_codes[end]))
    }

    /// How many N-Chars have crossed the link since the device last started.
    #[getter]
    fn moved(&self) -> u64 {
        self.monitor.sent().counts.n_chars + self.monitor.received().counts.n_chars
    }

    /// The end of the timeline, which starts afresh.
    fn take_timeline(&mut self, now: Time) -> String {
        let fresh = Chronicle::new(&["device".into(), "partner".into()]);
        end_of_timeline(&std::mem::replace(&mut self.chronicle, fresh).finish(now), now)
    }
}

impl Observer {
    fn analyse(&mut self, end: usize, now: Time, wires: Wires) {
        self.chronicle.levels(end, now, wires);
        for (_, finding) in self.analysers[end].push(now, wires) {
            match finding {
                Finding::Packet(packet) => {
                    let is_cut = packet.end != Some(Character::Eop) || !packet.whole;
                    self.packets[end].push((packet.bytes, is_cut));
                }
                Finding::Character(Character::TimeCode(code)) => self.time_codes[end].push(code),
                _ => {}
            }
        }
    }
}

/// The partner, with queues of any length before and behind its FIFOs.
#[pyclass]
pub(crate) struct Partner {
    partner: spwsim_protocol::Partner,
    /// The partner's own time, which the simulator's may be ahead of by less than its precision.
    now: Time,
    outgoing: VecDeque<Character>,
    time_codes: VecDeque<u8>,
    arriving: Vec<u8>,
    packets: Vec<Packet>,
    ticks: Vec<u8>,
    ticks_seen: u64,
    /// Whether the receive FIFO is left to fill.
    #[pyo3(get, set)]
    is_paused: bool,
    /// How many N-Chars have entered or left the FIFOs.
    #[pyo3(get)]
    moved: u64,
}

#[pymethods]
impl Partner {
    /// One that is held in reset.
    #[new]
    fn new(seed: u64, follows: &str) -> PyResult<Self> {
        let (mut partner, edition) = (spwsim_protocol::Partner::new(seed), edition(follows)?);
        partner.configure(0, |settings| (settings.reset, settings.edition) = (true, edition));
        let (outgoing, time_codes, arriving, packets, ticks) = Default::default();
        let (now, ticks_seen, is_paused, moved) = (0, 0, false, 0);
        Ok(Self {
            partner,
            now,
            outgoing,
            time_codes,
            arriving,
            packets,
            ticks,
            ticks_seen,
            is_paused,
            moved,
        })
    }

    /// Does all that is due by `now`. Gives the levels to drive and when to come back, if ever.
    fn advance(&mut self, now: Time) -> (u8, Option<Time>) {
        self.exchange();
        while self.partner.next_event() <= now {
            self.now = self.now.max(self.partner.next_event());
            self.partner.advance(self.now);
            self.exchange();
        }
        self.now = self.now.max(now);
        let Wires { data, strobe } = self.partner.wires();
        let next = Some(self.partner.next_event()).filter(|&time| time != NEVER);
        (u8::from(data) << 1 | u8::from(strobe), next)
    }

    /// Takes new levels from the device, once it has advanced to their time.
    fn receive(&mut self, levels: u8) {
        self.partner.receive(self.now, wires(levels));
    }

    /// Whether its state or any of its queues may have changed since the last call.
    fn take_news(&mut self) -> bool {
        self.partner.take_changes() != Changes::NONE
    }

    fn switch(&mut self, name: &str, on: bool) -> PyResult<()> {
        let mut is_known = true;
        self.partner.configure(self.now, |settings| match name {
            "reset" => settings.reset = on,
            "start" => settings.start = on,
            "auto_start" => settings.auto_start = on,
            "disable" => settings.disable = on,
            "bad_parity" => settings.bad_parity = on,
            "withhold_fcts" => settings.withhold_fcts = on,
            "ignore_credit" => settings.ignore_credit = on,
            _ => is_known = false,
        });
        if name == "reset" && on {
            self.arriving.clear();
        }
        is_known.then_some(()).ok_or_else(|| refusal("a switch of the partner", name))
    }

    /// Freezes both wires as they are, or hands them back.
    fn cut(&mut self, on: bool) {
        let Wires { data, strobe } = self.partner.wires();
        self.partner.configure(self.now, |settings| {
            (settings.force_data, settings.force_strobe) =
                (on.then_some(data), on.then_some(strobe));
        });
    }

    /// Sets the bit rate in Run, which may have no bit shorter than `shortest`.
    fn set_rate(&mut self, rate: &str, shortest: Time) -> PyResult<()> {
        let period = rate.parse().ok().and_then(Quantity::as_period).map(|period| {
            let (numerator, denominator) = period.fraction();
            Period::from_fraction(numerator.unsigned_abs(), denominator.unsigned_abs())
        });
        let period = period.ok_or_else(|| refusal("a rate such as `50 Mb/s`", rate))?;
        if period.whole() < shortest {
            return Err(refusal("a rate that the simulator's precision allows", rate));
        }
        self.partner.configure(self.now, |settings| settings.run_period = period);
        Ok(())
    }

    fn send(&mut self, bytes: &[u8], eep: bool) {
        self.outgoing.extend(bytes.iter().copied().map(Character::Data));
        self.outgoing.push_back(if eep { Character::Eep } else { Character::Eop });
    }

    fn send_time_code(&mut self, code: u8) {
        self.time_codes.push_back(code);
    }

    /// Sends characters next, whatever the state and credit. They are bytes, or the names of others.
    fn inject(&mut self, characters: Vec<String>, bad_parity: bool) -> PyResult<()> {
        let read = |name: &String| {
            let named =
                [Character::Eop, Character::Eep, Character::Fct, Character::Esc, Character::Null];
            let found = named.into_iter().find(|it| it.to_string().eq_ignore_ascii_case(name));
            let byte = || u8::from_str_radix(name, 16).ok().map(Character::Data);
            found.or_else(byte).ok_or_else(|| refusal("a byte, EOP, EEP, FCT, ESC or NULL", name))
        };
        for character in characters.iter().map(read).collect::<PyResult<Vec<_>>>()? {
            let kind = if bad_parity { Injection::BadParity } else { Injection::Character };
            self.partner.inject(self.now, kind(character));
        }
        Ok(())
    }

    /// The packets and the time-codes that have arrived since the last call.
    fn take_traffic(&mut self) -> (Vec<Packet>, Vec<u8>) {
        (std::mem::take(&mut self.packets), std::mem::take(&mut self.ticks))
    }

    #[getter]
    fn state(&self) -> String {
        self.partner.status().state.to_string()
    }

    /// The error that has caused this stay in ErrorReset.
    #[getter]
    fn error(&self) -> Option<String> {
        self.partner.status().error.map(|error| format!("{error:?}"))
    }

    /// Whether all that it was given has left its transmitter.
    #[getter]
    fn is_idle(&self) -> bool {
        let status = self.partner.status();
        let is_busy = |it: Character| it.is_n_char() || matches!(it, Character::TimeCode(_));
        (self.outgoing.is_empty() && self.time_codes.is_empty() && status.transmit_empty)
            && !(self.partner.is_injecting() || status.sending.is_some_and(is_busy))
    }
}

impl Partner {
    fn exchange(&mut self) {
        let Self { partner, now, .. } = self;
        while self.outgoing.front().is_some_and(|&next| partner.write(*now, next)) {
            self.outgoing.pop_front();
            self.moved += 1;
        }
        while self.time_codes.front().is_some_and(|&code| partner.send_time_code(*now, code)) {
            self.time_codes.pop_front();
        }
        while let Some(character) = if self.is_paused { None } else { partner.read() } {
            self.moved += 1;
            match character {
                Character::Data(byte) => self.arriving.push(byte),
                end => {
                    self.packets.push((std::mem::take(&mut self.arriving), end != Character::Eop))
                }
            }
        }
        let status = partner.status();
        if std::mem::replace(&mut self.ticks_seen, status.ticks) < status.ticks {
            self.ticks.push(status.time_code);
        }
    }
}
