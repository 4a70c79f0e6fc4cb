//! Which column of a table holds the time, and in what unit.

use std::collections::HashSet;
use std::path::Path;

use spwsim_text::Diagnostic;

use super::cells::{stamp, time, unit_in};
use super::header::Header;
use crate::read::options::Options;
use crate::read::source::file_error;

/// The first column of what Vivado's ILA exports.
pub(super) const VIVADO_SAMPLE: &str = "Sample in Buffer";
const TIME_WORDS: &[&str] = &["time", "t", "timestamp", "zeit", "temps", "tiempo", "tempo", "axis"];
const FILLERS: &[&str] = &["in", "unit", "x", "stamp", "elapsed", "relative", "absolute"];
/// This many rows cannot all have one time.
const STANDSTILL: usize = 16;
/// Bare times in smaller steps than this can only be seconds.
const STEP_OF_SECONDS: f64 = 1e-5;

/// Whether a heading names the time and nothing else, as `Time [s]` and `in s` do and `time_out` does not.
fn names_time(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    let words: Vec<_> =
        heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_time =
        |word: &&str| TIME_WORDS.contains(word) || unit_in(word).is_some() && word.len() > 3;
    let is_plain = |word: &&str| {
        is_time(word)
            || FILLERS.contains(word)
            || word.chars().all(char::is_alphabetic) && unit_in(word).is_some()
    };
    heading.starts_with("x(")
        || heading == "in s"
        || words.iter().any(is_time) && words.iter().all(is_plain)
}

fn mentions_time(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    (heading.contains("time") || heading.contains("second")) && !heading.contains(['/', '|', ':'])
}

/// Whether a column's first rows run one way, as times do and a probe's values seldom do.
fn runs_one_way(header: &Header, at: usize) -> bool {
    let times: Vec<_> =
        header.column(at).filter_map(|cell| time(cell, 1.0, header.separator).ok()).collect();
    let count = |is_step: fn(&f64, &f64) -> bool| {
        times.windows(2).filter(|pair| is_step(&pair[0], &pair[1])).count()
    };
    let (rises, falls) = (count(f64::lt), count(f64::gt));
    header.rows.len() < 4
        || header.column(at).collect::<HashSet<_>>().len() > 2
            && 5 * rises.min(falls) <= rises.max(falls)
}

/// The columns of times, of which each serves the channels to its right. None if each row is a sample.
pub(super) fn columns(
    file: &Path,
    header: &Header,
    options: &Options,
) -> Result<Vec<usize>, Diagnostic> {
    let headings = &header.headings;
    if let Some(wanted) = &options.time_column {
        let numbered =
            || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < headings.len());
        let found = headings
            .iter()
            .position(|heading| heading.eq_ignore_ascii_case(wanted))
            .or_else(numbered);
        let error = || {
            file_error(file, format!("no column is named `{wanted}`"))
                .with_nearest(wanted, headings.iter().map(String::as_str))
        };
        return Ok(vec![found.ok_or_else(error)?]);
    } else if headings.first().is_some_and(|first| first == VIVADO_SAMPLE) {
        return Ok(vec![0]);
    }
    let matching = |is_time: fn(&str) -> bool| -> Vec<usize> {
        (0..headings.len())
            .filter(|&at| {
                is_time(&headings[at])
                    && (at == 0 && names_time(&headings[0]) || runs_one_way(header, at))
            })
            .collect()
    };
    let is_first_free =
        (header.sample_period.is_none() || header.rows.len() >= 4) && header.unit(0) != "volt";
    let first = (headings.len() > 1 && is_first_free && runs_one_way(header, 0)).then_some(0);
    let mut found = matching(names_time);
    if found.is_empty() {
        found = matching(mentions_time);
        // A counter named `timer` has no better claim than the first column.
        if !found.iter().any(|&at| at == 0 || unit_in(&headings[at]).is_some()) {
            found.splice(..0, first);
        }
    }
    let is_repeat = |pair: &[usize]| {
        let [one, other] = [pair[0], pair[1]].map(|at| &headings[at]);
        pair[1] > pair[0] + 1 && (one == other || one.starts_with("X(") && other.starts_with("X("))
    };
    if found.windows(2).all(is_repeat) {
        return Ok(found);
    }
    let [one, other] = [found[0], found[1]].map(|at| &headings[at]);
    Err(file_error(file, format!("the time could be in the column `{one:.60}` or `{other:.60}`"))
        .with_help("choose one with --time"))
}

/// Picoseconds in a unit of a time column, or in a row if there is none. NaN if each cell has its own unit.
pub(super) fn unit(
    file: &Path,
    header: &Header,
    options: &Options,
    column: Option<usize>,
) -> Result<f64, Diagnostic> {
    if let Some(at) = column
        && header.rows.len() >= STANDSTILL
        && header.column(at).collect::<HashSet<_>>().len() == 1
    {
        let error = file_error(
            file,
            format!("the time in the column `{:.60}` stands still", header.headings[at]),
        );
        return Err(error.with_help(
            "save it with more digits, or without that column; or choose another with --time",
        ));
    }
    let of_column = |at: usize| {
        let numbers: Vec<f64> =
            header.column(at).filter_map(|cell| time(cell, 1.0, header.separator).ok()).collect();
        let counts_samples =
            !names_time(&header.headings[at]) && numbers.iter().all(|number| number.fract() == 0.0);
        let has_own = header
            .column(at)
            .next()
            .is_some_and(|cell| cell.ends_with('s') || stamp(cell).is_some());
        let is_fine =
            numbers.windows(2).any(|pair| pair[0] < pair[1] && pair[1] - pair[0] < STEP_OF_SECONDS);
        unit_in(&header.headings[at])
            .or_else(|| unit_in(header.unit(at)))
            .or(has_own.then_some(f64::NAN))
            .or(if counts_samples {
                header.sample_period
            } else {
                header.time_unit.or(is_fine.then_some(1e12))
            })
    };
    // Until it is told the clock's period, SignalTap counts a second for each sample.
    let counts_clocks = column
        .is_some_and(|at| [VIVADO_SAMPLE, "time unit: s"].contains(&header.headings[at].as_str()));
    let own = || column.map_or(header.sample_period, of_column).filter(|_| !counts_clocks);
    options.time_unit.or_else(own).ok_or_else(|| {
        let help = match counts_clocks {
            true => "give the analyser's clock, as --sample-rate 100MHz",
            false => "give --time-unit ns, say; without a time column, give the sample rate",
        };
        file_error(file, "the file does not say what unit its times are in").with_help(help)
    })
}
