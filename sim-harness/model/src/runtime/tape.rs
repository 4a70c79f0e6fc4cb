//! A clean run's inputs, outputs and snapshots, against which an upset is tried without a harness.
//!
//! A harness sees only outputs. So for as long as those are the clean run's, its inputs are too.

use std::ops::Range;

use super::state::{Evaluation, State, StoredBit, Word};

/// A longer run gets no tape.
const STEP_BYTES: usize = 256 << 20;
/// What the snapshots may take.
const SNAPSHOT_BYTES: usize = 48 << 20;
/// The fewest evaluations between two snapshots.
const LEAST_INTERVAL: usize = 8;

/// A tape that is being recorded.
#[derive(Default)]
pub struct TapeRecorder {
    /// The state after the first step.
    start: Vec<u8>,
    steps: Vec<u8>,
    times: Vec<u64>,
}

impl TapeRecorder {
    /// Adds an evaluation.
    pub fn add(&mut self, state: &State, evaluation: Evaluation) {
        if self.times.is_empty() {
            state.save(&mut self.start);
        }
        if self.steps.len() < STEP_BYTES {
            state.record(&mut self.steps, evaluation.all);
            self.times.push(evaluation.time);
        }
    }

    /// Plays it on a new instance, and takes the snapshots. `None` unless that repeats the clean run,
    /// down to the `contents` that it ended with.
    pub fn finish(self, state: &State, contents: u128) -> Option<Tape> {
        let Self { start, steps, times } = self;
        if steps.len() >= STEP_BYTES || times.is_empty() || !state.is_whole() || !state.goes_on() {
            return None;
        }
        let interval = (times.len() * start.len() / SNAPSHOT_BYTES).max(LEAST_INTERVAL);
        let mut touches: Vec<_> = state.memory_sizes().map(|size| vec![Vec::new(); size]).collect();
        let (step_size, snapshot_size) = (state.step_size(), start.len());
        let mut tape = Tape {
            steps,
            step_size,
            times,
            interval,
            snapshots: Vec::new(),
            snapshot_size,
            touches: Vec::new(),
            contents,
        };
        tape.snapshots.reserve_exact(snapshot_size * (tape.last_snapshot() + 1));
        tape.snapshots.extend_from_slice(&start);
        state.restore(&start);
        state.take_touched(drop);
        for number in 1..=tape.last_snapshot() {
            tape.play(state, tape.step_of(number - 1) + 1..tape.step_of(number) + 1)
                .then_some(())?;
            state.save(&mut tape.snapshots);
            state.take_touched(|word| touches[word.memory][word.index].push(number as u32));
        }
        (state.contents() == contents).then_some(Tape { touches, ..tape })
    }
}

/// A clean run.
pub struct Tape {
    steps: Vec<u8>,
    step_size: usize,
    times: Vec<u64>,
    /// There is a snapshot after every so many steps, and after the last.
    interval: usize,
    snapshots: Vec<u8>,
    snapshot_size: usize,
    /// For each word of each memory, the snapshots that follow an access to it.
    touches: Vec<Vec<Vec<u32>>>,
    contents: u128,
}

/// What an upset does, as far as a tape can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screened {
    /// No output differs before the state is the clean run's again.
    Rejoined,
    /// No output differs, but the state still does at the end.
    Latent,
    /// It takes a run with the harness to tell.
    Undecided,
}

/// The clean state at the moment of the last upset, which the next may share.
#[derive(Default)]
pub struct Bookmark {
    step: Option<usize>,
    snapshot: Vec<u8>,
}

impl Tape {
    fn last_snapshot(&self) -> usize {
        (self.times.len() - 1).div_ceil(self.interval)
    }

    fn step_of(&self, snapshot: usize) -> usize {
        (snapshot * self.interval).min(self.times.len() - 1)
    }

    fn snapshot(&self, number: usize) -> &[u8] {
        &self.snapshots[number * self.snapshot_size..][..self.snapshot_size]
    }

    fn play(&self, state: &State, steps: Range<usize>) -> bool {
        state.play(&self.steps[steps.start * self.step_size..steps.end * self.step_size])
    }

    /// The last snapshot from `now` on before which none of these words is accessed.
    fn untouched_until(&self, words: &[Word], now: usize) -> usize {
        let next = |word: &Word| {
            let touches = &self.touches[word.memory][word.index];
            Some(*touches.get(touches.partition_point(|&it| it as usize <= now))? as usize - 1)
        };
        words.iter().filter_map(next).min().unwrap_or(self.last_snapshot())
    }

    /// Puts `state` just after the first evaluation at or after `time`, and gives that step.
    fn seek(&self, state: &State, bookmark: &mut Bookmark, time: u64) -> Option<usize> {
        let is_marked =
            |&step: &usize| self.times[step] >= time && (step == 0 || self.times[step - 1] < time);
        if let Some(step) = bookmark.step.filter(is_marked) {
            state.restore(&bookmark.snapshot);
            return Some(step);
        }
        let step = self.times.partition_point(|&it| it < time);
        if step == self.times.len() || !state.goes_on() {
            return None;
        }
        state.restore(self.snapshot(step / self.interval));
        self.play(state, self.step_of(step / self.interval) + 1..step + 1).then_some(())?;
        bookmark.step = Some(step);
        bookmark.snapshot.clear();
        state.save(&mut bookmark.snapshot);
        Some(step)
    }

    /// Flips `bits` at `time`, which is not before the tape began, and plays on.
    pub fn screen(
        &self,
        state: &State,
        bookmark: &mut Bookmark,
        time: u64,
        bits: &[StoredBit],
    ) -> Screened {
        let Some(mut step) = self.seek(state, bookmark, time) else { return Screened::Undecided };
        // The same step again changes nothing, and compares the outputs that the flip has left.
        if !state.flip(bits) || !self.play(state, step..step + 1) {
            return Screened::Undecided;
        }
        let (mut number, mut looks) = (step / self.interval, 0);
        loop {
            // A difference that has lasted is likely to last.
            number = (number + 1 + (looks / 4).min(32)).min(self.last_snapshot());
            if !self.play(state, step + 1..self.step_of(number) + 1) {
                return Screened::Undecided;
            }
            looks += 1;
            if let Some(words) = state.differing_words(self.snapshot(number)) {
                let until = self.untouched_until(&words, number);
                if words.is_empty() {
                    return Screened::Rejoined;
                } else if until == self.last_snapshot() {
                    return Screened::Latent;
                } else if until > number {
                    state.restore_around(self.snapshot(until), &words);
                    (number, looks) = (until, 0);
                }
            } else if number == self.last_snapshot() {
                let is_clean = state.contents() == self.contents;
                return if is_clean { Screened::Rejoined } else { Screened::Latent };
            }
            step = self.step_of(number);
        }
    }
}
