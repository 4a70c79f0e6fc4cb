//! How commands and passive monitors publish what they do and see.

use std::rc::Rc;

use spwsim_protocol::{MICROSECOND, Time};

use crate::framework::{Call, Context, Observer};
use crate::logging::{Hex, LogId};
use crate::settings::DISPLAY_TIME;
use crate::transaction::{Extent, Progress, Transaction};

impl Context {
    /// Has `subscriber` called with every record from now on.
    pub fn subscribe(&self, subscriber: impl Fn(&Transaction) + 'static) {
        self.executors().subscribers.all.borrow_mut().push(Rc::new(subscriber));
    }
}

impl Call {
    /// Publishes an access that is about to start. `describe` runs only if someone may look.
    pub fn announce(&self, operation: &'static str, describe: impl FnOnce(&mut Transaction)) {
        if self.executors().subscribers.want_records() {
            self.publish(operation, describe);
        }
    }

    /// The record that this instance or its monitor shows now. Of several, it is the newest.
    pub(crate) fn shown(&self, of_monitor: bool, extent: Extent) -> Option<Transaction> {
        let (shown, held) = (self.executor.records.0.borrow(), self.settings().get(DISPLAY_TIME));
        let record =
            shown.iter().rfind(|one| (one.index.is_none(), one.extent) == (of_monitor, extent))?;
        let lapsed = of_monitor && held > 0 && self.elapsed() >= record.time + held;
        (!lapsed).then(|| record.clone())
    }

    fn publish(&self, operation: &'static str, describe: impl FnOnce(&mut Transaction)) {
        let subscribers = self.executors().subscribers.all.borrow().clone();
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
        self.executor.records.show(record);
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
    #[doc(hidden)]
    pub fn saw_part(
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
