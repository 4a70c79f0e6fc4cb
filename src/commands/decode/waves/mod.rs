//! VCD and FST files, streamed.

mod fst;
mod general;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader};
use std::panic::{self, AssertUnwindSafe};

use fst_reader::FstReader;
use spwsim_protocol::{Time, Wires};
use spwsim_script::Diagnostic;

use super::{Decode, Sink, Stop, file_error};

/// Bits of wider vectors are not offered as wires.
const WIDEST_BUS: u32 = 64;

/// Whether a file that starts so is VCD, or FST either plain or zipped.
pub(super) fn recognises(start: &[u8]) -> bool {
    let text = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start();
    // The header's length tells FST from the zeroes that a failed capture leaves.
    text.starts_with(b"$")
        || matches!(start, [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] | [0xFE, 0, 0, 0, ..])
}

/// Reads the whole file, and gives the time of its last change.
pub(super) fn read(decode: &Decode, sink: &mut dyn Sink) -> Result<Time, Stop> {
    // wellen panics on some damaged files.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(|| stream(decode, sink)));
    panic::set_hook(hook);
    result.unwrap_or_else(|_| Err(file_error(&decode.file, "this wave file is damaged").into()))
}

fn stream(decode: &Decode, sink: &mut dyn Sink) -> Result<Time, Stop> {
    let open = || {
        let file = File::open(&decode.file).map_err(|cause| decode.unreadable(&cause));
        file.map(|file| BufReader::with_capacity(1 << 16, file))
    };
    if !fst_reader::is_fst_file(&mut open()?) {
        // Given the file's name, wellen would map all of it into memory.
        return general::stream(decode, wellen::stream::read(open()?, &general::options()), sink);
    }
    match FstReader::open(open()?) {
        Ok(reader) => fst::stream(decode, reader, sink),
        // wellen can recover the waves of a simulation that was cut off.
        Err(_) => {
            let waves = wellen::stream::read_from_file(&decode.file, &general::options());
            general::stream(decode, waves, sink)
        }
    }
}

fn damaged(decode: &Decode, cause: impl Display) -> Diagnostic {
    file_error(&decode.file, format!("cannot read these waves: {cause}"))
}

/// Every bit of a file that could be a wire.
struct Candidates<Signal> {
    names: Vec<String>,
    /// The signal of each, and its position there from the lowest.
    bits: Vec<(Signal, u32)>,
}

impl<Signal: Copy> Candidates<Signal> {
    fn new() -> Self {
        Self { names: Vec::new(), bits: Vec::new() }
    }

    /// Adds a variable, with the numbers of its highest and lowest bits if they are declared.
    fn add(&mut self, name: &str, signal: Signal, width: u32, range: Option<(i64, i64)>) {
        let (low, step) = range.map_or((0, 1), |(high, low)| (low, high.cmp(&low) as i64));
        for bit in (0..width).take_while(|_| width <= WIDEST_BUS) {
            let number = low.saturating_add(step * i64::from(bit));
            self.names.push(if width == 1 { name.into() } else { format!("{name}[{number}]") });
            self.bits.push((signal, bit));
        }
    }
}

/// Follows the chosen wires, and passes on their levels at the end of each instant.
struct Follower<'a, Signal> {
    decode: &'a Decode,
    sink: &'a mut dyn Sink,
    /// Picoseconds in a unit of the file's time.
    scale: f64,
    wires: Vec<(Signal, u32)>,
    /// `None` while a wire is X or Z.
    levels: Vec<Option<bool>>,
    instant: u64,
}

impl<'a, Signal: Copy + PartialEq> Follower<'a, Signal> {
    fn new(
        decode: &'a Decode,
        sink: &'a mut dyn Sink,
        scale: Option<f64>,
        Candidates { names, bits }: Candidates<Signal>,
    ) -> Result<Self, Diagnostic> {
        let scale = decode.time_unit.or(scale).ok_or_else(|| {
            file_error(&decode.file, "these waves have no timescale").with_help("give --time-unit")
        })?;
        let pairs = decode.pairs(&names)?;
        let leaf = |[data, _]: &[usize; 2]| names[*data].rsplit('.').next().unwrap_or_default();
        sink.begin(pairs.iter().map(|pair| leaf(pair).into()).collect());
        let wires: Vec<_> = pairs.iter().flatten().map(|&index| bits[index]).collect();
        Ok(Self { decode, sink, scale, levels: vec![None; wires.len()], wires, instant: 0 })
    }

    fn signals(&self) -> impl Iterator<Item = Signal> {
        self.wires.iter().map(|(signal, _)| *signal)
    }

    /// A signal has a new value. `letter` gives each bit of it as a wave file writes it.
    fn change(
        &mut self,
        time: u64,
        signal: Signal,
        letter: impl Fn(u32) -> char,
    ) -> io::Result<()> {
        if time > self.instant {
            self.flush()?;
            self.instant = time;
        }
        let wires = self.levels.iter_mut().zip(&self.wires);
        for (level, (_, bit)) in wires.filter(|(_, wire)| wire.0 == signal) {
            *level = match letter(*bit) {
                '1' | 'h' | 'H' => Some(true),
                '0' | 'l' | 'L' => Some(false),
                _ => None,
            };
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<Time> {
        let time = (self.instant as f64 * self.scale).round() as Time;
        for (pair, levels) in self.levels.chunks(2).enumerate() {
            if let [Some(data), Some(strobe)] = *levels {
                self.sink.levels(pair, time, Wires { data, strobe })?;
            }
        }
        Ok(time)
    }

    /// The time of the last change.
    fn finish(mut self) -> Result<Time, Stop> {
        if self.instant == 0 {
            return Err(damaged(self.decode, "the wires never change").into());
        }
        Ok(self.flush()?)
    }
}
