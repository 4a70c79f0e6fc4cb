//! `TB_RMAP`: an RMAP initiator on a partner.

mod addressing;
mod history;
mod initiator;
mod monitor;
mod random;
mod request;

use std::cell::RefCell;
use std::rc::Rc;

use addressing::{Addressing, bytes};
use initiator::{Answer, Initiator, Request};
use request::Intent;
use spwsim_component::words::{SOURCES, WORD_LIMIT, check_source, destinations};
use spwsim_component::{Call, Component, Failure, Objection, Outcome, Slot, Target, Verb};
use spwsim_protocol::pattern;
use spwsim_protocol::rmap::{self, MAX_LENGTH};
use spwsim_script::{Command, Diagnostic, Kind, Parameter, Value};

use super::TIMEOUT;
use super::byte_list::{BYTE_OR_ANY, expected_bytes, hex};

const ADDRESS: Parameter = Parameter::new("address", Kind::Hex(40));
const INIT: Parameter = Parameter::new("init", Kind::Hex(8));
const COUNT: Parameter = Parameter::new("num", Kind::Count(MAX_LENGTH as u64));
const DATA: Parameter = Parameter::new("byte", Kind::Hex(8)).repeated().optional();
const MASK: Parameter = Parameter::option("MASK", Kind::Hex(8)).repeated();
const EXPECT: Parameter = Parameter::option("EXPECT", Kind::Code(&BYTE_OR_ANY)).repeated();
const CUT_REPLY: Parameter = Parameter::option("CUT_REPLY", Kind::Count(MAX_LENGTH as u64));
const MUST_FAIL: Parameter = Parameter::option("MUST_FAIL", Kind::Flag);
const UNVERIFIED: Parameter = Parameter::option("UNVERIFIED", Kind::Flag);
const NO_REPLY: Parameter = Parameter::option("NO_REPLY", Kind::Flag);
const BAD_DATA_CRC: Parameter = Parameter::option("BAD_DATA_CRC", Kind::Flag);

pub(super) fn component() -> Component {
    let verbs =
        vec![
        verb::<Write>(
            "WRITE",
            &[&[DATA, UNVERIFIED, NO_REPLY, BAD_DATA_CRC], SOURCES].concat(),
            "Writes bytes: verified, incrementing and with a reply, unless options say otherwise.",
        ),
        verb::<Write>(
            "WRITE_PATTERN",
            &[INIT, COUNT, UNVERIFIED, NO_REPLY, BAD_DATA_CRC],
            "Writes pattern bytes.",
        ),
        verb::<Read>(
            "READ",
            &[COUNT, EXPECT, CUT_REPLY, MUST_FAIL],
            "Reads, and compares any `EXPECT` bytes. With `MUST_FAIL`, the reply must show a failure \
             in some way: by its status, EEP, too few bytes or a wrong data CRC.",
        ).receiving(),
        verb::<Read>(
            "READ_PATTERN",
            &[INIT, COUNT, CUT_REPLY],
            "Reads and compares pattern bytes.",
        ),
        verb::<Modify>(
            "RMW",
            &[DATA, MASK, EXPECT, BAD_DATA_CRC, MUST_FAIL],
            "Read-modify-write. `EXPECT` gives the old contents.",
        ).receiving(),
        Verb::new(
            "READ_VALUE",
            &[
                &[
                    TIMEOUT,
                    ADDRESS,
                    Parameter::new("num", Kind::Count(8)),
                    Parameter::new("name", Kind::Target),
                    Parameter::option("LITTLE_ENDIAN", Kind::Flag),
                ],
                addressing::OPTIONS,
            ]
            .concat(),
            read_value,
            "Reads up to 8 bytes into a named value, most significant first. Holds the sequencer.",
        )
        .checked_by(check::<Read>)
        .holding(),
        Verb::new(
            "RANDOM",
            &[random::PARAMETERS, addressing::OPTIONS].concat(),
            random::run,
            "Sends [seeded random commands](rmap.md#random-commands) to a region of memory, and \
             holds the replies against a reference model.",
        )
        .checked_by(random::check),
        Verb::new(
            "DEFAULTS",
            addressing::OPTIONS,
            set_defaults,
            "Sets these options for later commands. Those left out return to their first values.",
        )
        .checked_by(|command, _| Ok(Addressing::default().overridden_by(command).map(drop)?)),
        Verb::instant(
            "IN_FLIGHT",
            &[Parameter::new("num", Kind::Count(256))],
            |call| Initiator::of(call).overlap.set(call.command().integer("num") - 1),
            "How many commands may wait for their replies at a time. It starts at 1.",
        )
        .checked_by(|command, _| match command.integer("num") {
            0 => Err(command.error("num", "expected a whole number from 1 to 256").into()),
            _ => Ok(()),
        }),
    ];
    let help = "Sends RMAP commands from the partner and checks every field of their replies. \
                [The RMAP page](rmap.md#script-commands) explains the options.";
    Component::new("TB_RMAP", help, verbs).queued().on_each_link().monitored_by(monitor::watch)
}

/// The commands from the device's first partner that may have left this byte of memory wrong.
pub(super) fn cause_of_byte(call: &Call, address: u64) -> String {
    let initiator = call.at(Slot::new(call.slot().node, 0)).state(Initiator::default);
    initiator.history.borrow().cause_of_byte(address, u64::MAX)
}

/// One of the three operations.
trait Access {
    fn intent(command: &Command) -> Result<Intent, Diagnostic>;
}

struct Write;
struct Read;
struct Modify;

fn pattern_of(command: &Command) -> Option<impl Iterator<Item = u8> + use<>> {
    Some(pattern(command.optional_integer("init")? as u8).take(command.integer("num") as usize))
}

/// How many bytes stand in for those of a write that has its data only when it runs.
fn drawn_length(command: &Command) -> Option<u64> {
    // A buffer may be of any length, so only running can refuse an offset in it.
    let buffered = if command.has("FLIP") || command.has("CUT") { WORD_LIMIT } else { 1 };
    command.optional_integer("RANDOM").or(command.has("FROM_BUFFER").then_some(buffered))
}

impl Access for Write {
    fn intent(command: &Command) -> Result<Intent, Diagnostic> {
        let data = match (pattern_of(command), drawn_length(command)) {
            (Some(pattern), _) => pattern.collect(),
            (None, Some(length)) => vec![0; length as usize],
            (None, None) => bytes(command, "byte"),
        };
        Ok((rmap::Command::write(command.integer("address"), data), Vec::new()))
    }
}

impl Access for Read {
    fn intent(command: &Command) -> Result<Intent, Diagnostic> {
        let expected = match pattern_of(command) {
            Some(pattern) => pattern.map(Some).collect(),
            None => expected_bytes(command.integers("EXPECT")).collect(),
        };
        Ok((
            rmap::Command::read(command.integer("address"), command.integer("num") as u32),
            expected,
        ))
    }
}

impl Access for Modify {
    fn intent(command: &Command) -> Result<Intent, Diagnostic> {
        let (data, mask) = (bytes(command, "byte"), bytes(command, "MASK"));
        if data.len() != mask.len() && !command.has("STATUS") && !command.has("SILENT") {
            let message = format!("{} data bytes, but {} of MASK", data.len(), mask.len());
            let help = "give as many of each, or the STATUS that the target should refuse it with";
            return Err(command.error("MASK", message).with_help(help));
        }
        let modify = rmap::Command::read_modify_write(command.integer("address"), &data, &mask);
        Ok((modify, expected_bytes(command.integers("EXPECT")).collect()))
    }
}

fn verb<A: Access + 'static>(name: &'static str, own: &[Parameter], help: &'static str) -> Verb {
    let parameters = [&[TIMEOUT, ADDRESS], own, addressing::OPTIONS, request::OPTIONS].concat();
    Verb::new(name, &parameters, access::<A>, help).checked_by(check::<A>)
}

fn check<A: Access>(command: &Command, target: &Target) -> Result<(), Objection> {
    // Unlike other senders, a write may have no data at all.
    if drawn_length(command).is_some() || command.has("FAVOUR_EDGES") {
        check_source(command, "byte")?;
    }
    // A default reply path may lengthen the packet, so only running can refuse an offset in that.
    let mut defaults = Addressing::default();
    defaults.reply_path = vec![1; 12];
    request::build(command, A::intent(command)?, &defaults, 0, target)?;
    Ok(())
}

fn or_fatal<T>(result: Result<T, Diagnostic>) -> Result<T, Failure> {
    result.map_err(|error| Failure::fatal(error.message))
}

fn request<A: Access>(call: &Call, initiator: &Initiator) -> Result<Request, Failure> {
    let (command, id) = (call.command(), initiator.take_transaction_id());
    let intent = if drawn_length(command).is_some() {
        let data = call.payload(8)?.into_iter().map(|word| word as u8).collect();
        (rmap::Command::write(command.integer("address"), data), Vec::new())
    } else {
        call.expect_in_scoreboard(command.integers("byte"));
        or_fatal(A::intent(command))?
    };
    or_fatal(request::build(command, intent, &initiator.defaults.borrow(), id, call.target()))
}

fn report(call: &Call, answer: &Answer) {
    match answer {
        Answer::Reply(reply) if reply.data.is_empty() => {
            call.pass(format_args!("status {}", reply.status));
        }
        Answer::Reply(reply) => {
            call.pass(format_args!("status {}, data {}", reply.status, hex(&reply.data)));
        }
        Answer::Silence => call.pass("no reply"),
        Answer::Unchecked => {}
    }
}

async fn access<A: Access>(call: Call) -> Outcome {
    let initiator = Initiator::of(&call);
    let request = request::<A>(&call, &initiator)?;
    initiator.submit(&call, request, conclude).await;
    Ok(())
}

fn conclude(call: &Call, answer: Answer) {
    report(call, &answer);
    let (Answer::Reply(reply), true) = (answer, call.declaration().1.receives) else { return };
    if destinations(call.command()).next().is_some() {
        call.deliver(monitor::words(&reply.data)).unwrap_or_else(|failure| call.fail(failure));
    } else if !call.command().has("EXPECT") && reply.data.len() as u64 <= WORD_LIMIT {
        // A read may be made for its status alone, so nobody has to fetch this.
        call.offer(monitor::words(&reply.data));
    }
}

async fn read_value(call: Call) -> Outcome {
    call.sync_own().await;
    let (initiator, data) = (Initiator::of(&call), Rc::new(RefCell::new(Vec::new())));
    let read = data.clone();
    let keep = move |call: &Call, answer| {
        report(call, &answer);
        if let Answer::Reply(reply) = answer {
            read.replace(reply.data);
        }
    };
    initiator.submit(&call, request::<Read>(&call, &initiator)?, keep).await;
    call.sync_own().await;
    let mut data = data.take();
    if call.command().has("LITTLE_ENDIAN") {
        data.reverse();
    }
    let value = data.iter().fold(0, |value: u64, &byte| value << 8 | u64::from(byte));
    call.assign(call.command().text("name"), Value::integer(value));
    Ok(())
}

async fn set_defaults(call: Call) -> Outcome {
    let defaults = or_fatal(Addressing::default().overridden_by(call.command()))?;
    Initiator::of(&call).defaults.replace(defaults);
    Ok(())
}
