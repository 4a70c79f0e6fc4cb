//! Which bits are flipped, and when. Each upset follows from its number, so no list is kept.

use std::ops::Range;

use spwsim_model::{Register, StoredBit};
use spwsim_protocol::Time;
use spwsim_script::Quantity;

use crate::error::Error;

/// Where the second bit of a double upset is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SecondBit {
    /// Any other bit of the design.
    Anywhere,
    /// The next bit of the same register or word.
    Adjacent,
}

impl std::str::FromStr for SecondBit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "anywhere" => Ok(Self::Anywhere),
            "adjacent" => Ok(Self::Adjacent),
            _ => Err("expected `anywhere` or `adjacent`"),
        }
    }
}

/// The bits of a design in one row: first those of registers, then those of memories.
pub(super) struct Bits {
    pub registers: Vec<Register>,
    /// The number of each register's first bit, and then the total.
    starts: Vec<u64>,
}

/// Bits that flip at one moment.
#[derive(Clone)]
pub(super) struct Upset {
    /// From time zero.
    pub time: Time,
    pub bits: Vec<u64>,
}

impl Bits {
    pub fn new(mut registers: Vec<Register>) -> Self {
        registers.sort_by_key(|register| register.words.is_some());
        let mut starts = vec![0];
        registers
            .iter()
            .for_each(|register| starts.push(starts[starts.len() - 1] + register.size()));
        Self { registers, starts }
    }

    pub fn count(&self) -> u64 {
        self.starts[self.registers.len()]
    }

    /// The position of a bit's register.
    pub fn owner(&self, bit: u64) -> usize {
        self.starts.partition_point(|&start| start <= bit) - 1
    }

    fn locate(&self, bit: u64) -> (&Register, u64) {
        let owner = self.owner(bit);
        (&self.registers[owner], bit - self.starts[owner])
    }

    pub fn stored(&self, upset: &Upset) -> Vec<StoredBit> {
        upset
            .bits
            .iter()
            .map(|&bit| self.locate(bit))
            .map(|(register, bit)| register.bit(bit))
            .collect()
    }

    fn bit_name(&self, bit: u64) -> String {
        let (register, bit) = self.locate(bit);
        register.bit_name(bit)
    }

    /// Such as `a.b[3]+c[7][0]@41250ps`.
    pub fn name(&self, upset: &Upset) -> String {
        let bits: Vec<_> = upset.bits.iter().map(|&bit| self.bit_name(bit)).collect();
        format!("{}@{}ps", bits.join("+"), upset.time)
    }

    /// Reads what [`name`](Self::name) writes. A register of one bit needs no index.
    pub fn parse(&self, text: &str) -> Result<Upset, Error> {
        let form = "write it as BIT@TIME, such as u_fsm.state[2]@30us, with + between several bits";
        let refused =
            |message: String, help: &str| Error::new(format_args!("--replay: {message}"), help);
        let (names, time) =
            text.rsplit_once('@').ok_or_else(|| refused(format!("`{text}` has no time"), form))?;
        let picoseconds = time.trim().parse::<Quantity>().ok().and_then(Quantity::as_picoseconds);
        let time = picoseconds.ok_or_else(|| refused(format!("`{time}` is not a time"), form))?;
        let mut bits = Vec::new();
        for name in names.split('+').map(str::trim) {
            let owners =
                self.registers.iter().zip(&self.starts).filter(|it| name.starts_with(&it.0.name));
            let mut candidates =
                owners.flat_map(|(it, start)| (0..it.size()).map(move |bit| (it, start, bit)));
            let found = candidates.find(|(it, _, bit)| {
                it.bit_name(*bit) == name || (it.size() == 1 && it.name == name)
            });
            let Some((_, start, bit)) = found else {
                let nearest = self
                    .registers
                    .iter()
                    .min_by_key(|it| strsim::levenshtein(&it.bit_name(0), name));
                let range = nearest
                    .map(|it| format!("{} to {}", it.bit_name(0), it.bit_name(it.size() - 1)));
                let help = format!("the nearest are {}", range.unwrap_or_default());
                return Err(refused(format!("the design has no bit `{name}`"), &help));
            };
            if bits.contains(&(start + bit)) {
                return Err(refused(
                    format!("`{name}` is there twice"),
                    "two flips of one bit undo each other",
                ));
            }
            bits.push(start + bit);
        }
        Ok(Upset { time, bits })
    }
}

pub(super) struct Sample {
    pub bits: Bits,
    pub count: u64,
    /// With every bit at each moment, how many moments there are.
    moments: Option<u64>,
    second: Option<SecondBit>,
    /// The upsets go to each of these in turn.
    groups: Vec<Range<u64>>,
    window: Range<Time>,
    seed: u64,
}

impl Sample {
    /// With `moments`, that decides the count.
    pub fn new(
        bits: Bits,
        count: u64,
        moments: Option<u64>,
        second: Option<SecondBit>,
        window: Range<Time>,
        seed: u64,
    ) -> Self {
        let (total, registers) =
            (bits.count(), bits.registers.partition_point(|it| it.words.is_none()));
        let first_memory = bits.starts[registers];
        // Large memories would leave the registers almost no upsets.
        let is_split = first_memory > 0 && 2 * first_memory < total;
        let groups = Vec::from_iter(is_split.then_some(0..first_memory));
        let rest = groups.first().map_or(0, |group| group.end)..total;
        let count = moments.map_or(count, |moments| moments * total);
        Self { bits, count, moments, second, groups: [groups, vec![rest]].concat(), window, seed }
    }

    pub fn description(&self) -> String {
        let (count, bits) = (self.count, self.bits.count());
        let kind = match self.second {
            None => "single upsets",
            Some(SecondBit::Anywhere) => "upsets of two bits anywhere",
            Some(SecondBit::Adjacent) => "upsets of two adjacent bits",
        };
        let spread = match (self.moments, self.groups.len()) {
            (Some(moments), _) => format!("each of {bits} bits at {moments} moments"),
            (None, 1) => format!("spread evenly over {bits} bits"),
            (None, _) => "half in registers and half in memories".into(),
        };
        let [start, end] = [self.window.start, self.window.end].map(|time| time / 1_000_000);
        format!("{count} {kind}, {spread}, from {start} to {end} us")
    }

    /// A number below `limit`, which follows from the seed and the two others.
    fn draw(&self, purpose: u64, index: u64, limit: u64) -> u64 {
        // SplitMix64, which keeps neighbouring indices apart.
        let mix = |value: u64| {
            let value = value.wrapping_add(0x9E37_79B9_7F4A_7C15);
            let value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
            value ^ value >> 31
        };
        mix(mix(mix(self.seed) ^ purpose) ^ index) % limit.max(1)
    }

    /// A moment in one of `count` equal parts of the window. So upsets come in the order of time.
    fn moment(&self, part: u64, count: u64) -> Time {
        let length = u128::from(self.window.end - self.window.start);
        let edge = |part: u64| (length * u128::from(part) / u128::from(count)) as Time;
        self.window.start + edge(part) + self.draw(0, part, edge(part + 1) - edge(part))
    }

    /// No bit of a group gets a second upset before each has had one.
    fn spread_bit(&self, index: u64) -> u64 {
        let groups = self.groups.len() as u64;
        let (group, turn) = (&self.groups[(index % groups) as usize], index / groups);
        let size = group.end - group.start;
        // Steps of the golden ratio leave no large gap, however few are taken.
        let near = (size as f64 * 0.618_034) as u64;
        let step = (near..).find(|&step| gcd(step, size) == 1).unwrap_or(1);
        let first = self.draw(1 + index % groups, turn / size, size);
        group.start
            + ((u128::from(turn) * u128::from(step) + u128::from(first)) % u128::from(size)) as u64
    }

    pub fn upset(&self, index: u64) -> Upset {
        let total = self.bits.count();
        let (time, first) = match self.moments {
            Some(moments) => (self.moment(index / total, moments), index % total),
            None => (self.moment(index, self.count), self.spread_bit(index)),
        };
        let second = self.second.map(|second| match second {
            SecondBit::Anywhere => (first + 1 + self.draw(3, index, total - 1)) % total,
            SecondBit::Adjacent => {
                let (register, bit) = self.bits.locate(first);
                let is_last = (bit + 1).is_multiple_of(register.width());
                if is_last && register.width() > 1 { first - 1 } else { (first + 1) % total }
            }
        });
        Upset { time, bits: [first].into_iter().chain(second).collect() }
    }
}

fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { gcd(other, one % other) }
}
