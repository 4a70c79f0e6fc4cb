//! What the wires show of a network's cables: the state of each end, and ends that are too fast.

use spwsim_component::Context;
use spwsim_link::Link;
use spwsim_model::{End, Network};
use spwsim_protocol::LinkState;
use spwsim_results::Remark;

/// The most cables whose states are listed.
const LISTED: usize = 32;
/// Every receiver must take a start at up to this rate, in Mb/s.
const FASTEST_START: f64 = 11.0;
/// Clocks are a little apart, and edges are timed to the picosecond.
const TOLERANCE: f64 = 1.01;

fn link_at(context: &Context, member: usize, link: usize) -> Link {
    context.simulation().harness.links(member).into_link(link)
}

/// Whether an end seems to be in Run, and its state in words. A device is known by its wires.
fn state_of(context: &Context, end: End, far: End) -> (bool, String) {
    let End::Port { member, link } = end else {
        let End::Port { member, link } = far else { return (false, "is on no device".into()) };
        let state = link_at(context, member, link).partner().status().state;
        return (state == LinkState::Run, format!("is in {state}"));
    };
    let link = link_at(context, member, link);
    let monitor = link.monitor();
    let state = match (monitor.sent().counts.fcts, monitor.received().counts.fcts) {
        _ if monitor.starts() == 0 => return (false, "has never started".into()),
        _ if !monitor.is_sending(context.now()) => "silent",
        (0, _) => "in Started",
        (_, 0) => "in Connecting",
        _ => "in Run",
    };
    match monitor.starts() {
        1 => (state == "in Run", format!("is {state}")),
        starts => (false, format!("is {state} after {starts} starts")),
    }
}

/// Each end that has sent faster than the device file of the other end allows.
fn overruns(context: &Context, network: &Network) -> Vec<String> {
    let ways = network.cables.iter().flat_map(|it| [it.ends, [it.ends[1], it.ends[0]]]);
    let overrun = |[sender, receiver]: [End; 2]| {
        let End::Port { member, link } = receiver else { return None };
        let limit = network.members[member].configuration.limits.max_receive_rate?.to_si() / 1e6;
        let null = link_at(context, member, link).monitor().received().shortest_null()?;
        let rate = 8e6 / null as f64;
        (rate > TOLERANCE * limit.max(FASTEST_START)).then(|| {
            format!(
                "{} sends at {rate:.0} Mb/s, but {} receives at most {limit} Mb/s; slow the sender down",
                network.name(sender),
                network.name(receiver)
            )
        })
    };
    ways.filter_map(overrun).collect()
}

/// Warns of those ends, at the end of a run.
pub(crate) fn warn_of_rates(context: &Context) {
    let Some(members) = &context.whole_target().members else { return };
    for message in overruns(context, &members.network) {
        let mut journal = context.journal();
        let case = journal.current();
        journal.case_mut(case).warnings.push(Remark::new("", &message));
    }
}

/// Lines for a time-out. Cables that are not up, or have been down, come first.
pub(super) fn explain(context: &Context, network: &Network) -> Vec<String> {
    let describe = |[one, other]: [End; 2]| {
        let [near, far] =
            [(one, other), (other, one)].map(|(end, far)| state_of(context, end, far));
        let [one, other] = [one, other].map(|end| network.name(end));
        (near.0 && far.0, format!("  {one} {}; {other} {}", near.1, far.1))
    };
    let mut cables = Vec::from_iter(network.cables.iter().map(|cable| describe(cable.ends)));
    cables.sort_by_key(|(is_up, _)| *is_up);
    let mut lines = overruns(context, network);
    lines.extend((!cables.is_empty()).then(|| "the links:".into()));
    let more = cables.len().saturating_sub(LISTED);
    lines.extend(cables.into_iter().take(LISTED).map(|(_, line)| line));
    lines.extend((more > 0).then(|| format!("  and {more} more")));
    lines
}
