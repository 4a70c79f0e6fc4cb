//! CSV files, as logic analysers and spreadsheets save them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use spwsim_protocol::{Time, Wires};
use spwsim_script::{Diagnostic, Place};

use super::{Decode, Sink, Stop, file_error, time_unit};

/// The longest line, in bytes.
const LINE_LIMIT: u64 = 1 << 16;
/// Titles, comments and headers may take this many lines.
const PREAMBLE_LIMIT: u32 = 200;
const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];

struct Lines {
    reader: Box<dyn BufRead>,
    ending: u8,
    bytes: Vec<u8>,
    place: Place,
}

impl Lines {
    /// Moves on to the next line that holds anything. False at the end of the file.
    fn advance(&mut self) -> Result<bool, Diagnostic> {
        loop {
            self.bytes.clear();
            self.place.line = self.place.line.saturating_add(1);
            let read =
                self.reader.by_ref().take(LINE_LIMIT).read_until(self.ending, &mut self.bytes);
            match read.map_err(|cause| self.error(format!("cannot read this file: {cause}")))? {
                0 => return Ok(false),
                length if length as u64 == LINE_LIMIT || self.bytes.contains(&0) => {
                    let error = self.error("this is not a VCD, FST or CSV file");
                    return Err(error.with_help(
                        "lines are text of up to 64 KiB; UTF-16 needs a byte-order mark",
                    ));
                }
                _ if self.bytes.iter().any(u8::is_ascii_alphanumeric) => return Ok(true),
                _ => {}
            }
        }
    }

    /// The line. What is not UTF-8 is taken as Latin-1.
    fn text(&self) -> std::borrow::Cow<'_, str> {
        std::str::from_utf8(&self.bytes)
            .map_or_else(|_| self.bytes.iter().map(|&byte| char::from(byte)).collect(), Into::into)
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.place.clone(), message)
    }
}

/// The fields of a line, without blanks and quotes. A blank as `separator` stands for any run of them.
fn fields(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let parts = line.trim_end().split(move |character| {
        quoted ^= character == '"';
        character == separator && !quoted
    });
    let parts =
        parts.map(|part| part.trim().trim_start_matches('=').trim_matches(['"', '\'']).trim());
    parts.filter(move |part| separator != ' ' || !part.is_empty())
}

fn separator_of(line: &str) -> char {
    SEPARATORS.into_iter().find(|&separator| fields(line, separator).count() > 1).unwrap_or(' ')
}

fn level(field: &str) -> Option<bool> {
    match field {
        "0" => Some(false),
        "1" => Some(true),
        _ => match field.to_ascii_lowercase().replace(',', ".").as_str() {
            "false" | "low" | "l" | "off" => Some(false),
            "true" | "high" | "h" | "on" => Some(true),
            number => number
                .parse()
                .ok()
                .filter(|level| [0.0, 1.0].contains(level))
                .map(|level: f64| level == 1.0),
        },
    }
}

/// A row that starts with a spreadsheet's error, such as `#N/A` or `####`, only looks like one.
fn is_comment(line: &str, separator: char) -> bool {
    let is_error = || {
        let first = fields(line, separator).next().unwrap_or_default();
        let is_name = |rest: &str| {
            rest.starts_with(char::is_uppercase)
                && !rest.contains(|c: char| c == ' ' || c.is_lowercase())
        };
        (is_name(&first[1..]) || first.len() > 2 && first.bytes().all(|byte| byte == b'#'))
            && fields(line, separator).filter_map(level).count() >= 2
    };
    line.starts_with('%') || line.starts_with('#') && !is_error()
}

/// Whether `text` reads as a whole number with one thousands separator, as well as a fraction.
fn is_ambiguous(text: &str, mark: char) -> bool {
    text.split_once(mark).is_some_and(|(whole, rest)| {
        let digits = rest.len() == 3 && rest.bytes().all(|digit| digit.is_ascii_digit());
        digits && (1..=3).contains(&whole.len()) && whole != "0"
    })
}

/// A time in picoseconds. `unit` is that of a bare number.
fn time(field: &str, unit: f64, separator: char) -> Result<f64, &'static str> {
    // Spreadsheets separate fields by semicolons where a point separates thousands.
    if separator == ';' && is_ambiguous(field, '.') {
        return Err("could have a decimal point or a thousands separator");
    }
    if let Ok(number) = field.parse::<f64>() {
        return Some(number * unit).filter(|time| time.abs() < 1e18).ok_or("is out of range");
    }
    let text = field.replace(['\u{A0}', '\u{202F}', ' ', '_', '\''], "").replace('−', "-");
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = if digits.len() == text.len() {
        unit
    } else {
        time_unit(&text[digits.len()..]).or(Err("is not a time"))?
    };
    let number = match digits.split(',').collect::<Vec<_>>()[..] {
        _ if is_ambiguous(digits, ',') => {
            return Err("could have a decimal comma or a thousands separator");
        }
        [whole, decimals] if !digits.contains('.') => format!("{whole}.{decimals}"),
        _ if digits.rfind(',') > digits.rfind('.') && digits.contains('.') => {
            digits.replace('.', "").replace(',', ".")
        }
        _ => digits.replace(',', ""),
    };
    number
        .parse::<f64>()
        .ok()
        .map(|number| number * unit)
        .filter(|time| time.abs() < 1e18)
        .ok_or("is not a time")
}

/// The unit that a heading such as `Time [s]`, `t (µs)` or `time_ns` names.
fn unit_in(heading: &str) -> Option<f64> {
    let unit = |word: &str| match word.to_lowercase().trim_end_matches("econds") {
        "nanos" => time_unit("ns").ok(),
        "micros" => time_unit("us").ok(),
        "millis" => time_unit("ms").ok(),
        unit => time_unit(unit).ok(),
    };
    let words = heading.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.rev().find_map(unit).or_else(|| unit(heading.to_lowercase().strip_prefix("time")?))
}

/// What the lines before the first row say.
struct Layout {
    separator: char,
    headings: Vec<String>,
    /// From a comment such as sigrok's `; Samplerate: 100 MHz`.
    sample_period: Option<f64>,
}

/// Reads up to the first row, and leaves `lines` at it.
fn layout(lines: &mut Lines) -> Result<Layout, Diagnostic> {
    let (mut before, mut sample_period) = (Vec::<String>::new(), None);
    while lines.advance()? && lines.place.line <= PREAMBLE_LIMIT {
        let (line, separator) = (lines.text(), separator_of(&lines.text()));
        let cells: Vec<_> = fields(&line, separator).collect();
        if cells.iter().filter(|cell| level(cell).is_some()).count() >= 2
            && !is_comment(&line, separator)
        {
            // Under the names there may be a row of units, or of types.
            let rows = before.iter().rev().map(|row| {
                fields(row.trim_start_matches(['#', '%']), separator)
                    .map(String::from)
                    .collect::<Vec<_>>()
            });
            let named = |row: &Vec<String>| {
                row.len() >= cells.len().min(3)
                    && row.iter().filter(|cell| !cell.is_empty() && *cell != "logic").count() >= 2
            };
            let headings = rows
                .take(3)
                .find(named)
                .unwrap_or_else(|| (1..=cells.len()).map(|column| column.to_string()).collect());
            return Ok(Layout { separator, headings, sample_period });
        }
        if let Some((_, rate)) = line.to_lowercase().split_once("samplerate:") {
            sample_period = time_unit(rate.trim()).ok();
        }
        before.push(line.into_owned());
    }
    let error = file_error(
        &lines.place.path,
        "this is not a VCD or FST file, and no CSV row with two logic levels was found in it",
    );
    Err(error.with_help("a row is a time, then a 0 or a 1 for each wire"))
}

/// Reads the whole file, which starts with `start`, and gives the time of its last row.
pub(super) fn read(decode: &Decode, start: &[u8], sink: &mut dyn Sink) -> Result<Time, Stop> {
    let file = File::open(&decode.file).map_err(|cause| decode.unreadable(&cause))?;
    let file = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file);
    let ending = if start.contains(&b'\r') && !start.contains(&b'\n') { b'\r' } else { b'\n' };
    let reader = Box::new(BufReader::with_capacity(1 << 16, file));
    let mut lines = Lines { reader, ending, bytes: Vec::new(), place: Place::file(&decode.file) };
    let Layout { separator, headings, sample_period } = layout(&mut lines)?;

    let is_time = |heading: &String| {
        let heading = heading.to_lowercase();
        ["time", "second"].iter().any(|word| heading.contains(word))
            || heading.split(|c: char| !c.is_alphabetic()).next() == Some("t")
    };
    let clock = headings
        .iter()
        .position(is_time)
        .or((headings.len() > 2 && sample_period.is_none()).then_some(0));
    let column = |name: &Option<String>| {
        name.as_ref()?.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < headings.len())
    };
    let names: Vec<_> = headings.iter().map(|heading| heading.replace('.', "_")).collect();
    let pairs = match (decode.pairs(&names), column(&decode.data).zip(column(&decode.strobe))) {
        (Ok(pairs), _) => pairs,
        (_, Some((data, strobe))) if data != strobe => vec![[data, strobe]],
        (Err(error), _) => return Err(error.into()),
    };
    let own_unit = clock.is_some_and(|at| {
        fields(&lines.text(), separator).nth(at).is_some_and(|field| field.ends_with('s'))
    });
    let unit = decode
        .time_unit
        .or(clock.map_or(sample_period, |at| unit_in(&headings[at])))
        .or(own_unit.then_some(f64::NAN));
    let unit = unit.ok_or_else(|| {
        file_error(&decode.file, "the file does not say what unit its times are in")
            .with_help("give --time-unit ns, say; without a time column, give the sample rate")
    })?;
    sink.begin(pairs.iter().map(|[data, _]| headings[*data].clone()).collect());

    let (mut origin, mut last) = (None, 0);
    for row in 0_u64.. {
        let line = lines.text();
        let cell = |at: usize| fields(&line, separator).nth(at).unwrap_or_default();
        let wrong = |at: usize, why: &str| {
            lines.error(format!("`{:.40}` in the column {} {why}", cell(at), headings[at]))
        };
        if !is_comment(&line, separator) {
            let moment = clock.map_or(Ok(row as f64 * unit), |at| {
                time(cell(at), unit, separator).map_err(|why| wrong(at, why))
            })?;
            // Analysers count from the trigger, so a capture may start below zero.
            let now = (moment - *origin.get_or_insert(moment.min(0.0))).round();
            if now < last as f64 {
                return Err(wrong(clock.unwrap_or(0), "is earlier than the row before")
                    .with_help("sort the rows by time")
                    .into());
            }
            last = now as Time;
            for (pair, columns) in pairs.iter().enumerate() {
                let [data, strobe] =
                    columns.map(|at| level(cell(at)).ok_or_else(|| wrong(at, "is not 0 or 1")));
                sink.levels(pair, last, Wires { data: data?, strobe: strobe? })?;
            }
        }
        if !lines.advance()? {
            break;
        }
    }
    Ok(last)
}
