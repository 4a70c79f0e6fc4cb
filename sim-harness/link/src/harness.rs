//! The scheduler with SpaceWire ports for its peripherals. Its loop is compiled here, once.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use spwsim_kernel::{Interruption, Kernel, Node};
use spwsim_protocol::{Time, Violation};

use crate::handles::Links;
use crate::ports::Ports;

/// One simulation of devices and their ports.
pub struct Harness(Kernel<Ports>);

impl Deref for Harness {
    type Target = Kernel<Ports>;

    fn deref(&self) -> &Kernel<Ports> {
        &self.0
    }
}

impl Harness {
    /// As [`Kernel::new`].
    pub fn new(nodes: Vec<(Node, Ports)>, is_network: bool, heartbeat: Arc<AtomicU64>) -> Self {
        Self(Kernel::new(nodes, is_network, heartbeat))
    }

    /// A handle on the ports of one device.
    pub fn links(&self, node: usize) -> Links {
        Links::new(self.attached(node))
    }

    /// As [`Kernel::run`]. `report` gets each violation, with its node and the position of its link.
    pub fn run(
        &self,
        time_limit: Time,
        is_over: &dyn Fn() -> bool,
        report: &dyn Fn(usize, usize, Violation),
    ) -> Result<(), Interruption> {
        let collect = || {
            for node in 0..self.node_count() {
                for (link, violation) in self.links(node).take_violations() {
                    report(node, link, violation);
                }
            }
        };
        self.0.run(time_limit, is_over, &collect)
    }

    /// How many N-Chars have crossed any link since it last started.
    pub fn n_chars_moved(&self) -> u64 {
        (0..self.node_count()).map(|node| self.links(node).n_chars_moved()).sum()
    }
}
