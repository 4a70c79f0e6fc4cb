//! Ports of one bit, for the scheduler's inner loop.

use super::Pin;
use super::running::{Owner, Storage};

/// A one-bit port of a running model. It keeps the model alive.
#[derive(Clone)]
pub struct Bit {
    /// Nothing holds a reference to it, and only this thread can reach it.
    storage: *mut u8,
    /// As in [`Storage`].
    unknown_offset: u32,
    _owner: Owner,
}

impl Bit {
    /// `storage` and `unknown_offset` must be those of one of the owner's pins.
    #[inline]
    pub(super) fn new(owner: &Owner, storage: *mut u8, unknown_offset: u32) -> Self {
        Self { storage, unknown_offset, _owner: owner.clone() }
    }

    /// Whether it is neither 0 nor 1. It never is on Verilator.
    #[inline(always)]
    pub fn is_unknown(&self) -> bool {
        // SAFETY: the engine keeps the mask there.
        self.unknown_offset != 0 && unsafe { *self.storage.add(self.unknown_offset as usize) != 0 }
    }

    /// Whether it is 1.
    #[inline(always)]
    pub fn get(&self) -> bool {
        // SAFETY: `storage` is alive, and every port has at least one byte.
        unsafe { *self.storage & 1 == 1 }
    }

    /// Sets it. The design sees the value at the next evaluation.
    #[inline(always)]
    pub fn set(&self, level: bool) {
        // SAFETY: as in `get`.
        unsafe { *self.storage = level.into() };
    }
}

/// A clock input, which knows the edges that its design ignores.
#[derive(Clone)]
pub struct ClockPin {
    /// Both are the same, unless it has been [joined](Self::joined).
    bits: [Bit; 2],
    /// Lives as long as the first of `bits`, and on the same terms.
    levels: *mut u64,
    /// Every bit of `levels` but this clock's.
    others: u64,
    sensitive: [bool; 2],
    /// The numbers of the pins of `bits`.
    pub(super) pins: [u32; 2],
}

impl ClockPin {
    /// `storage` must have come from `owner`.
    pub(super) fn new(owner: &Owner, pin: u32, storage: Storage) -> Self {
        let bit = Bit::new(owner, storage.value, 0);
        Self {
            bits: [bit.clone(), bit],
            levels: owner.evaluator().levels,
            others: !storage.level_bit,
            sensitive: storage.sensitive,
            pins: [pin; 2],
        }
    }

    /// Two single inputs of one design, to be driven as one.
    #[must_use]
    pub fn joined(self, other: Self) -> Self {
        let ([first, _], [second, _]) = (self.bits, other.bits);
        Self {
            bits: [first, second],
            pins: [self.pins[0], other.pins[0]],
            levels: self.levels,
            others: self.others & other.others,
            sensitive: [0, 1].map(|level| self.sensitive[level] | other.sensitive[level]),
        }
    }

    /// Whether `pin` is the same input.
    pub fn drives(&self, pin: &Pin) -> bool {
        self.bits.iter().any(|bit| bit.storage == pin.storage)
    }

    /// Whether the design must be evaluated after an edge to this level.
    pub fn is_sensitive_to(&self, level: bool) -> bool {
        self.sensitive[usize::from(level)]
    }

    /// The name under which [`is_sensitive_to`](Self::is_sensitive_to) was released.
    #[doc(hidden)]
    pub fn hears(&self, level: bool) -> bool {
        self.is_sensitive_to(level)
    }

    /// Makes an edge. Unless the design [is sensitive](Self::is_sensitive_to) to it, no evaluation need follow.
    #[inline(always)]
    pub fn set(&self, level: bool) {
        self.bits.iter().for_each(|bit| bit.set(level));
        if !level {
            self.forget_level();
        }
    }

    /// Makes a rise, whether or not the fall before it has been made. The design must ignore falls.
    #[inline(always)]
    pub fn rise(&self) {
        self.forget_level();
        self.set(true);
    }

    #[inline(always)]
    fn forget_level(&self) {
        // SAFETY: the first of `bits` keeps `levels` alive.
        unsafe { *self.levels &= self.others };
    }
}
