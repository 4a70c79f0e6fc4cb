//! A regression as a list of tests, for a test runner such as nextest to schedule.

use std::collections::HashMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use spwsim_model::Configuration;
use spwsim_script::Program;
use spwsim_sequencer::{Target, Vocabulary};

use crate::catalogue::suite;
use crate::error::Error;
use crate::inspect::target;
use crate::outcome::Outcome;
use crate::run::Run;
use crate::settings::{Scheduling, Settings};

/// One script of a suite, in one configuration.
#[derive(Clone)]
pub struct ListedTest {
    name: String,
    settings: Settings,
    configuration: Arc<Configuration>,
    script: PathBuf,
    /// The tests of one configuration share this, and those of one script the next.
    target: Arc<OnceLock<Result<Arc<Target>, String>>>,
    program: Arc<OnceLock<Arc<Program>>>,
}

impl fmt::Debug for ListedTest {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("ListedTest").field(&self.name).finish()
    }
}

/// A test for each configuration and script of a device, or for the `only` one that is named.
pub fn listed_tests(settings: &Settings, only: Option<&str>) -> Result<Vec<ListedTest>, Error> {
    let (device, mut tests) = (settings.load()?, Vec::new());
    let mut programs = HashMap::<_, Arc<_>>::new();
    for configuration in &device.configurations {
        let prefix = format!("{}::config{:02}::", device.name, configuration.number);
        if only.is_some_and(|only| !only.starts_with(&prefix)) {
            continue;
        }
        let (shared, target) = (Arc::new(configuration.clone()), Arc::default());
        for script in suite(configuration)? {
            let name = format!("{prefix}{}", script.file_stem().unwrap_or_default().display());
            if only.is_none_or(|only| only == name) {
                let files = (configuration.procedures.clone(), script.clone());
                tests.push(ListedTest {
                    name,
                    settings: settings.clone(),
                    configuration: shared.clone(),
                    target: Arc::clone(&target),
                    program: Arc::clone(programs.entry(files).or_default()),
                    script,
                });
            }
        }
    }
    Ok(tests)
}

impl ListedTest {
    /// Such as `codec::config10::errors`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// False if each of its cases would be skipped for a reason that does no harm, so that the
    /// test is better listed as ignored.
    pub fn applies(&self) -> Result<bool, Error> {
        let make = || target(&self.settings, &self.configuration).map_err(|Error(text)| text);
        let target = self.target.get_or_init(make).clone().map_err(Error)?;
        let script = std::slice::from_ref(&self.script);
        let load = || Vocabulary::built_in().load_for(&self.configuration, script);
        let program = self.program.get_or_init(load);
        let policy = self.settings.policy(&self.configuration, false);
        let rehearsals = target.check(program, self.settings.options().time_limit)?;
        let mut cases = rehearsals.iter().flat_map(|rehearsal| &rehearsal.cases);
        Ok(cases.any(|case| case.skip.is_none() || policy.objection(case).is_some()))
    }

    /// Runs it.
    pub fn run(&self, scheduling: &Scheduling) -> Result<Outcome, Error> {
        let (scripts, configuration) = (vec![self.script.clone()], Some(self.configuration.number));
        Run { scripts, configuration, is_of_a_suite: true, ..Run::default() }
            .execute(&self.settings, scheduling)
    }
}
