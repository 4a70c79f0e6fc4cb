//! One run of a simulator in a child process.
//!
//! A round trip to the child costs about as much as a clock cycle of a small design. So the child is
//! told the clock and line edges that are to come, and runs ahead until something happens that the harness
//! can see. Its reply is then held back while the harness makes those same edges. It also runs on through
//! the edges of its own wires that lie inside a character, and reports each of them in that reply.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::Arc;

use super::Shared;
use super::pins::Pins;
use super::process::{HUNG, Process};
use super::protocol::{Outcome, Reply, Request};
use super::waves::Recording;
use super::wiring::{Wiring, value_of};
use crate::Direction;
use crate::runtime::{ClockEdge, IdleEdges, Storage};

/// Bounds the memory that a design can take by printing.
const OUTPUT_LIMIT: usize = 64 * 1024;
/// How often in one instant the mapping may carry an output back to an input.
const FEEDBACK_LIMIT: usize = 100;

pub(super) struct Session {
    shared: Arc<Shared>,
    /// It starts with the first evaluation.
    process: Option<Process>,
    request: Request,
    reply: Reply,
    /// Whether the harness has yet to see `reply`.
    pub is_held: bool,

    pins: Pins,
    /// The pins that someone can look at, and the sensed signals behind them.
    shown: Vec<bool>,
    watched: Vec<bool>,
    changed_pins: Vec<usize>,
    levels: Vec<u8>,
    /// What each driven signal was last set to, and those that may have changed since.
    sent: Vec<Vec<u8>>,
    stale: Vec<usize>,

    /// What the next request may run ahead over, in order, and the time at which it must stop.
    foreseen: Vec<ClockEdge>,
    horizon: u64,
    /// By the numbers of the signals.
    idle: Option<IdleEdges<usize>>,
    foreseen_levels: Vec<u8>,
    /// The edges of the last request that the harness has still to make, and how many of them the
    /// simulator had had by the report that is held.
    requested: VecDeque<ClockEdge>,
    ahead: usize,

    recording: Option<Recording>,
    pub assertions: bool,
    pub output: String,
    pub files_opened: Vec<PathBuf>,
    pub stop_reason: Option<String>,
}

impl Session {
    pub fn new(shared: Arc<Shared>) -> Self {
        let wiring = &shared.wiring;
        Self {
            process: None,
            request: Request::new(),
            reply: Reply::default(),
            is_held: false,
            pins: Pins::new(wiring),
            shown: vec![false; wiring.pins.len()],
            watched: vec![false; wiring.sensed.len()],
            changed_pins: Vec::new(),
            levels: wiring.first_levels(),
            sent: vec![Vec::new(); wiring.driven.len()],
            stale: (0..wiring.driven.len()).collect(),
            foreseen: Vec::new(),
            horizon: 0,
            foreseen_levels: Vec::new(),
            idle: None,
            requested: VecDeque::new(),
            ahead: 0,
            recording: None,
            assertions: true,
            output: String::new(),
            files_opened: Vec::new(),
            stop_reason: None,
            shared,
        }
    }

    /// Keeps a pin up to date from now on.
    pub fn show(&mut self, pin: usize) -> Option<Storage> {
        let shared = self.shared.clone();
        let (wiring, nets) = (&shared.wiring, &shared.wiring.pins.get(pin)?.nets);
        if !std::mem::replace(&mut self.shown[pin], true)
            && wiring.pins[pin].direction != Direction::Input
        {
            if self.process.is_some() {
                self.watch_more(wiring);
                if !self.request.is_empty() && self.is_in_step(self.reply.time) {
                    self.exchange(0);
                    self.deliver(wiring);
                }
            }
            self.pins.write(pin, nets, &self.levels);
        }
        Some(self.pins.storage(pin, nets.len()))
    }

    fn watch_more(&mut self, wiring: &Wiring) {
        for (index, signal) in wiring.sensed.iter().enumerate() {
            let is_needed = !signal.effects.driven.is_empty()
                || signal.effects.outputs.iter().any(|&pin| self.shown[pin]);
            if is_needed && !std::mem::replace(&mut self.watched[index], true) {
                self.request.watch(wiring.driven.len() + index);
            }
        }
    }

    fn start(&mut self) {
        let shared = self.shared.clone();
        let dump = self.recording.as_ref().map(Recording::dump);
        let command = shared.design.command(&shared.module, dump.as_deref());
        let program = PathBuf::from(command.get_program());
        match Process::start(command) {
            Ok(process) => self.process = Some(process),
            Err(cause) => return self.stop(format!("cannot run {}: {cause}", program.display())),
        }
        let Wiring { driven, sensed, .. } = &shared.wiring;
        let names = driven.iter().map(|one| &one.name).chain(sensed.iter().map(|one| &one.name));
        names.for_each(|name| self.request.name(name));
        self.watch_more(&shared.wiring);
    }

    fn stop(&mut self, reason: String) {
        self.stop_reason.get_or_insert(reason);
    }

    /// Stops the run if the simulator has run on past `now`.
    fn is_in_step(&mut self, now: u64) -> bool {
        if self.is_held || self.reply.time > now {
            self.stop(
                "the simulator has run ahead of the harness, which is a fault of spwsim's".into(),
            );
        }
        self.stop_reason.is_none()
    }

    /// See [`Instance::foresee`](crate::Instance::foresee).
    pub fn foresee(
        &mut self,
        edges: &mut dyn Iterator<Item = ClockEdge>,
        horizon: u64,
        idle: Option<IdleEdges<usize>>,
    ) {
        if self.is_held {
            return;
        }
        self.foreseen.clear();
        self.foreseen.extend(edges);
        // They come in a few runs that are in order, which this sort merges.
        self.foreseen.sort_by_key(|edge| (edge.time, edge.pin));
        // The mapping can carry a clock to an output, where the simulator would not notice it.
        let outputs = |edge: &ClockEdge| &self.shared.wiring.pins[edge.pin].effects.outputs;
        let is_seen = |edge: &&ClockEdge| outputs(edge).iter().any(|&pin| self.shown[pin]);
        self.horizon = horizon;
        if let Some(&ClockEdge { time, .. }) = self.foreseen.iter().find(is_seen) {
            self.horizon = time;
            self.foreseen.retain(|edge| edge.time < time);
        }
        self.idle = idle.and_then(|idle| {
            let [one, other] = idle.outputs.map(|pin| self.signal_of(pin));
            Some(IdleEdges { outputs: [one?, other?], ..idle })
        });
    }

    /// The number of the signal that an output is, unless anything else follows from that signal.
    fn signal_of(&self, pin: usize) -> Option<usize> {
        let wiring = &self.shared.wiring;
        let index = wiring.pins[pin].signal?;
        let effects = &wiring.sensed[index].effects;
        let is_alone = effects.outputs.iter().all(|&other| other == pin || !self.shown[other]);
        (is_alone && effects.driven.is_empty()).then_some(wiring.driven.len() + index)
    }

    fn request_idle_edges(&mut self) {
        if let Some(IdleEdges { outputs, count, after }) = self.idle {
            self.request.pass_idle_edges(outputs, count, after);
        }
    }

    fn forget_foreseen(&mut self) {
        self.foreseen.clear();
        (self.horizon, self.idle) = (0, None);
    }

    /// Adds the foreseen edges to the request, and then a run until `until` or the horizon.
    fn request_foreseen(&mut self, wiring: &Wiring, until: u64) {
        let (request, levels) = (&mut self.request, &mut self.foreseen_levels);
        request.stop_at_delayed_changes();
        levels.clone_from(&self.levels);
        for step in self.foreseen.chunk_by(|one, other| one.time == other.time) {
            for edge in step {
                levels[wiring.pins[edge.pin].nets[0].index()] = b'0' + u8::from(edge.level);
                wiring.pins[edge.pin].effects.gates.evaluate(levels);
            }
            request.run_until(step[0].time);
            for clocks in [false, true] {
                let driven = step.iter().flat_map(|edge| &wiring.pins[edge.pin].effects.driven);
                let mut is_due = false;
                for &index in driven.filter(|&&index| wiring.driven[index].is_clock == clocks) {
                    request.put(index, value_of(&wiring.driven[index].nets, levels));
                    is_due = true;
                }
                if is_due {
                    request.settle();
                }
            }
            request.end_step();
        }
        let end = until.max(self.horizon);
        if self.foreseen.last().is_none_or(|edge| edge.time < end) {
            request.run_until(end);
        }
    }

    /// Sends the request, whose foreseen steps follow this many others, and holds the reply.
    fn exchange(&mut self, own_steps: u32) {
        let Some(process) = &mut self.process else { return };
        process.send(&mut self.request);
        if !process.receive(&mut self.reply) {
            self.reply.set_missing();
        }
        self.requested.clear();
        self.requested.extend(&self.foreseen);
        self.hold_report(own_steps);
        self.forget_foreseen();
    }

    fn hold_report(&mut self, own_steps: u32) {
        self.is_held = true;
        let steps = self.requested.make_contiguous().chunk_by(|one, other| one.time == other.time);
        let steps = steps.take(self.reply.steps.saturating_sub(own_steps) as usize);
        self.ahead = steps.map(<[_]>::len).sum();
    }

    fn has_reply_by(&self, time: u64) -> bool {
        self.is_held && self.ahead == 0 && self.reply.time <= time
    }

    /// Lets the harness see the report that is held.
    fn deliver(&mut self, wiring: &Wiring) {
        self.is_held = false;
        let sensed = |index: usize| wiring.sensed.get(index.checked_sub(wiring.driven.len())?);
        let changes =
            || self.reply.changes().filter_map(|(index, value)| Some((sensed(index)?, value)));
        for (signal, value) in changes() {
            for (net, level) in signal.nets.iter().zip(value.iter().rev()) {
                self.levels[net.index()] = match level {
                    b'0' | b'L' => b'0',
                    b'1' | b'H' => b'1',
                    b'Z' | b'z' => b'Z',
                    _ => b'X',
                };
            }
            signal.effects.gates.evaluate(&mut self.levels);
        }
        for (signal, _) in changes() {
            for &pin in signal.effects.outputs.iter().filter(|&&pin| self.shown[pin]) {
                self.pins.write(pin, &wiring.pins[pin].nets, &self.levels);
            }
            self.stale.extend(&signal.effects.driven);
        }
        if self.reply.next_report().is_some() {
            self.hold_report(0);
        } else if self.reply.outcome == Outcome::Ended {
            let status = self.wait();
            self.stop(self.why_it_ended(status));
        } else if !self.reply.printed.is_empty() {
            self.read_printed();
        }
    }

    /// Takes in the inputs that the harness has set.
    fn read_pins(&mut self, wiring: &Wiring) {
        self.pins.find_changed(&mut self.changed_pins);
        if self.changed_pins.is_empty() {
            return;
        }
        for &pin in &self.changed_pins {
            self.pins.read(pin, &wiring.pins[pin].nets, &mut self.levels);
            wiring.pins[pin].effects.gates.evaluate(&mut self.levels);
        }
        for effects in self.changed_pins.iter().map(|&pin| &wiring.pins[pin].effects) {
            for &pin in effects.outputs.iter().filter(|&&pin| self.shown[pin]) {
                self.pins.write(pin, &wiring.pins[pin].nets, &self.levels);
                // The harness may act on that.
                self.horizon = 0;
            }
            self.stale.extend(&effects.driven);
        }
    }

    /// Adds a step to the request that sets the stale signals. Says whether any has changed.
    fn request_step(&mut self, wiring: &Wiring, now: u64) -> bool {
        self.request.run_until(now);
        let mut has_changed = false;
        // Data settles before a clock that changes with it, as in Verilator.
        for clocks in [false, true] {
            let mut is_due = false;
            for &index in
                self.stale.iter().filter(|&&index| wiring.driven[index].is_clock == clocks)
            {
                let (value, sent) =
                    (|| value_of(&wiring.driven[index].nets, &self.levels), &mut self.sent[index]);
                if !value().eq(sent.iter().copied()) {
                    sent.clear();
                    sent.extend(value());
                    self.request.put(index, value());
                    is_due = true;
                }
            }
            if is_due {
                self.request.settle();
            }
            has_changed |= is_due;
        }
        self.stale.clear();
        self.request.end_step();
        has_changed
    }

    /// Whether the pins that have changed are just the edges that the simulator had at `now`.
    fn catch_up(&mut self, wiring: &Wiring, now: u64) -> bool {
        let level = |pin: usize| self.levels[wiring.pins[pin].nets[0].index()] == b'1';
        let made =
            self.changed_pins.iter().map(|&pin| ClockEdge { time: now, pin, level: level(pin) });
        let count = self.requested.range(..self.ahead).take_while(|edge| edge.time <= now).count();
        made.eq(self.requested.range(..count).copied()) && {
            self.requested.drain(..count);
            self.ahead -= count;
            true
        }
    }

    /// Lets the design react to the pins.
    pub fn evaluate(&mut self, now: u64) {
        if self.process.is_none() && self.stop_reason.is_none() {
            self.start();
        }
        let shared = self.shared.clone();
        let wiring = &shared.wiring;
        if self.has_reply_by(now) {
            self.deliver(wiring);
        }
        let is_first = !self.request.is_empty();
        self.read_pins(wiring);
        if self.horizon > now {
            self.request_idle_edges();
        }
        let has_changed = self.request_step(wiring, now);
        if self.is_held {
            if !self.changed_pins.is_empty() && !self.catch_up(wiring, now) {
                self.is_in_step(now);
            }
        } else if (has_changed || is_first || self.reply.time < now) && self.is_in_step(now) {
            if self.horizon > now {
                self.request_foreseen(wiring, now);
            }
            self.exchange(1);
        }
        self.request.clear();
        self.forget_foreseen();
        if self.has_reply_by(now) {
            self.deliver(wiring);
            self.feed_back(wiring, now);
        }
    }

    /// Follows the outputs that the mapping carries back to inputs.
    fn feed_back(&mut self, wiring: &Wiring, now: u64) {
        for _ in 0..FEEDBACK_LIMIT {
            if self.stale.is_empty()
                || self.stop_reason.is_some()
                || !self.request_step(wiring, now)
            {
                return self.request.clear();
            }
            self.exchange(1);
            self.deliver(wiring);
        }
        self.stop("the design does not settle: it has a combinational or clock loop".into());
    }

    /// Lets time pass with the inputs as they are. If the design does something by itself at or
    /// before `until`, it stops there and gives that time.
    pub fn run_until(&mut self, until: u64) -> Option<u64> {
        let shared = self.shared.clone();
        if !self.is_held && self.reply.time < until && self.process.is_some() {
            if self.pins.has_changed() {
                self.forget_foreseen();
            }
            self.request_idle_edges();
            self.request_foreseen(&shared.wiring, until);
            self.exchange(0);
        }
        self.forget_foreseen();
        if !self.has_reply_by(until) {
            return None;
        }
        let Reply { time, outcome, .. } = self.reply;
        self.deliver(&shared.wiring);
        self.feed_back(&shared.wiring, time);
        if outcome != Outcome::Done || self.stop_reason.is_some() {
            return Some(time);
        }
        if time < until { self.run_until(until) } else { None }
    }

    /// Logs the whole lines that have been printed, and stops the run if they tell of a failure.
    fn read_printed(&mut self) {
        let text = &mut self.reply.printed;
        let end = text.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let printed = self
            .shared
            .design
            .read_printed(&String::from_utf8_lossy(&text[..end]), self.assertions);
        text.drain(..end);
        for line in printed.log.split_inclusive('\n') {
            if self.output.len() < OUTPUT_LIMIT {
                self.output += line;
                if self.output.len() >= OUTPUT_LIMIT {
                    self.output += "(further output was dropped)\n";
                }
            }
        }
        for file in printed.files_opened {
            if !self.files_opened.contains(&file) {
                self.files_opened.push(file);
            }
        }
        printed.failure.into_iter().for_each(|failure| self.stop(failure));
    }

    /// Waits for the simulator to end, and reads its last words.
    fn wait(&mut self) -> Option<ExitStatus> {
        let status = self.process.take()?.wait(&mut self.reply.printed);
        if self.reply.printed.last().is_some_and(|&last| last != b'\n') {
            self.reply.printed.push(b'\n');
        }
        self.read_printed();
        status
    }

    fn why_it_ended(&self, status: Option<ExitStatus>) -> String {
        let simulator = self.shared.design.simulator();
        match status {
            Some(status) if status.code() == Some(HUNG) => {
                format!(
                    "{simulator} hangs in one time step; look for an endless loop in the design"
                )
            }
            Some(status) if !status.success() => {
                let last_words = self.output.lines().last().map(|line| format!(": {line:.200}"));
                format!("{simulator} crashed ({status}){}", last_words.unwrap_or_default())
            }
            _ => "the design ended the simulation".into(),
        }
    }

    /// Lets the simulator end in good order, so that it runs `final` blocks and completes its dump.
    pub fn finish(&mut self) {
        let Some(process) = &mut self.process else { return };
        self.request.finish();
        process.send(&mut self.request);
        let status = self.wait();
        if status.is_none_or(|status| !status.success()) {
            self.stop(self.why_it_ended(status));
        }
    }

    /// False if the model was built without waves, or is already running.
    pub fn open_waves(&mut self, path: &Path) -> bool {
        let shared = self.shared.clone();
        let Some(format) = shared.waves.filter(|_| self.process.is_none()) else { return false };
        self.recording =
            shared.cache.scratch().ok().map(|folder| Recording::new(path, format, folder));
        for pin in 0..shared.signals.len() {
            self.show(pin);
        }
        self.recording.is_some()
    }

    /// Records the harness's signals. The waves count from `now` less `elapsed`.
    pub fn dump_waves(&mut self, now: u64, elapsed: u64) {
        let Some(recording) = &mut self.recording else { return };
        let Shared { wiring, signals, .. } = &*self.shared;
        // An input may have been set since the last evaluation.
        let levels = &mut self.foreseen_levels;
        levels.clone_from(&self.levels);
        for (index, pin) in wiring.pins[..signals.len()].iter().enumerate() {
            if pin.direction == Direction::Input {
                self.pins.read(index, &pin.nets, levels);
            }
            recording.record(now, elapsed, index, value_of(&pin.nets, levels));
        }
    }

    /// Says whether there were any. The simulator has then ended, since only that completes its dump.
    pub fn close_waves(&mut self) -> bool {
        let Some(recording) = self.recording.take() else { return false };
        self.finish();
        recording.write(&self.shared);
        true
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.close_waves();
    }
}
