//! Follows the chosen wires through the changes of a wave file.

use std::collections::HashSet;
use std::fmt::Display;
use std::io;
use std::path::Path;

use spwsim_protocol::{Time, Wires};
use spwsim_text::Diagnostic;

use crate::levels::{Sink, Stop};
use crate::read::choice::{Choice, choose};
use crate::read::options::Options;
use crate::read::rows::Channel;
use crate::read::source::file_error;

/// Bits of wider vectors are not offered as wires.
const WIDEST_BUS: u32 = 64;

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub file: &'a Path,
    pub options: &'a Options,
}

pub(super) fn damaged(request: Request, cause: impl Display) -> Diagnostic {
    file_error(request.file, format!("cannot read these waves: {cause}"))
}

/// Every bit of a file that could be a wire.
pub(super) struct Candidates<Signal> {
    channels: Vec<Channel>,
    /// A variable may be declared twice.
    paths: HashSet<String>,
    /// The signal of each, and its position there from the lowest.
    bits: Vec<(Signal, u32)>,
}

impl<Signal: Copy> Candidates<Signal> {
    pub fn new() -> Self {
        Self { channels: Vec::new(), paths: HashSet::new(), bits: Vec::new() }
    }

    /// Adds a variable, with the numbers of its highest and lowest bits if they are declared.
    pub fn add(&mut self, name: &str, signal: Signal, width: u32, range: Option<(i64, i64)>) {
        let (low, step) = range.map_or((0, 1), |(high, low)| (low, high.cmp(&low) as i64));
        for bit in (0..width).take_while(|_| width <= WIDEST_BUS) {
            let number = low.saturating_add(step * i64::from(bit));
            let path = if width == 1 { name.into() } else { format!("{name}[{number}]") };
            let (scope, name) = path.rsplit_once('.').unwrap_or(("", &path));
            let channel = Channel { scope: scope.into(), ..Channel::named(name) };
            if self.paths.insert(path) {
                self.channels.push(channel);
                self.bits.push((signal, bit));
            }
        }
    }
}

/// Follows the chosen wires, and passes on their levels at the end of each instant.
pub(super) struct Follower<'a, Signal> {
    request: Request<'a>,
    sink: &'a mut dyn Sink,
    /// Picoseconds in a unit of the file's time.
    scale: f64,
    wires: Vec<(Signal, u32)>,
    /// `None` while a wire is X or Z.
    levels: Vec<Option<bool>>,
    instant: u64,
}

impl<'a, Signal: Copy + PartialEq> Follower<'a, Signal> {
    pub fn new(
        request: Request<'a>,
        sink: &'a mut dyn Sink,
        scale: Option<f64>,
        Candidates { channels, bits, .. }: Candidates<Signal>,
    ) -> Result<Self, Stop> {
        let scale = request.options.time_unit.or(scale).ok_or_else(|| {
            file_error(request.file, "these waves have no timescale").with_help("give --time-unit")
        })?;
        let Choice { pairs, wiring } = choose(request.file, request.options, &channels)?;
        sink.begin(&wiring)?;
        // Of a differential pair in a simulation, one side tells all.
        let wires: Vec<_> = pairs.iter().flatten().map(|wire| bits[wire.positive]).collect();
        Ok(Self { request, sink, scale, levels: vec![None; wires.len()], wires, instant: 0 })
    }

    pub fn signals(&self) -> impl Iterator<Item = Signal> {
        self.wires.iter().map(|(signal, _)| *signal)
    }

    /// A signal has a new value. `letter` gives each bit of it as a wave file writes it.
    pub fn change(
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
    pub fn finish(mut self) -> Result<Time, Stop> {
        if self.instant == 0 {
            return Err(damaged(self.request, "the wires never change").into());
        }
        Ok(self.flush()?)
    }
}
