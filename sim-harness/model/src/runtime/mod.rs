//! Models and their running copies, whichever engine is behind them.

mod bit;
mod coverage;
mod instance;
mod model;
mod pin;
mod recording;
mod running;

pub use bit::{Bit, ClockPin};
pub use coverage::{CoverageKind, CoveragePoint};
pub use instance::{Instance, Poke, Stopped};
pub(crate) use model::{Compiled, Start};
pub use model::{Model, Scheduler};
pub use pin::Pin;
pub(crate) use recording::{Log, SharedLog, locked};
pub use running::IdleEdges;
pub(crate) use running::{ClockEdge, Evaluator, Progress, Running, Storage};
