//! `spwsim list`.

use spwsim_bench::Vocabulary;
use spwsim_model::Configuration;
use spwsim_runner::{Settings, shipped};

use crate::flags::DeviceFlags;
use crate::{Refusal, Verdict, console};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Topic {
    /// The device's configurations
    #[value(alias = "configs")]
    Configurations,
    /// The scripts of its suite, and the cases in each
    #[value(aliases = ["scripts", "tests"])]
    Cases,
    /// The values that its scripts can name
    Values,
    /// The shipped devices
    Devices,
    /// The reference of the script commands, in Markdown
    Commands,
}

/// List configurations and cases, or what else there is to choose from
#[derive(clap::Args)]
pub(crate) struct List {
    /// What to list [default: configurations and cases]
    topic: Option<Topic>,
    #[command(flatten)]
    device: DeviceFlags,
    /// The configuration whose cases or values are listed [default: the device's]
    #[arg(long, value_name = "N")]
    config: Option<u32>,
}

impl List {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        match self.topic {
            Some(Topic::Devices) => {
                shipped::DEVICES.iter().for_each(|(name, _)| console::print(name))
            }
            Some(Topic::Commands) => console::print(Vocabulary::built_in().reference()),
            topic => {
                let device = self.device.choice().load()?;
                let configuration = spwsim_runner::configuration(&device, self.config)?;
                if matches!(topic, None | Some(Topic::Configurations)) {
                    device.configurations.iter().for_each(print_configuration);
                }
                match topic {
                    None | Some(Topic::Cases) => print_cases(configuration)?,
                    Some(Topic::Values) => print_values(configuration)?,
                    _ => {}
                }
            }
        }
        Ok(Verdict::Passed)
    }
}

fn print_configuration(configuration: &Configuration) {
    let settings = configuration.parameters.iter().map(|(name, value)| {
        match configuration.parameter_text(name) {
            // It follows a clock, so no file writes it.
            "" => format!("{name}={value}"),
            written => format!("{name}={written}"),
        }
    });
    let setup =
        configuration.setup.iter().filter_map(|path| Some(path.file_stem()?.display().to_string()));
    let words: Vec<_> = settings.chain(setup).collect();
    console::print(format_args!("config {:02}  {}", configuration.number, words.join(" ")));
}

fn print_values(configuration: &Configuration) -> Result<(), Refusal> {
    for (name, value) in spwsim_runner::values(&Settings::default(), configuration)? {
        console::print(format_args!("{name} = {value}"));
    }
    Ok(())
}

fn print_cases(configuration: &Configuration) -> Result<(), Refusal> {
    for (script, cases) in spwsim_runner::suite_cases(&Settings::default(), configuration)? {
        console::print(script.display());
        for case in cases {
            console::print(format_args!("  {:<20} {}", case.id, case.title));
        }
    }
    Ok(())
}
