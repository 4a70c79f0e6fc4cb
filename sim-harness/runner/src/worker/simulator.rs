//! Does jobs on the thread that calls it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use spwsim_model::{Builder, Configuration, Device, Model};
use spwsim_report::{Case, Status};
use spwsim_script::Program;
use spwsim_sequencer::{Options, Run, Target, Vocabulary, simulate};

use super::job::{Findings, Job};
use crate::catalogue;
use crate::confirm::{self, Next, Ruling, has_failed};
use crate::coverage::Counts;
use crate::error::Error;
use crate::settings::Settings;

/// How many spans of each row of the timeline a failed case keeps, up to its fault.
const TIMELINE_SPANS: usize = 400;

/// A builder, and the model of its last job. Jobs come in the order of their configurations.
struct Models {
    builder: Builder,
    settings: Settings,
    loaded: Option<(Model, Arc<Target>)>,
}

impl Models {
    fn load(&mut self, configuration: &Configuration) -> Result<(Model, Arc<Target>), Error> {
        let is_loaded =
            |(_, it): &(Model, Arc<Target>)| it.configuration().number == configuration.number;
        let loaded = match self.loaded.take().filter(is_loaded) {
            Some(loaded) => loaded,
            None => self.settings.prepare(&self.builder, configuration)?,
        };
        Ok(self.loaded.insert(loaded).clone())
    }
}

pub(super) struct Simulator {
    settings: Settings,
    device: Device,
    chosen: Models,
    /// For the jobs on which converted VHDL cannot be trusted.
    as_written: Models,
    /// By the device's procedures and the scripts.
    programs: HashMap<(Option<PathBuf>, Vec<PathBuf>), Arc<Program>>,
    pub heartbeat: Arc<AtomicU64>,
    pub simulating: Arc<AtomicBool>,
}

impl Simulator {
    pub fn new(settings: Settings) -> Result<Self, Error> {
        let models = |builder, cover| Models {
            builder,
            settings: Settings { cover, ..settings.clone() },
            loaded: None,
        };
        Ok(Self {
            device: settings.load()?,
            chosen: models(settings.recording_builder()?, settings.cover),
            as_written: models(settings.recording_builder()?.with_vhdl_as_written(), false),
            settings,
            programs: HashMap::new(),
            heartbeat: Arc::default(),
            simulating: Arc::default(),
        })
    }

    pub fn run(&mut self, job: &Job) -> Result<Findings, Error> {
        let configuration = catalogue::configuration(&self.device, Some(job.config))?;
        let mut loaded = self.chosen.load(configuration)?;
        let load = || Vocabulary::built_in().load_for(configuration, &job.scripts);
        let key = (configuration.procedures.clone(), job.scripts.clone());
        let program = self.programs.entry(key).or_insert_with(load);
        if !program.errors().is_empty() || job.unit >= program.units().len() {
            return Err(Error::new("a script has changed during the run", "run again"));
        }
        let mut options = self.settings.options();
        options.link = job.link;
        options.heartbeat = self.heartbeat.clone();
        options.timeline = job.timeline || job.waves.is_some();
        let simulate = |(model, target): &(Model, Arc<Target>), options: &Options| {
            self.simulating.store(true, Relaxed);
            let run = simulate(model, target, program, job.unit, options);
            self.simulating.store(false, Relaxed);
            run
        };
        let replay = |models: &Models, run: &Run| {
            if self.settings.netlist.is_some() {
                return Ok(Next::Accept(Ruling::default()));
            }
            confirm::replay(self.settings.confirm, &models.builder, configuration, &run.cases)
        };
        let mut run = simulate(&loaded, &options)?;
        let mut counts = options.coverage.then(|| Counts::of(&run));
        let ruling = match replay(&self.chosen, &run)? {
            Next::Accept(ruling) => ruling,
            Next::RunInGhdl { doubt, is_wrong } => {
                let as_written = self.as_written.load(configuration)?;
                options.coverage = false;
                let reference = simulate(&as_written, &options)?;
                let ruling = match replay(&self.as_written, &reference)? {
                    Next::Accept(ruling) => ruling,
                    Next::RunInGhdl { doubt, .. } => Ruling::inconclusive(&doubt),
                };
                let (failed, fails) = (has_failed(&run.cases), has_failed(&reference.cases));
                counts = counts.filter(|_| failed == fails);
                if failed && !fails && !is_wrong {
                    Ruling::inconclusive(&doubt)
                } else {
                    (loaded, run) = (as_written, reference);
                    ruling.with_warning(doubt.as_warning("GHDL's verdict stands"))
                }
            }
        };
        ruling.apply(&mut run.cases);
        let timeline = Arc::new(std::mem::take(&mut run.timeline));
        if job.waves.is_some() {
            (options.waves, options.labels) = (job.waves.clone(), Some(timeline.clone()));
            options.timeline = false;
            let mut again = simulate(&loaded, &options)?;
            drop([&self.chosen, &self.as_written].map(|models| models.builder.take_recordings()));
            ruling.apply(&mut again.cases);
            let mut first = std::mem::replace(&mut run, again).cases;
            if mark_unrepeated(&mut first, &run.cases) {
                run.cases = first;
            }
        }
        for case in run.cases.iter_mut().filter(|_| job.timeline) {
            case.timeline =
                case.faults.first().map(|fault| timeline.around(fault.time_ps, TIMELINE_SPANS));
        }
        Ok(Findings { counts, cases: run.cases, opened: run.files_read })
    }
}

/// Marks the failed cases that did not fail `again`, and says whether there are any.
pub(crate) fn mark_unrepeated(cases: &mut [Case], again: &[Case]) -> bool {
    let mut any = false;
    for case in cases.iter_mut().filter(|case| case.status == Status::Failed) {
        if !again.iter().any(|other| other.id == case.id && other.status == Status::Failed) {
            (case.passed_on_rerun, any) = (true, true);
        }
    }
    any
}
