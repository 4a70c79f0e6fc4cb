//! What the device file says of a port.

/// What a bit of one of the core's ports is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is this clock.
    Clock(String),
    /// It is the device's reset.
    Reset {
        /// Its polarity.
        active_high: bool,
    },
    /// It is a wire of the link with this index, which is empty where there is only one.
    Line(String),
    /// It is driven or read on this clock.
    On(String),
    /// It changes at any time.
    Asynchronous,
    /// Nothing is said.
    Unstated,
}
