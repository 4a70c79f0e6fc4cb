//! One model instance with its clocks and links. This is the hot loop.

mod cabled;

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use spwsim_model::{Instance, Pin, Stopped};
use spwsim_protocol::{NEVER, Time, Wires};

use super::clock::Clocks;
use super::{Link, Ticket, Wakeups};
use crate::target::CLOCKS;

/// Why the scheduler has handed back control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// Tasks want to see the values from before a clock edge.
    BeforeEdge,
    /// Tasks are due, or a monitor has found something.
    Settled,
    /// Nothing more happens before the limit.
    Limit,
}

/// `D` and `S` of one direction, with a bit for each link.
struct Pair {
    pins: [Pin; 2],
    levels: [u64; 2],
}

impl Pair {
    fn new(instance: &Instance, names: [&str; 2]) -> Option<Self> {
        Some(Self {
            pins: [instance.signal(names[0])?, instance.signal(names[1])?],
            levels: [0; 2],
        })
    }
}

struct Watch {
    pin: Pin,
    value: u64,
    ticket: Ticket,
}

pub(crate) struct Node {
    pub instance: Rc<Instance>,
    pub clocks: Clocks,
    pub links: Vec<Link>,
    /// No partner has anything to do before this.
    next_link_event: Time,
    inputs: Option<Pair>,
    /// `None` until the power-on reset has given the outputs a meaning.
    outputs: Option<Pair>,
    watches: Vec<Watch>,
    writes: Vec<(Pin, u64)>,
    /// A task has done something that the model must see in this instant.
    pub must_evaluate: bool,
    /// A task has touched a partner.
    pub links_touched: bool,
    /// Inputs have changed since the last evaluation.
    unsettled: bool,
    /// The instant whose pre-edge tasks have run, and whose edge is still to be made.
    sampled: Time,
    /// A monitor has a violation to hand over.
    pub alarmed: bool,
    /// The time that waves count from, if they are being recorded.
    pub waves_from: Option<Time>,
    /// In a network: when it last had a turn, and the links that have edges for other nodes.
    last_instant: Time,
    sent: u64,
}

impl Node {
    pub fn new(instance: Instance, links: usize, seed: u64) -> Self {
        let mut clocks = Clocks::new();
        let [system, .., write] = CLOCKS.map(|name| clocks.add(name, instance.signal(name)));
        clocks.follow(write, system);
        Self {
            clocks,
            links: (0..links as u64).map(|index| Link::new(seed.wrapping_add(index))).collect(),
            next_link_event: NEVER,
            inputs: Pair::new(&instance, ["DIN", "SIN"]),
            outputs: None,
            instance: Rc::new(instance),
            watches: Vec::new(),
            writes: Vec::new(),
            must_evaluate: true,
            links_touched: false,
            unsettled: false,
            sampled: NEVER,
            alarmed: false,
            waves_from: None,
            last_instant: 0,
            sent: 0,
        }
    }

    /// Lets the partners out of reset, and starts to look at the device's wires.
    pub fn connect(&mut self, now: Time) {
        self.outputs = Pair::new(&self.instance, ["DOUT", "SOUT"]);
        if let Some(outputs) = &mut self.outputs {
            outputs.levels = outputs.pins.each_ref().map(Pin::get);
            for (index, link) in self.links.iter_mut().enumerate() {
                link.partner.configure(now, |settings| settings.reset = false);
                link.monitor.leave_reset(wires_of(outputs.levels, index));
                self.alarmed |= link.monitor.has_violations();
            }
        }
        self.links_touched = true;
    }

    /// Writes a pin once this instant's clock edges have been evaluated.
    #[inline]
    pub fn write(&mut self, pin: &Pin, value: u64) {
        self.writes.push((pin.clone(), value));
    }

    /// Whether tasks have done something that [`settle`](Self::settle) has yet to land.
    pub fn is_disturbed(&self) -> bool {
        self.must_evaluate || self.links_touched || !self.writes.is_empty()
    }

    /// Has the current task woken when `pin` changes.
    #[inline]
    pub fn watch(&mut self, pin: &Pin, wakeups: &Wakeups) {
        self.watches.retain(|watch| wakeups.is_valid(watch.ticket));
        self.watches.push(Watch { pin: pin.clone(), value: pin.get(), ticket: wakeups.ticket() });
    }

    pub fn advance(
        &mut self,
        present: &mut Time,
        limit: Time,
        wakeups: &mut Wakeups,
        heartbeat: &AtomicU64,
    ) -> Result<Pause, Stopped> {
        loop {
            if let Some(origin) = self.waves_from
                && self.sampled != *present
            {
                self.instance.dump_waves(*present - origin);
            }
            let now = self.clocks.next_edge.min(self.next_link_event).min(wakeups.next_deadline);
            if now > limit {
                return Ok(Pause::Limit);
            }
            *present = now;
            heartbeat.store(now, Ordering::Relaxed);
            let mut changed = self.clocks.next_edge == now;
            if changed {
                if self.clocks.awaited && self.sampled != now && self.sample(now, wakeups)? {
                    return Ok(Pause::BeforeEdge);
                }
                self.clocks.toggle(now);
            }
            if self.next_link_event == now {
                changed |= self.advance_links::<false>(now, wakeups);
            }
            if changed {
                self.evaluate::<false>(now, wakeups)?;
            }
            if wakeups.next_deadline == now {
                wakeups.expire(now);
            }
            if !wakeups.ready.is_empty() | self.alarmed | (self.sampled == now) {
                self.sampled = NEVER;
                return Ok(Pause::Settled);
            }
        }
    }

    #[inline]
    fn sample(&mut self, now: Time, wakeups: &mut Wakeups) -> Result<bool, Stopped> {
        self.clocks.sample(now, wakeups);
        if wakeups.sampling.is_empty() {
            return Ok(false);
        }
        self.sampled = now;
        if self.unsettled {
            self.evaluate_again::<false>(now, wakeups)?;
        }
        Ok(true)
    }

    /// Lets the partners act, and says whether the device's inputs have changed.
    #[inline(always)]
    fn advance_links<const CABLED: bool>(&mut self, now: Time, wakeups: &mut Wakeups) -> bool {
        let (mut next_event, mut changed) = (NEVER, false);
        for (index, link) in self.links.iter_mut().enumerate() {
            let moved =
                if CABLED { link.advance_cabled(now, wakeups) } else { link.advance(now, wakeups) };
            if let Some(wires) = moved
                && let Some(Pair { pins, levels }) = &mut self.inputs
            {
                levels[0] = levels[0] & !(1 << index) | u64::from(wires.data) << index;
                levels[1] = levels[1] & !(1 << index) | u64::from(wires.strobe) << index;
                pins[0].set(levels[0]);
                pins[1].set(levels[1]);
                changed = true;
            }
            next_event = next_event.min(link.next_event::<CABLED>());
        }
        self.next_link_event = next_event;
        changed
    }

    #[inline(always)]
    fn evaluate<const CABLED: bool>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        self.instance.set_time(now);
        self.instance.eval()?;
        self.unsettled = false;
        if let Some(Pair { pins, levels }) = &mut self.outputs {
            let present = [pins[0].get(), pins[1].get()];
            let mut moved = (present[0] ^ levels[0]) | (present[1] ^ levels[1]);
            *levels = present;
            while moved != 0 {
                let index = moved.trailing_zeros() as usize;
                moved &= moved - 1;
                let link = &mut self.links[index];
                if CABLED {
                    link.receive_cabled(now, wires_of(present, index), wakeups);
                    self.sent |= 1 << index;
                } else {
                    link.receive(now, wires_of(present, index), wakeups);
                }
                self.alarmed |= link.monitor.has_violations();
                self.next_link_event = self.next_link_event.min(link.next_event::<CABLED>());
            }
        }
        self.check_watches(wakeups);
        Ok(())
    }

    /// Keeps the rare callers' copies of `evaluate` out of the hot loop.
    #[inline(never)]
    fn evaluate_again<const CABLED: bool>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        self.evaluate::<CABLED>(now, wakeups)
    }

    #[inline(always)]
    fn check_watches(&mut self, wakeups: &mut Wakeups) {
        let mut index = 0;
        while let Some(watch) = self.watches.get(index) {
            if watch.pin.get() == watch.value {
                index += 1;
            } else {
                wakeups.wake(self.watches.swap_remove(index).ticket);
            }
        }
    }

    /// Lands what tasks have done. Synchronous writes wait for the next evaluation, which comes
    /// before any edge samples them, so driving a FIFO costs no evaluation of its own.
    pub fn settle<const CABLED: bool>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        let written = !self.writes.is_empty();
        self.writes.drain(..).for_each(|(pin, value)| pin.set(value));
        self.unsettled |= written;
        if std::mem::take(&mut self.links_touched) {
            self.must_evaluate |= self.advance_links::<CABLED>(now, wakeups);
        }
        if std::mem::take(&mut self.must_evaluate) {
            self.evaluate_again::<CABLED>(now, wakeups)?;
        } else if written {
            self.check_watches(wakeups);
        }
        Ok(())
    }
}

#[inline(always)]
fn wires_of(levels: [u64; 2], link: usize) -> Wires {
    Wires { data: levels[0] >> link & 1 == 1, strobe: levels[1] >> link & 1 == 1 }
}
