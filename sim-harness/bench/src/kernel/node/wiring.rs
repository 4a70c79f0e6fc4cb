//! Between a model's `D` and `S` pins and its links.

use spwsim_model::{Bit, Instance, Pin};
use spwsim_protocol::{NEVER, Time, Wires};

use super::{CABLED, Kind, Node, SINGLE};
use crate::kernel::Wakeups;

/// `D` and `S` of one direction, with a bit for each link.
pub(super) struct Pair {
    pins: [Pin; 2],
    levels: [u64; 2],
}

impl Pair {
    pub fn new(instance: &Instance, names: [&str; 2]) -> Option<Self> {
        Some(Self {
            pins: [instance.signal(names[0])?, instance.signal(names[1])?],
            levels: [0; 2],
        })
    }

    /// Reads the pins, and gives a bit for each link on which they have moved.
    #[inline(always)]
    pub fn look(&mut self) -> u64 {
        let present = [self.pins[0].get(), self.pins[1].get()];
        let before = std::mem::replace(&mut self.levels, present);
        (present[0] ^ before[0]) | (present[1] ^ before[1])
    }

    #[inline(always)]
    pub fn of(&self, link: usize) -> Wires {
        Wires { data: self.levels[0] >> link & 1 == 1, strobe: self.levels[1] >> link & 1 == 1 }
    }

    #[inline(always)]
    fn set(&mut self, link: usize, wires: Wires) {
        for (wire, level) in [wires.data, wires.strobe].into_iter().enumerate() {
            self.levels[wire] = self.levels[wire] & !(1 << link) | u64::from(level) << link;
            self.pins[wire].set(self.levels[wire]);
        }
    }
}

/// The four wires of a device's only link.
pub(super) struct Single {
    inputs: [Bit; 2],
    outputs: [Bit; 2],
}

impl Single {
    pub fn new(instance: &Instance) -> Option<Self> {
        let bit = |name| instance.signal(name)?.bit();
        Some(Self { inputs: [bit("DIN")?, bit("SIN")?], outputs: [bit("DOUT")?, bit("SOUT")?] })
    }
}

impl Node {
    /// Lets the partners act, and says whether the device's inputs have changed.
    #[inline(always)]
    pub(super) fn advance_links<const KIND: Kind>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> bool {
        if let (SINGLE, Some(single), [link, ..]) = (KIND, &self.single, &mut self.links[..]) {
            let moved = link.advance(now, wakeups);
            self.next_link_event = link.next_event(false);
            let Some(wires) = moved else { return false };
            single.inputs[0].set(wires.data);
            single.inputs[1].set(wires.strobe);
            return true;
        }
        let (mut next_event, mut changed) = (NEVER, false);
        for (index, link) in self.links.iter_mut().enumerate().filter(|_| KIND != SINGLE) {
            let moved = match KIND {
                CABLED => link.advance_cabled(now, wakeups),
                _ => link.advance(now, wakeups),
            };
            if let Some((wires, inputs)) = moved.zip(self.inputs.as_mut()) {
                inputs.set(index, wires);
                changed = true;
            }
            next_event = next_event.min(link.next_event(KIND == CABLED));
        }
        self.next_link_event = next_event;
        changed
    }

    /// Hands the device's outputs to the links on which they have moved.
    #[inline(always)]
    pub(super) fn receive<const KIND: Kind>(&mut self, now: Time, wakeups: &mut Wakeups) {
        if let (SINGLE, Some(single), [link, ..]) = (KIND, &self.single, &mut self.links[..]) {
            let wires = Wires { data: single.outputs[0].get(), strobe: single.outputs[1].get() };
            if wires != link.monitor.output() {
                link.receive(now, wires, wakeups);
                self.alarmed |= link.monitor.has_violations();
                self.next_link_event = self.next_link_event.min(link.next_event(false));
            }
        }
        let Some(outputs) = self.outputs.as_mut().filter(|_| KIND != SINGLE) else { return };
        let mut moved = outputs.look();
        while moved != 0 {
            let index = moved.trailing_zeros() as usize;
            moved &= moved - 1;
            let link = &mut self.links[index];
            if KIND == CABLED {
                link.receive_cabled(now, outputs.of(index), wakeups);
                self.sent |= 1 << index;
            } else {
                link.receive(now, outputs.of(index), wakeups);
            }
            self.alarmed |= link.monitor.has_violations();
            self.next_link_event = self.next_link_event.min(link.next_event(KIND == CABLED));
        }
    }
}
