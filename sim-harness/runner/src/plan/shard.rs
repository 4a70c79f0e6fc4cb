//! `--shard I/N`: one machine's part of a job, and the record that lets the parts be joined.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::str::FromStr;

use spwsim_model::Configuration;

use super::Plan;
use crate::catalogue::DeviceChoice;
use crate::settings::Settings;

/// One of several parts, counted from 1. It is parsed from text such as `2/4`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index @ 1..), Ok(count))) if index <= count => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/4"),
        }
    }
}

impl Shard {
    /// Whether the piece of work at this position, from 0, is this shard's.
    pub(crate) fn owns(self, position: usize) -> bool {
        position % self.count as usize + 1 == self.index as usize
    }

    /// Keeps this shard's configurations. Whole models are dealt out while there is one for every
    /// shard, so that none of those is built twice. Those that are left are split by case.
    pub(crate) fn select(self, plan: &mut Plan) {
        let mut models = Vec::new();
        let mut positions = Vec::new();
        for (configuration, _) in &plan.items {
            let Configuration { top, sources, defines, parameters, .. } = configuration;
            let model = (top, sources, defines, parameters);
            let position = models.iter().position(|known| *known == model).unwrap_or(models.len());
            models.extend((position == models.len()).then_some(model));
            positions.push(position);
        }
        let left = models.len() % self.count as usize;
        let whole = models.len() - left;
        let mut positions = positions.into_iter();
        plan.items.retain(|(configuration, _)| {
            let position = positions.next().expect("each item has a position");
            let Some(model) = position.checked_sub(whole) else { return self.owns(position) };
            let split = Split { shard: self, model: model as u64, models: left as u64 };
            let is_shared = split.sharers().contains(&split.own());
            plan.splits.extend(is_shared.then_some((configuration.number, split)));
            is_shared
        });
    }
}

/// How the cases of one model are shared between neighbouring shards.
///
/// The models that are split lie end to end along a line, which is cut into one equal stretch for
/// each shard. So a shard takes part in two of them at most.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    shard: Shard,
    /// Which of the `models` that are split this is, from 0.
    model: u64,
    models: u64,
}

impl Split {
    fn own(self) -> u64 {
        u64::from(self.shard.index) - 1
    }

    fn stretch(self) -> Range<u64> {
        let length = u64::from(self.shard.count);
        self.model * length..(self.model + 1) * length
    }

    /// The shards that take part, counted from 0.
    fn sharers(self) -> Range<u64> {
        self.stretch().start / self.models..self.stretch().end.div_ceil(self.models)
    }

    fn share_of(self, shard: u64) -> u64 {
        let Range { start, end } = self.stretch();
        end.min((shard + 1) * self.models) - start.max(shard * self.models)
    }

    /// Whether this shard counts what happens once for each model.
    pub fn is_first(self) -> bool {
        self.own() == self.sharers().start
    }

    /// Which of the units are this shard's. The longest are dealt first, each to the shard that it
    /// fills least. Efforts are guesses, so no shard takes more than its share by count either.
    /// Every shard works this out alike.
    pub fn deal(self, efforts: &[u64]) -> Vec<bool> {
        struct Hand {
            shard: u64,
            room: u64,
            load: u128,
        }
        let hand = |shard| {
            let room = efforts.len() as u64 * self.share_of(shard);
            Hand { shard, room: room.div_ceil(self.shard.count.into()), load: 0 }
        };
        let mut hands = Vec::from_iter(self.sharers().take(efforts.len()).map(hand));
        let mut order = Vec::from_iter(0..efforts.len());
        order.sort_by_key(|&unit| Reverse(efforts[unit]));
        let mut is_own = vec![false; efforts.len()];
        for unit in order {
            let effort = u128::from(efforts[unit]);
            let fullness = |hand: &&mut Hand| {
                ((hand.load + effort) << 32) / u128::from(self.share_of(hand.shard))
            };
            let open = hands.iter_mut().filter(|hand| hand.room > 0);
            let hand = open.min_by_key(fullness).expect("there is room for every unit");
            (hand.room, hand.load) = (hand.room - 1, hand.load + effort);
            is_own[unit] = hand.shard == self.own();
        }
        is_own
    }
}

/// A hash of all that the shards of one regression must share. It leaves out where the files are.
pub(crate) fn fingerprint(
    sources: &BTreeMap<String, String>,
    plan: &Plan,
    settings: &Settings,
    flags: &impl std::fmt::Debug,
) -> String {
    let settings = Settings { device: DeviceChoice::default(), vcd: None, ..settings.clone() };
    let hashes: BTreeSet<_> = sources.values().collect();
    let mut text = format!("{settings:?} {flags:?} {hashes:?}");
    for (configuration, suite) in &plan.items {
        let Configuration {
            number, top, defines, parameters, values, clocks, host, limits, ..
        } = configuration;
        let scripts: Vec<_> = suite.iter().flatten().map(|script| script.file_name()).collect();
        text += &format!(
            "{number} {top} {defines:?} {parameters:?} {values:?} {clocks:?} {host:?} {limits:?} {scripts:?}"
        );
    }
    blake3::hash(text.as_bytes()).to_string()
}

#[cfg(test)]
mod tests {
    use super::{Shard, Split};

    #[test]
    fn every_unit_goes_to_one_shard_and_the_shards_are_even() {
        let efforts = Vec::from_iter((0..400).map(|unit| 100 + unit * unit % 997));
        for (models, count) in [(1, 2), (1, 4), (3, 4), (2, 5), (6, 7)] {
            let mut loads = vec![0; count as usize];
            for model in 0..models {
                let mut owners = vec![0; efforts.len()];
                for index in 1..=count {
                    let split = Split { shard: Shard { index, count }, model, models };
                    let dealt = split.deal(&efforts).into_iter().enumerate();
                    for (unit, _) in dealt.filter(|(_, is_own)| *is_own) {
                        assert!(split.sharers().contains(&split.own()));
                        owners[unit] += 1;
                        loads[index as usize - 1] += efforts[unit];
                    }
                }
                assert!(owners.iter().all(|&count| count == 1));
            }
            let (least, most) = (loads.iter().min().unwrap(), loads.iter().max().unwrap());
            assert!(most - least < most / 50, "{loads:?}");
        }
    }
}
