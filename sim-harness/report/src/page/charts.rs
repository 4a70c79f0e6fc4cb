//! Measurements, laid out for drawing. Positions are percentages.

use serde::Serialize;

use super::tables::by_test;
use crate::{Measurement, Results};

/// One measurement over every configuration that holds it to the same window.
#[derive(Serialize)]
pub(super) struct Window<'a> {
    id: &'a str,
    name: &'a str,
    allowed: String,
    measured: String,
    margin: String,
    inside: bool,
    /// Where each value lies. The window runs from 10 to 90.
    marks: Vec<i32>,
}

/// A rate that differs between configurations.
#[derive(Serialize)]
pub(super) struct Plot<'a> {
    id: &'a str,
    name: &'a str,
    highest: String,
    /// Each configuration, its best rate and that rate's height.
    bars: Vec<(u32, String, i32)>,
}

type Series<'a> = Vec<(u32, &'a Measurement)>;

fn number(value: f64) -> String {
    format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').into()
}

fn range(low: f64, high: f64, unit: &str) -> String {
    let (scale, unit) = if unit == "ns" && high >= 2000.0 { (1e3, "µs") } else { (1.0, unit) };
    match [low, high].map(|value| number(value / scale)) {
        [low, high] if low == high => format!("{low} {unit}"),
        [low, high] => format!("{low} to {high} {unit}"),
    }
}

fn grouped<'a, Key: PartialEq>(
    all: &Series<'a>,
    key: impl Fn(&'a Measurement) -> Key,
) -> Vec<Series<'a>> {
    let mut groups: Vec<Series> = Vec::new();
    for &entry in all {
        match groups.iter_mut().find(|group| key(group[0].1) == key(entry.1)) {
            Some(group) => group.push(entry),
            None => groups.push(vec![entry]),
        }
    }
    groups
}

pub(super) fn charts(results: &Results) -> (Vec<Window<'_>>, Vec<Plot<'_>>) {
    let (mut windows, mut plots) = (Vec::new(), Vec::new());
    for cases in by_test(results) {
        let id = &*cases[0].1.id;
        let all: Series = cases
            .iter()
            .flat_map(|(_, case)| case.measurements.iter().map(|one| (case.config, one)))
            .collect();
        windows.extend(
            grouped(&all, |one| (&one.name, one.min, one.max))
                .iter()
                .filter_map(|series| window(id, series)),
        );
        plots.extend(grouped(&all, |one| &one.name).iter().filter_map(|series| plot(id, series)));
    }
    (windows, plots)
}

fn window<'a>(id: &'a str, series: &Series<'a>) -> Option<Window<'a>> {
    let Measurement { name, unit, min, max, .. } = series[0].1;
    let (min, max) = min.zip(*max).filter(|(min, max)| min < max)?;
    let values = || series.iter().map(|(_, one)| one.value);
    let (low, high) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
    let margin = (low - min).min(max - high);
    let mut marks: Vec<_> = values()
        .map(|value| (10.0 + 80.0 * (value - min) / (max - min)).clamp(1.0, 99.0) as i32)
        .collect();
    marks.sort_unstable();
    marks.dedup();
    let [allowed, measured, shown] =
        [(min, max), (low, high), (margin, margin)].map(|(low, high)| range(low, high, unit));
    Some(Window { id, name, allowed, measured, margin: shown, inside: margin >= 0.0, marks })
}

/// Bit rates on the wire have their windows; what is plotted is the rate of what the bits carry.
fn plot<'a>(id: &'a str, series: &Series<'a>) -> Option<Plot<'a>> {
    let Measurement { name, unit, .. } = series[0].1;
    if unit != "Mb/s"
        || ["bit rate", "start rate", "run rate"].iter().any(|rate| name.contains(rate))
    {
        return None;
    }
    let best =
        |group: &[(u32, &Measurement)]| group.iter().map(|(_, one)| one.value).fold(0.0, f64::max);
    let highest = best(series);
    let bar = |group: &[(u32, &Measurement)]| {
        (group[0].0, number(best(group)), (100.0 * best(group) / highest) as i32)
    };
    let bars = series.chunk_by(|left, right| left.0 == right.0).map(bar).collect();
    Some(Plot { id, name, highest: number(highest), bars })
}
