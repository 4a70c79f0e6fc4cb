//! The text of a first device file.

use spwsim_model::{DeclaredParameter, Direction, Port};

use super::guess::{Guesses, holds, is_active_low};

/// Marks each line that the user must check.
pub(super) const GUESS: &str = "# GUESS:";

/// Marks each line that the user must write.
pub(super) const MISSING: &str = "# MISSING:";

/// The clock that is assumed when no parameter tells.
const USUAL_HERTZ: f64 = 50e6;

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

pub(super) struct Core<'a> {
    pub top: &'a str,
    pub systemverilog: bool,
    /// `sources` and the keys that go with it, each with its entries.
    pub lists: Vec<(&'static str, Vec<String>)>,
    pub parameters: &'a [DeclaredParameter],
    pub ports: &'a [Port],
}

/// The harness clock whose frequency a parameter seems to hold.
fn clock_of(parameter: &DeclaredParameter) -> Option<&'static str> {
    let has = |group| holds(&parameter.name, group);
    let clock = if has("tx transmit") {
        "TXCLK"
    } else if has("rx receive") {
        "RDCLK"
    } else {
        "SYSCLK"
    };
    has("freq hz").then_some(clock)
}

/// The hertz in one unit of a frequency parameter.
fn unit_of(parameter: &DeclaredParameter) -> f64 {
    let units = [("mhz", 1e6), ("khz", 1e3)];
    let name = parameter.name.to_lowercase().replace("clock", "").replace("clk", "");
    units.iter().find(|(unit, _)| name.contains(unit)).map_or(1.0, |&(_, unit)| unit)
}

fn default_hertz(parameter: &DeclaredParameter) -> Option<f64> {
    let number = parameter.value.rsplit("'d").next()?.replace('_', "").parse::<f64>().ok();
    number
        .map(|number| number * unit_of(parameter))
        .filter(|&hertz| parameter.has_default && hertz >= 1e6)
}

/// What the file gives a parameter, unless it leaves it at its default.
pub(super) fn chosen_value(
    parameter: &DeclaredParameter,
    all: &[DeclaredParameter],
) -> Option<String> {
    match clock_of(parameter) {
        Some(clock) if !parameter.has_default || default_hertz(parameter).is_some() => {
            Some((hertz(clock, all) / unit_of(parameter)).to_string())
        }
        _ => (!parameter.has_default).then(|| parameter.value.clone()),
    }
}

fn hertz(clock: &str, parameters: &[DeclaredParameter]) -> f64 {
    let stated = |clock| {
        parameters.iter().filter(|each| clock_of(each) == Some(clock)).find_map(default_hertz)
    };
    stated(clock).or_else(|| stated("SYSCLK")).unwrap_or(USUAL_HERTZ)
}

/// Text as a YAML scalar, whatever it holds.
fn quoted(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "_./~[]:'- ".contains(c))
        && text.starts_with(|c: char| c.is_ascii_alphanumeric() || "_./~".contains(c))
        && !text.contains(": ")
        && !text.ends_with([' ', ':']);
    if is_plain { text.to_owned() } else { serde_json::json!(text).to_string() }
}

fn guessed(key: &str, value: &str, why: &str) -> String {
    format!("{:<43} {GUESS} {why}\n", format!("  {}: {}", quoted(key), quoted(value)))
}

impl Core<'_> {
    pub fn text(&self) -> String {
        let inputs = Guesses::new(self.ports, Direction::Input);
        let outputs = Guesses::new(self.ports, Direction::Output);
        let mut text = format!(
            "# How spwsim builds and connects this core. Check each line that is marked as a guess,\n\
             # then run `spwsim regress --device` on this file.\n\
             format: 1\nname: {0}\nkind: codec\ntop: {0}\n",
            quoted(self.top)
        );
        text.extend(self.systemverilog.then_some("language: systemverilog\n"));
        for (key, entries) in self.lists.iter().filter(|(_, entries)| !entries.is_empty()) {
            text += &format!("{key}:\n");
            text.extend(entries.iter().map(|entry| format!("  - {}\n", quoted(entry))));
        }
        text + &self.parameters()
            + &self.timing(&inputs, &outputs)
            + &self.inputs(&inputs)
            + &self.outputs(&outputs)
    }

    fn parameters(&self) -> String {
        let line = |parameter: &DeclaredParameter| match chosen_value(parameter, self.parameters) {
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
        match self.parameters.iter().map(line).collect::<String>() {
            lines if lines.is_empty() => lines,
            lines => format!(
                "\n# Those that are commented out keep their defaults.\nparameters:\n{lines}"
            ),
        }
    }

    fn timing(&self, inputs: &Guesses, outputs: &Guesses) -> String {
        let mut text = "\n# The core's timers are only right at the frequency that it was made for.\nclocks:\n".to_owned();
        for clock in ["SYSCLK", "TXCLK", "RDCLK", "SLOWCLK"] {
            let hertz = if clock == "SLOWCLK" { 10e6 } else { hertz(clock, self.parameters) };
            if let Some(port) = inputs.port(clock).or((clock == "SYSCLK").then_some("the core")) {
                text += &guessed(clock, &format!("{} MHz", hertz / 1e6), &format!("drives {port}"));
            }
        }
        let transmit = if inputs.port("TX_WRCLK").is_some() { "TX_WRCLK" } else { "SYSCLK" };
        let reads = inputs.port("RDCLK").is_some_and(|name| holds(name, "rd$ rdclk read"));
        let latency = if outputs.port("receive valid").is_some() { "0" } else { "1" };
        text + "\nhost:\n"
            + &guessed("transmit_clock", transmit, "the clock of the transmit FIFO's ports")
            + &guessed(
                "receive_clock",
                if reads { "RDCLK" } else { "SYSCLK" },
                "the clock of the receive FIFO's ports",
            )
            + &guessed("read_latency", latency, "0 if data shows before a read, 1 if a cycle after")
            + "\n# Scripts keep within these.\nlimits:\n"
            + &guessed("max_receive_rate", "10 Mb/s", "the least; raise it to test more")
            + "  # receive_buffer: 64                      # in N-Chars; give it, to test a full buffer\n"
            + VALUES
    }

    fn inputs(&self, guesses: &Guesses) -> String {
        let mut text = "\n# Each input of the core: a Verilog expression over the harness's signals.\ninputs:\n".to_owned();
        let divider = (hertz("TXCLK", self.parameters) / 10e6).round().max(1.0) - 1.0;
        for port in self.ports.iter().filter(|port| port.direction == Direction::Input) {
            let low = is_active_low(&port.name);
            let (value, why) = match guesses.role(port) {
                Some("reset") if low => ("RST_N".to_owned(), "an active-low reset"),
                Some("reset") => ("~RST_N".to_owned(), "an active-high reset"),
                Some("link enable") => ("~LINK_DISABLE".to_owned(), "from its name"),
                Some("transmit flag") => {
                    ("TX_DATA[8]".to_owned(), "set for EOP (byte 0) and EEP (byte 1)")
                }
                Some("transmit byte") => ("TX_DATA[7:0]".to_owned(), "from its name"),
                Some("time flags") => ("TIME_IN[7:6]".to_owned(), "from its name"),
                Some("time count") => ("TIME_IN[5:0]".to_owned(), "from its name"),
                Some("divider") => {
                    (divider.to_string(), "10 Mb/s in Run, if it divides by this plus one")
                }
                Some(signal) => {
                    (format!("{}{signal}", if low { "~" } else { "" }), "from its name")
                }
                None => {
                    (u8::from(low && port.width == 1).to_string(), "not recognised, so tied off")
                }
            };
            text += &guessed(&port.name, &value, why);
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
        for (signal, _) in required
            .iter()
            .filter(|(_, roles)| roles.iter().all(|role| guesses.port(role).is_none()))
        {
            text += &format!("  {MISSING} one of the inputs above must take {signal}\n");
        }
        text
    }

    fn outputs(&self, guesses: &Guesses) -> String {
        let mut text = "\n# Each signal that the harness watches: a Verilog expression over the core's outputs.\n\
                        # A case that needs one that is not here is skipped.\noutputs:\n"
            .to_owned();
        let level = |role, inverted: bool| {
            guesses.port(role).map(|name| {
                format!("{}{name}", if inverted != is_active_low(name) { "~" } else { "" })
            })
        };
        let pair = |high, low, zeros: Option<&str>| {
            Some(format!("{{{}, {}}}", guesses.port(high).or(zeros)?, guesses.port(low)?))
        };
        let signals = [
            ("DOUT", true, None),
            ("SOUT", true, None),
            ("TX_FULL", true, level("transmit ready", true)),
            ("RX_EMPTY", true, level("receive valid", true)),
            ("RX_DATA", true, pair("receive flag", "receive byte", None)),
            ("TICK_OUT", false, None),
            ("TIME_OUT", false, pair("time flags", "time count", Some("2'b00"))),
            ("STAT_RUNNING", false, None),
            ("DISC_RUN_ERR", false, None),
            ("PARITY_RUN_ERR", false, None),
            ("ESCAPE_RUN_ERR", false, None),
            ("CREDIT_RUN_ERR", false, None),
        ];
        for (signal, required, made_up) in signals {
            text += &match level(signal, false).or(made_up) {
                Some(value) if signal.ends_with("_RUN_ERR") => {
                    guessed(signal, &value, "must rise only for an error in Run")
                }
                Some(value) => guessed(signal, &value, "from the names"),
                None if required => format!("  {MISSING} {signal} is required\n"),
                None => format!("  # {signal}:\n"),
            };
        }
        let unused = self
            .ports
            .iter()
            .filter(|port| port.direction != Direction::Input && guesses.role(port).is_none());
        text.extend(
            unused.map(|port| format!("  # Not used: {}, of width {}\n", port.name, port.width)),
        );
        text
    }
}
