//! The script components. A new one is a file here and a line in [`all`].

mod byte_list;
mod cable;
mod data;
mod device_control;
mod host;
mod memory;
mod partner_control;
mod port;
mod probe;
mod rmap;
mod status;
mod testbench;
mod tick;
mod traffic;
mod wire;

pub(crate) use memory::attach as attach_memory;
use spwsim_script::{Kind, Parameter};
pub(crate) use testbench::add_clauses;

use crate::{Call, Component, Outcome, Verb};

/// The built-in components, in the order of the reference.
pub(crate) fn all() -> Vec<Component> {
    vec![
        testbench::component(),
        partner_control::component(),
        device_control::component(),
        data::partner_transmitter(),
        data::device_transmitter(),
        data::partner_receiver(),
        data::device_receiver(),
        tick::partner_transmitter(),
        tick::device_transmitter(),
        tick::partner_receiver(),
        tick::device_receiver(),
        status::partner(),
        status::device(),
        wire::checks(),
        wire::status(),
        port::component(),
        rmap::component(),
        memory::component(),
        traffic::component(),
        cable::component(),
    ]
}

/// The commands that every component has.
pub(crate) fn common_verbs() -> Vec<Verb> {
    let help = "Holds the sequencer until the component's queue is empty and its background checks \
                are done. On `TB`, waits for every component.";
    vec![Verb::new("SYNC SYNCTB SYNCB SYNC_TB", &[], sync, help).holding()]
}

async fn sync(call: Call) -> Outcome {
    if call.target().vocabulary.look_up(call.command()).0.syntax.names[0] == testbench::NAME {
        call.sync_all().await;
    } else {
        call.sync_own().await;
    }
    Ok(())
}

/// The argument that [`Call::in_time`] reads.
const TIMEOUT: Parameter = Parameter::new("timeout", Kind::Time);
const TIME: Parameter = Parameter::new("time", Kind::Time);
const PERIOD: Parameter = Parameter::new("period", Kind::Period);
const STATE: Parameter = Parameter::new("state", Kind::Switch);
/// What the reports call a measurement.
const LABEL: Parameter = Parameter::option("AS", Kind::Word);

/// The name of a command's measurement: its [`LABEL`], or else `default`.
fn label<'a>(call: &'a Call, default: &'a str) -> &'a str {
    if call.command().has("AS") { call.command().text("AS") } else { default }
}
