//! The type of an elaborated signal, and how GHDL's synthesis packs it into bits.

use std::sync::Arc;

/// A type with all its bounds known.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// `std_ulogic` and its subtypes.
    Logic,
    /// Any other enumeration, `bit` and `boolean` among them. `high` is the last position allowed.
    Enumeration {
        name: String,
        literals: Arc<[String]>,
        low: i64,
        high: i64,
    },
    Integer {
        name: String,
        low: i64,
        high: i64,
    },
    /// A real or a physical type, which has no bits.
    Other,
    /// The leftmost element has the top bits.
    Array {
        ranges: Vec<Range>,
        element: Arc<Shape>,
    },
    /// The first field has the bottom bits.
    Record(Vec<(String, Shape)>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub left: i64,
    pub right: i64,
    pub descends: bool,
}

impl Range {
    pub fn low_and_high(self) -> (i64, i64) {
        if self.descends { (self.right, self.left) } else { (self.left, self.right) }
    }

    pub fn length(self) -> u64 {
        let (low, high) = self.low_and_high();
        if high < low { 0 } else { high.abs_diff(low).saturating_add(1) }
    }
}

/// How many elements an array with these ranges has.
pub(crate) fn element_count(ranges: &[Range]) -> u64 {
    ranges.iter().fold(1, |count, range| count.saturating_mul(range.length()))
}

impl Shape {
    /// `None` if any part of it has no bits.
    pub fn width(&self) -> Option<u32> {
        let bits = |value: i64| i64::BITS - value.max(0).leading_zeros();
        match self {
            Self::Logic => Some(1),
            Self::Enumeration { high, .. } => Some(bits(*high)),
            Self::Integer { low: 0.., high, .. } => Some(bits(*high)),
            Self::Integer { low, high, .. } => Some(bits(!*low).max(bits(*high)) + 1),
            Self::Other => None,
            Self::Array { ranges, element } => {
                element.width()?.checked_mul(element_count(ranges).try_into().ok()?)
            }
            Self::Record(fields) => {
                fields.iter().try_fold(0, |sum: u32, (_, field)| sum.checked_add(field.width()?))
            }
        }
    }

    pub fn scalar_count(&self) -> usize {
        match self {
            Self::Array { ranges, element } => {
                element_count(ranges) as usize * element.scalar_count()
            }
            Self::Record(fields) => fields.iter().map(|(_, field)| field.scalar_count()).sum(),
            _ => 1,
        }
    }

    /// Whether it is a `std_ulogic` or a `bit`, or a plain vector of them.
    pub fn is_bits(&self) -> bool {
        let is_bit = |shape: &Self| match shape {
            Self::Enumeration { name, .. } => name == "bit",
            shape => matches!(shape, Self::Logic),
        };
        match self {
            Self::Array { ranges, element } => ranges.len() == 1 && is_bit(element),
            shape => is_bit(shape),
        }
    }
}
