//! Packets and time-codes as they cross a link's wires, for the passive monitors.

use spwsim_protocol::{Character, Decoded, Monitor, Traffic};

pub(super) enum Observed {
    /// Host codes up to and including any end marker, and what went wrong.
    Packet(Vec<u64>, Option<&'static str>),
    TimeCode(u8),
}

/// Listens to one direction.
pub(super) struct Tap {
    from_device: bool,
    /// A longer packet is reported in pieces.
    longest: usize,
    seen: u64,
    starts: u64,
    packet: Vec<u64>,
}

impl Tap {
    pub fn new(monitor: &Monitor, from_device: bool, longest: usize) -> Self {
        let mut tap = Self { from_device, longest, seen: 0, starts: 0, packet: Vec::new() };
        (tap.seen, tap.starts) = (tap.traffic(monitor).total, monitor.starts());
        tap
    }

    fn traffic<'a>(&self, monitor: &'a Monitor) -> &'a Traffic {
        if self.from_device { monitor.sent() } else { monitor.received() }
    }

    /// What has ended since the last call. Call it after each edge, until it gives nothing.
    pub fn look(&mut self, monitor: &Monitor) -> Option<Observed> {
        let restarted = std::mem::replace(&mut self.starts, monitor.starts()) != monitor.starts();
        if restarted && !self.packet.is_empty() {
            return Some(Observed::Packet(std::mem::take(&mut self.packet), Some("cut off")));
        }
        let traffic = self.traffic(monitor);
        if std::mem::replace(&mut self.seen, traffic.total) == traffic.total {
            return None;
        }
        let error = match traffic.latest()? {
            Decoded::Good(Character::TimeCode(code)) => return Some(Observed::TimeCode(code)),
            Decoded::Good(character) => {
                self.packet.push(character.to_host()?.into());
                if !character.is_end_marker() && self.packet.len() < self.longest {
                    return None;
                }
                (character == Character::Eep).then_some("EEP")
            }
            Decoded::ParityError => Some("parity error"),
            Decoded::EscapeError(_) => Some("escape error"),
        };
        Some(Observed::Packet(std::mem::take(&mut self.packet), error))
    }
}
