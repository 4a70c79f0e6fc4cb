//! Where a task is in a running simulation, and the handles through which it works.

use std::any::TypeId;
use std::cell::RefMut;
use std::rc::Rc;

use spwsim_kernel::journal::Journal;
use spwsim_kernel::{ClockId, Clocks, Pins, Tasks};
use spwsim_link::Link;
use spwsim_model::{Instance, Pin};
use spwsim_script::Quantity;

use super::{Executors, Simulation, Slot, Target};
use crate::time::{exact, halves};

/// A task's place in the simulation: one device, and one link or bus of it.
///
/// It hands out [`Tasks`], [`Pins`], [`Clocks`] and a [`Link`]. Code that needs only one of them
/// should take that. The methods of [`Tasks`] are also here, as shorthands.
///
/// Waits are futures, and may be dropped at any time. Await only these: the scheduler wakes
/// tasks by itself, and ignores wakers.
#[derive(Clone)]
pub struct Context {
    pub(crate) simulation: Rc<Simulation>,
    pub(crate) slot: Slot,
    tasks: Tasks,
    pins: Pins,
    clocks: Clocks,
    link: Link,
}

impl Context {
    /// Time and tasks.
    #[inline]
    pub fn tasks(&self) -> &Tasks {
        &self.tasks
    }

    /// The device's pins.
    #[inline]
    pub fn pins(&self) -> &Pins {
        &self.pins
    }

    /// The device's clocks.
    #[inline]
    pub fn clocks(&self) -> &Clocks {
        &self.clocks
    }

    /// The partner and the monitor on this task's link.
    #[inline]
    pub fn link(&self) -> &Link {
        &self.link
    }

    /// The device and its configuration.
    #[inline]
    pub fn target(&self) -> &Target {
        self.whole_target().of_node(self.slot.node)
    }

    /// Which instance of its component this task serves.
    #[inline]
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// The same simulation, seen from another link or bus.
    #[must_use]
    pub fn at(&self, slot: Slot) -> Self {
        Self::new(self.simulation.clone(), slot)
    }

    /// The running model. Its holder may look at a clock at any time, so from this call on every
    /// clock edge is simulated. That is slower: to find pins, prefer [`pins`](Self::pins).
    pub fn instance(&self) -> Rc<Instance> {
        self.pins.share_instance()
    }

    /// State that outlives a command: one of each type for each slot, made on first use.
    pub fn state<T: 'static>(&self, make: impl FnOnce() -> T) -> Rc<T> {
        let key = (TypeId::of::<T>(), self.slot);
        let known = self.simulation.states.borrow().get(&key).cloned();
        known.and_then(|state| state.downcast().ok()).unwrap_or_else(|| {
            let state = Rc::new(make());
            self.simulation.states.borrow_mut().insert(key, state.clone());
            state
        })
    }

    /// A generator of its own for the caller, decided by the run's seed.
    pub fn random(&self) -> fastrand::Rng {
        self.simulation.random.borrow_mut().fork()
    }

    /// Starts a clock, or changes its period.
    pub fn run_clock(&self, clock: ClockId, period: Quantity) {
        let shifted = self.simulation.shift_phases;
        let delay = if shifted { self.random().u64(..exact(period).whole()) } else { 0 };
        self.clocks.run(clock, halves(period), delay);
    }

    /// Holds a clock low.
    pub fn stop_clock(&self, clock: ClockId) {
        if self.clocks.period(clock).is_some() {
            self.link.siblings().excuse_stall(self.now());
        }
        self.clocks.stop(clock);
    }

    /// State of which there is one for the whole run, made on first use.
    pub fn shared<T: Default + 'static>(&self) -> Rc<T> {
        self.at(Slot::default()).state(T::default)
    }

    /// Has `last` called when every command of the script is done, unless a failure stops it.
    pub fn at_end(&self, last: impl FnOnce() + 'static) {
        self.simulation.final_checks.borrow_mut().push(Box::new(last));
    }

    /// Waits until the power-on reset is over.
    pub async fn time_zero(&self) {
        self.tasks.until(&self.executors().activity, || self.tasks.time_zero()).await;
    }
}

#[doc(hidden)]
impl Context {
    pub fn new(simulation: Rc<Simulation>, slot: Slot) -> Self {
        let harness = &simulation.harness;
        Self {
            tasks: harness.tasks(),
            pins: harness.pins(slot.node),
            clocks: harness.clocks(slot.node),
            link: harness.links(slot.node).into_link(slot.instance),
            simulation,
            slot,
        }
    }

    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The cases and their log. Let go of it before anything else can log.
    #[inline]
    pub fn journal(&self) -> RefMut<'_, Journal> {
        self.simulation.journal.borrow_mut()
    }

    #[inline]
    pub fn executors(&self) -> &Executors {
        &self.simulation.executors
    }

    /// All that is simulated: the only device, or the network.
    #[inline]
    pub fn whole_target(&self) -> &Target {
        &self.simulation.target
    }

    /// What commands are held against: all that is simulated, or a set-up script's own device.
    #[inline]
    pub fn scripted_target(&self) -> &Target {
        if self.tasks.time_zero().is_none() { self.target() } else { self.whole_target() }
    }

    /// The simulation as each device sees it.
    pub fn every_node(&self) -> impl Iterator<Item = Self> {
        (0..self.simulation.harness.node_count()).map(|node| self.at(Slot { node, instance: 0 }))
    }
}

/// Returns an input to its idle level when a command ends, however it ends.
pub struct Strobe<'a> {
    pins: &'a Pins,
    pin: &'a Pin,
    raised: bool,
}

impl<'a> Strobe<'a> {
    /// Takes charge of a pin that is low.
    pub fn new(context: &'a Context, pin: &'a Pin) -> Self {
        Self { pins: context.pins(), pin, raised: false }
    }

    /// Drives it high or low, as [`Pins::drive`] does.
    #[inline]
    pub fn drive(&mut self, raised: bool) {
        if std::mem::replace(&mut self.raised, raised) != raised {
            self.pins.drive(self.pin, raised.into());
        }
    }
}

impl Drop for Strobe<'_> {
    fn drop(&mut self) {
        self.drive(false);
    }
}
