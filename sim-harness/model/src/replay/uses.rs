//! Which outputs of a core the harness reads, and when it needs them to have a value.

use spwsim_device::hdl::verilog::words;
use spwsim_vhdl::replay::Uses;

use crate::{Configuration, Instance, Interface, Pin};

const ALWAYS: Uses = 1;
const RECEIVED_DATA: Uses = 2;
const TIME_CODE: Uses = 4;

/// How a bit of an output port is used, if the harness has been given the pins in `shown`.
pub(super) fn of_bit(
    configuration: &Configuration,
    interface: &Interface,
    shown: &[u32],
    port: &str,
    bit: usize,
) -> Uses {
    let mapping = &configuration.mapping;
    let mut uses = 0;
    for (index, signal) in (0..).zip(&interface.signals) {
        if let Some(expression) = mapping.outputs.get(&signal.name)
            && shown.contains(&index)
            && may_read(expression.text(), port, bit)
        {
            uses |= match &*signal.name {
                "RX_DATA" => RECEIVED_DATA,
                "TIME_OUT" => TIME_CODE,
                _ => ALWAYS,
            };
        }
    }
    let is_fed_back = mapping.inputs.values().any(|it| may_read(it.text(), port, bit));
    let is_read_itself = interface.ports.iter().zip(&interface.access).any(|(one, access)| {
        let has_own_pin = access.peek as usize >= interface.signals.len();
        one.name == port && has_own_pin && shown.contains(&access.peek)
    });
    if is_fed_back || is_read_itself { uses | ALWAYS } else { uses }
}

fn may_read(expression: &str, port: &str, bit: usize) -> bool {
    let words: Vec<_> = words(expression).into_iter().map(|(_, word)| word).collect();
    let mut uses = (0..words.len()).filter(|&at| words[at].eq_ignore_ascii_case(port));
    uses.any(|at| match words[at + 1..] {
        ["[", only, "]", ..] => only.parse().ok().is_none_or(|only: usize| only == bit),
        ["[", high, ":", low, "]", ..] => {
            (low.parse().unwrap_or(0)..=high.parse().unwrap_or(usize::MAX)).contains(&bit)
        }
        _ => true,
    })
}

/// Follows the signals that mark data as valid.
pub(super) struct Validity {
    empty: Option<Pin>,
    read: Option<Pin>,
    tick: Option<Pin>,
    /// With a read latency, data is taken to be valid from the first read's end on.
    has_latency: bool,
    has_read: bool,
    has_finished_a_read: bool,
}

impl Validity {
    pub fn new(configuration: &Configuration, instance: &Instance) -> Self {
        Self {
            empty: instance.signal("RX_EMPTY"),
            read: instance.signal("RX_READ"),
            tick: instance.signal("TICK_OUT"),
            has_latency: configuration.host.read_latency > 0,
            has_read: false,
            has_finished_a_read: false,
        }
    }

    /// Call it after each evaluation.
    pub fn needed(&mut self) -> Uses {
        let may_be = |pin: &Option<Pin>, level| pin.as_ref().is_none_or(|pin| pin.get() == level);
        self.has_finished_a_read |= self.has_read && may_be(&self.read, 0);
        self.has_read |= may_be(&self.read, 1);
        let data = if self.has_latency { self.has_finished_a_read } else { may_be(&self.empty, 0) };
        let time = may_be(&self.tick, 1);
        ALWAYS | (Uses::from(data) * RECEIVED_DATA) | (Uses::from(time) * TIME_CODE)
    }
}
