//! What the page shows of a folder as a whole, and of each part that is not the run itself.

use std::collections::BTreeSet;
use std::path::Path;

use minijinja::{Value, context};
use serde::Serialize;

use crate::crossings::destinations;
use crate::review::{NETLIST_FOLDER, Origin, Part, Review};
use crate::summary::standings;
use crate::{
    CrossingResults, Fate, MutationResults, Results, Status, Summary, UpsetResults, Verdict,
};

type Run<'a> = (&'a Results, &'a Summary);

/// A line of the table at the top.
#[derive(Serialize)]
struct Line {
    label: &'static str,
    /// The section that says more, if there is one.
    anchor: &'static str,
    /// A verdict, or else `measured`, `not run` or `refused`.
    state: &'static str,
    words: String,
}

fn verdict((results, summary): Run) -> &'static str {
    let by_cases = if summary.tally().status() == Status::Passed { "passed" } else { "failed" };
    results.verdict.map_or(by_cases, Verdict::word)
}

fn tally((results, summary): Run) -> String {
    let count = results.configurations.len();
    let plural = if count == 1 { "" } else { "s" };
    format!("{}, in {count} configuration{plural}, with seed {}", summary.tally(), results.seed)
}

/// Everything in a folder that is of the same sources.
struct Parts<'a> {
    review: &'a Review,
    /// The run that the page shows in full.
    run: Option<Run<'a>>,
    /// A run on a netlist, if that is not the same one.
    netlist: Option<Run<'a>>,
    mutants: Option<MutationResults>,
    upsets: Option<UpsetResults>,
    crossings: Option<CrossingResults>,
}

pub(super) fn values(run: Option<Run>, mut review: Review, folder: &Path) -> Value {
    let is_of_a_netlist = review.joined.get(&Part::Run).is_some_and(Origin::is_of_a_netlist);
    let read_netlist = || Results::read(&folder.join(NETLIST_FOLDER));
    let netlist = if is_of_a_netlist { None } else { review.read(Part::Netlist, read_netlist) };
    let mut summary = Summary::default();
    for (config, cases) in netlist.iter().flat_map(Results::by_configuration) {
        summary.add(config, cases);
    }
    let parts = Parts {
        run,
        netlist: netlist.as_ref().map(|results| (results, &summary)),
        mutants: review.read(Part::Mutants, || MutationResults::read(folder)),
        upsets: review.read(Part::Upsets, || UpsetResults::read(folder)),
        crossings: review.read(Part::Crossings, || CrossingResults::read(folder)),
        review: &review,
    };
    let overview = parts.overview(is_of_a_netlist);
    // No part's failure may hide under another's pass, and only a suite can earn the heading a pass.
    let states = || overview.iter().map(|line| line.state);
    let origins = || review.joined.values();
    let sources = BTreeSet::from_iter(origins().flat_map(|origin| &origin.sources));
    let mut hashes = BTreeSet::new();
    let name = |path: &str| path.rsplit('/').next().map(str::to_owned);
    context! {
        title => origins().next().map(|origin| &origin.device),
        verdict => states().find(|state| ["failed", "unreliable"].contains(state)).or(run.map(verdict)),
        overview,
        tools => BTreeSet::from_iter(origins().flat_map(|origin| &origin.tools)),
        sources => Vec::from_iter(sources.into_iter().filter(|(path, hash)| hashes.insert((name(path), *hash)))),
        netlist => parts.netlist.map(netlist_values),
        mutation => parts.mutants.as_ref().map(mutation_values),
        upsets => parts.upsets.as_ref().map(UpsetResults::page_values),
        crossings => parts.crossings.as_ref().map(crossing_values),
    }
}

impl Parts<'_> {
    fn overview(&self, is_of_a_netlist: bool) -> Vec<Line> {
        let line = |label, part, command: &str, found: Option<(_, _, String)>| {
            let (anchor, state, words) =
                found.unwrap_or_else(|| match self.review.refused.get(&part) {
                    Some(reason) => {
                        ("", "refused", format!("{} is left out, since {reason}", part.file()))
                    }
                    None => ("", "not run", format!("spwsim {command}")),
                });
            Line { label, anchor, state, words }
        };
        let of_run = |anchor, run: Run| (anchor, verdict(run), tally(run));
        let (rtl, gates) = match self.run.map(|run| of_run("grid", run)) {
            run if is_of_a_netlist => (None, run),
            run => (run, self.netlist.map(|run| of_run("netlist", run))),
        };
        let requirements = self.run.map(|(results, _)| match &results.requirements[..] {
            [] => ("", "not run", "the run lists none".into()),
            all => ("requirements", "measured", standings(all)),
        });
        let deviations = self.run.map(|(_, summary)| match summary.deviations().len() {
            0 => ("", "measured", "none".into()),
            count => ("deviations", "measured", format!("{count} known")),
        });
        let coverage = self.run.and_then(|(results, _)| results.coverage.as_ref());
        let coverage = coverage.map(|it| ("coverage", "measured", it.totals().to_string()));
        let mutants =
            self.mutants.as_ref().map(|it| ("mutants", "measured", it.score().to_string()));
        let upsets = self.upsets.as_ref().map(|it| ("upsets", "measured", it.outcomes.to_string()));
        let crossings = self
            .crossings
            .as_ref()
            .map(|it| ("crossings", if it.is_clean() { "passed" } else { "failed" }, it.tally()));
        vec![
            line("Suite on the sources", Part::Run, "regress", rtl),
            line("Requirements", Part::Run, "regress", requirements),
            line("Deviations", Part::Run, "regress", deviations),
            line("Coverage", Part::Run, "regress --cover", coverage),
            line("Mutants", Part::Mutants, "mutate", mutants),
            line("Upsets", Part::Upsets, "upset", upsets),
            line("Clock crossings", Part::Crossings, "crossings", crossings),
            line("Suite on the netlist", Part::Netlist, "regress --netlist", gates),
        ]
    }
}

fn netlist_values(run @ (results, summary): Run) -> Value {
    context! {
        verdict => verdict(run),
        tally => tally(run),
        facts => summary.facts(results),
        warnings => results.warnings,
        deviations => summary.deviations(),
        causes => summary.causes().rows(),
        skips => summary.skip_lines(),
    }
}

fn mutation_values(results: &MutationResults) -> Value {
    let alive =
        results.mutants.iter().filter(|mutant| matches!(mutant.fate, Fate::Survived { .. }));
    context! {
        config => results.config,
        score => results.score().to_string(),
        survivors => Vec::from_iter(alive),
    }
}

fn crossing_values(results: &CrossingResults) -> Value {
    let rows = results.crossings.iter().map(|it| (it, destinations(it), results.only_in(it)));
    let reasons =
        indexmap::IndexSet::<_>::from_iter(results.crossings.iter().flat_map(|it| &it.waiver));
    let number = |reason: &Option<String>| Some(reasons.get_index_of(reason.as_ref()?)? + 1);
    context! {
        tally => results.tally(),
        clocks => results.clocks,
        assumed => results.assumed_inputs,
        warnings => results.warnings,
        rows => Vec::from_iter(rows.map(|(it, into, only)| (it, into, only, number(&it.waiver)))),
        reasons,
    }
}
