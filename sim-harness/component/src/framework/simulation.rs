//! The state that all the tasks of one run share.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use spwsim_kernel::journal::Journal;
use spwsim_link::Harness;

use super::{Executors, Slot, Target};

/// One run of one unit of a script.
pub struct Simulation {
    pub harness: Harness,
    pub(crate) journal: RefCell<Journal>,
    pub(crate) executors: Executors,
    pub(crate) target: Arc<Target>,
    /// Whether each clock starts at a random phase.
    pub(crate) shift_phases: bool,
    pub(crate) states: RefCell<BTreeMap<(TypeId, Slot), Rc<dyn Any>>>,
    pub(crate) random: RefCell<fastrand::Rng>,
    pub(crate) final_checks: RefCell<Vec<Box<dyn FnOnce()>>>,
}

impl Simulation {
    pub fn new(
        harness: Harness,
        journal: Journal,
        target: Arc<Target>,
        random: fastrand::Rng,
        shift_phases: bool,
    ) -> Self {
        Self {
            executors: Executors::new(harness.tasks()),
            harness,
            journal: RefCell::new(journal),
            target,
            shift_phases,
            states: RefCell::default(),
            random: RefCell::new(random),
            final_checks: RefCell::default(),
        }
    }

    /// Gives every later random choice this seed: those of tasks, of executors and of the script.
    pub fn reseed(&self, seed: u64) {
        let mut random = self.random.borrow_mut();
        random.seed(seed);
        self.executors.reseed.set(Some(random.fork().u64(..)));
        for executor in self.executors.all.borrow().values() {
            executor.random.take();
        }
    }

    /// Makes the checks that belong to the end of the script.
    pub fn make_final_checks(&self) {
        self.final_checks.take().into_iter().for_each(|check| check());
    }

    /// Drops what components have kept, and with it their hold on the simulation.
    pub fn drop_states(&self) {
        drop(self.final_checks.take());
        drop(self.states.take());
    }
}
