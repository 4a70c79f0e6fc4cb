//! The `VAL_*` checks, over any signal that can be sampled and waited on.

use spwsim_component::bits::Bits;
use spwsim_component::{Call, Check, Context, Failure, Link, Objection, Outcome, Verb, span};
use spwsim_model::Pin;
use spwsim_protocol::{Changes, LinkState, Time};
use spwsim_script::{Codes, Command, Kind, Parameter};

use super::{LABEL, TIMEOUT, label};

const LEVELS: Codes = Codes {
    expected: "a hex value, a state name, or ON, OFF, HIGH, LOW, TRUE or FALSE",
    names: &[
        ("ON", 1),
        ("OFF", 0),
        ("HIGH", 1),
        ("LOW", 0),
        ("TRUE", 1),
        ("FALSE", 0),
        ("ERRORRESET", 0),
        ("ERRORWAIT", 1),
        ("READY", 2),
        ("STARTED", 3),
        ("CONNECTING", 4),
        ("RUN", 5),
    ],
    valid: |_| true,
};

pub(super) const VALUE: Parameter = Parameter::new("value", Kind::Wide(&LEVELS));
pub(super) const UNKNOWN: &str = "unknown (U, X or Z)";
const INCREMENT: Parameter = Parameter::new("inc", Kind::Time);

/// A signal of the device, or of its link.
pub(super) enum Probe {
    Pin(Pin),
    /// It can change with the partner's status, and if `edges` also with any edge on the wires.
    Link {
        sample: fn(&Link) -> u64,
        edges: bool,
    },
    /// Something that the wire monitor counts.
    Count(fn(&Link) -> u64),
}

/// `None` if any bit is unknown. That is neither equal to a value nor different from it.
type Sample = Option<Bits>;

impl Probe {
    fn sample(&self, context: &Context) -> Sample {
        match self {
            Self::Pin(pin) => Bits::known(pin),
            Self::Link { sample, .. } | Self::Count(sample) => Some(sample(context.link()).into()),
        }
    }

    /// The first value, now or later, that is `wanted`.
    async fn until(&self, context: &Context, wanted: impl Fn(&Sample) -> bool) -> Sample {
        let ready = || Some(self.sample(context)).filter(&wanted);
        match self {
            Self::Pin(pin) => context.pins().until_port(pin, ready).await,
            Self::Link { edges, .. } => context.link().until(Changes::STATUS, *edges, ready).await,
            Self::Count(_) => context.link().until(Changes::STATUS, true, ready).await,
        }
    }

    /// The first sample that is `wanted`, of those taken now and every `increment`. Samples are
    /// skipped while the signal is known to have another value, so a fine increment costs nothing.
    async fn first_sample(
        &self,
        context: &Context,
        increment: Time,
        wanted: impl Fn(&Sample) -> bool,
    ) -> Sample {
        let start = context.now();
        loop {
            let value = self.until(context, &wanted).await;
            let elapsed = context.now() - start;
            if increment == 0 || elapsed.is_multiple_of(increment) {
                return value;
            }
            context.sleep_until(start + elapsed.next_multiple_of(increment)).await;
        }
    }
}

/// Finds the signal that a command names.
pub(super) type Find = fn(&Call) -> Probe;

/// The checks of a status component, whose subject is named `signal`.
pub(super) fn verbs(find: Find, check: Check) -> Vec<Verb> {
    let sampled = [TIMEOUT, INCREMENT, VALUE];
    let window =
        [Parameter::new("min", Kind::Time), Parameter::new("max", Kind::Time), VALUE, LABEL];
    let checks = [
        Verb::new(
            "VAL_NOW_EQUALS",
            &[VALUE],
            move |call| always(call, find, true),
            "One sample, now.",
        ),
        Verb::new(
            "VAL_NOT_EQUALS",
            &[VALUE],
            move |call| always(call, find, false),
            "One sample, now.",
        ),
        Verb::new(
            "VAL_BECOMES",
            &sampled,
            move |call| becomes(call, find),
            "Passes at the first sample that is equal. Samples are taken now and every `<inc>`; 0 sees every change.",
        ),
        Verb::new(
            "VAL_ALWAYS_EQUALS",
            &sampled,
            move |call| always(call, find, true),
            "Every sample until the timeout.",
        ),
        Verb::new(
            "VAL_ALWAYS_NOT_EQUALS",
            &sampled,
            move |call| always(call, find, false),
            "Every sample until the timeout.",
        ),
        Verb::new(
            "VAL_BECOMES_BETWEEN",
            &window,
            move |call| becomes_between(call, find),
            "It first has the value inside that window. The time is recorded as a measurement.",
        ),
    ];
    let read = move |call: &Call| {
        let probe = find(call);
        let width = if let Probe::Pin(pin) = &probe { pin.width() } else { 64 };
        let value = probe.sample(call);
        // An old value must not pass for this one, if the script goes on.
        call.assign(call.command().text("name"), value.clone().unwrap_or_default().to_value(width));
        let signal = call.command().text("signal");
        value.map(drop).ok_or_else(|| Failure::new(format!("{signal} is {UNKNOWN}")))
    };
    let read = Verb::fallible(
        "READ",
        &[Parameter::new("name", Kind::Target)],
        read,
        "Sets a named value to it.",
    );
    checks
        .into_iter()
        .map(Verb::backgroundable)
        .chain([read])
        .map(|verb| verb.checked_by(check))
        .collect()
}

/// The value that a command gives. For the two wires, `10` and `11` are binary.
fn expected(command: &Command) -> Bits {
    match (command.text("signal"), command.optional_integer("value")) {
        ("SERIAL_DS", Some(value @ (0x10 | 0x11))) => (value - 0x10 + 2).into(),
        _ => Bits::given(command, "value").unwrap_or_default(),
    }
}

/// Refuses a value that cannot occur: a check against one could never fail, or never pass.
pub(super) fn check_value(command: &Command, width: u32) -> Result<(), Objection> {
    if command.optional_integer("min") > command.optional_integer("max") {
        return Err(command.error("min", "the window ends before it starts").into());
    }
    check_fits(command, command.text("signal"), expected(command), width)
}

pub(super) fn check_fits(
    command: &Command,
    signal: &str,
    value: impl Into<Bits>,
    width: u32,
) -> Result<(), Objection> {
    let value = value.into();
    if value.width() > width {
        let most = Bits::ones(width);
        let message = format!("expected a value up to {most:X} for {signal}, found {value:X}");
        return Err(command.error("value", message).with_help("values are hex").into());
    }
    Ok(())
}

fn shown(command: &Command, probe: &Probe, value: &Bits) -> String {
    let state = value.narrow().and_then(|value| LinkState::ALL.get(value as usize));
    match (command.text("signal"), state) {
        ("STATE" | "STAT_STATE", Some(state)) => format!("{state} ({value})"),
        ("SERIAL_DS", _) => format!("{value:02b}"),
        _ if matches!(probe, Probe::Count(_)) => value.to_string(),
        _ => format!("{value:X}"),
    }
}

fn shown_sample(command: &Command, probe: &Probe, sample: &Sample) -> String {
    sample.as_ref().map_or(UNKNOWN.into(), |value| shown(command, probe, value))
}

async fn always(call: Call, find: Find, equal: bool) -> Outcome {
    let (command, start) = (call.command(), call.now());
    let (signal, value) = (command.text("signal"), &expected(command));
    let [timeout, increment] =
        ["timeout", "inc"].map(|name| command.optional_integer(name).unwrap_or(0));
    let probe = find(&call);
    let breaks = |sample: &Sample| sample.as_ref().is_none_or(|seen| (seen == value) != equal);
    let broken = probe.first_sample(&call, increment, breaks);
    let broken = if command.has("timeout") {
        call.in_time(broken).await
    } else {
        call.within(0, broken).await
    };
    let claim =
        format!("{}{}", if equal { "" } else { "anything but " }, shown(command, &probe, value));
    let lasting = if timeout == 0 { String::new() } else { format!(" for {}", span(timeout)) };
    if let Some(actual) = broken {
        let when = if timeout == 0 {
            String::new()
        } else {
            format!(" after {}", span(call.now() - start))
        };
        let actual = shown_sample(command, &probe, &actual);
        return Err(Failure::new(format!(
            "{signal}: expected {claim}{lasting}, got {actual}{when}"
        )));
    }
    call.pass(format_args!("{signal} is {claim}{lasting}"));
    Ok(())
}

async fn becomes(call: Call, find: Find) -> Outcome {
    let (command, start, probe) = (call.command(), call.now(), find(&call));
    let (signal, value) = (command.text("signal"), &expected(command));
    let claim = shown(command, &probe, value);
    if call
        .in_time(
            probe.first_sample(&call, command.integer("inc"), |sample| {
                sample.as_ref() == Some(value)
            }),
        )
        .await
        .is_none()
    {
        let actual = shown_sample(command, &probe, &probe.sample(&call));
        return Err(call.timed_out(format_args!("{signal}: expected {claim}, got {actual}")));
    }
    call.pass(format_args!("{signal} is {claim} after {}", span(call.now() - start)));
    Ok(())
}

async fn becomes_between(call: Call, find: Find) -> Outcome {
    let (command, start, probe) = (call.command(), call.now(), find(&call));
    let (signal, value) = (command.text("signal"), &expected(command));
    let [min, max] = ["min", "max"].map(|name| command.integer(name));
    let event = format!("{signal} becomes {}", shown(command, &probe, value));
    let name = label(&call, &event);
    if call.within(max, probe.until(&call, |sample| sample.as_ref() == Some(value))).await.is_none()
    {
        let (min, max, actual) =
            (span(min), span(max), shown_sample(command, &probe, &probe.sample(&call)));
        return Err(Failure::new(format!(
            "{name}: expected after {min} to {max}, but {signal} is still {actual}"
        )));
    }
    call.measure(name, span(call.now() - start), Some([min, max].map(span)))
}
