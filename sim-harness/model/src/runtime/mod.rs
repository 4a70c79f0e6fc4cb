//! Models and their running copies, whichever engine is behind them.

mod bit;
mod coverage;
mod fork;
mod instance;
mod model;
mod pin;
mod recording;
mod running;
mod state;
mod tape;

pub use bit::{Bit, ClockPin};
pub use coverage::{CoverageKind, CoveragePoint};
pub use fork::{Answer, Child, Fork, Forking};
pub use instance::{Instance, Poke, Stopped};
pub(crate) use model::{Compiled, Start};
pub use model::{Model, Scheduler};
pub use pin::Pin;
pub(crate) use recording::{Log, SharedLog, locked};
pub use running::IdleEdges;
pub(crate) use running::{ClockEdge, Evaluator, Progress, Running, Storage};
pub use state::{Evaluation, State, StoredBit};
pub use tape::{Bookmark, Screened, Tape, TapeRecorder};
