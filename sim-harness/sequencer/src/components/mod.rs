//! The script components. A new one is a file here and a line in [`all`].

mod alerts;
mod byte_list;
mod cable;
mod common;
mod data;
mod device_control;
mod generators;
mod host;
mod memory;
mod packets;
mod partner_control;
mod port;
mod port_checks;
mod probe;
mod rmap;
mod scoreboard;
mod status;
mod synchronisation;
mod tap;
mod testbench;
mod tick;
mod traffic;
mod transactions;
mod watchdogs;
mod wire;

pub(crate) use common::verbs as common_verbs;
pub(crate) use memory::attach as attach_memory;
pub(crate) use port_checks::follow_ports;
use spwsim_script::{Kind, Parameter};
pub(crate) use testbench::add_clauses;
pub(crate) use transactions::follow_transactions;

use crate::{Call, Component};

/// The built-in components, in the order of the reference.
pub(crate) fn all() -> Vec<Component> {
    let own = [
        testbench::component()
            .with_verbs(alerts::verbs())
            .with_verbs(watchdogs::verbs())
            .with_verbs(synchronisation::sequencer_verbs()),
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
        port::component().with_verbs(port_checks::verbs()).with_verbs(generators::verbs()),
        rmap::component(),
        memory::component(),
        traffic::component(),
        cable::component(),
        scoreboard::component(),
    ];
    own.into_iter()
        .map(packets::extend)
        .chain(crate::bus::all())
        .chain([common::broadcast()])
        .collect()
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
