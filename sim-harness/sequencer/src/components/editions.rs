//! `TB`: rules that only one edition has, recommendations, and warnings.

use spwsim_component::{Call, Failure, Objection, Outcome, Target, Verb};
use spwsim_protocol::Edition;
use spwsim_results::Remark;
use spwsim_script::{Command, Kind, Parameter};

use super::testbench::words;

/// A sweep can find the same thing hundreds of times.
const KEPT_REMARKS: usize = 10;

pub(super) fn verbs() -> Vec<Verb> {
    let values = Parameter::new("value", Kind::Value).repeated();
    let parameters =
        [Parameter::new("clause", Kind::Word), Parameter::new("condition", Kind::Switch), values];
    vec![
        Verb::new(
            "CHECK_RULE",
            &parameters,
            rule,
            "Checks a rule that only [one edition](conformance.md#editions) has: Rev.1 if the \
             clause starts with `rev1:`, and otherwise 2008. Unless the device file names that \
             edition, a broken rule is recorded and does not fail.",
        )
        .checked_by(check_clause),
        Verb::instant(
            "CHECK_RECOMMENDATION",
            &parameters,
            recommendation,
            "Likewise, but a broken one is a warning under every edition.",
        )
        .checked_by(check_clause),
        Verb::instant(
            "WARN",
            &[values],
            |call| warn(call, ""),
            "Records a warning in the case's results.",
        ),
    ]
}

/// The edition that the device file holds the device to.
pub(crate) fn declared_edition(target: &Target) -> Option<Edition> {
    target.configuration().edition.map(|edition| match edition {
        spwsim_device::Edition::Original => Edition::Original,
        _ => Edition::Revision1,
    })
}

/// The edition that a clause belongs to, if it is written as a clause of either.
fn edition_of(clause: &str) -> Option<Edition> {
    let (edition, number) = match clause.strip_prefix("rev1:") {
        Some(number) => (Edition::Revision1, number),
        None => (Edition::Original, clause),
    };
    number.starts_with(|first: char| first.is_ascii_digit()).then_some(edition)
}

fn clause(command: &Command) -> String {
    command.text("clause").to_ascii_lowercase()
}

fn check_clause(command: &Command, _: &Target) -> Result<(), Objection> {
    let wrong = || command.error("clause", "expected a clause, such as `8.6` or `rev1:5.5.7.2.c`");
    edition_of(&clause(command)).map(drop).ok_or_else(|| wrong().into())
}

async fn rule(call: Call) -> Outcome {
    let (clause, description) = (clause(call.command()), words(call.command()));
    if call.command().is_on("condition") {
        call.pass(description);
    } else if edition_of(&clause) == declared_edition(call.target()) {
        return Err(Failure::new(format!("expected that {description} (ECSS {clause})")));
    } else {
        let message = format!("expected that {description}");
        call.pass(format_args!("accepted, though {clause} {message}"));
        let mut journal = call.journal();
        keep(&mut journal.case_mut(call.case()).departures, Remark::new(&clause, &message));
    }
    Ok(())
}

fn recommendation(call: &Call) {
    if call.command().is_on("condition") {
        return call.pass(words(call.command()));
    }
    call.journal().count_check(call.case());
    warn(call, &clause(call.command()));
}

fn warn(call: &Call, clause: &str) {
    let opening = if clause.is_empty() { "" } else { "it is recommended that " };
    let message = format!("{opening}{}", words(call.command()));
    call.log(format_args!("warning: {message}"));
    keep(&mut call.journal().case_mut(call.case()).warnings, Remark::new(clause, &message));
}

/// Keeps the first remark on each clause, and a few on none.
fn keep(remarks: &mut Vec<Remark>, new: Remark) {
    let limit = if new.clause.is_empty() { KEPT_REMARKS } else { 1 };
    if !remarks.contains(&new)
        && remarks.iter().filter(|old| old.clause == new.clause).count() < limit
    {
        remarks.push(new);
    }
}
