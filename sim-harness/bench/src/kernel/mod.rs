//! The scheduler: clocks, links and models in integer time, and the tasks that wait on them.
//!
//! One instant runs in this order:
//!
//! 1. Tasks that wait for a rising edge run, and see the values from before it.
//! 2. Clocks toggle, partners send, and the model is evaluated once.
//! 3. Tasks' writes land, and tasks that wait for a time or a change run, until none is left.
//!
//! So no input changes in the evaluation that samples it.

mod agenda;
mod cable;
mod clock;
mod link;
mod node;
mod nodes;
mod wakeups;

pub(crate) use agenda::Agenda;
pub(crate) use cable::{Cable, FarPort};
pub use clock::ClockId;
pub(crate) use link::Link;
pub(crate) use node::{Node, Pause};
pub(crate) use nodes::Nodes;
pub(crate) use wakeups::{TaskId, Ticket, Wakeups};

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use spwsim_model::Stopped;
use spwsim_protocol::Time;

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
