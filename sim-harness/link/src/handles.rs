//! What tasks can do with a device's partners, monitors and host FIFOs.

use std::cell::Ref;
use std::future::{Future, poll_fn};
use std::rc::Rc;
use std::task::Poll;

use spwsim_kernel::{Attached, Clocks, Pins};
use spwsim_protocol::{
    Changes, Character, Edition, Monitor, Partner, Rule, Settings, Time, Violation,
};

use crate::batch::Batch;
use crate::fifo::Fifo;
use crate::ports::Ports;
use crate::wiring::{Pair, Single};

/// A handle on all the ports of one device.
#[derive(Clone)]
pub struct Links {
    ports: Attached<Ports>,
}

impl Links {
    pub(crate) fn new(ports: Attached<Ports>) -> Self {
        Self { ports }
    }

    /// How many it has.
    pub fn count(&self) -> usize {
        self.ports.get().all.len()
    }

    /// A handle on one of them. It must exist by the time that the handle is used.
    pub fn into_link(self, position: usize) -> Link {
        Link { links: self, position }
    }

    /// Lets the partners out of reset, and starts to look at the device's wires.
    pub fn connect(&self, pins: &Pins) {
        let outputs = pins.with_instance(|instance| Pair::new(instance, ["DOUT", "SOUT"]));
        let single = pins.with_instance(|instance| Single::new(instance));
        self.ports.change(|ports, now| ports.connect(outputs, single, now));
    }

    /// Has the monitors hold the device to an edition.
    pub fn hold_to(&self, edition: Edition) {
        self.ports.note(|ports, _| {
            ports.all.iter_mut().for_each(|port| port.monitor.hold_to(edition));
        });
    }

    /// Tells the monitors that the device may stand still from `now`, as when its clock is stopped.
    pub fn excuse_stall(&self, now: Time) {
        self.ports.note(|ports, _| {
            ports.all.iter_mut().for_each(|port| port.monitor.excuse_stall(now));
        });
    }

    /// Whether a cable leads from any of them to another device.
    pub fn reach_a_device(&self) -> bool {
        self.ports.get().all.iter().any(|port| port.cable.far_port.is_some())
    }

    pub(crate) fn take_violations(&self) -> Vec<(usize, Violation)> {
        self.ports.note(|ports, _| {
            ports.has_violations = false;
            let mut found = Vec::new();
            for (position, port) in ports.all.iter_mut().enumerate() {
                found.extend(port.monitor.take_violations().into_iter().map(|one| (position, one)));
            }
            found
        })
    }

    pub(crate) fn n_chars_moved(&self) -> u64 {
        let moved = |one: &Monitor| one.sent().counts.n_chars + one.received().counts.n_chars;
        self.ports.get().all.iter().map(|port| moved(&port.monitor)).sum()
    }
}

/// A handle on the partner and the wire monitor of one SpaceWire link.
#[derive(Clone)]
pub struct Link {
    links: Links,
    position: usize,
}

impl Link {
    /// The partner. Let go of it before awaiting.
    #[inline]
    pub fn partner(&self) -> Ref<'_, Partner> {
        Ref::map(self.links.ports.get(), |ports| &ports.all[self.position].partner)
    }

    /// The monitor. Let go of it before awaiting.
    #[inline]
    pub fn monitor(&self) -> Ref<'_, Monitor> {
        Ref::map(self.links.ports.get(), |ports| &ports.all[self.position].monitor)
    }

    /// Acts on the partner, which needs to be told the time.
    #[inline]
    pub fn with_partner<T>(&self, act: impl FnOnce(&mut Partner, Time) -> T) -> T {
        self.links.ports.change(|ports, now| act(&mut ports.all[self.position].partner, now))
    }

    /// Changes the partner's settings.
    pub fn configure_partner(&self, change: impl FnOnce(&mut Settings)) {
        self.with_partner(|partner, now| partner.configure(now, change));
    }

    /// Turns one of the monitor's rules on or off.
    pub fn enforce(&self, rule: Rule, enforced: bool) {
        self.links.ports.note(|ports, _| ports.all[self.position].monitor.enforce(rule, enforced));
    }

    /// Waits until `attempt` gives something. It is made now, and after each of these `changes`.
    pub fn until_partner<T>(
        &self,
        changes: Changes,
        mut attempt: impl FnMut(&mut Partner, Time) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.until(changes, false, move || self.with_partner(&mut attempt))
    }

    /// Waits until `ready` gives something. It is asked now, and after each edge on the four wires.
    pub fn until_wires<T>(
        &self,
        mut ready: impl FnMut(&Monitor) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.until(Changes::NONE, true, move || ready(&self.monitor()))
    }
}

#[doc(hidden)]
impl Link {
    /// All the ports of its device.
    pub fn siblings(&self) -> &Links {
        &self.links
    }

    /// Cuts or mends its end of a network's cable.
    pub fn set_cut(&self, cut: bool) {
        self.links.ports.note(|ports, _| ports.all[self.position].cable.is_cut = cut);
    }

    /// Waits until `ready` gives something. It is asked now, after each of these `changes` in the
    /// partner, and if `edges` after each edge on the four wires.
    pub fn until<T>(
        &self,
        changes: Changes,
        edges: bool,
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.wait(None, changes, edges, ready)
    }

    /// Like [`until`](Self::until), but only for the changes that `batch` cannot deal with.
    pub fn until_beyond<T>(
        &self,
        batch: &Rc<Batch>,
        changes: Changes,
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.wait(Some(batch), changes, false, ready)
    }

    fn wait<T>(
        &self,
        batch: Option<&Rc<Batch>>,
        changes: Changes,
        edges: bool,
        mut ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        poll_fn(move |_| {
            if let Some(result) = ready() {
                return Poll::Ready(result);
            }
            self.links.ports.note(|ports, wakeups| {
                let port = &mut ports.all[self.position];
                if edges {
                    port.await_edge(wakeups);
                }
                if changes != Changes::NONE {
                    port.await_changes(changes, batch, wakeups);
                }
            });
            Poll::Pending
        })
    }
}

/// A handle on one of a device's FIFOs.
pub struct Host {
    ports: Attached<Ports>,
    pins: Pins,
    clocks: Clocks,
    fifo: Fifo,
}

impl Host {
    /// The host of `fifo`, given handles on its device.
    pub fn new(links: &Links, pins: &Pins, clocks: &Clocks, fifo: Fifo) -> Self {
        Self { ports: links.ports.clone(), pins: pins.clone(), clocks: clocks.clone(), fifo }
    }

    /// Its FIFO.
    pub fn fifo(&self) -> &Fifo {
        &self.fifo
    }

    /// The pins of its device.
    pub fn pins(&self) -> &Pins {
        &self.pins
    }

    /// The clocks of its device.
    pub fn clocks(&self) -> &Clocks {
        &self.clocks
    }

    /// Takes hold of the FIFO, to write `batch` or to read what it expects.
    pub fn handshake<'a>(&'a self, batch: &'a Rc<Batch>) -> Handshake<'a> {
        Handshake { host: self, batch }
    }
}

/// A task's hold on a FIFO. The enable is lowered however the task ends.
pub struct Handshake<'a> {
    host: &'a Host,
    batch: &'a Rc<Batch>,
}

impl Handshake<'_> {
    /// Writes the batch, or reads up to a character that it does not take, and gives that.
    pub async fn run(&self) -> Option<Character> {
        let Host { ports, clocks, fifo, .. } = self.host;
        let clock = clocks.subscribe(fifo.clock);
        ports.change(|ports, _| ports.fifos.start(fifo, clock, self.batch));
        poll_fn(|_| {
            let outcome = ports.note(|ports, wakeups| ports.fifos.outcome(self.batch, wakeups));
            outcome.map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }
}

impl Drop for Handshake<'_> {
    fn drop(&mut self) {
        let Host { ports, pins, fifo, .. } = self.host;
        let may_be_enabled = ports.note(|ports, _| ports.fifos.remove(self.batch));
        if may_be_enabled {
            pins.drive(&fifo.enable, 0);
        }
    }
}
