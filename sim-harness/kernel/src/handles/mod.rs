//! What tasks hold. Each handle reaches one part of a simulation, and is cheap to clone.

mod attached;
mod clocks;
mod pins;
mod tasks;

pub use attached::Attached;
pub use clocks::Clocks;
pub use pins::Pins;
pub use tasks::{Event, Tasks};
