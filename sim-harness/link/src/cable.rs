//! One end of a cable: the edges that are on their way to and from a device's port.

use std::collections::VecDeque;

use spwsim_protocol::{NEVER, Time, Wires};

/// The port at the other end of a cable.
#[derive(Clone, Copy)]
pub struct FarPort {
    /// The device.
    pub node: usize,
    /// The position of its link.
    pub link: usize,
}

/// Edges in the order in which they arrive.
#[derive(Default)]
pub(crate) struct Line(VecDeque<(Time, Wires)>);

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

/// One end of a cable. The default is none: the partner sits right on the port.
#[derive(Default)]
pub struct Cable {
    delay: Time,
    /// While it is cut, no edge enters it, so the wires beyond stay as they were.
    pub(crate) is_cut: bool,
    /// `None` if the link's own partner is at the other end.
    pub(crate) far_port: Option<FarPort>,
    pub(crate) inbound: Line,
    pub(crate) outbound: Line,
    /// The levels that the partner last drove.
    pub(crate) partner_wires: Wires,
}

impl Cable {
    /// A cable to another device, or else to the port's own partner.
    pub fn new(delay: Time, far_port: Option<FarPort>) -> Self {
        // With any delay at all, no device can affect another within an instant, so the order in
        // which they are evaluated cannot matter.
        Self { delay: delay.max(1), far_port, ..Self::default() }
    }

    /// What a port without a cable has.
    pub(crate) fn absent() -> Self {
        Self { is_cut: true, ..Self::default() }
    }

    /// Whether the link's own partner is plugged in.
    #[inline]
    pub(crate) fn has_partner(&self) -> bool {
        self.delay != 0 && self.far_port.is_none()
    }

    /// When an edge that enters now comes out, unless the cable is cut.
    #[inline(always)]
    pub(crate) fn carry(&self, now: Time, wires: Wires) -> Option<(Time, Wires)> {
        (!self.is_cut).then_some((now + self.delay, wires))
    }
}
