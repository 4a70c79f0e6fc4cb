//! Ports of one bit, for the scheduler's inner loop.

use std::rc::Rc;

use cxx::UniquePtr;

use super::ffi::{Simulation, spwsim_port};

/// A one-bit port of a running model. It keeps the model alive.
#[derive(Clone)]
pub struct Bit {
    /// Nothing holds a reference to it, and only this thread can reach it.
    storage: *mut u8,
    _simulation: Rc<UniquePtr<Simulation>>,
}

impl Bit {
    /// `storage` must be that of one of the simulation's ports.
    #[inline]
    pub(super) fn new(simulation: &Rc<UniquePtr<Simulation>>, storage: *mut u8) -> Self {
        Self { storage, _simulation: simulation.clone() }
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
}

impl ClockPin {
    pub(super) fn new(
        simulation: &Rc<UniquePtr<Simulation>>,
        index: u32,
        port: &spwsim_port,
    ) -> Self {
        let bit = Bit::new(simulation, simulation.port(index));
        Self {
            bits: [bit.clone(), bit],
            levels: simulation.levels(),
            others: !port.level_bit,
            sensitive: [port.needs_fall, port.needs_rise],
        }
    }

    /// Two single inputs of one design, to be driven as one.
    #[must_use]
    pub fn joined(self, other: Self) -> Self {
        let ([first, _], [second, _]) = (self.bits, other.bits);
        Self {
            bits: [first, second],
            levels: self.levels,
            others: self.others & other.others,
            sensitive: [0, 1].map(|level| self.sensitive[level] | other.sensitive[level]),
        }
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
