//! The script components. A new one is a file here and a line in [`all`].

mod alerts;
mod byte_list;
mod cable;
mod ccsds;
mod data;
mod device_control;
mod editions;
mod generators;
pub(crate) mod host;
mod memory;
mod packets;
mod partner_control;
mod port;
mod port_checks;
mod probe;
mod recovery;
mod rmap;
mod status;
mod tap;
mod testbench;
mod tick;
mod traffic;
mod watchdogs;
mod wire;

pub(crate) use editions::declared_edition;
pub(crate) use host::attach as attach_host;
pub(crate) use memory::attach as attach_memory;
use packets::{Role, Watched, on_device, on_partner};
pub(crate) use port_checks::follow_ports;
use spwsim_component::commands::{TIMEOUT, common, scoreboard, synchronisation};
use spwsim_component::{Call, Component};
use spwsim_script::{Kind, Parameter};

/// The built-in components, in the order of the reference.
pub(crate) fn all() -> Vec<Component> {
    let own = [
        testbench::component()
            .with_verbs(editions::verbs())
            .with_verbs(alerts::verbs())
            .with_verbs(watchdogs::verbs())
            .with_verbs(synchronisation::sequencer_verbs()),
        partner_control::component(),
        device_control::component(),
        on_partner(data::partner_transmitter(), Role::Sender, Watched::Packets),
        on_device(data::device_transmitter(), Role::Sender, Watched::Packets),
        on_partner(data::partner_receiver(), Role::Receiver, Watched::Packets),
        on_device(data::device_receiver(), Role::Receiver, Watched::Packets),
        on_partner(tick::partner_transmitter(), Role::Sender, Watched::TimeCodes),
        on_device(tick::device_transmitter(), Role::Sender, Watched::TimeCodes),
        on_partner(tick::partner_receiver(), Role::Receiver, Watched::TimeCodes),
        on_device(tick::device_receiver(), Role::Receiver, Watched::TimeCodes),
        status::partner(),
        status::device(),
        wire::checks(),
        wire::status(),
        port::component().with_verbs(port_checks::verbs()).with_verbs(generators::verbs()),
        rmap::component().always_checking(),
        memory::component(),
        traffic::component().always_checking(),
        cable::component(),
        scoreboard::component(),
    ];
    own.into_iter().chain(spwsim_buses::all()).chain([common::broadcast()]).collect()
}

const TIME: Parameter = Parameter::new("time", Kind::Time);
const PERIOD: Parameter = Parameter::new("period", Kind::Period);
const STATE: Parameter = Parameter::new("state", Kind::Switch);
/// What the reports call a measurement.
const LABEL: Parameter = Parameter::option("AS", Kind::Word);

/// The name of a command's measurement: its [`LABEL`], or else `default`.
fn label<'a>(call: &'a Call, default: &'a str) -> &'a str {
    if call.command().has("AS") { call.command().text("AS") } else { default }
}
