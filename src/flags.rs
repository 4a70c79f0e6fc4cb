//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use spwsim_model::Simulator;
use spwsim_runner::{Confirm, DeviceChoice, Netlist, Scheduling, Settings};
use spwsim_script::Quantity;

pub(crate) use crate::launcher::own_workers;

#[derive(Args)]
pub(crate) struct DeviceFlags {
    /// A shipped device, a device file or a network file
    #[arg(long, value_name = "NAME|FILE", default_value = "codec")]
    pub device: String,
    /// A matrix file, to replace the device's configurations
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
}

impl DeviceFlags {
    pub fn choice(&self) -> DeviceChoice {
        let mut choice = DeviceChoice::default();
        (choice.name, choice.matrix) = (self.device.clone(), self.matrix.clone());
        choice
    }
}

#[derive(Args)]
pub(crate) struct ScriptFlags {
    /// The scripts, which are read in order as one
    #[arg(required = true, value_name = "SCRIPT")]
    pub scripts: Vec<PathBuf>,
    /// The configuration [default: the device's]
    #[arg(long, value_name = "N")]
    pub config: Option<u32>,
}

#[derive(Args)]
pub(crate) struct SimulationFlags {
    #[command(flatten)]
    device: DeviceFlags,
    /// What runs the device: `ghdl` and `icarus` run VHDL and Verilog as written, with unknown values and delays
    #[arg(long, value_name = "NAME", default_value_t, value_parser = simulators(), ignore_case = true)]
    simulator: Simulator,
    /// Decides the registers' first values and every other random choice
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Let each synchroniser resolve a cycle late at random, and shift the clocks' phases
    #[arg(long)]
    crossings: bool,
    /// Fail a script after this much simulated time [default: 20s]
    #[arg(long, value_name = "TIME", value_parser = picoseconds)]
    time_limit: Option<u64>,
    /// Fail a case that is skipped for want of a mapping, unless the device file lists it under `unmapped`
    #[arg(long)]
    strict: bool,
    /// Which cases on VHDL to replay in GHDL's simulator [default: all but long ones that pass; none in a campaign]
    #[arg(long, value_name = "all|failures|none")]
    confirm: Option<Confirm>,
    /// Run the long forms of the soak cases
    #[arg(long)]
    long: bool,
    /// Leave all scheduling to Verilator, in place of spwsim's faster lean scheduler
    #[arg(long)]
    no_lean_scheduler: bool,
    /// Run gates in place of the sources: those that Yosys synthesises, or this netlist
    #[arg(long, value_name = "FILE")]
    netlist: Option<Option<PathBuf>>,
    /// The netlist's cell library: Verilog or VHDL models, or a Liberty file. May be repeated
    #[arg(long, value_name = "FILE", requires = "netlist")]
    cells: Vec<PathBuf>,
}

impl SimulationFlags {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.device = self.device.choice();
        settings.simulator = self.simulator;
        settings.seed = self.seed;
        settings.crossings = self.crossings;
        settings.time_limit = self.time_limit;
        settings.strict = self.strict;
        settings.confirm = self.confirm;
        settings.long_runs = self.long;
        settings.lean_scheduler = !self.no_lean_scheduler;
        settings.netlist = self.netlist.clone().map(|file| {
            let mut netlist = Netlist::default();
            (netlist.file, netlist.cells) = (file, self.cells.clone());
            netlist
        });
        settings
    }
}

#[derive(Args)]
pub(crate) struct SchedulingFlags {
    /// Only the cases with this name; `*` matches anything. May be repeated
    #[arg(long = "case", value_name = "ID", allow_hyphen_values = true)]
    cases: Vec<String>,
    /// How many builds or simulations run at a time [default: one per core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl SchedulingFlags {
    pub fn scheduling(&self) -> Scheduling {
        let mut scheduling = own_workers();
        (scheduling.cases, scheduling.jobs) = (self.cases.clone(), self.jobs);
        scheduling
    }
}

pub(crate) fn picoseconds(text: &str) -> Result<u64, String> {
    let time =
        text.parse::<Quantity>()?.as_picoseconds().filter(|time| (1..1 << 60).contains(time));
    time.ok_or_else(|| "expected a time with a unit, such as 30s".into())
}

pub(crate) fn percentage(text: &str) -> Result<f64, String> {
    let number =
        text.trim_end_matches('%').parse().ok().filter(|number| (0.0..=100.0).contains(number));
    number.ok_or_else(|| "expected a percentage from 0 to 100".into())
}

fn simulators() -> impl TypedValueParser<Value = Simulator> {
    let names = Simulator::ALL.iter().map(|simulator| simulator.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Simulator>())
}
