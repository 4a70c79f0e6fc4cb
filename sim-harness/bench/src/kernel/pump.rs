//! The handshakes on a device's host FIFOs.
//!
//! The enable is raised only while the flag allows, since some cores do not guard against that
//! themselves. A word has moved if the flag still allowed it just before a rising edge.

use std::rc::Rc;

use spwsim_model::{Bit, Pin};
use spwsim_protocol::{Character, Time};

use super::clock::Clocks;
use super::{Batch, ClockId, Ticket, Wakeups};

/// One of a device's two FIFO interfaces.
#[derive(Clone)]
pub(crate) struct Fifo {
    pub clock: ClockId,
    pub enable: Pin,
    pub data: Pin,
    /// `TX_FULL` or `RX_EMPTY`.
    pub blocked: Pin,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Write,
    Read,
    /// The data follows the read by a cycle.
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
struct Pump {
    fifo: Fifo,
    batch: Rc<Batch>,
    stage: Stage,
    ticket: Ticket,
    arrived: Option<Character>,
}

/// Sets a pin, and says whether that changed it.
#[inline]
fn change(pin: &Pin, value: u64) -> bool {
    let old = pin.get();
    pin.set(value);
    old != value
}

impl Pump {
    #[inline(always)]
    fn is_unblocked(&self) -> bool {
        self.stage == Stage::Blocked && self.fifo.blocked.get() == 0
    }

    /// Offers the next word, if the flag allows. Says whether any pin has changed.
    #[inline]
    fn offer(&mut self) -> bool {
        let free = self.fifo.blocked.get() == 0;
        self.stage = if free { Stage::Enabled } else { Stage::Blocked };
        let word = (self.fifo.role == Role::Write).then(|| self.batch.front()?.to_host()).flatten();
        change(&self.fifo.enable, free.into())
            | word.is_some_and(|word| change(&self.fifo.data, word.into()))
    }

    /// Counts a word that has moved, and says whether there is more to do.
    #[inline]
    fn count(&mut self, early: u64) -> bool {
        let word = match self.fifo.role {
            Role::Write => {
                self.batch.advance();
                return self.batch.front().is_some();
            }
            Role::Read => early,
            Role::ReadLate => self.fifo.data.get(),
        };
        self.arrived =
            Some(Character::from_host(word as u16)).filter(|&one| !self.batch.takes(one));
        self.arrived.is_none()
    }
}

#[derive(Default)]
pub(crate) struct Pumps {
    all: Vec<Pump>,
    /// The set of the clocks whose edges any may be waiting for.
    awaited: u64,
    /// The flags that the first two blocked ones wait for.
    flags: [Option<Bit>; 2],
    /// Whether any may have work that those flags do not show.
    is_busy: bool,
    /// Whether any has been started since the tasks' writes last landed.
    pub starting: bool,
}

impl Pumps {
    /// Sets a pump to work on `batch`, for the current task.
    pub fn start(&mut self, fifo: &Fifo, batch: &Rc<Batch>, wakeups: &Wakeups) {
        let (stage, ticket) = (Stage::Starting, wakeups.ticket());
        match self.of(batch) {
            Some(pump) => (pump.stage, pump.ticket) = (stage, ticket),
            None => {
                let (fifo, batch) = (fifo.clone(), batch.clone());
                self.all.push(Pump { fifo, batch, stage, ticket, arrived: None });
            }
        }
        self.starting = true;
    }

    fn of(&mut self, batch: &Rc<Batch>) -> Option<&mut Pump> {
        self.all.iter_mut().find(|pump| Rc::ptr_eq(&pump.batch, batch))
    }

    /// Once the pump has stopped, the character that it stopped at, if it reads. Until then the
    /// current task is woken when it does.
    pub fn outcome(&mut self, batch: &Rc<Batch>, wakeups: &Wakeups) -> Option<Option<Character>> {
        let pump = self.of(batch)?;
        pump.ticket = wakeups.ticket();
        (pump.stage == Stage::Idle).then(|| pump.arrived.take())
    }

    /// Its enable is left as it is. Says whether it may be raised.
    pub fn remove(&mut self, batch: &Rc<Batch>) -> bool {
        let position = self.all.iter().position(|pump| Rc::ptr_eq(&pump.batch, batch));
        position.is_some_and(|at| self.all.remove(at).stage != Stage::Blocked)
    }

    /// Whether any waits for an edge that comes `now`.
    #[inline]
    pub fn await_edge_at(&self, clocks: &Clocks, now: Time) -> bool {
        self.all
            .iter()
            .any(|pump| pump.stage == Stage::Enabled && clocks.rises_at(pump.fifo.clock, now))
    }

    /// Looks at the pins just before the edges of a set of clocks.
    #[inline(always)]
    pub fn sample(&mut self, rising: u64) {
        if rising & self.awaited == 0 {
            return;
        }
        for Pump { fifo, stage, .. } in &mut self.all {
            if *stage == Stage::Enabled && rising & fifo.clock.bit() != 0 {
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
        for Pump { fifo, stage, .. } in &self.all {
            match stage {
                Stage::Enabled => self.awaited |= fifo.clock.bit(),
                Stage::Blocked => match (places.next(), fifo.blocked.bit()) {
                    (Some(place), flag @ Some(_)) => *place = flag,
                    _ => self.is_busy = true,
                },
                _ => {}
            }
        }
    }

    /// Lets those that have just been started begin. Says whether any pin has changed.
    pub fn begin(&mut self) -> bool {
        let starting = self.all.iter_mut().filter(|pump| pump.stage == Stage::Starting);
        let changed = starting.fold(false, |changed, pump| changed | pump.offer());
        self.starting = false;
        self.summarise();
        changed
    }

    /// Acts on an edge or a flag. Says whether any pin has changed.
    #[inline]
    pub fn work(&mut self, wakeups: &mut Wakeups) -> bool {
        let mut changed = false;
        for pump in &mut self.all {
            let stage = pump.stage;
            match stage {
                Stage::Sampled(Some(word)) if !pump.count(word) => {
                    pump.stage = Stage::Idle;
                    wakeups.wake(pump.ticket);
                }
                Stage::Sampled(_) => changed |= pump.offer(),
                _ if pump.is_unblocked() => changed |= pump.offer(),
                _ => {}
            }
        }
        self.summarise();
        changed
    }
}
