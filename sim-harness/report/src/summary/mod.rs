//! What the terminal and the top of the report say of a run.

mod causes;
mod clauses;
mod remarks;
mod skips;
mod vhdl;
mod words;

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::{Case, Requirement, Results, Standing, Tally};
pub(crate) use causes::Causes;
use clauses::Clauses;
use remarks::Remarks;
use skips::Skips;
use vhdl::Vhdl;

/// Takes a run's cases as they come, and keeps only what it will say of them.
#[derive(Default)]
pub struct Summary {
    tally: Tally,
    configurations: Vec<(u32, Tally)>,
    causes: Causes,
    skips: Skips,
    remarks: Remarks,
    clauses: Clauses,
    vhdl: Vhdl,
}

impl Summary {
    /// Takes all the cases of one configuration.
    pub fn add(&mut self, config: u32, cases: &[Case]) {
        self.tally += Tally::of(cases);
        self.configurations.push((config, Tally::of(cases)));
        for case in cases {
            self.causes.add(case);
            self.skips.add(case);
            self.remarks.add(case);
            self.clauses.add(case);
            self.vhdl.add(case);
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

    /// Gives each requirement the standing that the cases so far have earned it.
    pub fn account_for(&self, requirements: &mut [Requirement]) {
        requirements.iter_mut().for_each(|requirement| self.clauses.account_for(requirement));
    }

    /// The warnings, the skips by their reasons, and then the device and the suite. `rest` gives
    /// all but the cases.
    pub fn what_was_tested(&self, rest: &Results) -> String {
        let mut text = String::from_iter(self.vhdl.warnings().iter().map(|it| format!("{it}\n")));
        for (heading, lines) in [
            ("KNOWN DEVIATIONS", self.deviations()),
            ("Warnings", self.warnings()),
            ("Skipped", self.skip_lines()),
        ] {
            if !lines.is_empty() {
                _ = writeln!(text, "{heading}:\n  {}", lines.join("\n  "));
            }
        }
        for (label, words) in self.facts(rest) {
            _ = writeln!(text, "{:<9}{words}", format!("{label}:"));
        }
        text
    }

    pub(crate) fn deviations(&self) -> Vec<String> {
        self.remarks.deviations.values().cloned().collect()
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        self.remarks.warnings()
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
            facts.extend(subject.differences());
            facts.extend(subject.netlist.as_ref().map(|netlist| ("Netlist", netlist.words())));
            facts.push(("Suite", subject.suite_words()));
            let is_whole = rest.shard.is_none();
            let edition = self.remarks.edition(subject, self.tally.failed > 0).filter(|_| is_whole);
            facts.extend(edition.map(|words| ("Edition", words)));
        }
        facts.extend(self.vhdl.words().map(|words| ("VHDL", words)));
        facts
    }
}

/// How many of the requirements have each standing.
pub(crate) fn standings(requirements: &[Requirement]) -> String {
    let mut counts = BTreeMap::<Standing, usize>::new();
    requirements.iter().for_each(|one| *counts.entry(one.status).or_default() += 1);
    Vec::from_iter(counts.iter().map(|(status, count)| format!("{count} {}", status.words())))
        .join(", ")
}
