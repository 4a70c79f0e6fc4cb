//! One model instance with its clocks. This is the hot loop.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use spwsim_model::{ClockPin, Instance, Pin, Stopped};

use crate::clock::{ClockId, ClockTree};
use crate::peripherals::{GENERAL, Loop, NETWORK, Peripherals, SIMPLE};
use crate::time::{Moment, NEVER, Time};
use crate::wakeups::{Ticket, Wakeups};

/// Why the loop has handed back control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// Tasks want to see the values from before a clock edge.
    BeforeEdge,
    /// Tasks are due, or peripherals have found something.
    Settled,
    /// Nothing more happens before the limit.
    Limit,
}

/// The time that the loop may let pass.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub now: &'a Cell<Time>,
    pub limit: Time,
    pub heartbeat: &'a AtomicU64,
}

impl Stretch<'_> {
    #[inline(always)]
    pub fn move_to(self, now: Time) {
        self.now.set(now);
        self.heartbeat.store(now, Ordering::Relaxed);
    }
}

/// A task that waits for a pin to leave a value.
struct Watch {
    pin: Pin,
    value: u64,
    /// The bits of the value that count. A change in which are unknown always does.
    mask: u64,
    unknown: u64,
    ticket: Ticket,
}

impl Watch {
    #[inline(always)]
    fn is_due(&self) -> bool {
        (self.pin.get() ^ self.value) & self.mask != 0 || self.pin.unknown() != self.unknown
    }
}

/// One model instance with its clocks.
pub struct Node {
    pub(crate) instance: Rc<Instance>,
    pub(crate) clocks: ClockTree,
    watches: Vec<Watch>,
    writes: Vec<(Pin, u64)>,
    /// A task has done something that the model must see in this instant.
    pub(crate) must_evaluate: bool,
    /// A task has changed the peripherals, or which clock edges take an instant.
    pub(crate) must_reschedule: bool,
    /// A task holds the instance itself, so it can look at a clock at any time.
    pub(crate) is_instance_shared: bool,
    /// The time that waves count from, if they are being recorded.
    pub(crate) waves_from: Option<Time>,
    /// The model keeps time itself, so its outputs can change between instants.
    has_delays: bool,
    /// Inputs have changed since the last evaluation.
    unsettled: bool,
    /// The count of the tasks' turns at the last full evaluation. A task can set any pin.
    turns_seen: u64,
    /// Every clock edge takes an instant.
    visits_every_edge: bool,
    /// The instant whose pre-edge tasks have run, and whose edge is still to be made.
    sampled: Time,
    /// In a network: when it last had a turn.
    last_instant: Time,
}

impl Node {
    /// A node without clocks.
    pub fn new(instance: Instance) -> Self {
        Self {
            has_delays: instance.is_four_valued(),
            instance: Rc::new(instance),
            clocks: ClockTree::new(),
            watches: Vec::new(),
            writes: Vec::new(),
            must_evaluate: true,
            must_reschedule: false,
            is_instance_shared: false,
            waves_from: None,
            unsettled: false,
            turns_seen: 0,
            visits_every_edge: false,
            sampled: NEVER,
            last_instant: 0,
        }
    }

    /// The clock of that name, which starts stopped if it is new. It drives the model's signal of
    /// the same name, or without one only paces tasks.
    pub fn add_clock(&mut self, name: &str) -> ClockId {
        self.clocks.find(name).unwrap_or_else(|| self.clocks.add(name, self.instance.clock(name)))
    }

    /// Has `follower` take the edges of `leader` until it is run or stopped itself. A leader can
    /// have one follower.
    pub fn follow_clock(&mut self, follower: ClockId, leader: ClockId) {
        self.clocks.follow(follower, leader);
    }

    /// Writes a pin once this instant's clock edges have been evaluated.
    #[inline]
    pub(crate) fn write(&mut self, pin: &Pin, value: u64) {
        self.writes.push((pin.clone(), value));
    }

    /// Whether tasks have done something that [`settle`](Self::settle) has yet to land.
    #[inline]
    pub(crate) fn has_pending_changes(&self) -> bool {
        self.must_evaluate
            || self.must_reschedule
            || !self.writes.is_empty()
            || self.must_start_visiting_every_edge()
    }

    /// Whether someone has come to be able to see the clocks' pins.
    #[inline]
    fn must_start_visiting_every_edge(&self) -> bool {
        !self.visits_every_edge
            && (self.instance.has_shown_a_clock()
                || self.is_instance_shared
                || self.waves_from.is_some())
    }

    /// Lets tasks and peripherals wait for a clock's rising edges.
    #[inline]
    pub(crate) fn visit_rising_edges(&mut self, clock: ClockId, moment: Moment) {
        // A network learns of the new edges when the node settles.
        self.must_reschedule |= self.clocks.visit_rising_edges(clock, moment);
    }

    /// Has the current task woken when `pin` changes under `mask`, or in which bits are unknown.
    #[inline]
    pub(crate) fn watch(&mut self, pin: &Pin, mask: u64, wakeups: &Wakeups) {
        self.watches.retain(|watch| wakeups.is_valid(watch.ticket));
        let (value, unknown) = (pin.get(), pin.unknown());
        self.watches.push(Watch {
            pin: pin.clone(),
            value,
            mask,
            unknown,
            ticket: wakeups.ticket(),
        });
    }

    #[inline]
    fn is_simple(&self, peripherals: &impl Peripherals) -> bool {
        peripherals.is_simple() && self.waves_from.is_none() && !self.has_delays
    }

    /// Lets time pass for the only node.
    pub(crate) fn advance(
        &mut self,
        peripherals: &mut impl Peripherals,
        stretch: Stretch,
        wakeups: &mut Wakeups,
    ) -> Result<Pause, Stopped> {
        if self.is_simple(peripherals) {
            self.run::<SIMPLE>(peripherals, stretch, wakeups)
        } else {
            self.run::<GENERAL>(peripherals, stretch, wakeups)
        }
    }

    #[inline(never)]
    fn run<const LOOP: Loop>(
        &mut self,
        peripherals: &mut impl Peripherals,
        stretch: Stretch,
        wakeups: &mut Wakeups,
    ) -> Result<Pause, Stopped> {
        loop {
            if LOOP != SIMPLE
                && let Some(origin) = self.waves_from
                && self.sampled != stretch.now.get()
            {
                self.instance.dump_waves(stretch.now.get() - origin);
            }
            let now = self.next_event(peripherals).min(wakeups.next_deadline);
            if now > stretch.limit {
                return Ok(Pause::Limit);
            }
            if LOOP == GENERAL
                && self.has_delays
                && self.stops_before(peripherals, now, stretch, wakeups)?
            {
                if !wakeups.ready.is_empty() || peripherals.has_findings() {
                    return Ok(Pause::Settled);
                }
                continue;
            }
            stretch.move_to(now);
            if self.clocks.awaited
                && self.sampled != now
                && self.wake_before_edge::<LOOP>(peripherals, now, wakeups)?
            {
                self.sampled = now;
                return Ok(Pause::BeforeEdge);
            }
            self.make_instant::<LOOP>(peripherals, now, wakeups)?;
            if wakeups.next_deadline == now {
                wakeups.expire(now);
            }
            // One branch for all three, since each is rare.
            if !wakeups.ready.is_empty() | peripherals.has_findings() | (self.sampled == now) {
                self.sampled = NEVER;
                return Ok(Pause::Settled);
            }
        }
    }

    /// Lets a model with delays run up to `next`. If its outputs change sooner, that makes an instant
    /// of its own, and this says so.
    fn stops_before(
        &mut self,
        peripherals: &mut impl Peripherals,
        next: Time,
        stretch: Stretch,
        wakeups: &mut Wakeups,
    ) -> Result<bool, Stopped> {
        self.foresee(peripherals, wakeups);
        let Some(now) = self.instance.run_until(next)? else { return Ok(false) };
        stretch.move_to(now);
        peripherals.observe::<GENERAL>(now, wakeups);
        self.check_watches(wakeups);
        if peripherals.respond(wakeups) {
            self.evaluate_in_full::<GENERAL>(peripherals, now, wakeups)?;
        }
        Ok(now < next)
    }

    /// Tells the model which edges come before anything else does, unless its outputs change.
    fn foresee(&self, peripherals: &impl Peripherals, wakeups: &Wakeups) {
        if self.instance.is_ahead() {
            return;
        }
        let is_quiet = self.sampled == NEVER
            && wakeups.ready.is_empty()
            && wakeups.sampling.is_empty()
            && !peripherals.has_findings()
            && !self.watches.iter().any(Watch::is_due);
        let Some(outlook) = peripherals.outlook().filter(|_| is_quiet) else { return };
        let is_watched = |pin: &ClockPin| {
            self.watches.iter().any(|watch| watch.mask != 0 && pin.drives(&watch.pin))
        };
        let edges = |end: Time| {
            let wires = outlook.edges.iter().flatten().copied();
            self.clocks.edges_before(end).chain(wires.filter(move |&(time, ..)| time < end))
        };
        let mut end = self.clocks.horizon().min(outlook.until).min(wakeups.next_deadline);
        let answered = self.clocks.next_rise_of(outlook.clocks);
        end = end.min(answered.saturating_add(1));
        if self.watches.iter().any(|watch| watch.mask != 0) {
            let watched = edges(end).filter(|(_, pin, _)| is_watched(pin));
            end = watched.map(|(time, ..)| time).fold(end, Time::min);
        }
        if end != NEVER {
            let idle = outlook.idle.filter(|idle| !idle.outputs.into_iter().any(is_watched));
            self.instance.foresee(edges(end), end.min(answered), idle);
        }
    }

    #[inline(always)]
    pub(crate) fn next_event(&self, peripherals: &impl Peripherals) -> Time {
        self.clocks.next_edge.min(peripherals.next_event())
    }

    /// In a network: records the waves of the last instant in which this node did anything.
    #[inline]
    pub(crate) fn begin_instant(&mut self, now: Time) {
        let last = std::mem::replace(&mut self.last_instant, now);
        if let Some(origin) = self.waves_from
            && last != now
        {
            self.instance.dump_waves(last.saturating_sub(origin));
        }
    }

    /// Wakes the tasks that want the values from before an edge at `now`. Says if any task does.
    #[inline]
    pub(crate) fn wake_before_edge<const LOOP: Loop>(
        &mut self,
        peripherals: &mut impl Peripherals,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<bool, Stopped> {
        if self.clocks.next_edge != now {
            return Ok(false);
        }
        self.clocks.sample(now, wakeups);
        if self.unsettled && !wakeups.sampling.is_empty() {
            self.evaluate_in_full::<LOOP>(peripherals, now, wakeups)?;
        }
        Ok(!wakeups.sampling.is_empty())
    }

    /// Makes the clock edges and the peripherals' events that are due `now`.
    #[inline(always)]
    pub(crate) fn make_instant<const LOOP: Loop>(
        &mut self,
        peripherals: &mut impl Peripherals,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        let mut changed = self.clocks.next_edge == now;
        if changed {
            if self.unsettled && peripherals.samples_at(&self.clocks, now) {
                self.evaluate_in_full::<LOOP>(peripherals, now, wakeups)?;
            }
            // The outputs keep their values until the evaluation.
            peripherals.sample(self.clocks.toggle(now));
        }
        if peripherals.next_event() == now {
            changed |= peripherals.drive::<LOOP>(now, wakeups);
        }
        if !changed {
            return Ok(());
        }
        if self.unsettled || self.turns_seen != wakeups.turns {
            return self.evaluate_in_full::<LOOP>(peripherals, now, wakeups);
        }
        self.instance.set_time(now);
        if LOOP == GENERAL && self.has_delays {
            self.foresee(peripherals, wakeups);
        }
        self.instance.step()?;
        peripherals.observe::<LOOP>(now, wakeups);
        self.check_watches(wakeups);
        if peripherals.respond(wakeups) {
            return self.evaluate_in_full::<LOOP>(peripherals, now, wakeups);
        }
        Ok(())
    }

    /// Evaluates every input, and again for as long as the peripherals respond.
    #[inline(never)]
    fn evaluate_in_full<const LOOP: Loop>(
        &mut self,
        peripherals: &mut impl Peripherals,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        self.unsettled = false;
        self.turns_seen = wakeups.turns;
        self.instance.set_time(now);
        loop {
            if LOOP == GENERAL && self.has_delays {
                self.foresee(peripherals, wakeups);
            }
            self.instance.eval()?;
            peripherals.observe::<LOOP>(now, wakeups);
            self.check_watches(wakeups);
            if !peripherals.respond(wakeups) {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn check_watches(&mut self, wakeups: &mut Wakeups) {
        let mut index = 0;
        while let Some(watch) = self.watches.get(index) {
            if !watch.is_due() {
                index += 1;
            } else {
                wakeups.wake(self.watches.swap_remove(index).ticket);
            }
        }
    }

    /// Lands what tasks have done to the only node.
    pub(crate) fn settle(
        &mut self,
        peripherals: &mut impl Peripherals,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        if self.is_simple(peripherals) {
            self.apply_changes::<SIMPLE>(peripherals, now, wakeups)
        } else {
            self.apply_changes::<GENERAL>(peripherals, now, wakeups)
        }
    }

    /// Lands what tasks have done to a node of a network.
    pub(crate) fn settle_in_network(
        &mut self,
        peripherals: &mut impl Peripherals,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        self.begin_instant(now);
        self.apply_changes::<NETWORK>(peripherals, now, wakeups)
    }

    /// Synchronous writes wait for the next event, and are evaluated before any edge samples them.
    #[inline]
    fn apply_changes<const LOOP: Loop>(
        &mut self,
        peripherals: &mut impl Peripherals,
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<(), Stopped> {
        let moment = Moment { now, before_edge: false };
        if self.must_start_visiting_every_edge() {
            self.visits_every_edge = true;
            self.clocks.visit_every_edge(moment);
        }
        let written = !self.writes.is_empty();
        self.writes.drain(..).for_each(|(pin, value)| pin.set(value));
        self.unsettled |= written;
        if std::mem::take(&mut self.must_reschedule) {
            self.must_evaluate |= peripherals.begin_work();
            self.must_evaluate |= peripherals.drive::<LOOP>(now, wakeups);
        }
        if std::mem::take(&mut self.must_evaluate) {
            self.evaluate_in_full::<LOOP>(peripherals, now, wakeups)?;
        } else if written {
            self.check_watches(wakeups);
            self.clocks.visit_next_edge(moment);
        }
        Ok(())
    }
}
