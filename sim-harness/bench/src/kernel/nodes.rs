//! The nodes of a simulation, with a note of those that tasks may have changed.

use std::ops::{Deref, Index, IndexMut};

use super::Node;

/// Only indexing lends a task a node to change, so nothing that it does can be overlooked, and
/// nobody need search a large network for it.
pub(crate) struct Nodes {
    pub(super) all: Vec<Node>,
    /// Bit n stands for every node whose number is n, modulo 64.
    lent: u64,
}

impl Nodes {
    pub fn new(all: Vec<Node>) -> Self {
        Self { all, lent: u64::MAX }
    }

    /// Whether tasks have done something that has yet to land.
    pub fn any_is_disturbed(&self) -> bool {
        numbers(self.lent, self.all.len()).any(|node| self.all[node].is_disturbed())
    }

    /// The numbers of the nodes that may have been changed since the last call.
    pub(super) fn take_lent(&mut self) -> impl Iterator<Item = usize> + use<> {
        numbers(std::mem::take(&mut self.lent), self.all.len())
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        self.lent = u64::MAX;
        self.all.iter_mut()
    }
}

/// The numbers below `count` that `bits` stands for, in order.
fn numbers(bits: u64, count: usize) -> impl Iterator<Item = usize> {
    let (mut first, mut left) = (0, bits);
    std::iter::from_fn(move || {
        if left == 0 {
            (first, left) = (first + 64, bits);
        }
        let node = first + left.trailing_zeros() as usize;
        left &= left.checked_sub(1)?;
        (node < count).then_some(node)
    })
}

impl Deref for Nodes {
    type Target = [Node];

    fn deref(&self) -> &[Node] {
        &self.all
    }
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
        self.lent |= 1 << (node % 64);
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
