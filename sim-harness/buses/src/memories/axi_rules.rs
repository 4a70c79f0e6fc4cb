//! The bursts of AXI4, and the rules that a master must keep in asking for one.

use std::ops::Range;

const FIXED: u64 = 0;
pub(super) const INCR: u64 = 1;
const WRAP: u64 = 2;

/// What goes on the AW or the AR channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Burst {
    pub id: u64,
    pub address: u64,
    pub beats: u64,
    /// The bytes in each beat.
    pub size: u64,
    pub kind: u64,
    /// Lock, cache and protection, which only have to hold still.
    pub attributes: [u64; 3],
}

impl Burst {
    /// The addresses of one beat's bytes.
    pub fn bytes(&self, beat: u64) -> Range<u64> {
        let (aligned, total) = (self.address - self.address % self.size, self.size * self.beats);
        let start = match self.kind {
            _ if beat == 0 => self.address,
            FIXED => self.address,
            WRAP => aligned - aligned % total + (aligned + beat * self.size) % total,
            _ => aligned + beat * self.size,
        };
        start..start - start % self.size + self.size
    }

    /// The rule that it breaks on a bus of that many bytes, if any.
    pub fn fault(&self, width: u64) -> Option<&'static str> {
        match self.kind {
            _ if self.size > width => Some("a beat must not be wider than the bus"),
            FIXED => (self.beats > 16).then_some("a FIXED burst must have at most 16 beats"),
            INCR => (self.address >> 12 != self.bytes(self.beats - 1).start >> 12)
                .then_some("a burst must not cross a 4 kB boundary"),
            WRAP if !matches!(self.beats, 2 | 4 | 8 | 16) => {
                Some("a WRAP burst must have 2, 4, 8 or 16 beats")
            }
            WRAP => (!self.address.is_multiple_of(self.size))
                .then_some("a WRAP burst must start at an aligned address"),
            _ => Some("the burst type must not be the reserved one"),
        }
    }
}
