//! Polls the tasks that the scheduler finds due.

use std::cell::RefCell;
use std::future::Future;
use std::pin::Pin;
use std::task::Waker;

use spwsim_model::Stopped;
use spwsim_protocol::{Time, Violation};

use crate::Level;
use crate::context::{Context, Slot};
use crate::kernel::{Pause, TaskId};

type Task = Pin<Box<dyn Future<Output = ()>>>;

/// The most rounds of tasks waking each other in one instant.
const ROUND_LIMIT: u64 = 100_000_000;

#[derive(Default)]
pub(crate) struct Tasks {
    /// `None` while a task is being polled, and after it has finished.
    futures: RefCell<Vec<Option<Task>>>,
    free: RefCell<Vec<TaskId>>,
}

impl Tasks {
    pub fn add(&self, task: Task) -> TaskId {
        let mut futures = self.futures.borrow_mut();
        let id = self.free.borrow_mut().pop().unwrap_or(futures.len());
        if id == futures.len() {
            futures.push(None);
        }
        futures[id] = Some(task);
        id
    }

    /// Drops every task, and with them their hold on the bench.
    pub fn clear(&self) {
        drop(self.futures.take());
    }
}

/// Why a run could not go on.
pub(crate) enum Interruption {
    Model(Stopped),
    TimeLimit,
    Livelock,
}

impl From<Stopped> for Interruption {
    fn from(stopped: Stopped) -> Self {
        Self::Model(stopped)
    }
}

impl Context {
    /// Simulates until the journal is closed.
    pub(crate) fn execute(&self) -> Result<(), Interruption> {
        let mut batch = Vec::new();
        loop {
            self.finish_instant(&mut batch)?;
            if self.bench.journal.borrow().is_closed() {
                return Ok(());
            }
            let limit: Time = self.bench.origin.get().saturating_add(self.bench.options.time_limit);
            loop {
                let pause = self.world().advance(limit)?;
                match pause {
                    Pause::Settled => break,
                    Pause::Limit => return Err(Interruption::TimeLimit),
                    Pause::BeforeEdge => {
                        std::mem::swap(&mut batch, &mut self.world().wakeups.sampling);
                        self.world().wakeups.before_edge = true;
                        self.poll_all(&mut batch);
                        self.world().wakeups.before_edge = false;
                    }
                }
            }
        }
    }

    fn finish_instant(&self, batch: &mut Vec<TaskId>) -> Result<(), Interruption> {
        for _ in 0..ROUND_LIMIT {
            let mut world = self.world();
            world.settle()?;
            std::mem::swap(batch, &mut world.wakeups.ready);
            let alarmed = world.take_alarm();
            drop(world);
            if alarmed {
                self.report_violations();
            }
            if batch.is_empty() || self.bench.journal.borrow().is_closed() {
                return Ok(());
            }
            self.poll_all(batch);
        }
        Err(Interruption::Livelock)
    }

    fn poll_all(&self, batch: &mut Vec<TaskId>) {
        let tasks = &self.bench.tasks;
        let mut context = std::task::Context::from_waker(Waker::noop());
        for (done, &id) in batch.iter().enumerate() {
            let Some(mut task) = tasks.futures.borrow_mut()[id].take() else { continue };
            self.world().wakeups.begin_turn(id, batch.len() - done - 1);
            if task.as_mut().poll(&mut context).is_pending() {
                tasks.futures.borrow_mut()[id] = Some(task);
            } else {
                self.world().wakeups.finish(id);
                tasks.free.borrow_mut().push(id);
            }
        }
        batch.clear();
    }

    #[cold]
    fn report_violations(&self) {
        let mut found = Vec::new();
        for (node, device) in self.world().nodes.iter_mut().enumerate() {
            device.alarmed = false;
            for (instance, link) in device.links.iter_mut().enumerate() {
                let violations = link.monitor.take_violations().into_iter();
                found.extend(violations.map(|violation| (Slot { node, instance }, violation)));
            }
        }
        for (slot, Violation { rule, description }) in found {
            let message =
                format!("wire monitor: the device {description} (ECSS {})", rule.clause());
            self.at(slot).raise(
                &message,
                Some((Level::Error, "WIRE_MONITOR")),
                Some(slot.instance),
            );
        }
    }
}
