//! The lines of a text file, in whatever encoding and with whatever ends it was saved.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use spwsim_text::{Diagnostic, Place};

use crate::read::source::{BUFFER, Source, unreadable};

/// The longest line, in bytes. SignalTap's header names every bit with its whole path.
const LINE_LIMIT: u64 = 1 << 20;

pub(super) struct Lines {
    reader: Box<dyn BufRead>,
    ending: u8,
    bytes: Vec<u8>,
    pub place: Place,
}

impl Lines {
    pub fn open(source: &Source) -> Result<Self, Diagnostic> {
        let start = source.start(BUFFER as u64)?;
        let ending = if start.contains(&b'\r') && !start.contains(&b'\n') { b'\r' } else { b'\n' };
        let bytes = source.open().map_err(|cause| unreadable(&source.path, cause))?;
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes);
        let reader = Box::new(BufReader::with_capacity(BUFFER, text));
        Ok(Self { reader, ending, bytes: Vec::new(), place: Place::file(&source.path) })
    }

    /// Moves on to the next line that holds anything. False at the end of the file.
    pub fn advance(&mut self) -> Result<bool, Diagnostic> {
        loop {
            self.bytes.clear();
            self.place.line = self.place.line.saturating_add(1);
            let read =
                self.reader.by_ref().take(LINE_LIMIT).read_until(self.ending, &mut self.bytes);
            match read.map_err(|cause| self.error(format!("cannot read this file: {cause}")))? {
                0 => return Ok(false),
                length if length as u64 == LINE_LIMIT || self.bytes.contains(&0) => {
                    let error = self.error("this is not a VCD, FST or CSV file");
                    return Err(error.with_help(
                        "lines are text of up to 1 MiB; UTF-16 needs a byte-order mark",
                    ));
                }
                _ if self.bytes.iter().any(u8::is_ascii_alphanumeric) => return Ok(true),
                _ => {}
            }
        }
    }

    /// The line. What is not UTF-8 is taken as Latin-1.
    pub fn text(&self) -> Cow<'_, str> {
        std::str::from_utf8(&self.bytes)
            .map_or_else(|_| self.bytes.iter().map(|&byte| char::from(byte)).collect(), Into::into)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.place.clone(), message)
    }
}
