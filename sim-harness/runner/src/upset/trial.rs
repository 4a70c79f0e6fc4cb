//! Runs of the device with the harness: the clean one, and one for each upset that needs it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use indicatif::ProgressBar;
use spwsim_model::{
    Answer, Child, Configuration, Evaluation, Fork, Forking, Kind, Model, State, StoredBit, Tape,
    TapeRecorder, UpsetModel,
};
use spwsim_protocol::{MICROSECOND, NEVER, Time};
use spwsim_report::UpsetOutcome;
use spwsim_sequencer::upset::{Experiment, Guide, Observation, START, TRAFFIC};

use super::judge::{Judge, delivered};
use super::sample::Sample;
use crate::error::Error;

/// Upsets begin this long before the links are up, which takes in a whole start.
const LEAD: Time = 30 * MICROSECOND;

/// What came of one upset.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub outcome: UpsetOutcome,
    /// Whether it is masked, but the state at the end is not the clean run's.
    pub is_latent: bool,
    pub has_landed: bool,
}

impl Finding {
    fn encode(self) -> u8 {
        let outcome =
            UpsetOutcome::ALL.iter().position(|it| *it == self.outcome).unwrap_or(0) as u8;
        outcome << 2 | u8::from(self.is_latent) << 1 | u8::from(self.has_landed)
    }

    fn decode(code: u8) -> Option<Self> {
        let outcome = *UpsetOutcome::ALL.get(usize::from(code >> 2))?;
        Some(Self { outcome, is_latent: code & 2 != 0, has_landed: code & 1 != 0 })
    }
}

/// A device whose traffic is known to pass while nothing is flipped.
pub(super) struct Trial {
    model: UpsetModel,
    experiment: Arc<Experiment>,
    kind: Kind,
    seed: u64,
    reference: Arc<Observation>,
    clean: Arc<Observation>,
    /// What the registers and memories hold at the end of the clean run.
    contents: u128,
}

fn unfit(why: &str) -> Error {
    Error::new(
        format_args!("the traffic fails with no upset, so no outcome would mean anything: {why}"),
        "make `spwsim regress` pass first; if the device needs more set up than its file gives, use --script",
    )
}

/// Why a run that has learnt what to expect is of no use.
fn objection(run: &Observation, has_script: bool) -> Option<String> {
    let fault = run.faults.first().map(|fault| format!("{}: {}", fault.place, fault.message));
    let is_short = |phase: usize| run.marks.get(phase).is_none_or(|mark| !mark.is_complete);
    let other = match () {
        () if is_short(START) => Some("no link reaches Run"),
        () if run.signs > run.marks[START].signs && !has_script => {
            Some("there is a link error, or an error flag")
        }
        () if (TRAFFIC..run.marks.len().max(TRAFFIC + 2)).any(is_short) => {
            Some("not every packet comes through")
        }
        () => None,
    };
    fault.or(run.stopped.clone()).or(other.map(Into::into))
}

impl Trial {
    /// Learns what the traffic delivers, and makes the clean run.
    pub fn new(
        model: UpsetModel,
        experiment: Arc<Experiment>,
        configuration: &Configuration,
        seed: u64,
    ) -> Result<Self, Error> {
        let idle = |state: &Rc<State>| state.driven(NEVER, |_| NEVER);
        let reference =
            experiment.run(idle(&Rc::new(model.start(seed)?)), Guide::default(), None)?;
        if let Some(why) = objection(&reference, experiment.has_script()) {
            return Err(unfit(&why));
        }
        let (reference, state) = (Arc::new(reference), Rc::new(model.start(seed)?));
        let fingerprint = state.clone();
        let guide = Guide {
            reference: Some(reference.clone()),
            clean: None,
            fingerprint: Some(Rc::new(move || fingerprint.fingerprint())),
        };
        let clean = Arc::new(experiment.run(idle(&state), guide, None)?);
        let (kind, contents) = (configuration.kind, state.contents());
        let trial = Self { model, experiment, kind, seed, reference, clean, contents };
        match trial.judge(&trial.clean) {
            (UpsetOutcome::Masked, _) => Ok(trial),
            (_, why) => Err(unfit(&format!("a second run differs from the first: {why}"))),
        }
    }

    fn judge(&self, run: &Observation) -> (UpsetOutcome, String) {
        let judge = Judge {
            channels: self.experiment.channels(),
            reference: &self.reference,
            clean: &self.clean,
            is_ordered: self.kind != Kind::Router,
            is_rmap: self.kind == Kind::RmapTarget,
        };
        judge.judge(run)
    }

    fn guide(&self) -> Guide {
        Guide { reference: Some(self.reference.clone()), ..Guide::default() }
    }

    /// Fails unless the sources themselves deliver what their netlist does.
    pub fn compare_with(&self, sources: &Model) -> Result<(), Error> {
        let instance = sources.instantiate(self.seed)?;
        instance.set_assertions(false);
        match self.judge(&self.experiment.run(instance, self.guide(), None)?) {
            (UpsetOutcome::Masked, _) => Ok(()),
            (_, why) => Err(Error::new(
                format_args!("the sources do not behave as Yosys's netlist of them does: {why}"),
                "look for code under `ifndef SYNTHESIS, and for registers that are read before they are set",
            )),
        }
    }

    /// The moments for upsets, from time zero: from the start of the links to the end of the traffic.
    pub fn window(&self) -> std::ops::Range<Time> {
        let [up, end] =
            [START, TRAFFIC].map(|phase| self.clean.marks[phase].time - self.clean.time_zero);
        up.saturating_sub(LEAD)..end
    }

    pub fn time_zero(&self) -> Time {
        self.clean.time_zero
    }

    pub fn delivered(&self) -> Vec<String> {
        delivered(self.experiment.channels(), &self.clean)
    }

    pub fn start(&self) -> Result<State, Error> {
        Ok(self.model.start(self.seed)?)
    }

    /// Records the clean run. `None` if the model does not let it be played again.
    pub fn tape(&self) -> Result<Option<Tape>, Error> {
        let (state, recorder) =
            (Rc::new(self.start()?), Rc::new(RefCell::new(TapeRecorder::default())));
        let (own, recording) = (state.clone(), recorder.clone());
        let instance = state.driven(self.time_zero() + self.window().start, move |evaluation| {
            recording.borrow_mut().add(&own, evaluation);
            0
        });
        self.experiment.run(instance, self.guide(), None)?;
        Ok(recorder.take().finish(&self.start()?, self.contents))
    }

    /// Runs with a hook that may flip bits, and then sets `flipped` to whether they have landed.
    fn run(
        &self,
        state: &Rc<State>,
        (due, hook): (Time, impl FnMut(Evaluation) -> Time + 'static),
        flipped: &Rc<Cell<Option<bool>>>,
        may_rejoin: bool,
        waves: Option<&Path>,
    ) -> Result<(Finding, String), Error> {
        let mut guide = self.guide();
        if may_rejoin {
            let (state, flipped) = (state.clone(), flipped.clone());
            guide.clean = Some(self.clean.clone());
            guide.fingerprint =
                Some(Rc::new(move || flipped.get().and_then(|_| state.fingerprint())));
        }
        let run = self.experiment.run(state.driven(due, hook), guide, waves)?;
        let (outcome, why) = self.judge(&run);
        let is_latent = outcome == UpsetOutcome::Masked
            && !run.has_rejoined
            && state.contents() != self.contents;
        Ok((Finding { outcome, is_latent, has_landed: flipped.get() == Some(true) }, why))
    }

    /// Runs one upset from power-on. `time` is from time zero.
    pub fn run_one(
        &self,
        (time, bits): (Time, Vec<StoredBit>),
        may_rejoin: bool,
        waves: Option<&Path>,
    ) -> Result<(Finding, String), Error> {
        let (state, flipped) = (Rc::new(self.start()?), Rc::new(Cell::new(None)));
        let (own, done) = (state.clone(), flipped.clone());
        let flip = move |_| {
            done.set(Some(own.flip(&bits)));
            NEVER
        };
        self.run(&state, (self.time_zero().saturating_add(time), flip), &flipped, may_rejoin, waves)
    }

    /// Makes one clean run, and from it a copy of this process at each upset's moment. `indices` are
    /// in the order of time. An upset whose copy has given no answer has no finding.
    pub fn run_forked(
        &self,
        forking: Forking,
        (sample, indices): (&Arc<Sample>, &Arc<Vec<u64>>),
        jobs: usize,
        progress: &ProgressBar,
    ) -> Result<Vec<Option<Finding>>, Error> {
        let (state, flipped) = (Rc::new(self.start()?), Rc::new(Cell::new(None)));
        let forks = Rc::new(RefCell::new(Forks::default()));
        let hook = {
            let (state, flipped, forks, progress) =
                (state.clone(), flipped.clone(), forks.clone(), progress.clone());
            let (sample, indices, time_zero) = (sample.clone(), indices.clone(), self.time_zero());
            move |Evaluation { time, .. }| {
                let forks = &mut *forks.borrow_mut();
                while let Some(&index) = indices.get(forks.findings.len() + forks.running.len()) {
                    let upset = sample.upset(index);
                    if time_zero + upset.time > time {
                        return time_zero + upset.time;
                    }
                    forks.wait_for_all_but(jobs - 1);
                    progress.inc(1);
                    match forking.fork() {
                        Some(Fork::Copy(answer)) => {
                            forks.answer = Some(answer);
                            flipped.set(Some(state.flip(&sample.bits.stored(&upset))));
                            break;
                        }
                        Some(Fork::Original(child)) => forks.running.push_back(Some(child)),
                        None => forks.running.push_back(None),
                    }
                }
                NEVER
            }
        };
        let ended =
            catch_unwind(AssertUnwindSafe(|| self.run(&state, (0, hook), &flipped, true, None)));
        let mut forks = forks.take();
        if let (Some(answer), Ok(Ok((finding, _)))) = (forks.answer.take(), &ended) {
            answer.give(finding.encode());
        }
        forks.wait_for_all_but(0);
        ended.unwrap_or_else(|panic| resume_unwind(panic))?;
        forks.findings.resize(indices.len(), None);
        Ok(forks.findings)
    }
}

#[derive(Default)]
struct Forks {
    findings: Vec<Option<Finding>>,
    /// The copies for the upsets after those.
    running: VecDeque<Option<Child>>,
    /// Only a copy has it.
    answer: Option<Answer>,
}

impl Forks {
    fn wait_for_all_but(&mut self, count: usize) {
        let oldest = self.running.drain(..self.running.len().saturating_sub(count));
        self.findings.extend(oldest.map(|child| Finding::decode(child?.wait()?)));
    }
}
