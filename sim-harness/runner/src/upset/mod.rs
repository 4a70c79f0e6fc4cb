//! Flips bits of a device under traffic, and judges what comes of each at the links and the host.

mod judge;
mod sample;
mod tally;
mod trial;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use sample::SecondBit;
use sample::{Bits, Sample};
use spwsim_model::{
    BuildOptions, Builder, Configuration, Interface, Kind, Register, WaveFormat, tool_versions,
};
use spwsim_protocol::{MICROSECOND, Time};
use spwsim_report::{
    UpsetOutcome, UpsetResults, UpsetShard, Verdict, refresh_page, refusals, write_whole,
};
use spwsim_sequencer::upset::{Experiment, Script};
use spwsim_sequencer::{Options, Target, Vocabulary};
use tally::Tally;
use trial::Trial;

use crate::catalogue::{self, DeviceChoice};
use crate::console;
use crate::coverage::one_core;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::paths::create_out;
use crate::plan::{Plan, Shard, Sources};
use crate::settings::{Scheduling, Settings};

/// The script that replays the upset which it is given.
const REPLAY_SCRIPT: &str = "replay-upset.sh";
/// How many registers are printed. The files have them all.
const SHOWN_REGISTERS: usize = 15;

/// An upset campaign.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UpsetCampaign {
    /// The device.
    pub device: DeviceChoice,
    /// The configuration, in place of the device's default.
    pub configuration: Option<u32>,
    /// How many upsets to sample.
    pub count: NonZeroU64,
    /// In place of a sample, upsets every bit at this many moments.
    pub exhaustive: Option<NonZeroU64>,
    /// Flips two bits at a time.
    pub double: Option<SecondBit>,
    /// Upsets only the registers whose names hold one of these. None means all.
    pub only: Vec<String>,
    /// Decides the upsets, the traffic and the registers' first values.
    pub seed: u64,
    /// The traffic, in place of that for the device's kind.
    pub script: Option<PathBuf>,
    /// How long, in picoseconds, a device may take to recover before it counts as hung.
    pub patience: u64,
    /// Whether upsets start from snapshots, and stop once they have rejoined the clean run.
    pub snapshots: bool,
    /// Tries only this part of the upsets, for [`merge`](crate::merge) to join.
    pub shard: Option<Shard>,
    /// The least share of the upsets that must be masked or reported, in percent.
    pub fail_under: Option<f64>,
    /// The folder for the report.
    pub out: PathBuf,
    /// Which case of the script runs, and how many upsets at a time.
    pub scheduling: Scheduling,
}

impl Default for UpsetCampaign {
    fn default() -> Self {
        Self {
            device: DeviceChoice::default(),
            configuration: None,
            count: const { NonZeroU64::new(2000).unwrap() },
            exhaustive: None,
            double: None,
            only: Vec::new(),
            seed: 1,
            script: None,
            patience: Self::PATIENCE,
            snapshots: true,
            shard: None,
            fail_under: None,
            out: "spwsim-out".into(),
            scheduling: Scheduling::default(),
        }
    }
}

/// A campaign's device, ready to be upset.
struct Subject {
    trial: Trial,
    registers: Vec<Register>,
    interface: Interface,
}

impl UpsetCampaign {
    const PATIENCE: Time = 200 * MICROSECOND;

    /// Runs it, and writes its report.
    pub fn execute(&self) -> Result<Outcome, Error> {
        create_out(&self.out)?;
        UpsetResults::remove(&self.out);
        let (device, builder, jobs) =
            (self.device.load()?, Builder::new()?, self.scheduling.jobs());
        one_core(&device, "upset")?;
        let configuration = catalogue::configuration(&device, self.configuration)?;
        let script = self.script_for(configuration)?;
        let plan =
            Plan::new(&device, vec![(configuration, Plan::apart(Vec::from_iter(script.cloned())))]);
        let settings = Settings { device: self.device.clone(), ..Settings::default() };
        let sources = Sources::of(&plan, &settings, jobs)?;

        let Subject { trial, registers, interface } =
            self.prepare(&builder, configuration, None)?;
        trial.compare_with(&builder.model(configuration, &BuildOptions::default())?)?;
        let (count, moments) = (self.count.get(), self.exhaustive.map(NonZeroU64::get));
        let bits = self.choose(registers)?;
        let sample =
            Arc::new(Sample::new(bits, count, moments, self.double, trial.window(), self.seed));
        // This goes the way of every upset, with no bit to flip.
        let (control, why) =
            trial.run_one((sample.upset(sample.count / 2).time, Vec::new()), false, None)?;
        if control.outcome != UpsetOutcome::Masked || control.is_latent {
            let message = format!("a run with no flip differs from the clean run: {why}");
            return Err(Error::new(message, "this is a fault of spwsim's; please report it"));
        }

        let mut results = UpsetResults::new(&device.name, configuration.number, self.seed);
        results.set_registers(Tally::new(&trial, &sample, jobs).run(self.shard, self.snapshots)?);
        (results.count, results.sample) = (sample.count, sample.description());
        if !self.only.is_empty() {
            results.sample += &format!(", only in registers named with {}", self.only.join(" or "));
        }
        // An upset that had not landed would have ended the campaign.
        (results.landed, results.control) = (results.outcomes.total(), Some(control.outcome));
        results.judged = trial.delivered();
        results
            .judged
            .extend(script.iter().map(|script| format!("the checks of {}", script.display())));
        results.not_judged = unmapped_outputs(configuration, &interface);
        results.replay = self.replay_command(configuration.number);
        results.tools.insert("spwsim".into(), env!("CARGO_PKG_VERSION").into());
        results.tools.insert("verilator".into(), tool_versions().verilator?);
        results.sources = sources.confirm(BTreeSet::new())?;
        let Self { seed, patience, scheduling: Scheduling { cases, .. }, .. } = self;
        let plan = format!("{} {} {seed} {patience} {cases:?}", results.sample, results.config);
        let plan = blake3::hash(plan.as_bytes()).to_string();
        results.shard = self.shard.map(|Shard { index, count }| UpsetShard { index, count, plan });
        publish(&results, &self.out, self.fail_under)
    }

    /// Runs one upset, as the reports name it, and writes its waves into the output folder.
    pub fn replay(&self, upset: &str) -> Result<Outcome, Error> {
        create_out(&self.out)?;
        let (device, builder) = (self.device.load()?, Builder::new()?);
        one_core(&device, "upset")?;
        let configuration = catalogue::configuration(&device, self.configuration)?;
        let Subject { trial, registers, .. } =
            self.prepare(&builder, configuration, Some(WaveFormat::Fst))?;
        let (bits, waves) = (Bits::new(registers), self.out.join("upset.fst"));
        let (upset, end) = (bits.parse(upset)?, trial.window().end);
        if upset.time > end {
            let help = format!("give a time up to {} us", end / MICROSECOND);
            return Err(Error::new("--replay: the traffic is over by then", help));
        }
        let (finding, why) =
            trial.run_one((upset.time, bits.stored(&upset)), false, Some(&waves))?;
        let latent = if finding.is_latent { ", but the state has not rejoined it" } else { "" };
        let (name, outcome) = (bits.name(&upset), finding.outcome.name());
        let text =
            format!("The waves are in {}\n{name} is {outcome}: {why}{latent}\n", waves.display());
        Ok(Outcome { verdict: Verdict::Passed, text })
    }

    fn prepare(
        &self,
        builder: &Builder,
        configuration: &Configuration,
        waves: Option<WaveFormat>,
    ) -> Result<Subject, Error> {
        let interface = builder.interface(configuration)?;
        let target = Target::new(configuration, &interface, Vocabulary::built_in())?;
        let experiment =
            Experiment::new(&target, self.load_script(&target)?, self.seed, self.patience);
        let netlist = builder.upsettable(configuration)?;
        let trial = Trial::new(netlist.model(waves)?, experiment, configuration, self.seed)?;
        Ok(Subject { trial, registers: netlist.registers().to_vec(), interface })
    }

    /// A custom device has no traffic of its kind, but its file may name just one script.
    fn script_for<'a>(
        &'a self,
        configuration: &'a Configuration,
    ) -> Result<Option<&'a PathBuf>, Error> {
        let is_known = configuration.kind != Kind::Custom || configuration.packets.is_some();
        match (&self.script, &configuration.scripts[..]) {
            (None, _) if is_known => Ok(None),
            (Some(script), _) | (None, [script]) => Ok(Some(script)),
            (None, _) => Err(Error::new(
                "upset does not know what traffic a custom device takes",
                "give a script that drives and checks it, with --script",
            )),
        }
    }

    fn load_script(&self, target: &Arc<Target>) -> Result<Option<Script>, Error> {
        let Some(path) = self.script_for(target.configuration())? else { return Ok(None) };
        let program =
            Vocabulary::built_in().load_for(target.configuration(), std::slice::from_ref(path));
        let mut units = target.check(&program, Options::TIME_LIMIT)?;
        self.scheduling.check_cases(
            &units.iter().flat_map(|it| &it.cases).map(|it| it.id.clone()).collect(),
        )?;
        units.retain(|unit| {
            unit.runs && unit.cases.iter().any(|case| self.scheduling.wants(&case.id))
        });
        let refused =
            |why: &str, help| Err(Error::new(format_args!("{} {why}", path.display()), help));
        match &units[..] {
            [] => refused("has nothing to run on this device", "see why with `spwsim run`"),
            [unit, ..] if unit.link.is_some() => {
                refused("is a link test", "give a script without TB EACH_LINK")
            }
            [unit] => match unit.unsupported.first() {
                Some(error) => Err(error.clone().into()),
                None => Ok(Some((program, unit.unit))),
            },
            _ => refused("has several independent cases", "choose one with --case"),
        }
    }

    fn choose(&self, mut registers: Vec<Register>) -> Result<Bits, Error> {
        let is_named = |register: &Register, part: &String| register.name.contains(part);
        if let Some(part) =
            self.only.iter().find(|part| !registers.iter().any(|it| is_named(it, part)))
        {
            let message = format!("--only: no register has `{part}` in its name");
            return Err(Error::new(message, "upsets.json of a run without --only lists them all"));
        }
        registers
            .retain(|it| self.only.is_empty() || self.only.iter().any(|part| is_named(it, part)));
        let bits = Bits::new(registers);
        if self.double.is_some() && bits.count() < 2 {
            return Err(Error::new("--double needs two bits", "choose more with --only"));
        }
        Ok(bits)
    }

    /// It ends with `--replay`.
    fn replay_command(&self, configuration: u32) -> String {
        let mut words = vec!["upset".to_owned()];
        let mut add = |flag: &str, value: String| words.extend([flag.to_owned(), value]);
        add("--device", self.device.name.clone());
        self.device.matrix.iter().for_each(|path| add("--matrix", path.display().to_string()));
        add("--config", configuration.to_string());
        add("--seed", self.seed.to_string());
        self.script.iter().for_each(|path| add("--script", path.display().to_string()));
        self.scheduling.cases.iter().for_each(|case| add("--case", case.clone()));
        if self.patience != Self::PATIENCE {
            add("--patience", format!("{}ps", self.patience));
        }
        add("--out", self.out.display().to_string());
        self.scheduling.command_line(&words) + " --replay"
    }
}

/// The core's outputs that no expression of the device file names.
fn unmapped_outputs(configuration: &Configuration, interface: &Interface) -> Vec<String> {
    let expressions = configuration.mapping.outputs.values().map(|expression| expression.text());
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let named: BTreeSet<_> =
        expressions.flat_map(|it| it.split(|c| !is_name(c))).map(str::to_lowercase).collect();
    let outputs =
        interface.ports().iter().filter(|port| port.direction != spwsim_model::Direction::Input);
    outputs
        .map(|port| port.name.clone())
        .filter(|name| !named.contains(&name.to_lowercase()))
        .collect()
}

/// Writes a campaign's results, and holds the share that is masked or reported to `fail_under` percent.
pub(crate) fn publish(
    results: &UpsetResults,
    folder: &Path,
    fail_under: Option<f64>,
) -> Result<Outcome, Error> {
    let script = format!(
        "#!/bin/sh\n# Replays one upset with waves: sh {REPLAY_SCRIPT} 'BIT@TIME'\nexec {} \"$1\"\n",
        results.replay
    );
    write_whole(&folder.join(REPLAY_SCRIPT), script.as_bytes())?;
    results.write(folder)?;
    refresh_page(folder)?;
    refusals(folder).iter().for_each(console::note);
    let (counts, report) = (results.outcomes, folder.join("upsets.txt"));
    let mut text =
        format!("{}The report is in {}\n", results.text(SHOWN_REGISTERS), report.display());
    let harmless = 100.0 * (counts.total() - counts.harmful()) as f64;
    let short = fail_under.filter(|least| harmless < least * counts.total() as f64);
    short
        .iter()
        .for_each(|least| _ = writeln!(text, "FAILED: under {least}% are masked or reported"));
    _ = writeln!(text, "{} upsets: {counts}", counts.total());
    Ok(Outcome { verdict: if short.is_some() { Verdict::Failed } else { Verdict::Passed }, text })
}
