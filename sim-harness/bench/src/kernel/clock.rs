//! The clocks of one device.

use spwsim_model::Pin;
use spwsim_protocol::{NEVER, Period, Time};

use super::{Ticket, Wakeups};

/// One of a device's clock inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockId(usize);

/// A clock that runs.
struct Oscillator {
    next: Time,
    residue: u64,
    /// How long it stays low, and high.
    phases: [Period; 2],
    high: bool,
    pin: Option<Pin>,
    /// An input that has no oscillator of its own.
    follower: Option<Pin>,
    id: ClockId,
    waiting: Vec<Ticket>,
}

impl Oscillator {
    #[inline(always)]
    fn toggle(&mut self) {
        self.high = !self.high;
        self.next = self.phases[usize::from(self.high)].after(self.next, &mut self.residue);
        if let Some(pin) = &self.pin {
            pin.set(self.high.into());
        }
        if let Some(pin) = &self.follower {
            pin.set(self.high.into());
        }
    }
}

struct Input {
    name: String,
    pin: Option<Pin>,
    /// The input whose oscillator drives this one; usually itself.
    source: ClockId,
    /// How many of its rising edges tasks have been woken for.
    samples: u64,
    /// Tasks that wait for it to run again.
    stalled: Vec<Ticket>,
}

pub(crate) struct Clocks {
    inputs: Vec<Input>,
    /// The fastest first.
    running: Vec<Oscillator>,
    /// The next edge of any but the fastest.
    next_slow_edge: Time,
    pub next_edge: Time,
    /// Whether any task may be waiting for an edge.
    pub awaited: bool,
}

impl Clocks {
    pub fn new() -> Self {
        Self {
            inputs: Vec::new(),
            running: Vec::new(),
            next_slow_edge: NEVER,
            next_edge: NEVER,
            awaited: false,
        }
    }

    /// Adds a stopped clock. Without a pin it only paces tasks.
    pub fn add(&mut self, name: &str, pin: Option<Pin>) -> ClockId {
        let source = ClockId(self.inputs.len());
        self.inputs.push(Input { name: name.into(), pin, source, samples: 0, stalled: Vec::new() });
        source
    }

    pub fn find(&self, name: &str) -> Option<ClockId> {
        self.inputs.iter().position(|input| input.name.eq_ignore_ascii_case(name)).map(ClockId)
    }

    pub fn name(&self, id: ClockId) -> &str {
        &self.inputs[id.0].name
    }

    /// Drives `id` from the oscillator of `source` until it is given its own. Neither runs yet.
    pub fn follow(&mut self, id: ClockId, source: ClockId) {
        self.inputs[id.0].source = source;
    }

    fn position(&self, id: ClockId) -> Option<usize> {
        let source = self.inputs[id.0].source;
        self.running.iter().position(|oscillator| oscillator.id == source)
    }

    /// Its period to the picosecond, if it runs.
    pub fn period(&self, id: ClockId) -> Option<Time> {
        self.position(id).map(|at| self.running[at].phases.iter().map(|phase| phase.whole()).sum())
    }

    pub fn slowest_period(&self) -> Time {
        self.running.iter().filter_map(|one| self.period(one.id)).max().unwrap_or(0)
    }

    /// Takes an input off the oscillator that it follows.
    fn detach(&mut self, id: ClockId, wakeups: &mut Wakeups) {
        if self.inputs[id.0].source == id {
            return;
        }
        if let Some(position) = self.position(id) {
            let source = &mut self.running[position];
            source.follower.take().inspect(|pin| pin.set(0));
            source.waiting.drain(..).for_each(|ticket| wakeups.wake(ticket));
        }
        self.inputs[id.0].source = id;
    }

    /// Starts a clock with a rising edge one period and `delay` from now, or changes its pace.
    pub fn run(
        &mut self,
        id: ClockId,
        now: Time,
        phases: [Period; 2],
        delay: Time,
        wakeups: &mut Wakeups,
    ) {
        self.detach(id, wakeups);
        if let Some(position) = self.position(id) {
            let oscillator = &mut self.running[position];
            oscillator.phases = phases;
            let latest = now + phases[usize::from(oscillator.high)].whole() + 1;
            oscillator.next = oscillator.next.min(latest);
        } else {
            let mut residue = 0;
            let next =
                phases.iter().fold(now + delay, |time, phase| phase.after(time, &mut residue));
            let (mut pin, mut follower) = (None, None);
            for (index, input) in
                self.inputs.iter_mut().enumerate().filter(|one| one.1.source == id)
            {
                *if index == id.0 { &mut pin } else { &mut follower } = input.pin.clone();
                input.stalled.drain(..).for_each(|ticket| wakeups.wake(ticket));
            }
            let waiting = Vec::new();
            self.running.push(Oscillator {
                next,
                residue,
                phases,
                high: false,
                pin,
                follower,
                id,
                waiting,
            });
        }
        self.running.sort_by_key(|one| one.phases[0].whole() + one.phases[1].whole());
        self.find_next_edge();
    }

    /// Holds a clock low.
    pub fn stop(&mut self, id: ClockId, wakeups: &mut Wakeups) {
        self.detach(id, wakeups);
        if let Some(position) = self.position(id) {
            let stopped = self.running.remove(position);
            stopped.pin.iter().chain(&stopped.follower).for_each(|pin| pin.set(0));
            stopped.waiting.into_iter().for_each(|ticket| wakeups.wake(ticket));
        }
        self.find_next_edge();
    }

    #[inline(always)]
    fn find_next_edge(&mut self) {
        let mut edges = self.running.iter().map(|one| one.next);
        let fastest = edges.next().unwrap_or(NEVER);
        self.next_slow_edge = edges.fold(NEVER, Time::min);
        self.next_edge = fastest.min(self.next_slow_edge);
    }

    /// The oscillator of `id`, and how many of its rising edges tasks have been woken for.
    #[inline]
    pub fn samples(&self, id: ClockId) -> (ClockId, u64) {
        let source = self.inputs[id.0].source;
        (source, self.inputs[source.0].samples)
    }

    /// Has the current task woken just before the next rising edge.
    #[inline]
    pub fn await_edge(&mut self, id: ClockId, wakeups: &Wakeups) {
        let waiting = match self.position(id) {
            Some(position) => &mut self.running[position].waiting,
            None => &mut self.inputs[id.0].stalled,
        };
        waiting.retain(|&ticket| wakeups.is_valid(ticket));
        waiting.push(wakeups.ticket());
        self.awaited = true;
    }

    /// Wakes the tasks that wait for an edge that comes `now`.
    #[inline]
    pub fn sample(&mut self, now: Time, wakeups: &mut Wakeups) {
        self.awaited = false;
        for oscillator in self.running.iter_mut().filter(|one| !one.waiting.is_empty()) {
            if oscillator.next == now && !oscillator.high {
                self.inputs[oscillator.id.0].samples += 1;
                oscillator.waiting.drain(..).for_each(|ticket| wakeups.wake_before_edge(ticket));
            } else {
                self.awaited = true;
            }
        }
    }

    /// Makes the edges that are due `now`.
    #[inline(always)]
    pub fn toggle(&mut self, now: Time) {
        // Most instants belong to the fastest clock alone.
        if self.next_slow_edge > now {
            let fastest = &mut self.running[0];
            fastest.toggle();
            self.next_edge = fastest.next.min(self.next_slow_edge);
            return;
        }
        self.running.iter_mut().filter(|one| one.next == now).for_each(Oscillator::toggle);
        self.find_next_edge();
    }
}
