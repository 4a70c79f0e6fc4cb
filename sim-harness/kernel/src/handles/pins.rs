//! A task's way to the pins of one node.

use std::future::{Future, poll_fn};
use std::rc::Rc;
use std::task::Poll;

use spwsim_model::{Instance, Pin, Poke};

use crate::world::World;

/// A handle on the pins of one device. Look a pin up once, not in a loop.
#[derive(Clone)]
pub struct Pins {
    world: Rc<World>,
    node: usize,
}

impl Pins {
    pub(crate) fn new(world: &Rc<World>, node: usize) -> Self {
        Self { world: world.clone(), node }
    }

    /// A harness signal that the device file maps.
    pub fn signal(&self, name: &str) -> Option<Pin> {
        self.with_instance(|instance| instance.signal(name))
    }

    /// A top-level port of the core, for reading.
    pub fn peek(&self, port: &str) -> Option<Pin> {
        self.with_instance(|instance| instance.peek(port))
    }

    /// A top-level input of the core, for writing.
    pub fn poke(&self, port: &str) -> Option<Poke> {
        self.with_instance(|instance| instance.poke(port))
    }

    /// Drives a synchronous input. The next clock edge sees the value; one in this instant does not.
    #[inline]
    pub fn drive(&self, pin: &Pin, value: u64) {
        self.world.nodes.borrow_mut()[self.node].write(pin, value);
    }

    /// Like [`drive`](Self::drive), but the model reacts in this instant.
    #[inline]
    pub fn set(&self, pin: &Pin, value: u64) {
        let node = &mut self.world.nodes.borrow_mut()[self.node];
        node.write(pin, value);
        node.must_evaluate = true;
    }

    /// Waits until `ready` gives something. It is asked now, and whenever one of `pins` changes.
    pub fn until<T>(
        &self,
        pins: &[&Pin],
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.until_under(u64::MAX, pins, ready)
    }

    fn until_under<T>(
        &self,
        mask: u64,
        pins: &[&Pin],
        mut ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        poll_fn(move |_| {
            if let Some(result) = ready() {
                return Poll::Ready(result);
            }
            let node = &mut self.world.nodes.borrow_mut()[self.node];
            let wakeups = self.world.wakeups.borrow();
            pins.iter().for_each(|pin| node.watch(pin, mask, &wakeups));
            Poll::Pending
        })
    }

    /// Waits until `pin` has this value, which may be at once.
    pub async fn until_value(&self, pin: &Pin, value: u64) {
        self.until(&[pin], || (pin.get() == value).then_some(())).await;
    }
}

#[doc(hidden)]
impl Pins {
    /// Like [`until`](Self::until), for every bit of one pin of any width.
    pub async fn until_port<T>(&self, pin: &Pin, ready: impl FnMut() -> Option<T>) -> T {
        if pin.width() <= 64 {
            return self.until(&[pin], ready).await;
        }
        self.until(&pin.parts().iter().collect::<Vec<_>>(), ready).await
    }

    /// Waits until one of `pins` has an unknown bit, and sleeps through their other changes.
    pub async fn until_unknown(&self, pins: &[&Pin]) {
        self.until_under(0, pins, || pins.iter().any(|pin| pin.unknown() != 0).then_some(())).await;
    }

    /// [Sets](Self::set) a harness signal, if the device file maps it.
    pub fn set_if_mapped(&self, signal: &str, value: u64) {
        if let Some(pin) = self.signal(signal) {
            self.set(&pin, value);
        }
    }

    /// Has the model evaluated in this instant, after a pin was changed directly.
    pub fn evaluate(&self) {
        self.world.nodes.borrow_mut()[self.node].must_evaluate = true;
    }

    /// Lends the running model, with its clocks' pins up to date.
    pub fn with_instance<T>(&self, act: impl FnOnce(&Rc<Instance>) -> T) -> T {
        let node = &mut self.world.nodes.borrow_mut()[self.node];
        node.clocks.catch_up(self.world.moment());
        act(&node.instance)
    }

    /// The running model, to keep. Its holder may look at a clock at any time, so from now on every
    /// clock edge is simulated.
    pub fn share_instance(&self) -> Rc<Instance> {
        self.world.nodes.borrow_mut()[self.node].is_instance_shared = true;
        self.with_instance(Rc::clone)
    }
}
