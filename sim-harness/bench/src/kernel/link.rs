//! One SpaceWire port of a device: its partner and its monitor.

mod cabled;

use spwsim_protocol::{Changes, Monitor, Partner, Time, Wires};

use super::{Cable, Ticket, Wakeups};

pub(crate) struct Link {
    pub partner: Partner,
    pub monitor: Monitor,
    /// Used only in a network.
    pub cable: Cable,
    /// Tasks that wait for these changes in the partner.
    waiting: Vec<(Ticket, Changes)>,
    wanted: Changes,
    /// Tasks that wait for an edge on any of the four wires.
    watching: Vec<Ticket>,
}

impl Link {
    /// A link whose partner is held in reset.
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

    pub fn await_changes(&mut self, changes: Changes, wakeups: &Wakeups) {
        self.waiting.retain(|&(ticket, _)| wakeups.is_valid(ticket));
        self.waiting.push((wakeups.ticket(), changes));
        self.wanted = self.wanted.and(changes);
    }

    pub fn await_edge(&mut self, wakeups: &Wakeups) {
        self.watching.retain(|&ticket| wakeups.is_valid(ticket));
        self.watching.push(wakeups.ticket());
    }

    /// Lets the partner act. Gives the new levels of the device's inputs, if they change.
    #[inline(always)]
    pub fn advance(&mut self, now: Time, wakeups: &mut Wakeups) -> Option<Wires> {
        self.partner.advance(now);
        self.tell_waiting(wakeups);
        let wires = self.partner.wires();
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
        self.tell_waiting(wakeups);
        self.tell_watching(wakeups);
    }

    #[inline(always)]
    fn tell_watching(&mut self, wakeups: &mut Wakeups) {
        if !self.watching.is_empty() {
            self.watching.drain(..).for_each(|ticket| wakeups.wake(ticket));
        }
    }

    #[inline(always)]
    fn tell_waiting(&mut self, wakeups: &mut Wakeups) {
        let changes = self.partner.take_changes();
        if changes.intersects(self.wanted) {
            self.wake(changes, wakeups);
        }
    }

    fn wake(&mut self, changes: Changes, wakeups: &mut Wakeups) {
        self.wanted = Changes::NONE;
        self.waiting.retain(|&(ticket, wanted)| {
            if wanted.intersects(changes) {
                wakeups.wake(ticket);
                return false;
            }
            self.wanted = self.wanted.and(wanted);
            true
        });
    }
}
