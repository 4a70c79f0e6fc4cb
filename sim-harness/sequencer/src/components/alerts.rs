//! The commands of `TB` for alerts, logs and random numbers.

use std::rc::Rc;

use spwsim_component::commands::common::{NAME, set};
use spwsim_component::files::create_output;
use spwsim_component::routing::{drain_buffer, fill_buffer};
use spwsim_component::words::value_of;
use spwsim_component::{
    Call, Context, Failure, Level, LogId, Objection, Outcome, Target, Transaction, Verb,
};
use spwsim_kernel::journal::{Expectation, LEVELS, Output, Tally};
use spwsim_results::csv_text;
use spwsim_script::{Command, Kind, Parameter, Quantity, Value};

const LEVEL: Parameter = Parameter::new("level", Kind::Choice(Level::NAMES.split_at(LEVELS).0));
const FILE: Parameter = Parameter::new("file", Kind::Word);
const TEXT: Parameter = Parameter::new("text", Kind::Word);
const BUFFER: Parameter = Parameter::new("buffer", Kind::Count(9_999));

pub(super) fn verbs() -> Vec<Verb> {
    let count = Parameter::new("count", Kind::Count(u32::MAX.into()));
    let counter = Parameter::new("counter", Kind::Choice(&["REGARD", "EXPECT", "IGNORE"]));
    let destination = Parameter::new(
        "destination",
        Kind::Choice(&["CONSOLE_AND_LOG", "CONSOLE_ONLY", "LOG_ONLY"]),
    );
    let quantity = |name| Parameter::new(name, Kind::Quantity);
    let result = Parameter::option("RESULT", Kind::Target);
    vec![
        Verb::fallible("ALERT", &[LEVEL, TEXT], |call| Err(Failure::at(level(call), call.command().text("text"))), "Raises an [alert](verification.md#alerts)."),
        Verb::instant("INCREMENT_EXPECTED_ALERTS EXPECT_ALERT", &[LEVEL, count.optional(), Parameter::option("MATCHING", Kind::Word)], expect,
            "Declares that one alert, or that many, will follow: in `SCOPE` and with that text in its message, if given. Too few fail the case."),
        Verb::instant("SET_ALERT_STOP_LIMIT", &[LEVEL, count], |call| with_tally(call, |tally| tally.stop_limit = call.command().integer("count")),
            "Ends the run, as a failure, at that many unexpected alerts. 0 is never."),
        Verb::instant("GET_ALERT_STOP_LIMIT", &[LEVEL, NAME], |call| set(call, with_tally(call, |tally| tally.stop_limit)), "Sets a named value to that limit."),
        Verb::instant("SET_ALERT_ATTENTION", &[LEVEL, Parameter::new("attention", Kind::Choice(&["REGARD", "IGNORE"]))], set_attention, "Alerts that are ignored are only counted."),
        Verb::instant("GET_ALERT_ATTENTION", &[LEVEL, NAME], get_attention, "Sets a named value to `\"REGARD\"` or `\"IGNORE\"`."),
        Verb::instant("GET_ALERT_COUNTER", &[LEVEL, counter, NAME], get_counter, "Sets a named value to a count."),
        Verb::instant("GET_ALERTS_AS_EXPECTED", &[LEVEL, NAME], get_as_expected,
            "Sets a named value to whether the alerts so far are those expected, at that level and every worse one."),
        Verb::instant("REPORT_ALERT_COUNTERS", &[], |call| { let summary = call.journal().alerts.summary(); Context::log(call, summary) }, "Logs the counts."),
        Verb::fallible("ADD_TO_ALERT_HIERARCHY", &[Parameter::new("child", Kind::Word), Parameter::new("parent", Kind::Word).optional()], attach,
            "Counts a scope's alerts on their own, and as part of its parent's."),
        Verb::instant("LOG", &[Parameter::new("id", Kind::Choice(LogId::NAMES)), TEXT], log, "Logs a [line of that kind](verification.md#logging)."),
        Verb::fallible("SET_LOG_FILE_NAME", &[FILE], |call| redirect(call, false), "Copies the log to a file from here on."),
        Verb::fallible("SET_ALERT_FILE_NAME", &[FILE], |call| redirect(call, true), "Copies alerts to a file from here on."),
        Verb::instant("SET_LOG_DESTINATION", &[destination], set_destination, "Says whether lines go to the run's own log, to that file, or both. Alerts go to both."),
        Verb::fallible("TRANSACTION_LOG", &[FILE], log_transactions, "Writes every [transaction record](verification.md#monitors-and-transactions) from here on to a CSV file."),
        Verb::instant("RANDOMIZE", &[Parameter::new("seed", Kind::Count(u64::MAX))], randomize, "Gives every later random choice this seed, in place of the run's."),
        Verb::instant("RANDOM", &[NAME, quantity("min"), quantity("max"), Parameter::option("REAL", Kind::Flag)], random,
            "Sets a named value to a time or a whole number in that range; with `REAL` or a fractional limit, to any number.").checked_by(check_range),
        Verb::fallible("CHECK_VALUE_IN_RANGE", &[quantity("value"), quantity("min"), quantity("max"), result], check_in_range,
            "Checks a number or a time. `RESULT` sets a named value to whether it held.").checked_by(check_range),
        Verb::fallible("BUFFER_PUT", &[BUFFER, Parameter::new("data", Kind::Hex(64)).repeated()],
            |call| fill_buffer(call, call.command().integer("buffer"), call.command().integers("data")), "Adds words to a [buffer](verification.md#data)."),
        Verb::fallible("BUFFER_GET", &[BUFFER, NAME], get_buffer, "Moves all of a buffer into a named value."),
    ]
}

fn level(call: &Call) -> Level {
    Level::named(call.command().text("level")).expect("it is a declared choice")
}

fn with_tally<T>(call: &Call, act: impl FnOnce(&mut Tally) -> T) -> T {
    let alerts = &mut call.journal().alerts;
    let scope = alerts.scope(call.command().text("SCOPE"));
    act(alerts.tally(scope, level(call)))
}

fn expect(call: &Call) {
    let (command, alerts) = (call.command(), &mut call.journal().alerts);
    let expectation = Expectation {
        level: level(call),
        left: command.optional_integer("count").unwrap_or(1),
        scope: alerts.scope(command.text("SCOPE")),
        text: command.text("MATCHING").into(),
        case: call.case(),
        place: call.place().clone(),
    };
    alerts.expect(expectation);
}

fn set_attention(call: &Call) {
    call.journal().alerts.ignores[level(call) as usize] =
        call.command().text("attention") == "IGNORE";
}

fn get_attention(call: &Call) {
    let ignores = call.journal().alerts.ignores[level(call) as usize];
    call.assign(call.command().text("name"), if ignores { "IGNORE" } else { "REGARD" }.into());
}

fn get_counter(call: &Call) {
    let Tally { regarded, expected, ignored, .. } = with_tally(call, |tally| *tally);
    set(
        call,
        match call.command().text("counter") {
            "REGARD" => regarded,
            "EXPECT" => expected,
            _ => ignored,
        },
    );
}

fn get_as_expected(call: &Call) {
    set(call, call.journal().alerts.as_expected(level(call)));
}

fn attach(call: &Call) -> Outcome {
    let [child, parent] = ["child", "parent"].map(|name| call.command().text(name));
    call.journal().alerts.attach(child, parent).map_err(|why| Failure::at(Level::TbError, why))
}

fn log(call: &Call) {
    let command = call.command();
    let (name, text) = (command.text("id"), command.text("text"));
    let scope = if command.has("SCOPE") { command.text("SCOPE") } else { "TB" };
    let rule = match name {
        "ID_LOG_HDR" => "-",
        "ID_LOG_HDR_LARGE" => "=",
        "ID_LOG_HDR_XL" => "#",
        _ => "",
    };
    if LogId::named(name).is_some_and(|id| call.logs(id)) {
        Context::log(call, format_args!("{name} {scope}: {text}\n{}", rule.repeat(72)));
    }
}

fn redirect(call: &Call, alerts: bool) -> Outcome {
    let file = create_output(call, "file")?;
    let mut journal = call.journal();
    match if alerts { &mut journal.alert_file } else { &mut journal.log_file }.replace(file) {
        Some(old) if old.is_used.get() => {
            Err(Failure::at(Level::Warning, "earlier lines are in the file that was named before"))
        }
        _ => Ok(()),
    }
}

fn set_destination(call: &Call) {
    let destination = call.command().text("destination");
    call.journal().destinations = [destination != "LOG_ONLY", destination != "CONSOLE_ONLY"];
}

/// Text that stays text, in one cell.
fn csv_cell(text: &str) -> String {
    let text = csv_text(text);
    if text.contains([',', '"', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

fn log_transactions(call: &Call) -> Outcome {
    let file: Rc<Output> = create_output(call, "file")?;
    file.write(b"time_ps,source,operation,status,extent,index,address,data,errors,message\n");
    call.subscribe(move |record| {
        let Transaction { time, source, operation, progress, extent, .. } = record;
        let index = record.index.map_or(-1, i128::from);
        let address = record.address.map(|address| format!("{address:02X}")).unwrap_or_default();
        let data = record.data.iter().map(|word| format!("{word:02X}")).collect::<Vec<_>>().join(" ");
        let [source, operation, errors] = [source, *operation, &record.errors.join("; ")].map(csv_cell);
        let message = csv_text(&record.message).replace('"', "\"\"");
        file.write(format!("{time},{source},{operation},{progress:?},{extent:?},{index},{address},{data},{errors},\"{message}\"\n").as_bytes());
    });
    Ok(())
}

fn randomize(call: &Call) {
    call.simulation().reseed(call.command().integer("seed"));
}

fn check_range(command: &Command, _: &Target) -> Result<(), Objection> {
    let [min, max] = ["min", "max"].map(|name| command.quantity(name));
    let comparable = !command.has("value")
        || [min, max].iter().all(|limit| limit.partial_cmp(&command.quantity("value")).is_some());
    if min <= max && comparable {
        return Ok(());
    }
    Err(command.error("min", "expected two limits in rising order, with like units").into())
}

fn random(call: &Call) {
    const STEPS: u64 = 1_000_000_000;
    let (command, mut random) = (call.command(), call.random());
    let [min, max] = ["min", "max"].map(|name| command.quantity(name));
    let drawn = match (
        min.as_integer().zip(max.as_integer()),
        min.as_picoseconds().zip(max.as_picoseconds()),
    ) {
        (Some((min, max)), _) if !command.has("REAL") => {
            Some(Quantity::integer(random.i128(min..=max)))
        }
        (None, Some((min, max))) => Some(Quantity::picoseconds(random.u64(min..=max))),
        _ => Quantity::integer(random.u64(..=STEPS))
            .checked_div(Quantity::integer(STEPS))
            .and_then(|share| min.checked_add(max.checked_sub(min)?.checked_mul(share)?)),
    };
    call.assign(command.text("name"), drawn.unwrap_or(min).into());
}

/// Ends a check that has a `RESULT` option.
pub(super) fn conclude(call: &Call, held: bool, seen: String, wanted: String) -> Outcome {
    if call.command().has("RESULT") {
        call.assign(call.command().text("RESULT"), Value::from(held));
    }
    if !held {
        return Err(Failure::new(format!("expected {wanted}, got {seen}")));
    }
    call.pass(format_args!("{seen}, as expected: {wanted}"));
    Ok(())
}

fn check_in_range(call: &Call) -> Outcome {
    let [value, min, max] = ["value", "min", "max"].map(|name| call.command().quantity(name));
    conclude(call, (min..=max).contains(&value), value.to_string(), format!("{min} to {max}"))
}

fn get_buffer(call: &Call) -> Outcome {
    let words = drain_buffer(call, call.command().integer("buffer"));
    call.assign(call.command().text("name"), value_of(words.as_deref().unwrap_or(&[])));
    words.map(drop)
}
