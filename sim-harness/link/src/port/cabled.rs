//! A port of a network, where a cable lies between the device and its partner or another device.

use spwsim_kernel::Wakeups;
use spwsim_protocol::{NEVER, Time, Wires};

use super::Port;
use crate::cable::FarPort;

impl Port {
    /// When the port next has something to do.
    #[inline(always)]
    pub fn next_event(&self, cabled: bool) -> Time {
        if !cabled {
            return self.partner.next_event();
        }
        let for_partner = match self.cable.has_partner() {
            true => self.partner.next_event().min(self.cable.outbound.next_arrival()),
            false => NEVER,
        };
        for_partner.min(self.cable.inbound.next_arrival())
    }

    /// Like [`advance`](Self::advance).
    #[inline(always)]
    pub fn advance_cabled(&mut self, now: Time, wakeups: &mut Wakeups) -> Option<Wires> {
        if self.cable.has_partner() {
            self.partner.advance(now);
            while let Some((_, wires)) = self.cable.outbound.take(now) {
                self.partner.receive(now, wires);
            }
            self.tell_waiting(now, wakeups);
            let wires = self.partner.wires();
            if std::mem::replace(&mut self.cable.partner_wires, wires) != wires
                && let Some(edge) = self.cable.carry(now, wires)
            {
                self.cable.inbound.push(edge);
            }
        }
        let mut wires = self.monitor.input();
        while let Some(edge) = self.cable.inbound.take(now) {
            wires = edge.1;
        }
        self.deliver(now, wires, wakeups)
    }

    /// Like [`receive`](Self::receive).
    #[inline(always)]
    pub fn receive_cabled(&mut self, now: Time, wires: Wires, wakeups: &mut Wakeups) {
        self.monitor.output_edge(now, wires);
        if let Some(edge) = self.cable.carry(now, wires) {
            self.cable.outbound.push(edge);
        }
        self.tell_watching(wakeups);
    }

    /// The next edge that is bound for another device.
    #[inline(always)]
    pub fn take_sent_edge(&mut self) -> Option<(FarPort, (Time, Wires))> {
        Some((self.cable.far_port?, self.cable.outbound.take(NEVER)?))
    }
}
