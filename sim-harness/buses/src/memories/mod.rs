//! Memories for a device that is the master. Those for APB and AHB are with their buses.

mod avalon;
mod axi;
mod axi_rules;
mod sram;
pub(crate) mod store;

use spwsim_component::bus::rules::Checker;
use spwsim_component::{Binding, BusType, Component, Line, Verb};
use spwsim_script::Diagnostic;

pub(super) fn all() -> [Component; 3] {
    [axi::component(), avalon::component(), sram::component()]
}

/// A little-endian memory with the shared commands, of which `adapt` may change or drop any.
fn component(
    name: &'static str,
    help: &'static str,
    kind: &'static BusType,
    adapt: fn(Verb) -> Option<Verb>,
) -> Component {
    let verbs = store::verbs(store::ByteOrder::Little).into_iter().filter_map(adapt);
    Component::new(name, help, verbs.map(Verb::holding).collect()).bound_to(kind, &[])
}

/// The bits of the data bus. `data` is the roles of both directions, of which one is enough.
fn check_data(bus: &Binding, data: [&str; 2], enables: &str) -> Result<u32, Diagnostic> {
    let [written, read] = data.map(|role| bus.width(role));
    let [write_name, read_name] = data;
    match written.or(read) {
        _ if bus.passive => Err(bus.error("passive", "a memory cannot be passive")),
        None => {
            Err(bus.error("prefix", format!("neither `{write_name}` nor `{read_name}` has a port")))
        }
        Some(width) if read.is_some_and(|read| read != width) => {
            Err(bus.error("prefix", format!("`{write_name}` and `{read_name}` differ in width")))
        }
        Some(width) => bus
            .check_byte_enables(enables, if written.is_some() { write_name } else { read_name })
            .map(|()| width),
    }
}

/// Like [`check_data`], for a bus whose width must be a power of two.
fn check_whole_bytes(bus: &Binding, data: [&str; 2], enables: &str) -> Result<(), Diagnostic> {
    match check_data(bus, data, enables)? {
        width if width.is_power_of_two() => Ok(()),
        width => {
            Err(bus
                .error("prefix", format!("the data has {width} bits, which is not a power of two")))
        }
    }
}

/// A bit for each of that many bytes, from 1 to 128.
fn all_enabled(bytes: u64) -> u128 {
    u128::MAX >> (128 - bytes)
}

/// The byte enables, which are all on if they have no port.
fn enables(line: &Line, bytes: u64) -> u128 {
    let words = line.words().into_iter().rev();
    if line.width() == 0 {
        all_enabled(bytes)
    } else {
        words.fold(0, |bits, word| bits << 32 | u128::from(word))
    }
}

/// An address inside the memory. One that is not is reported.
fn within_memory(checker: &Checker, address: u64) -> u64 {
    if address >> 32 != 0 {
        checker.broken(
            "an address must be within the memory's 4 GiB",
            format_args!("it is {address:X}"),
        );
    }
    address & 0xFFFF_FFFF
}
