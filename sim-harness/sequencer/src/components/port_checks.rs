//! The `CHECK_*` and `AWAIT_*` commands of `UUT_PORT`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use spwsim_component::bits::{Bits, Pattern, STRICTNESSES, TOO_WEAK};
use spwsim_component::unknown::known_value;
use spwsim_component::{Call, Context, Failure, Objection, Outcome, Pins, Target, Verb, span};
use spwsim_model::Pin;
use spwsim_protocol::Time;
use spwsim_script::{Codes, Command, Kind, Parameter, Program};

use super::alerts::conclude;
use super::port::{in_hex, pin, port};
use super::probe::{UNKNOWN, VALUE, check_value};
use super::{TIME, TIMEOUT};

const ORIGINS: Kind = Kind::Choice(&["FROM_NOW", "FROM_LAST_EVENT"]);
const NUMBER: Kind = Kind::Wide(&Codes { expected: "a hex number", names: &[], valid: |_| true });

pub(super) fn verbs() -> Vec<Verb> {
    let shown = [
        Parameter::option("RESULT", Kind::Target),
        Parameter::option("RADIX", Kind::Choice(&["HEX", "BIN", "DEC", "HEX_BIN_IF_INVALID"])),
        Parameter::option("KEEP_LEADING_0", Kind::Flag),
    ];
    let widths = Kind::Choice(&[
        "ALLOW_WIDER_NARROWER",
        "ALLOW_WIDER",
        "ALLOW_NARROWER",
        "ALLOW_EXACT_ONLY",
    ]);
    let pattern = [
        VALUE.optional(),
        Parameter::option("MASK", NUMBER),
        Parameter::option("LIKE", Kind::Word),
        Parameter::option("WIDTH", widths),
        Parameter::option("STRICTNESS", Kind::Choice(STRICTNESSES)),
    ];
    let window = [Parameter::new("min", Kind::Time), Parameter::new("max", Kind::Time)];
    let range = [Parameter::new("least", NUMBER), Parameter::new("most", NUMBER)];
    let stable = [
        TIME,
        TIMEOUT,
        Parameter::option("STABLE", ORIGINS),
        Parameter::option("TIMEOUT", ORIGINS),
    ];
    let verbs = [
        Verb::fallible("CHECK_VALUE", &[&pattern[..], &shown].concat(), check_now,
            "Compares it with a value under a mask, or with bits such as `LIKE 10-1`. `RESULT` sets a named value to whether it held."),
        Verb::fallible("CHECK_VALUE_IN_RANGE", &[&range[..], &shown].concat(), check_range, "Checks that it is from the one to the other."),
        Verb::fallible("CHECK_STABLE", &[TIME], check_stable, "It has not changed in that much time before now."),
        Verb::new("AWAIT_CHANGE", &window, await_change, "It next changes from `min` on, and before `max`.").backgroundable(),
        Verb::new("AWAIT_VALUE", &[&window[..], &pattern].concat(), await_value, "It first has the value from `min` on, and before `max`.").backgroundable(),
        Verb::new("AWAIT_STABLE", &stable, await_stable, "Waits until it has not changed for that long. The options say where each span counts from.").backgroundable(),
    ];
    verbs.map(|verb| verb.checked_by(check_arguments)).into()
}

fn check_arguments(command: &Command, target: &Target) -> Result<(), Objection> {
    let (width, name) =
        (port(command, target)?.width, target.vocabulary.look_up(command).1.syntax.names[0]);
    if name.ends_with("_VALUE") {
        let pattern =
            Pattern::given(command, "value", width).map_err(|why| command.error("LIKE", why))?;
        if pattern.is_weak && command.text("STRICTNESS") == "MATCH_EXACT" {
            return Err(command.error("LIKE", TOO_WEAK).into());
        }
    }
    let problem = match command.optional_integer("max") {
        _ if Bits::given(command, "least") > Bits::given(command, "most") => {
            "the range ends before it starts"
        }
        Some(max) if command.integer("min") == max => {
            "the window is empty, since it does not include its end"
        }
        _ => return check_value(command, width),
    };
    Err(command.error("", problem).into())
}

fn shown(call: &Call, value: &Bits) -> String {
    let bits = if call.command().has("KEEP_LEADING_0") { pin(call).width() as usize } else { 1 };
    match call.command().text("RADIX") {
        "BIN" => format!("b{value:0bits$b}"),
        "DEC" => format!("d{value}"),
        _ => format!("{value:0digits$X}", digits = bits.div_ceil(4)),
    }
}

/// What the command expects, and that in words.
fn expectation(call: &Call) -> (Pattern, String) {
    let command = call.command();
    let pattern = Pattern::given(command, "value", pin(call).width()).expect("it was checked");
    let words = match ["value", "MASK"].map(|name| Some(shown(call, &Bits::given(command, name)?)))
    {
        [None, _] => command.text("LIKE").into(),
        [Some(value), Some(mask)] => format!("{value} under mask {mask}"),
        [Some(value), None] => value,
    };
    (pattern, format!("{} = {words}", command.text("signal")))
}

fn check_now(call: &Call) -> Outcome {
    let ((pattern, wanted), value) = (expectation(call), Bits::of(&pin(call)));
    if pattern.unknown_bits(&pin(call)) != 0 {
        return conclude(call, false, UNKNOWN.into(), wanted);
    }
    conclude(call, pattern.matches(&value), shown(call, &value), wanted)
}

fn check_range(call: &Call) -> Outcome {
    let [least, most] =
        ["least", "most"].map(|name| Bits::given(call.command(), name).unwrap_or_default());
    let (signal, value) = (call.command().text("signal"), Bits::of(&pin(call)));
    let wanted = format!("{signal} from {} to {}", shown(call, &least), shown(call, &most));
    if pin(call).unknown() != 0 {
        return conclude(call, false, UNKNOWN.into(), wanted);
    }
    conclude(call, (least..=most).contains(&value), shown(call, &value), wanted)
}

/// When ports last changed, by their names in upper case. Only those that a script asks about are followed.
#[derive(Default)]
struct History(RefCell<BTreeMap<String, Option<Time>>>);

/// Starts to follow the ports whose past `program` may ask about.
pub(crate) fn follow_ports(context: &Context, program: &Program) {
    let vocabulary = &context.target().vocabulary;
    let asks = program
        .sketches(|command| vocabulary.look_up(command).1.syntax.names[0].ends_with("_STABLE"));
    for node in context.every_node().filter(|_| !asks.is_empty()) {
        // Where the name is computed, it could be any.
        let is_asked = |name: &str| {
            asks.iter()
                .any(|ask| !ask.has("signal") || ask.text("signal").eq_ignore_ascii_case(name))
        };
        for port in node.target().interface().ports().iter().filter(|port| is_asked(&port.name)) {
            let (node, name) = (node.clone(), port.name.to_ascii_uppercase());
            let (history, pin) =
                (node.state(History::default), node.pins().peek(&port.name).expect("it is a port"));
            if history.0.borrow().contains_key(&name) {
                continue;
            }
            // What happened before it was followed is not known, so it may have just changed.
            history.0.borrow_mut().insert(name.clone(), (node.elapsed() > 0).then(|| node.now()));
            context.spawn(async move {
                loop {
                    change(node.pins(), &pin).await;
                    history.0.borrow_mut().insert(name.clone(), Some(node.now()));
                }
            });
        }
    }
}

fn last_change(call: &Call) -> Option<Time> {
    call.state(History::default)
        .0
        .borrow()
        .get(&call.command().text("signal").to_ascii_uppercase())
        .copied()?
}

async fn change(pins: &Pins, pin: &Pin) {
    let look = || (Bits::of(pin), pin.unknown());
    let before = look();
    pins.until_port(pin, || (look() != before).then_some(())).await;
}

/// A port that is unknown may be doing anything, so it has neither changed nor stood still.
fn require_known(call: &Call) -> Outcome {
    known_value(call, call.command().text("signal"), &pin(call)).map(drop)
}

fn check_stable(call: &Call) -> Outcome {
    require_known(call)?;
    let (time, age) =
        (call.command().integer("time"), last_change(call).map(|last| call.now() - last));
    let seen = age.map_or("no change".into(), |age| format!("a change {} ago", span(age)));
    conclude(
        call,
        age.is_none_or(|age| age >= time),
        seen,
        format!("{} stable for {}", call.command().text("signal"), span(time)),
    )
}

async fn in_window(call: &Call, what: String, event: impl Future<Output = ()>) -> Outcome {
    let ([min, max], start) = (["min", "max"].map(|name| call.command().integer(name)), call.now());
    let took = call
        .at_most(Some(max), event)
        .await
        .map(|()| call.now() - start)
        .filter(|&took| took < max);
    let seen = took.map_or_else(
        || format!("a timeout, at {}", in_hex(&pin(call))),
        |took| format!("it after {}", span(took)),
    );
    conclude(call, took >= Some(min), seen, format!("{what} in {} to {}", span(min), span(max)))
}

async fn await_change(call: Call) -> Outcome {
    in_window(
        &call,
        format!("a change of {}", call.command().text("signal")),
        change(call.pins(), &pin(&call)),
    )
    .await?;
    require_known(&call)
}

async fn await_value(call: Call) -> Outcome {
    let ((pattern, wanted), pin) = (expectation(&call), pin(&call));
    let is_matched = || pattern.unknown_bits(&pin) == 0 && pattern.matches(&Bits::of(&pin));
    in_window(&call, wanted, call.pins().until_port(&pin, || is_matched().then_some(()))).await
}

async fn await_stable(call: Call) -> Outcome {
    let (command, pin) = (call.command(), pin(&call));
    let origin = |option| match command.text(option) {
        "FROM_LAST_EVENT" => last_change(&call).unwrap_or(call.now() - call.elapsed()),
        _ => call.now(),
    };
    let (time, timeout) = (command.integer("time"), command.integer("timeout"));
    let (mut since, left) =
        (origin("STABLE"), (origin("TIMEOUT") + timeout).saturating_sub(call.now()));
    let settled = async {
        while call.before(since + time, change(call.pins(), &pin)).await.is_some() {
            since = call.now();
        }
    };
    let what = format!("{} stable for {}", command.text("signal"), span(time));
    call.at_most(Some(left), settled).await.ok_or_else(|| {
        Failure::new(format!("timed out after {}, waiting for {what}", span(timeout)))
    })?;
    require_known(&call)?;
    call.pass(what);
    Ok(())
}
