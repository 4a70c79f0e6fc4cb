//! One run of one unit of a script, from power-on to its verdicts.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use spwsim_device::CLOCKS;
use spwsim_kernel::{Interruption, Node};
use spwsim_link::{Harness, Ports};
use spwsim_model::{Configuration, Error, Instance, Model};
use spwsim_protocol::{MICROSECOND, Time, Violation};
use spwsim_results::{Case, Timeline};
use spwsim_script::Program;

use crate::context::Bench;
use crate::journal::Journal;
use crate::rehearsal::first_reference;
use crate::{Context, Level, Slot, Target, span};

/// The power-on reset lasts at least this long, and this many periods of the slowest clock.
const RESET_TIME: Time = 2 * MICROSECOND;
const RESET_PERIODS: Time = 8;

/// How to run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Decides the registers' first values, jitter and every other random choice.
    pub seed: u64,
    /// The run fails when this much simulated time has passed.
    pub time_limit: Time,
    /// Gives each clock a random phase.
    pub shift_phases: bool,
    /// Ends the run at its first failed check, as if every case were independent.
    pub stop_at_first_fault: bool,
    /// Counts functional coverage, and forgets the code that ran before reset took hold.
    pub coverage: bool,
    /// Where to write waves. The model must have been built for them.
    pub waves: Option<PathBuf>,
    /// Records the [`Run::timeline`] of the device's links; in a network, the first device's.
    pub timeline: bool,
    /// The timeline of an earlier run with the same options, to label the waves with.
    pub labels: Option<Arc<Timeline>>,
    /// Changes all the time while the run makes headway, so that another thread can tell a hang.
    pub heartbeat: Arc<AtomicU64>,
}

impl Options {
    /// The limit on simulated time, unless another is given: 20 s.
    pub const TIME_LIMIT: Time = 20_000_000 * MICROSECOND;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            time_limit: Self::TIME_LIMIT,
            shift_phases: false,
            stop_at_first_fault: false,
            coverage: false,
            waves: None,
            timeline: false,
            labels: None,
            heartbeat: Arc::default(),
        }
    }
}

/// What a run leaves.
#[non_exhaustive]
pub struct Run {
    /// The verdicts.
    pub cases: Vec<Case>,
    /// The model as the run left it; in a network, the first device's.
    pub instance: Rc<Instance>,
    /// With [`Options::coverage`], the counts for [`Target::bins`].
    pub bins: Vec<u64>,
    /// With [`Options::timeline`], what happened on the links.
    pub timeline: Timeline,
}

/// Runs one of a checked program's [units](Program::units) on a fresh instance of `model`.
pub fn simulate(
    model: &Model,
    target: &Arc<Target>,
    program: &Arc<Program>,
    unit: usize,
    options: &Options,
) -> Result<Run, Error> {
    let planned = &program.units()[unit];
    let first = first_reference(program, planned);
    // Cases that start alike would all meet the same first values and phases.
    let mut random = fastrand::Rng::with_seed(
        first.id.bytes().fold(options.seed, |seed, byte| seed.rotate_left(7) ^ u64::from(byte)),
    );
    let members = target.members.as_ref();
    let mut nodes = Vec::new();
    for (node, model) in
        members.map_or(std::slice::from_ref(model), |all| &all.models).iter().enumerate()
    {
        let instance = model.instantiate(random.u64(..))?;
        instance.set_assertions(false);
        if let Some(path) = &options.waves {
            instance.open_waves(&members.map_or(path.clone(), |all| all.waves_of(node, path)))?;
        }
        let configuration = target.of_node(node).configuration();
        let ports = Ports::new(&instance, configuration.links.len(), random.u64(..));
        nodes.push((clocked(instance, configuration), ports));
    }
    members.inspect(|all| all.wire(&mut nodes));
    let bench = Bench {
        harness: Harness::new(nodes, members.is_some(), options.heartbeat.clone()),
        journal: RefCell::new(Journal::new(
            &first,
            target.configuration().number,
            planned.independent,
        )),
        lanes: Default::default(),
        target: target.clone(),
        options: options.clone(),
        states: Default::default(),
        random: RefCell::new(random),
    };
    let context = Context::new(Rc::new(bench), Slot::default());
    context.bench.journal.borrow_mut().stop_at_first_fault |= options.stop_at_first_fault;
    context.spawn(context.clone().run_script(program.clone(), unit));
    let harness = &context.bench.harness;
    let is_over = || context.bench.journal.borrow().is_closed();
    let report = |node, instance, violation| {
        report_violation(&context.at(Slot { node, instance }), violation);
    };
    if let Err(interruption) = harness.run(options.time_limit, &is_over, &report) {
        context.explain(interruption);
    }
    let instance = context.instance();
    if options.waves.is_some() {
        harness.close_waves();
    }
    let bins = if options.coverage { context.functional_counts() } else { Vec::new() };
    harness.drop_tasks();
    let holds_checks = program.holds(planned, |command| target.vocabulary.is_check(command));
    let cases = context.bench.journal.borrow_mut().verdicts(&planned.references, holds_checks);
    let timeline =
        if options.timeline { context.take_timeline(&cases) } else { Timeline::default() };
    drop(context.bench.states.take());
    if let Some(path) = &options.waves {
        let path = members.map_or(path.clone(), |all| all.waves_of(0, path));
        // The waves are of use without it.
        _ = crate::recording::write_layout(&path, &context, options.labels.as_deref(), &cases);
    }
    Ok(Run { cases, instance, bins, timeline })
}

/// A node with the harness's clocks, and any others that the configuration names.
fn clocked(instance: Instance, configuration: &Configuration) -> Node {
    let mut node = Node::new(instance);
    let own = configuration.clocks.keys().map(String::as_str);
    CLOCKS.into_iter().chain(own).for_each(|name| _ = node.add_clock(name));
    let [write, system] = ["TX_WRCLK", "SYSCLK"].map(|name| node.add_clock(name));
    node.follow_clock(write, system);
    node
}

fn report_violation(link: &Context, Violation { rule, description }: Violation) {
    let message = format!("wire monitor: the device {description} (ECSS {})", rule.clause());
    link.raise(&message, Some((Level::Error, "WIRE_MONITOR")), Some(link.slot.instance));
}

impl Context {
    async fn run_script(self, program: Arc<Program>, unit: usize) {
        if self.power_on().await && self.sequence(&program, &program.units()[unit]).await {
            for node in self.every_node() {
                let finished = node.instance().finish();
                node.log_model_output();
                if let Err(stopped) = finished {
                    self.report(&format!("the model stopped: {stopped}"));
                }
            }
            self.bench.journal.borrow_mut().finish(self.elapsed());
        }
    }

    /// Brings the bench to time zero. False if the set-up script fails.
    async fn power_on(&self) -> bool {
        let mut length = RESET_TIME;
        for node in self.every_node() {
            if !node.enter_reset().await {
                return false;
            }
            length = length.max(RESET_PERIODS * node.clocks().slowest_period());
        }
        let end = (self.now() + length).next_multiple_of(MICROSECOND);
        if self.bench.options.coverage {
            // Random first values reach code that no script could.
            self.sleep(length / 2).await;
            self.pins().with_instance(|instance| instance.take_coverage(&mut []));
        }
        self.sleep_until(end).await;

        self.bench.harness.mark_time_zero(self.bench.options.waves.is_some());
        for node in self.every_node() {
            node.link().siblings().connect(node.pins());
            node.pins().with_instance(|instance| instance.set_assertions(true));
            node.pins().set_if_mapped("RST_N", 1);
            crate::components::attach_memory(&node);
        }
        self.settle().await;
        if self.bench.options.coverage {
            self.start_functional_coverage();
        }
        if self.bench.options.timeline {
            self.start_recording();
        }
        self.bench.options.labels.iter().for_each(|timeline| self.start_labelling(timeline));
        true
    }

    /// Resets this node and starts its clocks. False if its set-up script fails.
    async fn enter_reset(&self) -> bool {
        let target = self.target();
        // Verilator can miss an asynchronous reset that is low from the first evaluation.
        self.pins().set_if_mapped("RST_N", 1);
        self.pins().set_if_mapped("CFG_MAXCREDIT", target.full_credit());
        self.start_buses();
        self.settle().await;
        self.pins().set_if_mapped("RST_N", 0);
        for (name, period) in &target.configuration().clocks {
            self.clock(name).inspect(|&clock| self.run_clock(clock, *period));
        }
        if let Some(setup) = &target.setup
            && !self.sequence(setup, &setup.units()[0]).await
        {
            return false;
        }
        self.apply_network_file();
        true
    }

    /// The simulation as each device sees it.
    pub(crate) fn every_node(&self) -> impl Iterator<Item = Self> {
        (0..self.bench.harness.node_count()).map(|node| self.at(Slot { node, instance: 0 }))
    }

    fn explain(&self, interruption: Interruption) {
        let mut message = match interruption {
            Interruption::Model(stopped) => format!("the model stopped: {stopped}"),
            Interruption::Livelock => "tasks keep waking each other, and no time passes".into(),
            Interruption::TimeLimit => format!(
                "the script has not finished at the limit of {} of simulated time (--time-limit)",
                span(self.bench.options.time_limit)
            ),
        };
        for command in self.unfinished() {
            message += &format!("\nstill waiting: {command}");
        }
        self.report(&(message + &self.stuck_packets()));
        self.bench.journal.borrow_mut().stop(self.elapsed());
    }
}
