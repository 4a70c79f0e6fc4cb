//! The handshakes on a device's host FIFOs.
//!
//! The enable is raised only while the flag allows, since some cores do not guard against that
//! themselves. A word has moved if the flag still allowed it just before a rising edge.

use std::rc::Rc;

use spwsim_kernel::{ClockId, ClockSet, ClockTree, Ticket, Wakeups};
use spwsim_model::{Bit, Pin};
use spwsim_protocol::{Character, Time};

use crate::batch::Batch;

/// One of a device's two FIFO interfaces.
#[derive(Clone)]
pub struct Fifo {
    /// The clock that it is synchronous to.
    pub clock: ClockId,
    /// `TX_WRITE` or `RX_READ`.
    pub enable: Pin,
    /// `TX_DATA` or `RX_DATA`.
    pub data: Pin,
    /// `TX_FULL` or `RX_EMPTY`.
    pub blocked: Pin,
    /// What the host does with it.
    pub access: Access,
}

/// What a host does with a FIFO.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// It writes.
    Write,
    /// It reads data that is there before the read.
    Read,
    /// It reads data that follows the read by a cycle.
    ReadLate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Its task has yet to hand it more work.
    Idle,
    Starting,
    /// It waits for the flag.
    Blocked,
    /// It waits for the edge.
    Enabled,
    /// The edge is being made. This is the data from before it, unless the flag had risen.
    Sampled(Option<u64>),
}

/// Works one FIFO until its batch is written, or a character comes that the batch does not take.
struct Driver {
    fifo: Fifo,
    clock: ClockSet,
    batch: Rc<Batch>,
    stage: Stage,
    /// The task to wake when it stops.
    ticket: Option<Ticket>,
    arrived: Option<Character>,
}

/// Sets a pin, and says whether that changed it.
#[inline]
fn change(pin: &Pin, value: u64) -> bool {
    let old = pin.get();
    pin.set(value);
    old != value
}

impl Driver {
    #[inline(always)]
    fn is_unblocked(&self) -> bool {
        self.stage == Stage::Blocked && self.fifo.blocked.get() == 0
    }

    /// Offers the next word, if the flag allows. Says whether any pin has changed.
    #[inline]
    fn offer(&mut self) -> bool {
        let free = self.fifo.blocked.get() == 0;
        self.stage = if free { Stage::Enabled } else { Stage::Blocked };
        let mut changed = change(&self.fifo.enable, free.into());
        if self.fifo.access == Access::Write
            && let Some(word) = self.batch.front().and_then(Character::to_host)
        {
            changed |= change(&self.fifo.data, word.into());
        }
        changed
    }

    /// Counts a word that has moved, and says whether there is more to do.
    #[inline]
    fn count(&mut self, early: u64) -> bool {
        let word = match self.fifo.access {
            Access::Write => {
                self.batch.advance();
                return self.batch.front().is_some();
            }
            Access::Read => early,
            Access::ReadLate => self.fifo.data.get(),
        };
        let character = Character::from_host(word as u16);
        let foreseen = self.batch.takes(character);
        self.arrived = if foreseen { None } else { Some(character) };
        foreseen
    }
}

#[derive(Default)]
pub(crate) struct FifoDrivers {
    all: Vec<Driver>,
    /// The set of the clocks whose edges any may be waiting for.
    pub awaited: ClockSet,
    /// The flags that the first two blocked ones wait for.
    flags: [Option<Bit>; 2],
    /// Whether any may have work that those flags do not show.
    is_busy: bool,
    /// Whether any has been started since the tasks' writes last landed.
    starting: bool,
}

impl FifoDrivers {
    /// Sets a driver to work on `batch`.
    pub fn start(&mut self, fifo: &Fifo, clock: ClockSet, batch: &Rc<Batch>) {
        let stage = Stage::Starting;
        match self.of(batch) {
            Some(driver) => driver.stage = stage,
            None => {
                let (fifo, batch) = (fifo.clone(), batch.clone());
                self.all.push(Driver { fifo, clock, batch, stage, ticket: None, arrived: None });
            }
        }
        self.starting = true;
    }

    fn of(&mut self, batch: &Rc<Batch>) -> Option<&mut Driver> {
        self.all.iter_mut().find(|driver| Rc::ptr_eq(&driver.batch, batch))
    }

    /// Once the driver has stopped, the character that it stopped at, if it reads. Until then the
    /// current task is woken when it does.
    pub fn outcome(&mut self, batch: &Rc<Batch>, wakeups: &Wakeups) -> Option<Option<Character>> {
        let driver = self.of(batch)?;
        driver.ticket = Some(wakeups.ticket());
        (driver.stage == Stage::Idle).then(|| driver.arrived.take())
    }

    /// Its enable is left as it is. Says whether it may be raised.
    pub fn remove(&mut self, batch: &Rc<Batch>) -> bool {
        let position = self.all.iter().position(|driver| Rc::ptr_eq(&driver.batch, batch));
        position.is_some_and(|at| self.all.remove(at).stage != Stage::Blocked)
    }

    /// Whether any waits for an edge that comes `now`.
    #[inline]
    pub fn await_edge_at(&self, clocks: &ClockTree, now: Time) -> bool {
        self.all
            .iter()
            .any(|driver| driver.stage == Stage::Enabled && clocks.rises_at(driver.fifo.clock, now))
    }

    /// Looks at the pins just before the edges of a set of clocks.
    #[inline(always)]
    pub fn sample(&mut self, rising: ClockSet) {
        if rising & self.awaited == 0 {
            return;
        }
        for Driver { fifo, clock, stage, .. } in &mut self.all {
            if *stage == Stage::Enabled && rising & *clock != 0 {
                *stage = Stage::Sampled((fifo.blocked.get() == 0).then(|| fifo.data.get()));
                self.is_busy = true;
            }
        }
    }

    /// Whether [`work`](Self::work) has anything to do after an evaluation.
    #[inline(always)]
    pub fn are_due(&self) -> bool {
        self.is_busy || self.flags.iter().flatten().any(|flag| !flag.get())
    }

    /// Notes what they all wait for.
    #[inline]
    fn summarise(&mut self) {
        (self.awaited, self.flags, self.is_busy) = (0, [None, None], false);
        let mut places = self.flags.iter_mut();
        for Driver { fifo, clock, stage, .. } in &self.all {
            match stage {
                Stage::Enabled => self.awaited |= clock,
                Stage::Blocked => match (places.next(), fifo.blocked.bit()) {
                    (Some(place), flag @ Some(_)) => *place = flag,
                    _ => self.is_busy = true,
                },
                _ => {}
            }
        }
    }

    /// Lets those that have just been started begin. Says whether any pin has changed.
    #[inline]
    pub fn begin(&mut self) -> bool {
        if !self.starting {
            return false;
        }
        let starting = self.all.iter_mut().filter(|driver| driver.stage == Stage::Starting);
        let changed = starting.fold(false, |changed, driver| changed | driver.offer());
        self.starting = false;
        self.summarise();
        changed
    }

    /// Acts on an edge or a flag. Says whether any pin has changed.
    #[inline]
    pub fn work(&mut self, wakeups: &mut Wakeups) -> bool {
        let mut changed = false;
        for driver in &mut self.all {
            let stage = driver.stage;
            match stage {
                Stage::Sampled(Some(word)) if !driver.count(word) => {
                    driver.stage = Stage::Idle;
                    if let Some(ticket) = driver.ticket {
                        wakeups.wake(ticket);
                    }
                }
                Stage::Sampled(_) => changed |= driver.offer(),
                _ if driver.is_unblocked() => changed |= driver.offer(),
                _ => {}
            }
        }
        self.summarise();
        changed
    }
}
