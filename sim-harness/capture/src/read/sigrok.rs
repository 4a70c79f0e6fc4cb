//! sigrok's session file, `.sr`: a zip of a description and chunks of raw samples.

use std::collections::{HashMap, VecDeque};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use spwsim_text::Diagnostic;

use super::options::{Options, time_unit};
use super::rows::{Channel, Rows, TIME_LIMIT};
use super::source::{BUFFER, Source, file_error, unreadable};

const METADATA_LIMIT: u64 = 1 << 20;
/// The most bytes in a sample of the logic channels.
const WIDEST: usize = 16;

/// Entries, one after the other.
struct Chunks {
    rest: VecDeque<Source>,
    current: Box<dyn Read>,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.current.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let Some(next) = self.rest.pop_front() else { return Ok(0) };
            self.current = next.open()?;
        }
    }
}

/// The logic channels, or one analogue channel.
struct Samples {
    path: PathBuf,
    bytes: BufReader<Chunks>,
    width: usize,
    /// Each channel's name and bit. An analogue one has no bit.
    channels: Vec<(String, Option<usize>)>,
    selected: Vec<Option<usize>>,
    period: f64,
    count: u64,
    /// The selected bits, and what they were in the last sample that was given.
    mask: u128,
    last: Option<u128>,
}

pub(super) fn open(
    path: &Path,
    entries: &HashMap<String, Source>,
    options: &Options,
) -> Result<Vec<Box<dyn Rows>>, Diagnostic> {
    let metadata =
        String::from_utf8_lossy(&entries["metadata"].start(METADATA_LIMIT)?).into_owned();
    let lines = metadata.lines().map(str::trim).skip_while(|line| *line != "[device 1]").skip(1);
    let keys: Vec<_> = lines
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| line.split_once('=').map(|(key, value)| (key.trim(), value.trim())))
        .collect();
    let value = |wanted: &str| keys.iter().find(|(key, _)| *key == wanted).map(|(_, value)| *value);
    let numbered = |prefix: &'static str| {
        keys.iter().filter_map(move |(key, name)| {
            Some((key.strip_prefix(prefix)?.parse::<usize>().ok()?, *name))
        })
    };
    let own_period = || {
        let rate = value("samplerate")?;
        time_unit(rate).or_else(|_| time_unit(&format!("{rate} Hz"))).ok()
    };
    let period = options.time_unit.or_else(own_period).ok_or_else(|| {
        file_error(path, "this session has no sample rate").with_help("give --sample-rate")
    })?;
    let samples = |name: &str, width, channels| -> Result<Box<dyn Rows>, Diagnostic> {
        let chunks = (1..).map_while(|chunk| entries.get(&format!("{name}-{chunk}")));
        let rest: VecDeque<_> = entries.get(name).into_iter().chain(chunks).cloned().collect();
        let is_chunk = |key: &&String| *key == name || key.starts_with(&format!("{name}-"));
        if rest.is_empty() || rest.len() != entries.keys().filter(is_chunk).count() {
            return Err(file_error(path, format!("this session lacks samples of `{name:.40}`")));
        }
        let bytes =
            BufReader::with_capacity(BUFFER, Chunks { rest, current: Box::new(io::empty()) });
        let (path, selected) = (path.into(), Vec::new());
        Ok(Box::new(Samples {
            path,
            bytes,
            width,
            channels,
            selected,
            period,
            count: 0,
            mask: 0,
            last: None,
        }))
    };
    let mut parts = Vec::new();
    if let Some(name) = value("capturefile").filter(|_| numbered("probe").next().is_some()) {
        let width = value("unitsize").and_then(|width| width.parse().ok()).unwrap_or(0);
        if width > WIDEST || numbered("probe").any(|(number, _)| !(1..=8 * width).contains(&number))
        {
            return Err(file_error(path, "this session's probes do not fit its `unitsize`"));
        }
        let probes = numbered("probe").map(|(number, name)| (name.into(), Some(number - 1)));
        parts.push(samples(name, width, probes.collect())?);
    }
    for (number, name) in numbered("analog").take(8 * WIDEST) {
        parts.push(samples(&format!("analog-1-{number}"), 4, vec![(name.into(), None)])?);
    }
    if parts.is_empty() {
        return Err(file_error(path, "this session has no channel"));
    }
    Ok(parts)
}

impl Samples {
    /// The next sample that differs from the one before, or else the last.
    fn change(&mut self) -> io::Result<Option<u128>> {
        let (mut bytes, mut newest) = ([0; WIDEST], None);
        while !self.bytes.fill_buf()?.is_empty() {
            self.bytes.read_exact(&mut bytes[..self.width])?;
            self.count += 1;
            newest = Some(u128::from_le_bytes(bytes) & self.mask);
            if newest != self.last {
                break;
            }
        }
        // A histogram needs every sample of volts.
        self.last = newest.filter(|_| self.mask != u128::MAX);
        Ok(newest)
    }
}

impl Rows for Samples {
    fn channels(&self) -> Vec<Channel> {
        self.channels.iter().map(|(name, _)| Channel::named(name)).collect()
    }

    fn timing(&self) -> String {
        format!("samples are {} ns apart", self.period.round() / 1e3)
    }

    fn select(&mut self, channels: &[usize]) {
        self.selected = channels.iter().map(|&at| self.channels[at].1).collect();
        self.mask =
            self.selected.iter().fold(0, |mask, bit| mask | bit.map_or(u128::MAX, |bit| 1 << bit));
    }

    fn next(&mut self, values: &mut [f64]) -> Result<Option<f64>, Diagnostic> {
        let Some(sample) = self.change().map_err(|cause| unreadable(&self.path, cause))? else {
            return Ok(None);
        };
        for (value, bit) in values.iter_mut().zip(&self.selected) {
            *value = bit.map_or(f32::from_bits(sample as u32).into(), |bit| {
                (sample >> bit & 1 == 1).into()
            });
        }
        let time = (self.count - 1) as f64 * self.period;
        if time >= TIME_LIMIT {
            return Err(self.error("this session is too long".into()));
        }
        Ok(Some(time))
    }

    fn error(&self, message: String) -> Diagnostic {
        file_error(&self.path, message)
    }
}
