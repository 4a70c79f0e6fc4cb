//! From volts to levels.

/// The low bits of an `f32` that a histogram drops, which leaves a part in a thousand.
const DROPPED_BITS: u32 = 13;
/// Oscilloscopes write a larger number for a sample that is off the screen.
const OFF_SCREEN: f64 = 1e30;
/// This many samples at either extreme may be spikes.
const SPIKES: u64 = 16;
/// A level changes once the voltage is past the threshold by this part of the way to the nearer level.
const HYSTERESIS: f64 = 0.3;

/// How often each voltage occurs, in rising order.
pub(super) struct Histogram(Vec<u64>);

impl Histogram {
    pub fn new() -> Self {
        Self(vec![0; 1 << (32 - DROPPED_BITS)])
    }

    fn bin(volts: f64) -> usize {
        let bits = (volts as f32).to_bits();
        ((if bits >> 31 == 0 { bits | 1 << 31 } else { !bits }) >> DROPPED_BITS) as usize
    }

    fn volts(bin: usize) -> f64 {
        let key = (bin as u32) << DROPPED_BITS;
        let bits =
            if key >> 31 == 1 { key & !(1 << 31) } else { !key >> DROPPED_BITS << DROPPED_BITS };
        f32::from_bits(bits).into()
    }

    pub fn add(&mut self, volts: f64) {
        if volts.abs() < OFF_SCREEN {
            self.0[Self::bin(volts)] += 1;
        }
    }

    fn count(&self, least: f64, most: f64) -> u64 {
        self.0[Self::bin(least)..=Self::bin(most)].iter().sum()
    }

    /// The voltage that has `rank` samples below it.
    fn ranked(&self, rank: u64) -> Option<f64> {
        let mut seen = 0;
        let is_reached = |count: &u64| {
            seen += count;
            seen > rank
        };
        self.0.iter().position(is_reached).map(Self::volts)
    }

    /// The low and the high level: the medians of the two halves of the range. `None` if the
    /// voltages gather in the middle instead, as those of noise do.
    pub fn levels(&self) -> Option<[f64; 2]> {
        let total: u64 = self.0.iter().sum();
        let spikes = SPIKES.min(total / 50);
        let [least, most] = [self.ranked(spikes)?, self.ranked(total - 1 - spikes)?];
        let below = self.count(-OFF_SCREEN, least.midpoint(most));
        let [low, high] = [self.ranked(below / 2)?, self.ranked(below + (total - below) / 2)?];
        let near = |volts: f64| self.count(volts - (high - low) / 6.0, volts + (high - low) / 6.0);
        (low < high && near(low.midpoint(high)) < near(low).min(near(high))).then_some([low, high])
    }

    pub fn has_both_sides_of(&self, volts: f64) -> bool {
        self.count(-OFF_SCREEN, volts) > 0 && self.count(volts, OFF_SCREEN) > 0
    }
}

/// Turns one wire's values into levels.
#[derive(Clone, Copy)]
pub(super) struct Comparator {
    threshold: f64,
    margin: f64,
    level: Option<bool>,
}

impl Comparator {
    /// `levels` are those that the wire rests at, if they are known.
    pub fn new(threshold: f64, levels: Option<[f64; 2]>) -> Self {
        let nearer = levels.map_or(0.0, |[low, high]| (threshold - low).min(high - threshold));
        Self { threshold, margin: HYSTERESIS * nearer.max(0.0), level: None }
    }

    /// `None` while the value is not known.
    #[inline]
    pub fn level(&mut self, value: f64) -> Option<bool> {
        let excess = value - self.threshold;
        if excess.is_nan() {
            self.level = None;
        } else if excess.abs() > self.margin || self.level.is_none() {
            self.level = Some(excess > 0.0);
        }
        self.level
    }
}
