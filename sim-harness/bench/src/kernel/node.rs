//! One model instance with its clocks and links. This is the hot loop.

mod cabled;
mod wiring;

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use spwsim_model::{Instance, Pin, Stopped};
use spwsim_protocol::{NEVER, Time};

use super::clock::Clocks;
use super::pump::Pumps;
use super::{ClockId, Link, Moment, Ticket, Wakeups};
use crate::target::CLOCKS;
use wiring::{Pair, Single};

/// The loop is compiled for each way in which a node's links can be connected.
type Kind = u8;
/// To partners.
const ANY: Kind = 0;
/// One link to one partner, without waves.
const SINGLE: Kind = 1;
/// To a network's cables.
const CABLED: Kind = 2;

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

struct Watch {
    pin: Pin,
    value: u64,
    ticket: Ticket,
}

pub(crate) struct Node {
    pub instance: Rc<Instance>,
    pub clocks: Clocks,
    pub links: Vec<Link>,
    pub pumps: Pumps,
    /// No partner has anything to do before this.
    next_link_event: Time,
    inputs: Option<Pair>,
    /// `None` until the power-on reset has given the outputs a meaning.
    outputs: Option<Pair>,
    /// Stands in for both, where it can.
    single: Option<Single>,
    watches: Vec<Watch>,
    writes: Vec<(Pin, u64)>,
    /// A task has done something that the model must see in this instant.
    pub must_evaluate: bool,
    /// A task has touched a partner.
    pub links_touched: bool,
    /// Inputs have changed since the last evaluation.
    unsettled: bool,
    /// The count of the tasks' turns at the last full evaluation. A task can set any pin.
    turns_seen: u64,
    /// Every clock edge takes an instant.
    exact: bool,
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
        let [system, .., write] = CLOCKS.map(|name| clocks.add(name, instance.clock(name)));
        clocks.follow(write, system);
        Self {
            clocks,
            links: (0..links as u64).map(|index| Link::new(seed.wrapping_add(index))).collect(),
            pumps: Pumps::default(),
            next_link_event: NEVER,
            inputs: Pair::new(&instance, ["DIN", "SIN"]),
            outputs: None,
            single: None,
            instance: Rc::new(instance),
            watches: Vec::new(),
            writes: Vec::new(),
            must_evaluate: true,
            links_touched: false,
            unsettled: false,
            turns_seen: 0,
            exact: false,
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
            outputs.look();
            for (index, link) in self.links.iter_mut().enumerate() {
                link.partner.configure(now, |settings| settings.reset = false);
                link.monitor.leave_reset(outputs.of(index));
                self.alarmed |= link.monitor.has_violations();
            }
        }
        let alone = self.links.len() == 1 && self.waves_from.is_none();
        self.single = Single::new(&self.instance).filter(|_| alone);
        self.links_touched = true;
    }

    /// Writes a pin once this instant's clock edges have been evaluated.
    #[inline]
    pub fn write(&mut self, pin: &Pin, value: u64) {
        self.writes.push((pin.clone(), value));
    }

    /// Whether tasks have done something that [`settle`](Self::settle) has yet to land.
    pub fn is_disturbed(&self) -> bool {
        self.must_evaluate
            || self.links_touched
            || self.pumps.starting
            || !self.writes.is_empty()
            || self.must_become_exact()
    }

    /// Whether someone has come to be able to see the clocks' pins.
    #[inline]
    fn must_become_exact(&self) -> bool {
        !self.exact
            && (self.instance.has_shown_a_clock()
                || Rc::strong_count(&self.instance) > 1
                || self.waves_from.is_some())
    }

    /// Lets tasks and pumps wait for a clock's rising edges.
    #[inline]
    pub fn hear_rises(&mut self, clock: ClockId, moment: Moment) {
        // A network's agenda learns of the new edges when the node settles.
        self.links_touched |= self.clocks.hear_rises(clock, moment);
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
        match self.single {
            Some(_) => self.run::<SINGLE>(present, limit, wakeups, heartbeat),
            None => self.run::<ANY>(present, limit, wakeups, heartbeat),
        }
    }

    #[inline(never)]
    fn run<const KIND: Kind>(
        &mut self,
        present: &mut Time,
        limit: Time,
        wakeups: &mut Wakeups,
        heartbeat: &AtomicU64,
    ) -> Result<Pause, Stopped> {
        loop {
            if let Some(origin) = self.waves_from.filter(|_| KIND != SINGLE)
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
            if self.clocks.awaited && self.sampled != now && self.sample::<KIND>(now, wakeups)? {
                self.sampled = now;
                return Ok(Pause::BeforeEdge);
            }
            self.make_instant::<KIND>(now, wakeups)?;
            if wakeups.next_deadline == now {
                wakeups.expire(now);
            }
            if !wakeups.ready.is_empty() | self.alarmed | (self.sampled == now) {
                self.sampled = NEVER;
                return Ok(Pause::Settled);
            }
        }
    }

    /// Wakes the tasks that want the values from before an edge at `now`. Says if any task does.
    #[inline]
    fn sample<const KIND: Kind>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<bool, Stopped> {
        if self.clocks.next_edge != now {
            return Ok(false);
        }
        self.clocks.sample(now, wakeups);
        if self.unsettled && !wakeups.sampling.is_empty() {
            self.evaluate_again::<KIND>(now, wakeups)?;
        }
        Ok(!wakeups.sampling.is_empty())
    }

    /// Makes the clock edges and the line edges that are due `now`.
    #[inline(always)]
    fn make_instant<const KIND: Kind>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        let mut changed = self.clocks.next_edge == now;
        if changed {
            if self.unsettled && self.pumps.await_edge_at(&self.clocks, now) {
                self.evaluate_again::<KIND>(now, wakeups)?;
            }
            // The outputs keep their values until the evaluation.
            self.pumps.sample(self.clocks.toggle(now));
        }
        if self.next_link_event == now {
            changed |= self.advance_links::<KIND>(now, wakeups);
        }
        if !changed {
            return Ok(());
        }
        if self.unsettled || self.turns_seen != wakeups.turns {
            return self.evaluate_again::<KIND>(now, wakeups);
        }
        self.instance.set_time(now);
        self.instance.step()?;
        self.look::<KIND>(now, wakeups);
        if self.pumps.are_due() && self.pumps.work(wakeups) {
            return self.evaluate_again::<KIND>(now, wakeups);
        }
        Ok(())
    }

    /// Evaluates in full, and again for as long as the pumps move any pin.
    #[inline(never)]
    fn evaluate_again<const KIND: Kind>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        (self.unsettled, self.turns_seen) = (false, wakeups.turns);
        self.instance.set_time(now);
        loop {
            self.instance.eval()?;
            self.look::<KIND>(now, wakeups);
            if !(self.pumps.are_due() && self.pumps.work(wakeups)) {
                return Ok(());
            }
        }
    }

    /// Tells the links and the tasks what an evaluation has changed.
    #[inline(always)]
    fn look<const KIND: Kind>(&mut self, now: Time, wakeups: &mut Wakeups) {
        self.receive::<KIND>(now, wakeups);
        self.check_watches(wakeups);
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

    /// Lands what tasks have done. Synchronous writes wait for the next clock edge or line edge,
    /// and are evaluated before any edge samples them.
    pub fn settle<const IN_NETWORK: bool>(
        &mut self,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        match self.single {
            _ if IN_NETWORK => self.land::<CABLED>(now, wakeups),
            Some(_) => self.land::<SINGLE>(now, wakeups),
            None => self.land::<ANY>(now, wakeups),
        }
    }

    #[inline]
    fn land<const KIND: Kind>(&mut self, now: Time, wakeups: &mut Wakeups) -> Result<(), Stopped> {
        let moment = Moment { now, before_edge: false };
        if self.must_become_exact() {
            self.exact = true;
            self.clocks.hear_all(moment);
        }
        let written = !self.writes.is_empty();
        self.writes.drain(..).for_each(|(pin, value)| pin.set(value));
        self.unsettled |= written;
        if self.pumps.starting {
            self.must_evaluate |= self.pumps.begin();
        }
        if std::mem::take(&mut self.links_touched) {
            self.must_evaluate |= self.advance_links::<KIND>(now, wakeups);
        }
        if std::mem::take(&mut self.must_evaluate) {
            self.evaluate_again::<KIND>(now, wakeups)?;
        } else if written {
            self.check_watches(wakeups);
            self.clocks.visit_next_edge(moment);
        }
        Ok(())
    }
}
