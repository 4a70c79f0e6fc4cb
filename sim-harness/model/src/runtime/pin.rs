//! Reading and writing a port through a pointer.

use std::fmt;

use super::Bit;
use super::running::{Owner, Storage};

/// A port of a running model. It keeps the model alive.
#[derive(Clone)]
pub struct Pin {
    /// 1, 2, 4 or 8 bytes as `width` needs, or above that 32-bit words. Nothing holds a reference
    /// to it, and only this thread can reach it.
    pub(super) storage: *mut u8,
    mask: u64,
    width: u32,
    /// As in [`Storage`].
    unknown_offset: u32,
    owner: Owner,
}

impl Pin {
    /// `storage` must have come from `owner`.
    pub(super) fn new(owner: &Owner, storage: Storage) -> Self {
        let Storage { value, width, unknown_offset, .. } = storage;
        let mask = u64::MAX >> 64_u32.saturating_sub(width);
        Self { storage: value, mask, width, unknown_offset, owner: owner.clone() }
    }

    /// The same port in a form that is quicker to use, if it is one bit wide.
    #[doc(hidden)]
    #[inline]
    pub fn bit(&self) -> Option<Bit> {
        (self.width == 1).then(|| Bit::new(&self.owner, self.storage, self.unknown_offset))
    }

    /// Its width in bits.
    #[inline(always)]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Its value, or the low 64 bits of it. A bit that is [unknown](Self::unknown) reads as 0.
    #[inline(always)]
    pub fn get(&self) -> u64 {
        // SAFETY: `storage` is alive, and at least as large as each of these for that width.
        unsafe {
            if self.width <= 8 {
                *self.storage as u64
            } else if self.width <= 16 {
                *(self.storage as *const u16) as u64
            } else if self.width <= 32 {
                *(self.storage as *const u32) as u64
            } else {
                (self.storage as *const u64).read_unaligned()
            }
        }
    }

    /// Those of its bits that are neither 0 nor 1, such as `U`, `X` and `Z`; none on Verilator.
    /// Above 64 bits, bit 64 counts as bit 0, and so on.
    #[inline(always)]
    pub fn unknown(&self) -> u64 {
        if self.unknown_offset == 0 {
            return 0;
        }
        let mask = self.storage.wrapping_add(self.unknown_offset as usize).cast::<u64>();
        // SAFETY: the engine keeps this many words there, and one more for the last of `parts`.
        let word = |index: u32| unsafe { mask.add(index as usize).read_unaligned() };
        (0..self.width.div_ceil(64)).fold(0, |all, index| all | word(index)) & self.mask
    }

    /// Sets it, dropping bits that do not fit. The design sees the value at the next `eval`.
    #[inline(always)]
    pub fn set(&self, value: u64) {
        let value = value & self.mask;
        // SAFETY: as in `get`.
        unsafe {
            if self.width <= 8 {
                *self.storage = value as u8;
            } else if self.width <= 16 {
                *(self.storage as *mut u16) = value as u16;
            } else if self.width <= 32 {
                *(self.storage as *mut u32) = value as u32;
            } else if self.width <= 64 {
                *(self.storage as *mut u64) = value;
            } else {
                self.set_words(&[value as u32, (value >> 32) as u32]);
            }
        }
    }

    /// Its whole value in 32-bit words, lowest first.
    pub fn words(&self) -> Vec<u32> {
        let word = |index: u32| match index {
            0 | 1 => (self.get() >> (32 * index)) as u32,
            // SAFETY: a port over 64 bits is this many aligned words.
            _ => unsafe { self.storage.cast::<u32>().add(index as usize).read() },
        };
        (0..self.width.div_ceil(32)).map(word).collect()
    }

    /// Pins that [`get`](Self::get) and [`set`](Self::set) reach all of: itself, or above 64 bits
    /// one for each 32-bit word, lowest first.
    pub fn parts(&self) -> Vec<Self> {
        if self.width <= 64 {
            return vec![self.clone()];
        }
        let part = |below: u32| Self {
            storage: self.storage.wrapping_add(below as usize / 8),
            mask: u64::from(u32::MAX >> 32_u32.saturating_sub(self.width - below)),
            width: 32,
            unknown_offset: self.unknown_offset,
            owner: self.owner.clone(),
        };
        (0..self.width).step_by(32).map(part).collect()
    }

    /// Sets its whole value from 32-bit words, lowest first. Missing words are 0.
    pub fn set_words(&self, words: &[u32]) {
        let word = |index: u32| words.get(index as usize).copied().unwrap_or(0);
        if self.width <= 64 {
            return self.set(u64::from(word(1)) << 32 | u64::from(word(0)));
        }
        for index in 0..self.width.div_ceil(32) {
            let mask = u32::MAX >> 32_u32.saturating_sub(self.width - 32 * index);
            // SAFETY: a port over 64 bits is this many aligned words.
            unsafe { self.storage.cast::<u32>().add(index as usize).write(word(index) & mask) };
        }
    }
}

/// Pins are equal when they are the same port of the same instance.
impl PartialEq for Pin {
    fn eq(&self, other: &Self) -> bool {
        self.storage == other.storage
    }
}

impl Eq for Pin {}

impl fmt::Debug for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pin({}'h{:X})", self.width, self.get())
    }
}
