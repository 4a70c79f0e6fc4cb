//! A device's suite in each of its configurations.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use spwsim_model::{Configuration, Device};
use spwsim_report::{ResultsWriter, ShardRecord};

use crate::campaign::Campaign;
use crate::catalogue::{self, configuration};
use crate::console;
use crate::error::Error;
use crate::outcome::{Conclusion, Outcome};
use crate::plan::{Plan, Shard, Sources, fingerprint};
use crate::settings::{Scheduling, Settings};

/// A regression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regression {
    /// Only the configurations with these numbers.
    pub configurations: Option<RangeInclusive<u32>>,
    /// Scripts to run in place of the suite.
    pub scripts: Vec<PathBuf>,
    /// Records the waves of every case.
    pub waves: bool,
    /// Measures coverage.
    pub cover: bool,
    /// The least line, branch and functional coverage that passes, in percent.
    pub fail_under: Option<f64>,
    /// Runs only this part, for [`merge`](crate::merge) to join.
    pub shard: Option<Shard>,
    /// Runs failed cases again, for their timelines and waves.
    pub rerun: bool,
    /// The folder for logs and reports.
    pub out: PathBuf,
}

impl Default for Regression {
    fn default() -> Self {
        Self {
            configurations: None,
            scripts: Vec::new(),
            waves: false,
            cover: false,
            fail_under: None,
            shard: None,
            rerun: true,
            out: "spwsim-out".into(),
        }
    }
}

impl Regression {
    /// Runs it, and writes its logs and reports.
    pub fn execute(&self, settings: &Settings, scheduling: &Scheduling) -> Result<Outcome, Error> {
        settings.in_folder(&self.out, |out| Self { out, ..self.clone() }.run(settings, scheduling))
    }

    fn run(&self, settings: &Settings, scheduling: &Scheduling) -> Result<Outcome, Error> {
        let vcd = self.waves.then_some(false);
        let settings = &Settings { vcd, cover: self.cover, ..settings.clone() };
        let device = settings.load()?;
        let mut plan = self.plan(&device, settings)?;
        let subject = plan.subject(settings, scheduling);
        let mut warnings = plan.check_values(settings.strict)?;
        warnings.extend(plan.check_late_arrival(settings, scheduling.jobs())?);
        let sources = Sources::of(&plan, settings, scheduling.jobs())?;
        let shard = self.shard.map(|shard| {
            let record = ShardRecord {
                index: shard.index,
                count: shard.count,
                plan: fingerprint(&sources.hashes(), &plan, settings, &scheduling.cases),
                configurations: plan.items.iter().map(|(one, _)| one.number).collect(),
                cases: 0,
            };
            shard.select(&mut plan);
            record
        });

        let mut campaign = Campaign::prepare(settings, scheduling, &plan)?;
        let (models, built) = (plan.items.len(), campaign.models_built);
        console::note(format_args!("{models} models: {built} built, the rest cached"));
        campaign.keep_waves_in(&self.out, self.waves, self.rerun);
        let mut writer = ResultsWriter::new(&self.out, &device.name, settings.seed)?;
        let mut conclusion = Conclusion::default();
        while let Some(batch) = campaign.run_batch()? {
            for cases in batch.chunk_by(|left, right| left.config == right.config) {
                writer.add(cases[0].config, cases)?;
                conclusion.add(cases[0].config, cases);
            }
        }
        let (mut results, opened) = campaign.finish()?;
        results.sources = sources.confirm(opened)?;
        results.requirements = plan.requirements();
        (results.subject, results.warnings) = (Some(subject), warnings);
        results.shard = shard.map(|shard| ShardRecord { cases: conclusion.cases(), ..shard });
        conclusion.record_in(&mut results, self.fail_under);
        writer.finish(&results)?;
        Ok(conclusion.of_regression(&results, &self.out, self.fail_under))
    }

    fn plan<'a>(&self, device: &'a Device, settings: &Settings) -> Result<Plan<'a>, Error> {
        if let Some(range) = &self.configurations {
            configuration(device, Some(*range.start()))?;
            configuration(device, Some(*range.end()))?;
        }
        // A user's netlist has one set of parameters.
        let is_fixed = settings.netlist.as_ref().is_some_and(|netlist| netlist.file.is_some());
        let default = configuration(device, None)?;
        let is_chosen = |one: &&Configuration| match &self.configurations {
            Some(range) => range.contains(&one.number),
            None => {
                !is_fixed
                    || (&one.top, &one.parameters, &one.defines)
                        == (&default.top, &default.parameters, &default.defines)
            }
        };
        let mut items = Vec::new();
        for configuration in device.configurations.iter().filter(is_chosen) {
            let suite = match &self.scripts[..] {
                [] => catalogue::suite(configuration)?,
                scripts => scripts.to_vec(),
            };
            items.push((configuration, Plan::apart(suite)));
        }
        Ok(Plan::new(device, items))
    }
}
