//! Scripts, as one, in one configuration.

use std::fs;
use std::path::{Path, PathBuf};

use spwsim_report::case_logs;

use crate::campaign::Campaign;
use crate::catalogue::configuration;
use crate::error::Error;
use crate::inspect::all_supported;
use crate::outcome::{Conclusion, Outcome};
use crate::paths::FileNames;
use crate::plan::{Plan, Sources};
use crate::settings::{Scheduling, Settings};

/// A run of scripts that the user has named.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// The scripts, which are read in order as one.
    pub scripts: Vec<PathBuf>,
    /// The configuration, in place of the device's default.
    pub configuration: Option<u32>,
    /// Where to record waves. Independent cases each get a file, named after this one.
    pub waves: Option<PathBuf>,
    /// A folder for the log and the reports.
    pub out: Option<PathBuf>,
    /// Whether the script is one of a suite, which skips the cases that need an unmapped signal.
    pub(crate) is_of_a_suite: bool,
}

impl Run {
    /// Runs it. The outcome's text holds the log.
    pub fn execute(&self, settings: &Settings, scheduling: &Scheduling) -> Result<Outcome, Error> {
        let Some(out) = &self.out else { return self.run(settings, scheduling) };
        settings
            .in_folder(out, |out| Self { out: Some(out), ..self.clone() }.run(settings, scheduling))
    }

    fn run(&self, settings: &Settings, scheduling: &Scheduling) -> Result<Outcome, Error> {
        let vcd = self.waves.as_deref().map(is_vcd).transpose()?;
        // Waves of an earlier run must not pass for those of one that gets no further.
        self.waves.iter().filter(|path| path.is_file()).for_each(|path| _ = fs::remove_file(path));
        if let Some(pipe) = self.scripts.iter().find(|path| path.exists() && !path.is_file()) {
            let message = format!("{} is not a regular file", pipe.display());
            return Err(Error::new(message, "name a script file"));
        }
        let settings = &Settings { vcd, ..settings.clone() };
        let device = settings.load()?;
        let configuration = configuration(&device, self.configuration)?;
        let plan = Plan::new(&device, vec![(configuration, vec![self.scripts.clone()])]);
        let mut warnings = plan.check_values(settings.strict)?;
        warnings.extend(plan.check_late_arrival(settings, scheduling.jobs())?);
        let sources = self.out.as_ref().map(|_| Sources::of(&plan, settings, scheduling.jobs()));
        let sources = sources.transpose()?;

        let mut campaign = Campaign::prepare(settings, scheduling, &plan)?;
        if !self.is_of_a_suite {
            all_supported(campaign.entries.iter().map(|entry| &entry.rehearsal))?;
        }
        if let Some(path) = &self.waves {
            let (alone, mut names) = (campaign.entries.len() == 1, FileNames::default());
            for entry in &mut campaign.entries {
                let name = names.next_for(&entry.rehearsal.cases[0].id);
                entry.job.waves = Some(if alone { path.clone() } else { for_case(path, &name) });
            }
        }
        self.out.iter().for_each(|folder| campaign.keep_waves_in(folder, false, true));
        let cases = campaign.run_batch()?.unwrap_or_default();
        let (mut results, opened) = campaign.finish()?;

        let mut conclusion = Conclusion::default();
        conclusion.is_by_name = !self.is_of_a_suite;
        conclusion.add(configuration.number, &cases);
        let log = case_logs(&device.name, configuration.number, settings.seed, &cases);
        (results.subject, results.warnings) = (Some(plan.subject(settings, scheduling)), warnings);
        results.cases = cases;
        if let Some((folder, sources)) = self.out.as_ref().zip(sources) {
            results.sources = sources.confirm(opened)?;
            results.requirements = plan.requirements();
            conclusion.record_in(&mut results, None);
            results.write(folder)?;
        }
        Ok(conclusion.after_log(log, &results))
    }
}

pub(crate) fn is_vcd(path: &Path) -> Result<bool, Error> {
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "vcd" || extension == "fst" => Ok(extension == "vcd"),
        _ => Err(Error::new(
            format_args!("--waves: cannot tell the format of `{}`", path.display()),
            "end the name in .vcd or .fst",
        )),
    }
}

/// `waves.fst` becomes `waves.NAME.fst`.
fn for_case(path: &Path, name: &str) -> PathBuf {
    path.with_extension(format!("{name}.{}", path.extension().unwrap_or_default().display()))
}
