//! Results from several machines, made into those of one run.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use crate::{ConfigurationRecord, Results, ShardRecord, Verdict};

/// One shard without its cases.
pub(crate) struct Outline {
    /// For errors.
    pub name: String,
    pub rest: Results,
    /// Each configuration that it has cases of, and how many.
    pub counts: VecDeque<(u32, usize)>,
}

/// The next few cases of one shard.
pub(crate) struct Stretch {
    /// The shard's position among those that were given.
    pub shard: usize,
    pub cases: usize,
}

/// For each configuration in turn, where its cases are.
pub(crate) type Order = Vec<(u32, Vec<Stretch>)>;

/// The results of one run without their cases, and the order in which to take those.
pub(crate) fn join(mut shards: Vec<Outline>) -> Result<(Results, Order), String> {
    if let [Outline { rest: Results { shard: None, .. }, .. }] = shards[..] {
        let Outline { rest, counts, .. } = shards.remove(0);
        let whole = |(config, cases)| (config, vec![Stretch { shard: 0, cases }]);
        return Ok((rest, counts.into_iter().map(whole).collect()));
    }
    let planned = check_set(&shards)?;
    let mut whole = Results::new(&shards[0].rest.device, shards[0].rest.seed);
    let mut order = Vec::new();
    for config in planned {
        let (record, stretches) = gather(config, &mut shards)?;
        whole.configurations.push(record);
        order.push((config, stretches));
    }
    shards.sort_by_key(|shard| shard.rest.shard.as_ref().map(|record| record.index));
    for Outline { name, rest, counts } in shards {
        if !counts.is_empty() || !rest.configurations.is_empty() {
            return Err(format!("{name} holds cases or configurations that are out of place"));
        }
        whole
            .absorb(rest)
            .map_err(|why| format!("{name} does not match the other shards: {why}"))?;
    }
    Ok((whole, order))
}

/// Gives the configurations of the regression, if these are all its shards, each once and whole.
fn check_set(shards: &[Outline]) -> Result<Vec<u32>, String> {
    let mut records: Vec<(&ShardRecord, &str)> = Vec::new();
    for Outline { name, rest, counts } in shards {
        let record = rest.shard.as_ref();
        let record = record.ok_or(format!("{name} is not a shard: it was run without --shard"))?;
        let held: usize = counts.iter().map(|(_, count)| count).sum();
        if held != record.cases {
            return Err(format!("{name} holds {held} of its {} cases", record.cases));
        }
        records.push((record, name));
    }
    records.sort_by_key(|(record, _)| record.index);
    let &(first, first_name) = records.first().ok_or("there is nothing to merge")?;
    let mut names = BTreeMap::new();
    for (record, name) in records {
        if (record.count, &record.plan) != (first.count, &first.plan) {
            return Err(format!(
                "{name} and {first_name} are not shards of one regression: their sources, \
                 scripts, configurations, flags or numbers of shards differ"
            ));
        }
        if let Some(other) = names.insert(record.index, name) {
            return Err(format!(
                "{name} and {other} are both shard {}/{}",
                record.index, record.count
            ));
        }
    }
    match (1..=first.count).find(|index| !names.contains_key(index)) {
        Some(index) => Err(format!("shard {index}/{} is missing", first.count)),
        None => Ok(first.configurations.clone()),
    }
}

/// Takes one configuration out of the outlines, and checks that each of its units is held once.
fn gather(
    config: u32,
    shards: &mut [Outline],
) -> Result<(ConfigurationRecord, Vec<Stretch>), String> {
    let wrong =
        || format!("the shards do not hold each case of configuration {config} exactly once");
    let (mut first, mut units) = (None, Vec::new());
    for (shard, Outline { rest, counts, .. }) in shards.iter_mut().enumerate() {
        let Some(at) = rest.configurations.iter().position(|record| record.config == config) else {
            continue;
        };
        let mut record = rest.configurations.remove(at);
        let is_next = counts.front().is_some_and(|next| next.0 == config);
        let cases = if is_next { counts.pop_front().map_or(0, |next| next.1) } else { 0 };
        let (total, held) = match record.part.take() {
            Some(part) => (part.units, part.held),
            None => (1, vec![(0, cases)]),
        };
        let listed = held.iter().try_fold(0_usize, |sum, unit| sum.checked_add(unit.1));
        if listed != Some(cases) || first.get_or_insert((record, total)).1 != total {
            return Err(wrong());
        }
        units
            .extend(held.into_iter().map(|(position, cases)| (position, Stretch { shard, cases })));
    }
    let (record, total) = first.ok_or_else(wrong)?;
    units.sort_by_key(|(position, _)| *position);
    if !units.iter().map(|(position, _)| *position).eq(0..total) {
        return Err(wrong());
    }
    Ok((record, units.into_iter().map(|(_, stretch)| stretch).collect()))
}

impl Results {
    /// Joins every shard of a regression. Each comes with a name for errors.
    ///
    /// A shard that is missing, repeated, cut short or from another regression is an error.
    pub fn merge(parts: Vec<(String, Self)>) -> Result<Self, String> {
        let (mut outlines, mut cases) = (Vec::new(), Vec::new());
        for (name, mut rest) in parts {
            let counts = rest.by_configuration().map(|(config, all)| (config, all.len())).collect();
            cases.push(std::mem::take(&mut rest.cases).into_iter());
            outlines.push(Outline { name, rest, counts });
        }
        let (mut whole, order) = join(outlines)?;
        for stretch in order.into_iter().flat_map(|(_, stretches)| stretches) {
            whole.cases.extend(cases[stretch.shard].by_ref().take(stretch.cases));
        }
        Ok(whole)
    }

    fn absorb(&mut self, other: Self) -> Result<(), String> {
        for (tool, version) in other.tools {
            if let Some(known) =
                self.tools.insert(tool.clone(), version.clone()).filter(|known| *known != version)
            {
                return Err(format!("it was run with {tool} {version}, not {known}"));
            }
        }
        if let Some(coverage) = other.coverage {
            self.coverage.get_or_insert_default().merge(coverage)?;
        }
        self.absorb_sources(other.sources)?;
        if self.subject.is_none() {
            (self.subject, self.warnings) = (other.subject, other.warnings);
            self.requirements = other.requirements;
            self.verdict = other.verdict.map(|_| Verdict::Partial);
        }
        Ok(())
    }

    /// A shard's `plan` covers the files that are known before it runs. This covers those that its
    /// simulations opened. Machines may keep a file in different places.
    fn absorb_sources(&mut self, other: BTreeMap<String, String>) -> Result<(), String> {
        let (known, theirs): (BTreeSet<_>, BTreeSet<_>) =
            (self.sources.values().cloned().collect(), other.values().cloned().collect());
        let is_moved =
            |ours: &Path, name: &Path| ours.is_absolute() && ours.file_name() == name.file_name();
        for (name, hash) in &other {
            let mut only_ours = self.sources.iter().filter(|(_, hash)| !theirs.contains(*hash));
            let is_changed = self.sources.get(name).is_some_and(|ours| ours != hash);
            let has_rival = only_ours.any(|(ours, _)| is_moved(ours.as_ref(), name.as_ref()));
            if is_changed || (has_rival && !known.contains(hash)) {
                return Err(format!("it read another version of {name}"));
            }
        }
        self.sources.extend(other.into_iter().filter(|(_, hash)| !known.contains(hash)));
        Ok(())
    }
}
