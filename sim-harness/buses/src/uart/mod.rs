//! `UART_TX` and `UART_RX`: asynchronous serial frames.

pub(super) mod receiver;

use std::collections::VecDeque;

use self::receiver::{Frame, Receiver};
use spwsim_component::bus::follow_settings;
use spwsim_component::framework::{Executor, Group, bus_scope};
use spwsim_component::logging::Hex;
use spwsim_component::settings::{ID_FOR_BFM, ID_FOR_POLL, ID_FOR_WAIT};
use spwsim_component::words::WORD_LIMIT;
use spwsim_component::{
    Binding, BusType, Call, Component, Context, Extent, Failure, Form, Level, LogId, Observer,
    Outcome, Role, Setting, Settings, Verb, span,
};
use spwsim_protocol::Time;
use spwsim_script::{Diagnostic, Kind, Parameter};

const BIT_TIME: Setting = Setting::new("bit_time", Form::Period, 0);
const DATA_BITS: Setting = Setting::new("num_data_bits", Form::Count(7, 8), 8);
const IDLE: Setting = Setting::switch("idle_state", true);
const STOP_BITS: Setting = Setting::new("num_stop_bits", Form::Choice(&["1", "1.5", "2"]), 0);
/// The first two are in the order of the number of ones that they make, modulo 2.
const PARITY: Setting = Setting::new("parity", Form::Choice(&["EVEN", "ODD", "NONE"]), 1);
/// Unless it is given, it is [`DEFAULT_TIMEOUT_BITS`].
const TIMEOUT: Setting = Setting::new("timeout", Form::Time, Setting::SPECIAL);
const TIMEOUT_SEVERITY: Setting = Setting::level("timeout_severity", Level::Error);
const HISTORY: Setting = Setting::count("num_bytes_to_log_before_expected_data", 10);
const ID_FOR_SUMMARY: Setting = Setting::log_id("id_for_bfm_poll_summary", LogId::BFM_POLL_SUMMARY);
const PARITY_ODDS: Setting = Setting::new("parity_bit_error_prob", Form::Probability, 0);
const STOP_ODDS: Setting = Setting::new("stop_bit_error_prob", Form::Probability, 0);
const TOLERANCE: Setting =
    Setting::new("bit_time_tolerance", Form::Probability, Setting::CERTAIN / 40);
const RATE_CHECK: Setting = Setting::switch("bit_rate_checker_enable", false);
const MIN_PERIOD: Setting = Setting::new("bit_rate_checker_min_period", Form::Time, 0);
const RATE_SEVERITY: Setting = Setting::level("bit_rate_checker_alert_level", Level::Error);

const DEFAULT_TIMEOUT_BITS: u64 = 100;
const PARITY_ERROR: &str = "parity error";
const STOP_ERROR: &str = "stop bit error";

static UART: BusType = BusType {
    name: "uart",
    // A core's `rx` is the bench's `tx`, and the port's direction tells them apart.
    roles: &[
        Role::driven("tx rx txd rxd").optional().resting_at(1),
        Role::sampled("rx tx rxd txd").optional().known_when(&[]),
    ],
    clocks: &[],
    settings: &[&[
        BIT_TIME,
        DATA_BITS,
        IDLE,
        STOP_BITS,
        PARITY,
        TIMEOUT,
        TIMEOUT_SEVERITY,
        HISTORY,
        ID_FOR_SUMMARY,
        PARITY_ODDS,
        STOP_ODDS,
        TOLERANCE,
        RATE_CHECK,
        MIN_PERIOD,
        RATE_SEVERITY,
    ]],
    check: check_binding,
    start: |context| {
        follow_settings(context, "UART_TX", |context, settings| {
            context.line("tx").set(context, settings.get(IDLE))
        });
        context.spawn(check_bit_rate(context.clone()));
    },
    ..BusType::BLANK
};

fn check_binding(bus: &Binding) -> Result<(), Diagnostic> {
    bus.require(BIT_TIME)?;
    if bus.width("tx").or(bus.width("rx")).is_none() {
        return Err(bus.error("prefix", "neither `tx` nor `rx` has a port"));
    }
    let settings = bus.settings();
    check_timeout(&settings, timeout_of(&settings)).map_err(|why| bus.error(TIMEOUT.name, why))
}

pub(super) fn components() -> [Component; 3] {
    let data = Parameter::new("data", Kind::Hex(8)).repeated();
    let flag = |name| Parameter::option(name, Kind::Flag);
    let limits = [
        data,
        Parameter::option("MAX_RECEPTIONS", Kind::Count(u64::MAX)),
        Parameter::option("TIMEOUT", Kind::Time),
    ];
    let transmit = Verb::new(
        "TRANSMIT",
        &[data.optional(), flag("PARITY_ERROR"), flag("STOP_BIT_ERROR")],
        transmit,
        "Sends a frame for each byte, with those errors.",
    );
    let receiving = vec![
        Verb::new(
            "RECEIVE",
            &[Parameter::new("count", Kind::Count(WORD_LIMIT)).optional()],
            receive,
            "Receives one byte, or that many.",
        )
        .receiving(),
        Verb::new(
            "EXPECT",
            &limits,
            expect,
            "For each byte, receives until it comes, within one frame or those limits. A limit of 0 is none.",
        ),
    ];
    [
        Component::new("UART_TX", "Sends on a [UART](buses.md#uart).", vec![transmit.sending()])
            .bound_to(&UART, &["tx"])
            .monitored_by(|observer| monitor(observer, "tx")),
        Component::new("UART_RX", "Receives on a UART, while a command runs.", receiving)
            .bound_to(&UART, &["rx"])
            .monitored_by(|observer| monitor(observer, "rx")),
        Component::standing_for(
            "UART",
            "Gives a common command to both channels.",
            Group::Channels(&UART),
        ),
    ]
}

fn parity_bit(settings: &Settings, data: u64) -> Option<u64> {
    Some(settings.get(PARITY))
        .filter(|&parity| parity < 2)
        .map(|odd| (u64::from(data.count_ones()) + odd) % 2)
}

/// How long the stop bits last after the first.
fn extra_stop(settings: &Settings) -> Time {
    settings.get(BIT_TIME) * settings.get(STOP_BITS) / 2
}

fn timeout_of(settings: &Settings) -> Time {
    match settings.get(TIMEOUT) {
        Setting::SPECIAL => DEFAULT_TIMEOUT_BITS * settings.get(BIT_TIME),
        given => given,
    }
}

fn check_timeout(settings: &Settings, timeout: Time) -> Result<(), String> {
    let bits = 2 + settings.get(DATA_BITS) + u64::from(parity_bit(settings, 0).is_some());
    let frame = bits * settings.get(BIT_TIME) + extra_stop(settings);
    if (1..=frame).contains(&timeout) {
        return Err(format!(
            "a timeout of {} is not longer than a frame of {}",
            span(timeout),
            span(frame)
        ));
    }
    Ok(())
}

async fn transmit(call: Call) -> Outcome {
    let (line, settings, command) = (call.line("tx"), call.settings(), call.command());
    let (bits, idle, bit_time) =
        (settings.get(DATA_BITS), settings.get(IDLE), settings.get(BIT_TIME));
    let bytes = call.payload(bits as u32)?;
    if bytes.len() > 1 {
        call.announce("TRANSMIT", |record| {
            (record.extent, record.data) = (Extent::Compound, bytes.clone())
        });
    }
    for byte in bytes.into_iter().take_while(|_| !call.is_terminated()) {
        call.settle().await;
        if line.get() != idle {
            return Err(Failure::at(Level::Failure, "the line is not idle before a frame"));
        }
        let parity = parity_bit(settings, byte);
        let bad_parity = command.has("PARITY_ERROR") || call.happens(PARITY_ODDS);
        let bad_stop = command.has("STOP_BIT_ERROR") || call.happens(STOP_ODDS);
        if bad_parity && parity.is_none() {
            return Err(Failure::at(Level::TbError, "there is no parity bit to invert"));
        }
        let errors: Vec<_> = [bad_parity.then_some(PARITY_ERROR), bad_stop.then_some(STOP_ERROR)]
            .into_iter()
            .flatten()
            .collect();
        call.announce("TRANSMIT", |record| {
            (record.data, record.errors) = (vec![byte], errors.clone())
        });
        let data = (0..bits).map(|bit| byte >> bit & 1);
        let tail = parity
            .map(|bit| bit ^ u64::from(bad_parity))
            .into_iter()
            .chain([idle ^ u64::from(bad_stop)]);
        for level in [idle ^ 1].into_iter().chain(data).chain(tail) {
            line.set(&call, level);
            call.sleep(bit_time).await;
        }
        line.set(&call, idle);
        // Without a bit of idle after a broken stop bit, the next frame would have no first edge.
        call.sleep(extra_stop(settings).max(if bad_stop { bit_time } else { 0 })).await;
        call.note(
            settings.log_id(ID_FOR_BFM),
            format_args!("sent {byte:02X} {}", errors.join(", ")),
        );
    }
    Ok(())
}

/// The next byte, unless the command is terminated. A timeout of 0 is none.
async fn next_byte(call: &Call, timeout: Time, since: Time) -> Result<Option<u64>, Failure> {
    let settings = call.settings();
    check_timeout(settings, timeout).map_err(|why| Failure::at(Level::TbError, why))?;
    call.note(settings.log_id(ID_FOR_WAIT), "waiting for a frame");
    let left = (timeout > 0).then(|| (since + timeout).saturating_sub(call.now()));
    let late = || {
        let message = format!("timed out after {}, waiting for a frame", span(timeout));
        call.abandon(settings.level(TIMEOUT_SEVERITY), message)
    };
    let receiver = call.state(|| Receiver::new(call.line("rx")));
    let Some(Frame { byte, errors, mistimed }) =
        call.listen(left, receiver.listen(call, settings), late).await?
    else {
        return Ok(None);
    };
    let mistimed = mistimed.map(|(rule, seen)| format!("UART rule: {rule}: {seen}"));
    let wrong = (!errors.is_empty())
        .then(|| format!("{} in the frame of {byte:02X}", errors.join(" and ")));
    for message in mistimed.into_iter().chain(wrong) {
        call.broken_rule(message).unwrap_or_else(|failure| call.fail(failure));
    }
    Ok(Some(byte))
}

async fn receive(call: Call) -> Outcome {
    let (settings, mut bytes) = (call.settings(), Vec::new());
    call.announce("RECEIVE", |_| {});
    for _ in 0..call.command().optional_integer("count").unwrap_or(1) {
        let Some(byte) = next_byte(&call, timeout_of(settings), call.now()).await? else {
            return Ok(());
        };
        call.note(settings.log_id(ID_FOR_BFM), format_args!("received {byte:02X}"));
        // A scoreboard gets each byte as it comes, so that it can tell one that is overdue.
        if !call.route(&[byte])? {
            bytes.push(byte);
        }
    }
    if bytes.is_empty() { Ok(()) } else { call.deliver(bytes) }
}

async fn expect(call: Call) -> Outcome {
    let (settings, command) = (call.settings(), call.command());
    let most = command.optional_integer("MAX_RECEPTIONS").unwrap_or(1);
    let timeout = command.optional_integer("TIMEOUT").unwrap_or(timeout_of(settings));
    call.announce("EXPECT", |record| record.data = command.integers("data").into());
    let mut first_failure = None;
    for (position, &expected) in command.integers("data").iter().enumerate() {
        let (since, mut earlier) = (call.now(), VecDeque::new());
        for reception in 1.. {
            let byte = next_byte(&call, timeout, since).await;
            let Some(byte) = byte.map_err(|late| {
                first_failure
                    .clone()
                    .unwrap_or(late.about(format_args!("byte {position}: expected {expected:02X}")))
            })?
            else {
                return first_failure.map_or(Ok(()), Err);
            };
            if byte == expected {
                break;
            } else if reception == most {
                // It goes on to the last byte, so that the next command starts in step.
                first_failure.get_or_insert(Failure::new(format!(
                    "byte {position}: expected {expected:02X}, got {byte:02X}"
                )));
                break;
            }
            call.note(
                settings.log_id(ID_FOR_POLL),
                format_args!("{byte:02X} is not {expected:02X}"),
            );
            earlier.push_back(byte);
            earlier.drain(..earlier.len().saturating_sub(settings.get(HISTORY) as usize));
        }
        if !earlier.is_empty() {
            call.note(
                settings.log_id(ID_FOR_SUMMARY),
                format_args!("before that came {}", Hex(earlier.make_contiguous())),
            );
        }
    }
    first_failure.map_or(Ok(()), Err)?;
    call.pass(Hex(command.integers("data")));
    Ok(())
}

async fn check_bit_rate(context: Context) {
    let (line, executor) = (context.line("rx"), Executor::named(&context, "UART_RX"));
    let (settings, scope) = (&executor.settings, bus_scope(&context, "UART_RX"));
    context.time_zero().await;
    let mut last_edge = None;
    loop {
        context.until(&executor.reconfigured, || settings.is_on(RATE_CHECK).then_some(())).await;
        let level = line.get();
        context.until_lines(&[&line], || (line.get() != level).then_some(())).await;
        let gap = last_edge.replace(context.now()).map(|last| context.now() - last);
        if let Some(gap) =
            gap.filter(|&gap| gap < settings.get(MIN_PERIOD) && settings.is_on(RATE_CHECK))
        {
            let message = format!(
                "{scope}: two edges are {} apart, under the least of {}",
                span(gap),
                span(settings.get(MIN_PERIOD))
            );
            context.alert(settings.level(RATE_SEVERITY), &scope, &message);
        }
    }
}

async fn monitor(observer: Observer, role: &str) {
    let receiver = Receiver::new(observer.line(role));
    loop {
        let Frame { byte, mut errors, mistimed } =
            receiver.next_frame(&observer, observer.settings()).await;
        errors.extend(mistimed.map(|_| "bit time error"));
        observer.saw("FRAME", None, &[byte], &errors);
    }
}
