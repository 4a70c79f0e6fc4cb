//! CSV files, as analysers, oscilloscopes and spreadsheets save them.

mod cells;
mod clock;
mod header;
mod lines;

use cells::{fields, is_comment};
use header::Header;
use lines::Lines;
use spwsim_text::Diagnostic;

use super::options::Options;
use super::rows::{Channel, Rows, TIME_LIMIT, UNKNOWN};
use super::source::Source;

/// Bits of wider buses are not offered as wires.
const WIDEST_BUS: u32 = 64;
/// Logic 1 packs at most this many channels into its `Data` column.
const SALEAE_CHANNELS: u32 = 16;
const TIME_COLUMN_LIMIT: usize = 64;

/// How a channel's cell is read.
#[derive(Clone, Copy)]
enum Form {
    /// A level, or this many volts for each unit. An oscilloscope leaves a cell empty if it has no sample.
    Number {
        scale: f64,
        may_be_empty: bool,
    },
    Bit {
        radix: Option<u32>,
        width: u32,
        bit: u32,
    },
}

struct Table {
    lines: Lines,
    first_line: u32,
    separator: char,
    headings: Vec<String>,
    /// Each channel, with its column.
    channels: Vec<(Channel, usize, Form)>,
    selected: Vec<(usize, Form)>,
    clock: Option<usize>,
    unit: f64,
    /// Other channels have other time columns, which may be longer.
    may_end_early: bool,
    /// The column that Vivado starts again from 0 for each trigger.
    window: Option<usize>,
    /// The line has been given as a gap, and has yet to be given as a row.
    is_after_gap: bool,
    first_stamp: Option<(i64, f64)>,
    count: u64,
    last: f64,
}

/// The parts of a table: one for each time column. `has_others` says that other files belong to the capture.
pub(super) fn open(
    source: &Source,
    options: &Options,
    has_others: bool,
) -> Result<Vec<Box<dyn Rows>>, Diagnostic> {
    let header = Header::read(source)?;
    let mut clocks = clock::columns(&source.path, &header, options)?;
    clocks.truncate(TIME_COLUMN_LIMIT);
    let part = |index: usize| -> Result<Box<dyn Rows>, Diagnostic> {
        let (clock, next) = (clocks.get(index).copied(), clocks.get(index + 1).copied());
        let columns =
            clock.filter(|_| index > 0).unwrap_or(0)..next.unwrap_or(header.headings.len());
        let mut channels: Vec<_> = columns
            .filter(|&at| Some(at) != clock)
            .flat_map(|at| channels_in(&header, at))
            .collect();
        if has_others {
            channels.iter_mut().for_each(|(channel, ..)| channel.number = None);
            // Each file of an oscilloscope has the same heading, or none.
            if let [(channel, ..)] = &mut channels[..] {
                channel.name = source.stem();
            }
        }
        let is_vivado = header.headings.first().is_some_and(|first| first == clock::VIVADO_SAMPLE);
        Ok(Box::new(Table {
            lines: Lines::open(source)?,
            first_line: header.first_line,
            separator: header.separator,
            headings: header.headings.clone(),
            channels,
            selected: Vec::new(),
            clock,
            unit: clock::unit(&source.path, &header, options, clock)?,
            may_end_early: clocks.len() > 1,
            window: header
                .headings
                .iter()
                .position(|heading| is_vivado && heading == "Sample in Window"),
            is_after_gap: false,
            first_stamp: None,
            count: 0,
            last: f64::MIN,
        }))
    };
    (0..clocks.len().max(1)).map(part).collect()
}

fn radix(name: &str) -> Option<u32> {
    match name.to_lowercase().as_str() {
        "bin" | "binary" => Some(2),
        "octal" => Some(8),
        "dec" | "unsigned" | "signed" => Some(10),
        "hex" => Some(16),
        _ => None,
    }
}

/// The channel of a column, or one for each bit of Vivado's `probe[3:0]` and Saleae's `Data[Hex]`.
fn channels_in(header: &Header, at: usize) -> Vec<(Channel, usize, Form)> {
    let (heading, unit) = (&header.headings[at], header.unit(at));
    let bus = || {
        let (name, inside) = heading.strip_suffix(']')?.rsplit_once('[')?;
        let Some((high, low)) = inside.split_once(':') else {
            return Some((name, SALEAE_CHANNELS - 1, 0, Some(radix(inside)?)));
        };
        Some((name, high.parse::<u32>().ok()?, low.parse::<u32>().ok()?, radix(unit)))
    };
    let whole = |name: &str, form| {
        vec![(Channel { number: Some(at + 1), ..Channel::named(name) }, at, form)]
    };
    match bus() {
        _ if heading.is_empty() => Vec::new(),
        Some((name, high, low, radix)) if high == low => {
            whole(name, Form::Bit { radix, width: 1, bit: 0 })
        }
        Some((_, high, low, _)) if high.abs_diff(low) >= WIDEST_BUS => Vec::new(),
        Some((name, high, low, radix)) => {
            let width = high.abs_diff(low) + 1;
            let channel = |bit| {
                let number = if high > low { low + bit } else { low - bit };
                (
                    Channel::named(format!("{}[{number}]", name.trim_end())),
                    at,
                    Form::Bit { radix, width, bit },
                )
            };
            (0..width).map(channel).collect()
        }
        None => {
            let is_milli = unit == "mv"
                || ["(mV)", "[mV]", " in mV"].iter().any(|unit| heading.ends_with(unit));
            whole(
                heading,
                Form::Number {
                    scale: if is_milli { 1e-3 } else { 1.0 },
                    may_be_empty: unit == "volt",
                },
            )
        }
    }
}

impl Table {
    /// Reads the line's values, and gives its time. `None` if it is not one of this part's rows.
    fn row(&mut self, values: &mut [f64]) -> Result<Option<f64>, Diagnostic> {
        let line = self.lines.text();
        if self.lines.place.line < self.first_line || is_comment(&line, self.separator) {
            return Ok(None);
        }
        let last_column =
            self.selected.iter().map(|&(at, _)| at).chain(self.clock).chain(self.window).max();
        let cells: Vec<_> =
            fields(&line, self.separator).take(last_column.unwrap_or(0) + 1).collect();
        let cell = |at: usize| cells.get(at).copied().unwrap_or_default();
        let wrong = |at: usize, why: &str| {
            self.lines.error(format!(
                "`{:.40}` in the column {:.60} {why}",
                cell(at),
                self.headings[at]
            ))
        };
        let time = match self.clock {
            None => (self.count as f64 * self.unit).min(TIME_LIMIT),
            Some(at) if self.may_end_early && cell(at).is_empty() => return Ok(None),
            Some(at) => {
                match (cells::time(cell(at), self.unit, self.separator), &mut self.first_stamp) {
                    (Ok(time), None) => time,
                    (time, first) => {
                        let not_a_time = || wrong(at, time.err().unwrap_or("has no date"));
                        let (seconds, fraction) = cells::stamp(cell(at)).ok_or_else(not_a_time)?;
                        let first = *first.get_or_insert((seconds, fraction));
                        (((seconds - first.0) as f64 + (fraction - first.1)) * 1e12).min(TIME_LIMIT)
                    }
                }
            }
        };
        if time.round() < self.last.round() {
            return Err(wrong(self.clock.unwrap_or(0), "is earlier than the row before")
                .with_help("sort the rows by time"));
        }
        let starts_window = self.count > 0 && self.window.is_some_and(|at| cell(at) == "0");
        self.is_after_gap = starts_window && !self.is_after_gap;
        for (value, &(at, form)) in values.iter_mut().zip(&self.selected) {
            let read = match form {
                _ if self.is_after_gap => Some(UNKNOWN),
                Form::Number { may_be_empty: true, .. } if cell(at).is_empty() => Some(UNKNOWN),
                Form::Number { scale, .. } => cells::value(cell(at)).map(|number| number * scale),
                Form::Bit { radix, width, bit } => cells::bit(cell(at), radix, width, bit),
            };
            *value = read.ok_or_else(|| wrong(at, "is not 0 or 1, or a number"))?;
        }
        (self.count, self.last) = (self.count + 1, time);
        Ok(Some(time))
    }
}

impl Rows for Table {
    fn channels(&self) -> Vec<Channel> {
        self.channels.iter().map(|(channel, ..)| channel.clone()).collect()
    }

    fn timing(&self) -> String {
        let unit = match self.unit {
            1e12 => "1 s".into(),
            unit => format!("{} ns", (unit * 1e3).round() / 1e6),
        };
        match self.clock.map(|at| &self.headings[at]) {
            None => format!("each row is a sample of {unit}"),
            Some(heading) if self.unit.is_nan() => format!("time is `{heading:.60}`"),
            Some(heading) => format!("time is `{heading:.60}`, in units of {unit}"),
        }
    }

    fn select(&mut self, channels: &[usize]) {
        self.selected =
            channels.iter().map(|&at| (self.channels[at].1, self.channels[at].2)).collect();
    }

    fn next(&mut self, values: &mut [f64]) -> Result<Option<f64>, Diagnostic> {
        while self.is_after_gap || self.lines.advance()? {
            if let Some(time) = self.row(values)? {
                return Ok(Some(time));
            }
        }
        Ok(None)
    }

    fn error(&self, message: String) -> Diagnostic {
        self.lines.error(message)
    }
}
