//! Tries each upset of a sample by the quickest way that can decide it, and counts the outcomes.

use std::sync::{Arc, Mutex};

use spwsim_model::{Bookmark, Forking, Screened, State, Tape};
use spwsim_report::{RegisterRecord, UpsetOutcome};

use super::sample::Sample;
use super::trial::{Finding, Trial};
use crate::console;
use crate::error::Error;
use crate::parallel::try_map;
use crate::paths::short_name;
use crate::plan::Shard;

/// How many upsets a thread takes at a time.
const CHUNK: u64 = 64;
/// How many chunks are handed out at a time, which keeps memory flat.
const ROUND: u64 = 4096;

pub(super) struct Tally<'a> {
    trial: &'a Trial,
    sample: &'a Arc<Sample>,
    jobs: usize,
    records: Mutex<Vec<RegisterRecord>>,
}

impl<'a> Tally<'a> {
    pub fn new(trial: &'a Trial, sample: &'a Arc<Sample>, jobs: usize) -> Self {
        let record = |register: &spwsim_model::Register| {
            let mut record = RegisterRecord::default();
            (record.name, record.file) = (register.name.clone(), short_name(&register.file));
            (record.line, record.bits, record.memory) =
                (register.line, register.size(), register.words.is_some());
            record
        };
        let records = Mutex::new(sample.bits.registers.iter().map(record).collect());
        Self { trial, sample, jobs, records }
    }

    /// Tries a shard's upsets. Without `snapshots`, each is a whole run from power-on.
    pub fn run(self, shard: Option<Shard>, snapshots: bool) -> Result<Vec<RegisterRecord>, Error> {
        let tape = if snapshots { self.trial.tape()? } else { None };
        let (count, mut undecided) = (self.sample.count, Vec::new());
        let progress = console::progress("Upsets", count as usize);
        for first in (0..count).step_by((ROUND * CHUNK) as usize) {
            let starts =
                Vec::from_iter((first..count.min(first + ROUND * CHUNK)).step_by(CHUNK as usize));
            let left = try_map(&starts, self.jobs, |player, &start| {
                let all = start..count.min(start + CHUNK);
                progress.inc(all.end - start);
                // Chunks go round the shards askew, so that each shard gets some of every kind of bit.
                let is_own =
                    |index: &u64| shard.is_none_or(|it| it.owns((index + index / CHUNK) as usize));
                match &tape {
                    Some(tape) => self.screen(tape, player, all.filter(is_own)),
                    None => Ok(all.filter(is_own).collect()),
                }
            })?;
            undecided.extend(left.into_iter().flatten());
        }
        progress.finish_and_clear();
        // A fork takes longer the more memory there is.
        drop(tape);
        self.decide(undecided, snapshots)?;
        Ok(self.records.into_inner().expect("counting does not panic"))
    }

    /// Counts the upsets that change no output, and gives the others.
    fn screen(
        &self,
        tape: &Tape,
        player: &mut Option<(State, Bookmark)>,
        indices: impl Iterator<Item = u64>,
    ) -> Result<Vec<u64>, Error> {
        let mut undecided = Vec::new();
        for index in indices {
            let (state, bookmark) = match player {
                Some(player) => player,
                None => player.insert((self.trial.start()?, Bookmark::default())),
            };
            let upset = self.sample.upset(index);
            let (time, bits) =
                (self.trial.time_zero() + upset.time, self.sample.bits.stored(&upset));
            match tape.screen(state, bookmark, time, &bits) {
                Screened::Undecided => {
                    undecided.push(index);
                    if !state.goes_on() {
                        *player = None;
                    }
                }
                screened => {
                    let (outcome, is_latent) = (UpsetOutcome::Masked, screened == Screened::Latent);
                    self.count(
                        index,
                        upset.bits[0],
                        Finding { outcome, is_latent, has_landed: true },
                    )?;
                }
            }
        }
        Ok(undecided)
    }

    /// Runs these upsets with the harness.
    fn decide(&self, indices: Vec<u64>, snapshots: bool) -> Result<(), Error> {
        let (indices, mut left) = (Arc::new(indices), Vec::new());
        let progress = console::progress("Judging", indices.len());
        match (snapshots && !indices.is_empty()).then(Forking::new).flatten() {
            Some(forking) => {
                let findings = self.trial.run_forked(
                    forking,
                    (self.sample, &indices),
                    self.jobs,
                    &progress,
                )?;
                for (&index, finding) in indices.iter().zip(findings) {
                    match finding {
                        Some(finding) => {
                            self.count(index, self.sample.upset(index).bits[0], finding)?
                        }
                        None => left.push(index),
                    }
                }
            }
            None => left = Arc::unwrap_or_clone(indices),
        }
        for indices in left.chunks(ROUND as usize) {
            try_map(indices, self.jobs, |(), &index| {
                let upset = self.sample.upset(index);
                let flip = (upset.time, self.sample.bits.stored(&upset));
                progress.inc(1);
                self.count(index, upset.bits[0], self.trial.run_one(flip, snapshots, None)?.0)
            })?;
        }
        progress.finish_and_clear();
        Ok(())
    }

    /// An upset counts for the register of its first bit.
    fn count(&self, index: u64, bit: u64, finding: Finding) -> Result<(), Error> {
        let name = || self.sample.bits.name(&self.sample.upset(index));
        if !finding.has_landed {
            let message = format!("the upset {} has not landed", name());
            return Err(Error::new(message, "this is a fault of spwsim's; please report it"));
        }
        let mut records = self.records.lock().expect("counting does not panic");
        let record = &mut records[self.sample.bits.owner(bit)];
        record.add(finding.outcome, index + 1, name);
        record.latent += u64::from(finding.is_latent);
        Ok(())
    }
}
