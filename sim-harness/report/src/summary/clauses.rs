//! What the cases have shown about each clause that they name.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;

use super::skips::remedy;
use crate::traceability::direct;
use crate::{Case, Remark, Requirement, Skip, Standing, Status};

#[derive(Default)]
struct Findings {
    passed: IndexSet<String>,
    /// Those that passed and cover it only indirectly.
    indirect: IndexSet<String>,
    failed: IndexSet<String>,
    /// Each skipped case, and what would run it.
    skipped: BTreeMap<String, String>,
    /// The first of each, and its case.
    departure: Option<(String, String)>,
    warning: Option<(String, String)>,
}

#[derive(Default)]
pub(super) struct Clauses(HashMap<String, Findings>);

impl Clauses {
    pub fn add(&mut self, case: &Case) {
        let id = || case.id.clone();
        for clause in &case.clauses {
            let findings = self.0.entry(direct(clause).into()).or_default();
            match case.status {
                Status::Passed if direct(clause) == clause => _ = findings.passed.insert(id()),
                Status::Passed => _ = findings.indirect.insert(id()),
                Status::Failed => _ = findings.failed.insert(id()),
                Status::Skipped if case.skip == Some(Skip::Deviation) => {
                    _ = findings.failed.insert(id())
                }
                Status::Skipped => _ = findings.skipped.entry(id()).or_insert_with(|| remedy(case)),
            }
        }
        for Remark { clause, message, .. } in &case.departures {
            let findings = self.0.entry(clause.clone()).or_default();
            findings.departure.get_or_insert_with(|| (message.clone(), id()));
        }
        for Remark { clause, message, .. } in &case.warnings {
            let findings = self.0.entry(clause.clone()).or_default();
            findings.warning.get_or_insert_with(|| (message.clone(), id()));
        }
    }

    pub fn account_for(&self, requirement: &mut Requirement) {
        let Some(found) = self.0.get(&requirement.clause) else {
            if requirement.status != Standing::NotForSimulation {
                requirement.status = Standing::NotRun;
            }
            (requirement.cases, requirement.note) = (Vec::new(), requirement.otherwise.clone());
            return;
        };
        let ran = |id: &&String| found.passed.contains(*id) || found.indirect.contains(*id);
        let left_out: Vec<_> = found.skipped.keys().filter(|id| !ran(id)).cloned().collect();
        let all = |ids: &IndexSet<String>| Vec::from_iter(ids.iter().cloned());
        let caveat = match &left_out[..] {
            [] => String::new(),
            ids => format!("not run: {}", ids.join(" ")),
        };
        (requirement.status, requirement.cases, requirement.note) = match found {
            _ if !found.failed.is_empty() => (Standing::Failed, all(&found.failed), String::new()),
            Findings { departure: Some((message, id)), .. } => {
                let note =
                    format!("{message}; the device file does not hold the core to this edition");
                (Standing::Failed, vec![id.clone()], note)
            }
            Findings { warning: Some((message, id)), .. } => {
                (Standing::Warning, vec![id.clone()], message.clone())
            }
            _ if !found.passed.is_empty() => (Standing::Passed, all(&found.passed), caveat),
            _ if !found.indirect.is_empty() => {
                let note = format!("only indirectly; {caveat}");
                (Standing::Passed, all(&found.indirect), note.trim_end_matches("; ").into())
            }
            _ => {
                let first = found.skipped.values().next().cloned().unwrap_or_default();
                (Standing::NotRun, left_out, first)
            }
        };
    }
}
