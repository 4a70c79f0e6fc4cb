//! What the terminal and the top of the report say of a run.

mod causes;
mod skips;
mod words;

use std::fmt::Write;

use crate::{Case, Results, Tally};
pub(crate) use causes::Causes;
use skips::Skips;

/// Takes a run's cases as they come, and keeps only what it will say of them.
#[derive(Default)]
pub struct Summary {
    tally: Tally,
    configurations: Vec<(u32, Tally)>,
    causes: Causes,
    skips: Skips,
}

impl Summary {
    /// Takes all the cases of one configuration.
    pub fn add(&mut self, config: u32, cases: &[Case]) {
        self.tally += Tally::of(cases);
        self.configurations.push((config, Tally::of(cases)));
        for case in cases {
            self.causes.add(case);
            self.skips.add(case);
        }
    }

    /// The counts so far.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// A line for each configuration.
    pub fn configurations(&self) -> String {
        let line = |(config, tally): &(u32, Tally)| {
            format!("config {config:02}  {}  {tally}\n", tally.status())
        };
        self.configurations.iter().map(line).collect()
    }

    /// The first failures, with those that share a first cause as one.
    pub fn failures(&self) -> String {
        self.causes.text()
    }

    /// The skips by their reasons, and then the device and the suite. `rest` gives
    /// all but the cases.
    pub fn what_was_tested(&self, rest: &Results) -> String {
        let mut text = String::new();
        for (index, line) in self.skips.lines().iter().enumerate() {
            _ = writeln!(text, "{}  {line}", if index == 0 { "Skipped:\n" } else { "" });
        }
        for (label, words) in self.facts(rest) {
            _ = writeln!(text, "{:<9}{words}", format!("{label}:"));
        }
        text
    }

    pub(crate) fn causes(&self) -> &Causes {
        &self.causes
    }

    pub(crate) fn skip_lines(&self) -> Vec<String> {
        self.skips.lines()
    }

    pub(crate) fn facts(&self, rest: &Results) -> Vec<(&'static str, String)> {
        let mut facts = Vec::new();
        if let Some(subject) = &rest.subject {
            facts.push(("Device", subject.device_words(&rest.device)));
            facts.push(("Suite", subject.suite_words()));
        }
        facts
    }
}
