//! Loading and running models. All of the project's `unsafe` code is here.

mod bit;
mod coverage;
mod ffi;
mod instance;
mod model;
mod pin;

pub use bit::{Bit, ClockPin};
pub use coverage::{CoverageKind, CoveragePoint};
pub use instance::{Instance, Poke, Stopped};
pub(crate) use model::Code;
pub use model::{Model, Scheduler};
pub use pin::Pin;
