//! `GET_TRANSACTION_INFO`: what a component is doing, or what its monitor has just seen.

use spwsim_script::{Kind, Parameter, Program, Value};

use super::common::NAME;
use crate::framework::{Call, Context, Verb};
use crate::transaction::{Extent, Progress, Transaction};
use crate::words::value_of;

const VERB: &str = "GET_TRANSACTION_INFO";

pub(super) fn verb() -> Verb {
    let fields = &["STATUS", "OPERATION", "ADDRESS", "DATA", "ERRORS", "CMD_IDX", "MESSAGE"];
    let parameters = [
        Parameter::new("field", Kind::Choice(fields)),
        NAME,
        Parameter::option("MONITOR", Kind::Flag),
        Parameter::option("EXTENT", Kind::Choice(&["BASE", "SUB", "COMPOUND"])),
    ];
    let help = "Sets a named value to a field of the [record](verification.md#monitors-and-transactions) \
                of the access under way, or of the one that the monitor shows.";
    Verb::instant(VERB, &parameters, get, help)
}

/// Has components keep their records, if `program` may ask for one.
pub fn follow_transactions(context: &Context, program: &Program) {
    let vocabulary = &context.target().vocabulary;
    if !program.sketches(|command| vocabulary.look_up(command).1.syntax.names[0] == VERB).is_empty()
    {
        context.executors().subscribers.script_may_ask.set(true);
    }
}

fn get(call: &Call) {
    let command = call.command();
    let extent = match command.text("EXTENT") {
        "SUB" => Extent::Sub,
        "COMPOUND" => Extent::Compound,
        _ => Extent::Base,
    };
    let record = call.shown(command.has("MONITOR"), extent);
    call.assign(command.text("name"), field(command.text("field"), record.as_ref()));
}

fn field(name: &str, record: Option<&Transaction>) -> Value {
    let number = |known: Option<u64>| Value::integer(known.map_or(-1, i128::from));
    match (name, record) {
        ("STATUS", _) => match record.map(|record| record.progress) {
            None => "INACTIVE",
            Some(Progress::InProgress) => "IN_PROGRESS",
            Some(Progress::Succeeded) => "SUCCEEDED",
            Some(Progress::Failed) => "FAILED",
        }
        .into(),
        ("OPERATION", _) => record.map_or("NO_OPERATION", |record| record.operation).into(),
        ("ADDRESS", _) => number(record.and_then(|record| record.address)),
        ("CMD_IDX", _) => number(record.and_then(|record| record.index)),
        (_, None) => "".into(),
        ("DATA", Some(record)) => value_of(&record.data),
        ("ERRORS", Some(record)) => record.errors.join("; ").as_str().into(),
        (_, Some(record)) => record.message.as_str().into(),
    }
}
