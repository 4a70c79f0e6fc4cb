//! The flags that every simulating command takes.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use clap::Args;
use serde::{Deserialize, Serialize};
use spwsim_bench::{Options, Target, Vocabulary};
use spwsim_model::{BuildOptions, Builder, Configuration, Model, WaveFormat};
use spwsim_script::Quantity;

use crate::Refusal;
use crate::selection::DeviceChoice;
use crate::worker::Job;

/// Everything that decides a simulation, apart from its configuration and script.
#[derive(Args, Clone, Serialize, Deserialize)]
pub(crate) struct Settings {
    #[command(flatten)]
    pub device: DeviceChoice,
    /// Decides the registers' first values and every other random choice
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// Let each synchroniser resolve a cycle late at random, and shift the clocks' phases
    #[arg(long)]
    pub crossings: bool,
    /// Fail a script after this much simulated time [default: 20s]
    #[arg(long, value_name = "TIME", value_parser = picoseconds)]
    pub time_limit: Option<u64>,
    /// Whether models record waves, and if so whether as VCD rather than FST.
    #[arg(skip)]
    pub vcd: Option<bool>,
    /// Whether coverage is measured.
    #[arg(skip)]
    pub cover: bool,
}

pub(crate) fn picoseconds(text: &str) -> Result<u64, String> {
    let time =
        text.parse::<Quantity>()?.as_picoseconds().filter(|time| (1..1 << 60).contains(time));
    time.ok_or_else(|| "expected a time with a unit, such as 30s".into())
}

impl Settings {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.seed, options.shift_phases) = (self.seed, self.crossings);
        options.coverage = self.cover;
        options.time_limit = self.time_limit.unwrap_or(options.time_limit);
        options
    }

    /// Builds a configuration's model, or finds it in the cache.
    pub fn prepare(
        &self,
        builder: &Builder,
        configuration: &Configuration,
    ) -> Result<(Model, Arc<Target>), Refusal> {
        let waves = self.vcd.map(|vcd| if vcd { WaveFormat::Vcd } else { WaveFormat::Fst });
        let mut build = BuildOptions { waves, coverage: self.cover, ..BuildOptions::default() };
        build.defines.extend(self.crossings.then(|| "SPWSIM_CROSSINGS".into()));
        Ok(Target::build(builder, configuration, &build, Vocabulary::built_in())?)
    }

    /// The command that runs one case again, with waves.
    pub(super) fn reproduction(&self, job: &Job, case: &str) -> String {
        let path = |path: &Path| match path.to_string_lossy() {
            text if text.starts_with('-') => format!("./{text}"),
            text => text.into_owned(),
        };
        let mut words =
            vec![std::env::args().next().unwrap_or_else(|| "spwsim".into()), "run".into()];
        words.extend(job.scripts.iter().map(|script| path(script)));
        let flags = [
            ("--device", Some(path(self.device.device.as_ref()))),
            ("--matrix", self.device.matrix.as_deref().map(path)),
            ("--config", Some(job.config.to_string())),
            ("--case", Some(case.into())),
            ("--seed", Some(self.seed.to_string())),
            ("--time-limit", self.time_limit.map(|time| format!("{time}ps"))),
            ("--waves", Some(format!("{}.fst", file_name(case)))),
        ];
        words.extend(self.crossings.then(|| "--crossings".into()));
        words.extend(
            flags.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten(),
        );
        shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default()
    }
}

/// A case's name, made safe as the name of a file.
pub(crate) fn file_name(case: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
    case.trim_start_matches('.').chars().take(100).map(safe).collect()
}

#[derive(Args)]
pub(crate) struct Scheduling {
    /// Only the cases with this name; `*` matches anything. May be repeated
    #[arg(long = "case", value_name = "ID", allow_hyphen_values = true)]
    pub cases: Vec<String>,
    /// How many builds or simulations run at a time [default: one per core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Scheduling {
    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    pub fn wants(&self, id: &str) -> bool {
        self.cases.is_empty() || self.cases.iter().any(|wanted| names(wanted, id))
    }

    /// Refuses a `--case` that names none of `ids`.
    pub(super) fn check_cases(&self, ids: &BTreeSet<String>) -> Result<(), Refusal> {
        let unknown = self.cases.iter().find(|wanted| !ids.iter().any(|id| names(wanted, id)));
        let Some(wanted) = unknown else { return Ok(()) };
        let guess = spwsim_script::nearest(wanted, ids.iter().map(String::as_str));
        Err(Refusal::new(
            format_args!("--case: no case is named `{wanted}`"),
            format_args!("did you mean `{}`?", guess.unwrap_or_default()),
        ))
    }
}

fn names(wanted: &str, id: &str) -> bool {
    wanted == id || glob::Pattern::new(wanted).is_ok_and(|pattern| pattern.matches(id))
}
