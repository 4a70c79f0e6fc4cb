//! `spwsim check`.

use spwsim_bench::{Target, Vocabulary};
use spwsim_model::Builder;

use crate::campaign::{Settings, all_supported};
use crate::selection::ScriptChoice;
use crate::{Refusal, Verdict, console, selection};

/// Find every error in scripts, without simulating
#[derive(clap::Args)]
pub(crate) struct Check {
    #[command(flatten)]
    choice: ScriptChoice,
    #[command(flatten)]
    settings: Settings,
}

impl Check {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let device = self.settings.device.load()?;
        let configuration = selection::configuration(&device, self.choice.config)?;
        let builder = Builder::new()?;
        let target = match configuration.network {
            Some(_) => self.settings.prepare(&builder, configuration)?.1,
            None => Target::new(
                configuration,
                &builder.interface(configuration)?,
                Vocabulary::built_in(),
            )?,
        };
        let program = Vocabulary::built_in().load(&self.choice.scripts);
        let rehearsals = target.check(&program, self.settings.options().time_limit)?;
        all_supported(&rehearsals)?;
        for case in rehearsals.iter().flat_map(|rehearsal| &rehearsal.cases) {
            case.reason.iter().for_each(|reason| {
                console::print(format_args!("{} would be skipped: {reason}", case.id))
            });
        }
        console::print(format_args!(
            "OK for {} in configuration {}",
            device.name, configuration.number
        ));
        Ok(Verdict::Success)
    }
}
