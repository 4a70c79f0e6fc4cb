//! A script in which the link partner does what one side of a capture did.
//!
//! The partner keeps its own flow control. The device answers at other times than the one in the
//! laboratory did, so recorded FCTs would break the rules of credit.

use std::io::{self, Write};

use spwsim_protocol::analysis::WireError;
use spwsim_protocol::{Character, MICROSECOND, Time};

use crate::decode::{Event, Kind, Listener, Totals};
use crate::levels::{Stop, Wiring};

const LINE_CHARACTERS: usize = 32;
/// A script may have 16 MiB.
const SIZE_LIMIT: usize = 15 << 20;
/// What a step's lines take, apart from its characters.
const STEP_SIZE: usize = 64;
/// After an error, a device hears nothing for this long.
const RECOVERY: Time = 19 * MICROSECOND;

enum Step {
    Start,
    /// The first sign that the link is up.
    Connect,
    /// A command that needs no link.
    Set(String),
    /// A command that needs one.
    Send(String),
    /// A command about what the other side sent.
    Receive(String),
    /// What to inject, if anything, and whether a packet is cut.
    Break(Option<String>, bool),
}

/// Writes a script that replays one side against a device.
pub struct Replay<W> {
    writer: W,
    wanted: Option<String>,
    side: usize,
    is_one_link: bool,
    steps: Vec<(Time, Step)>,
    size: usize,
    /// When the size limit was reached.
    full_at: Option<Time>,
    /// The characters of the next line, and when the first began.
    line: Vec<Character>,
    line_start: Time,
    /// When a further character would come after a pause.
    pause_at: Time,
    /// Whether the lines so far have left a packet open.
    is_in_packet: bool,
    is_connected: bool,
    deaf_until: Time,
}

fn listed(characters: impl Iterator<Item = Character>) -> String {
    Vec::from_iter(characters.map(|character| character.to_string())).join(" ")
}

fn nanoseconds(time: Time) -> String {
    format!("{}.{:03}ns", time / 1000, time % 1000)
}

impl<W: Write> Replay<W> {
    /// `side` is the name or the number of a pair. Without it, that is the only one, or the device's input.
    pub fn new(writer: W, side: Option<String>) -> Self {
        Self {
            writer,
            wanted: side,
            side: 0,
            is_one_link: false,
            steps: Vec::new(),
            size: 0,
            full_at: None,
            line: Vec::new(),
            line_start: 0,
            pause_at: 0,
            is_in_packet: false,
            is_connected: false,
            deaf_until: 0,
        }
    }

    fn add(&mut self, time: Time, step: Step) {
        self.size += match &step {
            Step::Set(text) | Step::Send(text) | Step::Receive(text) => text.len() + STEP_SIZE / 2,
            _ => 2 * STEP_SIZE,
        };
        if self.size <= SIZE_LIMIT {
            self.steps.push((time, step));
        } else {
            self.full_at.get_or_insert(time);
        }
    }

    fn end_line(&mut self) {
        let Some(last) = self.line.last() else { return };
        let begins = !std::mem::replace(&mut self.is_in_packet, !last.is_end_marker());
        let (is_empty, characters) =
            (begins && self.line[0].is_end_marker(), listed(self.line.drain(..)));
        // A device may drop an empty packet.
        let command = match is_empty {
            true => format!("TB_SPWR_DATA_CTRL SEND 10 ms {characters}"),
            false => format!("CALL send {} \"{characters}\"", u8::from(begins)),
        };
        self.add(self.line_start, Step::Send(command));
    }

    fn own(&mut self, event: &Event) {
        let (start, end) = (event.span.start, event.span.end);
        match event.kind {
            Kind::Start => {
                self.deaf_until = 0;
                self.add(start, Step::Start);
            }
            Kind::Rate(rate) => {
                let period = nanoseconds(((1e12 / rate).round() as Time).max(1));
                self.add(start, Step::Set(format!("TB_SPWR_CTRL LINKCLOCK FAST {period}")));
            }
            _ if start < self.deaf_until => {}
            Kind::Fct if !std::mem::replace(&mut self.is_connected, true) => {
                self.add(start, Step::Connect)
            }
            Kind::NChar(character) => {
                if start >= self.pause_at {
                    self.end_line();
                }
                if self.line.is_empty() {
                    self.line_start = start;
                }
                self.line.push(character);
                self.pause_at = end + (end - start);
                if character.is_end_marker() || self.line.len() == LINE_CHARACTERS {
                    self.end_line();
                }
            }
            Kind::Broadcast(broadcast) => {
                self.add(
                    start,
                    Step::Send(format!("TB_SPWR_TICK_CTRL TIMECODEIN {:02X}", broadcast.code)),
                );
            }
            Kind::Error(error) => {
                self.end_line();
                let injected = match error {
                    WireError::Parity => Some("NULL BAD NULL NULL".into()),
                    WireError::Escape(second) => Some(format!("ESC {second} NULL")),
                    _ => None,
                };
                let is_cut = std::mem::take(&mut self.is_in_packet);
                self.add(start, Step::Break(injected, is_cut));
                (self.is_connected, self.deaf_until) = (false, start + RECOVERY);
            }
            _ => {}
        }
    }

    fn other(&mut self, event: &Event) {
        let Kind::Packet { packet, .. } = event.kind else { return };
        let Some(marker) = packet.end.filter(|_| packet.length > 0) else { return };
        let characters: Vec<_> =
            packet.bytes.iter().copied().map(Character::Data).chain([marker]).collect();
        for (index, line) in characters.chunks(LINE_CHARACTERS).enumerate() {
            let command = format!(
                "CALL receive {} \"{}\"",
                u8::from(index == 0),
                listed(line.iter().copied())
            );
            self.add(event.span.start, Step::Receive(command));
        }
    }

    fn write_steps(&mut self) -> io::Result<()> {
        let writer = &mut self.writer;
        let first = self.steps.first().map_or(0, |step| step.0);
        let (mut origin, mut now, mut is_up, mut has_broken) = (first, first, false, false);
        for (time, step) in &self.steps {
            if matches!(step, Step::Receive(_)) && has_broken && !is_up {
                continue;
            } else if std::mem::replace(&mut now, *time) != *time {
                writeln!(writer, "CALL at {}", nanoseconds(time - origin))?;
            }
            if matches!(
                step,
                Step::Connect | Step::Send(_) | Step::Receive(_) | Step::Break(Some(_), _)
            ) && !std::mem::replace(&mut is_up, true)
            {
                writeln!(writer, "CALL connect -- at {} of the capture", nanoseconds(*time))?;
                origin = *time;
            }
            match step {
                Step::Start => writeln!(writer, "TB_SPWR_CTRL LINKSTART ON")?,
                Step::Connect => {}
                Step::Set(command) | Step::Send(command) | Step::Receive(command) => {
                    writeln!(writer, "{command}")?
                }
                Step::Break(injected, is_cut) => {
                    // What the capture shows to have crossed the link must do so first.
                    writeln!(writer, "TB SYNC")?;
                    injected.iter().try_for_each(|characters| {
                        writeln!(writer, "TB_SPWR_CTRL INJECT {characters}")
                    })?;
                    writeln!(writer, "CALL disconnect {}", u8::from(*is_cut))?;
                    (is_up, has_broken) = (false, true);
                }
            }
        }
        if is_up {
            writeln!(writer, "TB SYNC\nTB WAIT 2 us\nTB_SPWR_STATUS STATE VAL_NOW_EQUALS Run")?;
        }
        Ok(())
    }
}

impl<W: Write> Listener for Replay<W> {
    fn begin(&mut self, wiring: &Wiring) -> Result<(), Stop> {
        let pairs = &wiring.pairs;
        let side = match &self.wanted {
            None if pairs.len() == 1 => Some(0),
            None => wiring.input,
            Some(wanted) => {
                (0..pairs.len()).find(|&at| pairs[at].eq_ignore_ascii_case(wanted)).or_else(|| {
                    wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < pairs.len())
                })
            }
        };
        self.side = side.ok_or_else(|| {
            Stop::Request(format!("say which side to replay: --replay {}", pairs.join(" or ")))
        })?;
        self.is_one_link = wiring.is_one_link;
        let name = pairs[self.side].replace(|c: char| !c.is_alphanumeric(), "_");
        Ok(write!(
            self.writer,
            "-- The link partner replays `{name:.60}`.\n{}",
            include_str!("replay.cmd")
        )?)
    }

    fn event(&mut self, event: &Event) -> io::Result<()> {
        if event.pair == self.side {
            self.own(event);
        } else if self.is_one_link {
            self.other(event);
        }
        Ok(())
    }

    fn finish(&mut self, totals: &mut Totals) -> io::Result<()> {
        self.end_line();
        self.steps.sort_by_key(|step| step.0);
        if let Some(time) = self.full_at {
            totals.warnings.push(format!(
                "the script ends at {} of the capture, at its size limit",
                nanoseconds(time)
            ));
        }
        self.write_steps()?;
        self.writer.flush()
    }
}
