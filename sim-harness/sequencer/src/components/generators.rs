//! The clock and pulse generators of `UUT_PORT`, and its waits for edges.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use spwsim_component::bits::Bits;
use spwsim_component::commands::common::{NAME, set};
use spwsim_component::framework::STALL_LIMIT;
use spwsim_component::time::exact;
use spwsim_component::{
    Call, Check, Event, Failure, Level, LogId, Objection, Outcome, Pins, Target, Verb, span,
};
use spwsim_model::Pin;
use spwsim_protocol::Time;
use spwsim_script::{Command, Kind, Parameter};

use super::port::{check_input, pin, port};
use super::probe::VALUE;
use super::{PERIOD, TIME};

pub(super) fn verbs() -> Vec<Verb> {
    let clock = [
        PERIOD,
        Parameter::option("HIGH_PERCENT", Kind::Count(99)),
        Parameter::option("HIGH_TIME", Kind::Time),
        Parameter::option("NAME", Kind::Word),
    ];
    let count = Parameter::new("count", Kind::Count(1 << 40));
    let exists: Check = |command, target| port(command, target).map(drop);
    vec![
        Verb::instant("CLOCK_GENERATOR", &clock, start_clock, "Toggles an input, starting with a rising edge now. It is high for half the period, or as the options say.").checked_by(check_clock),
        Verb::instant("STOP_CLOCK_GENERATOR", &[], stop_clock, "Holds it low.").checked_by(check_input),
        Verb::instant("GET_CYCLE_COUNT", &[NAME], |call| set(call, generator(call).cycles.get()), "Sets a named value to the number of whole cycles that its generators have made.").checked_by(check_input),
        Verb::new("GEN_PULSE", &[TIME, VALUE.optional()], pulse, "Drives all ones, or that value, for that long. Then it is as before.").backgroundable().checked_by(check_input),
        Verb::new("GEN_PULSE_CYCLES", &[Parameter::new("clock", Kind::Word), count, VALUE.optional()], pulse,
            "Likewise for that many rising edges of another port, between its falling edges.").backgroundable().checked_by(check_pulse),
        Verb::new("WAIT_RISING_EDGES", &[count, Parameter::option("MARGIN", Kind::Time)], wait_edges, "Waits for that many rising edges, and then for the margin.").checked_by(exists),
        Verb::new("WAIT_BEFORE_RISING_EDGE", &[TIME, PERIOD], wait_before, "Waits for a rising edge, and then until that long before the next.").checked_by(check_lead),
    ]
}

/// The times for which a generated clock is high, and that it takes in all.
fn duty(command: &Command) -> (Time, Time) {
    let period = exact(command.quantity("period")).whole();
    (
        command
            .optional_integer("HIGH_TIME")
            .unwrap_or(period * command.optional_integer("HIGH_PERCENT").unwrap_or(50) / 100),
        period,
    )
}

fn check_clock(command: &Command, target: &Target) -> Result<(), Objection> {
    check_input(command, target)?;
    let (high, period) = duty(command);
    if !(1..period).contains(&high) || (command.has("HIGH_TIME") && command.has("HIGH_PERCENT")) {
        return Err(command
            .error("period", "expected one high time, above 0 and below the period")
            .into());
    }
    (port(command, target)?.width == 1)
        .then_some(())
        .ok_or_else(|| command.error("signal", "a clock has one bit").into())
}

fn check_pulse(command: &Command, target: &Target) -> Result<(), Objection> {
    check_input(command, target)?;
    match target.interface().port(command.text("clock")) {
        Some(clock) if clock.width == 1 => Ok(()),
        _ => Err(command.error("clock", "expected a one-bit port of the core").into()),
    }
}

fn check_lead(command: &Command, target: &Target) -> Result<(), Objection> {
    port(command, target)?;
    if command.integer("time") > exact(command.quantity("period")).whole() {
        return Err(command.error("time", "that is longer than the period").into());
    }
    Ok(())
}

#[derive(Default)]
struct Generator {
    /// Counts its starts and stops, so that each ends the task of the one before.
    generation: Cell<u64>,
    replaced: Event,
    cycles: Cell<u64>,
}

/// By device and by port name, in upper case.
#[derive(Default)]
pub(super) struct Generators(RefCell<BTreeMap<(usize, String), Rc<Generator>>>);

impl Generators {
    /// How many have been started.
    pub fn count(&self) -> usize {
        self.0.borrow().values().filter(|one| one.generation.get() > 0).count()
    }
}

fn generator(call: &Call) -> Rc<Generator> {
    let key = (call.slot().node, call.command().text("signal").to_ascii_uppercase());
    call.shared::<Generators>().0.borrow_mut().entry(key).or_default().clone()
}

/// Takes the command's port from the device file's expression, and gives the pin that then drives it.
fn take_over(call: &Call) -> (Pin, Option<Pin>) {
    let poke = call.pins().poke(call.command().text("signal")).expect("the port was checked");
    poke.enable.iter().for_each(|enable| call.pins().set(enable, 1));
    (poke.value, poke.enable)
}

fn replace(call: &Call, how: &str) -> Rc<Generator> {
    let (generator, command) = (generator(call), call.command());
    generator.generation.update(|generation| generation + 1);
    call.notify(&generator.replaced);
    call.note(
        LogId::CLOCK_GEN,
        format_args!("{} {how}", command.text(if command.has("NAME") { "NAME" } else { "signal" })),
    );
    generator
}

fn stop_clock(call: &Call) {
    replace(call, "stops");
    call.pins().set(&take_over(call).0, 0);
}

fn start_clock(call: &Call) {
    let (generator, (pin, _), call) = (replace(call, "starts"), take_over(call), call.clone());
    let (generation, period, (high, _)) = (
        generator.generation.get(),
        exact(call.command().quantity("period")),
        duty(call.command()),
    );
    call.clone().spawn(async move {
        let toggle = async {
            let (mut rise, mut residue) = (call.now(), 0);
            loop {
                call.pins().set(&pin, 1);
                call.sleep(high).await;
                call.pins().set(&pin, 0);
                rise = period.after(rise, &mut residue);
                call.sleep_until(rise).await;
                generator.cycles.update(|cycles| cycles + 1);
            }
        };
        call.race(
            call.until(&generator.replaced, || {
                (generator.generation.get() != generation).then_some(())
            }),
            toggle,
        )
        .await;
    });
}

/// Waits until just after `count` edges to that level.
async fn edges(call: &Call, clock: &Pin, level: u64, count: u64) -> Outcome {
    for _ in 0..count {
        let edge = async {
            call.pins().until(&[clock], || (clock.get() & 1 != level).then_some(())).await;
            call.pins().until(&[clock], || (clock.get() & 1 == level).then_some(())).await;
        };
        call.within(EDGE_LIMIT, edge).await.ok_or_else(|| {
            Failure::at(
                Level::TbError,
                format!("the clock has stood still for {}", span(EDGE_LIMIT)),
            )
        })?;
    }
    Ok(())
}

/// A wait for an edge fails after this long, as a `SYNC` does in which nothing moves.
const EDGE_LIMIT: Time = STALL_LIMIT;

/// Puts a port back as it was when a pulse ends, however it ends.
struct Restore<'a>(&'a Pins, Vec<(Pin, Bits)>);

impl Drop for Restore<'_> {
    fn drop(&mut self) {
        self.1.iter().for_each(|(pin, value)| value.drive(self.0, pin));
    }
}

async fn pulse(call: Call) -> Outcome {
    let command = call.command();
    let clock = command
        .has("clock")
        .then(|| call.pins().peek(command.text("clock")).expect("the port was checked"));
    if let Some(clock) = &clock {
        edges(&call, clock, 0, 1).await?;
    }
    // Writes land later in the instant, so these are still the values from before.
    let (driver, enable) = take_over(&call);
    let _restore = Restore(
        call.pins(),
        [&driver].into_iter().chain(&enable).map(|pin| (pin.clone(), Bits::of(pin))).collect(),
    );
    let value = Bits::given(command, "value").unwrap_or_else(|| Bits::ones(driver.width()));
    value.drive(call.pins(), &driver);
    call.note(LogId::GEN_PULSE, format_args!("{} pulses to {value:X}", command.text("signal")));
    call.settle().await;
    match &clock {
        Some(clock) => edges(&call, clock, 0, command.integer("count")).await?,
        None => call.sleep(command.integer("time")).await,
    }
    Ok(())
}

async fn wait_edges(call: Call) -> Outcome {
    edges(&call, &pin(&call), 1, call.command().integer("count")).await?;
    call.sleep(call.command().optional_integer("MARGIN").unwrap_or(0)).await;
    Ok(())
}

async fn wait_before(call: Call) -> Outcome {
    edges(&call, &pin(&call), 1, 1).await?;
    call.sleep(exact(call.command().quantity("period")).whole() - call.command().integer("time"))
        .await;
    Ok(())
}
