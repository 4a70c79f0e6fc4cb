//! The test-by-configuration grid and the clause matrix.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;

use minijinja::Value;
use serde::Serialize;

use crate::traceability::{direct, natural};
use crate::{Case, Results, Status, Tally};

/// The cases of each test, with their positions, in the order that the tests first appear.
pub(super) fn by_test(results: &Results) -> Vec<Vec<(usize, &Case)>> {
    let (mut rows, mut tests) = (HashMap::new(), Vec::<Vec<_>>::new());
    for (index, case) in results.cases.iter().enumerate() {
        let row = *rows.entry((&case.id, &case.script)).or_insert(tests.len());
        tests.resize(tests.len().max(row + 1), Vec::new());
        tests[row].push((index, case));
    }
    tests
}

#[derive(Serialize)]
pub(super) struct Row<'a> {
    id: &'a str,
    title: &'a str,
    /// Why it was skipped, where it was.
    reasons: BTreeSet<&'a str>,
    /// Markup that holds no user's text. The template would take too long over so many cells.
    cells: Value,
}

pub(super) fn grid(results: &Results) -> Vec<Row<'_>> {
    let row = |cases: Vec<(usize, &'_ Case)>| {
        let mut cells = String::new();
        for config in results.configurations.iter().map(|record| record.config) {
            let here = cases.iter().filter(|(_, case)| case.config == config);
            match here.max_by_key(|(_, case)| case.status == Status::Failed) {
                None => cells.push_str("<td>"),
                Some((_, Case { status: Status::Passed, .. })) => cells.push_str("<td class=p>"),
                Some((_, Case { status: Status::Skipped, .. })) => cells.push_str("<td class=s>"),
                Some((index, _)) => _ = write!(cells, "<td class=f><a href=#case{index}>×</a>"),
            }
        }
        let case = |position: usize| &results.cases[cases[position].0];
        let reasons =
            (0..cases.len()).filter_map(|position| case(position).reason.as_deref()).collect();
        Row {
            id: &case(0).id,
            title: &case(0).title,
            reasons,
            cells: Value::from_safe_string(cells),
        }
    };
    by_test(results).into_iter().map(row).collect()
}

#[derive(Serialize)]
pub(super) struct Clause<'a> {
    number: &'a str,
    status: Status,
    tally: String,
    /// Each test's name, whether it covers the clause only indirectly, and its verdict.
    tests: Vec<(&'a str, bool, Status)>,
}

pub(super) fn clauses(results: &Results) -> Vec<Clause<'_>> {
    let mut covering = BTreeMap::<_, BTreeMap<_, Vec<&Case>>>::new();
    for case in &results.cases {
        for clause in &case.clauses {
            let number = direct(clause);
            let tests = covering.entry((natural(number), number)).or_default();
            tests.entry((number != clause, natural(&case.id))).or_default().push(case);
        }
    }
    let mut clauses = Vec::new();
    for ((_, number), tests) in covering {
        let tally = Tally::of(tests.values().flatten().copied());
        let tests = tests
            .into_iter()
            .map(|((indirect, _), cases)| (&*cases[0].id, indirect, Tally::of(cases).status()));
        clauses.push(Clause {
            number,
            status: tally.status(),
            tally: tally.to_string(),
            tests: tests.collect(),
        });
    }
    clauses
}
