//! The binary export of Saleae's Logic 2, which has a file for each channel.

use std::io::{self, BufReader, Read};

use spwsim_text::Diagnostic;

use super::rows::{Channel, Rows, TIME_LIMIT, UNKNOWN};
use super::source::{BUFFER, Source, file_error, unreadable};

pub(super) const SIGNATURE: &[u8] = b"<SALEAE>";
const SECOND: f64 = 1e12;

/// A stretch without a gap, and how many of its transitions or samples are left.
enum Chunk {
    Digital { level: bool, end: f64, left: u64 },
    Analogue { start: f64, period: f64, done: u64, count: u64 },
}

struct Export {
    source: Source,
    bytes: BufReader<Box<dyn Read>>,
    version: u32,
    is_analogue: bool,
    chunks_left: u64,
    chunk: Option<Chunk>,
    last: f64,
}

pub(super) fn open(source: Source) -> Result<Box<dyn Rows>, Diagnostic> {
    let path = source.path.clone();
    let begin = || {
        let bytes = BufReader::with_capacity(BUFFER, source.open()?);
        let mut export = Export {
            source,
            bytes,
            version: 0,
            is_analogue: false,
            chunks_left: 1,
            chunk: None,
            last: f64::MIN,
        };
        export.bytes::<8>()?;
        let [version, kind] = [export.bytes()?, export.bytes()?].map(u32::from_le_bytes);
        // The analogue layout of version 1 has a trigger time, and is not read.
        if !matches!((version, kind), (0 | 1, 0) | (0, 1)) {
            let message =
                format!("version {version} of Saleae's type {kind} is not known; export it as CSV");
            return Err(io::Error::other(message));
        }
        (export.version, export.is_analogue) = (version, kind == 1);
        if version == 1 {
            export.chunks_left = export.count()?;
        }
        Ok(export)
    };
    Ok(Box::new(begin().map_err(|cause| unreadable(&path, cause))?))
}

impl Export {
    fn bytes<const LENGTH: usize>(&mut self) -> io::Result<[u8; LENGTH]> {
        let mut bytes = [0; LENGTH];
        self.bytes.read_exact(&mut bytes).map(|()| bytes)
    }

    fn count(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_le_bytes)
    }

    fn time(&mut self) -> io::Result<f64> {
        Ok(f64::from_le_bytes(self.bytes()?) * SECOND)
    }

    /// The next time and value.
    fn sample(&mut self) -> io::Result<Option<(f64, f64)>> {
        let (chunk, sample) = match self.chunk.take() {
            Some(Chunk::Digital { level, end, left: 0 }) => {
                (None, (end, if self.chunks_left > 0 { UNKNOWN } else { level.into() }))
            }
            Some(Chunk::Digital { level, end, left }) => (
                Some(Chunk::Digital { level: !level, end, left: left - 1 }),
                (self.time()?, (!level).into()),
            ),
            Some(Chunk::Analogue { start, period, done, count }) if done < count => {
                let volts = f32::from_le_bytes(self.bytes()?).into();
                (
                    Some(Chunk::Analogue { start, period, done: done + 1, count }),
                    (start + done as f64 * period, volts),
                )
            }
            _ if self.chunks_left == 0 => return Ok(None),
            _ if self.is_analogue => {
                let (start, rate, downsample) = (self.time()?, self.count()?, self.count()?);
                let period = SECOND * downsample as f64 / rate as f64;
                self.chunk = Some(Chunk::Analogue { start, period, done: 0, count: self.count()? });
                self.chunks_left -= 1;
                return self.sample();
            }
            _ => {
                self.chunks_left -= 1;
                let level = u32::from_le_bytes(self.bytes()?) != 0;
                if self.version == 1 {
                    let _sample_rate = self.bytes::<8>()?;
                }
                let (start, end, left) = (self.time()?, self.time()?, self.count()?);
                (Some(Chunk::Digital { level, end, left }), (start, level.into()))
            }
        };
        self.chunk = chunk;
        Ok(Some(sample))
    }
}

impl Rows for Export {
    fn channels(&self) -> Vec<Channel> {
        vec![Channel::named(self.source.stem())]
    }

    fn timing(&self) -> String {
        "times are those of Saleae's export".into()
    }

    fn select(&mut self, _: &[usize]) {}

    fn next(&mut self, values: &mut [f64]) -> Result<Option<f64>, Diagnostic> {
        let sample = self.sample().map_err(|cause| unreadable(&self.source.path, cause))?;
        let Some((time, value)) = sample else { return Ok(None) };
        if !(self.last.max(-TIME_LIMIT)..TIME_LIMIT).contains(&time) {
            return Err(
                self.error("this file is damaged: its times are out of order or range".into())
            );
        }
        self.last = time;
        values.fill(value);
        Ok(Some(time))
    }

    fn error(&self, message: String) -> Diagnostic {
        file_error(&self.source.path, message)
    }
}
