//! The traffic of an upset campaign, and what is seen of it at the links and the host.
//!
//! A run has phases: the links start, the traffic flows, and then up to three probes ask whether the
//! device still works. The first run learns what each phase delivers, and later ones wait for that.

mod conductor;
mod observation;
mod senders;
mod traffic;
mod watchers;

use std::cell::Cell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use conductor::Conductor;
pub use observation::{Channel, Content, EEP, EOP, Mark, Observation, START, TRAFFIC, packets};
use spwsim_component::framework::Simulation;
use spwsim_component::{Context, Slot, Target, link_tests};
use spwsim_device::HostBus;
use spwsim_kernel::Interruption;
use spwsim_kernel::journal::Journal;
use spwsim_link::{Harness, Ports};
use spwsim_model::{Error, Instance};
use spwsim_protocol::Time;
use spwsim_script::{Place, Program, Reference};
use traffic::Traffic;

use crate::options::Options;
use crate::simulation::{clocked, power_on, report_violation};

/// A user's script, and the unit of it that runs.
pub type Script = (Arc<Program>, usize);

/// A hash of the model's whole state, or `None` while the run must not end early.
pub type Fingerprint = Rc<dyn Fn() -> Option<u128>>;

/// What every run of a campaign does.
pub struct Experiment {
    target: Arc<Target>,
    script: Option<Script>,
    seed: u64,
    /// How long the last probe waits.
    patience: Time,
    traffic: Traffic,
    channels: Vec<Channel>,
}

/// What one run goes by.
#[derive(Clone, Default)]
pub struct Guide {
    /// The run that has learnt what each phase delivers. Without it, this is that run.
    pub reference: Option<Arc<Observation>>,
    /// The clean run. With it, this one ends as soon as its outcome is sure. Without it, this one
    /// leaves checkpoints for others.
    pub clean: Option<Arc<Observation>>,
    /// Without it, there are no checkpoints.
    pub fingerprint: Option<Fingerprint>,
}

impl Experiment {
    /// Without a script, the traffic is the one for the device's kind.
    pub fn new(
        target: &Arc<Target>,
        script: Option<Script>,
        seed: u64,
        patience: Time,
    ) -> Arc<Self> {
        let target = match script {
            Some(_) => target.clone(),
            None => Arc::new(link_tests::view(target, 0)),
        };
        let (traffic, channels) = (Traffic::new(&target, seed), watchers::channels(&target));
        Arc::new(Self { target, script, seed, patience, traffic, channels })
    }

    /// What is watched, in the order of [`Observation::words`].
    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// Whether the traffic is a user's.
    pub fn has_script(&self) -> bool {
        self.script.is_some()
    }

    /// Whether all that the harness remembers is in a checkpoint. That of scripts, memories and
    /// buses is not.
    fn can_rejoin(&self) -> bool {
        let host = &self.target.configuration().host;
        self.script.is_none()
            && (host.bus == HostBus::Fifo && host.read_latency <= 1 && host.idle_cycles == 0)
            && self.target.configuration().buses.is_empty()
            && self.target.interface().signal("MEM_STB").is_none()
    }

    /// Makes one run, from power-on.
    pub fn run(
        self: &Arc<Self>,
        instance: Instance,
        guide: Guide,
        waves: Option<&Path>,
    ) -> Result<Observation, Error> {
        let options = Options { waves: waves.map(Into::into), ..Options::default() };
        waves.into_iter().try_for_each(|path| instance.open_waves(path))?;
        let (configuration, mut random) =
            (self.target.configuration(), fastrand::Rng::with_seed(self.seed));
        let ports = Ports::new(&instance, configuration.links.len(), random.u64(..));
        let harness =
            Harness::new(vec![(clocked(instance, configuration), ports)], false, Arc::default());
        let place = Place::file(&configuration.device_file);
        let first = Reference { id: "traffic".into(), title: String::new(), place };
        let journal = Journal::new(&first, configuration.number, false);
        let simulation = Simulation::new(harness, journal, self.target.clone(), random, false);
        let context = Context::new(Rc::new(simulation), Slot::default());

        let conductor = Rc::new(Conductor::new(&context, self, guide));
        let is_over = Rc::new(Cell::new(false));
        context.spawn({
            let (context, conductor, is_over) =
                (context.clone(), conductor.clone(), is_over.clone());
            async move {
                if power_on(&context, &options).await {
                    conductor.conduct().await;
                }
                is_over.set(true);
            }
        });
        let harness = &context.simulation().harness;
        let report =
            |node, link, violation| report_violation(&context.at(Slot::new(node, link)), violation);
        let ending = harness.run(Options::TIME_LIMIT, &|| is_over.get(), &report);
        if waves.is_some() {
            harness.close_waves();
        }
        harness.drop_tasks();
        let mut observation = conductor.take_observation();
        observation.stopped = ending.err().map(|interruption| match interruption {
            Interruption::Model(stopped) => stopped.to_string(),
            Interruption::TimeLimit | Interruption::Livelock => "the traffic does not end".into(),
        });
        let cases = context.journal().verdicts(&[], true);
        observation.faults = cases.into_iter().flat_map(|case| case.faults).collect();
        context.simulation().drop_states();
        Ok(observation)
    }
}
