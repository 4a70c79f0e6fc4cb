//! Measurements, laid out for drawing. Positions are percentages.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::Measurement;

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
    marks: &'a BTreeSet<i32>,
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

/// What is drawn of one test's measurements of one name.
pub(super) struct Series {
    name: String,
    unit: String,
    fit: Option<Fit>,
    /// The best rate in each configuration, if it is plotted.
    rates: Vec<(u32, f64)>,
}

/// How the values that have both limits lie between them.
struct Fit {
    /// The tightest margin, and the limits that it has.
    margin: f64,
    limits: (f64, f64),
    varies: bool,
    extremes: (f64, f64),
    marks: BTreeSet<i32>,
}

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

impl Series {
    pub fn new(Measurement { name, unit, .. }: &Measurement) -> Self {
        Self { name: name.clone(), unit: unit.clone(), fit: None, rates: Vec::new() }
    }

    pub fn add(&mut self, config: u32, measurement: &Measurement) {
        let &Measurement { value, min, max, margin, .. } = measurement;
        if let Some((limits @ (min, max), margin)) = min.zip(max).zip(margin) {
            let (extremes, marks) = ((value, value), BTreeSet::new());
            let fit =
                self.fit.get_or_insert(Fit { margin, limits, varies: false, extremes, marks });
            fit.varies |= fit.limits != limits;
            if margin < fit.margin {
                (fit.margin, fit.limits) = (margin, limits);
            }
            fit.extremes = (fit.extremes.0.min(value), fit.extremes.1.max(value));
            let offset = 80.0 * (value - (min + max) / 2.0) / (max - min).max(f64::MIN_POSITIVE);
            fit.marks.insert((50.0 + offset).clamp(1.0, 99.0) as i32);
        }
        match self.rates.last_mut() {
            Some((last, best)) if *last == config => *best = best.max(value),
            _ => self.rates.extend(self.is_plotted().then_some((config, value.max(0.0)))),
        }
    }

    /// Bit rates on the wire have their windows; what is plotted is the rate of what the bits carry.
    fn is_plotted(&self) -> bool {
        self.unit == "Mb/s"
            && !["bit rate", "start rate", "run rate"].iter().any(|rate| self.name.contains(rate))
    }

    pub fn window<'a>(&'a self, id: &'a str) -> Option<Window<'a>> {
        let &Fit { margin, limits, varies, extremes, ref marks } = self.fit.as_ref()?;
        Some(Window {
            id,
            name: &self.name,
            allowed: range(limits.0, limits.1, &self.unit) + if varies { " (varies)" } else { "" },
            measured: range(extremes.0, extremes.1, &self.unit),
            margin: range(margin, margin, &self.unit),
            inside: margin >= 0.0,
            marks,
        })
    }

    pub fn plot<'a>(&'a self, id: &'a str) -> Option<Plot<'a>> {
        let highest = self.rates.iter().map(|rate| rate.1).reduce(f64::max)?;
        let bar =
            |&(config, best): &(u32, f64)| (config, number(best), (100.0 * best / highest) as i32);
        let bars = self.rates.iter().map(bar).collect();
        Some(Plot { id, name: &self.name, highest: number(highest), bars })
    }
}
