//! The plain-text log.

use std::fmt::Write;

use crate::{Case, Status, Tally, timestamp};

const UNREPEATED: &str = "it passed on its rerun, which is a fault of spwsim's";

/// The log of one configuration: each case's lines and verdict, then the verdict on them all.
pub fn log(device: &str, config: u32, seed: u64, cases: &[Case]) -> String {
    let tally = Tally::of(cases);
    case_logs(device, config, seed, cases) + &format!("{}: {tally}\n", tally.status())
}

/// The log without its last line.
pub fn case_logs(device: &str, config: u32, seed: u64, cases: &[Case]) -> String {
    let mut text = format!("Device {device}, configuration {config}, seed {seed}\n");
    cases.iter().for_each(|case| text.push_str(&case.log));
    text.push('\n');
    for case in cases {
        _ = writeln!(text, "{}", verdict_line(case));
    }
    text
}

fn verdict_line(case: &Case) -> String {
    let Case { status, id, checks, .. } = case;
    let detail = match (status, &case.reason, &case.reproduce) {
        (Status::Skipped, Some(reason), _) => reason.clone(),
        (Status::Failed, _, Some(command)) => format!("reproduce with: {command}"),
        _ => format!("{checks} check{}", if *checks == 1 { "" } else { "s" }),
    };
    let doubt = if case.passed_on_rerun { format!("{UNREPEATED}; ") } else { String::new() };
    format!("{status} {id}: {doubt}{detail}")
}

/// A failed case on its own: what it is, its first fault, and how to see it again.
pub fn failure_summary(case: &Case) -> String {
    let mut text = format!("FAILED {} in configuration {}: {}", case.id, case.config, case.title);
    if !case.clauses.is_empty() {
        _ = write!(text, " [ECSS {}]", case.clauses.join(" "));
    }
    if let Some(fault) = case.faults.first() {
        let message = fault.message.replace('\n', "\n    ");
        _ = write!(text, "\n  {} at {}: {message}", fault.place, timestamp(fault.time_ps));
    }
    if case.passed_on_rerun {
        _ = write!(text, "\n  {UNREPEATED}");
    }
    if let Some(command) = &case.reproduce {
        _ = write!(text, "\n  reproduce with: {command}");
    }
    if let Some(waves) = &case.waves {
        _ = write!(text, "\n  waves: {waves}");
    }
    text
}
