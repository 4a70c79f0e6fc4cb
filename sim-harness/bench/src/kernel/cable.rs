//! One end of a cable: the edges that are on their way to and from a device's port.

use std::collections::VecDeque;

use spwsim_protocol::{NEVER, Time, Wires};

/// The port at the other end of a cable.
#[derive(Clone, Copy)]
pub(crate) struct FarPort {
    pub node: usize,
    pub link: usize,
}

/// Edges in the order in which they arrive.
#[derive(Default)]
pub(super) struct Line(VecDeque<(Time, Wires)>);

impl Line {
    #[inline(always)]
    pub fn next_arrival(&self) -> Time {
        self.0.front().map_or(NEVER, |&(time, _)| time)
    }

    /// The next edge, if it has arrived by `now`.
    #[inline(always)]
    pub fn take(&mut self, now: Time) -> Option<(Time, Wires)> {
        if self.next_arrival() <= now { self.0.pop_front() } else { None }
    }

    #[inline(always)]
    pub fn push(&mut self, edge: (Time, Wires)) {
        self.0.push_back(edge);
    }
}

#[derive(Default)]
pub(crate) struct Cable {
    delay: Time,
    /// While it is cut, no edge enters it, so the wires beyond stay as they were.
    pub is_cut: bool,
    /// `None` if the link's own partner is at the other end.
    pub far_port: Option<FarPort>,
    pub(super) inbound: Line,
    pub(super) outbound: Line,
    /// The levels that the partner last drove.
    pub(super) partner_wires: Wires,
}

impl Cable {
    pub fn new(delay: Time, far_port: Option<FarPort>) -> Self {
        // With any delay at all, no device can affect another within an instant, so the order in
        // which they are evaluated cannot matter.
        Self { delay: delay.max(1), far_port, ..Self::default() }
    }

    /// What a port without a cable has.
    pub fn absent() -> Self {
        Self { is_cut: true, ..Self::default() }
    }

    /// Whether the link's own partner is plugged in.
    pub fn has_partner(&self) -> bool {
        self.delay != 0 && self.far_port.is_none()
    }

    /// When an edge that enters now comes out, unless the cable is cut.
    #[inline(always)]
    pub(super) fn carry(&self, now: Time, wires: Wires) -> Option<(Time, Wires)> {
        (!self.is_cut).then_some((now + self.delay, wires))
    }
}
