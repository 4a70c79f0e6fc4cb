//! `report.html`: one file that needs nothing else.

mod charts;
mod review;
mod tables;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use minijinja::{Environment, Value, context};
use serde::Serialize;

use crate::review::Review;
use crate::stream::stream;
use crate::summary::standings;
use crate::{Case, Error, Results, Status, Summary, Timeline, timestamp};
use charts::Series;
use tables::{Clauses, Verdicts};

pub(crate) const PAGE: &str = "report.html";
/// The page opens this many failed cases. The grid and the logs have them all.
const SHOWN_FAILURES: usize = 200;

/// Templates whose names end in `.html` escape every value.
fn render(values: Value, file: &mut dyn Write) -> Result<(), minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.add_filter("timestamp", timestamp);
    environment.add_template("report.html", include_str!("report.html"))?;
    environment.add_template("run.html", include_str!("run.html"))?;
    environment.add_template("crossings.html", include_str!("crossings.html"))?;
    environment.add_template("upsets.html", include_str!("upsets.html"))?;
    let style = Value::from_safe_string([include_str!("page.css"), Timeline::STYLE].concat());
    let script = Value::from_safe_string(Timeline::SCRIPT.into());
    let template = environment.get_template("report.html")?;
    template.render_captured_to(context! { style, script, ..values }, file).map(drop)
}

fn json(timeline: &Timeline) -> String {
    serde_json::to_string(timeline).expect("a timeline is plain data")
}

#[derive(Serialize)]
struct Failure {
    /// Its position among all the cases, which links to it use.
    index: usize,
    case: Case,
    timeline: Option<String>,
    log: String,
}

impl Failure {
    fn new(index: usize, whole: &Case) -> Self {
        let log = &whole.log;
        let cut = (log.len().saturating_sub(20_000)..).find(|&at| log.is_char_boundary(at));
        let mut case = whole.clone();
        let timeline = case.timeline.take().as_ref().map(json);
        case.log = String::new();
        Self { index, case, timeline, log: log[cut.unwrap_or(0)..].into() }
    }
}

/// One test in every configuration.
#[derive(Default)]
struct Test {
    verdicts: Verdicts,
    measurements: IndexMap<String, Series>,
}

/// What the page shows of the cases, gathered as they come.
#[derive(Default)]
pub(crate) struct Page {
    /// How many have come.
    count: usize,
    summary: Summary,
    failures: Vec<Failure>,
    /// By name and script.
    tests: IndexMap<(String, String), Test>,
    clauses: Clauses,
}

impl Page {
    pub fn add(&mut self, config: u32, cases: &[Case]) {
        for (index, case) in (self.count..).zip(cases) {
            if case.status == Status::Failed && self.failures.len() < SHOWN_FAILURES {
                self.failures.push(Failure::new(index, case));
            }
            let test = self.tests.entry((case.id.clone(), case.script.clone())).or_default();
            test.verdicts.add(index, case);
            for one in &case.measurements {
                let series = test.measurements.entry(one.name.clone());
                series.or_insert_with(|| Series::new(one)).add(case.config, one);
            }
            self.clauses.add(case);
        }
        self.count += cases.len();
        self.summary.add(config, cases);
    }

    /// `rest` gives all but the cases. The page also shows the folder's other results, unless they
    /// are of other sources.
    pub fn write(&self, rest: &Results, folder: &Path) -> Result<(), Error> {
        self.write_review(Some(rest), Review::of(folder, Some(rest)), folder)
    }

    /// The same, for a folder that need not hold a run.
    pub fn write_review(
        &self,
        rest: Option<&Results>,
        review: Review,
        folder: &Path,
    ) -> Result<(), Error> {
        let run = rest.map(|rest| (rest, &self.summary));
        let own = rest.map_or_else(|| context! {}, |rest| self.values(rest));
        let values = context! { ..review::values(run, review, folder), ..own };
        stream(&folder.join(PAGE), |file| render(values, file).map_err(io::Error::other))
    }

    fn values(&self, rest: &Results) -> Value {
        let (mut grid, mut windows, mut throughput) = (Vec::new(), Vec::new(), Vec::new());
        let columns: Arc<[u32]> = rest.configurations.iter().map(|record| record.config).collect();
        for ((id, _), test) in &self.tests {
            grid.push(test.verdicts.row(id, &columns));
            windows.extend(test.measurements.values().filter_map(|series| series.window(id)));
            throughput.extend(test.measurements.values().filter_map(|series| series.plot(id)));
        }
        let documents = rest.requirements.chunk_by(|one, other| one.document == other.document);
        let tally = self.summary.tally();
        context! {
            tally => tally.to_string(),
            failed => tally.failed,
            facts => self.summary.facts(rest),
            warnings => rest.warnings,
            subject => rest.subject,
            deviations => self.summary.deviations(),
            remarks => self.summary.warnings(),
            documents => Vec::from_iter(documents.map(|all| (&all[0].document, standings(all), all))),
            skips => self.summary.skip_lines(),
            causes => self.summary.causes().rows(),
            seed => rest.seed,
            shard => rest.shard,
            configurations => rest.configurations,
            failures => self.failures,
            grid,
            clauses => self.clauses.rows(),
            windows,
            throughput,
            coverage => rest.coverage.as_ref().map(|coverage| context! {
                totals => coverage.totals().to_string(),
                problems => coverage.problems(None),
                files => coverage.listings(),
            }),
        }
    }
}
