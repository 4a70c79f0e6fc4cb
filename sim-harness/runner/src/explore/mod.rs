//! The hunt for faults that the fixed suite misses: random scenarios, steered by coverage.

mod own;
mod render;
mod scenario;
mod search;
mod subject;

use std::fs;
use std::path::PathBuf;

use spwsim_report::{Status, Verdict, failure_summary, write_whole};

use crate::campaign::Campaign;
use crate::catalogue::configuration;
use crate::coverage::one_core;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::paths::create_out;
use crate::plan::Plan;
use crate::settings::{Scheduling, Settings};
use search::{Explorer, Search};
use subject::Subject;

/// Tries random scenarios on a device, and shrinks the first that fails to a short script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exploration {
    /// The configuration, in place of the device's default.
    pub configuration: Option<u32>,
    /// How many scenarios to try.
    pub scenarios: usize,
    /// The folder for the script of a failure.
    pub out: PathBuf,
}

impl Default for Exploration {
    fn default() -> Self {
        Self { configuration: None, scenarios: 200, out: "spwsim-out".into() }
    }
}

impl Exploration {
    /// Runs it.
    pub fn execute(&self, settings: &Settings, scheduling: &Scheduling) -> Result<Outcome, Error> {
        let path = self.out.join(format!("explore-{}.cmd", settings.seed));
        _ = fs::remove_file(&path);
        // A scenario has one case, so there is none to choose.
        let scheduling = &Scheduling { cases: Vec::new(), ..scheduling.clone() };
        let device = settings.load()?;
        one_core(&device, "explore")?;
        let configuration = configuration(&device, self.configuration)?;
        let (_, target) = settings.prepare(&settings.builder()?, configuration)?;
        let subject = &Subject::new(&target, settings.options().time_limit)?;
        create_out(&self.out)?;
        let explorer =
            Explorer { settings, subject, scheduling, folder: &self.out.canonicalize()? };
        let Search { tried, reached, failure } = explorer.search(self.scenarios)?;
        let Some(script) = failure else {
            let text =
                format!("PASSED: {tried} scenarios, which reached {reached} levels of coverage");
            let is_confirmed = settings.confirm == Some(crate::confirm::Confirm::All)
                || settings.simulator == spwsim_model::Simulator::Ghdl;
            let doubt = configuration.has_vhdl() && !is_confirmed;
            let text =
                text + if doubt { "; none was confirmed in GHDL (--confirm all)" } else { "" };
            return Ok(Outcome { verdict: Verdict::Passed, text });
        };

        write_whole(&path, script.as_bytes())?;
        let (name, lines) = (path.display().to_string(), script.lines().count());
        let plan = Plan::new(&device, vec![(configuration, vec![vec![path]])]);
        let cases = Campaign::prepare(settings, scheduling, &plan)?.run_batch()?;
        let failure = cases.iter().flatten().find(|case| case.status == Status::Failed);
        let failure = failure.map(failure_summary).unwrap_or(
            "FAILED, but only on a model that counts coverage: try `regress --cover --script`"
                .into(),
        );
        let text = format!(
            "Scenario {tried} failed. It shrinks to {name}, of {lines} lines:\n\n{script}\n{failure}"
        );
        Ok(Outcome { verdict: Verdict::Failed, text })
    }
}
