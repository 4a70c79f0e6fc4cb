//! A failed case as the text of an exception.

use std::fmt::Write;

use spwsim_report::{Case, Span, Timeline, timestamp};

/// How many of the last spans of each row are shown.
const SPANS: usize = 6;

/// The last states, characters and packets up to `time`, a line for each in the order of time.
pub fn end_of_timeline(timeline: &Timeline, time: u64) -> String {
    let around = timeline.around(time, SPANS);
    let rows =
        around.lanes.iter().filter(|row| row.name != "case" && !row.name.ends_with("credit"));
    let mut spans: Vec<_> =
        rows.flat_map(|row| row.spans.iter().map(move |span| (span, &row.name))).collect();
    spans.sort_by_key(|(Span(start, ..), _)| *start);
    let width = spans.iter().map(|(_, name)| name.len()).max().unwrap_or(0);
    let mut text = String::new();
    for (Span(start, _, _, what), name) in spans {
        _ = writeln!(text, "{:>17}  {name:width$}  {what}", timestamp(*start));
    }
    text
}

/// The timeline that leads up to a case's first fault. It is empty if none has been recorded.
pub(super) fn timeline_of(case: &Case) -> String {
    let both = case.timeline.as_ref().zip(case.faults.first());
    both.map(|(timeline, fault)| end_of_timeline(timeline, fault.time_ps)).unwrap_or_default()
}

/// `heading`, and then the case's timeline, or without one the end of its log.
pub(super) fn with_history(heading: String, case: &Case) -> String {
    let timeline = timeline_of(case);
    if !timeline.is_empty() {
        return format!("{heading}\nThe end of the timeline:\n{}", timeline.trim_end());
    }
    let lines: Vec<_> = case.log.lines().collect();
    let last = &lines[lines.len().saturating_sub(3 * SPANS)..];
    format!("{heading}\nThe end of the log:\n{}", last.join("\n"))
}
