//! The requirements that the shipped suites are held against.

use std::collections::{BTreeSet, HashMap};

use serde::Deserialize;
use spwsim_model::Kind;
use spwsim_report::{Requirement, Standing};

use super::shipped;

/// A file in `cmd-scripts/requirements`.
#[derive(Deserialize)]
struct List {
    document: String,
    prefix: String,
    /// Kinds of device, and `link` for any that the shipped suites run on.
    kinds: Vec<String>,
    requirements: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    id: String,
    text: String,
    simulation: Option<bool>,
    /// Why no simulation can show it, or else what would run it.
    reason: Option<String>,
}

/// The requirements for a kind of device, none of them run yet. The newer edition comes first.
pub(crate) fn requirements(kind: Kind, has_link_tests: bool) -> Vec<Requirement> {
    let (files, mut requirements) = (shipped::files(), Vec::new());
    let mut suites = HashMap::<&str, BTreeSet<String>>::new();
    for (path, contents) in files.iter().filter(|(path, _)| path.starts_with("cmd-scripts")) {
        let lines = str::from_utf8(contents).unwrap_or_default().lines();
        let clauses = lines.filter_map(|line| line.trim_start().strip_prefix("TB CLAUSE"));
        for clause in clauses.flat_map(|line| line.split([' ', '(', ')'])) {
            let folder = path.iter().nth(1).unwrap_or_default().display();
            suites.entry(clause).or_default().insert(format!("cmd-scripts/{folder}"));
        }
    }
    for (_, contents) in
        files.iter().rev().filter(|(path, _)| path.starts_with("cmd-scripts/requirements"))
    {
        let list: List = serde_yaml::from_slice(contents).expect("a test reads each shipped list");
        if !list.kinds.iter().any(|name| name == kind.name() || (name == "link" && has_link_tests))
        {
            continue;
        }
        for Entry { id, text, simulation, reason } in list.requirements {
            let mut one = Requirement::default();
            (one.document, one.clause) = (list.document.clone(), list.prefix.clone() + &id);
            one.text = text;
            one.otherwise = reason.unwrap_or_else(|| match suites.get(one.clause.as_str()) {
                Some(folders) => format!(
                    "no case of this run covers it. To run: all of {}, on a device that it suits",
                    Vec::from_iter(folders.iter().cloned()).join(" or ")
                ),
                None => "no shipped case covers it. To run: name it with TB CLAUSE in a case of your own".into(),
            });
            if simulation == Some(false) {
                one.status = Standing::NotForSimulation;
            }
            requirements.push(one);
        }
    }
    requirements
}
