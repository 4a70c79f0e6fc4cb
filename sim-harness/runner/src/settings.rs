//! How to simulate, and where.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use spwsim_model::{BuildOptions, Builder, Configuration, Device, Model, Simulator, WaveFormat};
use spwsim_report::{prepare_folder, prepare_netlist_folder, publish_netlist_run, refusals};
use spwsim_sequencer::{Options, Target, Vocabulary};

use crate::catalogue::DeviceChoice;
use crate::confirm::Confirm;
use crate::console;
use crate::error::Error;
use crate::late::{self, with_late_arrival};
use crate::netlist::Netlist;
use crate::paths::file_name;
use crate::verdict::Policy;

/// The value that scripts find defined in a long run.
const LONG_RUNS: &str = "LONG_RUNS";

/// Everything that decides a case's verdict, apart from its configuration and script.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// The device.
    pub device: DeviceChoice,
    /// Decides the registers' first values and every other random choice.
    pub seed: u64,
    /// Lets each synchroniser resolve a cycle late at random, and shifts the clocks' phases.
    pub crossings: bool,
    /// A script fails after this many picoseconds of simulated time, in place of 20 s.
    pub time_limit: Option<u64>,
    /// Fails a case that is skipped for want of a mapping, or that reaches none of its checks.
    pub strict: bool,
    /// What runs the device.
    pub simulator: Simulator,
    /// Whether models may use the lean scheduler.
    pub lean_scheduler: bool,
    /// Which cases on VHDL are replayed in GHDL. By default all are, but for those of a campaign.
    pub confirm: Option<Confirm>,
    /// Runs the long forms of the soak cases.
    pub long_runs: bool,
    /// Gates to run in place of the sources.
    pub netlist: Option<Netlist>,
    /// Whether models record waves, and if so whether as VCD rather than FST.
    pub(crate) vcd: Option<bool>,
    /// Whether coverage is measured.
    pub(crate) cover: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            device: DeviceChoice::default(),
            seed: 1,
            crossings: false,
            time_limit: None,
            strict: false,
            simulator: Simulator::default(),
            lean_scheduler: true,
            confirm: None,
            long_runs: false,
            netlist: None,
            vcd: None,
            cover: false,
        }
    }
}

impl Settings {
    /// Reads the device, with the values that these settings give its scripts.
    pub(crate) fn load(&self) -> Result<Device, Error> {
        let mut device = self.device.load()?;
        self.check_netlist(&device)?;
        for configuration in device.configurations.iter_mut().filter(|_| self.long_runs) {
            configuration.values.insert(LONG_RUNS.into(), true.into());
        }
        Ok(device)
    }

    /// Clears the folder for a run's results, has `run` fill it, and says what its report leaves out.
    /// A run on a netlist gets a folder of its own inside `out`.
    pub(crate) fn in_folder<T>(
        &self,
        out: &Path,
        run: impl FnOnce(PathBuf) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = match self.netlist {
            Some(_) => run(prepare_netlist_folder(out)?)
                .and_then(|it| Ok(publish_netlist_run(out).map(|()| it)?)),
            None => prepare_folder(out).map_err(Error::from).and_then(|()| run(out.into())),
        };
        outcome.inspect(|_| refusals(out).iter().for_each(console::note))
    }

    pub(crate) fn builder(&self) -> Result<Builder, spwsim_model::Error> {
        Ok(Builder::new()?.with_simulator(self.simulator).with_lean_scheduler(self.lean_scheduler))
    }

    /// A builder whose runs [`confirm::replay`](crate::confirm::replay) can look at.
    pub(crate) fn recording_builder(&self) -> Result<Builder, spwsim_model::Error> {
        Ok(self
            .builder()?
            .with_recording(self.confirm != Some(Confirm::None) && self.netlist.is_none()))
    }

    pub(crate) fn policy<'a>(&self, of: &'a Configuration, must_check: bool) -> Policy<'a> {
        Policy { configuration: of, strict: self.strict, must_check }
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.seed, options.shift_phases) = (self.seed, self.crossings);
        options.coverage = self.cover;
        options.time_limit = self.time_limit.unwrap_or(options.time_limit);
        options
    }

    pub(crate) fn build_options(&self) -> BuildOptions {
        let waves = self.vcd.map(|vcd| if vcd { WaveFormat::Vcd } else { WaveFormat::Fst });
        let defines = Vec::from_iter(self.crossings.then(|| late::MACRO.into()));
        BuildOptions { waves, coverage: self.cover, defines }
    }

    /// Builds a configuration's model, or finds it in the cache.
    pub(crate) fn prepare(
        &self,
        builder: &Builder,
        configuration: &Configuration,
    ) -> Result<(Model, Arc<Target>), Error> {
        let configuration = &*self.simulated(builder, configuration)?;
        Ok(Target::build(builder, configuration, &self.build_options(), Vocabulary::built_in())?)
    }

    /// A configuration with each of its cores as gates, or with late synchronisers, if that is asked for.
    fn simulated<'a>(
        &self,
        builder: &Builder,
        whole: &'a Configuration,
    ) -> Result<Cow<'a, Configuration>, Error> {
        let change = |core: &Configuration| match &self.netlist {
            Some(netlist) => netlist.in_place_of(core, builder),
            // `Plan::check_late_arrival` tells the user of a core that has to do without.
            None => Ok(with_late_arrival(builder, self.simulator, core)
                .map_or_else(|_| core.clone(), |late| late.0)),
        };
        if self.netlist.is_none() && !self.crossings {
            return Ok(Cow::Borrowed(whole));
        } else if whole.network.is_none() {
            return change(whole).map(Cow::Owned);
        }
        let mut whole = whole.clone();
        for member in
            whole.network.iter_mut().flat_map(|network| &mut Arc::make_mut(network).members)
        {
            member.configuration = change(&member.configuration)?;
        }
        Ok(Cow::Owned(whole))
    }

    fn check_netlist(&self, device: &Device) -> Result<(), Error> {
        let Some(netlist) = &self.netlist else { return Ok(()) };
        let is_network = device.configurations.iter().any(|it| it.network.is_some());
        let refusals = [
            (self.cover, "coverage is measured on the sources", "leave --cover out"),
            (self.crossings, "late arrival works on the sources", "leave --crossings out"),
            (
                is_network && netlist.file.is_some(),
                "a file stands for one device, not for a network",
                "leave the file out",
            ),
            (
                netlist.file.is_none() && !netlist.cells.is_empty(),
                "--cells is for a netlist of your own",
                "name its file",
            ),
        ];
        let refusal = refusals.into_iter().find(|(applies, ..)| *applies);
        refusal.map_or(Ok(()), |(_, why, help)| {
            Err(Error::new(format_args!("--netlist: {why}"), help))
        })
    }

    /// The words of the command that runs one case again, with waves.
    pub(crate) fn reproduction(&self, scripts: &[PathBuf], config: u32, case: &str) -> Vec<String> {
        let path = |path: &Path| match path.to_string_lossy() {
            text if text.starts_with('-') => format!("./{text}"),
            text => text.into_owned(),
        };
        let mut words = vec!["run".into()];
        words.extend(scripts.iter().map(|script| path(script)));
        let switches = [
            ("--crossings", self.crossings),
            ("--strict", self.strict),
            ("--no-lean-scheduler", !self.lean_scheduler),
            ("--long", self.long_runs),
        ];
        words.extend(switches.into_iter().filter(|(_, on)| *on).map(|(flag, _)| flag.into()));
        if let Some(Netlist { file, cells }) = &self.netlist {
            words.extend(["--netlist".into()].into_iter().chain(file.as_deref().map(path)));
            words.extend(cells.iter().flat_map(|cells| ["--cells".into(), path(cells)]));
        }
        let flags = [
            ("--device", Some(path(self.device.name.as_ref()))),
            ("--matrix", self.device.matrix.as_deref().map(path)),
            (
                "--simulator",
                (self.simulator != Simulator::default()).then(|| self.simulator.to_string()),
            ),
            ("--config", Some(config.to_string())),
            ("--confirm", self.confirm.map(|confirm| confirm.name().into())),
            ("--case", Some(case.into())),
            ("--seed", Some(self.seed.to_string())),
            ("--time-limit", self.time_limit.map(|time| format!("{time}ps"))),
            ("--waves", Some(format!("{}.fst", file_name(case)))),
        ];
        for (flag, value) in flags {
            words.extend(value.into_iter().flat_map(|value| [flag.into(), value]));
        }
        words
    }
}

/// Where simulations run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Workers {
    /// On threads of this process, which a model that crashes or hangs takes with it.
    #[default]
    Threads,
    /// In child processes of any program that calls [`serve`](crate::serve) when it is given these
    /// arguments. A model that crashes or hangs then fails only its own case.
    Processes(PathBuf, Vec<OsString>),
}

/// Which cases run, and on what. It changes no case's verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scheduling {
    /// Only the cases with these names, in which `*` matches anything. None means all.
    pub cases: Vec<String>,
    /// How many builds or simulations run at a time, in place of one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Where they run.
    pub workers: Workers,
    /// How the user calls the `spwsim` command, for the lines that reproduce a failure.
    pub command: Option<String>,
}

impl Scheduling {
    pub(crate) fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    pub(crate) fn wants(&self, id: &str) -> bool {
        self.cases.is_empty() || self.cases.iter().any(|wanted| names(wanted, id))
    }

    /// Refuses a `--case` that names none of `ids`.
    pub(crate) fn check_cases(&self, ids: &BTreeSet<String>) -> Result<(), Error> {
        let unknown = self.cases.iter().find(|wanted| !ids.iter().any(|id| names(wanted, id)));
        let Some(wanted) = unknown else { return Ok(()) };
        let guess = spwsim_script::nearest(wanted, ids.iter().map(String::as_str));
        Err(Error::new(
            format_args!("--case: no case is named `{wanted}`"),
            format_args!("did you mean `{}`?", guess.unwrap_or_default()),
        ))
    }

    /// The `spwsim` command with these arguments, as a shell takes it.
    pub(crate) fn command_line(&self, arguments: &[String]) -> String {
        let command = self.command.as_deref().unwrap_or("spwsim");
        shlex::try_join([command].into_iter().chain(arguments.iter().map(String::as_str)))
            .unwrap_or_default()
    }
}

fn names(wanted: &str, id: &str) -> bool {
    wanted == id || glob::Pattern::new(wanted).is_ok_and(|pattern| pattern.matches(id))
}
