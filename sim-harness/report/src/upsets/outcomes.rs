//! What an upset can lead to, and how often each has come.

use std::fmt;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

/// What an upset led to, from the mildest to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum UpsetOutcome {
    /// Nothing outside changes, or only timing that the standard allows.
    Masked,
    /// A link error, EEP or error status shows, and the device recovers by itself.
    Reported,
    /// A packet or time-code goes missing with no sign.
    Lost,
    /// Only a reset brings it back.
    Hung,
    /// Wrong data arrives as good.
    Corrupted,
}

impl UpsetOutcome {
    /// In the order of the reports.
    pub const ALL: [Self; 5] =
        [Self::Masked, Self::Reported, Self::Lost, Self::Corrupted, Self::Hung];

    /// Its word in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Masked => "masked",
            Self::Reported => "reported",
            Self::Lost => "lost",
            Self::Corrupted => "corrupted",
            Self::Hung => "hung",
        }
    }
}

/// How many upsets led to each [outcome](UpsetOutcome).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "each is the count of the outcome of its name")]
pub struct UpsetCounts {
    pub masked: u64,
    pub reported: u64,
    pub lost: u64,
    pub corrupted: u64,
    pub hung: u64,
}

impl UpsetCounts {
    fn place(&mut self, outcome: UpsetOutcome) -> &mut u64 {
        match outcome {
            UpsetOutcome::Masked => &mut self.masked,
            UpsetOutcome::Reported => &mut self.reported,
            UpsetOutcome::Lost => &mut self.lost,
            UpsetOutcome::Corrupted => &mut self.corrupted,
            UpsetOutcome::Hung => &mut self.hung,
        }
    }

    /// Counts one more.
    pub fn add(&mut self, outcome: UpsetOutcome) {
        *self.place(outcome) += 1;
    }

    /// The count of one outcome.
    pub fn of(mut self, outcome: UpsetOutcome) -> u64 {
        *self.place(outcome)
    }

    /// Lost, corrupted or hung.
    pub fn harmful(self) -> u64 {
        self.lost + self.corrupted + self.hung
    }

    /// All of them.
    pub fn total(self) -> u64 {
        self.masked + self.reported + self.harmful()
    }
}

impl AddAssign for UpsetCounts {
    fn add_assign(&mut self, other: Self) {
        UpsetOutcome::ALL.into_iter().for_each(|one| *self.place(one) += other.of(one));
    }
}

impl fmt::Display for UpsetCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &UpsetOutcome::ALL.map(|it| format!("{} {}", self.of(it), it.name())).join(", "),
        )
    }
}

/// Wilson's 95% interval for a share, in percent.
fn interval(count: u64, total: u64) -> [f64; 2] {
    const Z: f64 = 1.959_964;
    let (count, total) = (count as f64, total as f64);
    let spread = Z * (count * (total - count) / total + Z * Z / 4.0).sqrt();
    [-spread, spread].map(|it| (100.0 * (count + Z * Z / 2.0 + it) / (total + Z * Z)).max(0.0))
}

/// A share and its interval, with digits enough that neither seems to be 0% or 100% unless it is.
pub(super) fn rate(count: u64, total: u64) -> String {
    if total == 0 {
        return "not tried".into();
    }
    let digits = (total.ilog10() as usize).saturating_sub(1).max(1);
    let (share, [low, high]) = (100.0 * count as f64 / total as f64, interval(count, total));
    format!("{share:.digits$}% ({low:.digits$} to {high:.digits$})")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From Newcombe, Statistics in Medicine 17 (1998), table I.
    #[test]
    fn intervals_are_wilsons() {
        assert_eq!(rate(81, 263), "30.8% (25.5 to 36.6)");
        assert_eq!(rate(0, 20), "0.0% (0.0 to 16.1)");
        assert_eq!(rate(1, 29), "3.4% (0.6 to 17.2)");
        assert_eq!(rate(1, 300_000), "0.0003% (0.0001 to 0.0019)");
    }
}
