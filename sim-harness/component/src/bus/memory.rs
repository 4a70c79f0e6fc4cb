//! The commands of every bus that reads and writes addresses.

use std::future::Future;
use std::rc::Rc;

use spwsim_kernel::Level;
use spwsim_script::{Command, Kind, Parameter};

use crate::bits::{Pattern, TOO_WEAK};
use crate::failure::{Failure, Objection, Outcome};
use crate::framework::{Binding, Call, Context, Target, Verb};
use crate::registers::Location;
use crate::settings::{ID_FOR_BFM, ID_FOR_POLL, STRICTNESS};
use crate::time::span;
use crate::transaction::Extent;
use crate::words::{check_fits, ones};

/// A master on a bus of addresses and words. It gets `WRITE`, `READ`, `CHECK` and `POLL_UNTIL`.
pub trait MemoryBus: Sized + 'static {
    /// The names of the roles for the address, write data, read data and byte enables.
    const ROLES: [&'static str; 4];

    /// Looks up its lines. It is called once for each binding that a script uses.
    fn new(context: &Context) -> Self;

    /// One write. `lanes` has a bit for each byte.
    fn write(
        &self,
        call: &Call,
        address: u64,
        data: u64,
        lanes: u64,
    ) -> impl Future<Output = Outcome>;

    /// One read.
    fn read(&self, call: &Call, address: u64) -> impl Future<Output = Result<u64, Failure>>;

    /// One read, whose data goes to `then`. A pipelined bus returns before that.
    fn read_then(
        self: Rc<Self>,
        call: &Call,
        address: u64,
        then: impl FnOnce(&Call, u64) -> Outcome + 'static,
    ) -> impl Future<Output = Outcome> {
        async move { then(call, self.read(call, address).await?) }
    }

    /// The commands.
    fn verbs() -> Vec<Verb> {
        let (address, word) = (Parameter::new("addr", Kind::Address), Kind::Hex(64));
        let (expected, mask) =
            (Parameter::new("expected", word).optional(), Parameter::option("MASK", word));
        let like = Parameter::option("LIKE", Kind::Word);
        let data = Parameter::new("data", word).repeated().optional();
        let polls = Parameter::option("MAX_POLLS", Kind::Count(u64::MAX));
        let verbs = [
            Verb::new(
                "WRITE",
                &[address, data, Parameter::option("BYTE_ENABLE", Kind::Hex(8))],
                write::<Self>,
                "Writes each word to that address.",
            )
            .sending(),
            Verb::new("READ", &[address], read::<Self>, "Reads a word.").receiving(),
            Verb::new(
                "CHECK",
                &[address, expected, mask, like],
                check::<Self>,
                "Reads a word and compares it: with a value under a mask, or with bits such as `LIKE 10-1`.",
            ),
            Verb::new(
                "POLL_UNTIL",
                &[address, expected, mask, like, polls, Parameter::option("TIMEOUT", Kind::Time)],
                poll::<Self>,
                "Reads until the word is as expected, or fails at either limit. A limit of 0 is none; with neither given, it reads 100 times.",
            ),
        ];
        verbs.map(|verb| verb.checked_by(check_arguments::<Self>)).into()
    }
}

const DEFAULT_POLLS: u64 = 100;

/// Refuses a command that needs an optional signal which has no port.
pub fn check_has_port(command: &Command, bus: &Binding, role: &str) -> Result<(), Objection> {
    let message = || format!("bus `{}` has no port for `{role}`", bus.name());
    bus.width(role).map(drop).ok_or_else(|| Objection::Unsupported(command.error("", message())))
}

fn check_arguments<Bus: MemoryBus>(command: &Command, target: &Target) -> Result<(), Objection> {
    let (bus, [address, written, read, lanes]) = (target.bus(command)?, Bus::ROLES);
    let fits = |argument, value, role| {
        check_fits(command, argument, value, role, bus.width(role).unwrap_or(0))
    };
    let location = bus.registers.locate(command)?;
    // A bare READ may be there for its response alone.
    let uses_data = command.verb > 1
        || ["INTO", "TO_SB", "TO_SCOREBOARD", "TO_BUFFER"].iter().any(|option| command.has(option));
    if uses_data || location.field.is_some_and(|field| field.kept != 0) {
        check_has_port(command, bus, read)?;
    }
    check_fits(command, "addr", location.address, address, bus.width(address).unwrap_or(64))?;
    // WRITE is the first of the commands.
    location.check_field(command, command.verb == 0)?;
    command.integers("data").iter().try_for_each(|&word| fits("data", word, written))?;
    if command.has("BYTE_ENABLE") && bus.width(lanes).is_none() {
        return Err(command
            .error("BYTE_ENABLE", format!("bus `{}` has no byte enables", bus.name()))
            .into());
    } else if command.optional_integer("MASK") == Some(0) {
        return Err(command.error("MASK", "a mask of 0 would compare nothing").into());
    }
    if matches!(target.vocabulary.look_up(command).1.syntax.names[0], "CHECK" | "POLL_UNTIL") {
        pattern::<Bus>(command, bus, location).map_err(|why| command.error("LIKE", why))?;
    }
    [("expected", read), ("MASK", read), ("BYTE_ENABLE", lanes)].into_iter().try_for_each(
        |(argument, role)| fits(argument, command.optional_integer(argument).unwrap_or(0), role),
    )
}

fn open<Bus: MemoryBus>(call: &Call) -> (Rc<Bus>, Location) {
    let location = call.binding().registers.locate(call.command()).expect("it was checked");
    (call.state(|| Bus::new(call)), location)
}

fn announce(call: &Call, operation: &'static str, extent: Extent, address: u64, data: &[u64]) {
    call.announce(operation, |record| {
        (record.extent, record.address, record.data) = (extent, Some(address), data.into())
    });
}

async fn write<Bus: MemoryBus>(call: Call) -> Outcome {
    let ((bus, Location { address, field }), width) =
        (open::<Bus>(&call), call.binding().width(Bus::ROLES[1]).unwrap_or(0));
    let lanes = call.command().optional_integer("BYTE_ENABLE").unwrap_or(ones(width.div_ceil(8)));
    let words = call.payload(field.map_or(width, |field| field.width))?;
    if words.len() > 1 {
        announce(&call, "WRITE", Extent::Compound, address, &words);
    }
    for word in words.into_iter().take_while(|_| !call.is_terminated()) {
        let word = match field {
            Some(field) if field.kept != 0 => {
                announce(&call, "READ", Extent::Base, address, &[]);
                bus.read(&call, address).await? & field.kept | word << field.lsb
            }
            _ => word << field.map_or(0, |field| field.lsb),
        };
        announce(&call, "WRITE", Extent::Base, address, &[word]);
        bus.write(&call, address, word, lanes).await?;
        call.note(
            call.settings().log_id(ID_FOR_BFM),
            format_args!("wrote {word:02X} at {address:02X}"),
        );
    }
    Ok(())
}

async fn read<Bus: MemoryBus>(call: Call) -> Outcome {
    let (bus, location @ Location { address, .. }) = open::<Bus>(&call);
    announce(&call, "READ", Extent::Base, address, &[]);
    let deliver = move |call: &Call, word| {
        let word = location.extract(word);
        call.note(
            call.settings().log_id(ID_FOR_BFM),
            format_args!("read {word:02X} at {address:02X}"),
        );
        call.deliver(vec![word])
    };
    bus.read_then(&call, address, deliver).await
}

fn pattern<Bus: MemoryBus>(
    command: &Command,
    bus: &Binding,
    location: Location,
) -> Result<Pattern, &'static str> {
    let width = location.field.map_or(bus.width(Bus::ROLES[2]).unwrap_or(64), |field| field.width);
    Pattern::given(command, "expected", width)
}

/// What a running command expects. Only now is it known which `match_strictness` applies.
fn expectation<Bus: MemoryBus>(call: &Call, location: Location) -> Result<Pattern, Failure> {
    let pattern = pattern::<Bus>(call.command(), call.binding(), location).expect("it was checked");
    if pattern.is_weak && call.settings().get(STRICTNESS) == STRICTNESS.default {
        return Err(Failure::at(Level::TbError, format!("{TOO_WEAK}; set match_strictness")));
    }
    Ok(pattern)
}

/// Says how a word differs from what the command expects.
fn difference(command: &Command, pattern: &Pattern, address: u64, word: u64) -> Option<String> {
    (!pattern.matches(&word.into())).then(|| {
        let Some(expected) = command.optional_integer("expected") else {
            return format!("at {address:02X}: expected {}, got {word:b}", command.text("LIKE"));
        };
        let mask = command.optional_integer("MASK");
        let mask = mask.map(|mask| format!(" under mask {mask:02X}")).unwrap_or_default();
        format!("at {address:02X}: expected {expected:02X}{mask}, got {word:02X}")
    })
}

async fn check<Bus: MemoryBus>(call: Call) -> Outcome {
    let (bus, location @ Location { address, .. }) = open::<Bus>(&call);
    let pattern = expectation::<Bus>(&call, location)?;
    let expected = call.command().optional_integer("expected");
    announce(&call, "CHECK", Extent::Base, address, expected.as_slice());
    let compare = move |call: &Call, word| {
        let word = location.extract(word);
        difference(call.command(), &pattern, address, word)
            .map_or(Ok(()), |wrong| Err(Failure::new(wrong)))?;
        call.pass(format_args!("{word:02X} at {address:02X}"));
        Ok(())
    };
    bus.read_then(&call, address, compare).await
}

async fn poll<Bus: MemoryBus>(call: Call) -> Outcome {
    let ((bus, location @ Location { address, .. }), command, start) =
        (open::<Bus>(&call), call.command(), call.now());
    let timeout = command.optional_integer("TIMEOUT");
    let most = command.optional_integer("MAX_POLLS").unwrap_or(if timeout.is_some() {
        0
    } else {
        DEFAULT_POLLS
    });
    let (pattern, expected) =
        (expectation::<Bus>(&call, location)?, command.optional_integer("expected"));
    announce(&call, "POLL_UNTIL", Extent::Compound, address, expected.as_slice());
    for polls in (1..).take_while(|_| !call.is_terminated()) {
        announce(&call, "READ", Extent::Base, address, &[]);
        let word = location.extract(bus.read(&call, address).await?);
        let took = call.now() - start;
        let Some(wrong) = difference(command, &pattern, address, word) else {
            call.pass(format_args!(
                "{word:02X} at {address:02X} after {polls} polls and {}",
                span(took)
            ));
            break;
        };
        if polls == most || timeout.is_some_and(|timeout| (1..=took).contains(&timeout)) {
            return Err(Failure::new(format!(
                "gave up after {polls} polls and {} {wrong}",
                span(took)
            )));
        }
        call.note(call.settings().log_id(ID_FOR_POLL), format_args!("poll {polls} {wrong}"));
    }
    Ok(())
}
