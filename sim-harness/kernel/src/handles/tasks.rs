//! A task's way to time, and to other tasks.

use std::cell::RefCell;
use std::future::{Future, poll_fn};
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;

use crate::time::{NEVER, Time};
use crate::wakeups::{TaskId, Ticket};
use crate::world::World;

/// Lets tasks wait for something that another task does.
#[derive(Default)]
pub struct Event(RefCell<Vec<Ticket>>);

/// A handle on time and tasks.
///
/// Waits are futures, and may be dropped at any time. Await only the scheduler's: it wakes tasks by
/// itself, and ignores wakers.
#[derive(Clone)]
pub struct Tasks {
    world: Rc<World>,
}

impl Tasks {
    pub(crate) fn new(world: &Rc<World>) -> Self {
        Self { world: world.clone() }
    }

    /// Starts a task. The end of the run does not wait for it.
    pub fn spawn(&self, task: impl Future<Output = ()> + 'static) {
        let mut tasks = self.world.tasks.borrow_mut();
        let id = self.world.free_ids.borrow_mut().pop().unwrap_or_else(|| {
            tasks.push(None);
            tasks.len() - 1
        });
        tasks[id] = Some(Box::pin(task));
        self.world.wakeups.borrow_mut().start(id);
    }

    /// The scheduler's time. It starts before time zero, so only differences matter.
    #[inline]
    pub fn now(&self) -> Time {
        self.world.now.get()
    }

    /// The time since time zero, which is 0 until then.
    #[inline]
    pub fn elapsed(&self) -> Time {
        self.now().saturating_sub(self.world.time_zero.get())
    }

    /// Waits until this instant's clock edges and writes have taken effect.
    #[inline]
    pub fn settle(&self) -> impl Future<Output = ()> {
        let mut yielded = false;
        poll_fn(move |_| {
            if yielded {
                return Poll::Ready(());
            }
            yielded = true;
            let wakeups = &mut *self.world.wakeups.borrow_mut();
            wakeups.wake(wakeups.ticket());
            Poll::Pending
        })
    }

    /// Waits until [`now`](Self::now) is `deadline`.
    #[inline]
    pub fn sleep_until(&self, deadline: Time) -> impl Future<Output = ()> {
        poll_fn(move |_| {
            if self.now() >= deadline {
                return Poll::Ready(());
            }
            self.world.wakeups.borrow_mut().wake_at(deadline);
            Poll::Pending
        })
    }

    /// Waits for that long.
    pub async fn sleep(&self, time: Time) {
        self.sleep_until(self.now().saturating_add(time)).await;
    }

    /// Runs `work`, but gives it up if it is not done when all of the instant `deadline` is over.
    pub async fn before<T>(&self, deadline: Time, work: impl Future<Output = T>) -> Option<T> {
        let mut work = pin!(work);
        poll_fn(|context| {
            if let Poll::Ready(result) = work.as_mut().poll(context) {
                return Poll::Ready(Some(result));
            }
            let mut wakeups = self.world.wakeups.borrow_mut();
            if self.now() < deadline {
                wakeups.wake_at(deadline);
            } else if wakeups.is_valid(wakeups.ticket()) {
                // Its ticket has lapsed only if it is settling, which is still in this instant.
                return Poll::Ready(None);
            }
            Poll::Pending
        })
        .await
    }

    /// Runs `work` for at most that long.
    pub async fn within<T>(&self, timeout: Time, work: impl Future<Output = T>) -> Option<T> {
        self.before(self.now().saturating_add(timeout), work).await
    }

    /// Runs both until one is done, and drops the other. `first` wins a tie.
    pub async fn race<T>(
        &self,
        first: impl Future<Output = T>,
        second: impl Future<Output = T>,
    ) -> T {
        let (mut first, mut second) = (pin!(first), pin!(second));
        poll_fn(|context| match first.as_mut().poll(context) {
            Poll::Pending => second.as_mut().poll(context),
            ready => ready,
        })
        .await
    }

    /// Waits until `ready` gives something. It is asked now, and after each [`notify`](Self::notify).
    pub fn until<T>(
        &self,
        event: &Event,
        mut ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        poll_fn(move |_| {
            if let Some(result) = ready() {
                return Poll::Ready(result);
            }
            let wakeups = self.world.wakeups.borrow();
            let mut waiting = event.0.borrow_mut();
            // Clearing out lapsed tickets at every wait would cost each task a look at all the others.
            if waiting.len() == waiting.capacity() {
                waiting.retain(|&ticket| wakeups.is_valid(ticket));
                let kept = waiting.len();
                waiting.reserve(kept);
            }
            waiting.push(wakeups.ticket());
            Poll::Pending
        })
    }

    /// Wakes the tasks that wait for `event`.
    #[inline]
    pub fn notify(&self, event: &Event) {
        let mut wakeups = self.world.wakeups.borrow_mut();
        event.0.borrow_mut().drain(..).for_each(|ticket| wakeups.wake(ticket));
    }
}

#[doc(hidden)]
impl Tasks {
    /// The scheduler's time at time zero, once that has come.
    #[inline]
    pub fn time_zero(&self) -> Option<Time> {
        Some(self.world.time_zero.get()).filter(|&time| time != NEVER)
    }

    /// The task that is running.
    #[inline]
    pub fn current(&self) -> TaskId {
        self.world.wakeups.borrow().current_task()
    }

    /// Has a task polled in this instant, whatever it waits for.
    pub fn interrupt(&self, task: TaskId) {
        self.world.wakeups.borrow_mut().start(task);
    }

    /// Waits until no other task is due in this instant, and all that tasks have done has landed.
    pub async fn let_others_run(&self) {
        let World { wakeups, nodes, .. } = &*self.world;
        while wakeups.borrow().others_are_due() || nodes.borrow().have_pending_changes() {
            self.settle().await;
        }
    }
}
