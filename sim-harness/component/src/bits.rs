//! Values of any width, and the patterns that they are held against.

use std::cmp::Ordering;
use std::fmt;

use spwsim_kernel::Pins;
use spwsim_model::Pin;
use spwsim_script::{Command, Value};

use crate::words::ones;

/// A whole number of any size. One that fits in 64 bits allocates nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    low: u64,
    /// The words above that, lowest first. The last is never 0.
    high: Vec<u64>,
}

impl From<u64> for Bits {
    fn from(low: u64) -> Self {
        Self { low, high: Vec::new() }
    }
}

impl FromIterator<u64> for Bits {
    /// From 64-bit words, lowest first.
    fn from_iter<Words: IntoIterator<Item = u64>>(words: Words) -> Self {
        let mut words = words.into_iter();
        let (low, mut high) = (words.next().unwrap_or(0), words.collect::<Vec<_>>());
        while high.pop_if(|word| *word == 0).is_some() {}
        Self { low, high }
    }
}

impl Bits {
    /// An argument that may be [wide](spwsim_script::Kind::Wide).
    pub fn given(command: &Command, name: &str) -> Option<Self> {
        let wide = || command.integers(name).iter().copied().collect();
        command.has(name).then(|| command.optional_integer(name).map_or_else(wide, Self::from))
    }

    pub fn ones(width: u32) -> Self {
        (0..width).step_by(64).map(|below| ones(width - below)).collect()
    }

    /// The whole value of a port.
    #[inline]
    pub fn of(pin: &Pin) -> Self {
        if pin.width() <= 64 {
            return pin.get().into();
        }
        let join = |pair: &[u32]| pair.iter().rfold(0, |word, &half| word << 32 | u64::from(half));
        pin.words().chunks(2).map(join).collect()
    }

    /// A pin's whole value, unless any bit of it is unknown.
    pub fn known(pin: &Pin) -> Option<Self> {
        (pin.unknown() == 0).then(|| Self::of(pin))
    }

    /// Drives a port with it, as [`Pins::set`] does.
    pub fn drive(&self, pins: &Pins, pin: &Pin) {
        for (position, part) in pin.parts().iter().enumerate() {
            pins.set(part, self.word(position / 2) >> (position % 2 * 32));
        }
    }

    fn word(&self, position: usize) -> u64 {
        position.checked_sub(1).map_or(self.low, |above| self.high.get(above).map_or(0, |&w| w))
    }

    fn words(&self) -> impl DoubleEndedIterator<Item = u64> {
        (0..=self.high.len()).map(|position| self.word(position))
    }

    /// Its value, if that fits in 64 bits.
    pub fn narrow(&self) -> Option<u64> {
        self.high.is_empty().then_some(self.low)
    }

    /// How many bits it takes.
    pub fn width(&self) -> u32 {
        64 * (self.high.len() as u32 + 1) - self.word(self.high.len()).leading_zeros()
    }

    /// What a script gets from a port of that width: a number, or above 64 bits its hex digits.
    pub fn to_value(&self, width: u32) -> Value {
        if width <= 64 { Value::integer(self.low) } else { format!("{self:X}").as_str().into() }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, digits: impl Fn(u64) -> String) -> fmt::Result {
        pad(f, &self.words().rev().map(digits).collect::<String>())
    }
}

fn pad(f: &mut fmt::Formatter<'_>, digits: &str) -> fmt::Result {
    let first = digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1);
    f.pad_integral(true, "", &digits[first..])
}

impl PartialOrd for Bits {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let by_words = || self.words().rev().cmp(other.words().rev());
        Some(self.high.len().cmp(&other.high.len()).then_with(by_words))
    }
}

impl fmt::UpperHex for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, |word| format!("{word:016X}"))
    }
}

impl fmt::Binary for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, |word| format!("{word:064b}"))
    }
}

impl fmt::Display for Bits {
    /// In decimal, by long division into groups of 18 digits.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const GROUP: u128 = 10_u128.pow(18);
        let (mut words, mut digits): (Vec<_>, _) =
            (self.words().rev().collect(), String::from("0"));
        while words.iter().any(|&word| word != 0) {
            let mut rest = 0;
            for word in &mut words {
                let dividend = rest << 64 | u128::from(*word);
                (*word, rest) = ((dividend / GROUP) as u64, dividend % GROUP);
            }
            digits.insert_str(1, &format!("{rest:018}"));
        }
        pad(f, &digits)
    }
}

pub const STRICTNESSES: &[&str] = &["MATCH_EXACT", "MATCH_STD"];
pub const TOO_WEAK: &str = "a model's bits are 0 or 1, so L and H match only under MATCH_STD";

/// An expected value, and the bits of it that matter.
pub struct Pattern {
    value: Bits,
    mask: Bits,
    /// It has an `L` or an `H`, which only `MATCH_STD` takes for 0 and 1.
    pub is_weak: bool,
}

impl Pattern {
    /// What a command expects of `width` bits: its `LIKE`, or else that argument under its `MASK`.
    pub fn given(command: &Command, argument: &str, width: u32) -> Result<Self, &'static str> {
        let pattern = match (command.has(argument), command.has("LIKE")) {
            (true, false) => {
                let value = Bits::given(command, argument).unwrap_or_default();
                let whole = || Bits::ones(width.max(value.width()));
                let mask = Bits::given(command, "MASK").unwrap_or_else(whole);
                Self { value, mask, is_weak: false }
            }
            (false, true) if command.has("MASK") => return Err("a LIKE pattern takes no MASK"),
            (false, true) => Self::like(command.text("LIKE"), command.text("WIDTH"), width)?,
            _ => return Err("expected a value or a LIKE pattern"),
        };
        if pattern.mask.words().zip(Bits::ones(width).words()).all(|(mask, all)| mask & all == 0) {
            return Err("this would compare no bit");
        }
        Ok(pattern)
    }

    fn like(text: &str, fitting: &str, width: u32) -> Result<Self, &'static str> {
        let bits = text.replace('_', "").to_ascii_uppercase();
        let fits = match fitting {
            "ALLOW_EXACT_ONLY" => bits.len() == width as usize,
            "ALLOW_WIDER" => bits.len() >= width as usize,
            "ALLOW_NARROWER" => bits.len() <= width as usize,
            _ => true,
        };
        let mut mask: Vec<_> = Bits::ones(width).words().collect();
        let mut value = vec![0; mask.len()];
        for (position, bit) in bits.bytes().rev().enumerate() {
            match (bit, position < width as usize) {
                (b'0' | b'L', _) | (b'-', false) => {}
                (b'-', true) => mask[position / 64] &= !(1 << (position % 64)),
                (b'1' | b'H', true) => value[position / 64] |= 1 << (position % 64),
                (b'1' | b'H', false) => {
                    return Err("the pattern has a 1 beyond the width of what it is held against");
                }
                _ => return Err("expected bits: 0, 1, L, H, or - for any"),
            }
        }
        let [value, mask] = [value, mask].map(Bits::from_iter);
        let pattern = Self { value, mask, is_weak: bits.contains(['L', 'H']) };
        fits.then_some(pattern).ok_or("the pattern's width is not one that WIDTH allows")
    }

    /// The unknown bits of a pin that it would compare, as [`Pin::unknown`] gives them.
    pub fn unknown_bits(&self, pin: &Pin) -> u64 {
        self.mask.words().fold(0, |all, mask| all | mask) & pin.unknown()
    }

    pub fn matches(&self, actual: &Bits) -> bool {
        let agrees = |(at, mask)| (actual.word(at) ^ self.value.word(at)) & mask == 0_u64;
        self.mask.words().enumerate().all(agrees)
    }
}

#[cfg(test)]
mod tests {
    use super::Bits;

    #[test]
    fn values_print_and_compare_as_native_ones_do() {
        let bits = |value: u128| Bits::from_iter([value as u64, (value >> 64) as u64, 0]);
        let mut random = fastrand::Rng::with_seed(1);
        let mut before = 0;
        for value in (0..128).map(|shift| random.u128(..) >> shift).chain([0, 10_u128.pow(36)]) {
            let own = bits(value);
            assert_eq!(
                format!("{own} {own:020X} {own:b}"),
                format!("{value} {value:020X} {value:b}")
            );
            assert_eq!(own.width(), 128 - value.leading_zeros());
            assert_eq!(own.partial_cmp(&bits(before)), value.partial_cmp(&before));
            before = value;
        }
    }
}
