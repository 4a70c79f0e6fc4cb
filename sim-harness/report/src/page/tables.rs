//! The test-by-configuration grid and the clause matrix.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use minijinja::Value;
use minijinja::value::{Object, ObjectRepr};
use serde::Serialize;

use crate::traceability::{direct, natural};
use crate::{Case, Skip, Status, Tally};

/// One test's verdicts.
#[derive(Default)]
pub(super) struct Verdicts {
    title: String,
    /// Why it was skipped, where it was.
    reasons: BTreeSet<String>,
    cells: Cells,
}

/// A row of the grid. Its markup holds no user's text, and is made only as the row is written.
#[derive(Clone, Debug, Default)]
struct Cells {
    /// The configurations that have the test, in stretches with one verdict.
    stretches: Vec<(RangeInclusive<u32>, Status)>,
    /// For each that it fails in, its position among all the cases.
    failures: BTreeMap<u32, usize>,
    /// Every configuration of the run.
    columns: Arc<[u32]>,
}

impl Object for Cells {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn render(self: &Arc<Self>, out: &mut fmt::Formatter) -> fmt::Result {
        let mut statuses = BTreeMap::new();
        for (stretch, status) in &self.stretches {
            statuses.extend(stretch.clone().map(|config| (config, status)));
        }
        self.columns.iter().try_for_each(|config| {
            match (self.failures.get(config), statuses.get(config)) {
                (Some(index), _) => write!(out, "<td class=f><a href=#case{index}>×</a>"),
                (None, Some(Status::Passed)) => out.write_str("<td class=p>"),
                (None, Some(_)) => out.write_str("<td class=s>"),
                (None, None) => out.write_str("<td>"),
            }
        })
    }
}

#[derive(Serialize)]
pub(super) struct Row<'a> {
    id: &'a str,
    title: &'a str,
    reasons: &'a BTreeSet<String>,
    cells: Value,
}

impl Verdicts {
    pub fn add(&mut self, index: usize, case: &Case) {
        let Cells { stretches, failures, .. } = &mut self.cells;
        if stretches.is_empty() {
            self.title = case.title.clone();
        }
        self.reasons.extend(case.reason.clone());
        let goes_on = |(stretch, status): &&mut (RangeInclusive<u32>, Status)| {
            *status == case.status && stretch.end().checked_add(1) == Some(case.config)
        };
        match stretches.last_mut().filter(goes_on) {
            Some((stretch, _)) => *stretch = *stretch.start()..=case.config,
            None => stretches.push((case.config..=case.config, case.status)),
        }
        failures.extend((case.status == Status::Failed).then_some((case.config, index)));
    }

    pub fn row<'a>(&'a self, id: &'a str, columns: &Arc<[u32]>) -> Row<'a> {
        let cells = Value::from_object(Cells { columns: columns.clone(), ..self.cells.clone() });
        Row { id, title: &self.title, reasons: &self.reasons, cells }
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
