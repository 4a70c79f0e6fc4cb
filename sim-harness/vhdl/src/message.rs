//! What GHDL's simulator prints while it runs.

use spwsim_text::Place;

use crate::netlist::Origin;
use crate::workspace::Workspace;

/// The text of the message for a fault of GHDL's own.
pub(crate) const CRASH: &str = "GHDL crashed";

/// What a message means for the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// An assertion or a report of severity `note` or `warning`.
    Remark,
    /// One of severity `error` or `failure`. With `--assert-level=none` the simulator goes on.
    Assertion,
    /// A value or an index out of its range. The simulator ends.
    Overflow,
    /// Anything else that ends the simulator.
    Stop,
}

/// A report, a failed assertion or a run-time error.
#[derive(Clone, Debug)]
pub struct Message {
    pub severity: Severity,
    /// In the user's own file, if it came from one.
    pub place: Option<Place>,
    /// Run-time errors have no time.
    pub femtoseconds: Option<u64>,
    pub text: String,
    /// Whether it is an assertion of severity `failure`, which counts even during reset.
    pub is_fatal: bool,
}

impl Message {
    /// The messages among whole lines of output. Lines that the design wrote itself are left out.
    pub(crate) fn all(workspace: &Workspace, printed: &str) -> Vec<Self> {
        let mut messages = Vec::<Self>::new();
        for line in printed.lines() {
            let last = messages.last_mut().filter(|last| last.place.is_none());
            if let Some(last) = last.filter(|_| line.starts_with("  from: ")) {
                // The error was inside a library, and this is one of its callers.
                last.place = place_at_end(workspace, line).1;
            } else {
                messages.extend(report(workspace, line).or_else(|| error(workspace, line)));
            }
        }
        messages.retain(|message| !message.text.starts_with(crate::data_files::MARK));
        messages
    }
}

/// Reads `file:9:21:@1500ps:(assertion failure): text`.
fn report(workspace: &Workspace, line: &str) -> Option<Message> {
    let (origin, rest) = Origin::parse(line)?;
    let (time, rest) = rest.strip_prefix(":@")?.split_once(":(")?;
    let (kind, text) = rest.split_once("):")?;
    let failed = kind.ends_with("error") || kind.ends_with("failure");
    Some(Message {
        severity: if failed { Severity::Assertion } else { Severity::Remark },
        place: workspace.place(&origin),
        femtoseconds: femtoseconds(time),
        text: text.trim().to_owned(),
        is_fatal: kind.ends_with("failure"),
    })
}

fn error(workspace: &Workspace, line: &str) -> Option<Message> {
    let stop = |text: &str| {
        Some(Message {
            severity: Severity::Stop,
            place: None,
            femtoseconds: None,
            is_fatal: false,
            text: text.into(),
        })
    };
    if line.starts_with("raised ") {
        let divided = line.contains("SIGFPE");
        return stop(if divided { "an integer is divided by zero" } else { CRASH });
    } else if line.contains(":info: simulation stopped") && line.contains("--stop-delta") {
        return stop("the design does not settle: it has a combinational or clock loop");
    } else if line.starts_with("simulation stopped @") || line.starts_with("simulation finished @")
    {
        return stop("the design ended the simulation");
    }
    let (program, text) = line.split_once(":error: ")?;
    if program.contains(": ") || ["simulation failed", "error during elaboration"].contains(&text) {
        return None;
    }
    let (text, place) = place_at_end(workspace, text);
    let overflows = ["bound check", "out of bounds", "overflow"];
    let overflowed = overflows.iter().any(|phrase| text.contains(phrase));
    let severity = if overflowed { Severity::Overflow } else { Severity::Stop };
    Some(Message { severity, place, femtoseconds: None, is_fatal: false, text: text.to_owned() })
}

/// Takes ` at file:line` or ` at file:line:column` off the end.
fn place_at_end<'a>(workspace: &Workspace, text: &'a str) -> (&'a str, Option<Place>) {
    let split = || {
        let (before, place) = text.rsplit_once(" at ")?;
        Some((before, workspace.place(&Origin::parse(&format!("{place}:0"))?.0)))
    };
    split().unwrap_or((text, None))
}

fn femtoseconds(time: &str) -> Option<u64> {
    let (number, unit) = time.split_at(time.find(|c: char| !c.is_ascii_digit())?);
    let thousands = ["fs", "ps", "ns", "us", "ms"].iter().position(|&known| known == unit)?;
    number.parse::<u64>().ok()?.checked_mul(1000_u64.pow(thousands as u32))
}
