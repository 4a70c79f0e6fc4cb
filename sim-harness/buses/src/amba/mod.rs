//! AMBA: masters for the APB and AHB slaves of a device, and memories for its masters.

mod ahb_master;
mod ahb_memory;
mod ahb_rules;
mod apb_master;
mod apb_memory;
mod apb_rules;
pub(super) mod checkers;
mod monitors;
mod store;

use spwsim_component::{Call, Component, Failure, Outcome};
use spwsim_script::{Kind, Parameter};

const ADDRESS: Parameter = Parameter::new("addr", Kind::Hex(32));
const PERCENT: Parameter = Parameter::new("percent", Kind::Count(90));
const NAME: Parameter = Parameter::new("name", Kind::Target);
/// The most bytes that one command fills, compares or sends.
const BYTES: Parameter = Parameter::new("num", Kind::Count(1 << 24));
const PATTERN: &[Parameter] = &[ADDRESS, Parameter::new("init", Kind::Hex(8)), BYTES];

pub(super) fn all() -> [Component; 4] {
    [
        apb_master::component(),
        apb_memory::component(),
        ahb_master::component(),
        ahb_memory::component(),
    ]
}

/// The pattern bytes of a command as words, with the first byte on top and zeros after the last.
fn pattern_words(call: &Call) -> Vec<u32> {
    let (init, count) =
        (call.command().integer("init") as u8, call.command().integer("num") as usize);
    let mut bytes: Vec<u8> = spwsim_protocol::pattern(init).take(count).collect();
    bytes.resize(count.next_multiple_of(4), 0);
    bytes.as_chunks().0.iter().copied().map(u32::from_be_bytes).collect()
}

/// Holds a response against the one that the script has announced, or else against OKAY.
fn judge(call: &Call, address: u64, response: &str, announced: Option<&str>) -> Outcome {
    let expected = announced.unwrap_or("OKAY");
    if response != expected {
        return Err(Failure::new(format!(
            "at {address:02X}: expected the response {expected}, got {response}"
        )));
    }
    if announced.is_some() {
        call.pass(format_args!("{response} at {address:02X}"));
    }
    Ok(())
}
