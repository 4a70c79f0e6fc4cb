//! The scheduler of a network: which nodes are due, at a cost that hardly grows with their number.

use spwsim_model::Stopped;

use crate::node::{Node, Pause, Stretch};
use crate::nodes::Nodes;
use crate::peripherals::{NETWORK, Peripherals};
use crate::time::{NEVER, Time};
use crate::wakeups::Wakeups;

/// The time of each node's next event, in a tree whose every fork holds the earlier of two.
pub(crate) struct Network {
    /// The root is at 1, and the leaves fill the second half.
    times: Vec<Time>,
    /// The nodes of an instant whose pre-edge tasks are running.
    due: Vec<usize>,
    /// The peripherals of some node have found something.
    has_findings: bool,
}

impl Network {
    pub fn new(nodes: usize) -> Self {
        Self {
            times: vec![NEVER; 2 * nodes.next_power_of_two()],
            due: Vec::new(),
            has_findings: false,
        }
    }

    #[inline]
    fn set(&mut self, node: usize, time: Time) {
        let mut fork = self.times.len() / 2 + node;
        let mut earliest = time;
        while fork > 0 && self.times[fork] != earliest {
            self.times[fork] = earliest;
            earliest = earliest.min(self.times[fork ^ 1]);
            fork /= 2;
        }
    }

    /// Adds the nodes that are due at `now`, in order. None may be due earlier.
    #[inline]
    fn collect(&mut self, now: Time) {
        let (leaves, mut fork) = (self.times.len() / 2, 1);
        while self.times[fork] == now {
            // The way down is as good as random, so it is computed: a branch would be mispredicted.
            while fork < leaves {
                fork = 2 * fork + usize::from(self.times[2 * fork] != now);
            }
            self.due.push(fork - leaves);
            // Up to the next fork on the right that is due too. Past the root is 0, which never is.
            while fork > 1 && self.right_sibling_time(fork) != now {
                fork /= 2;
            }
            fork ^= 1;
        }
    }

    /// The time of the fork to the right of this one, or [`NEVER`] if this is the right one.
    #[inline(always)]
    fn right_sibling_time(&self, fork: usize) -> Time {
        let all_ones_if_right = (fork as Time & 1).wrapping_neg();
        self.times[fork ^ 1] | all_ones_if_right
    }

    /// Runs until a task must be polled or a finding collected.
    #[inline(never)]
    pub fn advance<P: Peripherals>(
        &mut self,
        nodes: &mut [Node],
        peripherals: &mut [P],
        stretch: Stretch,
        wakeups: &mut Wakeups,
    ) -> Result<Pause, Stopped> {
        // One check here spares the loop one of the two for each index.
        assert_eq!(nodes.len(), peripherals.len());
        loop {
            let resumed = !self.due.is_empty();
            if !resumed {
                let now = self.times[1].min(wakeups.next_deadline);
                if now > stretch.limit {
                    return Ok(Pause::Limit);
                }
                stretch.move_to(now);
                self.collect(now);
                for &number in &self.due {
                    let node = &mut nodes[number];
                    node.begin_instant(now);
                    if node.clocks.awaited {
                        node.wake_before_edge::<NETWORK>(&mut peripherals[number], now, wakeups)?;
                    }
                }
                if !wakeups.sampling.is_empty() {
                    return Ok(Pause::BeforeEdge);
                }
            }
            let now = stretch.now.get();
            for position in 0..self.due.len() {
                let number = self.due[position];
                nodes[number].make_instant::<NETWORK>(&mut peripherals[number], now, wakeups)?;
                self.pass_on(nodes, peripherals, number);
            }
            self.due.clear();
            if wakeups.next_deadline == now {
                wakeups.expire(now);
            }
            if resumed || self.has_findings || !wakeups.ready.is_empty() {
                return Ok(Pause::Settled);
            }
        }
    }

    /// Lands what tasks have done, and says whether there are findings to collect.
    pub fn settle<P: Peripherals>(
        &mut self,
        nodes: &mut Nodes,
        peripherals: &mut [P],
        now: Time,
        wakeups: &mut Wakeups,
    ) -> Result<bool, Stopped> {
        for number in nodes.take_dirty() {
            let nodes = nodes.untracked();
            if nodes[number].has_pending_changes() {
                nodes[number].settle_in_network(&mut peripherals[number], now, wakeups)?;
                self.pass_on(nodes, peripherals, number);
            }
        }
        Ok(std::mem::take(&mut self.has_findings))
    }

    /// Delivers the messages that a node has sent, and schedules it and their receivers.
    #[inline]
    fn pass_on<P: Peripherals>(&mut self, nodes: &[Node], peripherals: &mut [P], sender: usize) {
        while let Some((receiver, message)) = peripherals[sender].take_message() {
            peripherals[receiver].deliver(message);
            self.set(receiver, nodes[receiver].next_event(&peripherals[receiver]));
        }
        self.set(sender, nodes[sender].next_event(&peripherals[sender]));
        self.has_findings |= peripherals[sender].has_findings();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earliest_nodes_are_found_after_any_changes() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [1, 2, 5, 64] {
            let (mut network, mut times) = (Network::new(count), vec![NEVER; count]);
            for _ in 0..1000 {
                let node = random.usize(..count);
                times[node] = random.u64(..8);
                network.set(node, times[node]);
                network.due.clear();
                network.collect(network.times[1]);
                let earliest = times.iter().min();
                let expected = (0..count).filter(|&node| Some(&times[node]) == earliest);
                assert!(network.due.iter().copied().eq(expected));
            }
        }
    }
}
