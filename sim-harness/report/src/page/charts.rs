//! Measurements, laid out for drawing. Positions are percentages.

use serde::Serialize;

use super::tables::by_test;
use crate::{Measurement, Results};

/// One measurement over every configuration. Where its window varies, the tightest fit is named.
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

fn by_name<'a>(all: impl Iterator<Item = (u32, &'a Measurement)>) -> Vec<Series<'a>> {
    let mut groups: Vec<Series> = Vec::new();
    for entry in all {
        match groups.iter_mut().find(|group| group[0].1.name == entry.1.name) {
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
        let all = cases
            .iter()
            .flat_map(|(_, case)| case.measurements.iter().map(|one| (case.config, one)));
        for series in by_name(all) {
            windows.extend(window(id, &series));
            plots.extend(plot(id, &series));
        }
    }
    (windows, plots)
}

fn window<'a>(id: &'a str, series: &Series<'a>) -> Option<Window<'a>> {
    let Measurement { name, unit, .. } = series[0].1;
    let checked =
        || series.iter().filter_map(|(_, one)| Some((one.value, one.min?, one.max?, one.margin?)));
    let (_, min, max, margin) = checked().min_by(|left, right| left.3.total_cmp(&right.3))?;
    let values = || checked().map(|(value, ..)| value);
    let (low, high) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
    let position = |(value, min, max, _): (f64, f64, f64, f64)| {
        let offset = 80.0 * (value - (min + max) / 2.0) / (max - min).max(f64::MIN_POSITIVE);
        (50.0 + offset).clamp(1.0, 99.0) as i32
    };
    let mut marks: Vec<_> = checked().map(position).collect();
    marks.sort_unstable();
    marks.dedup();
    let varies = checked().any(|(_, other_min, other_max, _)| (other_min, other_max) != (min, max));
    Some(Window {
        id,
        name,
        allowed: range(min, max, unit) + if varies { " (varies)" } else { "" },
        measured: range(low, high, unit),
        margin: range(margin, margin, unit),
        inside: margin >= 0.0,
        marks,
    })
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
