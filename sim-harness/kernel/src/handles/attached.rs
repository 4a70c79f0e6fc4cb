//! A task's way to the peripherals of one node.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use crate::time::Time;
use crate::wakeups::Wakeups;
use crate::world::World;

/// A handle on the peripherals of one node.
pub struct Attached<P> {
    world: Rc<World>,
    all: Rc<RefCell<Vec<P>>>,
    node: usize,
}

impl<P> Clone for Attached<P> {
    fn clone(&self) -> Self {
        Self::new(&self.world, &self.all, self.node)
    }
}

impl<P> Attached<P> {
    pub(crate) fn new(world: &Rc<World>, all: &Rc<RefCell<Vec<P>>>, node: usize) -> Self {
        Self { world: world.clone(), all: all.clone(), node }
    }

    /// The peripherals. Let go of them before awaiting.
    #[inline]
    pub fn get(&self) -> Ref<'_, P> {
        Ref::map(self.all.borrow(), |all| &all[self.node])
    }

    /// Changes what they drive or when, which takes effect in this instant. They are told the time.
    #[inline]
    pub fn change<T>(&self, act: impl FnOnce(&mut P, Time) -> T) -> T {
        self.world.nodes.borrow_mut()[self.node].must_reschedule = true;
        act(&mut self.all.borrow_mut()[self.node], self.world.now.get())
    }

    /// Changes something that has no effect in this instant, such as which tasks they will wake.
    #[inline]
    pub fn note<T>(&self, act: impl FnOnce(&mut P, &Wakeups) -> T) -> T {
        act(&mut self.all.borrow_mut()[self.node], &self.world.wakeups.borrow())
    }
}
