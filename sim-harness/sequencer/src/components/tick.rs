//! `*_TICK_CTRL` and `*_TICK_CHECK`: time-codes into and out of either end.

use std::cell::Cell;

use spwsim_component::unknown::known_value;
use spwsim_component::{Call, Component, Failure, Outcome, Strobe, Verb, span};
use spwsim_protocol::{Changes, MICROSECOND, Time};
use spwsim_script::{Kind, Parameter};

use super::host::stopped_clock;
use super::{TIME, TIMEOUT};

const CODE: Parameter = Parameter::new("code", Kind::Hex(8));
const INTERRUPT: Parameter = Parameter::new("interrupt", Kind::Count(31));
const ACKNOWLEDGED: Parameter = Parameter::new("acknowledged", Kind::Count(31));

/// The name, the argument and the help of each command that sends a broadcast code.
fn sends(time_code: &'static str) -> [(&'static str, Parameter, &'static str); 3] {
    [
        ("TIMECODEIN", CODE, time_code),
        ("INTERRUPT", INTERRUPT, "Sends that interrupt, 0 to 31, as the code 80 plus its number."),
        (
            "ACKNOWLEDGE",
            ACKNOWLEDGED,
            "Sends that interrupt's acknowledgement, as the code A0 plus its number.",
        ),
    ]
}

/// The broadcast code that a command names.
fn code(call: &Call) -> u64 {
    let given = |name, base: u64| call.command().optional_integer(name).map(|number| base + number);
    given("interrupt", 0x80)
        .or(given("acknowledged", 0xA0))
        .unwrap_or_else(|| call.command().integer("code"))
}

/// A device at 2 Mb/s has finished what it was sending, and a time-code, well within this.
const LONGEST_TIME_CODE_DELAY: Time = 25 * MICROSECOND;

pub(super) fn partner_transmitter() -> Component {
    let help = "Sends that time-code, once the one before has gone. In Connecting it waits for Run; before that it is dropped.";
    let verbs =
        sends(help).map(|(name, code, help)| Verb::new(name, &[code], partner_send, help)).into();
    Component::new("TB_SPWR_TICK_CTRL", "Sends time-codes from the partner.", verbs)
        .queued()
        .on_each_link()
}

pub(super) fn device_transmitter() -> Component {
    let help = "Pulses `TICK_IN` with that time-code. In Run it first waits for the one before to \
                appear on the wires.";
    let verbs = sends(help)
        .map(|(name, code, help)| {
            Verb::new(name, &[code], device_send, help).needs(&["TICK_IN", "TIME_IN"])
        })
        .into();
    Component::new("UUT_TICK_CTRL", "Sends time-codes from the device.", verbs).queued()
}

pub(super) fn partner_receiver() -> Component {
    let verbs = receive_verbs::<PartnerTicks>(&[]);
    Component::new("TB_SPWR_TICK_CHECK", "Checks the partner's ticks.", verbs)
        .queued()
        .on_each_link()
}

pub(super) fn device_receiver() -> Component {
    let verbs = receive_verbs::<DeviceTicks>(&["TICK_OUT", "TIME_OUT"]);
    Component::new("UUT_TICK_CHECK", "Checks the device's ticks.", verbs).queued()
}

fn receive_verbs<T: Ticks + 'static>(signals: &'static [&'static str]) -> Vec<Verb> {
    let help = "Waits for the next tick, and compares its value.";
    vec![
        Verb::new("RECEIVE_TIMECODE", &[TIMEOUT, CODE], receive::<T>, help).needs(signals),
        Verb::new(
            "RECEIVE_INTERRUPT",
            &[TIMEOUT, INTERRUPT],
            receive::<T>,
            "The next tick is that interrupt.",
        )
        .needs(signals),
        Verb::new(
            "RECEIVE_ACKNOWLEDGE",
            &[TIMEOUT, ACKNOWLEDGED],
            receive::<T>,
            "The next tick is that interrupt's acknowledgement.",
        )
        .needs(signals),
        Verb::new("EXPECT_NOTHING", &[TIME], nothing::<T>, "No tick comes for that long.")
            .needs(signals),
        Verb::new(
            "RECEIVE",
            &[TIMEOUT],
            take::<T>,
            "Waits for the next tick, and takes its value.",
        )
        .needs(signals)
        .receiving(),
    ]
}

async fn partner_send(call: Call) -> Outcome {
    let code = code(&call) as u8;
    call.link()
        .until_partner(Changes::SENT, |partner, now| {
            partner.send_time_code(now, code).then_some(())
        })
        .await;
    Ok(())
}

/// The monitor's counts of starts and time-codes when the device was last given one in Run, and when.
#[derive(Default)]
struct InFlight(Cell<Option<((u64, u64), Time)>>);

async fn device_send(call: Call) -> Outcome {
    let (tick, in_flight) = (call.signal("TICK_IN"), call.state(InFlight::default));
    let progress =
        |monitor: &spwsim_protocol::Monitor| (monitor.starts(), monitor.sent().counts.time_codes);
    // A core holds one code at a time and has no flag to say so.
    if let Some((before, since)) = in_flight.0.take() {
        let gone = call.link().until_wires(|monitor| (progress(monitor) != before).then_some(()));
        call.before(since + LONGEST_TIME_CODE_DELAY, gone).await;
    }
    let host = &call.target().configuration().host;
    let name = if call.target().interface().signal("SYSCLK").is_some() {
        "SYSCLK"
    } else {
        &host.receive_clock
    };
    let clock = call.clocks().find(name).expect("a host clock is a harness clock");
    let pulse = async {
        let mut strobe = Strobe::new(&call, &tick);
        call.pins().drive(&call.signal("TIME_IN"), code(&call));
        for level in [true, false] {
            strobe.drive(level);
            call.clocks().rising_edge(clock).await;
        }
        call.settle().await;
    };
    let running = || {
        let monitor = call.link().monitor();
        let running = monitor.is_sending(call.now()) && monitor.received().counts.fcts > 0;
        running.then(|| (progress(&monitor), call.now()))
    };
    in_flight.0.set(running());
    call.in_time(pulse)
        .await
        .ok_or_else(|| call.timed_out(stopped_clock(call.clocks(), clock).unwrap_or(name.into())))
}

trait Ticks {
    /// The value of the next tick.
    async fn next(call: &Call) -> Result<u64, Failure>;
}

struct PartnerTicks;

impl Ticks for PartnerTicks {
    async fn next(call: &Call) -> Result<u64, Failure> {
        let seen = call.link().partner().status().ticks;
        let tick = call.link().until_partner(Changes::TICK, |partner, _| {
            Some(partner.status()).filter(|status| status.ticks != seen)
        });
        Ok(tick.await.time_code.into())
    }
}

struct DeviceTicks;

impl Ticks for DeviceTicks {
    /// A tick is `TICK_OUT` rising, or a new value while it is high: two in successive cycles.
    async fn next(call: &Call) -> Result<u64, Failure> {
        let (tick, time) = (call.signal("TICK_OUT"), call.signal("TIME_OUT"));
        let sample = || (tick.get() == 1).then(|| time.get());
        let mut last = sample();
        let arrival = || {
            if tick.unknown() != 0 {
                return Some(known_value(call, "TICK_OUT", &tick));
            }
            let before = std::mem::replace(&mut last, sample());
            (last.is_some() && last != before).then(|| known_value(call, "TIME_OUT", &time))
        };
        call.pins().until(&[&tick, &time], arrival).await
    }
}

async fn receive<T: Ticks>(call: Call) -> Outcome {
    let expected = code(&call);
    match call.in_time(T::next(&call)).await.transpose()? {
        None => {
            Err(call.timed_out(format_args!("a tick: expected time-code {expected:02X}, got none")))
        }
        Some(actual) if actual != expected => {
            Err(Failure::new(format!("expected time-code {expected:02X}, got {actual:02X}")))
        }
        Some(_) => {
            call.pass(format_args!("time-code {expected:02X}"));
            Ok(())
        }
    }
}

async fn take<T: Ticks>(call: Call) -> Outcome {
    let code = call.in_time(T::next(&call)).await.ok_or_else(|| call.timed_out("a tick"))??;
    call.log(format_args!("received time-code {code:02X}"));
    call.deliver(vec![code])
}

async fn nothing<T: Ticks>(call: Call) -> Outcome {
    let time = span(call.command().integer("time"));
    if let Some(code) =
        call.within(call.command().integer("time"), T::next(&call)).await.transpose()?
    {
        return Err(Failure::new(format!("expected no tick for {time}, got time-code {code:02X}")));
    }
    call.pass(format_args!("no tick for {time}"));
    Ok(())
}
