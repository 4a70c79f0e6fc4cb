//! `TB_WIRE_CHECK` and `TB_WIRE_STATUS`: the device as its two output wires show it.
//!
//! These need no status port, so a case written with them serves any core.

use std::sync::LazyLock;

use spwsim_component::{Call, Component, Failure, Objection, Outcome, Target, Verb, span};
use spwsim_protocol::{Character, Decoded, MICROSECOND, Monitor, Time};
use spwsim_script::{Codes, Command, Kind, Parameter, Quantity};

use super::partner_control::{EEP, EOP, FCT, NULL, character};
use super::probe::{self, Probe, check_value};
use super::status::{LinkSignal, link_signal};
use super::{LABEL, TIME, TIMEOUT, label};

/// Stillness for this long is a stop: every receiver has called it a disconnect.
const STOP: Time = MICROSECOND;

/// In a list of characters, makes the byte after it a time-code.
const TIME_CODE: u64 = 0x200;
const CHARACTERS: Codes = Codes {
    expected: "a byte, EOP, EEP, FCT, NULL or TIME",
    names: &[("EOP", EOP), ("EEP", EEP), ("FCT", FCT), ("NULL", NULL), ("TIME", TIME_CODE)],
    valid: |byte| byte <= 0xFF,
};

const SIGNALS: [LinkSignal; 7] = [
    ("STARTS", 64, |link| link.monitor().starts()),
    ("NULLS", 64, |link| link.monitor().sent().counts.nulls),
    ("FCTS", 64, |link| link.monitor().sent().counts.fcts),
    ("NCHARS", 64, |link| link.monitor().sent().counts.n_chars),
    ("TIMECODES", 64, |link| link.monitor().sent().counts.time_codes),
    ("NCHARS_IN", 64, |link| link.monitor().received().counts.n_chars),
    ("FCTS_IN", 64, |link| link.monitor().received().counts.fcts),
];

pub(super) fn status() -> Component {
    static NAMES: LazyLock<[&str; 7]> = LazyLock::new(|| SIGNALS.map(|signal| signal.0));
    let find = |call: &Call| Probe::Count(link_signal(&SIGNALS, call.command()).2);
    let help = "Checks the wire monitor's counts: how often the device has started its transmitter, \
                what it has sent since the last start, and the N-Chars and FCTs sent to it since then.";
    Component::new(
        "TB_WIRE_STATUS",
        help,
        probe::verbs(find, |command, _| check_value(command, 64)),
    )
    .with_subject(Parameter::new("signal", Kind::Choice(&*NAMES)))
    .on_each_link()
}

pub(super) fn checks() -> Component {
    let window = [Parameter::new("min", Kind::Time), Parameter::new("max", Kind::Time), LABEL];
    let rate = |name| Parameter::new(name, Kind::Period);
    let characters = Parameter::new("character", Kind::Code(&CHARACTERS)).repeated();
    let verbs = [
        Verb::new(
            "BIT_RATE",
            &[TIMEOUT, rate("min"), rate("max"), Parameter::option("BITS", Kind::Count(1 << 32)), LABEL],
            bit_rate,
            "Measures the next 16 bits, or that many. Every pair of them must lie between the two rates.",
        ),
        Verb::new("EDGE", &[TIMEOUT], edge, "Waits for the next edge on either wire."),
        Verb::new("SILENT", &[TIME], silent, "Neither wire changes for that long."),
        Verb::new("SENDING", &[TIME], sending, "For that long the wires are never still for 1 us."),
        Verb::new("STARTS_BETWEEN", &window, starts, "The next start of the transmitter comes in that window.").checked_by(check_window),
        Verb::new(
            "STOPS_BETWEEN",
            &window,
            stops,
            "The device is sending, and its last edge comes in that window. Done 1 us after that edge.",
        )
        .checked_by(check_window),
        Verb::new(
            "EXPECT",
            &[TIMEOUT, characters, Parameter::option("IGNORE", Kind::Choice(&["NULLS", "FCTS"])).repeated()],
            expect,
            "The next characters are these, apart from those ignored. `TIME` makes the byte after \
             it a time-code. NULLs before the first are ignored unless it is one.",
        )
        .checked_by(check_characters),
    ];
    let help = "Checks what the device sends, from the wires alone. Commands hold the sequencer.";
    let names = ["edge", "gap"].map(|name| Parameter::new(name, Kind::Target));
    let read_stop = Verb::new(
        "READ_STOP",
        &[TIMEOUT, names[0], names[1]],
        read_stop,
        "Waits until the wires have been still for 1 us, or the time is up; it never fails. Sets \
         `edge` to the time of the last edge, and `gap` to the time between the last two if they \
         led from 1,1 to 0,0, and otherwise to 0.",
    );
    let verbs = verbs.map(Verb::backgroundable).into_iter().chain([read_stop]);
    Component::new("TB_WIRE_CHECK", help, verbs.collect()).on_each_link()
}

/// The time of the device's next edge.
async fn next_edge(call: &Call) -> Time {
    let last = call.link().monitor().last_output_edge();
    call.link()
        .until_wires(|monitor| monitor.last_output_edge().filter(|&edge| Some(edge) != last))
        .await
}

async fn edge(call: Call) -> Outcome {
    let start = call.now();
    let time = call.in_time(next_edge(&call)).await.ok_or_else(|| call.timed_out("an edge"))?;
    call.pass(format_args!("an edge after {}", span(time - start)));
    Ok(())
}

async fn bit_rate(call: Call) -> Outcome {
    let (command, name) = (call.command(), label(&call, "bit rate"));
    let pairs = command.optional_integer("BITS").unwrap_or(16).div_ceil(2).max(1);
    let [one, other] =
        ["min", "max"].map(|limit| command.quantity(limit).as_frequency().expect("it is a period"));
    let window = if one <= other { [one, other] } else { [other, one] };
    let rate =
        |bits: u64, time| Quantity::integer(bits).checked_div(span(time)).expect("edges are apart");
    // Bits go in pairs, so that the duty cycle of a DDR clock cancels.
    let measuring = async {
        let first = next_edge(&call).await;
        let mut last = first;
        for _ in 0..pairs {
            next_edge(&call).await;
            let pair = next_edge(&call).await - last;
            last += pair;
            if !(window[0]..=window[1]).contains(&rate(2, pair)) {
                return rate(2, pair);
            }
        }
        rate(2 * pairs, last - first)
    };
    let measured = call.in_time(measuring).await;
    call.measure(
        name,
        measured
            .ok_or_else(|| call.timed_out(format_args!("{} bits from the device", 2 * pairs)))?,
        Some(window),
    )
}

async fn silent(call: Call) -> Outcome {
    let (start, time) = (call.now(), call.command().integer("time"));
    if let Some(edge) = call.within(time, next_edge(&call)).await {
        let (time, after) = (span(time), span(edge - start));
        return Err(Failure::new(format!(
            "expected silence for {time}, got an edge after {after}"
        )));
    }
    call.pass(format_args!("silent for {}", span(time)));
    Ok(())
}

/// Waits until the wires have been still for [`STOP`], and gives the time of the last edge.
async fn stop(call: &Call) -> Time {
    loop {
        let last = call.link().monitor().last_output_edge().unwrap_or(0);
        if !call.link().monitor().is_sending(call.now()) {
            return last;
        }
        call.sleep_until(last + STOP).await;
    }
}

async fn sending(call: Call) -> Outcome {
    let (start, time) = (call.now(), call.command().integer("time"));
    let stopped = call.within(time, stop(&call)).await;
    if stopped.is_some()
        || call.link().monitor().last_output_edge() < Some(start) && time >= STOP / 2
    {
        let (time, after) = (span(time), span(stopped.unwrap_or(0).saturating_sub(start)));
        return Err(Failure::new(format!(
            "expected the device to send for {time}, but it was silent after {after}"
        )));
    }
    call.pass(format_args!("sending for {}", span(time)));
    Ok(())
}

fn check_window(command: &Command, _: &Target) -> Result<(), Objection> {
    check_value(command, 64)
}

/// Measures the time from now to what `event` gives, which may take `grace` longer to be known.
async fn timed(call: &Call, name: &str, grace: Time, event: impl Future<Output = Time>) -> Outcome {
    let (start, name) = (call.now(), label(call, name));
    let [min, max] = ["min", "max"].map(|limit| call.command().integer(limit));
    match call.within(max + grace, event).await {
        Some(time) => {
            call.measure(name, span(time.saturating_sub(start)), Some([min, max].map(span)))
        }
        None => Err(Failure::new(format!(
            "{name}: expected after {} to {}, but it has not happened",
            span(min),
            span(max)
        ))),
    }
}

async fn starts(call: Call) -> Outcome {
    let before = call.link().monitor().starts();
    let start = call
        .link()
        .until_wires(|monitor| (monitor.starts() != before).then(|| monitor.started_at()));
    timed(&call, "the transmitter starts", 0, start).await
}

async fn stops(call: Call) -> Outcome {
    if !call.link().monitor().is_sending(call.now()) {
        return Err(Failure::new("expected the device to be sending, but it is silent"));
    }
    timed(&call, "the transmitter stops", STOP, stop(&call)).await
}

async fn read_stop(call: Call) -> Outcome {
    let latest = || {
        let monitor = call.link().monitor();
        (monitor.last_output_edge().unwrap_or(0), monitor.output())
    };
    let mut edges = [latest(); 3];
    let following = async {
        while call.before(edges[2].0 + STOP, next_edge(&call)).await.is_some() {
            edges = [edges[1], edges[2], latest()];
        }
    };
    call.in_time(following).await;
    let [(_, first), (second_time, _), (last_time, last)] = edges;
    let both_fell = first.data && first.strobe && !last.data && !last.strobe;
    let gap = if both_fell { last_time - second_time } else { 0 };
    let since_zero = call.elapsed().saturating_sub(call.now() - last_time);
    call.assign(call.command().text("edge"), span(since_zero).into());
    call.assign(call.command().text("gap"), span(gap).into());
    Ok(())
}

fn listed(command: &Command) -> Option<Vec<Character>> {
    let mut codes = command.integers("character").iter().copied();
    let next = || match codes.next()? {
        TIME_CODE => {
            Some(codes.next().and_then(|code| code.try_into().ok()).map(Character::TimeCode))
        }
        code => Some(Some(character(code))),
    };
    std::iter::from_fn(next).collect()
}

fn check_characters(command: &Command, _: &Target) -> Result<(), Objection> {
    listed(command)
        .map(drop)
        .ok_or_else(|| command.error("character", "expected a byte after TIME").into())
}

async fn expect(call: Call) -> Outcome {
    let expected = listed(call.command()).unwrap_or_default();
    let ignores = |what: &str| call.command().values("IGNORE").contains(&what.into());
    let (nulls, fcts) = (ignores("NULLS"), ignores("FCTS"));
    let (mut seen, mut matched) = (call.link().monitor().sent().total, 0);
    let compare = |monitor: &Monitor| {
        let fresh = std::mem::replace(&mut seen, monitor.sent().total) != monitor.sent().total;
        match monitor.sent().latest().filter(|_| fresh)? {
            Decoded::Good(actual) if actual == expected[matched] => matched += 1,
            Decoded::Good(Character::Null) if nulls || matched == 0 => {}
            Decoded::Good(Character::Fct) if fcts => {}
            Decoded::Good(actual) => return Some(Err(actual.to_string())),
            _ => return Some(Err("a corrupt character".into())),
        }
        (matched == expected.len()).then_some(Ok(()))
    };
    let result = if expected.is_empty() {
        return Ok(());
    } else {
        call.in_time(call.link().until_wires(compare)).await
    };
    let wanted = || format!("character {}: expected {}", matched + 1, expected[matched]);
    match result {
        None => return Err(call.timed_out(format_args!("{}, got nothing", wanted()))),
        Some(Err(actual)) => return Err(Failure::new(format!("{}, got {actual}", wanted()))),
        Some(Ok(())) => call.pass(format_args!("{matched} characters as expected")),
    }
    Ok(())
}
