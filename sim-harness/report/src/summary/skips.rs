//! Skipped cases, grouped by their reasons.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};

use super::words::{counted, some_of};
use crate::{Case, Skip, Status};

/// The summary gives this many reasons. The logs have them all.
const SHOWN: usize = 60;

/// A case's name and script.
type Test = (String, String);

#[derive(PartialEq, Eq, Hash)]
struct Reason {
    kind: Option<Skip>,
    words: String,
    needs: Vec<String>,
}

impl Reason {
    fn remedy(&self) -> String {
        match self.kind {
            Some(Skip::Unmapped) if self.needs.is_empty() => "map that in the device file".into(),
            Some(Skip::Unmapped) if self.needs.iter().all(|it| it.starts_with("PROC ")) => {
                format!("write {} in the device's `procedures`", self.needs.join(", "))
            }
            Some(Skip::Unmapped) => format!("add {} to the device file", self.needs.join(", ")),
            Some(Skip::Feature) => "test a core or configuration that meets this".into(),
            Some(Skip::OtherDevice) => "test the shipped RTL".into(),
            Some(Skip::NoCheck) => "give the script a check".into(),
            Some(Skip::ChecksBypassed) => "let the case reach a check".into(),
            Some(Skip::Stopped) => "mend the failure before it".into(),
            _ => "see the script".into(),
        }
    }
}

/// Why a case was skipped, and what would make it run.
pub(super) fn remedy(case: &Case) -> String {
    let reason = reason(case);
    format!("{}. To run: {}", reason.words, reason.remedy())
}

fn reason(case: &Case) -> Reason {
    let words = case.reason.clone().unwrap_or_default();
    Reason { kind: case.skip, words, needs: case.needs.clone() }
}

#[derive(Default)]
pub(super) struct Skips {
    by_reason: IndexMap<Reason, IndexSet<Test>>,
    /// Those that have a verdict in some configuration.
    judged: HashSet<Test>,
    /// What `unmapped` would have to list for `--strict` to accept the skips that it has failed.
    unlisted: IndexSet<String>,
}

impl Skips {
    pub fn add(&mut self, case: &Case) {
        let test = (case.id.clone(), case.script.clone());
        if case.status == Status::Failed && case.skip == Some(Skip::Unmapped) {
            self.unlisted.insert(case.needs.first().unwrap_or(&case.id).clone());
        }
        match case.status {
            Status::Skipped if case.skip == Some(Skip::Deviation) => false,
            Status::Skipped => self.by_reason.entry(reason(case)).or_default().insert(test),
            _ => self.judged.insert(test),
        };
    }

    /// The harmful reasons come first. A case that only some configurations lack a feature for is
    /// only counted.
    pub fn lines(&self) -> Vec<String> {
        let mut reasons = Vec::from_iter(&self.by_reason);
        reasons.sort_by_key(|(reason, _)| (reason.kind == Some(Skip::Feature), reason.kind));
        let (mut lines, mut elsewhere) = (Vec::new(), HashSet::new());
        for (reason, tests) in reasons {
            let is_feature = reason.kind == Some(Skip::Feature);
            let (judged, never): (Vec<_>, Vec<_>) =
                tests.iter().partition(|test| is_feature && self.judged.contains(test));
            elsewhere.extend(judged);
            if !never.is_empty() {
                let (count, words) = (counted(never.len(), "case"), &reason.words);
                let ids = some_of(never.iter().map(|(id, _)| id.as_str()));
                lines.push(format!("{count} ({ids}): {words}. To run: {}", reason.remedy()));
            }
        }
        if lines.len() > SHOWN {
            let more = lines.drain(SHOWN..).len();
            lines.push(format!("and {more} more reasons, in the logs"));
        }
        if !elsewhere.is_empty() {
            let count = counted(elsewhere.len(), "case");
            lines.push(format!(
                "{count}, only in configurations that lack a feature; others ran them"
            ));
        }
        if !self.unlisted.is_empty() {
            let names = Vec::from_iter(self.unlisted.iter().map(String::as_str)).join(", ");
            lines.push("--strict fails the cases that lack a mapping. If the core has none of these, say so in its device file:".into());
            lines.push(format!("unmapped: [{names}]"));
        }
        lines
    }
}
