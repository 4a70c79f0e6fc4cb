//! A node as one of a network's, where the [`Agenda`](crate::kernel::Agenda) decides its turns.

use spwsim_model::Stopped;
use spwsim_protocol::{Time, Wires};

use super::{CABLED, Node};
use crate::kernel::{FarPort, Wakeups};

impl Node {
    #[inline]
    pub fn next_event(&self) -> Time {
        self.clocks.next_edge.min(self.next_link_event)
    }

    /// Wakes the tasks that want to see the values from before a clock edge that comes `now`.
    #[inline]
    pub fn prepare_step(&mut self, now: Time, wakeups: &mut Wakeups) -> Result<(), Stopped> {
        self.begin_instant(now);
        if self.clocks.awaited {
            self.sample::<CABLED>(now, wakeups)?;
        }
        Ok(())
    }

    /// Makes the clock edges and the line edges that are due `now`.
    #[inline]
    pub fn step(&mut self, now: Time, wakeups: &mut Wakeups) -> Result<(), Stopped> {
        self.make_instant::<CABLED>(now, wakeups)
    }

    /// Records the waves of the last instant in which this node did anything.
    #[inline]
    pub fn begin_instant(&mut self, now: Time) {
        let last = std::mem::replace(&mut self.last_instant, now);
        if let Some(origin) = self.waves_from
            && last != now
        {
            self.instance.dump_waves(last.saturating_sub(origin));
        }
    }

    /// The next edge that the device has sent to another device.
    #[inline]
    pub fn take_sent_edge(&mut self) -> Option<(FarPort, (Time, Wires))> {
        while self.sent != 0 {
            if let Some(sent) = self.links[self.sent.trailing_zeros() as usize].take_sent_edge() {
                return Some(sent);
            }
            self.sent &= self.sent - 1;
        }
        None
    }

    /// Takes an edge that another device has sent.
    #[inline]
    pub fn expect_edge(&mut self, link: usize, edge: (Time, Wires)) {
        self.links[link].cable.inbound.push(edge);
        self.next_link_event = self.next_link_event.min(edge.0);
    }
}
