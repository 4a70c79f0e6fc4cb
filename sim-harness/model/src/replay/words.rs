//! What the user is told of a replay.

use spwsim_text::{Place, Quantity};
use spwsim_vhdl::replay::Values;
use spwsim_vhdl::{Message, Severity};

use super::{Doubt, Replay};
use crate::design::vhdl::Vhdl;
use crate::{Configuration, Error};

const RESET_IT: &str = "give the registers behind it a reset or an initial value";

pub(super) struct Words<'a> {
    pub vhdl: &'a Vhdl,
    /// When the first reset ended.
    pub origin: u64,
}

impl Words<'_> {
    fn doubt(&self, place: &Place, message: String, help: impl Into<String>) -> Doubt {
        let (place, ghdl_can_run_it) = (place.to_string(), self.vhdl.has_top());
        Doubt { place, message, help: help.into(), ghdl_can_run_it, is_of_delays: false }
    }

    fn time(&self, picoseconds: u64) -> Quantity {
        Quantity::picoseconds(picoseconds.saturating_sub(self.origin))
    }

    fn values(&self, Values { name, picoseconds, vhdl, model, .. }: &Values) -> String {
        let time = self.time(*picoseconds);
        format!("at {time}, `{name}` is {vhdl:.80} in the VHDL and {model:.80} in the model")
    }

    /// The place and the words for the first register that differs, and for the output.
    fn both<'v>(&self, output: &'v Values, register: Option<&'v Values>) -> (&'v Place, String) {
        match register {
            Some(first) if first.name.eq_ignore_ascii_case(&output.name) => {
                (&first.place, self.values(first))
            }
            Some(first) => {
                let (name, time) = (&output.name, self.time(output.picoseconds));
                (
                    &first.place,
                    format!("{}, and output `{name}` follows at {time}", self.values(first)),
                )
            }
            None => (&output.place, self.values(output)),
        }
    }

    pub fn differs(&self, output: &Values, register: Option<&Values>) -> Doubt {
        let (place, values) = self.both(output, register);
        let mut help = "look for a clock that passes through an assignment, or a register without a \
                        reset; failing those, GHDL has synthesised a statement wrongly, so write it \
                        another way"
            .to_owned();
        for suspect in self.vhdl.design.short_lists() {
            help += &format!("\n    note: {}: {}", suspect.place, suspect.message);
        }
        self.doubt(place, format!("the converted model differs from the VHDL: {values}"), help)
    }

    pub fn delayed(&self, delay: &Place, output: &Values) -> Doubt {
        let message = format!("the conversion ignores `after`: {}", self.values(output));
        let help = "if the delays do not matter, --confirm failures is faster";
        Doubt { is_of_delays: true, ..self.doubt(delay, message, help) }
    }

    pub fn unreset(&self, output: &Values, register: Option<&Values>) -> Doubt {
        let (place, values) = self.both(output, register);
        self.doubt(place, format!("the design depends on a value at power-up: {values}"), RESET_IT)
    }

    pub fn undefined(&self, Values { name, place, picoseconds, vhdl, .. }: &Values) -> Doubt {
        let message = match self.vhdl.has_top() {
            true => format!("at {}, `{name}` is {vhdl:.80} in the VHDL", self.time(*picoseconds)),
            false => format!("`{name}` stays undefined in the VHDL"),
        };
        self.doubt(place, message, RESET_IT)
    }

    pub fn fault(&self, configuration: &Configuration, message: &Message, time: u64) -> Replay {
        let text = &message.text;
        let mut words = match message.severity {
            Severity::Assertion => format!("a VHDL assertion failed: {text}"),
            Severity::Overflow => format!(
                "a value is out of its range in the VHDL: {text}\n\
                 correct it or, if it does no harm in hardware, list the line under \
                 `vhdl: overflows` in the device file"
            ),
            _ => format!("the VHDL stopped: {text}"),
        };
        if time < self.origin {
            words = format!("during reset, {words}");
        }
        let place = place_of(configuration, message);
        let place = Place { column: 0, ..place }.to_string();
        Replay::Fault { place, picoseconds: time.saturating_sub(self.origin), message: words }
    }

    pub fn early_fault(&self, configuration: &Configuration, message: &Message) -> Doubt {
        let words = format!("GHDL stops on an input that no reset has defined: {}", message.text);
        self.doubt(&place_of(configuration, message), words, RESET_IT)
    }
}

fn place_of(configuration: &Configuration, message: &Message) -> Place {
    message.place.clone().unwrap_or_else(|| Place::file(&configuration.device_file))
}

fn about_the_device(configuration: &Configuration, message: String, help: &str) -> Doubt {
    Doubt {
        place: configuration.device_file.display().to_string(),
        message,
        help: help.to_owned(),
        ghdl_can_run_it: configuration.has_vhdl_top(),
        is_of_delays: false,
    }
}

pub(super) fn failure(configuration: &Configuration, error: &Error) -> Doubt {
    let (cause, help) = match error {
        Error::Tool { message, help } => (message.clone(), &**help),
        other => (other.to_string(), "try --simulator ghdl"),
    };
    about_the_device(configuration, format!("the run could not be replayed: {cause}"), help)
}

pub(super) fn not_repeated(configuration: &Configuration) -> Doubt {
    let message = "the model gave other outputs when it was given the same inputs again".to_owned();
    let help = "unless the design reads a file that changes, this is a fault of spwsim's; try \
                --no-lean-scheduler";
    about_the_device(configuration, message, help)
}
