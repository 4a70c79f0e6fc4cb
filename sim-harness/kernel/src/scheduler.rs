//! Lets time pass, and polls the tasks that fall due.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::Waker;

use spwsim_model::Stopped;

use crate::handles::{Attached, Clocks, Pins, Tasks};
use crate::network::Network;
use crate::node::{Node, Pause, Stretch};
use crate::peripherals::Peripherals;
use crate::time::Time;
use crate::wakeups::TaskId;
use crate::world::World;

/// The most rounds of tasks waking each other in one instant.
const ROUND_LIMIT: u64 = 100_000_000;

/// Why a run could not go on.
pub enum Interruption {
    /// A design has stopped itself.
    Model(Stopped),
    /// Nothing more happens before the limit.
    TimeLimit,
    /// Tasks keep waking each other, and no time passes.
    Livelock,
}

impl From<Stopped> for Interruption {
    fn from(stopped: Stopped) -> Self {
        Self::Model(stopped)
    }
}

/// One simulation: models, the peripherals of each, and tasks.
pub struct Kernel<P> {
    world: Rc<World>,
    peripherals: Rc<RefCell<Vec<P>>>,
    network: Option<RefCell<Network>>,
    heartbeat: Arc<AtomicU64>,
}

impl<P: Peripherals> Kernel<P> {
    /// Only in a network can peripherals send messages; otherwise there is one node. `heartbeat`
    /// changes whenever time passes, so that another thread can tell a hang.
    pub fn new(nodes: Vec<(Node, P)>, is_network: bool, heartbeat: Arc<AtomicU64>) -> Self {
        let (nodes, peripherals): (Vec<_>, Vec<_>) = nodes.into_iter().unzip();
        Self {
            network: is_network.then(|| RefCell::new(Network::new(nodes.len()))),
            world: Rc::new(World::new(nodes)),
            peripherals: Rc::new(RefCell::new(peripherals)),
            heartbeat,
        }
    }

    /// How many nodes it has.
    pub fn node_count(&self) -> usize {
        self.peripherals.borrow().len()
    }

    /// Changes the heartbeat, for work in which no time passes.
    pub fn beat(&self) {
        self.heartbeat.fetch_add(1, Ordering::Relaxed);
    }

    /// A handle on time and tasks.
    pub fn tasks(&self) -> Tasks {
        Tasks::new(&self.world)
    }

    /// A handle on the pins of a node.
    pub fn pins(&self, node: usize) -> Pins {
        Pins::new(&self.world, node)
    }

    /// A handle on the clocks of a node.
    pub fn clocks(&self, node: usize) -> Clocks {
        Clocks::new(&self.world, node)
    }

    /// A handle on the peripherals of a node.
    pub fn attached(&self, node: usize) -> Attached<P> {
        Attached::new(&self.world, &self.peripherals, node)
    }

    /// Makes this instant time zero, and starts to record any waves whose files are open.
    pub fn mark_time_zero(&self, with_waves: bool) {
        let now = self.world.now.get();
        self.world.time_zero.set(now);
        for node in self.world.nodes.borrow_mut().iter_mut() {
            node.waves_from = with_waves.then_some(now);
        }
    }

    /// Records the last instant, and completes the wave files.
    pub fn close_waves(&self) {
        let moment = self.world.moment();
        for node in self.world.nodes.borrow_mut().iter_mut() {
            if self.network.is_some() {
                node.begin_instant(moment.now);
            }
            node.clocks.catch_up(moment);
            node.instance.dump_waves(moment.now.saturating_sub(self.world.time_zero.get()));
            node.instance.close_waves();
        }
    }

    /// Drops every task, and with them their hold on the simulation.
    pub fn drop_tasks(&self) {
        drop(self.world.tasks.take());
    }

    /// Simulates until `is_over`, for at most `time_limit` after time zero. `collect_findings` is
    /// called when any peripherals [have some](Peripherals::has_findings), and must take them all.
    pub fn run(
        &self,
        time_limit: Time,
        is_over: &dyn Fn() -> bool,
        collect_findings: &dyn Fn(),
    ) -> Result<(), Interruption> {
        let mut due = Vec::new();
        loop {
            self.finish_instant(&mut due, is_over, collect_findings)?;
            if is_over() {
                return Ok(());
            }
            let limit = self.world.time_zero.get().saturating_add(time_limit);
            loop {
                match self.advance(limit)? {
                    Pause::Settled => break,
                    Pause::Limit => return Err(Interruption::TimeLimit),
                    Pause::BeforeEdge => self.poll_before_edge(&mut due),
                }
            }
        }
    }

    /// Runs until a task must be polled or a finding collected, but not past `limit`.
    fn advance(&self, limit: Time) -> Result<Pause, Stopped> {
        let nodes = &mut *self.world.nodes.borrow_mut();
        let wakeups = &mut *self.world.wakeups.borrow_mut();
        let peripherals = &mut *self.peripherals.borrow_mut();
        let stretch = Stretch { now: &self.world.now, limit, heartbeat: &self.heartbeat };
        match &self.network {
            None => nodes.untracked()[0].advance(&mut peripherals[0], stretch, wakeups),
            Some(network) => {
                network.borrow_mut().advance(nodes.untracked(), peripherals, stretch, wakeups)
            }
        }
    }

    /// Lands the tasks' writes, and wakes whoever waits for what follows from them. Says whether
    /// there are findings to collect.
    fn settle(&self) -> Result<bool, Stopped> {
        let now = self.world.now.get();
        let nodes = &mut *self.world.nodes.borrow_mut();
        let wakeups = &mut *self.world.wakeups.borrow_mut();
        let peripherals = &mut *self.peripherals.borrow_mut();
        match &self.network {
            None => {
                nodes.untracked()[0].settle(&mut peripherals[0], now, wakeups)?;
                Ok(peripherals[0].has_findings())
            }
            Some(network) => network.borrow_mut().settle(nodes, peripherals, now, wakeups),
        }
    }

    fn finish_instant(
        &self,
        due: &mut Vec<TaskId>,
        is_over: &dyn Fn() -> bool,
        collect_findings: &dyn Fn(),
    ) -> Result<(), Interruption> {
        for _ in 0..ROUND_LIMIT {
            let has_findings = self.settle()?;
            std::mem::swap(due, &mut self.world.wakeups.borrow_mut().ready);
            if has_findings {
                collect_findings();
            }
            if due.is_empty() || is_over() {
                return Ok(());
            }
            self.poll_all(due);
        }
        Err(Interruption::Livelock)
    }

    fn poll_before_edge(&self, due: &mut Vec<TaskId>) {
        let mut wakeups = self.world.wakeups.borrow_mut();
        std::mem::swap(due, &mut wakeups.sampling);
        wakeups.before_edge = true;
        drop(wakeups);
        self.poll_all(due);
        self.world.wakeups.borrow_mut().before_edge = false;
    }

    fn poll_all(&self, due: &mut Vec<TaskId>) {
        let World { tasks, wakeups, free_ids, .. } = &*self.world;
        let mut context = std::task::Context::from_waker(Waker::noop());
        for (done, &id) in due.iter().enumerate() {
            let Some(mut task) = tasks.borrow_mut()[id].take() else { continue };
            wakeups.borrow_mut().begin_turn(id, due.len() - done - 1);
            if task.as_mut().poll(&mut context).is_pending() {
                tasks.borrow_mut()[id] = Some(task);
            } else {
                wakeups.borrow_mut().finish(id);
                free_ids.borrow_mut().push(id);
            }
        }
        due.clear();
    }
}
