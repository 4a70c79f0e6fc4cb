//! Which instance of a component is meant.

/// One instance of a component: the device that it is attached to, and its link or bus there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Slot {
    /// The device.
    pub node: usize,
    /// The position of the link or bus.
    pub instance: usize,
}

impl Slot {
    /// A link or bus of one device.
    #[doc(hidden)]
    pub fn new(node: usize, instance: usize) -> Self {
        Self { node, instance }
    }

    /// A link or bus of the only device.
    pub fn at(instance: usize) -> Self {
        Self { node: 0, instance }
    }
}
