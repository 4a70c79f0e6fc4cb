//! The lines of a draft for a host side on AXI4-Stream or Wishbone.

use spwsim_model::Port;

use super::findings::Findings;
use super::guess::Guesses;

/// What only the core's manual can tell.
pub(super) const REGISTERS: [&str; 2] = [
    "the addresses, as `registers: {status: 0x4, control: 0x0, transmit: 0x8, receive: 0xC}`",
    "HOST_CONTROL, HOST_TRANSMIT, TX_FULL, RX_EMPTY and RX_DATA, from the registers' bits; see docs/reference/hosts.md",
];

/// Whether the packets of a stream end with their last byte. `side` is `transmit` or `receive`.
fn is_framed(ports: &Guesses, side: &str, findings: &Findings) -> bool {
    let has = |part| ports.port(&format!("{side} {part}")).is_some();
    has("byte") && has("last") && !findings.is_last_a_flag
}

/// What drives an input of one of these buses.
pub(super) fn input(
    ports: &Guesses,
    port: &Port,
    findings: &Findings,
) -> Option<(String, &'static str)> {
    let is_framed = is_framed(ports, "transmit", findings);
    let is_flag =
        |role| ports.port("TX_DATA").is_none() && flag(ports, "transmit") == ports.port(role);
    let (value, why) = match ports.role(port)? {
        "transmit last" if is_framed => ("TX_LAST", "set on a packet's last byte"),
        "transmit user" if is_framed => ("TX_EEP", "set with it for an EEP"),
        "transmit keep" => ("1", "or TX_KEEP, if the core takes a beat with no byte"),
        role @ ("transmit last" | "transmit user") if is_flag(role) || role == "transmit last" => {
            ("TX_DATA[8]", "set for EOP (byte 0) and EEP (byte 1)")
        }
        "transmit user" => ("0", "not recognised, so tied off"),
        "transmit strobe" => ("1", "every byte is data"),
        "selects" => return Some((format!("{{{}{{1'b1}}}}", port.width), "whole words")),
        signal @ ("HOST_ADR" | "HOST_WDATA") if port.width < 32 => {
            return Some((format!("{signal}[{}:0]", port.width.max(1) - 1), "from its name"));
        }
        _ => return None,
    };
    Some((value.into(), why))
}

/// The port that marks a beat as an end marker, on a stream with a beat for each character.
fn flag<'a>(ports: &Guesses<'a>, side: &str) -> Option<&'a str> {
    ports.port(&format!("{side} last")).or(ports.port(&format!("{side} user")))
}

/// The bit beside a received byte of a stream.
pub(super) fn received_flag<'a>(ports: &Guesses<'a>, findings: &Findings) -> Option<&'a str> {
    if is_framed(ports, "receive", findings) { Some("1'b0") } else { flag(ports, "receive") }
}

/// The harness outputs of these buses that have a port.
pub(super) fn outputs(
    ports: &Guesses,
    all: &[Port],
    findings: &Findings,
) -> Vec<(&'static str, String)> {
    let mut roles =
        vec![("HOST_ACK", "HOST_ACK"), ("HOST_STALL", "HOST_STALL"), ("HOST_RDATA", "HOST_RDATA")];
    if is_framed(ports, "receive", findings) {
        roles.extend([
            ("RX_LAST", "receive last"),
            ("RX_EEP", "receive user"),
            ("RX_KEEP", "RX_KEEP"),
        ]);
    }
    let line = |(signal, role)| {
        let Port { name, width, .. } = all.iter().find(|port| ports.role(port) == Some(role))?;
        let is_narrow = signal == "HOST_RDATA" && *width < 32;
        Some((
            signal,
            if is_narrow { format!("{{{}'b0, {name}}}", 32 - width) } else { name.clone() },
        ))
    };
    roles.into_iter().filter_map(line).collect()
}
