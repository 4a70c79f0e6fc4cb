//! How far GHDL stands behind a run's verdicts.

use std::collections::BTreeMap;

use crate::{Case, Confirmation};

/// The most warnings that are shown. Each case's log has its own.
const WARNINGS: usize = 3;

#[derive(Default)]
pub(super) struct Vhdl {
    counts: BTreeMap<Confirmation, usize>,
    /// The first warning about each place in the sources.
    warnings: Vec<String>,
}

impl Vhdl {
    pub fn add(&mut self, case: &Case) {
        case.confirmation.inspect(|&kind| *self.counts.entry(kind).or_default() += 1);
        let place = |warning: &str| warning.split("warning: ").next().map(str::to_owned);
        if let Some(warning) = case.vhdl_warning.as_ref().filter(|_| self.warnings.len() < WARNINGS)
            && !self.warnings.iter().any(|known| place(known) == place(warning))
        {
            self.warnings.push(warning.clone());
        }
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// `None` if no case ran on VHDL.
    pub fn words(&self) -> Option<String> {
        let all: usize = self.counts.values().sum();
        let confirmed = self.counts.iter().filter(|(kind, _)| kind.is_confirmed());
        let confirmed: usize = confirmed.map(|(_, count)| count).sum();
        let kinds: Vec<_> =
            self.counts.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let cases = if all == 1 { "case" } else { "cases" };
        let words =
            format!("{confirmed} of {all} {cases} confirmed in GHDL ({})", kinds.join(", "));
        (all > 0).then_some(words)
    }
}
