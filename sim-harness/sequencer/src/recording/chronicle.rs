//! Edges to a timeline.

use spwsim_protocol::analysis::{Analyser, Finding, Observation, rmap_summary};
use spwsim_protocol::{Character, Time, Wires};
use spwsim_results::{Lane, Span, Timeline, Tone};

use super::names::Content;

/// A lane keeps at least its last this many spans.
const KEPT_SPANS: usize = 100_000;
/// How many bytes of a packet its span shows.
const SHOWN_BYTES: usize = 48;

#[derive(Default)]
struct Row(Vec<Span>);

impl Row {
    fn add(&mut self, span: Span) {
        if self.0.len() == 2 * KEPT_SPANS {
            self.0.drain(..KEPT_SPANS);
        }
        self.0.push(span);
    }

    /// Gives the row a value that lasts until the next.
    fn hold(&mut self, time: Time, tone: Tone, text: String) {
        if self.0.last().is_none_or(|last| last.3 != text) {
            let time = self.close(time);
            self.add(Span(time, time, tone, text));
        }
    }

    fn close(&mut self, time: Time) -> Time {
        let Some(Span(start, end, ..)) = self.0.last_mut() else { return time };
        *end = time.max(*start);
        *end
    }
}

/// One end of a link, and what it sends.
#[derive(Default)]
struct End {
    name: String,
    analyser: Analyser,
    credit: i64,
    nulls: u64,
    states: Row,
    characters: Row,
    packets: Row,
    transactions: Row,
    credits: Row,
}

/// Makes the timeline of one direction of a link, or of both, in bounded memory.
#[derive(Default)]
pub struct Chronicle {
    ends: Vec<End>,
}

impl Chronicle {
    /// `names` are those of the one or two transmitters.
    pub fn new(names: &[String]) -> Self {
        Self {
            ends: names.iter().map(|name| End { name: name.clone(), ..End::default() }).collect(),
        }
    }

    /// Takes the levels that one end drives, starting with those that it has at first.
    pub fn levels(&mut self, end: usize, time: Time, wires: Wires) {
        for observation in self.ends[end].analyser.push(time, wires).collect::<Vec<_>>() {
            self.observe(end, observation);
        }
    }

    pub(super) fn state(&mut self, end: usize, time: Time, (tone, name): (Tone, String)) {
        self.ends[end].states.hold(time, tone, name);
    }

    fn observe(&mut self, index: usize, (span, finding): Observation) {
        let end = &mut self.ends[index];
        let mut credit = None;
        match finding {
            Finding::Start => credit = Some((index, -end.credit)),
            Finding::Error(error) => {
                end.characters.add(Span(span.start, span.end, Tone::Error, error.to_string()))
            }
            Finding::Packet(packet) => {
                let tone =
                    if packet.end == Some(Character::Eop) { Tone::Data } else { Tone::Error };
                end.packets.add(Span(
                    span.start,
                    span.end,
                    tone,
                    format!("{packet:.SHOWN_BYTES$}"),
                ));
                if let Some(fields) = rmap_summary(&packet.bytes) {
                    end.transactions.add(Span(span.start, span.end, Tone::Special, fields));
                }
            }
            Finding::Character(Character::Null) => match end.characters.0.last_mut() {
                Some(Span(_, until, Tone::Idle, text)) if *until == span.start => {
                    end.nulls += 1;
                    (*until, *text) = (span.end, format!("NULL*{}", end.nulls));
                }
                _ => {
                    end.nulls = 1;
                    end.characters.add(Span(span.start, span.end, Tone::Idle, "NULL".into()));
                }
            },
            Finding::Character(character) => {
                let tone = match character {
                    Character::Data(_) => Tone::Data,
                    Character::TimeCode(_) => Tone::Special,
                    _ => Tone::Control,
                };
                end.characters.add(Span(span.start, span.end, tone, character.to_string()));
                credit = character.is_n_char().then_some((index, -1));
                credit = credit.or((character == Character::Fct).then_some((1 - index, 8)));
            }
            _ => {}
        }
        // Credit takes both directions to work out.
        if let Some((holder, change)) = credit.filter(|_| self.ends.len() == 2) {
            let End { credit, credits, .. } = &mut self.ends[holder];
            *credit += change;
            let tone = if (1..=56).contains(credit) {
                Tone::Control
            } else if *credit == 0 {
                Tone::Idle
            } else {
                Tone::Error
            };
            credits.hold(span.end, tone, credit.to_string());
        }
    }

    /// Nothing is known of one end from `time` until its next levels.
    #[doc(hidden)]
    pub fn gap(&mut self, end: usize, time: Time) {
        let rest = std::mem::take(&mut self.ends[end].analyser).finish(time);
        rest.into_iter().for_each(|observation| self.observe(end, observation));
    }

    /// Ends the timeline at `time`.
    pub fn finish(mut self, time: Time) -> Timeline {
        for index in 0..self.ends.len() {
            self.gap(index, time);
        }
        let mut lanes = Vec::new();
        for mut end in self.ends {
            end.states.close(time);
            end.credits.close(time);
            let rows = [
                (Content::State, end.states),
                (Content::Characters, end.characters),
                (Content::Packets, end.packets),
                (Content::Rmap, end.transactions),
                (Content::Credit, end.credits),
            ];
            let filled = rows.into_iter().filter(|(_, row)| !row.0.is_empty());
            lanes.extend(
                filled.map(|(what, row)| Lane { name: what.name(&end.name), spans: row.0 }),
            );
        }
        Timeline { lanes }
    }
}
