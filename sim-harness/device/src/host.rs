//! The `host` key: how a codec's host side is reached, and what must then be mapped.

use std::sync::Arc;

use spwsim_text::yaml::Node;
use spwsim_text::{Diagnostic, Diagnostics, Source};

use crate::Direction::{self, Input, Output};
use crate::signals::{CLOCKS, HOST_SIDES, MEMORY_BUS};
use crate::{Configuration, Expression, Host, HostBus, Kind};

pub(crate) const KEYS: &[&str] = &[
    "transmit_clock",
    "receive_clock",
    "read_latency",
    "idle_cycles",
    "bus",
    "registers",
    "memory_latency",
];

const BUSES: &[(&str, HostBus)] = &[
    ("fifo", HostBus::Fifo),
    ("axi4-stream", HostBus::AxiStream),
    ("wishbone", HostBus::Wishbone),
];

const REGISTERS: [&str; 4] = ["status", "control", "transmit", "receive"];

/// The most cycles of any latency.
const LONGEST: u32 = 16;

/// The harness signals that a bus brings. They are not always there, so that a device file of
/// another kind can have these names for its own.
fn signals_of(bus: HostBus) -> &'static [(&'static str, Direction, u32)] {
    match bus {
        HostBus::Fifo => &[],
        HostBus::AxiStream => &[
            ("TX_LAST", Input, 1),
            ("TX_EEP", Input, 1),
            ("TX_KEEP", Input, 1),
            ("RX_LAST", Output, 1),
            ("RX_EEP", Output, 1),
            ("RX_KEEP", Output, 1),
        ],
        HostBus::Wishbone => &[
            ("HOST_CYC", Input, 1),
            ("HOST_STB", Input, 1),
            ("HOST_WE", Input, 1),
            ("HOST_ADR", Input, 32),
            ("HOST_WDATA", Input, 32),
            ("HOST_STATUS", Input, 32),
            ("HOST_RECEIVED", Input, 32),
            ("HOST_ACK", Output, 1),
            ("HOST_STALL", Output, 1),
            ("HOST_RDATA", Output, 32),
            ("HOST_CONTROL", Output, 32),
            ("HOST_TRANSMIT", Output, 32),
            ("HOST_WRITING", Output, 1),
            ("HOST_READING", Output, 1),
        ],
    }
}

pub(crate) fn read_key(host: &mut Host, key: &str, value: &Node) -> Result<(), Diagnostic> {
    let clocks = CLOCKS.map(|name| (name, name));
    match key {
        "transmit_clock" => host.transmit_clock = value.choice(&clocks)?.to_owned(),
        "receive_clock" => host.receive_clock = value.choice(&clocks)?.to_owned(),
        "read_latency" => host.read_latency = value.integer(0..=LONGEST)?,
        "idle_cycles" => host.idle_cycles = value.integer(0..=LONGEST)?,
        "memory_latency" => host.memory_latency = Some(value.integer(0..=LONGEST)?),
        "bus" => host.bus = value.choice(BUSES)?,
        _ => {
            for (name, address) in value.entries()? {
                let name = name.choice(&REGISTERS.map(|name| (name, name)))?;
                host.registers.insert(name, address.integer(0..=u32::MAX)?);
            }
        }
    }
    Ok(())
}

/// Adds the harness signals of the host's bus.
pub(crate) fn declare_signals(configuration: &mut Configuration) -> Result<(), Diagnostic> {
    let Configuration { host, mapping, device_file, .. } = configuration;
    let node = |text: &str| Node::parse(Source::new(device_file, text), &[]);
    // No port takes the two strobes, and a signal that nothing names is not in the model.
    for (register, output, strobe) in
        [("transmit", "HOST_WRITING", "TX_WRITE"), ("receive", "HOST_READING", "RX_READ")]
    {
        if host.bus == HostBus::Wishbone && host.registers.contains_key(register) {
            let expression = Expression::read(&node(output)?, &node(strobe)?)?;
            Arc::make_mut(mapping).outputs.insert(output.into(), expression);
        }
    }
    for &(name, direction, width) in signals_of(host.bus) {
        if direction == Input || mapping.outputs.contains_key(name) {
            Arc::make_mut(mapping).signals.insert(name.into(), node(&width.to_string())?);
        }
    }
    Ok(())
}

/// Checks that the host's side and the memory bus lack nothing.
pub(crate) fn check(configuration: &Configuration, errors: &mut Diagnostics) {
    check_memory_bus(configuration, errors);
    check_bus(configuration, errors);
    if configuration.kind != Kind::Codec {
        return;
    }
    let (mapping, host) = (&configuration.mapping, &configuration.host);
    let is_used = HOST_SIDES.map(|side| side.iter().any(|signal| mapping.maps(signal)));
    let clocks = [&host.transmit_clock, &host.receive_clock];
    for at in (0..2).filter(|&at| is_used[at] || !is_used[1 - at]) {
        let help = "a codec maps all of TX_WRITE, TX_DATA and TX_FULL, all of RX_READ, RX_DATA and \
                    RX_EMPTY, or both; `kind: custom` needs nothing";
        HOST_SIDES[at].iter().for_each(|signal| require(configuration, signal, help, errors));
        // TX_WRCLK follows SYSCLK, so a core that takes only one of them is clocked all the same.
        let clock = clocks[at];
        let followed = clock == "SYSCLK" && mapping.maps("TX_WRCLK");
        if !mapping.maps(clock) && !followed {
            let message = format!("the host interface is on {clock}, which is not mapped");
            let error = configuration.error("host", message);
            errors.push(error.with_help("set `transmit_clock` and `receive_clock` under `host`"));
        }
    }
}

fn require(configuration: &Configuration, signal: &str, help: &str, errors: &mut Diagnostics) {
    let mapping = &configuration.mapping;
    if !mapping.maps(signal) {
        let of_bus =
            signals_of(configuration.host.bus).iter().any(|it| (it.0, it.1) == (signal, Output));
        let is_output = of_bus || mapping.harness_signals(Output).any(|known| known == signal);
        let key = if is_output { "outputs" } else { "inputs" };
        errors.push(
            configuration.error(key, format!("`{key}` does not map {signal}")).with_help(help),
        );
    }
}

fn check_memory_bus(configuration: &Configuration, errors: &mut Diagnostics) {
    let (mapping, has_latency) =
        (&configuration.mapping, configuration.host.memory_latency.is_some());
    if !has_latency && !MEMORY_BUS.iter().any(|signal| mapping.maps(signal)) {
        return;
    }
    for signal in MEMORY_BUS.into_iter().filter(|signal| !mapping.maps(signal)) {
        let error = configuration.error("outputs", format!("the memory bus lacks {signal}"));
        if signal != "MEM_ACK" {
            errors.push(error.with_help(format!("map all of {}, or none", MEMORY_BUS.join(", "))));
        } else if !has_latency {
            let help = "for a memory that needs none, give `memory_latency` under `host`";
            errors.push(error.with_help(help));
        } else if mapping.maps("MEM_ERR") {
            errors.push(error.with_help("MEM_ERR stands in its place, and so needs it"));
        }
    }
}

fn check_bus(configuration: &Configuration, errors: &mut Diagnostics) {
    let (mapping, host) = (&configuration.mapping, &configuration.host);
    for (key, is_given, bus) in [
        ("read_latency", host.read_latency > 0, BUSES[0]),
        ("idle_cycles", host.idle_cycles > 0, BUSES[0]),
        ("registers", !host.registers.is_empty(), BUSES[2]),
    ] {
        if is_given && host.bus != bus.1 {
            let message = format!("`{key}` is only for `bus: {}`", bus.0);
            errors.push(configuration.error(&format!("host.{key}"), message));
        }
    }
    if host.bus == HostBus::AxiStream {
        for side in ["TX", "RX"] {
            if ["EEP", "KEEP"].iter().any(|signal| mapping.maps(&format!("{side}_{signal}"))) {
                let help = "it marks the beat that ends a packet";
                require(configuration, &format!("{side}_LAST"), help, errors);
            }
        }
    } else if host.bus == HostBus::Wishbone {
        for signal in ["HOST_STB", "HOST_WE", "HOST_ADR", "HOST_ACK", "HOST_RDATA"] {
            require(configuration, signal, "`bus: wishbone` needs it", errors);
        }
        for (register, signal) in
            REGISTERS.into_iter().zip(["HOST_RDATA", "HOST_CONTROL", "HOST_TRANSMIT", "RX_DATA"])
        {
            if host.registers.contains_key(register) {
                require(
                    configuration,
                    signal,
                    &format!("the `{register}` register needs it"),
                    errors,
                );
            } else if mapping.maps(signal) {
                let message = format!("`registers` lacks the address of `{register}`");
                errors.push(configuration.error("host.bus", message));
            }
        }
    }
}
