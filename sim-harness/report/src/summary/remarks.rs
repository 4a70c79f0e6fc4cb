//! The warnings of a run, and the edition of the standard that its core fits.

use indexmap::{IndexMap, IndexSet};

use super::words::{shape, some_of};
use crate::{Case, Remark, Skip, Subject, Suite};

/// The summary gives this many warnings. The logs have them all.
const SHOWN: usize = 20;
/// What a clause of Rev.1 starts with. A bare number is one of the 2008 issue.
const REVISION_1: &str = "rev1:";

#[derive(Default)]
pub(super) struct Remarks {
    /// By clause and by the message without its numbers: the first, and the cases that have one.
    warnings: IndexMap<(String, String), (Remark, IndexSet<String>)>,
    /// The clauses that the core departs from.
    departures: IndexSet<String>,
    /// A line for each case that fails as the device file says it does.
    pub deviations: IndexMap<String, String>,
}

impl Remarks {
    pub fn add(&mut self, case: &Case) {
        for warning in &case.warnings {
            let entry = self.warnings.entry((warning.clause.clone(), shape(&warning.message)));
            entry.or_insert_with(|| (warning.clone(), IndexSet::new())).1.insert(case.id.clone());
        }
        if case.skip == Some(Skip::Deviation) {
            let found = case.faults.first().and_then(|fault| fault.message.lines().next());
            let [reason, found] = [case.reason.as_deref(), found].map(Option::unwrap_or_default);
            self.deviations
                .entry(case.id.clone())
                .or_insert_with(|| format!("{}: {reason} ({found})", case.id));
        }
        self.departures.extend(case.departures.iter().map(|one| one.clause.clone()));
    }

    pub fn warnings(&self) -> Vec<String> {
        let line = |(Remark { clause, message, .. }, ids): &(Remark, IndexSet<String>)| {
            let clause =
                if clause.is_empty() { String::new() } else { format!(" [ECSS {clause}]") };
            format!("{}: {message}{clause}", some_of(ids.iter().map(String::as_str)))
        };
        let mut lines = Vec::from_iter(self.warnings.values().take(SHOWN).map(line));
        let more = self.warnings.len() - lines.len();
        lines.extend((more > 0).then(|| format!("and {more} more, in the logs")));
        lines
    }

    /// Only a whole suite can show that a core fits an edition. Any case can show that it does not.
    pub fn edition(&self, subject: &Subject, has_failures: bool) -> Option<String> {
        if let Some(edition) = &subject.edition {
            return Some(format!("held to {edition}, as the device file says"));
        }
        let (revision, original): (Vec<_>, Vec<_>) =
            self.departures.iter().map(String::as_str).partition(|it| it.starts_with(REVISION_1));
        let against = |name: &str, clauses: Vec<&str>| {
            (!clauses.is_empty()).then(|| format!("not {name} ({})", some_of(clauses.into_iter())))
        };
        let is_whole = matches!(subject.suite, Suite::Stock | Suite::StockAndOwn);
        let fits = match (against("Rev.1", revision), against("2008", original)) {
            (Some(one), Some(other)) => return Some(format!("fits neither: {one}, and {other}")),
            (one, other) if !is_whole || !subject.has_editions => return one.or(other),
            (Some(not), None) => format!("fits 2008, {not}"),
            (None, Some(not)) => format!("fits Rev.1, {not}"),
            (None, None) => {
                "fits both Rev.1 and 2008, as far as the cases that ran can tell".into()
            }
        };
        Some(if has_failures || !self.deviations.is_empty() {
            format!("but for its failures, it {fits}")
        } else {
            fits
        })
    }
}
