//! Ports of the device that interrupt the program.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use spwsim_model::Pin;
use spwsim_sequencer::Context;

#[derive(Default)]
pub(super) struct Interrupts {
    count: Cell<usize>,
    /// Those whose ports have come to their levels since the last reply.
    raised: RefCell<BTreeSet<usize>>,
    /// Those that last for as long as their ports stay at those levels.
    by_level: RefCell<Vec<(usize, Pin, u64)>>,
}

impl Interrupts {
    pub fn watch(
        self: &Rc<Self>,
        context: &Context,
        port: &str,
        level: bool,
        is_edge: bool,
    ) -> Result<(), String> {
        let pin = context.pins().peek(port).filter(|pin| pin.width() == 1);
        let pin =
            pin.ok_or_else(|| format!("error: the device has no port `{port}` of one bit"))?;
        let (number, level) = (self.count.replace(self.count.get() + 1), u64::from(level));
        if !is_edge {
            self.by_level.borrow_mut().push((number, pin.clone(), level));
        }
        let (all, own) = (self.clone(), context.clone());
        context.spawn(async move {
            loop {
                own.pins().until_value(&pin, level ^ 1).await;
                own.pins().until_value(&pin, level).await;
                all.raised.borrow_mut().insert(number);
                own.notify(&own.executors().activity);
            }
        });
        Ok(())
    }

    pub fn has_new(&self) -> bool {
        !self.raised.borrow().is_empty()
    }

    fn lasting(&self) -> Vec<usize> {
        let by_level = self.by_level.borrow();
        by_level.iter().filter(|(_, pin, level)| pin.get() == *level).map(|one| one.0).collect()
    }

    pub fn has_lasting(&self) -> bool {
        !self.lasting().is_empty()
    }

    pub fn take(&self) -> Vec<usize> {
        let mut all = self.raised.take();
        all.extend(self.lasting());
        all.into_iter().collect()
    }
}
