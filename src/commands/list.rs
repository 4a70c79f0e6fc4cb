//! `spwsim list`.

use spwsim_bench::{Target, Vocabulary};
use spwsim_model::{Builder, Configuration};

use crate::selection::{self, DeviceChoice};
use crate::{Refusal, Verdict, console, shipped};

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
    device: DeviceChoice,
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
                let device = self.device.load()?;
                let configuration = selection::configuration(&device, self.config)?;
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
        Ok(Verdict::Success)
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
    let interface = Builder::new()?.interface(configuration)?;
    let target = Target::new(configuration, &interface, Vocabulary::built_in())?;
    target.constants().for_each(|(name, value)| console::print(format_args!("{name} = {value}")));
    Ok(())
}

fn print_cases(configuration: &Configuration) -> Result<(), Refusal> {
    for script in selection::suite(configuration)? {
        console::print(script.display());
        let program = Vocabulary::built_in().load(&[script]);
        program.errors().clone().into_result(())?;
        for reference in program.units().iter().flat_map(|unit| &unit.references) {
            console::print(format_args!("  {:<20} {}", reference.id, reference.title));
        }
    }
    Ok(())
}
