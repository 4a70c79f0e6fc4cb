//! AMBA: masters for the APB and AHB slaves of a device, and memories for its masters.

mod ahb_master;
mod ahb_memory;
mod ahb_rules;
mod apb_master;
mod apb_memory;
mod apb_rules;
pub(super) mod checkers;
mod monitors;

use spwsim_component::{Call, Component, Failure, Outcome};
use spwsim_script::{Kind, Parameter};

const PERCENT: Parameter = Parameter::new("percent", Kind::Count(90));

pub(super) fn all() -> [Component; 4] {
    [
        apb_master::component(),
        apb_memory::component(),
        ahb_master::component(),
        ahb_memory::component(),
    ]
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
