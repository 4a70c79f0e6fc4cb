//! Simulation in child processes, so that a model that crashes or hangs fails only its own case.
//!
//! The parent writes the [`Settings`] and then one [`Job`] a line. The child answers each job
//! with one line that starts with [`MARK`]; any other line is something that a model has printed.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::unix::process::parent_id;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use spwsim_bench::{Target, Vocabulary, simulate};
use spwsim_model::{Builder, Device, Model};
use spwsim_report::Case;
use spwsim_script::Program;

use crate::campaign::Settings;
use crate::coverage::Counts;
use crate::{Refusal, Verdict, console, selection, waves};

const MARK: &str = "\u{1}spwsim ";
/// How many spans of each lane a failed case keeps, up to its fault.
const TIMELINE_SPANS: usize = 400;
/// A model hangs when one evaluation outlasts this many looks at it.
const PATIENCE: u32 = 60;
const LOOK_INTERVAL: Duration = Duration::from_millis(250);

/// One unit of a program, in one configuration.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    pub config: u32,
    pub scripts: Vec<PathBuf>,
    pub unit: usize,
    pub waves: Option<PathBuf>,
    /// Whether failed cases get their timelines.
    pub timeline: bool,
}

impl Job {
    /// A job that records nothing but its verdicts.
    pub fn new(config: u32, scripts: Vec<PathBuf>, unit: usize) -> Self {
        Self { config, scripts, unit, waves: None, timeline: false }
    }
}

/// What a job has found.
#[derive(Serialize, Deserialize)]
pub(crate) struct Findings {
    pub cases: Vec<Case>,
    pub counts: Option<Counts>,
}

/// The parent's end of a child process.
pub(crate) struct Worker {
    child: Child,
    replies: BufReader<ChildStdout>,
    complaints: std::fs::File,
}

/// Why a job has no findings.
enum Loss {
    /// The process has died, for this reason.
    Died(String),
    Refused(Refusal),
}

impl Worker {
    /// Does a job in the slot's worker, or in a new one if the slot is empty. The worker stays
    /// there if it lives. The inner error is why its process has died.
    pub fn run_in(
        slot: &mut Option<Self>,
        settings: &Settings,
        job: &Job,
    ) -> Result<Result<Findings, String>, Refusal> {
        let mut worker =
            slot.take().map_or_else(|| Self::start(settings), Ok).map_err(|cause| {
                let message = format!("cannot start a simulation process: {cause}");
                Refusal::new(message, "try fewer --jobs")
            })?;
        let outcome = worker.run(job);
        if let (Some(path), Ok(_) | Err(Loss::Died(_))) = (&job.waves, &outcome) {
            waves::check_whole(path, outcome.is_ok())?;
        }
        match outcome {
            Ok(findings) => {
                *slot = Some(worker);
                Ok(Ok(findings))
            }
            Err(Loss::Died(reason)) => Ok(Err(reason)),
            Err(Loss::Refused(refusal)) => Err(refusal),
        }
    }

    fn start(settings: &Settings) -> io::Result<Self> {
        let complaints = tempfile::tempfile()?;
        let mut command = Command::new("/proc/self/exe");
        command.arg("worker").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(complaints.try_clone()?).spawn()?;
        let replies = BufReader::new(child.stdout.take().expect("it is piped"));
        let mut worker = Self { child, replies, complaints };
        worker.send(settings)?;
        Ok(worker)
    }

    fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let line = serde_json::to_string(message)? + "\n";
        self.child.stdin.as_mut().expect("it is piped").write_all(line.as_bytes())
    }

    fn run(&mut self, job: &Job) -> Result<Findings, Loss> {
        let mut line = Vec::new();
        let sent = self.send(job).is_ok();
        while sent && self.replies.read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
            let reply =
                line.strip_prefix(MARK.as_bytes()).map(serde_json::from_slice::<Result<_, _>>);
            match reply {
                Some(Ok(reply)) => return reply.map_err(|text| Loss::Refused(Refusal(text))),
                Some(Err(_)) => break,
                None => line.clear(),
            }
        }
        _ = self.child.kill();
        let status = self.child.wait().map_or_else(|error| error.to_string(), |it| it.to_string());
        let mut said = Vec::new();
        _ = self
            .complaints
            .seek(io::SeekFrom::End(-2000))
            .or_else(|_| self.complaints.rewind().map(|()| 0));
        _ = self.complaints.read_to_end(&mut said);
        let said = String::from_utf8_lossy(&said);
        Err(Loss::Died(
            format!("the simulation ended abruptly ({status})\n{said}").trim_end().into(),
        ))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        _ = self.child.wait();
    }
}

/// The child's end: does jobs until there are no more.
pub(crate) fn serve() -> Result<Verdict, Refusal> {
    let mut lines = io::stdin().lines();
    let settings: Settings = serde_json::from_str(&lines.next().transpose()?.unwrap_or_default())?;
    let mut simulator = Simulator {
        device: settings.device.load()?,
        builder: Builder::new()?,
        settings,
        loaded: None,
        programs: HashMap::new(),
        heartbeat: Arc::default(),
        simulating: Arc::default(),
    };
    let (heartbeat, simulating) = (simulator.heartbeat.clone(), simulator.simulating.clone());
    std::thread::spawn(move || watch(&heartbeat, &simulating));
    for line in lines {
        let reply = simulator.run(&serde_json::from_str(&line?)?).map_err(|Refusal(text)| text);
        simulator.simulating.store(false, Relaxed);
        let reply = format!("\n{MARK}{}\n", serde_json::to_string(&reply)?);
        io::stdout().write_all(reply.as_bytes())?;
    }
    Ok(Verdict::Success)
}

/// Ends the process when its model hangs or its parent has gone.
fn watch(heartbeat: &AtomicU64, simulating: &AtomicBool) {
    let (parent, mut last, mut still) = (parent_id(), 0, 0);
    while still < PATIENCE && parent_id() == parent {
        std::thread::sleep(LOOK_INTERVAL);
        let beat = heartbeat.load(Relaxed);
        still = if std::mem::replace(&mut last, beat) == beat && simulating.load(Relaxed) {
            still + 1
        } else {
            0
        };
    }
    let time = (LOOK_INTERVAL * PATIENCE).as_secs();
    console::note(format_args!(
        "the model hangs: one evaluation has run for {time} s; look for an endless loop in it"
    ));
    std::process::exit(1);
}

struct Simulator {
    settings: Settings,
    device: Device,
    builder: Builder,
    /// The configuration of the last job. Jobs come in the order of their configurations.
    loaded: Option<(Model, Arc<Target>)>,
    programs: HashMap<Vec<PathBuf>, Arc<Program>>,
    heartbeat: Arc<AtomicU64>,
    simulating: Arc<AtomicBool>,
}

impl Simulator {
    fn run(&mut self, job: &Job) -> Result<Findings, Refusal> {
        let loaded =
            self.loaded.take().filter(|(_, target)| target.configuration().number == job.config);
        let (model, target) = self.loaded.insert(match loaded {
            Some(loaded) => loaded,
            None => {
                let configuration = selection::configuration(&self.device, Some(job.config))?;
                self.settings.prepare(&self.builder, configuration)?
            }
        });
        let load = || Vocabulary::built_in().load(&job.scripts);
        let program = self.programs.entry(job.scripts.clone()).or_insert_with(load);
        if !program.errors().is_empty() || job.unit >= program.units().len() {
            return Err(Refusal::new("a script has changed during the run", "run again"));
        }
        let mut options = self.settings.options();
        options.heartbeat = self.heartbeat.clone();
        options.timeline = job.timeline || job.waves.is_some();
        self.simulating.store(true, Relaxed);
        let mut run = simulate(model, target, program, job.unit, &options)?;
        let timeline = Arc::new(std::mem::take(&mut run.timeline));
        if job.waves.is_some() {
            (options.waves, options.labels) = (job.waves.clone(), Some(timeline.clone()));
            options.timeline = false;
            run = simulate(model, target, program, job.unit, &options)?;
        }
        for case in run.cases.iter_mut().filter(|_| job.timeline) {
            case.timeline =
                case.faults.first().map(|fault| timeline.around(fault.time_ps, TIMELINE_SPANS));
        }
        Ok(Findings { counts: options.coverage.then(|| Counts::of(&run)), cases: run.cases })
    }
}
