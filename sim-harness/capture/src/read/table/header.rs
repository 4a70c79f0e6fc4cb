//! What the lines above a table's first row say, in each maker's layout.

use spwsim_text::Diagnostic;

use super::cells::{bit, fields, is_comment, is_value, separator_of, value};
use super::lines::Lines;
use crate::read::options::time_unit;
use crate::read::source::{Source, file_error};

/// Titles, comments, headers and the rows that show what each column holds may take this much.
const PREVIEW_LINES: usize = 1000;
const PREVIEW_BYTES: usize = 8 << 20;

/// What a row of units, types or radices has under the names.
const ANNOTATIONS: &[&str] = &[
    "",
    "-",
    "s",
    "ms",
    "us",
    "µs",
    "μs",
    "ns",
    "ps",
    "sec",
    "second",
    "seconds",
    "milliseconds",
    "microseconds",
    "nanoseconds",
    "picoseconds",
    "samples",
    "sequence",
    "counter",
    "v",
    "mv",
    "v dc",
    "volt",
    "volts",
    "voltage",
    "value",
    "logic",
    "bit",
    "bool",
    "level",
];

/// Words that show a file to be an oscilloscope's, whose times are in seconds.
const OSCILLOSCOPES: [&str; 4] = ["record length", "horizontal units", "sample interval", "lecroy"];

pub(super) struct Header {
    pub separator: char,
    pub headings: Vec<String>,
    /// The row under the headings, in lower case and without brackets. It may be empty.
    pub units: Vec<String>,
    /// The line of the first row, and the cells of the first few.
    pub first_line: u32,
    pub rows: Vec<Vec<String>>,
    /// In picoseconds, if the file gives it.
    pub sample_period: Option<f64>,
    /// The unit of a time column that does not name its own.
    pub time_unit: Option<f64>,
}

fn cells(line: &str, separator: char) -> Vec<String> {
    fields(line.trim_start_matches(['#', '%']), separator).map(String::from).collect()
}

fn plain(cell: &str) -> String {
    cell.trim_matches(['(', ')', '[', ']']).to_lowercase()
}

/// A row has two values. Unless `may_have_label`, it begins with one: settings begin with their name.
fn is_row(line: &str, may_have_label: bool) -> bool {
    let separator = separator_of(line);
    let cells: Vec<_> = fields(line, separator).filter(|cell| !cell.is_empty()).take(64).collect();
    let is_known = |cell: &str| {
        is_value(cell, separator) && !(cell.len() == 1 && value(cell).is_some_and(f64::is_nan))
    };
    let is_bus = |cell: &str| bit(cell, None, 0, 0).is_some_and(|level| !level.is_nan());
    if is_comment(line, separator) {
        false
    } else if may_have_label {
        cells.iter().filter(|cell| matches!(**cell, "0" | "1")).count() >= 2
    } else {
        cells.first().is_some_and(|first| is_known(first) || first.starts_with('#'))
            && cells.iter().filter(|cell| is_value(cell, separator) || is_bus(cell)).count() >= 2
    }
}

fn is_annotation(row: &[String]) -> bool {
    let is_unit = |cell: &String| ANNOTATIONS.contains(&plain(cell).as_str());
    row.first().is_some_and(|first| first.to_lowercase().starts_with("radix"))
        || row.first().is_some_and(is_unit)
            && row.iter().all(|cell| is_unit(cell) || cell.parse::<f64>().is_ok())
}

/// What follows a setting's name, as in `; Samplerate: 1 MHz` or `tInc = 1e-9`.
fn setting<'a>(lines: &'a [String], names: &[&str]) -> Option<&'a str> {
    let after = |line: &'a String, name: &str| {
        let rest = &line[line.to_ascii_lowercase().find(name)? + name.len()..];
        rest.trim_start_matches([':', '=', ',', ';', '"', ' ', '\t']).split([',', ';', '"']).next()
    };
    lines.iter().find_map(|line| names.iter().find_map(|name| after(line, name))).map(str::trim)
}

fn sample_period(lines: &[String]) -> Option<f64> {
    let period = |text: &str, unit: &str| {
        let number = text.trim_end_matches(unit).trim_end().parse::<f64>().ok();
        let own = number.map(|number| if unit == "s" { number * 1e12 } else { 1e12 / number });
        own.or_else(|| time_unit(text).ok()).filter(|period| period.is_normal() && *period > 0.0)
    };
    let rate = setting(lines, &["samplerate", "sample rate"]).and_then(|rate| period(rate, "Hz"));
    rate.or_else(|| period(setting(lines, &["sample interval", "tinc"])?, "s"))
}

/// The names in sigrok's `; Channels (2/8): data, strobe`.
fn sigrok_channels(lines: &[String]) -> Option<Vec<String>> {
    let names = lines.iter().find_map(|line| line.strip_prefix("; Channels")?.split_once(':'))?.1;
    Some(names.split(',').map(|name| name.trim().into()).collect())
}

/// sigrok counts time in the first of ms, µs, ns and ps that a sample fills. Version 0.5 also rounds
/// the sample period down to a whole number of them.
fn sigrok_time_unit(lines: &[String], period: f64) -> f64 {
    let unit =
        [1e12, 1e9, 1e6, 1e3].into_iter().find(|&unit| unit <= period * 1.000_001).unwrap_or(1.0);
    let rounds = lines.iter().any(|line| line.contains("libsigrok 0.5"));
    if rounds { period / (period * 1.000_001 / unit).floor() } else { unit }
}

impl Header {
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        let (mut lines, mut preview, mut numbers, mut size) =
            (Lines::open(source)?, Vec::new(), Vec::new(), 0);
        while preview.len() < PREVIEW_LINES && size < PREVIEW_BYTES && lines.advance()? {
            preview.push(lines.text().into_owned());
            numbers.push(lines.place.line);
            size += lines.text().len();
        }
        if let Some(header) = Self::beside_settings(&preview, &numbers) {
            return Ok(header);
        }
        let channels = sigrok_channels(&preview);
        // sigrok's channels may have numbers for names.
        let is_names = |line: &str| {
            channels.as_ref().is_some_and(|names| names.len() > 2 && *names == cells(line, ','))
        };
        let first = [false, true].into_iter().find_map(|label| {
            preview.iter().position(|line| is_row(line, label) && !is_names(line))
        });
        let Some(first) = first else {
            let message =
                "this is not a VCD or FST file, and no CSV row with two values was found in it";
            return Err(file_error(&source.path, message)
                .with_help("a row is a time, then a level or volts for each wire"));
        };
        let (above, rows) = preview.split_at(first);
        let separator = separator_of(&rows[0]);
        let rows = rows.iter().filter(|row| !is_comment(row, separator));
        let mut header = Self {
            separator,
            headings: Vec::new(),
            units: Vec::new(),
            first_line: numbers[first],
            rows: rows.map(|row| fields(row, separator).map(String::from).collect()).collect(),
            sample_period: sample_period(above),
            time_unit: None,
        };
        let is_scope =
            |line: &String| OSCILLOSCOPES.iter().any(|word| line.to_lowercase().contains(word));
        header.time_unit = match channels {
            Some(_) => header.sample_period.map(|period| sigrok_time_unit(above, period)),
            None => above.iter().any(is_scope).then_some(1e12),
        };
        header.name_columns(above, channels);
        Ok(header)
    }

    fn name_columns(&mut self, above: &[String], channels: Option<Vec<String>>) {
        let width =
            self.rows[0].iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let is_wide = |row: &Vec<String>| {
            row.len() >= width.min(3)
                && row.iter().filter(|cell| !cell.is_empty()).count() >= width.min(2)
        };
        // An oscilloscope's first rows may lack their values.
        let is_text = |row: &Vec<String>| {
            !row.iter().all(|cell| cell.is_empty() || is_value(cell, self.separator))
        };
        let rows: Vec<_> =
            above.iter().map(|line| cells(line, self.separator)).filter(is_text).collect();
        let (mut nearest, mut units) =
            (rows.iter().rev().take(4).filter(|row| is_wide(row)).peekable(), None);
        let last = nearest.peek().copied();
        while let Some(row) = nearest.next_if(|row| is_annotation(row)) {
            units = Some(row);
        }
        let sources =
            || rows.iter().find(|row| is_wide(row) && row[0].eq_ignore_ascii_case("source"));
        let named = units.and_then(|_| sources()).or(nearest.next()).or(last);
        self.units = units.into_iter().flatten().map(|cell| plain(cell)).collect();
        self.headings = match (channels, named) {
            (Some(mut names), _) if (names.len()..=names.len() + 1).contains(&width) => {
                if names.len() < width {
                    names.insert(0, "Time".into());
                }
                self.units.clear();
                names
            }
            (_, Some(named)) if named[0] == "Source" => [&["Time".into()], &named[1..]].concat(),
            (_, Some(named)) => named.clone(),
            (_, None) => (1..=width).map(|column| column.to_string()).collect(),
        };
        // Rigol gives the sample period in a column of its own, in the row of units.
        if let Some(at) = self.headings.iter().position(|heading| heading == "Increment") {
            let cells = self.units.get(at).into_iter().chain(self.rows[0].get(at));
            let seconds =
                cells.filter_map(|cell| cell.parse::<f64>().ok()).find(|seconds| *seconds > 0.0);
            self.sample_period = seconds.map(|seconds| seconds * 1e12);
            self.headings.truncate(at.saturating_sub(1));
        }
    }

    /// Tektronix's older layout has six columns for each channel: three of settings, the time, the volts and a blank.
    fn beside_settings(preview: &[String], numbers: &[u32]) -> Option<Self> {
        let first = cells(preview.first()?, ',');
        if first.first()? != "Record Length"
            || first.get(3..5)?.iter().any(|cell| cell.parse::<f64>().is_err())
        {
            return None;
        }
        let rows: Vec<_> = preview.iter().map(|line| cells(line, ',')).collect();
        let source = |start: usize| {
            rows.iter()
                .find(|row| row.get(start).is_some_and(|cell| cell == "Source"))?
                .get(start + 1)
                .cloned()
        };
        let heading = |column: usize| match column % 6 {
            3 => "Time [s]".into(),
            4 => source(column - 4).unwrap_or_else(|| format!("CH{}", column / 6 + 1)),
            _ => String::new(),
        };
        let (headings, units) = ((0..first.len()).map(heading).collect(), Vec::new());
        Some(Self {
            separator: ',',
            headings,
            units,
            first_line: numbers[0],
            rows,
            sample_period: None,
            time_unit: None,
        })
    }

    /// The cells of one column in the first few rows.
    pub fn column(&self, at: usize) -> impl Iterator<Item = &str> {
        self.rows
            .iter()
            .filter_map(move |row| row.get(at))
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    pub fn unit(&self, at: usize) -> &str {
        self.units.get(at).map_or("", String::as_str)
    }
}
