//! Text files as people really save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::{Diagnostic, Place};

/// A decoded text file, with LF line ends and plain blanks.
#[derive(Clone, Debug)]
pub struct Source {
    path: Arc<Path>,
    text: String,
    line_starts: Vec<usize>,
}

impl Source {
    /// The largest file that is read, in bytes.
    pub const SIZE_LIMIT: u64 = 16 << 20;

    /// Reads UTF-8 with or without a byte-order mark, UTF-16 with one, or Latin-1.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let error = |message: String| Diagnostic::new(Place::file(path), message);
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(Self::SIZE_LIMIT + 1).read_to_end(&mut bytes))
            .map_err(|cause| error(format!("cannot read this file: {cause}")))?;
        if bytes.len() as u64 > Self::SIZE_LIMIT {
            let message = format!("the file is over the limit of {} MiB", Self::SIZE_LIMIT >> 20);
            return Err(error(message).with_help("shorten it; in a script, use REPEAT and PROC"));
        }
        Self::decode(path, &bytes)
    }

    /// Decodes bytes as [`read`](Self::read) does.
    pub fn decode(path: &Path, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let (text, damaged) = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
            (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]),
            (None, Ok(text)) => (text.into(), false),
            (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes),
        };
        let source = Self::new(path, &text);
        let (offset, message) = if let Some(offset) = source.text.find('\0') {
            (offset, "this is not a text file, or it is UTF-16 without a byte-order mark")
        } else if damaged {
            let offset = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            (offset, "the text is not in the encoding that its byte-order mark names")
        } else {
            return Ok(source);
        };
        Err(Diagnostic::new(source.place_at(offset), message).with_help("save the file as UTF-8"))
    }

    /// Wraps text that is already in memory. `path` names it in errors.
    pub fn new(path: &Path, text: &str) -> Self {
        // Joining files leaves byte-order marks inside, and DOS editors leave a Ctrl-Z at the end.
        let text = text
            .trim_end_matches('\u{1A}')
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace(['\u{A0}', '\u{2007}', '\u{202F}'], " ")
            .replace(['\u{FEFF}', '\u{200B}'], "");
        let breaks = text.match_indices('\n').map(|(offset, _)| offset + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self { path: path.into(), text, line_starts }
    }

    /// The file's name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of a line, counted from 1, without its end.
    pub fn line(&self, number: u32) -> Option<&str> {
        let start = *self.line_starts.get(number.checked_sub(1)? as usize)?;
        self.text[start..].split('\n').next()
    }

    /// The place at a line and column, both from 1.
    pub fn place(&self, line: u32, column: u32) -> Place {
        Place { path: self.path.clone(), line, column }
    }

    /// The place of a byte offset into [`text`](Self::text).
    pub fn place_at(&self, offset: usize) -> Place {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let start = self.line_starts[line - 1];
        let before = self.text[start..].char_indices().take_while(|(at, _)| start + at < offset);
        self.place(line as u32, before.count() as u32 + 1)
    }

    /// An error that quotes its line.
    pub fn error(&self, line: u32, column: u32, message: impl Into<String>) -> Diagnostic {
        self.quote(Diagnostic::new(self.place(line, column), message))
    }

    /// Adds the line's text to an error that lies in this file.
    pub fn quote(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.line(diagnostic.place.line) {
            Some(line) => diagnostic.quoting(line),
            None => diagnostic,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<String, String> {
        let source = Source::decode(Path::new("a.cmd"), bytes);
        source.map(|source| source.text).map_err(|error| error.to_string())
    }

    #[test]
    fn every_encoding_reads_alike() {
        let text = "\u{FEFF}6.4\u{A0}µs\r\nb\rc";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), &little, &big, b"6.4\xA0\xB5s\nb\nc"] {
            assert_eq!(decoded(bytes).unwrap(), "6.4 µs\nb\nc");
        }
    }

    #[test]
    fn what_is_not_text_is_refused_at_its_place() {
        assert!(decoded(b"a\nb\0c\0").unwrap_err().starts_with("a.cmd:2:2: error: this is not"));
        assert!(decoded(b"\xEF\xBB\xBFab\xFF").unwrap_err().starts_with("a.cmd:1:3: error"));
    }
}
