//! `traceability.csv`: ECSS clause to test to configuration to verdict.

use crate::{Case, Measurement, Results};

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

/// One row for each clause, case and measurement, in the order of the standard.
pub(crate) fn traceability(results: &Results) -> Result<Vec<u8>, csv::Error> {
    let mut entries: Vec<(&str, &Case)> = Vec::new();
    for case in &results.cases {
        entries.extend(case.clauses.iter().map(|clause| (clause.as_str(), case)));
        entries.extend(case.clauses.is_empty().then_some(("", case)));
    }
    entries.sort_by_cached_key(|(clause, case)| {
        (clause.is_empty(), natural(direct(clause)), natural(&case.id), case.config)
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADER)?;
    let unmeasured = [None];
    for (clause, case) in entries {
        let measurements: Vec<_> = case.measurements.iter().map(Some).collect();
        for measurement in if measurements.is_empty() { &unmeasured[..] } else { &measurements } {
            writer.write_record(row(clause, case, *measurement))?;
        }
    }
    writer.into_inner().map_err(|error| error.into_error().into())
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
        cell(direct(clause)),
        coverage.into(),
        cell(&case.id),
        case.config.to_string(),
        case.status.to_string().to_lowercase(),
        cell(measurement.map_or("", |measurement| &measurement.name)),
        number(|measurement| Some(measurement.value)),
        number(|measurement| measurement.min),
        number(|measurement| measurement.max),
        number(|measurement| measurement.margin),
        cell(measurement.map_or("", |measurement| &measurement.unit)),
        cell(&case.title),
        cell(case.reason.as_deref().unwrap_or("")),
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

/// Keeps a spreadsheet from running a user's text as a formula.
fn cell(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.into() }
}
