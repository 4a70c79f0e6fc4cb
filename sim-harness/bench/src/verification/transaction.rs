//! Records of accesses, which components publish before them and monitors after.

use std::rc::Rc;

use spwsim_protocol::{MICROSECOND, Time};

use super::files::Output;
use super::logging::Hex;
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

impl Context {
    /// Has `subscriber` called with every record from now on.
    pub fn subscribe(&self, subscriber: impl Fn(&Transaction) + 'static) {
        self.bench.lanes.subscribers.borrow_mut().push(Rc::new(subscriber));
    }
}

impl Call {
    /// Publishes an access that is about to start. `describe` runs only if someone has subscribed.
    pub fn announce(&self, operation: &'static str, describe: impl FnOnce(&mut Transaction)) {
        let subscribers = self.bench.lanes.subscribers.borrow().clone();
        if subscribers.is_empty() {
            return;
        }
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
        let at = address.map(|address| format!(" at {address:02X}")).unwrap_or_default();
        let failed = if errors.is_empty() {
            String::new()
        } else {
            format!(" FAILED: {}", errors.join(", "))
        };
        self.note(LogId::MONITOR, format_args!("{operation} {}{at}{failed}", Hex(data)));
        self.announce(operation, |record| {
            record.progress =
                if errors.is_empty() { Progress::Succeeded } else { Progress::Failed };
            (record.index, record.message) = (None, String::new());
            (record.address, record.data, record.errors) = (address, data.into(), errors.into());
        });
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
