//! `UUT_CTRL`: the device's clocks, reset and control inputs.

use std::cell::Cell;

use spwsim_component::framework::Effect;
use spwsim_component::time::exact;
use spwsim_component::{Call, Component, Context, Event, Objection, Outcome, Target, Verb};
use spwsim_protocol::Period;
use spwsim_script::{Command, Kind, Parameter};

use super::{PERIOD, STATE, TIME};

/// Each command that sets a number, and the harness signal that takes it.
const NUMBERS: [(&str, &[&str], &str); 5] = [
    ("MAX_CREDIT", &["CFG_MAXCREDIT"], "The most N-Chars that may be outstanding."),
    ("SLOWRATE_TXCLK", &["CFG_SLOWRATE_TXCLK"], "The start rate's divider."),
    ("SLOWRATE_SYSCLK", &["CFG_SLOWRATE_SYSCLK"], "The 10 MHz timer base's divider."),
    ("TXRATE", &["TXRATE"], "The run rate's divider."),
    ("RX_PROGVAL", &["RX_PROGVAL"], "The fill level that raises `RX_PROGFLAG`."),
];

const SWITCHES: [(&[&str], &str); 4] = [
    (&["LINK_START"], "Link start."),
    (&["LINK_DISABLE"], "Link disable."),
    (&["AUTO_START"], "Auto-start."),
    (&["FLUSH_TX"], "Throws away what is queued for sending."),
];

pub(super) fn component() -> Component {
    let stoppable = [STATE, PERIOD.optional()];
    let help = "Runs that clock, or holds it low.";
    let mut verbs = vec![
        clock(&["SYSCLK"], &[PERIOD], "The system clock."),
        clock(&["TXCLK"], &stoppable, help),
        clock(&["SLOWCLK"], &stoppable, help),
        clock(&["RDCLK"], &stoppable, help),
        Verb::instant(
            "SLOW_CE",
            &[STATE, PERIOD.optional(), Parameter::new("width", Kind::Period).optional()],
            slow_enable,
            "Pulses the external 10 MHz clock enable, starting between two edges of `SYSCLK`.",
        )
        .checked_by(check_slow_enable),
        Verb::new("RST", &[TIME], reset, "Holds reset for that long.")
            .needs(&["RST_N"])
            .with_effect(Effect::Waits),
    ];
    verbs.extend(NUMBERS.map(|(name, signal, help)| {
        input(name, signal, Parameter::new("value", Kind::Hex(32)), help).checked_by(check_number)
    }));
    verbs.extend(SWITCHES.map(|(signal, help)| {
        input(signal[0], signal, Parameter::new("value", Kind::Switch), help)
    }));
    Component::new("UUT_CTRL", "Controls the device under test.", verbs)
}

/// A command that runs the clock of the same name. One that the device does not use is let be.
pub(super) fn clock(
    name: &'static [&'static str],
    parameters: &[Parameter],
    help: &'static str,
) -> Verb {
    let act = move |call: &Call| {
        let clock = call.clocks().find(name[0]).expect("every harness clock exists");
        match call.command().optional_integer("state") {
            Some(0) => call.stop_clock(clock),
            _ => call.run_clock(clock, call.command().quantity("period")),
        }
    };
    Verb::instant(name[0], parameters, act, help)
        .checked_by(check_period)
        .with_effect(Effect::RunsClock)
}

fn check_period(command: &Command, _: &Target) -> Result<(), Objection> {
    if command.optional_integer("state") != Some(0) && !command.has("period") {
        return Err(command.error("state", "expected a period or a frequency after ON").into());
    }
    Ok(())
}

fn input(
    name: &'static str,
    signal: &'static [&'static str],
    value: Parameter,
    help: &'static str,
) -> Verb {
    let act = move |call: &Call| {
        call.pins().set(&call.signal(signal[0]), call.command().integer("value"))
    };
    Verb::instant(name, &[value], act, help).needs(signal)
}

fn check_number(command: &Command, target: &Target) -> Result<(), Objection> {
    let signal = target.vocabulary.look_up(command).1.signals[0];
    super::probe::check_fits(
        command,
        signal,
        command.integer("value"),
        target.require(command, signal)?.width,
    )
}

async fn reset(call: Call) -> Outcome {
    let reset = call.signal("RST_N");
    call.pins().set(&reset, 0);
    call.settle().await;
    call.sleep(call.command().integer("time")).await;
    call.pins().set(&reset, 1);
    Ok(())
}

fn check_slow_enable(command: &Command, target: &Target) -> Result<(), Objection> {
    if !command.is_on("state") {
        return Ok(());
    }
    target.require(command, "CFG_SLOW_CE")?;
    if !command.has("width") || command.quantity("width") > command.quantity("period") {
        return Err(command.error("state", "expected a period and a width that fits in it").into());
    }
    Ok(())
}

/// Counts the `SLOW_CE` commands, so that each one ends the pulses of the one before.
#[derive(Default)]
struct Pulses {
    generation: Cell<u64>,
    replaced: Event,
}

fn slow_enable(call: &Call) {
    let Some(pin) = call.pins().signal("CFG_SLOW_CE") else { return };
    let pulses = call.state(Pulses::default);
    let generation = pulses.generation.get() + 1;
    pulses.generation.set(generation);
    call.notify(&pulses.replaced);
    call.pins().drive(&pin, 0);
    if !call.command().is_on("state") {
        return;
    }
    let [period, width] = ["period", "width"].map(|name| exact(call.command().quantity(name)));
    let context = Context::clone(call);
    call.spawn(async move {
        let replaced = context
            .until(&pulses.replaced, || (pulses.generation.get() != generation).then_some(()));
        context.race(replaced, pulse(&context, &pin, period, width)).await;
    });
}

async fn pulse(context: &Context, pin: &spwsim_model::Pin, period: Period, width: Period) {
    // Away from the edges, a pulse one cycle wide is sampled once however its width is rounded.
    let system = context.clocks().find("SYSCLK").expect("every harness clock exists");
    context.clocks().rising_edge(system).await;
    let (mut start, mut residue) =
        (context.now() + context.clocks().period(system).unwrap_or(0) / 2, 0);
    loop {
        context.sleep_until(start).await;
        context.pins().drive(pin, 1);
        context.sleep(width.whole()).await;
        context.pins().drive(pin, 0);
        start = period.after(start, &mut residue);
    }
}
