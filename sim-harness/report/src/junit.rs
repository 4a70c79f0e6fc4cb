//! `junit.xml`: a suite for each configuration.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::{Case, Results, Status, failure_summary};

pub(crate) fn junit(results: &Results) -> Result<String, quick_junit::SerializeError> {
    let mut report = Report::new(text(&results.device));
    for (config, cases) in results.by_configuration() {
        let name = text(&format!("{}.config{config:02}", results.device));
        let mut suite = TestSuite::new(name.clone());
        suite.add_test_cases(cases.iter().map(|case| test_case(case, &name)));
        report.add_test_suite(suite);
    }
    report.to_string()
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
