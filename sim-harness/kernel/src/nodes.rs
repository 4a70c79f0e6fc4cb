//! The nodes of a simulation, with a note of those that tasks may have changed.

use std::ops::{Index, IndexMut};

use crate::node::Node;

/// Only indexing lends a task a node to change, so nothing that it does can be overlooked, and
/// nobody need search a large network for it.
pub(crate) struct Nodes {
    all: Vec<Node>,
    /// Bit n stands for every node whose number is n, modulo 64.
    dirty: u64,
}

impl Nodes {
    pub fn new(all: Vec<Node>) -> Self {
        Self { all, dirty: u64::MAX }
    }

    /// Whether tasks have done something that has yet to land.
    pub fn have_pending_changes(&self) -> bool {
        numbers(self.dirty, self.all.len()).any(|node| self.all[node].has_pending_changes())
    }

    /// The numbers of the nodes that may have been changed since the last call.
    #[inline]
    pub fn take_dirty(&mut self) -> impl Iterator<Item = usize> + use<> {
        numbers(std::mem::take(&mut self.dirty), self.all.len())
    }

    /// The nodes, for the scheduler: what it does needs no landing.
    #[inline(always)]
    pub fn untracked(&mut self) -> &mut [Node] {
        &mut self.all
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        self.dirty = u64::MAX;
        self.all.iter_mut()
    }
}

/// The numbers below `count` that `bits` stands for, in order.
#[inline]
fn numbers(bits: u64, count: usize) -> impl Iterator<Item = usize> {
    let (mut first, mut left) = (0, bits);
    std::iter::from_fn(move || {
        if left == 0 {
            (first, left) = (first + 64, bits);
        }
        if left == 0 {
            return None;
        }
        let node = first + left.trailing_zeros() as usize;
        // This clears the lowest bit.
        left &= left - 1;
        (node < count).then_some(node)
    })
}

impl Index<usize> for Nodes {
    type Output = Node;

    #[inline(always)]
    fn index(&self, node: usize) -> &Node {
        &self.all[node]
    }
}

impl IndexMut<usize> for Nodes {
    #[inline(always)]
    fn index_mut(&mut self, node: usize) -> &mut Node {
        self.dirty |= 1 << (node % 64);
        &mut self.all[node]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bit_stands_for_every_64th_node() {
        for bits in [0, 1, 1 << 63, 0x8000_0100_0000_0021, u64::MAX] {
            for count in [1, 5, 64, 65, 200, 1024] {
                let expected = (0..count).filter(|node| bits >> (node % 64) & 1 == 1);
                assert!(numbers(bits, count).eq(expected), "{bits:X} of {count}");
            }
        }
    }
}
