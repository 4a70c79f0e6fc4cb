//! Records of accesses, which components publish before them and monitors after.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use spwsim_protocol::Time;

/// How far an access has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// A component is about to make it.
    InProgress,
    /// A monitor has seen it go well.
    Succeeded,
    /// A monitor has seen it go wrong.
    Failed,
}

/// How much a record covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// One whole access.
    Base,
    /// The request or the response of a split access.
    Sub,
    /// Several accesses, such as a poll.
    Compound,
}

/// One access.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transaction {
    /// Picoseconds since time zero.
    pub time: Time,
    /// The component and its instance, such as `SBI[REGS]`.
    pub source: String,
    /// Such as `WRITE`.
    pub operation: &'static str,
    /// How far it has come.
    pub progress: Progress,
    /// How much it covers.
    pub extent: Extent,
    /// The command's index; a monitor knows none.
    pub index: Option<u64>,
    /// The command's `MSG`.
    pub message: String,
    /// The address or the channel.
    pub address: Option<u64>,
    /// The words, as far as they are known.
    pub data: Vec<u64>,
    /// Errors that were injected or seen.
    pub errors: Vec<&'static str>,
}

pub(crate) type Subscriber = Rc<dyn Fn(&Transaction)>;

/// Who wants the records of a run.
#[derive(Default)]
pub(crate) struct Subscribers {
    pub all: RefCell<Vec<Subscriber>>,
    /// A script may ask what a component is doing.
    pub script_may_ask: Cell<bool>,
}

impl Subscribers {
    pub fn want_records(&self) -> bool {
        self.script_may_ask.get() || !self.all.borrow().is_empty()
    }
}

/// The records that one instance shows. Where it shows none, it is inactive.
#[derive(Default)]
pub(crate) struct ShownRecords(pub RefCell<Vec<Transaction>>);

impl ShownRecords {
    pub fn show(&self, record: Transaction) {
        let mut shown = self.0.borrow_mut();
        shown.retain(|old| (old.index, old.extent) != (record.index, record.extent));
        shown.push(record);
    }

    /// Takes away the records of a command that has ended, or with `None` the monitor's.
    pub fn clear(&self, index: Option<u64>) {
        self.0.borrow_mut().retain(|record| record.index != index);
    }
}
