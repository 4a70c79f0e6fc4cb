//! A scenario as an ordinary script, which holds its own checks and needs no other file.

use std::fmt::Write;

use spwsim_bench::Target;
use spwsim_model::Kind;
use spwsim_script::{Quantity, Value};

use super::scenario::{Action, Scenario};

/// Only a dead link takes this long over anything in a scenario, even at 2 Mb/s.
const PATIENCE: &str = "20 ms";
/// Bytes that decoders and buffers tend to get wrong.
const AWKWARD_BYTES: [u64; 8] = [0x00, 0xFF, 0x01, 0x80, 0x2E, 0x74, 0x55, 0xAA];

/// The device that scenarios are written for.
pub(crate) struct Subject<'a> {
    target: &'a Target,
    actions: Vec<Action>,
}

impl<'a> Subject<'a> {
    /// `None` for a kind of device whose behaviour is not known.
    pub fn new(target: &'a Target) -> Option<Self> {
        use Action::*;
        let actions = match target.configuration().kind {
            Kind::Codec => vec![
                Bytes,
                Bytes,
                Packet,
                Packet,
                Duplex,
                TimeCode,
                PartnerRate,
                DeviceRate,
                Clock,
                Fault,
                Fault,
                Reset,
                Idle,
            ],
            Kind::RmapTarget => vec![Rmap, Rmap, Rmap, PartnerRate, Fault, Reset, Idle],
            Kind::Router => vec![Flows, Flows, Flows, PartnerRate, Fault, Reset, Idle],
            Kind::Custom => return None,
        };
        Some(Self { target, actions })
    }

    pub fn actions(&self) -> &[Action] {
        &self.actions
    }

    pub fn config(&self) -> u32 {
        self.target.configuration().number
    }

    fn has(&self, signal: &str) -> bool {
        self.target.interface().signal(signal).is_some()
    }

    fn value(&self, name: &str) -> Option<&Value> {
        self.target.constants().find_map(|(known, value)| (known == name).then_some(value))
    }

    fn number(&self, name: &str) -> Option<u64> {
        self.value(name)?.as_integer()?.try_into().ok()
    }

    /// A rate in Mb/s.
    fn rate(&self, name: &str) -> Option<u64> {
        self.value(name)?.as_quantity().map(Quantity::to_si).map(|rate| (rate / 1e6) as u64)
    }

    pub fn script(&self, scenario: &Scenario) -> String {
        let text = "INDEPENDENT_CASES\nTB REF explored Found by spwsim explore\n".into();
        let mut writer = Writer { subject: self, text, choices: Vec::new(), rate: 10 };
        writer.start();
        for step in &scenario.0 {
            writer.choices = step.choices.to_vec();
            writer.step(step.action);
        }
        writer.text
    }
}

struct Writer<'a> {
    subject: &'a Subject<'a>,
    text: String,
    choices: Vec<u16>,
    /// The partner's run rate in Mb/s.
    rate: u64,
}

/// Adds a line to the script.
macro_rules! line {
    ($writer:expr, $($format:tt)*) => {{
        _ = writeln!($writer.text, $($format)*);
    }};
}

impl Writer<'_> {
    /// The step's next choice, as a number below `count`. A smaller choice gives a smaller number.
    fn below(&mut self, count: u64) -> u64 {
        (u64::from(self.choices.pop().unwrap_or(0)) * count) >> 16
    }

    /// A number from 1 to `most`, in which each order of magnitude is as likely.
    fn size(&mut self, most: u64) -> u64 {
        (most as f64).powf(self.below(1 << 16) as f64 / 65535.0).round() as u64
    }

    /// The sending and the receiving end.
    fn direction(&mut self) -> (&'static str, &'static str) {
        [("UUT", "TB_SPWR"), ("TB_SPWR", "UUT")][self.below(2) as usize]
    }

    fn ports(&self) -> Vec<String> {
        match &self.subject.target.configuration().links[..] {
            [_] => vec![String::new()],
            ports => ports.iter().map(|port| format!("[{port}]")).collect(),
        }
    }

    fn port(&mut self) -> String {
        let mut ports = self.ports();
        ports.remove(self.below(ports.len() as u64) as usize)
    }

    fn start(&mut self) {
        if let Some(input) =
            ["LINK_START", "AUTO_START"].into_iter().find(|input| self.subject.has(input))
        {
            line!(self, "UUT_CTRL {input} ON");
        }
        let ports = self.ports();
        ports.iter().for_each(|port| line!(self, "TB_SPWR_CTRL{port} LINKSTART ON"));
        self.await_run(&ports);
    }

    fn await_run(&mut self, ports: &[String]) {
        ports
            .iter()
            .for_each(|port| line!(self, "TB_SPWR_STATUS{port} STATE VAL_BECOMES 200 us 0 Run"));
        line!(self, "TB WAIT 8 us");
    }

    fn step(&mut self, action: Action) {
        match action {
            Action::Bytes => self.bytes(),
            Action::Packet => self.packet(),
            Action::Duplex => self.duplex(),
            Action::TimeCode => self.time_code(),
            Action::PartnerRate => {
                let top = self.subject.rate("MAX_RECEIVE_RATE").unwrap_or(10).max(2);
                self.rate = (top + 1 - self.size(top)).max(2);
                let port = self.port();
                line!(self, "TB_SPWR_CTRL{port} LINKCLOCK FAST {} Mb/s", self.rate);
            }
            Action::DeviceRate => self.device_rate(),
            Action::Clock => self.clock(),
            Action::Fault => self.fault(),
            Action::Reset => self.reset(),
            Action::Idle => {
                let (time, port) = (self.size(400_000), self.port());
                line!(self, "TB_SPWR_STATUS{port} STATE VAL_ALWAYS_EQUALS {time} ns 0 Run");
            }
            Action::Rmap => self.rmap(),
            Action::Flows => self.flows(),
        }
    }

    fn bytes(&mut self) {
        let ((from, to), marker, count) =
            (self.direction(), ["EOP", "EEP"][self.below(2) as usize], 1 + self.below(5));
        let mut byte = || match self.below(512) {
            awkward @ ..256 => AWKWARD_BYTES[awkward as usize / 32],
            any => any - 256,
        };
        let bytes: String = (0..count).map(|_| format!("{:02X} ", byte())).collect();
        line!(self, "{from}_DATA_CTRL SEND {PATIENCE} {bytes}{marker}");
        line!(self, "{to}_DATA_CHECK EXPECT {PATIENCE} {bytes}{marker}\nTB SYNC");
    }

    fn packet_arguments(&mut self, longest: u64) -> String {
        format!("{PATIENCE} {:02X} {}", self.below(256), self.size(longest))
    }

    /// Leaves the receive FIFOs unread for a while.
    fn stall(&mut self) {
        if let time @ 100.. = self.size(300_000) {
            line!(self, "TB WAIT {time} ns");
        }
    }

    fn packet(&mut self) {
        let ((from, to), packet) = (self.direction(), self.packet_arguments(1200));
        line!(self, "{from}_DATA_CTRL TRANSMIT_PACKET {packet}");
        self.stall();
        line!(self, "{to}_DATA_CHECK RECEIVE_PACKET {packet}\nTB SYNC");
    }

    fn duplex(&mut self) {
        let packets = [self.packet_arguments(300), self.packet_arguments(300)];
        // A receiver at its top rate has no time to spare for jitter.
        let spare =
            self.subject.rate("MAX_RECEIVE_RATE").is_some_and(|top| top >= 2 * self.rate.max(10));
        let jitter = self.below(if spare { 125_000 / self.rate.max(10) } else { 1 });
        if jitter > 0 {
            line!(self, "TB_SPWR_CTRL JITTER {jitter} ps");
        }
        line!(
            self,
            "UUT_DATA_CTRL TRANSMIT_PACKET {}\nTB_SPWR_DATA_CTRL TRANSMIT_PACKET {}",
            packets[0],
            packets[1]
        );
        self.stall();
        line!(
            self,
            "TB_SPWR_DATA_CHECK RECEIVE_PACKET {}\nUUT_DATA_CHECK RECEIVE_PACKET {}\nTB SYNC",
            packets[0],
            packets[1]
        );
        if jitter > 0 {
            line!(self, "TB_SPWR_CTRL JITTER 0");
        }
    }

    fn time_code(&mut self) {
        let (from, to) = self.direction();
        let needs = if from == "UUT" { ["TICK_IN", "TIME_IN"] } else { ["TICK_OUT", "TIME_OUT"] };
        if !needs.iter().all(|signal| self.subject.has(signal)) {
            return;
        }
        let code =
            self.below(256) & (self.subject.number("TIME_CODE_FLAGS").unwrap_or(3) << 6 | 0x3F);
        // Some cores tick only for the last count plus one.
        if to == "UUT" {
            line!(
                self,
                "TB_SPWR_TICK_CTRL TIMECODEIN {:02X}\nTB WAIT 20 us",
                code & 0xC0 | (code + 63) & 0x3F
            );
        }
        line!(
            self,
            "{from}_TICK_CTRL TIMECODEIN {code:02X}\n{to}_TICK_CHECK RECEIVE_TIMECODE 50 us {code:02X}\nTB SYNC"
        );
    }

    fn device_rate(&mut self) {
        let base =
            self.subject.rate("TXRATE_BASE").or(self.subject.number("CFG_BITCLK").map(|_| 200));
        if let Some((base, port)) = base.zip(self.subject.target.interface().signal("TXRATE")) {
            let divider = self.size((base / 3).clamp(1, 1 << port.width)) - 1;
            line!(self, "UUT_CTRL TXRATE {divider:X}");
        }
    }

    /// Changes a clock that no timer and no bit rate depends on.
    fn clock(&mut self) {
        let host = &self.subject.target.configuration().host;
        let megahertz = 20 + self.below(230);
        match self.below(2) {
            0 if host.transmit_clock == "TX_WRCLK" => {
                line!(self, "UUT_DATA_CTRL TX_WRCLK {megahertz} MHz")
            }
            1 if host.receive_clock == "RDCLK" => line!(self, "UUT_CTRL RDCLK ON {megahertz} MHz"),
            _ => {}
        }
    }

    /// Breaks a link, on a codec often in mid-packet, and sees it recover.
    fn fault(&mut self) {
        const FAULTS: [&str; 6] = [
            "CUT ON",
            "INJECT BAD NULL",
            "INJECT ESC EOP",
            "INJECT ESC ESC",
            "INJECT ESC EEP",
            "INJECT FCT FCT FCT FCT FCT FCT FCT FCT FCT",
        ];
        let (fault, port) = (FAULTS[self.below(6) as usize], self.port());
        let busy = self.below(3) > 0 && self.subject.target.configuration().kind == Kind::Codec;
        let ((from, to), length) = (self.direction(), 1 + self.size(200));
        if busy {
            line!(self, "{from}_DATA_CTRL TRANSMIT_PACKET {PATIENCE} 01 {length}");
            line!(self, "{to}_DATA_CHECK EXPECT {PATIENCE} 01\n{to}_DATA_CHECK SYNC");
        }
        self.stall();
        line!(
            self,
            "TB_SPWR_CTRL{port} {fault}\nTB_SPWR_STATUS{port} STATE VAL_BECOMES 50 us 0 ErrorReset"
        );
        if fault == FAULTS[0] {
            line!(self, "TB_SPWR_CTRL{port} CUT OFF");
        }
        if busy {
            line!(self, "{to}_DATA_CHECK READ_PACKET {PATIENCE} 02 rest marker");
            line!(
                self,
                "TB CHECK (marker == \"EEP\" OR rest + 1 == {length}) a packet that was cut ends in EEP"
            );
        }
        self.await_run(&[port]);
        if busy {
            line!(self, "TB SYNC");
        }
    }

    fn reset(&mut self) {
        let ports = self.ports();
        if self.below(2) == 1 && self.subject.target.configuration().kind == Kind::Codec {
            line!(
                self,
                "UUT_DATA_CTRL SEND {PATIENCE} 11 22\nTB_SPWR_DATA_CTRL SEND {PATIENCE} 33 44\nTB SYNC"
            );
        }
        self.stall();
        ports.iter().for_each(|port| line!(self, "TB_SPWR_CTRL{port} LINKRESET 6 us"));
        line!(self, "UUT_CTRL RST 6 us");
        self.await_run(&ports);
    }

    fn rmap(&mut self) {
        let (commands, in_flight, faults, longest, waits) =
            (self.size(60), self.size(16), self.below(60), self.size(120), self.below(12));
        let subject = self.subject;
        let number =
            |name: &str, default| subject.number(&format!("RMAP_{name}")).unwrap_or(default);
        let switch = |name, default| if number(name, default) == 0 { "OFF" } else { "ON" };
        if subject.has("WB_ACK") {
            line!(self, "TB_MEMORY WAIT_STATES 1 {}", 1 + waits);
        }
        line!(self, "TB_RMAP IN_FLIGHT {in_flight}");
        line!(
            self,
            "TB_RMAP RANDOM 200 ms {commands} {:X} 128 FAULTS {faults} LONGEST {} WORD {} VERIFY_BUFFER {} UNALIGNED {} \
             ZERO_LENGTH {} RMW {} FIXED {} WRONG_KEY {} WRONG_TARGET {} TARGET {:X} KEY {:X}\nTB SYNC",
            number("BASE", 0),
            if number("VERIFY_BYTES", 0) == 0 { 8 } else { longest.max(8) },
            number("WORD_BYTES", 4),
            number("VERIFY_BYTES", 0xFF_FFFF),
            switch("UNALIGNED", 0),
            switch("ZERO_LENGTH", 0),
            switch("RMW", 1),
            switch("FIXED", 1),
            switch("CHECKS_KEY", 1),
            switch("CHECKS_LOGICAL_ADDRESS", 1),
            number("LOGICAL_ADDRESS", 0xFE),
            number("KEY", 0),
        );
    }

    /// Flows by path address, which may meet at an output.
    fn flows(&mut self) {
        let ports = &self.subject.target.configuration().links;
        let (count, packets, longest, first, shift) = (
            self.size(4),
            self.size(6),
            4 + self.size(100),
            self.below(ports.len() as u64),
            self.below(1 << 16),
        );
        for flow in 0..count.min(ports.len() as u64) as usize {
            let from = (first as usize + flow) % ports.len();
            let to = (from + 1 + (shift >> (4 * flow) & 15) as usize % (ports.len() - 1).max(1))
                % ports.len();
            line!(
                self,
                "TB_TRAFFIC FLOW {} {} {packets} 4 {longest} {:02X}",
                ports[from],
                ports[to],
                ports[to]
            );
        }
        line!(self, "TB_TRAFFIC RUN 200 ms QUIET 60 us\nTB SYNC");
    }
}
