//! From the rows of a capture to the levels of its wires.

use std::path::Path;

use spwsim_protocol::{Time, Wires};
use spwsim_text::Diagnostic;

use super::choice::{Choice, Wire, choose};
use super::options::Options;
use super::rows::{Rows, UNKNOWN};
use super::source::file_error;
use super::threshold::{Comparator, Histogram};
use crate::levels::{Sink, Stop};

/// Whether a capture is in volts is judged from this many values other than 0.
const EVIDENCE: u32 = 256;

/// Opens the capture afresh.
pub(super) type Open<'a> = &'a dyn Fn() -> Result<Box<dyn Rows>, Diagnostic>;

/// The rows of a capture, with a value for each of some wires.
struct Pass {
    rows: Box<dyn Rows>,
    /// Whether each wire is the difference of two of the values.
    is_differential: Vec<bool>,
    values: Vec<f64>,
    wires: Vec<f64>,
}

impl Pass {
    fn new(open: Open, wires: &[Wire]) -> Result<Self, Diagnostic> {
        let (mut rows, channels) =
            (open()?, Vec::from_iter(wires.iter().flat_map(|wire| wire.channels())));
        rows.select(&channels);
        Ok(Self {
            rows,
            is_differential: wires.iter().map(|wire| wire.negative.is_some()).collect(),
            values: vec![UNKNOWN; channels.len()],
            wires: vec![UNKNOWN; wires.len()],
        })
    }

    fn next(&mut self) -> Result<Option<f64>, Diagnostic> {
        let (time, mut at) = (self.rows.next(&mut self.values)?, 0);
        for (wire, &is_differential) in self.wires.iter_mut().zip(&self.is_differential) {
            *wire = self.values[at] - if is_differential { self.values[at + 1] } else { 0.0 };
            at += 1 + usize::from(is_differential);
        }
        Ok(time)
    }
}

fn is_volts(value: f64) -> bool {
    value != 0.0 && value != 1.0 && !value.is_nan()
}

/// Whether a wire is in volts. A stray number among levels does not make it so, but is an error.
fn is_analogue(open: Open, wire: Wire) -> Result<bool, Diagnostic> {
    let (mut pass, mut ones, mut others) = (Pass::new(open, &[wire])?, 0, 0);
    while ones + others < EVIDENCE && pass.next()?.is_some() {
        ones += u32::from(pass.values[0] == 1.0);
        others += u32::from(is_volts(pass.values[0]));
    }
    Ok(others > ones)
}

/// A comparator for each wire, with `None` for one that has levels already.
fn comparators(
    file: &Path,
    options: &Options,
    open: Open,
    wires: &[(Wire, String)],
    notes: &mut Vec<String>,
) -> Result<Vec<Option<Comparator>>, Diagnostic> {
    let mut histograms = Vec::new();
    for (wire, _) in wires {
        let needs_one =
            options.threshold.is_some() || wire.negative.is_some() || is_analogue(open, *wire)?;
        histograms.push(needs_one.then(Histogram::new));
    }
    if histograms.iter().any(Option::is_some) {
        let mut pass = Pass::new(open, &Vec::from_iter(wires.iter().map(|wire| wire.0)))?;
        while pass.next()?.is_some() {
            for (histogram, &volts) in histograms.iter_mut().zip(&pass.wires) {
                histogram.iter_mut().for_each(|histogram| histogram.add(volts));
            }
        }
    }
    let levels: Vec<_> = histograms.iter().map(|one| one.as_ref()?.levels()).collect();
    let mut comparators = Vec::new();
    for (((wire, name), histogram), own) in wires.iter().zip(&histograms).zip(&levels) {
        let Some(histogram) = histogram else {
            comparators.push(None);
            continue;
        };
        // A silent wire is judged like a busy one of its kind.
        let alike = wires
            .iter()
            .zip(&levels)
            .filter(|(other, _)| other.0.negative.is_some() == wire.negative.is_some());
        let levels = own.or_else(|| alike.filter_map(|(_, levels)| *levels).next());
        let found = wire.negative.map(|_| 0.0).or(levels.map(|[low, high]| low.midpoint(high)));
        let threshold = options.threshold.or(found).ok_or_else(|| {
            file_error(file, format!("{name} shows no low and high level"))
                .with_help("give --threshold VOLTS, if it is the right signal")
        })?;
        notes.push(match own {
            _ if !histogram.has_both_sides_of(threshold) => {
                format!("{name} never crosses the threshold of {threshold:.2} V")
            }
            Some([low, high]) => format!(
                "{name} goes between {low:.2} V and {high:.2} V, with the threshold at {threshold:.2} V"
            ),
            None => format!("{name} shows no two levels; the threshold is {threshold:.2} V"),
        });
        comparators.push(Some(Comparator::new(threshold, levels)));
    }
    Ok(comparators)
}

/// Reads the whole capture, and gives the time of its last row.
pub(super) fn read(
    file: &Path,
    options: &Options,
    open: Open,
    sink: &mut dyn Sink,
) -> Result<Time, Stop> {
    let (channels, timing) = open().map(|rows| (rows.channels(), rows.timing()))?;
    let Choice { pairs, mut wiring } = choose(file, options, &channels)?;
    let wires = pairs.concat();
    let named: Vec<_> = wires.iter().map(|&wire| (wire, wire.name(&channels))).collect();
    wiring.notes.insert(0, timing);
    let mut comparators = comparators(file, options, open, &named, &mut wiring.notes)?;
    sink.begin(&wiring)?;

    let (mut pass, mut origin, mut now) = (Pass::new(open, &wires)?, None, 0);
    let mut last = vec![None; pairs.len()];
    while let Some(time) = pass.next()? {
        // Instruments count from the trigger, so a capture may start below zero.
        now = (time - *origin.get_or_insert(time.min(0.0))).round() as Time;
        for (pair, last) in last.iter_mut().enumerate() {
            let mut level = |at: usize| match (&mut comparators[at], pass.wires[at]) {
                (Some(comparator), value) => Ok(comparator.level(value)),
                (None, value) if is_volts(value) => {
                    let error =
                        pass.rows.error(format!("`{value}` in {} is not 0 or 1", named[at].1));
                    Err(error.with_help("if these are volts, give --threshold"))
                }
                (None, value) => Ok((!value.is_nan()).then_some(value == 1.0)),
            };
            let levels = level(2 * pair)?.zip(level(2 * pair + 1)?);
            match levels {
                _ if std::mem::replace(last, levels) == levels => {}
                Some((data, strobe)) => sink.levels(pair, now, Wires { data, strobe })?,
                None => sink.gap(pair, now)?,
            }
        }
    }
    Ok(now)
}
