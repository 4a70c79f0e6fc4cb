//! The clocks of one device.
//!
//! An edge is *visited* if it takes an instant of its own. The others are made when someone looks.

mod oscillator;

use oscillator::{Oscillator, Visited};
use spwsim_model::ClockPin;

use crate::time::{Moment, NEVER, Period, Time};
use crate::wakeups::{Ticket, Wakeups};

/// How far a simulator in another process may run ahead. It often stops much sooner.
const FORESEEN_PERIODS: Time = 16;

/// One of a device's clock inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockId(usize);

/// Some of the clocks that peripherals have [subscribed](crate::Clocks::subscribe) to, a bit each.
pub type ClockSet = u64;

struct Running {
    oscillator: Oscillator,
    id: ClockId,
    /// The inputs that it drives.
    driven: ClockSet,
    waiting: Vec<Ticket>,
}

struct Input {
    name: String,
    pin: Option<ClockPin>,
    /// The input whose oscillator drives this one; usually itself.
    source: ClockId,
    /// Where that is among the running ones.
    position: Option<usize>,
    /// The edges that the model, tasks or peripherals can notice.
    visited: Visited,
    /// Itself, once peripherals have subscribed to it.
    set: ClockSet,
    /// How many of its rising edges tasks have been woken for.
    samples: u64,
    /// Tasks that wait for it to run again.
    stalled: Vec<Ticket>,
}

/// The clock inputs of one model, and the oscillators that drive them.
pub struct ClockTree {
    inputs: Vec<Input>,
    /// The fastest that is visited comes first.
    running: Vec<Running>,
    /// An edge that takes an instant even if nobody can notice it.
    extra_edge: Time,
    /// The next instant for any but the first.
    next_slow_edge: Time,
    /// The next instant for any.
    pub(crate) next_edge: Time,
    /// Whether any task may be waiting for an edge.
    pub(crate) awaited: bool,
}

impl ClockTree {
    pub(crate) fn new() -> Self {
        Self {
            inputs: Vec::new(),
            running: Vec::new(),
            extra_edge: NEVER,
            next_slow_edge: NEVER,
            next_edge: NEVER,
            awaited: false,
        }
    }

    /// Adds a stopped clock. Without a pin it only paces tasks.
    pub(crate) fn add(&mut self, name: &str, pin: Option<ClockPin>) -> ClockId {
        let source = ClockId(self.inputs.len());
        self.inputs.push(Input {
            name: name.into(),
            visited: pin.as_ref().map_or(Visited::None, Visited::needed_by),
            set: 0,
            pin,
            source,
            position: None,
            samples: 0,
            stalled: Vec::new(),
        });
        source
    }

    pub(crate) fn find(&self, name: &str) -> Option<ClockId> {
        self.inputs.iter().position(|input| input.name.eq_ignore_ascii_case(name)).map(ClockId)
    }

    pub(crate) fn name(&self, id: ClockId) -> &str {
        &self.inputs[id.0].name
    }

    /// Drives `id` from the oscillator of `source` until it is given its own. Neither runs yet.
    pub(crate) fn follow(&mut self, id: ClockId, source: ClockId) {
        self.inputs[id.0].source = source;
    }

    #[inline]
    fn oscillator(&self, id: ClockId) -> Option<&Oscillator> {
        Some(&self.running[self.inputs[id.0].position?].oscillator)
    }

    /// Its period to the picosecond, if it runs.
    pub(crate) fn period(&self, id: ClockId) -> Option<Time> {
        self.oscillator(id).map(Oscillator::period)
    }

    pub(crate) fn slowest_period(&self) -> Time {
        self.running.iter().map(|one| one.oscillator.period()).max().unwrap_or(0)
    }

    /// Whether a clock whose rises are visited has one at `time`.
    #[inline]
    pub fn rises_at(&self, id: ClockId, time: Time) -> bool {
        self.oscillator(id).is_some_and(|oscillator| oscillator.rises_at(time))
    }

    /// Takes an input off the oscillator that it follows.
    fn detach(&mut self, id: ClockId, wakeups: &mut Wakeups) {
        let input = &mut self.inputs[id.0];
        let was_following = input.source != id;
        input.source = id;
        if was_following && let Some(position) = input.position.take() {
            input.pin.as_ref().inspect(|pin| pin.set(false));
            self.running[position].waiting.drain(..).for_each(|ticket| wakeups.wake(ticket));
        }
    }

    /// Starts a clock with a rising edge one period and `delay` from now, or changes its pace.
    pub(crate) fn run(
        &mut self,
        id: ClockId,
        moment: Moment,
        phases: [Period; 2],
        delay: Time,
        wakeups: &mut Wakeups,
    ) {
        self.catch_up(moment);
        self.detach(id, wakeups);
        if let Some(position) = self.inputs[id.0].position {
            self.running[position].oscillator.set_phases(moment.now, phases);
        } else {
            let oscillator = Oscillator::new(moment.now + delay, phases);
            for input in self.inputs.iter_mut().filter(|input| input.source == id) {
                input.stalled.drain(..).for_each(|ticket| wakeups.wake(ticket));
            }
            self.running.push(Running { oscillator, id, driven: 0, waiting: Vec::new() });
        }
        self.arrange();
    }

    /// Holds a clock low.
    pub(crate) fn stop(&mut self, id: ClockId, moment: Moment, wakeups: &mut Wakeups) {
        self.catch_up(moment);
        self.detach(id, wakeups);
        if let Some(position) = self.inputs[id.0].position {
            let stopped = self.running.remove(position);
            stopped.oscillator.drive(false);
            stopped.waiting.into_iter().for_each(|ticket| wakeups.wake(ticket));
        }
        self.arrange();
    }

    /// Gives every clock's pin the level that it has at this moment.
    pub(crate) fn catch_up(&mut self, moment: Moment) {
        self.running.iter_mut().for_each(|one| one.oscillator.catch_up(moment.last_edges()));
    }

    /// From the next instant on, each rise of this clock takes one. Says whether that is news.
    #[inline]
    pub(crate) fn visit_rising_edges(&mut self, id: ClockId, moment: Moment) -> bool {
        if self.inputs[id.0].visited != Visited::None {
            return false;
        }
        self.inputs[id.0].visited = Visited::Rising;
        self.catch_up(moment);
        let unvisited = self.running.iter_mut().filter(|one| one.oscillator.due() == NEVER);
        unvisited.for_each(|one| one.oscillator.catch_up(moment.now));
        self.arrange();
        true
    }

    /// From now on, every edge of every clock does.
    pub(crate) fn visit_every_edge(&mut self, moment: Moment) {
        self.inputs.iter_mut().for_each(|input| input.visited = Visited::All);
        self.catch_up(moment);
        self.arrange();
    }

    /// The set of this clock alone, which [`toggle`](Self::toggle) reports from now on.
    pub(crate) fn subscribe(&mut self, id: ClockId) -> ClockSet {
        if self.inputs[id.0].set == 0 {
            let taken = self.inputs.iter().filter(|input| input.set != 0).count();
            assert!(taken < 64, "peripherals can subscribe to 64 clocks");
            let input = &mut self.inputs[id.0];
            input.set = 1 << taken;
            if let Some(position) = input.position {
                self.running[position].driven |= input.set;
            }
        }
        self.inputs[id.0].set
    }

    /// Makes the next edge of any clock take an instant.
    pub(crate) fn visit_next_edge(&mut self, moment: Moment) {
        self.catch_up(moment);
        self.extra_edge =
            self.running.iter().map(|one| one.oscillator.next()).fold(NEVER, Time::min);
        self.find_next_edge();
    }

    /// Follows a change in what runs or is visited. The oscillators must have caught up.
    fn arrange(&mut self) {
        for Running { oscillator, id, driven, .. } in &mut self.running {
            let inputs = || self.inputs.iter().filter(|input| input.source == *id);
            oscillator
                .set_visited(inputs().map(|input| input.visited).fold(Visited::None, Ord::max));
            oscillator.pin =
                inputs().filter_map(|input| input.pin.clone()).reduce(ClockPin::joined);
            *driven = inputs().map(|input| input.set).sum();
        }
        self.running.sort_by_key(|one| (one.oscillator.due() == NEVER, one.oscillator.period()));
        for input in &mut self.inputs {
            input.position = self.running.iter().position(|one| one.id == input.source);
        }
        self.find_next_edge();
    }

    #[inline(always)]
    fn find_next_edge(&mut self) {
        let mut edges = self.running.iter().map(|one| one.oscillator.due());
        let fastest = edges.next().unwrap_or(NEVER);
        self.next_slow_edge = edges.fold(self.extra_edge, Time::min);
        self.next_edge = fastest.min(self.next_slow_edge);
    }

    /// The oscillator of `id`, and how many of its rising edges tasks have been woken for.
    #[inline]
    pub(crate) fn samples(&self, id: ClockId) -> (ClockId, u64) {
        let source = self.inputs[id.0].source;
        (source, self.inputs[source.0].samples)
    }

    /// Has the current task woken just before the next rise of a clock whose rises are visited.
    #[inline]
    pub(crate) fn await_edge(&mut self, id: ClockId, wakeups: &Wakeups) {
        let waiting = match self.inputs[id.0].position {
            Some(position) => &mut self.running[position].waiting,
            None => &mut self.inputs[id.0].stalled,
        };
        waiting.retain(|&ticket| wakeups.is_valid(ticket));
        waiting.push(wakeups.ticket());
        self.awaited = true;
    }

    /// Wakes the tasks that wait for an edge that comes `now`.
    #[inline]
    pub(crate) fn sample(&mut self, now: Time, wakeups: &mut Wakeups) {
        self.awaited = false;
        for one in self.running.iter_mut().filter(|one| !one.waiting.is_empty()) {
            if one.oscillator.rises_at(now) {
                self.inputs[one.id.0].samples += 1;
                one.waiting.drain(..).for_each(|ticket| wakeups.wake_before_edge(ticket));
            } else {
                self.awaited = true;
            }
        }
    }

    /// The first rise that a task waits for, or else a time not far ahead.
    pub(crate) fn horizon(&self) -> Time {
        let horizon = |Running { oscillator, waiting, .. }: &Running| {
            if !waiting.is_empty() {
                return oscillator.next_rise();
            }
            oscillator.due().saturating_add(oscillator.period().saturating_mul(FORESEEN_PERIODS))
        };
        self.running.iter().map(horizon).fold(NEVER, Time::min)
    }

    /// When the first of these clocks next rises.
    pub(crate) fn next_rise_of(&self, clocks: ClockSet) -> Time {
        let running = self.running.iter().filter(|one| one.driven & clocks != 0);
        running.map(|one| one.oscillator.next_rise()).fold(NEVER, Time::min)
    }

    /// The edges on the model's pins before `horizon`. All of them must be visited.
    pub(crate) fn edges_before(
        &self,
        horizon: Time,
    ) -> impl Iterator<Item = (Time, &ClockPin, bool)> {
        let pins = self
            .running
            .iter()
            .filter_map(|one| Some((&one.oscillator, one.oscillator.pin.as_ref()?)));
        pins.flat_map(move |(oscillator, pin)| {
            let edges = oscillator.edges().take_while(move |&(time, _)| time < horizon);
            edges.map(move |(time, level)| (time, pin, level))
        })
    }

    /// Makes the edges that are due `now`, and gives the set of the clocks that have risen.
    #[inline(always)]
    pub(crate) fn toggle(&mut self, now: Time) -> ClockSet {
        // Most instants belong to the fastest clock alone.
        if self.next_slow_edge > now {
            let fastest = &mut self.running[0];
            let rose = fastest.oscillator.make_due_edge();
            self.next_edge = fastest.oscillator.due().min(self.next_slow_edge);
            if rose { fastest.driven } else { 0 }
        } else {
            self.toggle_any(now)
        }
    }

    #[inline(never)]
    fn toggle_any(&mut self, now: Time) -> ClockSet {
        if self.extra_edge <= now {
            self.extra_edge = NEVER;
        }
        let (mut risen, mut next_slow_edge) = (0, self.extra_edge);
        for (position, one) in self.running.iter_mut().enumerate() {
            if one.oscillator.due() == now && one.oscillator.make_due_edge() {
                risen |= one.driven;
            }
            if position > 0 {
                next_slow_edge = next_slow_edge.min(one.oscillator.due());
            }
        }
        let fastest = self.running.first().map_or(NEVER, |one| one.oscillator.due());
        (self.next_slow_edge, self.next_edge) = (next_slow_edge, fastest.min(next_slow_edge));
        risen
    }
}
