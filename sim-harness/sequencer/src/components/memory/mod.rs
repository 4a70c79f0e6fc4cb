//! `TB_MEMORY`: the memory model behind a device's Wishbone master.

mod slave;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use slave::{Fault, Memory, Slave};
use spwsim_component::pages::Full;
use spwsim_component::{Call, Component, Context, Failure, Objection, Outcome, Target, Verb};
use spwsim_protocol::pattern;
use spwsim_script::{Command, Kind, Parameter};

use super::STATE;
use super::byte_list::{BYTE_OR_ANY, expected_bytes, hex};

/// The most bytes in one command.
const LONGEST: u64 = 1 << 26;
/// The most bytes that a dump puts in the log.
const LONGEST_LOGGED: u64 = 1 << 16;

const BUS: &[&str] = &["MEM_STB"];
const BUS_WITH_ACKNOWLEDGE: &[&str] = &["MEM_STB", "MEM_ACK"];
const BUS_WITH_ERROR: &[&str] = &["MEM_STB", "MEM_ERR"];

const ADDRESS: Parameter = Parameter::new("address", Kind::Hex(40));
const COUNT: Parameter = Parameter::new("num", Kind::Count(LONGEST));
const PATTERN: &[Parameter] = &[ADDRESS, Parameter::new("init", Kind::Hex(8)), COUNT];

/// Puts the memory behind the device's bus, if it maps one.
pub(crate) fn attach(context: &Context) {
    if let Some(slave) = Slave::attach(context) {
        context.spawn(slave.serve(context.clone()));
    }
}

pub(super) fn component() -> Component {
    let verb = |name, parameters: &[Parameter], act: fn(&Call, &Memory) -> Outcome, help| {
        let handler = move |call: Call| async move { act(&call, &memory(&call)) };
        Verb::new(name, parameters, handler, help).needs(BUS).checked_by(check_span)
    };
    let waits = |name| Parameter::new(name, Kind::Count(1_000_000));
    let total = |name| Parameter::new(name, Kind::Count(u64::MAX));
    let verbs = vec![
        verb(
            "LOAD",
            &[ADDRESS, Parameter::new("byte", Kind::Hex(8)).repeated()],
            |call, memory| {
                load(call, memory, call.command().integers("byte").iter().map(|&b| b as u8))
            },
            "Stores bytes.",
        ),
        verb(
            "LOAD_PATTERN",
            PATTERN,
            |call, memory| load(call, memory, pattern_of(call.command())),
            "Stores pattern bytes.",
        ),
        verb(
            "LOAD_FILE",
            &[ADDRESS, Parameter::new("file", Kind::Word)],
            load_file,
            "Stores a binary file of up to 64 MiB. The path is relative to the script.",
        )
        .checked_by(check_file),
        verb(
            "CHECK",
            &[ADDRESS, Parameter::new("byte", Kind::Code(&BYTE_OR_ANY)).repeated()],
            |call, memory| compare(call, memory, expected_bytes(call.command().integers("byte"))),
            "Compares bytes. `XX` matches any.",
        ),
        verb(
            "CHECK_PATTERN",
            PATTERN,
            |call, memory| compare(call, memory, pattern_of(call.command()).map(Some)),
            "Compares pattern bytes.",
        ),
        verb(
            "DUMP",
            &[ADDRESS, COUNT, Parameter::option("FILE", Kind::Word)],
            dump,
            "Logs up to 64 KiB, or writes a binary file. The path is relative to the script.",
        )
        .checked_by(check_dump),
        verb(
            "WAIT_STATES",
            &[waits("min"), waits("max").optional()],
            set_waits,
            "Clock cycles before each acknowledge, drawn from that range. It starts at 1.",
        )
        .needs(BUS_WITH_ACKNOWLEDGE)
        .checked_by(|command, _| check_order(command, "min", "max")),
        Verb::instant(
            "STALL",
            &[STATE],
            |call| memory(call).stalled.set(call.command().is_on("state")),
            "Answers no access while on.",
        )
        .needs(BUS_WITH_ACKNOWLEDGE),
        verb(
            "FAIL",
            &[
                Parameter::new("first", Kind::Hex(40)),
                Parameter::new("last", Kind::Hex(40)),
                Parameter::new("access", Kind::Choice(&["READS", "WRITES"])).optional(),
            ],
            add_fault,
            "Accesses that touch these addresses end with a bus error and change nothing.",
        )
        .needs(BUS_WITH_ERROR)
        .checked_by(|command, _| check_order(command, "first", "last")),
        Verb::instant("HEAL", &[], |call| drop(memory(call).faults.take()), "Undoes every `FAIL`.")
            .needs(BUS),
        verb(
            "CHECK_TRAFFIC",
            &[
                total("read"),
                total("written"),
                Parameter::option("ACCESSES", Kind::Count(u64::MAX)),
            ],
            check_traffic,
            "Compares how many bytes the device has read and written, and in how many accesses, \
             failed ones included. Then it clears the counts.",
        ),
        Verb::instant("CLEAR_TRAFFIC", &[], |call| _ = memory(call).traffic.take(), "Clears them.")
            .needs(BUS),
    ];
    let help = "The zero-filled [memory model](rmap.md#the-memory-model) behind the device's \
                Wishbone master. Its commands act at once, so put `TB_RMAP SYNC` before them.";
    Component::new("TB_MEMORY", help, verbs)
}

fn memory(call: &Call) -> Rc<Memory> {
    call.state(Memory::default)
}

fn pattern_of(command: &Command) -> impl Iterator<Item = u8> + use<> {
    pattern(command.integer("init") as u8).take(command.integer("num") as usize)
}

fn beside_script(command: &Command, argument: &str) -> PathBuf {
    let folder = command.place.path.parent().unwrap_or(Path::new(""));
    folder.join(command.text(argument).replace('\\', "/"))
}

/// Refuses bytes that the device's address lines cannot reach.
fn check_reach(command: &Command, target: &Target, length: u64) -> Result<(), Objection> {
    let width = target.require(command, "MEM_ADR")?.width.min(40);
    if command.optional_integer("address").unwrap_or(0) + length > 1 << width {
        let message = format!("this runs past the end of the {width}-bit address space");
        return Err(command.error("address", message).into());
    }
    Ok(())
}

fn check_span(command: &Command, target: &Target) -> Result<(), Objection> {
    let listed = command.integers("byte").len() as u64;
    check_reach(command, target, command.optional_integer("num").unwrap_or(listed))
}

fn check_file(command: &Command, target: &Target) -> Result<(), Objection> {
    let path = beside_script(command, "file");
    let cause = match path.metadata() {
        Ok(file) if !file.is_file() => "it is not a regular file".to_owned(),
        Ok(file) if file.len() > LONGEST => "it is over the limit of 64 MiB".to_owned(),
        Ok(file) => return check_reach(command, target, file.len()),
        Err(error) => error.to_string(),
    };
    Err(command.error("file", format!("cannot load {}: {cause}", path.display())).into())
}

fn check_dump(command: &Command, target: &Target) -> Result<(), Objection> {
    if !command.has("FILE") && command.integer("num") > LONGEST_LOGGED {
        let error = command.error("num", format!("the log takes at most {LONGEST_LOGGED} bytes"));
        return Err(error.with_help("add `FILE <path>`").into());
    }
    check_span(command, target)
}

fn check_order(command: &Command, low: &str, high: &str) -> Result<(), Objection> {
    if command.optional_integer(high).is_some_and(|high| high < command.integer(low)) {
        return Err(command.error(high, "the range ends before it starts").into());
    }
    Ok(())
}

fn load(call: &Call, memory: &Memory, bytes: impl Iterator<Item = u8>) -> Outcome {
    let mut store = memory.store.borrow_mut();
    let mut placed = (call.command().integer("address")..).zip(bytes);
    placed.try_for_each(|(address, byte)| store.write(address, byte)).map_err(|Full| {
        Failure::fatal(format!("the memory model holds at most {} MiB", slave::CAPACITY >> 20))
    })
}

fn load_file(call: &Call, memory: &Memory) -> Outcome {
    let path = beside_script(call.command(), "file");
    let bytes = std::fs::read(&path)
        .map_err(|cause| Failure::fatal(format!("cannot load {}: {cause}", path.display())))?;
    call.journal().files_read.insert(path);
    load(call, memory, bytes.into_iter())
}

fn compare(call: &Call, memory: &Memory, expected: impl Iterator<Item = Option<u8>>) -> Outcome {
    let (store, first) = (memory.store.borrow(), call.command().integer("address"));
    let mut compared = 0;
    for (address, expected) in (first..).zip(expected) {
        let (Some(expected), actual) = (expected, store.read(address)) else { continue };
        if expected != actual {
            let message = format!("address {address:X}: expected {expected:02X}, got {actual:02X}");
            return Err(Failure::new(message + &super::rmap::cause_of_byte(call, address)));
        }
        compared += 1;
    }
    if compared > 0 {
        call.pass(format_args!("{compared} bytes at {first:X} as expected"));
    }
    Ok(())
}

fn dump(call: &Call, memory: &Memory) -> Outcome {
    let (command, store) = (call.command(), memory.store.borrow());
    let first = command.integer("address");
    let bytes: Vec<_> = (first..first + command.integer("num")).map(|at| store.read(at)).collect();
    if command.has("FILE") {
        let written = spwsim_results::write_whole(&beside_script(command, "FILE"), &bytes);
        return written.map_err(|error| Failure::fatal(error.to_string()));
    }
    for (address, row) in (first..).step_by(16).zip(bytes.chunks(16)) {
        call.log(format_args!("memory {address:010X}: {}", hex(row)));
    }
    Ok(())
}

fn set_waits(call: &Call, memory: &Memory) -> Outcome {
    let fewest = call.command().integer("min");
    memory.waits.set((fewest, call.command().optional_integer("max").unwrap_or(fewest)));
    Ok(())
}

fn add_fault(call: &Call, memory: &Memory) -> Outcome {
    let command = call.command();
    let addresses = command.integer("first")..=command.integer("last");
    let (reads, writes) = (command.text("access") != "WRITES", command.text("access") != "READS");
    let mut faults = memory.faults.borrow_mut();
    faults.push(Fault { addresses, reads, writes });
    Ok(())
}

fn check_traffic(call: &Call, memory: &Memory) -> Outcome {
    let traffic = memory.traffic.take();
    let counts = [
        ("read", "bytes read", traffic.bytes_read),
        ("written", "bytes written", traffic.bytes_written),
        ("ACCESSES", "accesses", traffic.accesses),
    ];
    for (argument, name, actual) in counts {
        if let Some(expected) = call.command().optional_integer(argument).filter(|&n| n != actual) {
            return Err(Failure::new(format!("{name}: expected {expected}, got {actual}")));
        }
    }
    call.pass(counts.map(|(_, name, count)| format!("{count} {name}")).join(", "));
    Ok(())
}
