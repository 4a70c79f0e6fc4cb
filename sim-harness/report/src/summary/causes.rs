//! Failures, grouped by their first cause.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::words::{counted, shape, some_of};
use crate::{Case, Fault, Status, failure_summary};

/// The terminal shows this many failures in full. The logs have them all.
const SHOWN: usize = 20;
/// More failures than this with one cause read as one finding.
const APART: usize = 3;

#[derive(Default)]
struct Cause {
    /// The first line of its first fault.
    words: String,
    failures: usize,
    /// The first few in full.
    texts: Vec<String>,
    ids: IndexSet<String>,
}

#[derive(Default)]
pub(crate) struct Causes(IndexMap<String, Cause>);

/// Faults have one cause if the same rule or line found them, and said the same but for numbers.
fn key(fault: &Fault) -> String {
    format!("{} {}", fault.found_by.as_ref().unwrap_or(&fault.place), shape(&fault.message))
}

impl Causes {
    pub(super) fn add(&mut self, case: &Case) {
        if case.status != Status::Failed {
            return;
        }
        let none = Fault::default();
        let fault = case.faults.first().unwrap_or(&none);
        let entry = self.0.entry(key(fault));
        let is_shown = entry.index() < SHOWN;
        let cause = entry.or_default();
        if cause.failures == 0 {
            cause.words = fault.message.lines().next().unwrap_or_default().into();
        }
        cause.failures += 1;
        cause.ids.insert(case.id.clone());
        if is_shown && cause.failures <= APART {
            cause.texts.push(failure_summary(case));
        }
    }

    pub(super) fn text(&self) -> String {
        let (mut text, mut shown, mut left_out) = (String::new(), 0, 0);
        for cause in self.0.values() {
            let is_grouped = cause.failures > APART;
            let texts = &cause.texts[..cause.texts.len().min(if is_grouped { 1 } else { APART })];
            if texts.is_empty() || shown + texts.len() > SHOWN {
                left_out += cause.failures;
                continue;
            }
            shown += texts.len();
            texts.iter().for_each(|one| _ = writeln!(text, "\n{one}"));
            if is_grouped {
                let (count, ids) = (cause.failures, cause.some_ids());
                _ = writeln!(
                    text,
                    "  one finding: {count} failures have this first cause, in {ids}"
                );
            }
        }
        if left_out > 0 {
            _ = writeln!(text, "\nand {left_out} more failures, in the logs");
        }
        let failures: usize = self.0.values().map(|cause| cause.failures).sum();
        if failures > self.0.len() {
            _ = writeln!(
                text,
                "\n{failures} failures have {}",
                counted(self.0.len(), "first cause")
            );
        }
        text
    }

    /// For each of the first causes: its words, how many failures it has, and some of their cases.
    pub(crate) fn rows(&self) -> Vec<(&str, usize, String)> {
        let causes = self.0.values().take(10 * SHOWN);
        causes.map(|cause| (cause.words.as_str(), cause.failures, cause.some_ids())).collect()
    }
}

impl Cause {
    fn some_ids(&self) -> String {
        some_of(self.ids.iter().map(String::as_str))
    }
}
