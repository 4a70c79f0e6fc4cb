//! Simulated time.

/// Picoseconds.
pub type Time = u64;

/// One nanosecond.
pub const NANOSECOND: Time = 1_000;
/// One microsecond.
pub const MICROSECOND: Time = 1_000_000;
/// The time of an event that is not going to happen.
pub const NEVER: Time = Time::MAX;

/// A span with 64 fractional bits, so that a 30 MHz clock keeps time with a 10 MHz one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    whole: Time,
    fraction: u64,
}

impl Period {
    /// A whole number of picoseconds.
    pub const fn new(whole: Time) -> Self {
        Self { whole, fraction: 0 }
    }

    /// `numerator / denominator` picoseconds.
    ///
    /// # Panics
    /// If `denominator` is 0.
    pub fn from_fraction(numerator: u128, denominator: u128) -> Self {
        let whole = (numerator / denominator).try_into().unwrap_or(NEVER);
        let excess = 64_u32.saturating_sub(denominator.leading_zeros());
        let (rest, denominator) = ((numerator % denominator) >> excess, denominator >> excess);
        // Rounding up makes three thirds reach the whole picosecond instead of stopping short.
        Self { whole, fraction: (rest << 64).div_ceil(denominator).try_into().unwrap_or(u64::MAX) }
    }

    /// The span without its fraction.
    pub fn whole(self) -> Time {
        self.whole
    }

    /// This many of it.
    #[must_use]
    pub fn times(self, count: u64) -> Self {
        let fraction = u128::from(self.fraction) * u128::from(count);
        let whole = self.whole.saturating_mul(count).saturating_add((fraction >> 64) as u64);
        Self { whole, fraction: fraction as u64 }
    }

    /// One period after `time`. `residue` carries the fraction from one call to the next.
    #[inline(always)]
    pub fn after(self, time: Time, residue: &mut u64) -> Time {
        let (sum, carry) = residue.overflowing_add(self.fraction);
        *residue = sum;
        time.saturating_add(self.whole).saturating_add(Time::from(carry))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirty_megahertz_does_not_drift() {
        let period = Period::from_fraction(100_000, 3);
        let mut residue = 0;
        let end = (0..3_000_000).fold(0, |time, _| period.after(time, &mut residue));
        assert_eq!(end, 100_000 * MICROSECOND);
    }
}
