//! All of one device's ports and FIFOs, as the scheduler's loop sees them.

use spwsim_kernel::{ClockSet, ClockTree, Loop, NETWORK, Outlook, Peripherals, SIMPLE, Wakeups};
use spwsim_model::{ClockPin, IdleEdges, Instance};
use spwsim_protocol::{NEVER, Time, Wires};

use crate::cable::Cable;
use crate::fifo::FifoDrivers;
use crate::port::Port;
use crate::wiring::{Pair, Single};

/// The SpaceWire ports and the host FIFOs of one device.
pub struct Ports {
    pub(crate) all: Vec<Port>,
    pub(crate) fifos: FifoDrivers,
    /// No partner or cable has anything to do before this.
    next_event: Time,
    inputs: Option<Pair>,
    /// The same two and the outputs, for telling the model of their edges beforehand.
    wires: [Option<ClockPin>; 4],
    /// `None` until the power-on reset has given the outputs a meaning.
    outputs: Option<Pair>,
    /// Stands in for both in the [`SIMPLE`] loop.
    single: Option<Single>,
    /// A monitor has a violation to hand over.
    pub(crate) has_violations: bool,
    /// In a network: a bit for each port that may have edges for another device.
    senders: u64,
}

impl Ports {
    /// That many ports, whose partners are held in reset.
    pub fn new(instance: &Instance, count: usize, seed: u64) -> Self {
        Self {
            all: (0..count as u64).map(|index| Port::new(seed.wrapping_add(index))).collect(),
            fifos: FifoDrivers::default(),
            next_event: NEVER,
            inputs: Pair::new(instance, ["DIN", "SIN"]),
            wires: ["DIN", "SIN", "DOUT", "SOUT"].map(|name| instance.clock(name)),
            outputs: None,
            single: None,
            has_violations: false,
            senders: 0,
        }
    }

    /// Leaves every port with nothing on it, not even its partner, as a network starts.
    pub fn unplug_all(&mut self) {
        self.all.iter_mut().for_each(|port| port.cable = Cable::absent());
    }

    /// Plugs a network's cable into a port.
    pub fn plug(&mut self, position: usize, cable: Cable) {
        self.all[position].cable = cable;
    }

    /// Lets the partners out of reset, and starts to look at the device's wires.
    pub(crate) fn connect(&mut self, outputs: Option<Pair>, single: Option<Single>, now: Time) {
        self.outputs = outputs;
        if let Some(outputs) = &mut self.outputs {
            outputs.read();
            for (index, port) in self.all.iter_mut().enumerate() {
                port.partner.configure(now, |settings| settings.reset = false);
                port.monitor.leave_reset(outputs.of(index));
                self.has_violations |= port.monitor.has_violations();
            }
        }
        if self.all.len() == 1 {
            self.single = single;
        }
    }

    #[inline(always)]
    fn drive_single(&mut self, now: Time, wakeups: &mut Wakeups) -> bool {
        let (Some(single), [port, ..]) = (&self.single, &mut self.all[..]) else { return false };
        let moved = port.advance(now, wakeups);
        self.next_event = port.next_event(false);
        let Some(wires) = moved else { return false };
        single.set(wires);
        true
    }

    #[inline(always)]
    fn observe_single(&mut self, now: Time, wakeups: &mut Wakeups) {
        let (Some(single), [port, ..]) = (&self.single, &mut self.all[..]) else { return };
        let wires = single.read();
        if wires != port.monitor.output() {
            port.receive(now, wires, wakeups);
            self.has_violations |= port.monitor.has_violations();
            self.next_event = self.next_event.min(port.next_event(false));
        }
    }
}

impl Peripherals for Ports {
    /// The receiving port, and an edge with the time at which it arrives there.
    type Message = (usize, (Time, Wires));

    #[inline(always)]
    fn is_simple(&self) -> bool {
        self.single.is_some()
    }

    #[inline(always)]
    fn next_event(&self) -> Time {
        self.next_event
    }

    #[inline]
    fn samples_at(&self, clocks: &ClockTree, now: Time) -> bool {
        self.fifos.await_edge_at(clocks, now)
    }

    fn outlook(&self) -> Option<Outlook<'_>> {
        let mut outlook = Outlook {
            clocks: self.fifos.awaited,
            edges: Default::default(),
            until: self.next_event,
            idle: None,
        };
        if let ([Some(data), Some(strobe), outputs @ ..], [port]) = (&self.wires, &self.all[..])
            && !port.is_watched()
        {
            let (edges, until) = port.partner.coming_edges();
            let mut before = port.monitor.input();
            outlook.until = until;
            outlook.edges = edges.map(|edge| {
                let (time, wires) = edge?;
                let data_moves = std::mem::replace(&mut before, wires).data != wires.data;
                Some(if data_moves {
                    (time, data, wires.data)
                } else {
                    (time, strobe, wires.strobe)
                })
            });
            if let ([Some(data), Some(strobe)], Some(after)) =
                (outputs, port.monitor.last_output_edge())
            {
                let count = port.partner.idle_bits().min(port.monitor.idle_bits(until)).into();
                outlook.idle = Some(IdleEdges { outputs: [data, strobe], count, after });
            }
        }
        (!self.fifos.are_due()).then_some(outlook)
    }

    #[inline(always)]
    fn sample(&mut self, risen: ClockSet) {
        self.fifos.sample(risen);
    }

    #[inline(always)]
    fn drive<const LOOP: Loop>(&mut self, now: Time, wakeups: &mut Wakeups) -> bool {
        if LOOP == SIMPLE {
            return self.drive_single(now, wakeups);
        }
        let (mut next_event, mut changed) = (NEVER, false);
        for (index, port) in self.all.iter_mut().enumerate() {
            let moved = match LOOP {
                NETWORK => port.advance_cabled(now, wakeups),
                _ => port.advance(now, wakeups),
            };
            if let (Some(wires), Some(inputs)) = (moved, &mut self.inputs) {
                inputs.set(index, wires);
                changed = true;
            }
            next_event = next_event.min(port.next_event(LOOP == NETWORK));
        }
        self.next_event = next_event;
        changed
    }

    #[inline(always)]
    fn observe<const LOOP: Loop>(&mut self, now: Time, wakeups: &mut Wakeups) {
        if LOOP == SIMPLE {
            return self.observe_single(now, wakeups);
        }
        let Some(outputs) = &mut self.outputs else { return };
        let mut moved = outputs.read();
        while moved != 0 {
            let index = moved.trailing_zeros() as usize;
            moved &= moved - 1;
            let port = &mut self.all[index];
            if LOOP == NETWORK {
                port.receive_cabled(now, outputs.of(index), wakeups);
                self.senders |= 1 << index;
            } else {
                port.receive(now, outputs.of(index), wakeups);
            }
            self.has_violations |= port.monitor.has_violations();
            self.next_event = self.next_event.min(port.next_event(LOOP == NETWORK));
        }
    }

    #[inline(always)]
    fn respond(&mut self, wakeups: &mut Wakeups) -> bool {
        self.fifos.are_due() && self.fifos.work(wakeups)
    }

    #[inline]
    fn begin_work(&mut self) -> bool {
        self.fifos.begin()
    }

    #[inline(always)]
    fn has_findings(&self) -> bool {
        self.has_violations
    }

    #[inline]
    fn take_message(&mut self) -> Option<(usize, Self::Message)> {
        while self.senders != 0 {
            let port = &mut self.all[self.senders.trailing_zeros() as usize];
            if let Some((far, edge)) = port.take_sent_edge() {
                return Some((far.node, (far.link, edge)));
            }
            self.senders &= self.senders - 1;
        }
        None
    }

    #[inline]
    fn deliver(&mut self, (port, (arrival, wires)): Self::Message) {
        self.all[port].cable.inbound.push((arrival, wires));
        self.next_event = self.next_event.min(arrival);
    }
}
