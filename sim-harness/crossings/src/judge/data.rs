//! The crossings of all but resets.

use std::collections::{BTreeMap, BTreeSet};

use super::row::{self, list};
use crate::clocks::DomainId;
use crate::finding::{Crossing, Kind, Status};
use crate::graph::{Bit, Leaf};
use crate::paths::{Chain, End, Paths, Pin};
use crate::proof::{Answer, Gray, Handshake, SPACING, Solver, gray, handshake};

/// How many clock cycles a pointer may lag behind the counter that it stands for.
const POINTER_LAG: usize = 1;

/// The bits of one signal, and the ends in one domain that read them.
#[derive(Default)]
struct Group<'a> {
    sources: BTreeSet<Leaf>,
    ends: Vec<&'a End>,
}

/// A safe crossing through synchronisers, which may tell a reader what it can read.
struct Pointer {
    domains: (Option<DomainId>, Option<DomainId>),
    name: String,
    is_gray: bool,
    /// Its registers, and those of the counters that it follows from.
    counters: BTreeSet<usize>,
}

struct Judge<'a> {
    paths: &'a Paths<'a>,
    synchronisers: Vec<&'a Chain>,
    pointers: Vec<Pointer>,
    solver: Solver<'a>,
}

type Verdict = ((Kind, Status), String);

fn safe(kind: Kind, detail: impl Into<String>) -> Verdict {
    ((kind, Status::Safe), detail.into())
}

fn faulty(kind: Kind, detail: impl Into<String>) -> Verdict {
    ((kind, Status::Unsafe), detail.into())
}

pub(super) fn judge(paths: &Paths, chains: &[Chain], solver: Solver) -> Vec<Crossing> {
    let synchronisers = chains.iter().filter(|chain| chain.stages.len() > 1).collect();
    let mut judge = Judge { paths, synchronisers, pointers: Vec::new(), solver };
    // Those through synchronisers come first, since memories rest on them.
    let mut groups = BTreeMap::<_, Group>::new();
    for end in paths.ends.iter().filter(|end| !matches!(end.pin, Pin::Reset(_))) {
        let is_raw = paths.chain(end).is_none_or(|chain| chain.stages.len() < 2);
        for source in paths.foreign(end) {
            let word = if is_raw { paths.circuit.signal_of(source) } else { judge.word(source) };
            let key = (is_raw, word, paths.link(source), paths.domain(source), end.domain);
            let group = groups.entry(key).or_default();
            group.sources.insert(source);
            if group.ends.last().is_none_or(|&last| !std::ptr::eq(last, end)) {
                group.ends.push(end);
            }
        }
    }
    let mut rows = Vec::new();
    for ((is_raw, ..), group) in &groups {
        let sources = Vec::from_iter(group.sources.iter().copied());
        let (verdict, detail) = match is_raw {
            true => judge.raw(&sources, &group.ends),
            false => judge.synchronised(&sources, &group.ends),
        };
        let stages = group.ends.iter().map(|end| judge.stages(end, verdict.0)).min().unwrap_or(0);
        rows.push(Crossing { stages, ..row::new(paths, &sources, &group.ends, verdict, detail) });
    }
    rows
}

/// The registers among `leaves`, if that is all of them.
fn registers(leaves: &[Leaf]) -> Option<Vec<usize>> {
    let register = |leaf: &Leaf| if let Leaf::Register(index) = *leaf { Some(index) } else { None };
    leaves.iter().map(register).collect()
}

impl Judge<'_> {
    /// The signal that a bit belongs to. A lone flip-flop that copies a bit of a bus is of that bus.
    fn word(&self, mut leaf: Leaf) -> usize {
        let (paths, circuit) = (self.paths, self.paths.circuit);
        let own = circuit.signal_of(leaf);
        for _ in 0..4 {
            let signal = circuit.signal_of(leaf);
            let Leaf::Register(index) = leaf else { break };
            if circuit.signals[signal].width > 1 {
                return signal;
            }
            let read = paths.data_end(index).leaves.iter().copied();
            let read: Vec<_> = read.filter(|&it| !paths.resets.is_reset(it)).collect();
            match read[..] {
                [before] if paths.domain(before) == paths.domain(leaf) => leaf = before,
                _ => break,
            }
        }
        own
    }

    fn stages(&self, end: &End, kind: Kind) -> usize {
        match (end.pin, kind) {
            (_, Kind::Ram | Kind::Recovered) => 0,
            (Pin::Data(first), Kind::Logic) => self.paths.stages(first).len(),
            _ => self.paths.chain(end).map_or(0, |chain| chain.stages.len()),
        }
    }

    fn synchronised(&mut self, sources: &[Leaf], ends: &[&End]) -> Verdict {
        let (paths, circuit) = (self.paths, self.paths.circuit);
        if let Some(verdict) = self.recovered(sources, ends) {
            return verdict;
        }
        let bus = registers(sources);
        let verdict = match bus.as_ref().filter(|bus| bus.len() > 1).map(|bus| gray(paths, bus, self.solver)) {
            None if sources.len() == 1 || paths.link(sources[0]).is_some() => safe(Kind::Synchroniser, self.company(sources[0], ends)),
            None => faulty(Kind::Bus, "the bits of this input cross one by one, with no Gray code or handshake to be seen"),
            Some(Gray::Proved) => safe(Kind::Gray, "proved: one bit changes at a time"),
            Some(Gray::ProvedButForClears(clears)) => safe(Kind::Gray, format!(
                "proved: one bit changes at a time, but when {} clears it, and the reader must ignore it then",
                list(clears)
            )),
            Some(Gray::Not(answer)) => self.handshake(sources, ends).unwrap_or_else(|_| faulty(Kind::Bus, match answer {
                Answer::Undecided => "this bus crosses bit by bit, and neither a Gray code nor a handshake could be proved",
                _ => "this bus crosses bit by bit with no Gray code or handshake: several bits can change at once",
            })),
        };
        if let Some(bus) = bus.filter(|_| verdict.0.1 == Status::Safe) {
            self.pointers.push(Pointer {
                domains: (paths.domain(sources[0]), ends[0].domain),
                name: circuit.name_of(sources[0]).into(),
                is_gray: verdict.0.0 == Kind::Gray,
                counters: self.counters(&bus),
            });
        }
        verdict
    }

    /// A bus, and the words behind it that are about as wide and do more with their own value than keep it.
    fn counters(&self, bus: &[usize]) -> BTreeSet<usize> {
        let (paths, circuit) = (self.paths, self.paths.circuit);
        let domain = |index| paths.domain(Leaf::Register(index));
        let outputs = bus.iter().map(|&index| circuit.registers[index].output);
        let mut behind =
            circuit.registers_behind(outputs, POINTER_LAG, |it| domain(it) == domain(bus[0]));
        let counts = |&&index: &&usize| {
            let (register, leaf) = (&circuit.registers[index], Leaf::Register(index));
            circuit.signals[register.signal].width.abs_diff(bus.len()) <= 1
                && paths.data_end(index).leaves.contains(&leaf)
                && circuit.graph.passes_on(register.data, leaf) != Some(false)
        };
        let words = behind.iter().filter(counts).map(|&index| circuit.registers[index].signal);
        let words: BTreeSet<_> = words.collect();
        behind.retain(|index| {
            bus.contains(index) || words.contains(&circuit.registers[*index].signal)
        });
        behind
    }

    /// Names the other synchronised signals from the same clock that meet this one in logic.
    fn company(&self, source: Leaf, ends: &[&End]) -> String {
        let paths = self.paths;
        let last = |chain: &Chain| chain.stages[chain.stages.len() - 1];
        let own = ends.iter().filter_map(|end| paths.chain(end)).map(|chain| last(&chain));
        let met: BTreeSet<_> =
            own.flat_map(|it| paths.other_readers(it)).flat_map(|end| &end.leaves).collect();
        let is_met = |chain: &&&Chain| {
            chain.source != source
                && paths.link(chain.source).is_none()
                && paths.domain(chain.source) == paths.domain(source)
                && met.contains(&Leaf::Register(last(chain)))
        };
        let others = self.synchronisers.iter().filter(is_met);
        match list(others.map(|chain| paths.circuit.name_of(chain.source))) {
            names if names.is_empty() => names,
            names => format!("it meets {names} in logic, and may arrive a cycle apart"),
        }
    }

    fn recovered(&self, sources: &[Leaf], ends: &[&End]) -> Option<Verdict> {
        let links = &self.paths.clocks.domains[ends[0].domain?].links;
        let detail = "the wire makes the edge that samples it, which a timing constraint must hold";
        links.contains(self.paths.link(sources[0])?).then(|| safe(Kind::Recovered, detail))
    }

    fn raw(&self, sources: &[Leaf], ends: &[&End]) -> Verdict {
        let known = self.recovered(sources, ends).or_else(|| self.memory(sources, ends));
        known.unwrap_or_else(|| {
            self.handshake(sources, ends).unwrap_or_else(|why| self.fault(ends, why))
        })
    }

    /// The error says what is wrong with a handshake that there seems to be.
    fn handshake(&self, sources: &[Leaf], ends: &[&End]) -> Result<Verdict, &'static str> {
        let data = registers(sources)
            .filter(|_| ends.iter().all(|end| end.pin != Pin::ClockGate))
            .ok_or("")?;
        match handshake(self.paths, &data, ends, &self.synchronisers, self.solver) {
            Handshake::Proved => {
                Ok(safe(Kind::Handshake, "proved: it is at rest whenever it is taken"))
            }
            Handshake::ProvedIfSpaced(request) => Ok(safe(
                Kind::Handshake,
                format!(
                    "proved: it is at rest whenever it is taken, if changes of {} are {SPACING} destination cycles apart",
                    self.paths.circuit.name_of(Leaf::Register(request))
                ),
            )),
            Handshake::NoRequest => Err(""),
            Handshake::Not(Answer::Undecided) => Err(", and no handshake could be proved in time"),
            Handshake::Not(_) => Err(", and no handshake keeps it at rest while it is taken"),
        }
    }

    /// The gravest fault among the ends.
    fn fault(&self, ends: &[&End], of_handshake: &str) -> Verdict {
        let paths = self.paths;
        let first_stage = |end: &End| match end.pin {
            Pin::Data(first) if paths.stages(first).len() > 1 => Some(first),
            _ => None,
        };
        let Some(end) = ends.iter().find(|end| first_stage(end).is_none()) else {
            let own = first_stage(ends[0]).map(Leaf::Register);
            let read =
                ends[0].leaves.iter().filter(|&&it| Some(it) != own && !paths.resets.is_reset(it));
            let names = list(read.map(|&leaf| paths.circuit.name_of(leaf)));
            return faulty(
                Kind::Logic,
                format!("logic in front of the synchroniser can glitch: it combines {names}"),
            );
        };
        faulty(
            Kind::Unsynchronised,
            match end.pin {
                Pin::ClockGate => "no synchroniser: it gates a clock of another domain".into(),
                Pin::Output => "no synchroniser: it reaches an output of another domain".into(),
                _ if paths.chain(end).is_some() => {
                    format!("no synchroniser: it is used after one flip-flop{of_handshake}")
                }
                _ => format!("no synchroniser{of_handshake}"),
            },
        )
    }

    /// A RAM, or registers that serve as one.
    fn memory(&self, sources: &[Leaf], ends: &[&End]) -> Option<Verdict> {
        let (paths, circuit) = (self.paths, self.paths.circuit);
        let domains = (paths.domain(sources[0]), ends[0].domain);
        let pointers = || self.pointers.iter().filter(move |pointer| pointer.domains == domains);
        let follows = |pointer: &Pointer, bits: &[Bit]| {
            // An address may be a counter's copy, a cycle later.
            let read = circuit.registers_read(bits.iter().copied());
            let copied = read.iter().map(|&it| circuit.registers[it].data).filter(|it| {
                pointer
                    .counters
                    .iter()
                    .any(|&from| circuit.graph.passes_on(*it, Leaf::Register(from)).is_some())
                    && circuit.registers_read([*it]).len() <= 3
            });
            read.iter().any(|it| pointer.counters.contains(it)) || copied.count() > 0
        };
        let told_by = |pointer: &Pointer| {
            safe(Kind::Ram, format!("{} tells the reader what has been written", pointer.name))
        };
        if let Leaf::Written(_) = sources[0] {
            let address = |leaf: &Leaf| match *leaf {
                Leaf::Written(port) => &circuit.write_ports[port].address[..],
                _ => &[],
            };
            let covers =
                |pointer: &&Pointer| sources.iter().all(|leaf| follows(pointer, address(leaf)));
            let pointer = pointers().filter(covers).max_by_key(|pointer| pointer.is_gray);
            let detail = "no synchronised pointer or flag tells the reader of this RAM what has been written";
            return Some(pointer.map_or(faulty(Kind::Ram, detail), told_by));
        }
        // Each bit keeps its value unless a pointer selects it, and is only selected by its readers.
        let bits = registers(sources)?;
        let is_stored = |pointer: &Pointer, bit: usize| {
            let read = circuit.registers_read([circuit.registers[bit].data]);
            let own = read
                .iter()
                .filter(|&&it| circuit.registers[it].signal == circuit.registers[bit].signal);
            own.eq([&bit])
                && !pointer.counters.contains(&bit)
                && follows(pointer, &[circuit.registers[bit].data])
        };
        let selects = |end: &&End| {
            let foreign = paths.foreign(end);
            let passes =
                |leaf| end.bits.iter().any(|&bit| circuit.graph.passes_on(bit, leaf).is_some());
            foreign.len() > 1
                && foreign.len() < end.leaves.len()
                && foreign.iter().filter(|it| sources.contains(it)).take(2).all(|&it| passes(it))
        };
        let pointer =
            pointers().find(|it| it.is_gray && bits.iter().all(|&bit| is_stored(it, bit)))?;
        ends.iter().all(selects).then(|| told_by(pointer))
    }
}
