//! The test-by-configuration grid and the clause matrix.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use minijinja::Value;
use serde::Serialize;

use crate::traceability::{direct, natural};
use crate::{Case, ConfigurationRecord, Skip, Status, Tally};

/// One test's verdicts.
#[derive(Default)]
pub(super) struct Verdicts {
    title: String,
    /// Why it was skipped, where it was.
    reasons: BTreeSet<String>,
    /// Each configuration that has it.
    cells: Vec<(u32, Status)>,
    /// For each that it fails in, its position among all the cases.
    failures: BTreeMap<u32, usize>,
}

#[derive(Serialize)]
pub(super) struct Row<'a> {
    id: &'a str,
    title: &'a str,
    reasons: &'a BTreeSet<String>,
    /// Markup that holds no user's text. The template would take too long over so many cells.
    cells: Value,
}

impl Verdicts {
    pub fn add(&mut self, index: usize, case: &Case) {
        if self.cells.is_empty() {
            self.title = case.title.clone();
        }
        self.reasons.extend(case.reason.clone());
        self.cells.push((case.config, case.status));
        self.failures.extend((case.status == Status::Failed).then_some((case.config, index)));
    }

    pub fn row<'a>(&'a self, id: &'a str, configurations: &[ConfigurationRecord]) -> Row<'a> {
        let mut statuses = BTreeMap::new();
        statuses.extend(self.cells.iter().copied());
        let mut cells = String::new();
        for ConfigurationRecord { config, .. } in configurations {
            match (self.failures.get(config), statuses.get(config)) {
                (Some(index), _) => _ = write!(cells, "<td class=f><a href=#case{index}>×</a>"),
                (None, Some(Status::Passed)) => cells.push_str("<td class=p>"),
                (None, Some(_)) => cells.push_str("<td class=s>"),
                (None, None) => cells.push_str("<td>"),
            }
        }
        Row {
            id,
            title: &self.title,
            reasons: &self.reasons,
            cells: Value::from_safe_string(cells),
        }
    }
}

/// For each clause, the tests that cover it: whether only indirectly, their names and verdicts.
#[derive(Default)]
pub(super) struct Clauses(BTreeMap<String, BTreeMap<(bool, String), Tally>>);

#[derive(Serialize)]
pub(super) struct Clause<'a> {
    number: &'a str,
    status: Status,
    tally: String,
    /// Each test's name, whether it covers the clause only indirectly, and its verdict.
    tests: Vec<(&'a str, bool, Status)>,
}

impl Clauses {
    pub fn add(&mut self, case: &Case) {
        for clause in &case.clauses {
            let number = direct(clause);
            let tests = self.0.entry(number.into()).or_default();
            *tests.entry((number != clause, case.id.clone())).or_default() += match case.skip {
                Some(Skip::Deviation) => Tally { failed: 1, ..Tally::default() },
                _ => Tally::of([case]),
            };
        }
    }

    pub fn rows(&self) -> Vec<Clause<'_>> {
        let mut clauses = Vec::new();
        for (number, covering) in &self.0 {
            let (mut whole, mut tests) = (Tally::default(), Vec::new());
            for ((indirect, id), &tally) in covering {
                whole += tally;
                tests.push((&**id, *indirect, tally.status()));
            }
            tests.sort_by_cached_key(|&(id, indirect, _)| (indirect, natural(id)));
            clauses.push(Clause {
                number,
                status: whole.status(),
                tally: whole.to_string(),
                tests,
            });
        }
        clauses.sort_by_cached_key(|clause| natural(clause.number));
        clauses
    }
}
