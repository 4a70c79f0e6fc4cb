//! `report.html`: one file that needs nothing else.

mod charts;
mod tables;

use minijinja::{Environment, Value, context};
use serde::Serialize;

use crate::{Case, Fate, MutationResults, Results, Status, Tally, Timeline, timestamp};

/// The page opens this many failed cases. The grid and the logs have them all.
const SHOWN_FAILURES: usize = 200;

/// Templates whose names end in `.html` escape every value.
fn render(template: &str, values: Value) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.add_filter("timestamp", timestamp);
    environment.add_template("frame.html", include_str!("frame.html"))?;
    environment.add_template("report.html", include_str!("report.html"))?;
    environment.add_template("capture.html", include_str!("capture.html"))?;
    let style = Value::from_safe_string(include_str!("page.css").into());
    let script = Value::from_safe_string(include_str!("timeline.js").into());
    environment.get_template(template)?.render(context! { style, script, ..values })
}

fn json(timeline: &Timeline) -> String {
    serde_json::to_string(timeline).expect("a timeline is plain data")
}

#[derive(Serialize)]
struct Failure<'a> {
    /// Its position among all the cases, which links to it use.
    index: usize,
    case: Case,
    timeline: Option<String>,
    log: &'a str,
}

pub(crate) fn page(
    results: &Results,
    mutation: Option<&MutationResults>,
) -> Result<String, minijinja::Error> {
    let failed = results.cases.iter().enumerate().filter(|(_, case)| case.status == Status::Failed);
    let failures = failed.take(SHOWN_FAILURES).map(|(index, whole)| {
        let case = Case { timeline: None, log: String::new(), ..whole.clone() };
        let cut =
            (whole.log.len().saturating_sub(20_000)..).find(|&at| whole.log.is_char_boundary(at));
        Failure {
            index,
            case,
            timeline: whole.timeline.as_ref().map(json),
            log: &whole.log[cut.unwrap_or(0)..],
        }
    });
    let tally = Tally::of(&results.cases);
    let coverage = results.coverage.as_ref();
    let mutation = mutation.filter(|mutation| mutation.device == results.device).map(|mutation| {
        let alive = mutation.mutants.iter().filter(|mutant| matches!(mutant.fate, Fate::Survived { .. }));
        context! { config => mutation.config, score => mutation.score().to_string(), survivors => alive.collect::<Vec<_>>() }
    });
    let (windows, throughput) = charts::charts(results);
    let values = context! {
        title => results.device,
        verdict => if tally.status() == Status::Passed { "passed" } else { "failed" },
        tally => tally.to_string(),
        failed => tally.failed,
        seed => results.seed,
        shard => results.shard,
        tools => results.tools,
        sources => results.sources,
        configurations => results.configurations,
        failures => failures.collect::<Vec<_>>(),
        grid => tables::grid(results),
        clauses => tables::clauses(results),
        windows,
        throughput,
        coverage => coverage.map(|coverage| context! {
            totals => coverage.totals().to_string(),
            problems => coverage.problems(None),
            files => coverage.listings(),
        }),
        mutation,
    };
    render("report.html", values)
}

impl Timeline {
    /// A page that shows nothing but this.
    pub fn page(&self, title: &str) -> String {
        render("capture.html", context! { title, timeline => json(self) })
            .expect("the template is valid")
    }
}
