//! `spwsim explore`.

use std::path::PathBuf;

use spwsim_model::Builder;
use spwsim_report::{Status, failure_summary, write_whole};

use super::create_out;
use crate::campaign::{Campaign, Scheduling, Settings};
use crate::coverage::one_core;
use crate::explore::{Explorer, Search, Subject};
use crate::{Refusal, Verdict, console, selection};

/// Try random scenarios on a device, and shrink the first that fails to a short script
#[derive(clap::Args)]
#[command(mut_arg("cases", |flag| flag.hide(true)))]
pub(crate) struct Explore {
    /// The configuration [default: the device's]
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    #[command(flatten)]
    settings: Settings,
    /// How many scenarios to try
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    scenarios: u32,
    /// The folder for the script of a failure
    #[arg(long, value_name = "DIR", default_value = "spwsim-out")]
    out: PathBuf,
    #[command(flatten)]
    scheduling: Scheduling,
}

impl Explore {
    pub fn execute(mut self) -> Result<Verdict, Refusal> {
        // A scenario has one case, so there is none to choose.
        self.scheduling.cases.clear();
        let device = self.settings.device.load()?;
        one_core(&device, "explore")?;
        let configuration = selection::configuration(&device, self.config)?;
        let settings = &self.settings;
        let (_, target) = settings.prepare(&Builder::new()?, configuration)?;
        let subject = Subject::new(&target, settings.options().time_limit)?;
        create_out(&self.out)?;
        let explorer = Explorer {
            settings,
            subject: &subject,
            jobs: self.scheduling.jobs(),
            folder: &self.out.canonicalize()?,
        };
        let Search { tried, reached, failure } = explorer.search(self.scenarios as usize)?;
        let Some(script) = failure else {
            console::print(format_args!(
                "PASSED: {tried} scenarios, which reached {reached} levels of coverage"
            ));
            return Ok(Verdict::Success);
        };

        let path = self.out.join(format!("explore-{}.cmd", settings.seed));
        write_whole(&path, script.as_bytes())?;
        console::print(format_args!(
            "Scenario {tried} failed. It shrinks to {}, of {} lines:\n\n{script}",
            path.display(),
            script.lines().count()
        ));
        let plan = [(configuration, vec![vec![path]])];
        let results = Campaign::prepare(settings, &self.scheduling, &device, &plan)?.run(None)?;
        match results.cases.iter().find(|case| case.status == Status::Failed) {
            Some(case) => console::print(format_args!("\n{}", failure_summary(case))),
            None => console::print(
                "\nFAILED, but only on a model that counts coverage: try `regress --cover --script`",
            ),
        }
        Ok(Verdict::Failure)
    }
}
