//! Which tasks are due.

use crate::time::{NEVER, Time};

/// The number of a task. It is used again once the task has finished.
pub type TaskId = usize;

/// The right to wake a task from one particular wait. It lapses when the task is next woken,
/// so a wait that is given up needs no cleaning up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    task: TaskId,
    turn: u64,
}

#[derive(Clone, Copy)]
struct Task {
    turn: u64,
    deadline: Time,
}

/// Which tasks are due.
pub struct Wakeups {
    tasks: Vec<Task>,
    /// To be polled once the model has settled.
    pub(crate) ready: Vec<TaskId>,
    /// To be polled before the clock edge.
    pub(crate) sampling: Vec<TaskId>,
    /// No task's deadline is before this.
    pub(crate) next_deadline: Time,
    /// Whether the tasks that are being polled are those from `sampling`.
    pub(crate) before_edge: bool,
    /// How often tasks have been polled.
    pub(crate) turns: u64,
    current: Ticket,
    /// How many tasks are polled after the current one, before the model next settles.
    others: usize,
}

impl Default for Wakeups {
    fn default() -> Self {
        Self {
            tasks: vec![],
            ready: vec![],
            sampling: vec![],
            next_deadline: NEVER,
            before_edge: false,
            turns: 0,
            current: Ticket { task: 0, turn: 0 },
            others: 0,
        }
    }
}

impl Wakeups {
    /// Makes a task due: a new one, or one that waits for anything.
    pub(crate) fn start(&mut self, task: TaskId) {
        if task == self.tasks.len() {
            self.tasks.push(Task { turn: 0, deadline: NEVER });
        }
        self.wake(Ticket { task, turn: self.tasks[task].turn });
    }

    /// Ends every wait of a task that has finished.
    pub(crate) fn finish(&mut self, task: TaskId) {
        self.end_waits(Ticket { task, turn: self.tasks[task].turn });
        self.ready.retain(|&other| other != task);
    }

    #[inline]
    pub(crate) fn begin_turn(&mut self, task: TaskId, others: usize) {
        self.others = others;
        self.turns += 1;
        self.current = Ticket { task, turn: self.tasks[task].turn };
    }

    /// Whether any task but the current one is due in this instant.
    pub(crate) fn others_are_due(&self) -> bool {
        self.others > 0 || !self.ready.is_empty()
    }

    /// The task that is being polled.
    #[inline]
    pub(crate) fn current_task(&self) -> TaskId {
        self.current.task
    }

    /// A ticket for the task that is being polled.
    #[inline]
    pub fn ticket(&self) -> Ticket {
        self.current
    }

    /// Whether its task still waits as it did when it took the ticket.
    #[inline]
    pub fn is_valid(&self, ticket: Ticket) -> bool {
        self.tasks[ticket.task].turn == ticket.turn
    }

    /// Ends every wait of the ticket's task, unless the ticket has lapsed.
    #[inline]
    fn end_waits(&mut self, ticket: Ticket) -> bool {
        let valid = self.is_valid(ticket);
        if valid {
            self.tasks[ticket.task] = Task { turn: ticket.turn + 1, deadline: NEVER };
        }
        valid
    }

    /// Makes a task due, unless its ticket has lapsed.
    #[inline]
    pub fn wake(&mut self, ticket: Ticket) {
        if self.end_waits(ticket) {
            self.ready.push(ticket.task);
        }
    }

    #[inline]
    pub(crate) fn wake_before_edge(&mut self, ticket: Ticket) {
        if self.end_waits(ticket) {
            self.sampling.push(ticket.task);
        }
    }

    /// Wakes the task that is being polled at `deadline`, if nothing does so earlier.
    #[inline]
    pub(crate) fn wake_at(&mut self, deadline: Time) {
        let task = &mut self.tasks[self.current.task];
        task.deadline = task.deadline.min(deadline);
        self.next_deadline = self.next_deadline.min(deadline);
    }

    pub(crate) fn expire(&mut self, now: Time) {
        self.next_deadline = NEVER;
        for task in 0..self.tasks.len() {
            let Task { turn, deadline } = self.tasks[task];
            if deadline <= now {
                self.wake(Ticket { task, turn });
            } else {
                self.next_deadline = self.next_deadline.min(deadline);
            }
        }
    }
}
