//! `spwsim run`.

use std::path::{Path, PathBuf};

use spwsim_report::{Status, Tally, log, prepare_folder};

use crate::campaign::{Campaign, Scheduling, Settings, all_supported, file_name};
use crate::selection::ScriptChoice;
use crate::sources::Sources;
use crate::{Refusal, Verdict, console, selection};

/// Run scripts, as one, in one configuration
#[derive(clap::Args)]
pub(crate) struct Run {
    #[command(flatten)]
    choice: ScriptChoice,
    #[command(flatten)]
    settings: Settings,
    /// Record waves. Independent cases each get a file, named after this one
    #[arg(long, value_name = "FILE.vcd|.fst")]
    waves: Option<PathBuf>,
    /// Also write the log and the reports into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    scheduling: Scheduling,
}

impl Run {
    pub fn execute(mut self) -> Result<Verdict, Refusal> {
        self.settings.vcd = self.waves.as_deref().map(is_vcd).transpose()?;
        self.out.as_deref().map(prepare_folder).transpose()?;
        if let Some(pipe) = self.choice.scripts.iter().find(|path| path.exists() && !path.is_file())
        {
            return Err(Refusal::new(
                format_args!("{} is not a regular file", pipe.display()),
                "name a script file",
            ));
        }
        let device = self.settings.device.load()?;
        let configuration = selection::configuration(&device, self.choice.config)?;
        let plan = [(configuration, vec![self.choice.scripts.clone()])];
        let matrix = self.settings.device.matrix.as_deref();
        let record = self.out.as_deref().map(|folder| (folder, Sources::of(matrix, &plan)));
        let mut campaign = Campaign::prepare(&self.settings, &self.scheduling, &device, &plan)?;
        all_supported(campaign.entries.iter().map(|entry| &entry.rehearsal))?;
        if let Some(path) = &self.waves {
            let alone = campaign.entries.len() == 1;
            for entry in &mut campaign.entries {
                entry.job.waves = Some(if alone {
                    path.clone()
                } else {
                    for_case(path, &entry.rehearsal.cases[0].id)
                });
            }
        }
        let mut results = campaign.run(self.out.as_deref())?;
        record.iter().try_for_each(|(_, sources)| sources.confirm())?;
        console::print(log(&device.name, configuration.number, results.seed, &results.cases));
        if let Some((folder, sources)) = record {
            results.sources = sources.hashes();
            results.write(folder)?;
        }
        match Tally::of(&results.cases).status() {
            Status::Failed => return Ok(Verdict::Failure),
            Status::Skipped => console::note(
                "warning: the script checked nothing, so this run shows nothing about the device",
            ),
            Status::Passed => {}
        }
        Ok(Verdict::Success)
    }
}

fn is_vcd(path: &Path) -> Result<bool, Refusal> {
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "vcd" || extension == "fst" => Ok(extension == "vcd"),
        _ => Err(Refusal::new(
            format_args!("--waves: cannot tell the format of `{}`", path.display()),
            "end the name in .vcd or .fst",
        )),
    }
}

/// `waves.fst` becomes `waves.ID.fst`.
fn for_case(path: &Path, id: &str) -> PathBuf {
    path.with_extension(format!(
        "{}.{}",
        file_name(id),
        path.extension().unwrap_or_default().display()
    ))
}
