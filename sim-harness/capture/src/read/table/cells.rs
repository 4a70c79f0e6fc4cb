//! The cells of a row, as levels, volts and times.

use crate::read::options::{time_unit, volts};
use crate::read::rows::{TIME_LIMIT, UNKNOWN};

const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
const NOT_A_TIME: &str = "is not a time";

/// The fields of a line, without blanks and quotes. A blank as `separator` stands for any run of them.
pub(super) fn fields(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let parts = line.trim_end().split(move |character| {
        quoted ^= character == '"';
        character == separator && !quoted
    });
    let parts =
        parts.map(|part| part.trim().trim_start_matches('=').trim_matches(['"', '\'']).trim());
    parts.filter(move |part| separator != ' ' || !part.is_empty())
}

pub(super) fn separator_of(line: &str) -> char {
    SEPARATORS.into_iter().find(|&separator| fields(line, separator).count() > 1).unwrap_or(' ')
}

/// 0 or 1 for a level, volts, or [`UNKNOWN`].
#[inline]
pub(super) fn value(field: &str) -> Option<f64> {
    match field {
        "0" => Some(0.0),
        "1" => Some(1.0),
        _ => field.parse().ok().or_else(|| match field.to_ascii_lowercase().as_str() {
            "false" | "low" | "l" | "off" => Some(0.0),
            "true" | "high" | "h" | "on" => Some(1.0),
            "x" | "z" | "u" => Some(UNKNOWN),
            "∞" => Some(f64::INFINITY),
            "-∞" => Some(f64::NEG_INFINITY),
            _ => volts(field).ok(),
        }),
    }
}

/// A row that starts with a spreadsheet's error, such as `#N/A` or `####`, only looks like one.
pub(super) fn is_comment(line: &str, separator: char) -> bool {
    let is_error = || {
        let first = fields(line, separator).next().unwrap_or_default();
        let is_name = |rest: &str| {
            rest.starts_with(char::is_uppercase)
                && !rest.contains(|c: char| c == ' ' || c.is_lowercase())
        };
        (is_name(&first[1..]) || first.len() > 2 && first.bytes().all(|byte| byte == b'#'))
            && fields(line, separator).filter_map(value).count() >= 2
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
pub(super) fn time(field: &str, unit: f64, separator: char) -> Result<f64, &'static str> {
    // Spreadsheets separate fields by semicolons where a point separates thousands.
    if separator == ';' && is_ambiguous(field, '.') {
        return Err("could have a decimal point or a thousands separator");
    }
    if let Ok(number) = field.parse::<f64>() {
        return Some(number * unit).filter(|time| time.abs() < TIME_LIMIT).ok_or("is out of range");
    }
    let text = field.replace(['\u{A0}', '\u{202F}', ' ', '_', '\''], "").replace('−', "-");
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = if digits.len() == text.len() {
        unit
    } else {
        time_unit(&text[digits.len()..]).or(Err(NOT_A_TIME))?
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
        .filter(|time| time.abs() < TIME_LIMIT)
        .ok_or(NOT_A_TIME)
}

/// The unit that a heading such as `Time [s]`, `t (µs)` or `time_ns` names.
pub(super) fn unit_in(heading: &str) -> Option<f64> {
    let unit = |word: &str| match word.to_lowercase().trim_end_matches("econds") {
        "nanos" => time_unit("ns").ok(),
        "micros" => time_unit("us").ok(),
        "millis" => time_unit("ms").ok(),
        "picos" => time_unit("ps").ok(),
        "second" => time_unit("s").ok(),
        unit => time_unit(unit).ok(),
    };
    let words = heading.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.rev().find_map(unit).or_else(|| unit(heading.to_lowercase().strip_prefix("time")?))
}

/// The seconds since some day and their fraction, from a stamp such as `2025-03-01T10:20:30.000000120+00:00`.
pub(super) fn stamp(field: &str) -> Option<(i64, f64)> {
    let (date, time) = field.split_once('T')?;
    let time = time.split(['+', '-', 'Z']).next()?;
    let (time, fraction) = time.split_at(time.find('.').unwrap_or(time.len()));
    let three = |text: &str, separator| -> Option<[i64; 3]> {
        let numbers = text.split(separator).map(|number| number.parse::<u16>().ok().map(i64::from));
        numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    let ([year, month, day], [hours, minutes, seconds]) = (three(date, '-')?, three(time, ':')?);
    // With March as the first month, a leap day ends its year.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    Some((
        ((days * 24 + hours) * 60 + minutes) * 60 + seconds,
        format!("0{fraction}").parse().ok()?,
    ))
}

/// Whether a cell is something that a row holds, and a header does not.
pub(super) fn is_value(field: &str, separator: char) -> bool {
    value(field).is_some()
        || time(field, 1.0, separator) != Err(NOT_A_TIME)
        || stamp(field).is_some()
}

/// One bit of a bus's value. Without a radix, it is hex unless it has a digit for every bit.
pub(super) fn bit(field: &str, radix: Option<u32>, width: u32, bit: u32) -> Option<f64> {
    let digits = field.replace([' ', '_'], "").to_ascii_lowercase();
    let radix = radix.unwrap_or(if digits.len() == width as usize { 2 } else { 16 });
    let digits = digits.strip_prefix(if radix == 2 { "0b" } else { "0x" }).unwrap_or(&digits);
    if digits.contains(['x', 'z', 'u']) {
        return Some(UNKNOWN);
    }
    i128::from_str_radix(digits, radix).ok().map(|bits| (bits >> bit & 1 == 1).into())
}
