//! `traceability.csv`: ECSS clause to test to configuration to verdict.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use spwsim_results::csv_text;

use crate::spool::Spool;
use crate::{Case, Measurement};

const HEADER: [&str; 13] = [
    "clause",
    "coverage",
    "id",
    "config",
    "status",
    "measurement",
    "value",
    "min",
    "max",
    "margin",
    "unit",
    "title",
    "reason",
];

/// Each configuration of one test under one clause, and where its rows are.
type Parts = Vec<(u32, Range<u64>)>;

/// One row for each clause, case and measurement, in the order of the standard.
pub(crate) struct Traceability {
    rows: Spool,
    /// By clause, if there is one, and test.
    parts: BTreeMap<(Option<String>, String), Parts>,
}

fn lines<const CELLS: usize>(
    records: impl IntoIterator<Item = [impl AsRef<[u8]>; CELLS]>,
) -> io::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(512).from_writer(Vec::new());
    records.into_iter().try_for_each(|record| writer.write_record(record))?;
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

impl Traceability {
    pub fn new(rows: Spool) -> Self {
        Self { rows, parts: BTreeMap::new() }
    }

    pub fn add(&mut self, cases: &[Case]) -> io::Result<()> {
        for case in cases {
            for clause in or_none(&case.clauses) {
                let row = |measurement| row(clause.map_or("", String::as_str), case, measurement);
                let part = self.rows.add(&lines(or_none(&case.measurements).map(row))?)?;
                let key = (clause.map(|clause| direct(clause).into()), case.id.clone());
                self.parts.entry(key).or_default().push((case.config, part));
            }
        }
        Ok(())
    }

    pub fn write(mut self, file: &mut dyn Write) -> io::Result<()> {
        file.write_all(&lines([HEADER])?)?;
        let mut tests: Vec<_> = self.parts.iter_mut().collect();
        tests.sort_by_cached_key(|&((clause, id), _)| {
            (clause.is_none(), clause.as_deref().map(natural), natural(id))
        });
        for (_, parts) in tests {
            parts.sort_by_key(|(config, _)| *config);
            parts.drain(..).try_for_each(|(_, part)| self.rows.copy(part, file))?;
        }
        Ok(())
    }
}

/// Each of the items, or one `None` if there are none.
fn or_none<T>(items: &[T]) -> impl Iterator<Item = Option<&T>> {
    items.iter().map(Some).chain(items.is_empty().then_some(None))
}

fn row(clause: &str, case: &Case, measurement: Option<&Measurement>) -> [String; 13] {
    let number = |pick: fn(&Measurement) -> Option<f64>| {
        measurement.and_then(pick).map(|number| number.to_string()).unwrap_or_default()
    };
    let coverage = match clause {
        "" => "",
        _ if direct(clause) == clause => "direct",
        _ => "indirect",
    };
    [
        csv_text(direct(clause)),
        coverage.into(),
        csv_text(&case.id),
        case.config.to_string(),
        case.status.to_string().to_lowercase(),
        csv_text(measurement.map_or("", |measurement| &measurement.name)),
        number(|measurement| Some(measurement.value)),
        number(|measurement| measurement.min),
        number(|measurement| measurement.max),
        number(|measurement| measurement.margin),
        csv_text(measurement.map_or("", |measurement| &measurement.unit)),
        csv_text(&case.title),
        csv_text(case.reason.as_deref().unwrap_or("")),
    ]
}

/// A clause without the brackets that mark it as indirect.
pub(crate) fn direct(clause: &str) -> &str {
    clause.trim_matches(['(', ')'])
}

/// Sorts `8.9` before `8.11`.
pub(crate) fn natural(text: &str) -> Vec<(u64, &str)> {
    text.split('.').map(|part| (part.parse().unwrap_or(u64::MAX), part)).collect()
}
