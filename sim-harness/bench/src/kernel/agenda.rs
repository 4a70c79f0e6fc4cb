//! The scheduler of a network: which nodes are due, at a cost that hardly grows with their number.

use std::sync::atomic::Ordering;

use spwsim_model::Stopped;
use spwsim_protocol::{NEVER, Time};

use super::{Pause, World};

/// The time of each node's next event, in a tree whose every fork holds the earlier of two.
pub(crate) struct Agenda {
    /// The root is at 1, and the leaves fill the second half.
    times: Vec<Time>,
    /// The nodes of an instant whose pre-edge tasks are running.
    due: Vec<usize>,
    /// A monitor of some node has a violation to hand over.
    pub(super) alarmed: bool,
}

impl Agenda {
    pub fn new(nodes: usize) -> Self {
        Self { times: vec![NEVER; 2 * nodes.next_power_of_two()], due: Vec::new(), alarmed: false }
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
            while fork > 1 && self.times[fork ^ 1] | (fork as Time & 1).wrapping_neg() != now {
                fork /= 2;
            }
            fork ^= 1;
        }
    }
}

impl World {
    /// [`advance`](Self::advance), for a network.
    pub(super) fn advance_all(
        &mut self,
        agenda: &mut Agenda,
        limit: Time,
    ) -> Result<Pause, Stopped> {
        loop {
            let resumed = !agenda.due.is_empty();
            if !resumed {
                let now = agenda.times[1].min(self.wakeups.next_deadline);
                if now > limit {
                    return Ok(Pause::Limit);
                }
                self.now = now;
                self.heartbeat.store(now, Ordering::Relaxed);
                agenda.collect(now);
                for &node in &agenda.due {
                    self.nodes.all[node].prepare_step(now, &mut self.wakeups)?;
                }
                if !self.wakeups.sampling.is_empty() {
                    return Ok(Pause::BeforeEdge);
                }
            }
            for position in 0..agenda.due.len() {
                let node = agenda.due[position];
                self.nodes.all[node].step(self.now, &mut self.wakeups)?;
                self.pass_on(agenda, node);
            }
            agenda.due.clear();
            if self.wakeups.next_deadline == self.now {
                self.wakeups.expire(self.now);
            }
            if resumed || agenda.alarmed || !self.wakeups.ready.is_empty() {
                return Ok(Pause::Settled);
            }
        }
    }

    /// [`settle`](Self::settle), for a network.
    pub(super) fn settle_all(&mut self, agenda: &mut Agenda) -> Result<(), Stopped> {
        for node in self.nodes.take_lent() {
            if self.nodes.all[node].is_disturbed() {
                self.nodes.all[node].begin_instant(self.now);
                self.nodes.all[node].settle::<true>(self.now, &mut self.wakeups)?;
                self.pass_on(agenda, node);
            }
        }
        Ok(())
    }

    /// Hands the edges that a node has sent to the nodes they are bound for, and schedules them all.
    #[inline]
    fn pass_on(&mut self, agenda: &mut Agenda, node: usize) {
        while let Some((far, edge)) = self.nodes.all[node].take_sent_edge() {
            let receiver = &mut self.nodes.all[far.node];
            receiver.expect_edge(far.link, edge);
            agenda.set(far.node, receiver.next_event());
        }
        agenda.set(node, self.nodes.all[node].next_event());
        agenda.alarmed |= self.nodes.all[node].alarmed;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earliest_nodes_are_found_after_any_changes() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [1, 2, 5, 64] {
            let (mut agenda, mut times) = (Agenda::new(count), vec![NEVER; count]);
            for _ in 0..1000 {
                let node = random.usize(..count);
                times[node] = random.u64(..8);
                agenda.set(node, times[node]);
                agenda.due.clear();
                agenda.collect(agenda.times[1]);
                let earliest = times.iter().min();
                let expected = (0..count).filter(|&node| Some(&times[node]) == earliest);
                assert!(agenda.due.iter().copied().eq(expected));
            }
        }
    }
}
