//! Exact numbers, times and frequencies.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, Signed, Zero};

use crate::diagnostic::abridged;

const SECOND: i128 = 1_000_000_000_000;

/// Each unit's name, and its size in picoseconds.
const TIME_UNITS: [(&str, i128); 8] = [
    ("ps", 1),
    ("ns", 1_000),
    ("us", 1_000_000),
    ("µs", 1_000_000),
    ("μs", 1_000_000),
    ("ms", 1_000_000_000),
    ("s", SECOND),
    ("sec", SECOND),
];
const RATE_PREFIXES: [(&str, i128); 4] =
    [("", 1), ("k", 1_000), ("m", 1_000_000), ("g", 1_000_000_000)];
const RATE_UNITS: [&str; 4] = ["hz", "b/s", "bit/s", "bps"];

/// A plain number, a time or a frequency, held as a fraction so that nothing is rounded.
///
/// A bit rate is a frequency.
///
/// ```
/// use spwsim_text::Quantity;
/// let period = "30 MHz".parse::<Quantity>().unwrap().as_period().unwrap();
/// assert_eq!(period.fraction(), (100_000, 3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quantity {
    /// In picoseconds to the power of `dimension`.
    magnitude: Ratio<i128>,
    dimension: i8,
}

impl Quantity {
    /// A plain whole number.
    pub fn integer(value: impl Into<i128>) -> Self {
        Self { magnitude: Ratio::from_integer(value.into()), dimension: 0 }
    }

    /// A time.
    pub fn picoseconds(value: u64) -> Self {
        Self { magnitude: Ratio::from_integer(value.into()), dimension: 1 }
    }

    /// Whether this has no unit.
    pub fn is_plain(self) -> bool {
        self.dimension == 0
    }

    /// Whether this is a time.
    pub fn is_time(self) -> bool {
        self.dimension == 1
    }

    /// Whether this is a frequency or a bit rate.
    pub fn is_frequency(self) -> bool {
        self.dimension == -1
    }

    /// Whether this is zero, in any unit.
    pub fn is_zero(self) -> bool {
        self.magnitude.is_zero()
    }

    /// The value, if it is a plain whole number.
    pub fn as_integer(self) -> Option<i128> {
        (self.is_plain() && self.magnitude.is_integer()).then(|| self.magnitude.to_integer())
    }

    /// The value to the nearest picosecond, if it is a time that is not negative, or a plain 0.
    pub fn as_picoseconds(self) -> Option<u64> {
        let valid = (self.is_time() || self.is_zero()) && !self.magnitude.is_negative();
        valid.then(|| self.magnitude.round().to_integer().try_into().ok()).flatten()
    }

    /// A positive time as it is, or the period of a positive frequency.
    pub fn as_period(self) -> Option<Self> {
        match self.dimension {
            _ if !self.magnitude.is_positive() => None,
            1 => Some(self),
            -1 => Some(Self { magnitude: self.magnitude.recip(), dimension: 1 }),
            _ => None,
        }
    }

    /// A positive frequency as it is, or the frequency of a positive period.
    pub fn as_frequency(self) -> Option<Self> {
        Self::integer(1).checked_div(self.as_period()?)
    }

    /// Numerator and denominator; of picoseconds, for a time.
    pub fn fraction(self) -> (i128, i128) {
        (*self.magnitude.numer(), *self.magnitude.denom())
    }

    /// The approximate value in seconds, hertz or no unit.
    pub fn to_si(self) -> f64 {
        let magnitude = *self.magnitude.numer() as f64 / *self.magnitude.denom() as f64;
        match self.dimension {
            1 => magnitude / 1e12,
            dimension => magnitude * 1e12_f64.powi(-i32::from(dimension)),
        }
    }

    /// The unit that both share. A plain 0 goes with any unit.
    fn common_dimension(self, other: Self) -> Option<i8> {
        match (self.dimension, other.dimension) {
            (left, right) if left == right => Some(left),
            (0, right) if self.is_zero() => Some(right),
            (left, 0) if other.is_zero() => Some(left),
            _ => None,
        }
    }

    /// Keeps fractions far enough from the limits of `i128` that rounding cannot overflow.
    fn bounded(magnitude: Ratio<i128>, dimension: i8) -> Option<Self> {
        let small = |part: &i128| part.unsigned_abs() < 1 << 120;
        (small(magnitude.numer()) && small(magnitude.denom()) && dimension.abs() < 4)
            .then_some(Self { magnitude, dimension })
    }

    /// The sum, unless the units differ or it overflows.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        Self::bounded(self.magnitude.checked_add(&other.magnitude)?, self.common_dimension(other)?)
    }

    /// The difference, unless the units differ or it overflows.
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        Self::bounded(self.magnitude.checked_sub(&other.magnitude)?, self.common_dimension(other)?)
    }

    /// The product, unless it overflows.
    pub fn checked_mul(self, other: Self) -> Option<Self> {
        let magnitude = self.magnitude.checked_mul(&other.magnitude)?;
        Self::bounded(magnitude, self.dimension + other.dimension)
    }

    /// The quotient, unless `other` is zero or it overflows.
    pub fn checked_div(self, other: Self) -> Option<Self> {
        let magnitude = self.magnitude.checked_div(&other.magnitude)?;
        Self::bounded(magnitude, self.dimension - other.dimension)
    }

    #[doc(hidden)]
    pub fn floor(self) -> Self {
        Self { magnitude: self.magnitude.floor(), ..self }
    }

    #[doc(hidden)]
    pub fn ceil(self) -> Self {
        Self { magnitude: self.magnitude.ceil(), ..self }
    }

    /// The size of the unit that `word` names, in any letter case.
    #[doc(hidden)]
    pub fn unit(word: &str) -> Option<Self> {
        if word.len() > 8 {
            return None;
        }
        let word = word.to_lowercase();
        if let Some(&(_, size)) = TIME_UNITS.iter().find(|(name, _)| *name == word) {
            return Some(Self { magnitude: Ratio::from_integer(size), dimension: 1 });
        }
        let prefix = RATE_UNITS.iter().find_map(|unit| word.strip_suffix(unit))?;
        let &(_, scale) = RATE_PREFIXES.iter().find(|(name, _)| *name == prefix)?;
        Some(Self { magnitude: Ratio::new(scale, SECOND), dimension: -1 })
    }

    /// Reads `12`, `6.4`, `1_000` or `1e6` from the start of `text`, and returns what follows.
    #[doc(hidden)]
    pub fn leading_decimal(text: &str) -> Option<(Self, &str)> {
        let end = text.find(|c: char| !matches!(c, '0'..='9' | '_' | '.')).unwrap_or(text.len());
        let (number, mut rest) = text.split_at(end);
        if number.starts_with('_') {
            return None;
        }
        let number = number.replace('_', "");
        let (whole, decimals) = number.split_once('.').unwrap_or((&number, ""));
        let digits: i128 = format!("{whole}{decimals}").parse().ok()?;
        let mut exponent = -i32::try_from(decimals.len()).ok()?;
        if let Some(after) = rest.strip_prefix(['e', 'E']) {
            let tail = after.strip_prefix(['+', '-']).unwrap_or(after);
            rest = tail.trim_start_matches(|c: char| c.is_ascii_digit());
            exponent += i32::from(after[..after.len() - rest.len()].parse::<i8>().ok()?);
        }
        let scale = Self::integer(10_i128.checked_pow(exponent.unsigned_abs())?);
        let digits = Self::integer(digits);
        let value =
            if exponent < 0 { digits.checked_div(scale) } else { digits.checked_mul(scale) };
        Some((value?, rest))
    }
}

impl PartialOrd for Quantity {
    /// `None` when the units differ.
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.common_dimension(*other).map(|_| self.magnitude.cmp(&other.magnitude))
    }
}

impl FromStr for Quantity {
    type Err = String;

    /// Reads a decimal number and an optional unit, joined or apart.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (number, unit) = Self::leading_decimal(unsigned)
            .ok_or_else(|| format!("`{}` is not a number", abridged(text)))?;
        let unit = match unit.trim_start() {
            "" => Self::integer(1),
            unit => Self::unit(unit).ok_or_else(|| {
                let valid = "ps, ns, us, ms, s, Hz, kHz, MHz, GHz, kb/s or Mb/s";
                format!("`{}` is not a unit; use {valid}", abridged(unit))
            })?,
        };
        let value = number.checked_mul(unit).and_then(|size| size.checked_mul(Self::integer(sign)));
        value.ok_or_else(|| format!("`{}` is too large", abridged(text)))
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(integer) = self.as_integer() {
            return write!(f, "{integer}");
        }
        let units: &[(&str, f64)] = match self.dimension {
            0 => &[("", 1.0)],
            1 => &[(" s", 1.0), (" ms", 1e-3), (" us", 1e-6), (" ns", 1e-9), (" ps", 1e-12)],
            -1 => &[(" GHz", 1e9), (" MHz", 1e6), (" kHz", 1e3), (" Hz", 1.0)],
            dimension => return write!(f, "{} s^{dimension}", self.to_si()),
        };
        let value = self.to_si();
        let fits = |(_, size): &&(&str, f64)| value.abs() >= size * 0.999_999_999;
        let (unit, size) = units.iter().find(fits).unwrap_or(&units[units.len() - 1]);
        let digits = format!("{:.6}", value / size);
        write!(f, "{}{unit}", digits.trim_end_matches('0').trim_end_matches('.'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quantity(text: &str) -> Quantity {
        text.parse().unwrap()
    }

    #[test]
    fn times_in_every_spelling() {
        for text in ["6.4us", "6.4 US", "6_400 ns", "6.4 µs", "6.4μs", "0.0064ms", "6.4e-6 sec"] {
            assert_eq!(quantity(text).as_picoseconds(), Some(6_400_000), "{text}");
        }
        assert_eq!(quantity("0").as_picoseconds(), Some(0));
        assert_eq!(quantity("5").as_picoseconds(), None);
        assert_eq!(quantity("-5 ns").as_picoseconds(), None);
    }

    #[test]
    fn rates_are_frequencies() {
        assert_eq!(quantity("50 Mb/s"), quantity("50MHz"));
        assert_eq!(quantity("200 Mbit/s").as_period(), Some(quantity("5 ns")));
        assert_eq!(quantity("0 MHz").as_period(), None);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "us", "1.2.3 ns", "1 parsec", "1e99 s", "_1 ns", "1e", "6,4 us"] {
            assert!(text.parse::<Quantity>().is_err(), "{text}");
        }
        assert_eq!(quantity("1 ns").checked_add(quantity("1")), None);
    }

    #[test]
    fn prints_in_the_nearest_unit() {
        for text in ["6.4 us", "850 ns", "1 us", "30 MHz", "10 s", "2.5", "0 ps"] {
            assert_eq!(quantity(text).to_string(), text);
        }
    }
}
