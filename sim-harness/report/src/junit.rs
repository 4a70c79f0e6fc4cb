//! `junit.xml`: a suite for each configuration.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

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
        suite.add_test_cases(cases.iter().map(|case| test_case(case, &name)));
        let [_, xml, _] = parts(self.report.add_test_suite(suite))?;
        self.report.test_suites.clear();
        self.suites.add(xml.as_bytes()).map(drop)
    }

    pub fn write(mut self, file: &mut dyn Write) -> io::Result<()> {
        let [opening, _, closing] = parts(&self.report)?;
        file.write_all(opening.as_bytes())?;
        self.suites.copy(self.suites.all(), file)?;
        file.write_all(closing.as_bytes())
    }
}

fn test_case(case: &Case, suite: &str) -> TestCase {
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
    let mut test = TestCase::new(text(&case.id), status);
    test.set_classname(suite).set_assertions(case.checks as usize);
    if case.status == Status::Failed {
        test.set_system_out(text(&case.log));
    }
    test
}

/// XML has no way to write these two, and the library removes only control characters.
fn text(users: &str) -> String {
    users.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
