//! Holds each direction of a link to the wire monitor's rules, with the other as its input.
//!
//! A monitor counts from a transmitter's start, so a side is judged only once one has been seen.

use std::collections::VecDeque;

use spwsim_protocol::{Edition, MICROSECOND, Monitor, NANOSECOND, Time, Violation, Wires};

/// How many edges are held back, so that a start can be judged by the bits that follow it.
const LOOKAHEAD: usize = 256;
/// The monitor takes silence for this long as a reset.
const STOPPED: Time = 5 * MICROSECOND;
/// No bit lasts this long.
const SILENT: Time = MICROSECOND;
/// A whole NULL comes within this time, if the other side is sending them.
const TWO_NULLS: Time = 2 * MICROSECOND;
const FIRST_NULL: [bool; 8] = [false, true, true, true, false, true, false, false];
/// A coarser capture could not show bits at the start rate.
const COARSEST: Time = 100 * NANOSECOND;

#[derive(Clone, Copy)]
struct Edge {
    side: usize,
    time: Time,
    wires: Wires,
}

#[derive(Default)]
struct Side {
    monitor: Monitor,
    /// The levels, and since when they have been so.
    levels: Option<(Wires, Time)>,
    has_moved: bool,
    is_judged: bool,
}

pub(super) struct Judge {
    sides: [Side; 2],
    edges: VecDeque<Edge>,
    /// Which side broke a rule, and when.
    pub found: Vec<(usize, Time, Violation)>,
    /// Whether each side has been judged from a start.
    pub has_seen_start: [bool; 2],
}

impl Judge {
    pub fn new(edition: Edition) -> Self {
        let mut sides = <[Side; 2]>::default();
        sides.iter_mut().for_each(|side| side.monitor.hold_to(edition));
        Self { sides, edges: VecDeque::new(), found: Vec::new(), has_seen_start: [false; 2] }
    }

    pub fn levels(&mut self, side: usize, time: Time, wires: Wires) {
        if self.edges.back().is_some_and(|last| time - last.time >= STOPPED) {
            self.flush();
        }
        self.edges.push_back(Edge { side, time, wires });
        if self.edges.len() > LOOKAHEAD {
            self.step();
        }
    }

    pub fn flush(&mut self) {
        while !self.edges.is_empty() {
            self.step();
        }
    }

    /// Forgets both sides, since something has been missed.
    pub fn restart(&mut self) {
        self.flush();
        self.sides = Self::new(self.sides[0].monitor.edition()).sides;
    }

    fn step(&mut self) {
        let Some(edge @ Edge { side, time, wires }) = self.edges.pop_front() else { return };
        let own = &mut self.sides[side];
        let Some((before, since)) = own.levels.replace((wires, time)) else {
            own.monitor.leave_reset(wires);
            own.monitor.take_violations();
            // What the other side has heard so far is not known.
            self.sides[1 - side].is_judged = false;
            return;
        };
        if !own.has_moved || time - since >= STOPPED {
            self.end_silence(edge, before, time - since);
        }
        self.sides[1 - side].monitor.input_edge(time, wires);
        let own = &mut self.sides[side];
        own.has_moved = true;
        own.monitor.output_edge(time, wires);
        if own.monitor.has_violations() {
            let violations = own.monitor.take_violations().into_iter().filter(|_| own.is_judged);
            self.found.extend(violations.map(|violation| (side, time, violation)));
        }
    }

    /// Decides whether `first` starts a transmitter, after `silence` at the levels `before`.
    fn end_silence(&mut self, first: Edge, before: Wires, silence: Time) {
        let later = self.edges.iter().copied().filter(|edge| edge.side == first.side);
        let bits: Vec<_> = [first].into_iter().chain(later).take(2 * FIRST_NULL.len()).collect();
        let periods = bits
            .windows(2)
            .map(|pair| pair[1].time - pair[0].time)
            .filter(|&period| period < SILENT);
        let (shortest, longest) = (periods.clone().min().unwrap_or(0), periods.max().unwrap_or(0));
        let is_null = bits.iter().take(FIRST_NULL.len()).map(|bit| bit.wires.data).eq(FIRST_NULL);
        let peer = &self.sides[1 - first.side];
        let knows_peer =
            peer.levels.is_some() && (silence >= TWO_NULLS || peer.is_judged || !peer.has_moved);
        let has_rested = silence >= SILENT || is_null && silence > 2 * longest;
        let own = &mut self.sides[first.side];
        own.is_judged = before == Wires::default() && has_rested && knows_peer;
        self.has_seen_start[first.side] |= own.is_judged;
        // Sampling makes equal bits differ by its period, and moves an edge by as much.
        own.monitor.allow_for_sampling((longest - shortest).min(COARSEST));
    }
}
