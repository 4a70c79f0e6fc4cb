//! One SpaceWire port of a device: its partner and its monitor.

mod cabled;

use std::rc::Rc;

use spwsim_kernel::{Ticket, Wakeups};
use spwsim_protocol::{Changes, Monitor, Partner, Time, Wires};

use crate::batch::Batch;
use crate::cable::Cable;

/// A task that waits for changes in the partner.
struct Waiter {
    ticket: Ticket,
    changes: Changes,
    /// What it has to send, if it waits for [`Changes::SENT`], or else what it expects.
    batch: Option<Rc<Batch>>,
}

pub(crate) struct Port {
    pub partner: Partner,
    pub monitor: Monitor,
    /// Used only in a network.
    pub cable: Cable,
    waiting: Vec<Waiter>,
    wanted: Changes,
    /// Tasks that wait for an edge on any of the four wires.
    watching: Vec<Ticket>,
}

impl Port {
    /// A port whose partner is held in reset.
    pub fn new(seed: u64) -> Self {
        let mut partner = Partner::new(seed);
        partner.configure(0, |settings| settings.reset = true);
        let monitor = Monitor::default();
        Self {
            partner,
            monitor,
            cable: Cable::default(),
            waiting: Vec::new(),
            wanted: Changes::NONE,
            watching: Vec::new(),
        }
    }

    /// The task sleeps on for as long as `batch` can deal with the changes.
    pub fn await_changes(
        &mut self,
        changes: Changes,
        batch: Option<&Rc<Batch>>,
        wakeups: &Wakeups,
    ) {
        self.waiting.retain(|waiter| wakeups.is_valid(waiter.ticket));
        self.waiting.push(Waiter { ticket: wakeups.ticket(), changes, batch: batch.cloned() });
        self.wanted = self.wanted.and(changes);
    }

    pub fn is_watched(&self) -> bool {
        !self.watching.is_empty()
    }

    pub fn await_edge(&mut self, wakeups: &Wakeups) {
        self.watching.retain(|&ticket| wakeups.is_valid(ticket));
        self.watching.push(wakeups.ticket());
    }

    /// Lets the partner act. Gives the new levels of the device's inputs, if they change.
    #[inline(always)]
    pub fn advance(&mut self, now: Time, wakeups: &mut Wakeups) -> Option<Wires> {
        self.partner.advance(now);
        self.tell_waiting(now, wakeups);
        self.deliver(now, self.partner.wires(), wakeups)
    }

    /// Takes the levels that reach the device, and gives them back if they are new.
    #[inline(always)]
    fn deliver(&mut self, now: Time, wires: Wires, wakeups: &mut Wakeups) -> Option<Wires> {
        if wires == self.monitor.input() {
            return None;
        }
        self.monitor.input_edge(now, wires);
        self.tell_watching(wakeups);
        Some(wires)
    }

    /// Takes new levels on the device's outputs.
    #[inline(always)]
    pub fn receive(&mut self, now: Time, wires: Wires, wakeups: &mut Wakeups) {
        self.monitor.output_edge(now, wires);
        self.partner.receive(now, wires);
        self.tell_waiting(now, wakeups);
        self.tell_watching(wakeups);
    }

    #[inline(always)]
    fn tell_watching(&mut self, wakeups: &mut Wakeups) {
        if !self.watching.is_empty() {
            self.watching.drain(..).for_each(|ticket| wakeups.wake(ticket));
        }
    }

    #[inline(always)]
    fn tell_waiting(&mut self, now: Time, wakeups: &mut Wakeups) {
        let changes = self.partner.take_changes();
        if changes.intersects(self.wanted) {
            self.wake(now, changes, wakeups);
        }
    }

    #[inline(never)]
    fn wake(&mut self, now: Time, changes: Changes, wakeups: &mut Wakeups) {
        let mut any_woken = false;
        for waiter in self.waiting.iter().filter(|waiter| waiter.changes.intersects(changes)) {
            let sleeps_on = match &waiter.batch {
                _ if !wakeups.is_valid(waiter.ticket) => false,
                Some(batch) if waiter.changes == Changes::SENT => {
                    batch.feed(&mut self.partner, now)
                }
                Some(batch) => batch.drain(&mut self.partner),
                None => false,
            };
            if !sleeps_on {
                wakeups.wake(waiter.ticket);
                any_woken = true;
            }
        }
        if any_woken {
            self.waiting.retain(|waiter| wakeups.is_valid(waiter.ticket));
            self.wanted = self.waiting.iter().fold(Changes::NONE, |all, one| all.and(one.changes));
        }
    }
}
