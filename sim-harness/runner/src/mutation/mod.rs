//! Plants faults in a device, and lists those that its suite misses.

mod order;
mod trial;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use spwsim_model::{Builder, Mutant, Mutation, Prover, tool_versions};
use spwsim_report::{Fate, MutantRecord, MutationResults, Verdict, refresh_page, refusals};
use spwsim_script::Source;
use spwsim_sequencer::{Target, Vocabulary};

use crate::catalogue::{self, DeviceChoice};
use crate::console;
use crate::coverage::one_core;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::paths::{create_out, short_name};
use crate::plan::{Plan, Shard, Sources, fingerprint};
use crate::settings::{Scheduling, Settings};
use trial::{Suite, prove};

/// A mutation campaign.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MutationCampaign {
    /// The device.
    pub device: DeviceChoice,
    /// The configuration, in place of the device's default.
    pub configuration: Option<u32>,
    /// How many mutants to sample.
    pub count: u32,
    /// Decides the sample, and every random choice in simulation.
    pub seed: u32,
    /// Scripts to run in place of the suite.
    pub scripts: Vec<PathBuf>,
    /// Tries again only the survivors of the campaign in the output folder, and updates it.
    pub survivors: bool,
    /// Tries only the mutants with these numbers. None means all.
    pub only: Vec<usize>,
    /// Tries only this part of the batches, for [`merge`](crate::merge) to join.
    pub shard: Option<Shard>,
    /// How many mutants share a build, in place of a number that suits the design's size.
    pub batch: Option<NonZeroU16>,
    /// The seconds of processor time for each attempt to prove a survivor equivalent.
    pub proof_time: u32,
    /// The least score that passes, in percent.
    pub fail_under: Option<f64>,
    /// The folder for the report.
    pub out: PathBuf,
    /// Which cases run, and how many at a time.
    pub scheduling: Scheduling,
}

impl Default for MutationCampaign {
    fn default() -> Self {
        Self {
            device: DeviceChoice::default(),
            configuration: None,
            count: 500,
            seed: 1,
            scripts: Vec::new(),
            survivors: false,
            only: Vec::new(),
            shard: None,
            batch: None,
            proof_time: 1,
            fail_under: None,
            out: "spwsim-out".into(),
            scheduling: Scheduling::default(),
        }
    }
}

impl MutationCampaign {
    /// Runs it, and writes its report.
    pub fn execute(&self) -> Result<Outcome, Error> {
        create_out(&self.out)?;
        if !self.survivors {
            MutationResults::remove(&self.out);
        }
        let (device, builder) = (self.device.load()?, Builder::new()?);
        one_core(&device, "mutate")?;
        let configuration = catalogue::configuration(&device, self.configuration)?;
        let scripts = if self.scripts.is_empty() {
            catalogue::suite(configuration)?
        } else {
            self.scripts.clone()
        };
        let target =
            Target::new(configuration, &builder.interface(configuration)?, Vocabulary::built_in())?;
        let mutation = builder.mutation(configuration, self.count, self.seed)?;
        let mut results = MutationResults::new(
            &device.name,
            configuration.number,
            self.seed.into(),
            mutation.key(),
            mutation.mutants().len(),
        );

        results.tools.insert("spwsim".into(), env!("CARGO_PKG_VERSION").into());
        results.tools.insert("verilator".into(), tool_versions().verilator?);
        let plan = Plan::new(&device, vec![(configuration, Plan::apart(scripts.clone()))]);
        let settings = Settings { device: self.device.clone(), ..Settings::default() };
        results.sources = Sources::of(&plan, &settings, self.scheduling.jobs())?.hashes();
        let flags = (self.proof_time, &self.scheduling.cases);
        results.plan = self.shard.map(|_| fingerprint(&results.sources, &plan, &settings, &flags));

        let mut fates = self.earlier_fates(&mut results)?;
        let chosen = self.choose(&mutation, &fates)?;
        if !chosen.is_empty() {
            let suite =
                Suite::qualify(&mutation, target, &scripts, self.seed.into(), &self.scheduling)?;
            console::note(format_args!(
                "{} tests pass with no fault; trying {} mutants",
                suite.len(),
                chosen.len()
            ));
            self.try_mutants(&suite, &mutation, &chosen, &mut fates)?;
            self.prove_survivors(&mutation, &chosen, &mut fates);
        }

        let record = |(index, fate): (usize, Fate)| record(index, &mutation.mutants()[index], fate);
        results.mutants = fates.into_iter().map(record).collect();
        publish(&results, &self.out, self.fail_under)
    }

    /// Every shard gets a batch, as far as batches of 32 allow.
    fn batch_size(&self, mutation: &Mutation) -> usize {
        let shards = self.shard.map_or(1, |shard| shard.count as usize);
        let share = mutation.mutants().len().div_ceil(shards);
        self.batch
            .map_or_else(|| mutation.batch_size().min(share.max(32)), |size| size.get().into())
    }

    /// Most mutants die early, and a survivor costs the whole suite. So those that outlive a quick
    /// round go on only if the quick proof fails too.
    fn try_mutants(
        &self,
        suite: &Suite,
        mutation: &Mutation,
        chosen: &[usize],
        fates: &mut BTreeMap<usize, Fate>,
    ) -> Result<(), Error> {
        let mut trial = suite.trial(mutation, chosen, self.batch_size(mutation))?;
        let mut alive = chosen.to_vec();
        for quickly in [true, false] {
            for (&index, killer) in alive.iter().zip(trial.run(&alive, quickly)?) {
                let fate = fates.entry(index).or_insert(Fate::Survived { proof_seconds: 0 });
                if let Some(by) = killer {
                    *fate = Fate::Killed { by };
                }
            }
            if quickly && self.proof_time > 0 {
                alive.retain(|index| matches!(fates[index], Fate::Survived { .. }));
                let untried = |index: &usize| fates[index] == Fate::Survived { proof_seconds: 0 };
                let open: Vec<_> = alive.iter().copied().filter(untried).collect();
                let proof = |prover: &Prover, index| prover.changes_nothing(index);
                // What keeps the prover from working is reported with the survivors.
                let proved = prove(mutation, &open, self.scheduling.jobs(), proof);
                let proved = open.into_iter().zip(proved.unwrap_or_default()).filter(|one| one.1);
                fates.extend(proved.map(|(index, _)| (index, Fate::Equivalent)));
            }
            alive.retain(|index| matches!(fates[index], Fate::Survived { .. }));
        }
        Ok(())
    }

    /// By index into the sample. The scripts that decided them stay on record.
    fn earlier_fates(&self, now: &mut MutationResults) -> Result<BTreeMap<usize, Fate>, Error> {
        if !self.survivors {
            return Ok(BTreeMap::new());
        }
        let earlier = MutationResults::read(&self.out)?;
        let in_sample = |mutant: &MutantRecord| (1..=self.count as usize).contains(&mutant.number);
        if (&earlier.sample, earlier.config) != (&now.sample, now.config)
            || !earlier.mutants.iter().all(in_sample)
        {
            return Err(Error::new(
                "--survivors: the campaign in the output folder was on another design or sample",
                "give the same --device, --config, --count and --seed; if the sources have changed, run a whole campaign",
            ));
        }
        now.sources = earlier.sources.into_iter().chain(std::mem::take(&mut now.sources)).collect();
        Ok(earlier.mutants.into_iter().map(|mutant| (mutant.number - 1, mutant.fate)).collect())
    }

    fn choose(
        &self,
        mutation: &Mutation,
        earlier: &BTreeMap<usize, Fate>,
    ) -> Result<Vec<usize>, Error> {
        let count = mutation.mutants().len();
        if count == 0 {
            return Err(Error::new(
                "the design has no logic to plant a fault in",
                "check `top` in the device file",
            ));
        }
        let named = self.only.iter().copied().chain(earlier.keys().map(|index| index + 1));
        if let Some(number) = named.into_iter().find(|number| !(1..=count).contains(number)) {
            return Err(Error::new(
                format_args!("there is no mutant {number}"),
                format_args!("the sample has 1 to {count}"),
            ));
        }
        let alive = |index: &usize| {
            !self.survivors || matches!(earlier.get(index), Some(Fate::Survived { .. }))
        };
        Ok((0..count)
            .filter(alive)
            .filter(|index| {
                self.shard.is_none_or(|shard| shard.owns(index / self.batch_size(mutation)))
            })
            .filter(|index| self.only.is_empty() || self.only.contains(&(index + 1)))
            .collect())
    }

    /// A design that the prover cannot take still gets its score, with every survivor counted.
    fn prove_survivors(
        &self,
        mutation: &Mutation,
        chosen: &[usize],
        fates: &mut BTreeMap<usize, Fate>,
    ) {
        let open = |index: &usize| matches!(fates[index], Fate::Survived { proof_seconds } if proof_seconds < self.proof_time);
        let open: Vec<usize> = chosen.iter().copied().filter(open).collect();
        let fate = |proved| {
            if proved {
                Fate::Equivalent
            } else {
                Fate::Survived { proof_seconds: self.proof_time }
            }
        };
        let proof = |prover: &Prover, index| prover.is_equivalent(index, self.proof_time);
        match prove(mutation, &open, self.scheduling.jobs(), proof) {
            Ok(proved) => fates.extend(open.into_iter().zip(proved.into_iter().map(fate))),
            Err(error) => console::note(format_args!(
                "warning: no survivor could be tested for equivalence\n{error}"
            )),
        }
    }
}

/// Writes a campaign's results, and holds its score to `fail_under` percent.
pub(crate) fn publish(
    results: &MutationResults,
    folder: &Path,
    fail_under: Option<f64>,
) -> Result<Outcome, Error> {
    results.write(folder)?;
    refresh_page(folder)?;
    refusals(folder).iter().for_each(console::note);
    let (score, report) = (results.score(), folder.join("mutation.txt"));
    let mut text = format!("{}\nThe report is in {}\n", results.survivors(), report.display());
    let (tried, count) = (results.mutants.len(), results.count);
    if tried < count {
        _ = writeln!(text, "Only {tried} of the {count} mutants were tried");
    }
    _ = writeln!(text, "{score}");
    let short = fail_under.is_some_and(|least| score.percent() < least);
    Ok(Outcome { verdict: if short { Verdict::Failed } else { Verdict::Passed }, text })
}

fn record(index: usize, mutant: &Mutant, fate: Fate) -> MutantRecord {
    let line = |source: Source| Some(source.line(mutant.line)?.trim().to_owned());
    MutantRecord {
        number: index + 1,
        file: short_name(&mutant.file),
        line: mutant.line,
        column: mutant.column,
        code: Source::read(&mutant.file).ok().and_then(line).unwrap_or_default(),
        instance: mutant.instance.clone(),
        fault: mutant.description.clone(),
        fate,
    }
}
