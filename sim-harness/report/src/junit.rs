//! `junit.xml`: a suite for each configuration.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite, XmlString};

use crate::spool::Spool;
use crate::{Case, Status, failure_summary};

pub(crate) struct Junit {
    device: String,
    /// The totals, without the suites.
    report: Report,
    suites: Spool,
}

/// A report's XML: its two lines of opening, its suites and its closing. Attributes hold no `>`.
fn parts(report: &Report) -> io::Result<[String; 3]> {
    let xml = report.to_string().map_err(io::Error::other)?;
    let start = xml.match_indices('>').nth(1).map_or(0, |(at, _)| at + 1);
    let end = xml.rfind("\n</testsuites>").ok_or(io::ErrorKind::InvalidData)?;
    Ok([&xml[..start], &xml[start..end], &xml[end..]].map(String::from))
}

impl Junit {
    pub fn new(device: &str, suites: Spool) -> Self {
        Self { device: device.into(), report: Report::new(text(device)), suites }
    }

    pub fn add(&mut self, config: u32, cases: &[Case]) -> io::Result<()> {
        let name = text(&format!("{}.config{config:02}", self.device));
        let mut suite = TestSuite::new(name.clone());
        let tests = cases.iter().zip(unique_names(cases));
        suite.add_test_cases(tests.map(|(case, unique)| test_case(case, unique, &name)));
        let [_, xml, _] = parts(self.report.add_test_suite(suite))?;
        self.report.test_suites.clear();
        // The schema of Jenkins has no `disabled`, which the library counts skipped cases as.
        let xml = xml.replacen(" disabled=\"", " skipped=\"", 1);
        self.suites.add(xml.as_bytes()).map(drop)
    }

    pub fn write(mut self, file: &mut dyn Write) -> io::Result<()> {
        let [opening, _, closing] = parts(&self.report)?;
        file.write_all(opening.as_bytes())?;
        self.suites.copy(self.suites.all(), file)?;
        file.write_all(closing.as_bytes())
    }
}

/// CI servers keep only one of the tests that share a name. So a name that repeats gets as much of
/// its script's path as tells it apart, and then a number if that is not enough.
fn unique_names(cases: &[Case]) -> Vec<String> {
    let ids: Vec<_> = cases.iter().map(|case| plain(&case.id)).collect();
    let mut scripts = HashMap::<&str, BTreeSet<&Path>>::new();
    for (id, case) in ids.iter().zip(cases) {
        scripts.entry(id).or_default().insert(case.script.as_ref());
    }
    let (mut names, mut taken, mut counts) = (Vec::new(), HashSet::new(), HashMap::new());
    for (id, case) in ids.iter().zip(cases) {
        let base = plain(&in_script(id, case.script.as_ref(), &scripts[id.as_str()]));
        let (mut name, count) = (base.clone(), counts.entry(base.clone()).or_insert(1));
        while !taken.insert(name.clone()) {
            *count += 1;
            name = format!("{base} ({count})");
        }
        names.push(name);
    }
    names
}

/// `rx/basic` for the case that is named after `tests/rx/basic.cmd`, and `rx/basic/ID` for another.
fn in_script(id: &str, script: &Path, all: &BTreeSet<&Path>) -> String {
    let (Some(first), Some(last), 2..) = (all.first(), all.last(), all.len()) else {
        return id.into();
    };
    let shared = first.iter().zip(last.iter()).take_while(|(one, other)| one == other).count();
    let own = PathBuf::from_iter(script.iter().skip(shared)).with_extension("");
    if own.ends_with(id) { own.display().to_string() } else { format!("{}/{id}", own.display()) }
}

/// A name as it will be read back.
fn plain(name: &str) -> String {
    XmlString::new(text(name)).into_string()
}

fn test_case(case: &Case, name: String, suite: &str) -> TestCase {
    let mut status = match case.status {
        Status::Passed => TestCaseStatus::success(),
        Status::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Status::Skipped => TestCaseStatus::skipped(),
    };
    let first_fault = case.faults.first().and_then(|fault| fault.message.lines().next());
    status.set_message(text(first_fault.or(case.reason.as_deref()).unwrap_or_default()));
    if case.status == Status::Failed {
        status.set_description(text(&failure_summary(case)));
    }
    let mut test = TestCase::new(name, status);
    test.set_classname(suite);
    if case.status == Status::Failed {
        test.set_system_out(text(&case.log));
    }
    test
}

/// XML has no way to write these two, and the library removes only control characters.
fn text(users: &str) -> String {
    users.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
