//! `TB_TRAFFIC`: seeded flows of packets between partners, judged by a scoreboard.

use std::cell::RefCell;

use spwsim_component::{Call, Component, Failure, Objection, Outcome, Target, Verb, span};
use spwsim_protocol::{MICROSECOND, Time};
use spwsim_results::Measurement;
use spwsim_script::{Command, Kind, Parameter};

use super::TIMEOUT;
use crate::traffic::{Exchange, Figures, Flow, MOST_NUMBERS, TAG_LENGTH};

const PARTNER: Kind = Kind::Count(u32::MAX as u64);
const LENGTH: Kind = Kind::Count(1 << 20);
const DEFAULT_QUIET: Time = 10 * MICROSECOND;
/// A failure lists this many faults.
const SHOWN_FAULTS: usize = 10;

pub(super) fn component() -> Component {
    let size = [
        Parameter::new("packets", Kind::Count(MOST_NUMBERS as u64)),
        Parameter::new("shortest", LENGTH),
        Parameter::new("longest", LENGTH),
    ];
    let demands = [
        Parameter::option("MAY_LOSE", Kind::Count(MOST_NUMBERS as u64)),
        Parameter::option("ANY_ORDER", Kind::Flag),
        Parameter::option("MAX_LATENCY", Kind::Time),
        Parameter::option("MIN_RATE", Kind::Quantity),
    ];
    let ends = [Parameter::new("from", PARTNER), Parameter::new("to", PARTNER)];
    let route = [
        Parameter::new("address", Kind::Hex(8)).repeated().optional(),
        Parameter::option("ALSO", PARTNER).repeated(),
        Parameter::option("OR", PARTNER).repeated(),
        Parameter::option("DELETED", Kind::Count(255)),
    ];
    let verbs = vec![
        Verb::new(
            "FLOW",
            &[&ends[..], &size, &route, &demands].concat(),
            declare,
            "Declares packets from one partner to another: the address, then 4 or more bytes of cargo. \
             `ALSO` names further partners that get a copy, and `OR` those that may get it instead. \
             `DELETED` is how many address bytes are removed on the way; by default, the leading path \
             addresses. `MAY_LOSE` allows that many packets to go missing or end in EEP.",
        )
        .checked_by(check_flows),
        Verb::new(
            "ALL_TO_ALL",
            &[&size[..], &[Parameter::option("LOGICAL", Kind::Hex(8))], &demands].concat(),
            declare,
            "Declares a flow from every partner to every partner, itself included. The address is the \
             partner's number, added to `LOGICAL` if that is given.",
        )
        .checked_by(check_flows),
        Verb::new(
            "RUN",
            &[TIMEOUT, Parameter::option("QUIET", Kind::Time), Parameter::option("IGNORE", PARTNER).repeated()],
            run,
            "Sends the flows declared since the last `RUN`, as fast as the links take them, and reads every \
             partner but those to `IGNORE`. It fails if a packet is lost, duplicated, misrouted, changed, \
             interleaved or reordered. It ends when nothing has arrived for `QUIET` (10 us), and reports \
             each flow's latency and throughput.",
        )
        .checked_by(|command, target| check_partners(command, target, &["IGNORE"])),
    ];
    let help =
        "Seeded traffic between partners, which are given by number; in a network, `$name` is one.";
    Component::new("TB_TRAFFIC", help, verbs).queued().for_whole_bench()
}

/// The flows that the next `RUN` sends, each with the command that declared it.
#[derive(Default)]
struct Declared(RefCell<Vec<(Flow, Call)>>);

fn check_partners(command: &Command, target: &Target, arguments: &[&str]) -> Result<(), Objection> {
    let partners: Vec<_> = target.partners().iter().map(|&(number, _)| u64::from(number)).collect();
    for &name in arguments {
        let given = command.integers(name).iter().copied().chain(command.optional_integer(name));
        if let Some(unknown) = given.into_iter().find(|number| !partners.contains(number)) {
            let error = command.error(name, format!("there is no partner {unknown}"));
            return Err(error.with_help(format!("the partners are {partners:?}")).into());
        }
    }
    Ok(())
}

fn check_flows(command: &Command, target: &Target) -> Result<(), Objection> {
    check_partners(command, target, &["from", "to", "ALSO", "OR"])?;
    let number = |name| command.optional_integer(name).unwrap_or(0);
    let mut sinks = [&[number("to")], command.integers("ALSO"), command.integers("OR")].concat();
    sinks.sort_unstable();
    let highest = target.partners().last().map_or(0, |&(number, _)| u64::from(number));
    let rules = [
        ("packets", number("packets") > 0, "a flow needs at least one packet"),
        (
            "shortest",
            number("shortest") >= TAG_LENGTH as u64,
            "cargo needs 4 bytes, to number the packet",
        ),
        (
            "longest",
            number("longest") >= number("shortest"),
            "the longest packet is shorter than the shortest",
        ),
        ("OR", !command.has("OR") || !command.has("ALSO"), "give either ALSO or OR"),
        ("to", sinks.windows(2).all(|pair| pair[0] != pair[1]), "a partner is named twice"),
        (
            "DELETED",
            number("DELETED") <= command.integers("address").len() as u64,
            "the address has fewer bytes than that",
        ),
        (
            "MAY_LOSE",
            number("MAY_LOSE") < number("packets"),
            "a flow that may lose every packet checks nothing",
        ),
        (
            "MIN_RATE",
            !command.has("MIN_RATE") || command.quantity("MIN_RATE").is_frequency(),
            "expected a bit rate, such as `70 Mb/s`",
        ),
        (
            "LOGICAL",
            command.has("to") || number("LOGICAL") + highest <= 0xFF,
            "the last partner's address would be past FF",
        ),
    ];
    match rules.into_iter().find(|&(_, holds, _)| !holds) {
        Some((argument, _, message)) => Err(command.error(argument, message).into()),
        None => Ok(()),
    }
}

async fn declare(call: Call) -> Outcome {
    let (command, target) = (call.command(), call.whole_target());
    let number = |name| command.optional_integer(name).map(|number| number as usize);
    let list = |name| command.integers(name).iter().map(|&number| number as usize);
    let routes: Vec<(usize, Vec<usize>, Vec<u8>)> = match number("from").zip(number("to")) {
        Some((from, to)) => {
            let sinks = [to].into_iter().chain(list("ALSO")).chain(list("OR")).collect();
            vec![(from, sinks, list("address").map(|byte| byte as u8).collect())]
        }
        None => {
            let partners: Vec<_> =
                target.partners().iter().map(|&(number, _)| number as usize).collect();
            let route = |from, to: usize| {
                (from, vec![to], vec![(number("LOGICAL").unwrap_or(0) + to) as u8])
            };
            partners
                .iter()
                .flat_map(|&from| partners.iter().map(move |&to| route(from, to)))
                .collect()
        }
    };
    let declared = call.state(Declared::default);
    if declared.0.borrow().len() + routes.len() > MOST_NUMBERS {
        return Err(Failure::fatal(format!("the limit is {MOST_NUMBERS} flows in one RUN")));
    }
    let [packets, shortest, longest] =
        ["packets", "shortest", "longest"].map(|name| command.integer(name) as usize);
    for (source, sinks, address) in routes {
        let mut flow = Flow::new(source, sinks, address, packets, shortest..=longest);
        flow.deleted = number("DELETED").unwrap_or(flow.deleted);
        flow.may_lose = number("MAY_LOSE").unwrap_or(0);
        (flow.to_any, flow.any_order) = (command.has("OR"), command.has("ANY_ORDER"));
        flow.rename(|partner| target.partner_name(partner));
        declared.0.borrow_mut().push((flow, call.clone()));
    }
    Ok(())
}

async fn run(call: Call) -> Outcome {
    let command = call.command();
    let (flows, declarations): (Vec<_>, Vec<_>) =
        call.state(Declared::default).0.take().into_iter().unzip();
    let ignored = |partner: usize| command.integers("IGNORE").contains(&(partner as u64));
    if flows.is_empty() {
        return Err(Failure::fatal("no flow has been declared since the last RUN"));
    }
    if let Some(flow) =
        flows.iter().find(|flow| flow.sinks.iter().chain([&flow.source]).any(|&one| ignored(one)))
    {
        return Err(Failure::fatal(format!("flow {flow} uses a partner that is to be ignored")));
    }
    let mut partners = call.whole_target().partners();
    partners.retain(|&(number, _)| !ignored(number as usize));

    let exchange = Exchange::start(&call, flows, &partners);
    let quiet = command.optional_integer("QUIET").unwrap_or(DEFAULT_QUIET);
    let ended = call.in_time(exchange.until_over(&call, quiet)).await.is_some();
    let mut faults = exchange.stop(&call, ended);
    if faults.len() > SHOWN_FAULTS {
        let more = faults.split_off(SHOWN_FAULTS).len();
        faults.push(format!("and {more} more"));
    }
    if !ended {
        faults.insert(0, "the traffic to end".into());
        return Err(call.timed_out(faults.join("\n")));
    }
    if faults.is_empty() {
        for ((flow, figures), declaration) in exchange.scoreboard().figures().zip(&declarations) {
            faults.extend(report(&call, flow, figures, declaration.command()));
        }
    }
    if faults.is_empty() { Ok(()) } else { Err(Failure::new(faults.join("\n"))) }
}

/// Records a flow's figures, and gives the reason if they are not what its declaration demands.
fn report(call: &Call, flow: &Flow, figures: &Figures, declaration: &Command) -> Option<String> {
    let mean = (figures.total_latency / figures.delivered as u128) as Time;
    let rate = (8 * figures.cargo_bytes) as f64 * 1e6 / figures.duration as f64;
    let most_allowed = declaration.optional_integer("MAX_LATENCY");
    let least_rate =
        declaration.has("MIN_RATE").then(|| declaration.quantity("MIN_RATE").to_si() * 1e-6);
    let nanoseconds = |time: Time| time as f64 * 1e-3;
    for measurement in [
        Measurement::new(&format!("{flow} mean latency"), "ns", nanoseconds(mean), None, None),
        Measurement::new(
            &format!("{flow} worst latency"),
            "ns",
            nanoseconds(figures.most_latency),
            None,
            most_allowed.map(nanoseconds),
        ),
        Measurement::new(&format!("{flow} throughput"), "Mb/s", rate, least_rate, None),
    ] {
        call.journal().measure(call.case(), measurement);
    }
    let [least, mean, most] =
        [figures.least_latency, mean, figures.most_latency].map(|time| nanoseconds(time) * 1e-3);
    let seen = format!(
        "flow {flow}: {} packets delivered, latency {least:.3} / {mean:.3} / {most:.3} us (least / mean / worst), throughput {rate:.2} Mb/s",
        figures.delivered
    );
    if let Some(limit) = most_allowed.filter(|&limit| figures.most_latency > limit) {
        return Some(format!("{seen}: expected a latency of at most {}", span(limit)));
    }
    if let Some(limit) = least_rate.filter(|&limit| rate < limit) {
        return Some(format!("{seen}: expected at least {limit:.2} Mb/s"));
    }
    call.pass(seen);
    None
}
