//! From levels to events.

mod credit;
mod event;
mod judge;

use std::io;
use std::ops::Range;

use credit::Credit;
pub use event::{Broadcast, Event, Kind, Listener, Totals};
use judge::Judge;
use spwsim_protocol::analysis::{Analyser, Finding, Observation, WireError, rmap_summary};
use spwsim_protocol::{Character, Edition, Rule, Time, Wires, ccsds};

use crate::levels::{Sink, Stop, Wiring};

#[derive(Default)]
struct Direction {
    name: String,
    analyser: Analyser,
    /// The levels and their time.
    last: Option<(Wires, Time)>,
    /// NULLs in a row are one event: their span, and how many there are.
    nulls: Option<(Range<Time>, u64)>,
    gap_since: Option<Time>,
}

/// Turns levels into events for a [`Listener`], in bounded memory.
pub struct Decoder<'a> {
    listener: &'a mut dyn Listener,
    edition: Option<Edition>,
    directions: Vec<Direction>,
    judge: Option<Judge>,
    credit: Credit,
    found: Vec<Observation>,
    totals: Totals,
    /// How often D and S changed in one sample, or in two with the same time.
    coincidences: u64,
}

impl<'a> Decoder<'a> {
    /// Without an edition, it accepts what either allows.
    pub fn new(listener: &'a mut dyn Listener, edition: Option<Edition>) -> Self {
        Self {
            listener,
            edition,
            directions: Vec::new(),
            judge: None,
            credit: Credit::default(),
            found: Vec::new(),
            totals: Totals::default(),
            coincidences: 0,
        }
    }

    /// Ends the capture at `time`.
    pub fn finish(mut self, time: Time) -> io::Result<Totals> {
        for pair in 0..self.directions.len() {
            self.end_stream(pair, time)?;
        }
        self.judge.iter_mut().for_each(Judge::flush);
        self.report_rules()?;
        let warnings = &mut self.totals.warnings;
        if self.totals.characters == 0 {
            warnings
                .push("no character was found; are data and strobe the right way round?".into());
        }
        if self.coincidences > 1 {
            let count = self.coincidences;
            warnings.push(format!(
                "{count} times two edges came at once; is the capture too coarse for the bit rate?"
            ));
        }
        let starts = self.judge.iter().flat_map(|judge| judge.has_seen_start);
        for (Direction { name, .. }, _) in
            self.directions.iter().zip(starts).filter(|(_, seen)| !seen)
        {
            warnings.push(format!(
                "the capture shows no start of `{name}`, so it is held only to parity, edges and the bounds of credit"
            ));
        }
        self.listener.finish(&mut self.totals)?;
        Ok(self.totals)
    }

    fn emit(&mut self, pair: usize, span: Range<Time>, kind: Kind) -> io::Result<()> {
        self.listener.event(&Event { pair, span, kind })
    }

    fn end_stream(&mut self, pair: usize, time: Time) -> io::Result<()> {
        self.found = std::mem::take(&mut self.directions[pair].analyser).finish(time);
        self.credit.lose_count(pair);
        self.observe_all(pair)?;
        self.credit.lose_count(pair);
        self.end_nulls(pair)
    }

    fn observe_all(&mut self, pair: usize) -> io::Result<()> {
        let mut found = std::mem::take(&mut self.found);
        // On locking on, the analyser gives all that it has held back.
        let is_late =
            found.iter().filter(|(_, finding)| matches!(finding, Finding::Character(_))).count()
                > 1;
        for observation in found.drain(..) {
            self.observe(pair, observation)?;
            if is_late {
                self.credit.lose_count(pair);
            }
        }
        self.found = found;
        Ok(())
    }

    fn observe(&mut self, pair: usize, (span, finding): Observation) -> io::Result<()> {
        if let Finding::Character(character) = finding {
            self.totals.characters += 1;
            if let Some(fault) = self.credit.count(pair, character).filter(|_| self.judge.is_some())
            {
                self.broken(pair, span.start, Rule::Credit, fault.into())?;
            }
        }
        if finding == Finding::Character(Character::Null) {
            let (run, count) = self.directions[pair].nulls.get_or_insert((span.clone(), 0));
            (run.end, *count) = (span.end, *count + 1);
            return Ok(());
        }
        self.end_nulls(pair)?;
        let kind = match &finding {
            Finding::Start => {
                self.credit.stand_down();
                Kind::Start
            }
            Finding::Rate(rate) => Kind::Rate(*rate),
            Finding::Error(error) => {
                self.credit.lose_count(pair);
                self.totals.errors += 1;
                self.totals.corruptions += u64::from(*error != WireError::Disconnect);
                self.coincidences += u64::from(*error == WireError::Together);
                Kind::Error(*error)
            }
            Finding::Character(Character::TimeCode(code)) => {
                self.totals.ticks += 1;
                Kind::Broadcast(Broadcast { code: *code, edition: self.edition })
            }
            Finding::Character(Character::Fct) => Kind::Fct,
            Finding::Character(character) => Kind::NChar(*character),
            Finding::Packet(packet) => {
                self.totals.packets += 1;
                let rmap = rmap_summary(&packet.bytes);
                let ccsds = ccsds::Sighting::in_packet(&packet.bytes, packet.end)
                    .filter(|_| rmap.is_none());
                Kind::Packet { packet, rmap, ccsds }
            }
            _ => return Ok(()),
        };
        self.emit(pair, span, kind)
    }

    fn end_nulls(&mut self, pair: usize) -> io::Result<()> {
        let Some((span, count)) = self.directions[pair].nulls.take() else { return Ok(()) };
        self.emit(pair, span, Kind::Nulls(count))
    }

    fn broken(
        &mut self,
        pair: usize,
        time: Time,
        rule: Rule,
        description: String,
    ) -> io::Result<()> {
        *self.totals.broken_rules.get_or_insert(0) += 1;
        let clause = rule.clause_in(self.edition.unwrap_or_default());
        self.emit(pair, time..time, Kind::Broken { clause, description })
    }

    fn report_rules(&mut self) -> io::Result<()> {
        let found = self.judge.as_mut().map(|judge| std::mem::take(&mut judge.found));
        for (pair, time, violation) in found.into_iter().flatten() {
            self.broken(pair, time, violation.rule, violation.description)?;
        }
        Ok(())
    }
}

impl Sink for Decoder<'_> {
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop> {
        let direction = |name: &String| Direction { name: name.clone(), ..Direction::default() };
        self.directions = wiring.pairs.iter().map(direction).collect();
        self.judge = wiring.is_one_link.then(|| Judge::new(self.edition.unwrap_or_default()));
        self.totals.broken_rules = wiring.is_one_link.then_some(0);
        self.listener.begin(wiring)
    }

    fn levels(&mut self, pair: usize, time: Time, wires: Wires) -> io::Result<()> {
        let direction = &mut self.directions[pair];
        if direction.last.is_some_and(|(last, _)| last == wires) {
            return Ok(());
        }
        let before = direction.last.replace((wires, time));
        self.coincidences += u64::from(before.is_some_and(|(_, then)| then == time));
        self.found.extend(direction.analyser.push(time, wires));
        if let Some(since) = direction.gap_since.take() {
            self.emit(pair, since..time, Kind::Gap)?;
        }
        if let Some(judge) = &mut self.judge {
            judge.levels(pair, time, wires);
        }
        self.observe_all(pair)?;
        self.report_rules()
    }

    fn gap(&mut self, pair: usize, time: Time) -> io::Result<()> {
        self.end_stream(pair, time)?;
        (self.directions[pair].last, self.directions[pair].gap_since) = (None, Some(time));
        self.credit = Credit::default();
        if let Some(judge) = &mut self.judge {
            judge.restart();
            if let Some((wires, _)) = self.directions[1 - pair].last {
                judge.levels(1 - pair, time, wires);
            }
        }
        self.report_rules()
    }
}
