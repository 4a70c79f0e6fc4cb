//! Confirms a run on converted VHDL.
//!
//! The run itself only logs its inputs. If the cache has no result for that log, the run is made
//! again with each entity printing its ports, and GHDL's simulator is given what they print.

mod outcome;
mod uses;
mod words;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;

use serde::{Deserialize, Serialize};
use spwsim_vhdl::replay::{Finding, Moment, Problem, Replayed, Traffic, Values};
use spwsim_vhdl::{Converted, Severity};

pub use outcome::{Doubt, Replay};
use uses::Validity;

use crate::design::vhdl::Vhdl;
use crate::design::{Design, Probe};
use crate::engine::Engine;
use crate::runtime::{Log, SharedLog, Start, locked};
use crate::store::cache::{Cache, Key};
use crate::verilator::VerilatorEngine;
use crate::{BuildOptions, Configuration, Error, Instance, Model, Waived, WaveFormat};

const RECIPE: [&str; 4] = [
    include_str!("mod.rs"),
    include_str!("uses.rs"),
    include_str!("words.rs"),
    include_str!("../runtime/recording.rs"),
];

/// Beyond this many evaluations, waves are too large to search for the first register that differs.
const SEARCH_LIMIT: u32 = 500_000;

/// A converted model, and what it takes to simulate its VHDL.
struct Subject {
    model: Model,
    configuration: Configuration,
    options: BuildOptions,
    design_key: String,
    /// The included files and data files that the model was made from.
    probes: BTreeSet<Probe>,
    /// Made when the cache first falls short.
    prepared: Mutex<Option<Arc<Vhdl>>>,
}

/// One run of a converted model.
pub struct Recording {
    subject: Arc<Subject>,
    log: SharedLog,
    thread: ThreadId,
}

/// The runs that have not been taken yet.
#[derive(Clone, Default)]
pub(crate) struct Recordings(Arc<Mutex<Vec<Recording>>>);

impl Recordings {
    /// `model`, made to leave each of its runs here.
    pub fn watch(
        &self,
        model: &Model,
        design: &Design,
        options: &BuildOptions,
        probes: BTreeSet<Probe>,
    ) -> Model {
        let subject = Arc::new(Subject {
            model: model.clone(),
            configuration: design.configuration.clone(),
            options: options.clone(),
            design_key: design.key.finish(),
            probes,
            prepared: Mutex::default(),
        });
        let all = std::panic::AssertUnwindSafe((self.clone(), subject));
        model.recorded(Box::new(move |log| {
            let (recordings, subject) = &*all;
            let (subject, thread) = (subject.clone(), std::thread::current().id());
            locked(&recordings.0).push(Recording { subject, log, thread });
        }))
    }

    /// Those that this thread has started.
    pub fn take(&self) -> Vec<Recording> {
        let thread = std::thread::current().id();
        locked(&self.0).extract_if(.., |recording| recording.thread == thread).collect()
    }
}

/// A result as it is cached, before the device file's waivers are applied.
#[derive(Serialize, Deserialize)]
struct Stored {
    replay: Replay,
    /// The file and line, if it is an overflow.
    overflow: Option<(String, u32)>,
    can_be_kept: bool,
}

impl Recording {
    /// Keeps only the start of a run that would take GHDL more than a few seconds.
    pub fn make_brief(&self) {
        locked(&self.log).make_brief();
    }

    pub(crate) fn replay(&self, cache: &Cache, engine: &VerilatorEngine) -> Replay {
        let (subject, log) = (&*self.subject, &*locked(&self.log));
        let configuration = &subject.configuration;
        let key = Key::default()
            .with_all(RECIPE.into_iter().chain(spwsim_vhdl::replay::RECIPE))
            .with(&subject.design_key)
            .with(subject.model.key())
            .with(format!(
                "{:?} {:?} {:?}",
                subject.probes, configuration.sources, configuration.host
            ))
            .with(format!("{} {} {} {:?}", log.seed, log.outputs, log.is_cut, log.shown))
            .with(&log.words);
        let make = || {
            let vhdl = subject.prepare(engine)?;
            let (converted, _) = vhdl.converted.get().expect("it has been prepared");
            Replayer { subject, log, vhdl: &vhdl, converted, cache, engine, is_slow: false }.judge()
        };
        let is_current = |stored: &Stored| stored.can_be_kept;
        match cache.record("replays", &key.finish(), is_current, make) {
            Ok(Stored { overflow: Some((file, line)), .. })
                if is_waived(configuration, &file, line) =>
            {
                Replay::Waived
            }
            Ok(stored) => stored.replay,
            Err(error) => Replay::Inconclusive(words::failure(configuration, &error)),
        }
    }
}

fn is_waived(configuration: &Configuration, file: &str, line: u32) -> bool {
    let file = Path::new(file).canonicalize().ok();
    configuration.vhdl.overflows.iter().any(|waiver| match &waiver.waived {
        Waived::Line(path, number) => *number == line && path.canonicalize().ok() == file,
        Waived::Bin(_) => false,
    })
}

impl Subject {
    fn design(&self, options: &BuildOptions) -> Result<Design<'_>, Error> {
        let design = Design::with_options(&self.configuration, options)?;
        if design.key.finish() == self.design_key && design.unchanged(&self.probes) {
            return Ok(design);
        }
        Err(Error::tool("a source has changed during the run", "run the command again"))
    }

    fn prepare(&self, engine: &VerilatorEngine) -> Result<Arc<Vhdl>, Error> {
        let prepared = &mut *locked(&self.prepared);
        if let Some(vhdl) = prepared {
            return Ok(vhdl.clone());
        }
        let design = self.design(&self.options)?;
        engine.workspace(&design)?;
        let vhdl = design.vhdl.expect("only a model with VHDL is recorded");
        if let Some((converted, _)) = vhdl.converted.get() {
            converted.add_benches(&vhdl.design)?;
        }
        Ok(prepared.insert(Arc::new(vhdl)).clone())
    }
}

struct Replayer<'a> {
    subject: &'a Subject,
    log: &'a Log,
    vhdl: &'a Vhdl,
    converted: &'a Converted,
    cache: &'a Cache,
    engine: &'a VerilatorEngine,
    /// Whether GHDL is given time for its delays after each step.
    is_slow: bool,
}

/// A run that has been made again.
struct Rerun<'a> {
    traffic: Traffic<'a>,
    /// When the first reset ended.
    origin: u64,
    outputs: u64,
}

impl<'a> Replayer<'a> {
    fn judge(&self) -> Result<Stored, Error> {
        let Subject { model, configuration, .. } = self.subject;
        let random = Start::Printing(self.log.seed);
        let rerun = self.rerun(&model.start(random)?, u32::MAX);
        let Replayed { finding, opened_a_file } = self.in_ghdl(&rerun)?;
        let stored = |replay| Ok(Stored { replay, overflow: None, can_be_kept: !opened_a_file });
        let words = words::Words { vhdl: self.vhdl, origin: rerun.origin };
        if rerun.outputs != self.log.outputs {
            return stored(Replay::Differs(words::not_repeated(configuration)));
        }
        let Some(finding) = finding else {
            return stored(if self.log.is_cut { Replay::TooLong } else { Replay::Agrees });
        };
        if let Problem::Differs(output) | Problem::Undefined(output) = &finding.problem
            && let Some(delay) = self.vhdl.design.first_delay().filter(|_| !self.is_slow)
        {
            // Inside Verilog there is no better answer than the one without delays.
            let slowly = Replayer { is_slow: true, ..*self }.judge()?;
            return match slowly.replay {
                Replay::Differs(_) => Ok(slowly),
                _ if !self.vhdl.has_top() => Ok(slowly),
                _ => stored(Replay::Differs(words.delayed(&delay, output))),
            };
        }
        let last = finding.moment.evaluation;
        // What does not happen without random first values is no fault of the conversion's.
        let zeroed = || {
            let rerun = self.rerun(&model.start(Start::Zeroed)?, last);
            Ok::<_, Error>(self.in_ghdl(&rerun)?.finding)
        };
        match &finding.problem {
            Problem::Undefined(output) => stored(Replay::Inconclusive(words.undefined(output))),
            Problem::Differs(output) => match zeroed()? {
                Some(ref again @ Finding { problem: Problem::Differs(ref output), .. }) => {
                    let register = self.first_to_differ(Start::Zeroed, again);
                    stored(Replay::Differs(words.differs(output, register.as_ref())))
                }
                _ => {
                    let register = self.first_to_differ(random, &finding);
                    stored(Replay::Inconclusive(words.unreset(output, register.as_ref())))
                }
            },
            Problem::Message(message) => {
                // Verilog around an entity can hand it a random value that no simulator would.
                let is_real = self.vhdl.has_top()
                    || finding.moment.counts
                        && zeroed()?
                            .is_some_and(|again| matches!(again.problem, Problem::Message(_)));
                let place =
                    message.place.as_ref().filter(|_| message.severity == Severity::Overflow);
                let overflow = place.map(|place| (place.path.display().to_string(), place.line));
                let replay = match is_real {
                    true => words.fault(configuration, message, finding.moment.picoseconds),
                    false => Replay::Inconclusive(words.early_fault(configuration, message)),
                };
                stored(replay).map(|stored| Stored { overflow, ..stored })
            }
        }
    }

    /// Makes the run again, up to the evaluation numbered `last`.
    fn rerun(&self, instance: &Instance, last: u32) -> Rerun<'a> {
        let mut validity = Validity::new(&self.subject.configuration, instance);
        let (mut traffic, mut evaluation, mut origin) =
            (Traffic::new(self.converted, self.is_slow), 0, None);
        let outputs = self.log.play(&self.subject.model, instance, |picoseconds, assertions| {
            origin = origin.or(assertions.then_some(picoseconds));
            let (counts, needed) = (origin.is_some(), validity.needed());
            traffic
                .add(&instance.take_output(), Moment { evaluation, picoseconds, counts, needed });
            instance.dump_waves(evaluation.into());
            evaluation += 1;
            evaluation <= last
        });
        traffic.end();
        Rerun { traffic, origin: origin.unwrap_or(u64::MAX), outputs }
    }

    fn in_ghdl(&self, rerun: &Rerun) -> Result<Replayed, Error> {
        let Subject { model, configuration, .. } = self.subject;
        let uses = |port: &str, bit| {
            uses::of_bit(configuration, model.interface(), &self.log.shown, port, bit)
        };
        rerun.traffic.replay(self.vhdl.has_top().then_some(&uses))
    }

    /// `None` if it cannot be told. The difference stands all the same.
    fn first_to_differ(&self, start: Start, finding: &Finding) -> Option<Values> {
        let last = Some(finding.moment.evaluation).filter(|&last| last < SEARCH_LIMIT)?;
        let options = BuildOptions { waves: Some(WaveFormat::Vcd), ..self.subject.options.clone() };
        let model = self.engine.model(&self.subject.design(&options).ok()?, &options).ok()?;
        let (instance, folder) = (model.start(start).ok()?, self.cache.scratch().ok()?);
        let path = folder.path().join("model.vcd");
        instance.open_waves(&path).ok()?;
        let rerun = self.rerun(&instance, last);
        instance.close_waves();
        rerun.traffic.first_to_differ(&finding.instance, &path)
    }
}
