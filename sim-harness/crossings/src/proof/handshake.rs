//! Whether data is at rest whenever another domain takes it.
//!
//! The clocks have edges in any order. Where both have one in the same step, the destination may
//! see the data from before it or from after it. The two must make no difference.

use std::collections::BTreeSet;

use super::machine::{Answer, Machine, STATE_LIMIT, Solver, View, attempts};
use crate::clocks::DomainId;
use crate::graph::{Bit, Leaf};
use crate::paths::{Chain, End, Paths, Pin};

/// How many flip-flops a request may pass, there and back, in the part that the proof takes in.
const ROUND_TRIP: usize = 9;
/// The first attempt leaves wider words free, as data and counters that have no part in a handshake.
const CONTROL_WIDTH: usize = 3;
/// The second takes in words up to this width, such as one-hot states.
const STATE_WIDTH: usize = 8;
/// How many cycles may lie between a request's synchroniser and the taking of the data.
const REQUEST_DEPTH: usize = 3;
/// Without an acknowledge, requests are taken to be this many destination cycles apart.
pub(crate) const SPACING: usize = 8;
/// How many source cycles data may change ahead of its request.
const LEAD: usize = 3;

pub(crate) enum Handshake {
    /// It holds at any clock rates.
    Proved,
    /// It holds if the changes of this register keep the [`SPACING`].
    ProvedIfSpaced(usize),
    /// No synchronised signal has any say in when the data is taken.
    NoRequest,
    Not(Answer),
}

/// `data` is read by `ends`. Of those, `copies` only pass it on, so it is their readers that count.
pub(crate) fn handshake(
    paths: &Paths,
    data: &[usize],
    ends: &[&End],
    synchronisers: &[&Chain],
    solver: Solver,
) -> Handshake {
    let (circuit, registers) = (paths.circuit, &paths.circuit.registers);
    let domains: [Option<DomainId>; 2] = [paths.domain(Leaf::Register(data[0])), ends[0].domain];
    let (mut copies, mut takers) = (BTreeSet::new(), Vec::new());
    for &end in ends {
        match paths.chain(end) {
            Some(chain) => copies.extend(chain.stages),
            None => takers.push(end),
        }
    }
    let is_copy = |end: &End| matches!(end.pin, Pin::Data(index) if copies.contains(&index));
    takers
        .extend(copies.iter().flat_map(|&it| paths.other_readers(it)).filter(|end| !is_copy(end)));
    let copied = copies.iter().map(|&index| registers[index].data);
    let read: Vec<_> =
        takers.iter().flat_map(|end| end.bits.iter().copied()).chain(copied).collect();

    let domain = |index| paths.domain(Leaf::Register(index));
    let near = circuit.registers_behind(read.clone(), REQUEST_DEPTH, |it| domain(it) == domains[1]);
    let request = |chain: &&Chain| match chain.source {
        Leaf::Register(source) if domain(source) == domains[0] && !data.contains(&source) => {
            let is_near = chain.stages.iter().any(|stage| near.contains(stage));
            (is_near && !paths.resets.is_reset(chain.source)).then_some(source)
        }
        _ => None,
    };
    let requests = synchronisers.iter().filter_map(request);
    let Some(request) = requests.max_by_key(|&request| kinship(paths, data, request)) else {
        return Handshake::NoRequest;
    };

    // The first attempt has the source's controls, and what the request moves on its way there and back.
    let sources =
        Vec::from_iter(data.iter().chain([&request]).map(|&index| registers[index].output));
    let moved = moved_by(paths, request);
    let roots = || read.iter().chain(&sources).copied();
    let width = |index: usize| circuit.signals[registers[index].signal].width;
    let is_stage = |index: usize| {
        synchronisers.iter().any(|chain| {
            chain.stages.contains(&index)
                && chain
                    .stages
                    .iter()
                    .filter(|&&it| registers[it].signal == registers[index].signal)
                    .count()
                    > 1
        })
    };
    let is_control = |index: usize| width(index) <= CONTROL_WIDTH || is_stage(index);
    let mut least =
        circuit.registers_behind(roots(), ROUND_TRIP, |it| moved.contains(&it) && is_control(it));
    least.extend(circuit.registers_behind(sources.clone(), 1, |it| {
        data.contains(&it) || (domain(it) == domains[0] && is_control(it))
    }));
    least.extend(copies.iter().chain(data).chain([&request]));
    let more = circuit.registers_behind(roots(), ROUND_TRIP, |it| {
        domains.contains(&domain(it)) && !data.contains(&it) && width(it) <= STATE_WIDTH
    });
    let clock = takers.iter().chain(ends).find_map(|end| end.clock);
    let mut answer = Answer::Sometimes;
    for state in attempts(least, more) {
        let mut machine = Machine::new(paths, &state, true);
        let differs = differs(&mut machine, paths, data, &copies, &takers);
        answer = machine.ask(differs, solver);
        if answer == Answer::Never {
            return Handshake::Proved;
        }
        let Some(clock) = clock else { continue };
        let bad = despite_spacing(&mut machine, paths, differs, (data, request), clock);
        match machine.ask(bad, solver) {
            Answer::Never => return Handshake::ProvedIfSpaced(request),
            Answer::Sometimes if answer == Answer::Sometimes => {}
            _ => return Handshake::Not(Answer::Undecided),
        }
    }
    Handshake::Not(answer)
}

/// A register, and those that it has a say in within a round trip.
fn moved_by(paths: &Paths, request: usize) -> BTreeSet<usize> {
    let (mut moved, mut front) = (BTreeSet::from([request]), vec![request]);
    for _ in 0..ROUND_TRIP {
        let ends = front.iter().flat_map(|&index| paths.other_readers(index));
        let register = |end: &End| match end.pin {
            Pin::Data(index) | Pin::Reset(index) => Some(index),
            _ => None,
        };
        front = ends.filter_map(register).filter(|&index| moved.insert(index)).collect();
        if moved.len() > STATE_LIMIT {
            front.iter().for_each(|index| _ = moved.remove(index));
            break;
        }
    }
    moved
}

/// How much of what loads the data also moves a register: in the same cycle, and in the next ones.
fn kinship(paths: &Paths, data: &[usize], register: usize) -> [usize; 2] {
    let (circuit, next) = (paths.circuit, |index: usize| paths.circuit.registers[index].next);
    let loads = circuit.graph.support(data.iter().map(|&index| next(index)));
    let behind = circuit.registers_behind([next(register)], LEAD - 2, |_| true);
    [vec![register], Vec::from_iter(behind)].map(|registers| {
        let moves = circuit.graph.support(registers.into_iter().map(next));
        moves.iter().filter(|&leaf| loads.contains(leaf) && !paths.resets.is_reset(*leaf)).count()
    })
}

/// High when it matters to a taker whether the data was seen before this step's change or after it.
fn differs(
    machine: &mut Machine,
    paths: &Paths,
    data: &[usize],
    copies: &BTreeSet<usize>,
    takers: &[&End],
) -> Bit {
    let registers = &paths.circuit.registers;
    let mut early = View::new();
    for &index in data {
        let next = machine.next.get(&index).copied().unwrap_or_else(|| machine.input());
        early.insert(registers[index].output.node(), next);
    }
    for &index in copies {
        early.insert(registers[index].output.node(), machine.latch(paths.resets.state[index]));
    }
    for &index in copies {
        let held = early[&registers[index].output.node()];
        let offered = machine.in_view(&mut early, registers[index].data);
        let next = machine.clocked(index, held, offered);
        machine.set(held, next);
    }
    let mut any = Bit::LOW;
    for end in takers {
        let looks = end.clock.map_or(Bit::HIGH, |clock| machine.edge(clock));
        for &bit in &end.bits {
            let (one, other) = (machine.now(bit), machine.in_view(&mut early, bit));
            let differs = machine.graph.xor(one, other);
            let matters = machine.graph.and(looks, differs);
            any = machine.graph.or(any, matters);
        }
    }
    any
}

/// High for a fault that spacing the requests does not cure: the data differs when none is under way,
/// or it changes while one is, and not for a next one that comes too soon, within [`LEAD`] cycles.
fn despite_spacing(
    machine: &mut Machine,
    paths: &Paths,
    differs: Bit,
    (data, request): (&[usize], usize),
    destination: Bit,
) -> Bit {
    let mut changes = |index: usize| {
        let now = machine.now(paths.circuit.registers[index].output);
        machine.graph.xor(now, machine.next.get(&index).copied().unwrap_or(now))
    };
    let (requested, changed) =
        (changes(request), Vec::from_iter(data.iter().map(|&it| changes(it))));
    let (was_disturbed, was_too_soon) = (machine.latch(false), machine.latch(false));
    let edge = machine.edge(destination);
    let counts = machine.graph.and(edge, !was_disturbed);
    let is_spaced = timer(machine, SPACING, counts, requested, true);

    let changed = machine.graph.any(changed);
    let changes_under_way = machine.graph.and(changed, !is_spaced);
    let is_disturbed = machine.graph.any([was_disturbed, changes_under_way, differs]);
    machine.set(was_disturbed, is_disturbed);
    let may_request = machine.graph.and(is_spaced, !was_disturbed);
    let too_soon = machine.graph.and(requested, !may_request);
    let too_soon = machine.graph.or(was_too_soon, too_soon);
    machine.set(was_too_soon, too_soon);

    let source = machine.edge(paths.circuit.registers[request].clock);
    let has_lasted = timer(machine, LEAD, source, !was_disturbed, false);
    let is_unasked = machine.graph.and(differs, is_spaced);
    let fault = machine.graph.or(has_lasted, is_unasked);
    machine.graph.and(fault, !too_soon)
}

/// High once `counts` has been high `length` times since `restarts` was.
fn timer(machine: &mut Machine, length: usize, counts: Bit, restarts: Bit, first: bool) -> Bit {
    (0..length).fold(Bit::HIGH, |before, _| {
        let stage = machine.latch(first);
        let counted = machine.graph.mux(counts, before, stage);
        let next = machine.graph.and(counted, !restarts);
        machine.set(stage, next);
        stage
    })
}
