//! Parts of a report that wait on disk, so that memory does not grow with the run.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

/// A file with no name, which goes when it is dropped.
pub(crate) struct Spool {
    file: BufWriter<File>,
    length: u64,
}

impl Spool {
    pub fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self { file: BufWriter::new(tempfile::tempfile_in(folder)?), length: 0 })
    }

    /// Everything that it holds.
    pub fn all(&self) -> Range<u64> {
        0..self.length
    }

    /// Adds to its end, and says where that is. Nothing may have been copied out yet.
    pub fn add(&mut self, bytes: &[u8]) -> io::Result<Range<u64>> {
        self.file.write_all(bytes)?;
        let start = self.length;
        self.length += bytes.len() as u64;
        Ok(start..self.length)
    }

    /// Hands over `count` lines from `offset`, and moves that past them.
    pub fn read_lines(
        &mut self,
        offset: &mut u64,
        count: usize,
        mut take: impl FnMut(&str) -> io::Result<()>,
    ) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(*offset))?;
        let (mut reader, mut line) = (BufReader::new(self.file.get_ref()), String::new());
        for _ in 0..count {
            line.clear();
            *offset += reader.read_line(&mut line)? as u64;
            take(&line)?;
        }
        Ok(())
    }

    pub fn copy(&mut self, part: Range<u64>, to: &mut dyn Write) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(part.start))?;
        let length = part.end - part.start;
        match io::copy(&mut self.file.get_ref().take(length), to)? {
            copied if copied == length => Ok(()),
            _ => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }
}
