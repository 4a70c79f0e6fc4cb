//! What a task can do in a running simulation: wait, read and drive.

use std::any::{Any, TypeId};
use std::cell::{Cell, Ref, RefCell, RefMut};
use std::collections::BTreeMap;
use std::future::{Future, poll_fn};
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Poll;

use spwsim_model::{Instance, Pin};
use spwsim_protocol::{NEVER, Period, Time};
use spwsim_script::Quantity;

use crate::executor::Tasks;
use crate::journal::Journal;
use crate::kernel::{ClockId, Node, Ticket, World};
use crate::lane::Lanes;
use crate::{Options, Target};

/// The state of one run.
pub(crate) struct Bench {
    pub world: RefCell<World>,
    pub tasks: Tasks,
    pub journal: RefCell<Journal>,
    pub lanes: Lanes,
    pub target: Arc<Target>,
    pub options: Options,
    /// The scheduler's time at the end of the power-on reset: the script's time zero.
    pub origin: Cell<Time>,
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

/// Lets tasks wait for something that another task does.
#[derive(Default)]
pub struct Event(RefCell<Vec<Ticket>>);

/// A task's handle on the simulation.
///
/// Waits are futures, and may be dropped at any time. Await only these: the scheduler wakes
/// tasks by itself, and ignores wakers.
#[derive(Clone)]
pub struct Context {
    pub(crate) bench: Rc<Bench>,
    pub(crate) slot: Slot,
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
    #[inline]
    pub(crate) fn world(&self) -> RefMut<'_, World> {
        self.bench.world.borrow_mut()
    }

    #[inline]
    pub(crate) fn node(&self) -> Ref<'_, Node> {
        Ref::map(self.bench.world.borrow(), |world| &world.nodes[self.slot.node])
    }

    #[inline]
    pub(crate) fn node_mut(&self) -> RefMut<'_, Node> {
        RefMut::map(self.world(), |world| &mut world.nodes[self.slot.node])
    }

    /// The device and its configuration.
    pub fn target(&self) -> &Target {
        self.bench.target.of_node(self.slot.node)
    }

    /// What commands are held against: all that is simulated, or a set-up script's own device.
    pub(crate) fn scripted_target(&self) -> &Target {
        if self.bench.origin.get() == NEVER { self.target() } else { &self.bench.target }
    }

    /// Which instance of its component this task serves.
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// The same simulation, seen from another link or bus.
    #[must_use]
    pub fn at(&self, slot: Slot) -> Self {
        Self { bench: self.bench.clone(), slot }
    }

    /// The running model, for finding pins. Look them up once, not in a loop.
    pub fn instance(&self) -> Rc<Instance> {
        let moment = self.world().moment();
        let mut node = self.node_mut();
        // The caller may be about to look at a clock.
        node.clocks.catch_up(moment);
        node.instance.clone()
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

    /// Starts a task that runs beside the commands. The end of the script does not wait for it.
    pub fn spawn(&self, task: impl Future<Output = ()> + 'static) {
        let id = self.bench.tasks.add(Box::pin(task));
        self.world().wakeups.start(id);
    }

    /// The scheduler's time. It starts before the power-on reset, so only differences matter.
    #[inline]
    pub fn now(&self) -> Time {
        self.bench.world.borrow().now
    }

    /// The time since the script's time zero.
    pub fn elapsed(&self) -> Time {
        self.now().saturating_sub(self.bench.origin.get())
    }

    /// Drives a synchronous input. The next clock edge sees the value; one in this instant does not.
    #[inline]
    pub fn drive(&self, pin: &Pin, value: u64) {
        self.node_mut().write(pin, value);
    }

    /// Like [`drive`](Self::drive), but the model reacts in this instant.
    pub fn set(&self, pin: &Pin, value: u64) {
        let mut node = self.node_mut();
        node.write(pin, value);
        node.must_evaluate = true;
    }

    /// Waits until this instant's clock edges and writes have taken effect.
    pub async fn settle(&self) {
        let mut yielded = false;
        poll_fn(|_| {
            if std::mem::replace(&mut yielded, true) {
                return Poll::Ready(());
            }
            let wakeups = &mut self.world().wakeups;
            wakeups.wake(wakeups.ticket());
            Poll::Pending
        })
        .await;
    }

    /// Waits until [`now`](Self::now) is `deadline`.
    pub fn sleep_until(&self, deadline: Time) -> impl Future<Output = ()> {
        poll_fn(move |_| {
            let mut world = self.world();
            if world.now >= deadline {
                return Poll::Ready(());
            }
            world.wakeups.wake_at(deadline);
            Poll::Pending
        })
    }

    /// Waits for that long.
    pub async fn sleep(&self, time: Time) {
        self.sleep_until(self.now().saturating_add(time)).await;
    }

    /// Runs `work`, but gives it up if it is not done when all of the instant `deadline` is over.
    pub async fn before<T>(&self, deadline: Time, work: impl Future<Output = T>) -> Option<T> {
        let mut work = pin!(work);
        poll_fn(|context| {
            if let Poll::Ready(result) = work.as_mut().poll(context) {
                return Poll::Ready(Some(result));
            }
            let mut world = self.world();
            if world.now < deadline {
                world.wakeups.wake_at(deadline);
            } else if world.wakeups.is_valid(world.wakeups.ticket()) {
                // Its ticket has lapsed only if it is settling, which is still in this instant.
                return Poll::Ready(None);
            }
            Poll::Pending
        })
        .await
    }

    /// Runs both until one is done, and drops the other. `first` wins a tie.
    pub async fn race<T>(
        &self,
        first: impl Future<Output = T>,
        second: impl Future<Output = T>,
    ) -> T {
        let (mut first, mut second) = (pin!(first), pin!(second));
        poll_fn(|context| match first.as_mut().poll(context) {
            Poll::Pending => second.as_mut().poll(context),
            ready => ready,
        })
        .await
    }

    /// Runs `work` for at most that long.
    pub async fn within<T>(&self, timeout: Time, work: impl Future<Output = T>) -> Option<T> {
        self.before(self.now().saturating_add(timeout), work).await
    }

    /// Waits until `ready` gives something. It is asked now, and whenever one of `pins` changes.
    pub fn until_pins<T>(
        &self,
        pins: &[&Pin],
        mut ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        poll_fn(move |_| {
            ready().map(Poll::Ready).unwrap_or_else(|| {
                let World { nodes, wakeups, .. } = &mut *self.world();
                pins.iter().for_each(|pin| nodes[self.slot.node].watch(pin, wakeups));
                Poll::Pending
            })
        })
    }

    /// Like [`until_pins`](Self::until_pins), for every bit of one pin of any width.
    pub(crate) async fn until_port<T>(&self, pin: &Pin, ready: impl FnMut() -> Option<T>) -> T {
        if pin.width() <= 64 {
            return self.until_pins(&[pin], ready).await;
        }
        self.until_pins(&pin.parts().iter().collect::<Vec<_>>(), ready).await
    }

    /// Waits until `pin` has this value, which may be at once.
    pub async fn until_value(&self, pin: &Pin, value: u64) {
        self.until_pins(&[pin], || (pin.get() == value).then_some(())).await;
    }

    /// Waits until `ready` gives something. It is asked now, and after each [`notify`](Self::notify).
    pub fn until<T>(
        &self,
        event: &Event,
        mut ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        poll_fn(move |_| {
            ready().map(Poll::Ready).unwrap_or_else(|| {
                let (wakeups, mut waiting) = (&self.world().wakeups, event.0.borrow_mut());
                // Clearing out lapsed tickets at every wait would cost each task a look at all the others.
                if waiting.len() == waiting.capacity() {
                    waiting.retain(|&ticket| wakeups.is_valid(ticket));
                    let kept = waiting.len();
                    waiting.reserve(kept);
                }
                waiting.push(wakeups.ticket());
                Poll::Pending
            })
        })
    }

    /// Wakes the tasks that wait for `event`.
    pub fn notify(&self, event: &Event) {
        let wakeups = &mut self.world().wakeups;
        event.0.borrow_mut().drain(..).for_each(|ticket| wakeups.wake(ticket));
    }

    /// One of the device's clocks, by its harness name.
    pub fn clock(&self, name: &str) -> Option<ClockId> {
        self.node().clocks.find(name)
    }

    /// A clock's period to about a picosecond, if it runs.
    pub fn period(&self, clock: ClockId) -> Option<Time> {
        self.node().clocks.period(clock)
    }

    /// Starts a clock, or changes its period.
    pub fn run_clock(&self, clock: ClockId, period: Quantity) {
        let shift =
            self.bench.options.shift_phases.then(|| self.random().u64(..exact(period).whole()));
        let moment = self.world().moment();
        let World { nodes, wakeups, .. } = &mut *self.world();
        let node = &mut nodes[self.slot.node];
        node.clocks.run(clock, moment, halves(period), shift.unwrap_or(0), wakeups);
        node.must_evaluate = true;
    }

    /// Holds a clock low.
    pub fn stop_clock(&self, clock: ClockId) {
        let moment = self.world().moment();
        let World { now, nodes, wakeups, .. } = &mut *self.world();
        let node = &mut nodes[self.slot.node];
        if node.clocks.period(clock).is_some() {
            node.links.iter_mut().for_each(|link| link.monitor.excuse_stall(*now));
        }
        node.clocks.stop(clock, moment, wakeups);
        node.must_evaluate = true;
    }

    /// Waits until just before the next rising edge: pins still have the values that the edge
    /// samples. Await [`settle`](Self::settle) next to see the values after it.
    pub fn rising_edge(&self, clock: ClockId) -> impl Future<Output = ()> {
        let mut seen = None;
        poll_fn(move |_| {
            let world = &mut *self.world();
            let moment = world.moment();
            let node = &mut world.nodes[self.slot.node];
            let sample = node.clocks.samples(clock);
            if seen.replace(sample).is_some_and(|(source, count)| (source, count + 1) == sample) {
                return Poll::Ready(());
            }
            node.hear_rises(clock, moment);
            node.clocks.await_edge(clock, &world.wakeups);
            Poll::Pending
        })
    }
}

/// Returns an input to its idle level when a command ends, however it ends.
pub struct Strobe<'a> {
    context: &'a Context,
    pin: &'a Pin,
    raised: bool,
}

impl<'a> Strobe<'a> {
    /// Takes charge of a pin that is low.
    pub fn new(context: &'a Context, pin: &'a Pin) -> Self {
        Self { context, pin, raised: false }
    }

    /// Drives it high or low, as [`Context::drive`] does.
    #[inline]
    pub fn drive(&mut self, raised: bool) {
        if std::mem::replace(&mut self.raised, raised) != raised {
            self.context.drive(self.pin, raised.into());
        }
    }
}

impl Drop for Strobe<'_> {
    fn drop(&mut self) {
        self.drive(false);
    }
}
