//! Records of accesses, which components publish before them and monitors after.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use spwsim_protocol::{MICROSECOND, Time};

use super::files::Output;
use super::logging::Hex;
use super::settings::DISPLAY_TIME;
use crate::{Call, Context, LogId};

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
pub(crate) struct Audience {
    subscribers: RefCell<Vec<Subscriber>>,
    /// A script may ask what a component is doing.
    pub asks: Cell<bool>,
}

impl Audience {
    pub fn is_present(&self) -> bool {
        self.asks.get() || !self.subscribers.borrow().is_empty()
    }
}

/// The records that one instance shows. Where it shows none, it is inactive.
#[derive(Default)]
pub(crate) struct Showcase(RefCell<Vec<Transaction>>);

impl Showcase {
    fn show(&self, record: Transaction) {
        let mut shown = self.0.borrow_mut();
        shown.retain(|old| (old.index, old.extent) != (record.index, record.extent));
        shown.push(record);
    }

    /// Takes away the records of a command that has ended, or with `None` the monitor's.
    pub fn clear(&self, index: Option<u64>) {
        self.0.borrow_mut().retain(|record| record.index != index);
    }
}

impl Context {
    /// Has `subscriber` called with every record from now on.
    pub fn subscribe(&self, subscriber: impl Fn(&Transaction) + 'static) {
        self.bench.lanes.audience.subscribers.borrow_mut().push(Rc::new(subscriber));
    }
}

impl Call {
    /// Publishes an access that is about to start. `describe` runs only if someone may look.
    pub fn announce(&self, operation: &'static str, describe: impl FnOnce(&mut Transaction)) {
        if self.bench.lanes.audience.is_present() {
            self.publish(operation, describe);
        }
    }

    /// The record that this instance or its monitor shows now. Of several, it is the newest.
    pub(crate) fn shown(&self, of_monitor: bool, extent: Extent) -> Option<Transaction> {
        let (shown, held) = (self.lane.showcase.0.borrow(), self.settings().get(DISPLAY_TIME));
        let record =
            shown.iter().rfind(|one| (one.index.is_none(), one.extent) == (of_monitor, extent))?;
        let lapsed = of_monitor && held > 0 && self.elapsed() >= record.time + held;
        (!lapsed).then(|| record.clone())
    }

    fn publish(&self, operation: &'static str, describe: impl FnOnce(&mut Transaction)) {
        let subscribers = self.bench.lanes.audience.subscribers.borrow().clone();
        let mut record = Transaction {
            time: self.elapsed(),
            source: self.instance_name(),
            operation,
            progress: Progress::InProgress,
            extent: Extent::Base,
            index: Some(self.index),
            message: self.command().text("MSG").into(),
            address: None,
            data: Vec::new(),
            errors: Vec::new(),
        };
        describe(&mut record);
        subscribers.iter().for_each(|subscriber| subscriber(&record));
        self.lane.showcase.show(record);
    }
}

/// Takes what a passive monitor sees. It is also the [`Call`] that started the monitor.
pub struct Observer {
    pub(crate) call: Call,
    pub(crate) capture: Option<Rc<Output>>,
}

impl std::ops::Deref for Observer {
    type Target = Call;

    fn deref(&self) -> &Call {
        &self.call
    }
}

impl Observer {
    /// Logs, publishes and routes an access that has ended. It failed if it has `errors`.
    pub fn saw(
        &self,
        operation: &'static str,
        address: Option<u64>,
        data: &[u64],
        errors: &[&'static str],
    ) {
        self.saw_part(Extent::Base, operation, address, data, errors);
        if let Some(capture) = &self.capture {
            capture.write(&captured(self.elapsed(), data));
        }
        let only = self.command().text("ONLY");
        if (only.is_empty() || only.eq_ignore_ascii_case(operation))
            && let Err(failure) = self.route(data)
        {
            self.fail(failure);
        }
    }

    /// Logs and publishes something of that extent, and leaves its data where it is.
    pub(crate) fn saw_part(
        &self,
        extent: Extent,
        operation: &'static str,
        address: Option<u64>,
        data: &[u64],
        errors: &[&'static str],
    ) {
        let at = address.map(|address| format!(" at {address:02X}")).unwrap_or_default();
        let failed = if errors.is_empty() {
            String::new()
        } else {
            format!(" FAILED: {}", errors.join(", "))
        };
        self.note(LogId::MONITOR, format_args!("{operation} {}{at}{failed}", Hex(data)));
        self.publish(operation, |record| {
            record.extent = extent;
            record.progress =
                if errors.is_empty() { Progress::Succeeded } else { Progress::Failed };
            (record.index, record.message) = (None, String::new());
            (record.address, record.data, record.errors) = (address, data.into(), errors.into());
        });
    }
}

/// The header of a pcap file of Ethernet frames, with times in nanoseconds.
pub(crate) fn capture_header() -> Vec<u8> {
    let (version, longest, ethernet) = (4 << 16 | 2, 262_144, 1);
    [0xA1B2_3C4D_u32, version, 0, 0, longest, ethernet]
        .into_iter()
        .flat_map(u32::to_le_bytes)
        .collect()
}

/// A pcap record. Its frame starts after the preamble and start delimiter, if they are there.
fn captured(time: Time, data: &[u64]) -> Vec<u8> {
    let preamble = data.iter().take_while(|&&byte| byte == 0x55).count();
    let frame = if preamble > 0 && data.get(preamble) == Some(&0xD5) {
        &data[preamble + 1..]
    } else {
        data
    };
    let (second, length) = (1_000_000 * MICROSECOND, frame.len() as u32);
    let header = [(time / second) as u32, (time % second / 1000) as u32, length, length];
    header
        .into_iter()
        .flat_map(u32::to_le_bytes)
        .chain(frame.iter().map(|&byte| byte as u8))
        .collect()
}
