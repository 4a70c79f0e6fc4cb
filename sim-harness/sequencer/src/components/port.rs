//! `UUT_PORT`: any top-level port of the core, by its own name.

use spwsim_component::bits::Bits;
use spwsim_component::{Call, Component, Objection, Target, Verb};
use spwsim_model::{Direction, Port};
use spwsim_script::{Command, Kind, Parameter};

use super::probe::{self, Probe, VALUE, check_value};

pub(super) fn component() -> Component {
    let mut verbs =
        probe::verbs(find, |command, target| check_value(command, port(command, target)?.width));
    verbs.extend([
        Verb::instant("PEEK", &[], peek, "Logs its value.").checked_by(|command, target| port(command, target).map(drop)),
        Verb::instant("POKE", &[VALUE], poke, "Drives an input in place of the device file's expression.").checked_by(check_input),
        Verb::instant("RELEASE", &[], release, "Hands an input back to that expression. One that is wired straight to a harness signal keeps its value until a command sets it.").checked_by(check_input),
    ]);
    let help = "Peeks and pokes any top-level port of the core, of any width, by its own name. It also reads the outputs that the device file maps.";
    Component::new("UUT_PORT", help, verbs).with_subject(Parameter::new("signal", Kind::Word))
}

pub(super) fn port<'a>(command: &Command, target: &'a Target) -> Result<&'a Port, Objection> {
    let (name, interface) = (command.text("signal"), target.interface());
    match interface.port(name).or_else(|| own_output(name, target)) {
        Some(port) => Ok(port),
        None => {
            let error = command.error("signal", format!("the core has no port `{name}`"));
            Err(error
                .with_nearest(name, interface.ports().iter().map(|port| port.name.as_str()))
                .into())
        }
    }
}

/// A harness output that the device file maps, which may be a part of a port.
fn own_output<'a>(name: &str, target: &'a Target) -> Option<&'a Port> {
    target.interface().signal(name).filter(|signal| signal.direction == Direction::Output)
}

pub(super) fn check_input(command: &Command, target: &Target) -> Result<(), Objection> {
    let port = port(command, target)?;
    if port.direction != Direction::Input {
        return Err(command.error("signal", format!("{} is not an input", port.name)).into());
    }
    check_value(command, port.width)
}

pub(super) fn pin(call: &Call) -> spwsim_model::Pin {
    let (pins, name) = (call.pins(), call.command().text("signal"));
    pins.peek(name).or_else(|| pins.signal(name)).expect("the port was checked")
}

pub(super) fn in_hex(pin: &spwsim_model::Pin) -> String {
    Bits::known(pin).map_or(probe::UNKNOWN.into(), |value| format!("{value:X}"))
}

fn find(call: &Call) -> Probe {
    Probe::Pin(pin(call))
}

fn peek(call: &Call) {
    call.log(format_args!("{} is {}", call.command().text("signal"), in_hex(&pin(call))));
}

fn poke(call: &Call) {
    let poke = call.pins().poke(call.command().text("signal")).expect("the port was checked");
    Bits::given(call.command(), "value").unwrap_or_default().drive(call.pins(), &poke.value);
    poke.enable.inspect(|enable| call.pins().set(enable, 1));
}

fn release(call: &Call) {
    let poke = call.pins().poke(call.command().text("signal"));
    poke.and_then(|poke| poke.enable).inspect(|enable| call.pins().set(enable, 0));
}
