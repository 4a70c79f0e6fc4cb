//! The core's signals in a GHW file, as plain vectors for a wave viewer.

use super::shape::{Shape, element_count};
use super::waves::Waves;

/// A larger array of words is left out.
const ELEMENT_LIMIT: u64 = 256;

struct Variable {
    path: Vec<String>,
    /// From left to right, as places in [`Waves::values`].
    scalars: Vec<usize>,
    /// How many bits each scalar takes; `None` for `std_ulogic`.
    bits: Option<u32>,
}

/// What GHDL has dumped of a [`Simulation`](super::Simulation). A record or an array is split into
/// its parts, and an enumeration is shown as its position.
pub struct Trace<'a> {
    waves: Waves<'a>,
    variables: Vec<Variable>,
}

impl<'a> Trace<'a> {
    /// `None` if the file is not understood.
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let (waves, mut variables) = (Waves::open(bytes)?, Vec::new());
        for signal in &waves.signals {
            if let [_, core, inside @ ..] = &signal.path[..]
                && core == "spwsim_core"
            {
                split(inside.to_vec(), &signal.shape, &signal.scalars, &mut variables);
            }
        }
        Some(Self { waves, variables })
    }

    /// The scopes and name of each variable inside the core, and its width.
    pub fn variables(&self) -> impl Iterator<Item = (&[String], u32)> {
        self.variables
            .iter()
            .map(|one| (&*one.path, one.scalars.len() as u32 * one.bits.unwrap_or(1)))
    }

    /// Gives the time in femtoseconds, the variable and its value for each change.
    pub fn play(mut self, mut change: impl FnMut(u64, usize, &[u8])) {
        let mut users = vec![Vec::new(); self.waves.values.len()];
        for (index, variable) in self.variables.iter().enumerate() {
            variable.scalars.iter().for_each(|&scalar| users[scalar].push(index));
        }
        let (mut time, mut value) = (0, Vec::new());
        let mut changed: Vec<_> = (0..self.variables.len()).collect();
        loop {
            changed.sort_unstable();
            changed.dedup();
            for index in changed.drain(..) {
                let Variable { scalars, bits, .. } = &self.variables[index];
                value.clear();
                for number in scalars.iter().map(|&scalar| self.waves.values[scalar]) {
                    match *bits {
                        None => value.push(*b"UX01ZWLH-".get(number as usize).unwrap_or(&b'X')),
                        Some(bits) => value
                            .extend((0..bits).rev().map(|bit| b'0' + (number >> bit & 1) as u8)),
                    }
                }
                change(time as u64, index, &value);
            }
            let Some(next) = self.waves.next_time() else { return };
            self.waves.advance(next, |scalar| changed.extend(&users[scalar]));
            time = next;
        }
    }
}

fn scalar_count(shape: &Shape) -> usize {
    match shape {
        Shape::Array { ranges, element } => element_count(ranges) as usize * scalar_count(element),
        Shape::Record(fields) => fields.iter().map(|(_, field)| scalar_count(field)).sum(),
        _ => 1,
    }
}

fn split(path: Vec<String>, shape: &Shape, mut scalars: &[usize], variables: &mut Vec<Variable>) {
    let mut part = |name: String, shape: &Shape| {
        let own = scalars.split_off(..scalar_count(shape)).unwrap_or_default();
        split([&path[..], &[name]].concat(), shape, own, variables);
    };
    match shape {
        Shape::Record(fields) => fields.iter().for_each(|(name, field)| part(name.clone(), field)),
        Shape::Array { ranges, element } if !shape.is_bits() => {
            for position in (0..element_count(ranges) as i64)
                .take_while(|_| element_count(ranges) <= ELEMENT_LIMIT)
            {
                let index = match ranges[..] {
                    [range] if range.descends => range.left - position,
                    [range] => range.left + position,
                    _ => position,
                };
                part(format!("({index})"), element);
            }
        }
        _ => {
            let scalar = if let Shape::Array { element, .. } = shape { element } else { shape };
            let bits = scalar.width().filter(|_| !matches!(scalar, Shape::Logic));
            if shape.width().is_some_and(|width| width > 0) {
                variables.push(Variable { path, scalars: scalars.to_vec(), bits });
            }
        }
    }
}
