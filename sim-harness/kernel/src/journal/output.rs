//! Files that a script asks for: logs, transaction records and captures.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, BufWriter, Write};

/// A file that is written as the run goes. A write that fails is reported at the script's end.
pub struct Output {
    writer: RefCell<io::Result<BufWriter<File>>>,
    pub is_used: Cell<bool>,
}

impl Output {
    pub fn create(path: &str) -> io::Result<Self> {
        let writer = RefCell::new(Ok(BufWriter::new(File::create(path)?)));
        Ok(Self { writer, is_used: Cell::new(false) })
    }

    /// Writes what is left, and gives the cause if any write has failed.
    pub fn flush(&self) -> Result<(), String> {
        self.attempt(BufWriter::flush);
        self.writer.borrow().as_ref().map(drop).map_err(ToString::to_string)
    }

    fn attempt(&self, act: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) {
        let mut writer = self.writer.borrow_mut();
        if let Ok(Err(cause)) = writer.as_mut().map(act) {
            *writer = Err(cause);
        }
    }

    pub fn write(&self, bytes: &[u8]) {
        self.is_used.set(true);
        self.attempt(|writer| writer.write_all(bytes));
    }
}
