//! Results from several machines, made into those of one run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::{Results, Verdict};

impl Results {
    /// Joins every shard of a regression. Each comes with a name for errors.
    ///
    /// A shard that is missing, repeated, cut short or from another regression is an error.
    pub fn merge(mut parts: Vec<(String, Self)>) -> Result<Self, String> {
        if let [(_, Self { shard: None, .. })] = parts[..] {
            return Ok(parts.remove(0).1);
        }
        let mut shards = Vec::new();
        for (name, mut results) in parts {
            let shard = results
                .shard
                .take()
                .ok_or(format!("{name} is not a shard: it was run without --shard"))?;
            if shard.cases != results.cases.len() {
                return Err(format!(
                    "{name} holds {} of its {} cases",
                    results.cases.len(),
                    shard.cases
                ));
            }
            shards.push((shard, name, results));
        }
        shards.sort_by_key(|(shard, ..)| shard.index);
        let (first, first_name, start) = shards.first().ok_or("there is nothing to merge")?;
        for (position, (shard, name, _)) in shards.iter().enumerate() {
            if (shard.count, &shard.plan) != (first.count, &first.plan) {
                return Err(format!(
                    "{name} and {first_name} are not shards of one regression: their sources, \
                     scripts, configurations, flags or numbers of shards differ"
                ));
            }
            if let Some((_, other, _)) =
                shards[..position].iter().find(|earlier| earlier.0.index == shard.index)
            {
                return Err(format!(
                    "{name} and {other} are both shard {}/{}",
                    shard.index, shard.count
                ));
            }
        }
        if let Some(index) =
            (1..=first.count).find(|index| !shards.iter().any(|one| one.0.index == *index))
        {
            return Err(format!("shard {index}/{} is missing", first.count));
        }

        let (order, mut whole) =
            (first.configurations.clone(), Self::new(&start.device, start.seed));
        for (_, name, results) in shards {
            whole
                .absorb(results)
                .map_err(|why| format!("{name} does not match the other shards: {why}"))?;
        }
        let position = |config: u32| order.iter().position(|&planned| planned == config);
        whole.cases.sort_by_cached_key(|case| position(case.config));
        whole.configurations.sort_by_cached_key(|record| position(record.config));
        if !whole.configurations.iter().map(|record| record.config).eq(order) {
            return Err("the shards do not hold each configuration exactly once".into());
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
        self.configurations.extend(other.configurations);
        self.cases.extend(other.cases);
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
