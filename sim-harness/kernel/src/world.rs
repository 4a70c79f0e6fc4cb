//! The state that the scheduler and every handle share.

use std::cell::{Cell, RefCell};
use std::future::Future;
use std::pin::Pin;

use crate::node::Node;
use crate::nodes::Nodes;
use crate::time::{Moment, NEVER, Time};
use crate::wakeups::{TaskId, Wakeups};

pub(crate) type Task = Pin<Box<dyn Future<Output = ()>>>;

pub(crate) struct World {
    pub now: Cell<Time>,
    /// What reports and waves count from. It is [`NEVER`] until it has come.
    pub time_zero: Cell<Time>,
    pub nodes: RefCell<Nodes>,
    pub wakeups: RefCell<Wakeups>,
    /// `None` while a task is being polled, and after it has finished.
    pub tasks: RefCell<Vec<Option<Task>>>,
    /// The places in `tasks` of those that have finished.
    pub free_ids: RefCell<Vec<TaskId>>,
}

impl World {
    pub fn new(nodes: Vec<Node>) -> Self {
        Self {
            now: Cell::new(0),
            time_zero: Cell::new(NEVER),
            nodes: RefCell::new(Nodes::new(nodes)),
            wakeups: RefCell::default(),
            tasks: RefCell::default(),
            free_ids: RefCell::default(),
        }
    }

    #[inline]
    pub fn moment(&self) -> Moment {
        Moment { now: self.now.get(), before_edge: self.wakeups.borrow().before_edge }
    }
}
