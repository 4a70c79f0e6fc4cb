//! One run of one unit of a script, from power-on to its verdicts.

use std::collections::BTreeSet;
use std::path::Path;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use spwsim_component::framework::Simulation;
use spwsim_component::framework::report::{log_model_output, raise};
use spwsim_component::link_tests::{self, LinkTests};
use spwsim_component::rehearsal::first_reference;
use spwsim_component::{Context, Level, Slot, Target, span};
use spwsim_device::CLOCKS;
use spwsim_kernel::journal::Journal;
use spwsim_kernel::{Interruption, Node};
use spwsim_link::{Harness, Ports};
use spwsim_model::{Configuration, Error, Instance, Model};
use spwsim_protocol::{MICROSECOND, Time, Violation};
use spwsim_results::{Case, Timeline};
use spwsim_script::Program;

use crate::options::Options;
use crate::sequencer::Sequencer;
use crate::{components, functional, network, recording, stalls, unknown};

/// The power-on reset lasts at least this long, and this many periods of the slowest clock.
const RESET_TIME: Time = 2 * MICROSECOND;
const RESET_PERIODS: Time = 8;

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
    /// The files that the script and the designs have read while they ran.
    pub files_read: BTreeSet<PathBuf>,
}

/// Runs one of a checked program's [units](Program::units) on a fresh instance of `model`.
pub fn simulate(
    model: &Model,
    target: &Arc<Target>,
    program: &Arc<Program>,
    unit: usize,
    options: &Options,
) -> Result<Run, Error> {
    let tests_a_link = LinkTests::of(program, target).is_some();
    let target = &match tests_a_link {
        true => Arc::new(link_tests::view(target, options.link.unwrap_or(0))),
        false => target.clone(),
    };
    let planned = &program.units()[unit];
    let first = first_reference(program, planned);
    // Cases that start alike would all meet the same first values and phases.
    let mut random = fastrand::Rng::with_seed(
        first.id.bytes().fold(options.seed, |seed, byte| seed.rotate_left(7) ^ u64::from(byte)),
    );
    let members = target.members.as_ref();
    let models = members.map_or(std::slice::from_ref(model), |members| &members.models);
    let waves_of = |node, path: &Path| match members {
        Some(members) => network::waves_of(&members.network, node, path),
        None => path.to_owned(),
    };
    let mut nodes = Vec::new();
    for (node, model) in models.iter().enumerate() {
        let instance = model.instantiate(random.u64(..))?;
        instance.set_assertions(false);
        if let Some(path) = &options.waves {
            instance.open_waves(&waves_of(node, path))?;
        }
        let configuration = target.of_node(node).configuration();
        let ports = Ports::new(&instance, configuration.links.len(), random.u64(..));
        nodes.push((clocked(instance, configuration), ports));
    }
    if let Some(members) = members {
        network::wire(&members.network, &mut nodes);
    }
    let mut journal = Journal::new(&first, target.configuration().number, planned.independent);
    journal.stop_at_first_fault |= options.stop_at_first_fault;
    let harness = Harness::new(nodes, members.is_some(), options.heartbeat.clone());
    let simulation =
        Simulation::new(harness, journal, target.clone(), random, options.shift_phases);
    let context = Context::new(Rc::new(simulation), Slot::default());
    context.spawn(run_script(context.clone(), options.clone(), program.clone(), unit));
    let harness = &context.simulation().harness;
    let is_over = || context.journal().is_closed();
    let report = |node, instance, violation| {
        report_violation(&context.at(Slot::new(node, instance)), violation);
    };
    if let Err(interruption) = harness.run(options.time_limit, &is_over, &report) {
        explain(&context, options, interruption);
    }
    stalls::warn_of_rates(&context);
    let instance = context.instance();
    let mut files_read = std::mem::take(&mut context.journal().files_read);
    files_read.extend(context.every_node().flat_map(|node| node.instance().files_opened()));
    if options.waves.is_some() {
        harness.close_waves();
    }
    let bins = if options.coverage { functional::counts(&context) } else { Vec::new() };
    harness.drop_tasks();
    let holds_checks = program.holds(planned, |command| target.vocabulary.is_check(command));
    let mut cases = context.journal().verdicts(&planned.references, holds_checks);
    if tests_a_link {
        link_tests::name_cases(target, &mut cases);
    }
    let timeline = if options.timeline {
        recording::take_timeline(&context, &cases)
    } else {
        Timeline::default()
    };
    context.simulation().drop_states();
    if let Some(path) = &options.waves {
        let path = waves_of(0, path);
        // The waves are of use without it.
        _ = recording::write_layout(&path, &context, options.labels.as_deref(), &cases);
    }
    Ok(Run { cases, instance, bins, timeline, files_read })
}

/// A node with the harness's clocks, and any others that the configuration names.
pub(crate) fn clocked(instance: Instance, configuration: &Configuration) -> Node {
    let mut node = Node::new(instance);
    let own = configuration.clocks.keys().map(String::as_str);
    CLOCKS.into_iter().chain(own).for_each(|name| _ = node.add_clock(name));
    let [write, system] = ["TX_WRCLK", "SYSCLK"].map(|name| node.add_clock(name));
    node.follow_clock(write, system);
    node
}

pub(crate) fn report_violation(link: &Context, Violation { rule, description }: Violation) {
    if unknown::is_on_wires(link) {
        // That is reported by itself, in this instant.
        return;
    }
    let clause = rule.clause_in(link.link().monitor().edition());
    let message = format!("wire monitor: the device {description} (ECSS {clause})");
    raise(link, &message, Some((Level::Error, "WIRE_MONITOR")), Some(link.slot().instance));
}

async fn run_script(context: Context, options: Options, program: Arc<Program>, unit: usize) {
    if power_on(&context, &options).await
        && set_up_after_reset(&context, &program).await
        && Sequencer::new(&context).run(&program, &program.units()[unit]).await
    {
        for node in context.every_node() {
            let finished = node.pins().with_instance(|instance| instance.finish());
            log_model_output(&node);
            if let Err(stopped) = finished {
                context.report(&format!("the model stopped: {stopped}"));
            }
        }
        context.journal().finish(context.elapsed());
    }
}

/// Lets the links start for a link test, and runs the late set-up scripts. False if one fails.
async fn set_up_after_reset(context: &Context, program: &Program) -> bool {
    if LinkTests::of(program, context.whole_target()).is_some() {
        let pins = context.pins();
        if let Some(start) = pins.signal("AUTO_START").or_else(|| pins.signal("LINK_START")) {
            pins.set(&start, 1);
        }
    }
    for node in context.every_node() {
        for setup in &node.target().late_setups {
            if !Sequencer::for_own_device(&node).set_up(setup).await {
                return false;
            }
        }
    }
    true
}

/// Brings the bench to time zero. False if the set-up script fails.
pub(crate) async fn power_on(context: &Context, options: &Options) -> bool {
    let mut length = RESET_TIME;
    for node in context.every_node() {
        if !enter_reset(&node).await {
            return false;
        }
        length = length.max(RESET_PERIODS * node.clocks().slowest_period());
    }
    let end = (context.now() + length).next_multiple_of(MICROSECOND);
    if options.coverage {
        // Random first values reach code that no script could.
        context.sleep(length / 2).await;
        context.pins().with_instance(|instance| instance.take_coverage(&mut []));
    }
    context.sleep_until(end).await;

    context.simulation().harness.mark_time_zero(options.waves.is_some());
    for node in context.every_node() {
        let edition = components::declared_edition(node.target()).unwrap_or_default();
        node.link().siblings().hold_to(edition);
        node.link().siblings().connect(node.pins());
        node.pins().with_instance(|instance| instance.set_assertions(true));
        node.pins().set_if_mapped("RST_N", 1);
        components::attach_memory(&node);
        components::attach_host(&node);
        unknown::start(&node);
    }
    context.settle().await;
    if options.coverage {
        functional::start(context);
    }
    if options.timeline {
        recording::start(context);
    }
    if let Some(timeline) = &options.labels {
        recording::start_labelling(context, timeline);
    }
    true
}

/// Resets this node and starts its clocks. False if its set-up script fails.
async fn enter_reset(context: &Context) -> bool {
    let target = context.target();
    // Verilator can miss an asynchronous reset that is low from the first evaluation.
    context.pins().set_if_mapped("RST_N", 1);
    context.pins().set_if_mapped("CFG_MAXCREDIT", target.full_credit());
    spwsim_buses::start(context);
    context.settle().await;
    context.pins().set_if_mapped("RST_N", 0);
    for (name, period) in &target.first_clocks {
        if let Some(clock) = context.clocks().find(name) {
            context.run_clock(clock, *period);
        }
    }
    if let Some(setup) = &target.setup
        && !Sequencer::for_own_device(context).set_up(setup).await
    {
        return false;
    }
    network::apply_network_file(context);
    true
}

fn explain(context: &Context, options: &Options, interruption: Interruption) {
    let mut message = match interruption {
        Interruption::Model(stopped) => format!("the model stopped: {stopped}"),
        Interruption::Livelock => "tasks keep waking each other, and no time passes".into(),
        Interruption::TimeLimit => format!(
            "the script has not finished at the limit of {} of simulated time (--time-limit)",
            span(options.time_limit)
        ),
    };
    for command in context.executors().unfinished(&context.target().vocabulary) {
        message += &format!("\nstill waiting: {command}");
    }
    context.report(&(message + &stalls::explain(context)));
    context.journal().stop(context.elapsed());
}
