//! A scenario as an ordinary script, which holds its own checks.

/// Adds a line to the script.
macro_rules! line {
    ($writer:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $writer.text.extend([&line, "\n"]);
    }};
}

mod codec;
mod collision;
mod link;
mod network;
mod restart;

use std::path::Path;

use super::own::Argument;
use super::scenario::{Action, Scenario};
use super::subject::Subject;
use crate::paths::seen_from;

const AWAIT_RUN: &str = "STATE VAL_BECOMES 200 us 0 Run";
/// The device reaches Run a little after its partner.
const SETTLE: &str = "TB WAIT 8 us";

/// The most rounds in a sweep.
const ROUNDS: u64 = 24;

/// The timeout for moving this many bytes. It allows for 2 Mb/s and the longest stall, and no
/// more, since each failure that is tried while shrinking may have to wait it out.
fn patience(bytes: u64) -> String {
    format!("{} ms", 1 + (8 * bytes).div_ceil(1000))
}

/// The script as it must read in `folder`, which is absolute.
pub(super) fn script(subject: &Subject, scenario: &Scenario, folder: &Path) -> String {
    let mut writer = Writer { subject, text: String::new(), choices: Vec::new(), rate: 10 };
    writer.start(folder);
    for step in &scenario.0 {
        writer.choices = step.choices.to_vec();
        writer.step(step.action);
    }
    writer.text
}

struct Writer<'a> {
    subject: &'a Subject<'a>,
    text: String,
    choices: Vec<u16>,
    /// The partner's run rate in Mb/s.
    rate: u64,
}

impl<'a> Writer<'a> {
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

    fn links(&self) -> &'a [u32] {
        &self.subject.configuration().links
    }

    /// The number of one of the device's links, as an index among them.
    fn link(&mut self) -> usize {
        self.below(self.links().len() as u64) as usize
    }

    /// What follows a component's name to pick that link.
    fn port(&self, link: usize) -> String {
        match self.links() {
            [_] => String::new(),
            ports => format!("[{}]", ports[link]),
        }
    }

    /// Gives a command to a component of every link.
    fn on_each_link(&mut self, component: &str, command: &str) {
        match self.links() {
            [_] => line!(self, "{component} {command}"),
            ports => {
                let ports: String = ports.iter().map(|port| format!(" {port}")).collect();
                line!(
                    self,
                    "FOR explored_port IN{ports}\n  {component}[$explored_port] {command}\nEND"
                );
            }
        }
    }

    fn start(&mut self, folder: &Path) {
        line!(self, "INDEPENDENT_CASES");
        if let Some(own) = &self.subject.own {
            line!(self, "INCLUDE \"{}\"", seen_from(folder, &own.script));
        }
        line!(self, "TB REF explored Found by spwsim explore");
        if let Some(input) =
            ["LINK_START", "AUTO_START"].into_iter().find(|input| self.subject.has(input))
        {
            line!(self, "UUT_CTRL {input} ON");
        }
        self.on_each_link("TB_SPWR_CTRL", "LINKSTART ON");
        self.leave_reset();
    }

    fn leave_reset(&mut self) {
        if let Some(start) = self.subject.own.as_ref().and_then(|own| own.start.as_ref()) {
            line!(self, "CALL {}", start.procedure);
        }
        self.on_each_link("TB_SPWR_STATUS", AWAIT_RUN);
        line!(self, "{SETTLE}");
    }

    fn step(&mut self, action: Action) {
        match action {
            Action::Bytes => self.bytes(),
            Action::Packet => self.packet(),
            Action::Duplex => self.duplex(),
            Action::TimeCode => {
                self.time_code();
                line!(self, "TB SYNC");
            }
            Action::PartnerRate => self.partner_rate(),
            Action::Idle => self.idle(),
            Action::DeviceRate => self.device_rate(),
            Action::Clock => self.clock(),
            Action::Fault => self.fault(),
            Action::Collision => self.collision(),
            Action::Restart => self.restart(),
            Action::Levels => self.levels(),
            Action::Reset => self.reset(),
            Action::Rmap => self.rmap(),
            Action::Flows => self.flows(),
            Action::Own(index) => self.own(index),
        }
    }

    fn own(&mut self, index: usize) {
        let step = &self.subject.own.as_ref().expect("it has this step").steps[index];
        let mut argument = |argument: &Argument| match *argument {
            Argument::Range(least, most) if most - least < 256 => {
                format!(" {}", least + self.below(most - least + 1))
            }
            Argument::Range(least, most) => format!(" {}", least + self.size(most - least + 1) - 1),
            Argument::OneOf(ref words) => {
                format!(" {}", words[self.below(words.len() as u64) as usize])
            }
        };
        let arguments: String = step.arguments.iter().map(&mut argument).collect();
        line!(self, "CALL {}{arguments}\nTB SYNC", step.procedure);
    }

    /// Repeats what `body` writes, with `round` counting from 0.
    fn sweep(&mut self, rounds: u64, body: impl FnOnce(&mut Self)) {
        let before = std::mem::take(&mut self.text);
        body(self);
        let body = std::mem::replace(&mut self.text, before);
        line!(self, "REPEAT {rounds} AS round");
        for line in body.lines() {
            line!(self, "  {line}");
        }
        line!(self, "END");
    }

    /// Leaves the receive FIFOs unread for a while.
    fn stall(&mut self) {
        if let time @ 100.. = self.size(300_000) {
            line!(self, "TB WAIT {time} ns");
        }
    }
}
