//! The text of a first device file.

use spwsim_model::{DeclaredParameter, Direction, Port};

use super::findings::{Fact, Findings};
use super::guess::{Guesses, Links, Sort, holds, is_active_low};
use super::host;
use super::parameters::{chosen_value, clock_of, hertz};

/// Marks each line that the user must check.
pub(super) const GUESS: &str = "# GUESS:";

/// Marks each guess that a run has borne out.
pub(super) const CONFIRMED: &str = "# GUESS CONFIRMED:";

/// Marks each line that the user must write.
pub(super) const MISSING: &str = "# MISSING:";

/// What the suite can be told besides.
const VALUES: &str = "
# What the standard leaves open. Each one that you give lets more cases run, or run fairly.
values:
  # empty_packets: dropped                  # or kept
  # time_code_flags: 0                      # if it passes only time-codes whose flags are 00
  # txrate_base: 100 Mb/s                   # if it takes TXRATE, and sends at this / (TXRATE + 1)
  # starts_from_any_level: true             # if it need not see both wires at 0 after a reset
  # lag_cycles: 4                           # clocks from an input, or the wires, to a reaction
";

const TARGET_VALUES: &str = "
# What the target answers to, and memory that the suite may overwrite. docs/reference/rmap-suite.md has more.
values:
  # RMAP_LOGICAL_ADDRESS: 0xFE
  # RMAP_KEY: 0x00
  # RMAP_BASE: 0
  # RMAP_VERIFY_BYTES: 8
  # RMAP_VERIFIES: 0                        # if it leaves verified writes to its user
";

const ROUTER_VALUES: &str = "
# What the configuration port answers to, and what the standard leaves open. docs/reference/router-suite.md has more.
values:
  # LogicalAddress: 0xFE
  # Key: 0x01
  # LOOPS_BACK: true                        # if a packet may leave by the port that it came in on
  # DROPS_WHILE_DOWN: true                  # if a port whose link is down drops packets
  # ARBITRATION: round-robin                # or arrival, or other
";

pub(super) struct Core<'a> {
    pub top: &'a str,
    /// The keys from `language` to `defines`.
    pub sources: String,
    pub parameters: &'a [DeclaredParameter],
    pub ports: &'a [Port],
}

/// Text as a YAML scalar, whatever it holds.
pub(super) fn quoted(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "_./~[]:'- ".contains(c))
        && text.starts_with(|c: char| c.is_ascii_alphanumeric() || "_./~".contains(c))
        && !text.contains(": ")
        && !text.ends_with([' ', ':']);
    if is_plain { text.to_owned() } else { serde_json::json!(text).to_string() }
}

fn marked(key: &str, value: &str, mark: &str, why: &str) -> String {
    format!("{:<43} {mark} {why}\n", format!("  {}: {}", quoted(key), quoted(value)))
}

fn guessed(key: &str, value: &str, why: &str) -> String {
    marked(key, value, GUESS, why)
}

/// The fact that shows a role to be rightly given.
fn shown_by(role: &str) -> Option<Fact> {
    match role {
        "reset" | "SYSCLK" | "DIN" | "SIN" | "DOUT" | "SOUT" => Some(Fact::Link),
        "TX_WRITE" | "TX_DATA" | "transmit flag" | "transmit byte" => Some(Fact::Transmit),
        "RX_READ" | "RX_EMPTY" | "RX_DATA" => Some(Fact::Receive),
        _ => None,
    }
}

/// A core, and what is believed about it.
pub(super) struct Draft<'a> {
    core: &'a Core<'a>,
    findings: &'a Findings,
    pub sort: Sort,
    links: Option<Links<'a>>,
    inputs: Guesses<'a>,
    outputs: Guesses<'a>,
}

impl<'a> Draft<'a> {
    pub fn new(core: &'a Core<'a>, findings: &'a Findings) -> Self {
        let sort = Sort::of(core.ports);
        let [inputs, outputs] =
            [Direction::Input, Direction::Output].map(|way| Guesses::new(core.ports, way, sort));
        Self { core, findings, sort, links: Links::of(core.ports), inputs, outputs }
    }

    pub fn has_clock(&self, clock: &str) -> bool {
        self.inputs.port(clock).is_some()
    }

    pub fn hertz(&self, clock: &str) -> f64 {
        let usual = if clock == "SLOWCLK" { 10e6 } else { hertz(clock, self.core.parameters) };
        self.findings.clocks.get(clock).copied().unwrap_or(usual)
    }

    fn has_fifos(&self) -> bool {
        matches!(self.sort, Sort::Codec | Sort::Stream | Sort::Unknown)
    }

    /// A codec may have no port at all for one of its two directions.
    pub fn needs(&self, signal: &str) -> bool {
        let has = |roles: &[&str]| {
            roles.iter().any(|role| self.inputs.port(role).or(self.outputs.port(role)).is_some())
        };
        let transmits = has(&["TX_WRITE", "TX_FULL", "transmit ready", "transmit byte", "TX_DATA"]);
        let receives = has(&["RX_READ", "RX_EMPTY", "receive valid", "receive byte", "RX_DATA"]);
        match signal.get(..3) {
            Some("TX_") => transmits || !receives,
            Some("RX_") => receives || !transmits,
            _ => true,
        }
    }

    fn line(&self, key: &str, value: &str, why: &str, fact: Option<Fact>) -> String {
        let Some(fact) = fact.filter(|fact| self.findings.facts.contains(fact)) else {
            return guessed(key, value, why);
        };
        let shown = match fact {
            Fact::Link => "the link reaches Run",
            Fact::Timers => "the timers are in their window",
            Fact::Rate => "the link starts at 10 Mb/s",
            Fact::Transmit => "packets go out whole",
            Fact::Receive => "packets come in whole",
        };
        marked(key, value, CONFIRMED, shown)
    }

    pub fn text(&self) -> String {
        let kind = match (self.sort, &self.links) {
            (_, Some(Links { numbers, .. })) => {
                format!("router\nlinks: {}-{}", numbers.start(), numbers.end())
            }
            (Sort::Target, _) => "rmap-target".into(),
            (Sort::Unit, _) => {
                format!("{:<37} {GUESS} or `loop` or `source`", "unit\npackets: sink")
            }
            _ => "codec".into(),
        };
        let text = format!(
            "# How spwsim builds and connects this core. Check each guess that is not confirmed,\n\
             # then run `spwsim regress --device` on this file.\n\
             format: 1\nname: {0}\nkind: {kind}\ntop: {0}\n{1}",
            quoted(self.core.top),
            self.core.sources
        );
        text + &self.parameters()
            + &self.timing()
            + &self.values()
            + &self.inputs()
            + &self.outputs()
    }

    fn parameters(&self) -> String {
        let line =
            |parameter: &DeclaredParameter| match chosen_value(parameter, self.core.parameters) {
                Some(value) => match clock_of(parameter) {
                    Some(clock) => {
                        guessed(&parameter.name, &value, &format!("the frequency of {clock}"))
                    }
                    None => guessed(&parameter.name, &value, "it has no default"),
                },
                None => {
                    let default = parameter.value.split_whitespace().collect::<Vec<_>>().join(" ");
                    format!("  # {}: {default}\n", parameter.name)
                }
            };
        match self.core.parameters.iter().map(line).collect::<String>() {
            lines if lines.is_empty() => lines,
            lines => format!(
                "\n# Those that are commented out keep their defaults.\nparameters:\n{lines}"
            ),
        }
    }

    fn timing(&self) -> String {
        let mut text = "\n# The core's timers are only right at the frequency that it was made for.\nclocks:\n".to_owned();
        for clock in ["SYSCLK", "TXCLK", "RDCLK", "SLOWCLK"] {
            let fact = match clock {
                "SYSCLK" if !self.has_clock("TXCLK") => Some(Fact::Rate),
                "SYSCLK" => Some(Fact::Timers),
                "TXCLK" => Some(Fact::Rate),
                _ => None,
            };
            if let Some(port) =
                self.inputs.port(clock).or((clock == "SYSCLK").then_some("the core"))
            {
                let frequency = format!("{} MHz", (self.hertz(clock) / 1e3).round() / 1e3);
                text += &self.line(clock, &frequency, &format!("drives {port}"), fact);
            }
        }
        if self.has_fifos() {
            let transmit = if self.has_clock("TX_WRCLK") { "TX_WRCLK" } else { "SYSCLK" };
            let reads = self.inputs.port("RDCLK").is_some_and(|name| holds(name, "rd$ rdclk read"));
            let is_late = self.outputs.port("receive valid").is_none();
            let latency = self.findings.read_latency.unwrap_or(is_late.into());
            let receive = if reads { "RDCLK" } else { "SYSCLK" };
            text += "\nhost:\n";
            text += &guessed("transmit_clock", transmit, "the clock of the transmit FIFO's ports");
            text += &guessed("receive_clock", receive, "the clock of the receive FIFO's ports");
            let why = "0 if data shows before a read, or else the cycles after it";
            text += &match self.sort {
                Sort::Stream => {
                    self.line("bus", "axi4-stream", "from the names", Some(Fact::Receive))
                }
                _ => self.line("read_latency", &latency.to_string(), why, Some(Fact::Receive)),
            };
            if self.findings.idle_cycles > 0 {
                let cycles = self.findings.idle_cycles.to_string();
                text += &self.line("idle_cycles", &cycles, "its flags lag", Some(Fact::Receive));
            }
        } else if self.sort == Sort::Registers {
            text += "\nhost:\n";
            text += &guessed("bus", "wishbone", "if no packets pass through it, say `kind: unit`");
            text += &format!("  {MISSING} {}\n", host::REGISTERS[0]);
        }
        text + "\n# Scripts keep within these.\nlimits:\n"
            + &guessed("max_receive_rate", "10 Mb/s", "the least; raise it to test more")
            + "  # receive_buffer: 64                      # in N-Chars; give it, to test a full buffer\n"
    }

    fn values(&self) -> String {
        let unchecked = |name| guessed(name, "0", "every command is granted");
        match self.sort {
            Sort::Target if self.inputs.port("grant").is_some() => {
                TARGET_VALUES.to_owned()
                    + &unchecked("RMAP_CHECKS_LOGICAL_ADDRESS")
                    + &unchecked("RMAP_CHECKS_KEY")
            }
            Sort::Target => TARGET_VALUES.into(),
            Sort::Router => ROUTER_VALUES.into(),
            Sort::Unit => String::new(),
            _ => VALUES.into(),
        }
    }

    /// What drives an input, and why.
    fn input(&self, port: &Port) -> (String, &'static str) {
        let (low, named) = (is_active_low(&port.name), "from its name");
        let recoded = |word| self.findings.markers.recode(word, "TX_DATA[8]", port.width, false);
        let clock = if self.has_clock("TXCLK") { "TXCLK" } else { "SYSCLK" };
        if let Some(of_bus) = host::input(&self.inputs, port, self.findings) {
            return of_bus;
        }
        match self.inputs.role(port) {
            Some("reset") if low != self.findings.is_reset_inverted => {
                ("RST_N".into(), "an active-low reset")
            }
            Some("reset") => ("~RST_N".into(), "an active-high reset"),
            Some("link enable") => ("~LINK_DISABLE".into(), named),
            Some("transmit flag") => ("TX_DATA[8]".into(), "set for EOP (byte 0) and EEP (byte 1)"),
            Some("transmit byte") => (recoded("TX_DATA[7:0]"), named),
            Some("TX_DATA") => (recoded("TX_DATA"), named),
            Some("time flags") => ("TIME_IN[7:6]".into(), named),
            Some("time count") => ("TIME_IN[5:0]".into(), named),
            Some("grant") => (u8::from(!low).to_string(), "grants every command"),
            Some("divider") => {
                let divider = (self.hertz(clock) / 10e6).round().max(1.0) - 1.0;
                (divider.to_string(), "10 Mb/s in Run, if it divides by this plus one")
            }
            Some(signal) => (format!("{}{signal}", if low { "~" } else { "" }), named),
            None => (u8::from(low && port.width == 1).to_string(), "not recognised, so tied off"),
        }
    }

    fn inputs(&self) -> String {
        let mut text = "\n# Each input of the core: a Verilog expression over the harness's signals.\ninputs:\n".to_owned();
        for port in self.core.ports.iter().filter(|port| port.direction == Direction::Input) {
            let wire = self.links.as_ref().and_then(|links| links.input(port));
            let fact = self.inputs.role(port).and_then(shown_by).filter(|_| wire.is_none());
            let (value, why) =
                wire.map_or_else(|| self.input(port), |wire| (wire, "from its name"));
            text += &self.line(&port.name, &value, why, fact);
        }
        let required: [(&str, &[&str]); 8] = [
            ("SYSCLK", &["SYSCLK"]),
            ("RST_N", &["reset"]),
            ("DIN", &["DIN"]),
            ("SIN", &["SIN"]),
            ("LINK_START", &["LINK_START", "AUTO_START", "LINK_DISABLE", "link enable"]),
            ("TX_WRITE", &["TX_WRITE"]),
            ("TX_DATA", &["TX_DATA", "transmit byte"]),
            ("RX_READ", &["RX_READ"]),
        ];
        let count = match self.sort {
            Sort::Router => 2,
            Sort::Target | Sort::Unit | Sort::Registers => 4,
            Sort::Codec | Sort::Stream | Sort::Unknown => required.len(),
        };
        for (signal, roles) in &required[..count] {
            if self.needs(signal) && roles.iter().all(|role| self.inputs.port(role).is_none()) {
                text += &format!("  {MISSING} one of the inputs above must take {signal}\n");
            }
        }
        text
    }

    /// The word that the host receives, in the harness's coding.
    fn received_word(&self) -> Option<String> {
        let port = |role| self.outputs.port(role);
        let (word, flag) = match port("RX_DATA") {
            Some(word) => (word.into(), format!("{word}[8]")),
            None => {
                let flag =
                    port("receive flag").or(host::received_flag(&self.outputs, self.findings))?;
                (format!("{{{flag}, {}}}", port("receive byte")?), flag.into())
            }
        };
        Some(self.findings.markers.recode(&word, &flag, 9, true))
    }

    fn outputs(&self) -> String {
        let mut text = "\n# Each signal that the harness watches: a Verilog expression over the core's outputs.\n\
                        # A case that needs one that is not here is skipped.\noutputs:\n"
            .to_owned();
        let level = |role, inverted: bool| {
            let name = self.outputs.port(role)?;
            Some(format!("{}{name}", if inverted != is_active_low(name) { "~" } else { "" }))
        };
        let plain = |signal| level(signal, false);
        let wire = |signal| plain(signal).or_else(|| self.links.as_ref()?.output(signal));
        let mut signals = vec![("DOUT", true, wire("DOUT")), ("SOUT", true, wire("SOUT"))];
        if self.has_fifos() {
            signals.push(("TX_FULL", true, plain("TX_FULL").or(level("transmit ready", true))));
            signals.push(("RX_EMPTY", true, plain("RX_EMPTY").or(level("receive valid", true))));
            signals.push(("RX_DATA", true, self.received_word()));
        }
        let of_bus = host::outputs(&self.outputs, self.core.ports, self.findings);
        signals.extend(of_bus.into_iter().map(|(signal, value)| (signal, false, Some(value))));
        if self.sort == Sort::Registers {
            text += &format!("  {MISSING} {}\n", host::REGISTERS[1]);
        }
        if self.sort == Sort::Target {
            let memory = ["MEM_CYC", "MEM_STB", "MEM_WE", "MEM_SEL", "MEM_ADR", "MEM_WDATA"];
            signals.extend(memory.map(|signal| (signal, false, plain(signal))));
        }
        if self.sort != Sort::Router {
            let flags = self.outputs.port("time flags").unwrap_or("2'b00");
            let time = self.outputs.port("time count").map(|count| format!("{{{flags}, {count}}}"));
            signals.extend([
                ("TICK_OUT", false, plain("TICK_OUT")),
                ("TIME_OUT", false, plain("TIME_OUT").or(time)),
            ]);
            let status = [
                "STAT_RUNNING",
                "DISC_RUN_ERR",
                "PARITY_RUN_ERR",
                "ESCAPE_RUN_ERR",
                "CREDIT_RUN_ERR",
            ];
            signals.extend(status.map(|signal| (signal, false, plain(signal))));
        }
        for (signal, required, value) in signals {
            let why = if signal.ends_with("_RUN_ERR") {
                "must rise only for an error in Run"
            } else {
                "from the names"
            };
            let fact = shown_by(signal).filter(|_| self.links.is_none());
            text += &match value {
                Some(value) => self.line(signal, &value, why, fact),
                None if required && self.needs(signal) => {
                    format!("  {MISSING} {signal} is required\n")
                }
                None => format!("  # {signal}:\n"),
            };
        }
        let is_wire = |port: &Port| {
            self.links
                .iter()
                .flat_map(|it| it.wires.values())
                .flatten()
                .any(|it| it.name == port.name)
        };
        for port in self.core.ports.iter().filter(|port| port.direction != Direction::Input) {
            if self.outputs.role(port).is_none() && !is_wire(port) {
                text += &format!("  # Not used: {}, of width {}\n", port.name, port.width);
            }
        }
        text
    }
}
