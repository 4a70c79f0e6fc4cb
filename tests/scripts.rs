//! One test for each shipped device, configuration and script: `codec::config10::errors`.
//!
//! A script none of whose cases applies to a configuration is listed as ignored.
//! `SPWSIM_CONFIRM` does what `--confirm` does.

use libtest_mimic::{Arguments, Failed, Trial};
use spwsim_runner::{Error, ListedTest, Scheduling, Settings, listed_tests, shipped};

fn main() -> Result<(), Error> {
    let arguments = Arguments::from_args();
    // nextest starts a process for each test, which should not pay for all the others.
    let only = arguments.filter.as_deref().filter(|_| arguments.exact);
    // By then it also knows whether that test is ignored.
    let known = only.and(std::env::var_os("NEXTEST")).map(|_| arguments.ignored);
    let mut trials = Vec::new();
    // `tests/upsets` and `ci/campaigns/upsets.sh` run the hardened devices, in a few configurations.
    for (device, _) in shipped::DEVICES.iter().filter(|(name, _)| !name.ends_with("-hardened")) {
        if only.is_some_and(|only| !only.starts_with(&format!("{device}::"))) {
            continue;
        }
        let mut settings = Settings::default();
        (settings.device.name, settings.strict) = (device.to_string(), true);
        let confirm = std::env::var("SPWSIM_CONFIRM").ok();
        settings.confirm = confirm.map(|word| word.parse().expect("SPWSIM_CONFIRM is not known"));
        for test in listed_tests(&settings, only)? {
            // An error here is the test's own, and shows when it runs.
            let ignored = known.unwrap_or_else(|| !test.applies().unwrap_or(true));
            let name = test.name().to_owned();
            trials.push(Trial::test(name, move || run(&test)).with_ignored_flag(ignored));
        }
    }
    libtest_mimic::run(&arguments, trials).exit()
}

fn run(test: &ListedTest) -> Result<(), Failed> {
    let mut scheduling = Scheduling::default();
    scheduling.jobs = Some(std::num::NonZeroUsize::MIN);
    let outcome = test.run(&scheduling)?;
    print!("{}", outcome.text);
    if outcome.verdict.is_success() { Ok(()) } else { Err(Failed::without_message()) }
}
