//! Does jobs on the thread that calls it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use spwsim_model::{Builder, Device, Model};
use spwsim_report::{Case, Status};
use spwsim_script::Program;
use spwsim_sequencer::{Target, Vocabulary, simulate};

use super::job::{Findings, Job};
use crate::catalogue;
use crate::coverage::Counts;
use crate::error::Error;
use crate::settings::Settings;

/// How many spans of each row of the timeline a failed case keeps, up to its fault.
const TIMELINE_SPANS: usize = 400;

pub(super) struct Simulator {
    settings: Settings,
    device: Device,
    builder: Builder,
    /// The configuration of the last job. Jobs come in the order of their configurations.
    loaded: Option<(Model, Arc<Target>)>,
    programs: HashMap<Vec<PathBuf>, Arc<Program>>,
    pub heartbeat: Arc<AtomicU64>,
    pub simulating: Arc<AtomicBool>,
}

impl Simulator {
    pub fn new(settings: Settings) -> Result<Self, Error> {
        Ok(Self {
            device: settings.load()?,
            builder: settings.builder()?,
            settings,
            loaded: None,
            programs: HashMap::new(),
            heartbeat: Arc::default(),
            simulating: Arc::default(),
        })
    }

    pub fn run(&mut self, job: &Job) -> Result<Findings, Error> {
        let loaded =
            self.loaded.take().filter(|(_, target)| target.configuration().number == job.config);
        let (model, target) = self.loaded.insert(match loaded {
            Some(loaded) => loaded,
            None => {
                let configuration = catalogue::configuration(&self.device, Some(job.config))?;
                self.settings.prepare(&self.builder, configuration)?
            }
        });
        let load = || Vocabulary::built_in().load(&job.scripts);
        let program = self.programs.entry(job.scripts.clone()).or_insert_with(load);
        if !program.errors().is_empty() || job.unit >= program.units().len() {
            return Err(Error::new("a script has changed during the run", "run again"));
        }
        let mut options = self.settings.options();
        options.link = job.link;
        options.heartbeat = self.heartbeat.clone();
        options.timeline = job.timeline || job.waves.is_some();
        self.simulating.store(true, Relaxed);
        let mut run = simulate(model, target, program, job.unit, &options)?;
        let timeline = Arc::new(std::mem::take(&mut run.timeline));
        if job.waves.is_some() {
            (options.waves, options.labels) = (job.waves.clone(), Some(timeline.clone()));
            options.timeline = false;
            let again = simulate(model, target, program, job.unit, &options)?;
            let mut first = std::mem::replace(&mut run, again).cases;
            if mark_unrepeated(&mut first, &run.cases) {
                run.cases = first;
            }
        }
        for case in run.cases.iter_mut().filter(|_| job.timeline) {
            case.timeline =
                case.faults.first().map(|fault| timeline.around(fault.time_ps, TIMELINE_SPANS));
        }
        let counts = options.coverage.then(|| Counts::of(&run));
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
