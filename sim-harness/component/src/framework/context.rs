//! What a task can do in a running simulation: wait, read and drive.

use std::any::{Any, TypeId};
use std::cell::{Ref, RefCell};
use std::collections::BTreeMap;
use std::future::Future;
use std::rc::Rc;
use std::sync::Arc;

use spwsim_kernel::{ClockId, Clocks, Event, Pins, Tasks};
use spwsim_link::{Harness, Link};
use spwsim_model::{End, Instance, Pin};
use spwsim_protocol::{Changes, Monitor, Partner, Period, Rule, Settings, Time};
use spwsim_script::Quantity;

use crate::journal::Journal;
use crate::lane::Lanes;
use crate::{Options, Target};

/// The state of one run.
pub(crate) struct Bench {
    pub harness: Harness,
    pub journal: RefCell<Journal>,
    pub lanes: Lanes,
    pub target: Arc<Target>,
    pub options: Options,
    pub states: RefCell<BTreeMap<(TypeId, Slot), Rc<dyn Any>>>,
    pub random: RefCell<fastrand::Rng>,
}

/// One instance of a component: the device that it is attached to, and its link or bus there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Slot {
    /// The device.
    pub node: usize,
    /// The position of the link or bus.
    pub instance: usize,
}

impl Slot {
    /// A link or bus of the only device.
    pub fn at(instance: usize) -> Self {
        Self { node: 0, instance }
    }
}

/// A task's place in the simulation: one device, and one link or bus of it.
///
/// It hands out [`Tasks`], [`Pins`], [`Clocks`] and a [`Link`]. Code that needs only one of them
/// should take that. Their most common methods are also here, as shorthands.
///
/// Waits are futures, and may be dropped at any time. Await only these: the scheduler wakes
/// tasks by itself, and ignores wakers.
#[derive(Clone)]
pub struct Context {
    pub(crate) bench: Rc<Bench>,
    pub(crate) slot: Slot,
    tasks: Tasks,
    pins: Pins,
    clocks: Clocks,
    link: Link,
}

/// The low and the high phase of a clock with this period.
fn halves(period: Quantity) -> [Period; 2] {
    let (numerator, denominator) = period.fraction();
    [Period::from_fraction(numerator.unsigned_abs(), 2 * denominator.unsigned_abs()); 2]
}

/// The exact length of a period.
pub(crate) fn exact(period: Quantity) -> Period {
    let (numerator, denominator) = period.fraction();
    Period::from_fraction(numerator.unsigned_abs(), denominator.unsigned_abs())
}

impl Context {
    pub(crate) fn new(bench: Rc<Bench>, slot: Slot) -> Self {
        let harness = &bench.harness;
        Self {
            tasks: harness.tasks(),
            pins: harness.pins(slot.node),
            clocks: harness.clocks(slot.node),
            link: harness.links(slot.node).into_link(slot.instance),
            bench,
            slot,
        }
    }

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
    pub fn target(&self) -> &Target {
        self.bench.target.of_node(self.slot.node)
    }

    /// What commands are held against: all that is simulated, or a set-up script's own device.
    pub(crate) fn scripted_target(&self) -> &Target {
        if self.tasks.time_zero().is_none() { self.target() } else { &self.bench.target }
    }

    /// Which instance of its component this task serves.
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// The same simulation, seen from another link or bus.
    #[must_use]
    pub fn at(&self, slot: Slot) -> Self {
        Self::new(self.bench.clone(), slot)
    }

    /// The running model. Its holder may look at a clock at any time, so from this call on every
    /// clock edge is simulated. That is slower: to find pins, prefer [`pins`](Self::pins).
    pub fn instance(&self) -> Rc<Instance> {
        self.pins.share_instance()
    }

    /// State that outlives a command: one of each type for each slot, made on first use.
    pub fn state<T: 'static>(&self, make: impl FnOnce() -> T) -> Rc<T> {
        let key = (TypeId::of::<T>(), self.slot);
        let known = self.bench.states.borrow().get(&key).cloned();
        known.and_then(|state| state.downcast().ok()).unwrap_or_else(|| {
            let state = Rc::new(make());
            self.bench.states.borrow_mut().insert(key, state.clone());
            state
        })
    }

    /// A generator of its own for the caller, decided by the run's seed.
    pub fn random(&self) -> fastrand::Rng {
        self.bench.random.borrow_mut().fork()
    }

    /// Starts a clock, or changes its period.
    pub fn run_clock(&self, clock: ClockId, period: Quantity) {
        let shifted = self.bench.options.shift_phases;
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

    /// The last characters in both directions, for the message of a failure.
    pub(crate) fn wire_history(&self, link: usize) -> Option<String> {
        if link >= self.link.siblings().count() {
            return None;
        }
        let handle = self.link.siblings().clone().into_link(link);
        let (monitor, partner) = (handle.monitor(), handle.partner());
        let ports = &self.target().configuration().links;
        let port =
            if ports.len() > 1 { format!(" on port {}", ports[link]) } else { String::new() };
        if let Some(network) = &self.bench.target.configuration().network {
            let port = network.name(End::Port { member: self.slot.node, link });
            return Some(format!(
                "{port} sent:     {}\n{port} received: {}",
                monitor.sent(),
                monitor.received()
            ));
        }
        let status = partner.status();
        let error = status.error.map(|error| format!(" ({error:?} error)")).unwrap_or_default();
        Some(format!(
            "device sent{port}:  {}\npartner sent{port}: {}\npartner state: {}{error}",
            monitor.sent(),
            monitor.received(),
            status.state,
        ))
    }
}

/// Shorthands.
impl Context {
    /// [`Tasks::spawn`].
    #[inline]
    pub fn spawn(&self, task: impl Future<Output = ()> + 'static) {
        self.tasks.spawn(task);
    }

    /// [`Tasks::now`].
    #[inline]
    pub fn now(&self) -> Time {
        self.tasks.now()
    }

    /// [`Tasks::elapsed`].
    #[inline]
    pub fn elapsed(&self) -> Time {
        self.tasks.elapsed()
    }

    /// [`Tasks::settle`].
    pub async fn settle(&self) {
        self.tasks.settle().await;
    }

    /// [`Tasks::sleep_until`].
    #[inline]
    pub fn sleep_until(&self, deadline: Time) -> impl Future<Output = ()> {
        self.tasks.sleep_until(deadline)
    }

    /// [`Tasks::sleep`].
    pub async fn sleep(&self, time: Time) {
        self.tasks.sleep(time).await;
    }

    /// [`Tasks::before`].
    pub async fn before<T>(&self, deadline: Time, work: impl Future<Output = T>) -> Option<T> {
        self.tasks.before(deadline, work).await
    }

    /// [`Tasks::within`].
    pub async fn within<T>(&self, timeout: Time, work: impl Future<Output = T>) -> Option<T> {
        self.tasks.within(timeout, work).await
    }

    /// [`Tasks::race`].
    pub async fn race<T>(
        &self,
        first: impl Future<Output = T>,
        second: impl Future<Output = T>,
    ) -> T {
        self.tasks.race(first, second).await
    }

    /// [`Tasks::until`].
    #[inline]
    pub fn until<T>(
        &self,
        event: &Event,
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.tasks.until(event, ready)
    }

    /// [`Tasks::notify`].
    #[inline]
    pub fn notify(&self, event: &Event) {
        self.tasks.notify(event);
    }

    /// [`Pins::drive`].
    #[inline]
    pub fn drive(&self, pin: &Pin, value: u64) {
        self.pins.drive(pin, value);
    }

    /// [`Pins::set`].
    #[inline]
    pub fn set(&self, pin: &Pin, value: u64) {
        self.pins.set(pin, value);
    }

    /// [`Pins::until`].
    #[inline]
    pub fn until_pins<T>(
        &self,
        pins: &[&Pin],
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.pins.until(pins, ready)
    }

    /// [`Pins::until_value`].
    pub async fn until_value(&self, pin: &Pin, value: u64) {
        self.pins.until_value(pin, value).await;
    }

    /// [`Clocks::find`].
    #[inline]
    pub fn clock(&self, name: &str) -> Option<ClockId> {
        self.clocks.find(name)
    }

    /// [`Clocks::period`].
    #[inline]
    pub fn period(&self, clock: ClockId) -> Option<Time> {
        self.clocks.period(clock)
    }

    /// [`Clocks::rising_edge`].
    #[inline]
    pub fn rising_edge(&self, clock: ClockId) -> impl Future<Output = ()> {
        self.clocks.rising_edge(clock)
    }

    /// [`Link::partner`].
    #[inline]
    pub fn partner(&self) -> Ref<'_, Partner> {
        self.link.partner()
    }

    /// [`Link::monitor`].
    #[inline]
    pub fn monitor(&self) -> Ref<'_, Monitor> {
        self.link.monitor()
    }

    /// [`Link::with_partner`].
    #[inline]
    pub fn with_partner<T>(&self, act: impl FnOnce(&mut Partner, Time) -> T) -> T {
        self.link.with_partner(act)
    }

    /// [`Link::configure_partner`].
    #[inline]
    pub fn configure_partner(&self, change: impl FnOnce(&mut Settings)) {
        self.link.configure_partner(change);
    }

    /// [`Link::enforce`].
    #[inline]
    pub fn enforce(&self, rule: Rule, enforced: bool) {
        self.link.enforce(rule, enforced);
    }

    /// [`Link::until_partner`].
    #[inline]
    pub fn until_partner<T>(
        &self,
        changes: Changes,
        attempt: impl FnMut(&mut Partner, Time) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.link.until_partner(changes, attempt)
    }

    /// [`Link::until_wires`].
    #[inline]
    pub fn until_wires<T>(
        &self,
        ready: impl FnMut(&Monitor) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.link.until_wires(ready)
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

    /// Drives it high or low, as [`Context::drive`] does.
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
