//! The bytes of a capture: a file, or one entry of a zip file.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use spwsim_text::{Diagnostic, Place};
use zip::result::{ZipError, ZipResult};
use zip::{CompressionMethod, ZipArchive};

pub(super) const BUFFER: usize = 1 << 16;

pub(super) fn file_error(path: &Path, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Place::file(path), message)
}

pub(super) fn unreadable(path: &Path, cause: impl Display) -> Diagnostic {
    file_error(path, format!("cannot read this file: {cause}"))
}

#[derive(Clone, Copy)]
struct Entry {
    start: u64,
    length: u64,
    is_deflated: bool,
    checksum: u32,
}

/// Bytes that can be read any number of times.
#[derive(Clone)]
pub(super) struct Source {
    pub path: PathBuf,
    entry: Option<Entry>,
}

impl Source {
    pub fn file(path: &Path) -> Self {
        Self { path: path.into(), entry: None }
    }

    /// The entries of a zip file, by name. Each is read through a handle of its own, so that
    /// several can stream side by side.
    pub fn entries(path: &Path) -> Result<HashMap<String, Self>, Diagnostic> {
        let list = || {
            let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
            let count = archive.len();
            let entry = |index| {
                let file = archive.by_index_raw(index)?;
                let entry = Entry {
                    start: file.data_start().ok_or(ZipError::FileNotFound)?,
                    length: file.compressed_size(),
                    is_deflated: file.compression() != CompressionMethod::Stored,
                    checksum: file.crc32(),
                };
                Ok((file.name()?.into(), Self { path: path.into(), entry: Some(entry) }))
            };
            (0..count).map(entry).collect::<ZipResult<_>>()
        };
        list().map_err(|cause| unreadable(path, cause))
    }

    pub fn open(&self) -> io::Result<Box<dyn Read>> {
        let mut file = File::open(&self.path)?;
        let Some(Entry { start, length, is_deflated, checksum }) = self.entry else {
            return Ok(Box::new(file));
        };
        file.seek(SeekFrom::Start(start))?;
        let stored = BufReader::new(file.take(length));
        let bytes: Box<dyn Read> =
            if is_deflated { Box::new(DeflateDecoder::new(stored)) } else { Box::new(stored) };
        Ok(Box::new(Checked { bytes: CrcReader::new(bytes), checksum }))
    }

    /// At most that many of its first bytes.
    pub fn start(&self, length: u64) -> Result<Vec<u8>, Diagnostic> {
        let mut start = Vec::new();
        let read = self.open().and_then(|bytes| bytes.take(length).read_to_end(&mut start));
        read.map(|_| start).map_err(|cause| unreadable(&self.path, cause))
    }

    /// The file's name without its folder and extension.
    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into()
    }
}

/// Fails at the end of an entry whose checksum is wrong.
struct Checked {
    bytes: CrcReader<Box<dyn Read>>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        if length == 0 && !buffer.is_empty() && self.bytes.crc().sum() != self.checksum {
            return Err(io::Error::other("an entry of the archive is damaged"));
        }
        Ok(length)
    }
}
