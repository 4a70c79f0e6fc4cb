//! A task's way to the clocks of one node.

use std::future::{Future, poll_fn};
use std::rc::Rc;
use std::task::Poll;

use crate::clock::{ClockId, ClockSet};
use crate::time::{Period, Time};
use crate::world::World;

/// A handle on the clocks of one device.
#[derive(Clone)]
pub struct Clocks {
    world: Rc<World>,
    node: usize,
}

impl Clocks {
    pub(crate) fn new(world: &Rc<World>, node: usize) -> Self {
        Self { world: world.clone(), node }
    }

    /// The clock of that name.
    pub fn find(&self, name: &str) -> Option<ClockId> {
        self.world.nodes.borrow()[self.node].clocks.find(name)
    }

    /// A clock's name.
    pub fn name(&self, clock: ClockId) -> String {
        self.world.nodes.borrow()[self.node].clocks.name(clock).into()
    }

    /// A clock's period to about a picosecond, if it runs.
    pub fn period(&self, clock: ClockId) -> Option<Time> {
        self.world.nodes.borrow()[self.node].clocks.period(clock)
    }

    /// Waits until just before the next rising edge: pins still have the values that the edge
    /// samples. Await [`Tasks::settle`](crate::Tasks::settle) next to see the values after it.
    #[inline]
    pub fn rising_edge(&self, clock: ClockId) -> impl Future<Output = ()> {
        let mut awaited = None;
        poll_fn(move |_| {
            let node = &mut self.world.nodes.borrow_mut()[self.node];
            let (oscillator, edges) = node.clocks.samples(clock);
            if awaited == Some((oscillator, edges)) {
                return Poll::Ready(());
            }
            awaited = Some((oscillator, edges + 1));
            node.visit_rising_edges(clock, self.world.moment());
            node.clocks.await_edge(clock, &self.world.wakeups.borrow());
            Poll::Pending
        })
    }
}

#[doc(hidden)]
impl Clocks {
    /// The longest period of those that run, or 0.
    pub fn slowest_period(&self) -> Time {
        self.world.nodes.borrow()[self.node].clocks.slowest_period()
    }

    /// Starts a clock with a rising edge one period and `delay` from now, or changes its pace.
    /// `phases` are how long it stays low, and high.
    pub fn run(&self, clock: ClockId, phases: [Period; 2], delay: Time) {
        let moment = self.world.moment();
        let node = &mut self.world.nodes.borrow_mut()[self.node];
        node.clocks.run(clock, moment, phases, delay, &mut self.world.wakeups.borrow_mut());
        node.must_evaluate = true;
    }

    /// Holds a clock low.
    pub fn stop(&self, clock: ClockId) {
        let moment = self.world.moment();
        let node = &mut self.world.nodes.borrow_mut()[self.node];
        node.clocks.stop(clock, moment, &mut self.world.wakeups.borrow_mut());
        node.must_evaluate = true;
    }

    /// Has the peripherals told of each rise of a clock from now on, as this set.
    pub fn subscribe(&self, clock: ClockId) -> ClockSet {
        let node = &mut self.world.nodes.borrow_mut()[self.node];
        node.visit_rising_edges(clock, self.world.moment());
        node.clocks.subscribe(clock)
    }
}
