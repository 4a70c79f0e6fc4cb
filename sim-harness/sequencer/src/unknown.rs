//! The harness signals that must be 0 or 1 whenever the harness acts on them.

use spwsim_component::Context;
use spwsim_component::unknown::{Requirement, Requirements, can_occur, enabled_bytes, report};
use spwsim_model::Pin;

const WIRES: [&str; 2] = ["DOUT", "SOUT"];

/// Starts to judge a device, at time zero.
pub(crate) fn start(device: &Context) {
    if !can_occur(device) {
        return;
    }
    let host = &device.target().configuration().host;
    let (context, wires) = (device.clone(), wires(device));
    device.spawn(async move { wires.enforce_always(&context).await });
    enforce_at_edges(device, &host.transmit_clock, transmit_fifo(device));
    enforce_at_edges(device, &host.transmit_clock, memory_bus(device));
    enforce_at_edges(device, &host.receive_clock, receive_fifo(device));
    if host.read_latency > 0 {
        device.spawn(judge_late_data(device.clone()));
    }
}

/// Whether one of a link's output wires is unknown, so that its monitor's findings mean nothing.
pub(crate) fn is_on_wires(link: &Context) -> bool {
    let mut pins = WIRES.iter().filter_map(|name| link.pins().signal(name));
    pins.any(|pin| (pin.unknown() >> link.slot().instance) & 1 == 1)
}

fn enforce_at_edges(device: &Context, clock: &str, requirements: Option<Requirements>) {
    let (Some(clock), Some(requirements)) = (device.clocks().find(clock), requirements) else {
        return;
    };
    let context = device.clone();
    device.spawn(async move {
        let at_edge = async || {
            context.clocks().rising_edge(clock).await;
            requirements.missing_bits()
        };
        requirements.enforce(&context, at_edge).await;
    });
}

/// All bits if `is_needed`, and otherwise none.
fn all_if(is_needed: bool) -> u64 {
    if is_needed { u64::MAX } else { 0 }
}

/// The bits of a word from the receive FIFO that mean something. An end marker has only two.
fn character_bits(data: &Pin) -> u64 {
    if data.get() & 0x100 == 0 { 0x1FF } else { 0x101 }
}

fn wires(device: &Context) -> Requirements {
    let always = |name| Some(Requirement::new(name, device.pins().signal(name)?, || u64::MAX));
    Requirements { all: WIRES.into_iter().filter_map(always).collect(), conditions: Vec::new() }
}

/// An unknown flag reads as 0, so a host that has work raises its enable.
fn flag(device: &Context, name: &str, enable: &Pin) -> Option<Requirement> {
    let enable = enable.clone();
    Some(Requirement::new(name, device.pins().signal(name)?, move || all_if(enable.get() == 1)))
}

fn transmit_fifo(device: &Context) -> Option<Requirements> {
    let write = device.pins().signal("TX_WRITE")?;
    Some(Requirements { all: vec![flag(device, "TX_FULL", &write)?], conditions: vec![write] })
}

/// The enable, the flag and the data.
fn receive_pins(device: &Context) -> Option<[Pin; 3]> {
    let pins = device.pins();
    Some([pins.signal("RX_READ")?, pins.signal("RX_EMPTY")?, pins.signal("RX_DATA")?])
}

fn is_reading(read: &Pin, empty: &Pin) -> bool {
    read.get() == 1 && empty.get() == 0 && empty.unknown() == 0
}

fn receive_fifo(device: &Context) -> Option<Requirements> {
    let [read, empty, data] = receive_pins(device)?;
    let mut all = vec![flag(device, "RX_EMPTY", &read)?];
    let conditions = vec![read.clone()];
    if device.target().configuration().host.read_latency == 0 {
        all.push(Requirement::new("RX_DATA", data.clone(), move || {
            all_if(is_reading(&read, &empty)) & character_bits(&data)
        }));
    }
    Some(Requirements { all, conditions })
}

/// Data that follows the read is taken just after its edge.
async fn judge_late_data(device: Context) {
    let clock = device.clocks().find(&device.target().configuration().host.receive_clock);
    let Some((clock, [read, empty, data])) = clock.zip(receive_pins(&device)) else { return };
    loop {
        device.pins().until_value(&read, 1).await;
        device.clocks().rising_edge(clock).await;
        if is_reading(&read, &empty) {
            for _ in 1..device.target().configuration().host.read_latency {
                device.clocks().rising_edge(clock).await;
            }
            device.settle().await;
            report(&device, "RX_DATA", data.width(), data.unknown() & character_bits(&data));
        }
    }
}

fn memory_bus(device: &Context) -> Option<Requirements> {
    let signal = |name| device.pins().signal(name);
    let (strobe, write, cycle, select) =
        (signal("MEM_STB")?, signal("MEM_WE")?, signal("MEM_CYC"), signal("MEM_SEL"));
    let is_in_cycle = move || cycle.as_ref().is_none_or(|cycle| cycle.get() == 1);
    let is_requested = {
        let is_in_cycle = is_in_cycle.clone();
        move || is_in_cycle() && strobe.get() == 1
    };
    let mut all =
        vec![Requirement::new("MEM_STB", signal("MEM_STB")?, move || all_if(is_in_cycle()))];
    all.extend(signal("MEM_CYC").map(|pin| Requirement::new("MEM_CYC", pin, || u64::MAX)));
    for name in ["MEM_WE", "MEM_ADR", "MEM_SEL"] {
        let is_requested = is_requested.clone();
        all.extend(
            signal(name).map(|pin| Requirement::new(name, pin, move || all_if(is_requested()))),
        );
    }
    all.push(Requirement::new("MEM_WDATA", signal("MEM_WDATA")?, move || {
        let bytes = enabled_bytes(select.as_ref().map_or(u64::MAX, Pin::get));
        all_if(is_requested() && write.get() == 1) & bytes
    }));
    Some(Requirements { all, conditions: Vec::new() })
}
