//! The scheduler: clocks, links and models in integer time, and the tasks that wait on them.
//!
//! One instant runs in this order:
//!
//! 1. Tasks that wait for a rising edge run, and see the values from before it.
//! 2. Clocks toggle, partners send, and the model is evaluated. The FIFO handshakes then move on.
//! 3. Tasks' writes land, and tasks that wait for a time or a change run, until none is left.
//!
//! So no input changes in the evaluation that samples it. A clock edge that neither the model nor
//! any task can notice takes no instant.

mod agenda;
mod batch;
mod cable;
mod clock;
mod link;
mod node;
mod nodes;
mod oscillator;
mod pump;
mod wakeups;

pub(crate) use agenda::Agenda;
pub(crate) use batch::Batch;
pub(crate) use cable::{Cable, FarPort};
pub use clock::ClockId;
pub(crate) use link::Link;
pub(crate) use node::{Node, Pause};
pub(crate) use nodes::Nodes;
pub(crate) use pump::{Fifo, Role};
pub(crate) use wakeups::{TaskId, Ticket, Wakeups};

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use spwsim_model::Stopped;
use spwsim_protocol::Time;

/// A time at which tasks run.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    now: Time,
    /// The clock edges of this instant are still to come.
    before_edge: bool,
}

impl Moment {
    /// Clock edges up to this time lie behind.
    fn last_edges(self) -> Time {
        self.now.saturating_sub(self.before_edge.into())
    }
}

/// Everything that simulated time acts on.
pub(crate) struct World {
    pub now: Time,
    pub nodes: Nodes,
    /// Only a network has one.
    pub agenda: Option<Agenda>,
    pub wakeups: Wakeups,
    /// Changes whenever the simulation makes headway.
    pub heartbeat: Arc<AtomicU64>,
}

impl World {
    #[inline]
    pub fn moment(&self) -> Moment {
        Moment { now: self.now, before_edge: self.wakeups.before_edge }
    }

    /// Runs until a task must be polled or a monitor has something to say, but not past `limit`.
    pub fn advance(&mut self, limit: Time) -> Result<Pause, Stopped> {
        match self.agenda {
            None => {
                self.nodes.all[0].advance(&mut self.now, limit, &mut self.wakeups, &self.heartbeat)
            }
            Some(_) => self.with_agenda(|world, agenda| world.advance_all(agenda, limit)),
        }
    }

    /// Lands the tasks' writes, and wakes whoever waits for what follows from them.
    pub fn settle(&mut self) -> Result<(), Stopped> {
        match self.agenda {
            None => self.nodes.all[0].settle::<false>(self.now, &mut self.wakeups),
            Some(_) => self.with_agenda(Self::settle_all),
        }
    }

    /// Whether a monitor has found something. The caller must then collect it.
    #[inline]
    pub fn take_alarm(&mut self) -> bool {
        match &mut self.agenda {
            None => self.nodes[0].alarmed,
            Some(agenda) => std::mem::take(&mut agenda.alarmed),
        }
    }

    fn with_agenda<T>(&mut self, act: impl FnOnce(&mut Self, &mut Agenda) -> T) -> T {
        let mut agenda = self.agenda.take().expect("this is a network");
        let result = act(self, &mut agenda);
        self.agenda = Some(agenda);
        result
    }
}
