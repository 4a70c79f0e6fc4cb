//! Runs a checked spwsim script on a model: the sequencer, and the built-in components.
//!
//! [`simulate`] is the way in. Users reach this crate through `spwsim-bench`.

mod components;
mod functional;
mod interpreter;
mod network;
mod options;
mod recording;
mod reference;
mod sequencer;
mod simulation;
mod stalls;
mod test;
mod traffic;
mod unknown;
#[doc(hidden)]
pub mod upset;
mod vocabulary;

pub use options::Options;
pub use recording::Chronicle;
pub use simulation::{Run, simulate};
pub use spwsim_component::{
    Binding, BusClock, BusType, Call, Check, ClockId, Clocks, Component, Context, Event, Extent,
    Failure, Form, Level, Line, Link, Locate, LogId, MemoryBus, NO_CHECK, Objection, Observer,
    Outcome, Pins, Progress, Rehearsal, Release, Role, Scoreboard, Setting, Settings, Slot, Strobe,
    Target, Tasks, Transaction, Verb, span,
};
pub use test::Test;
pub use vocabulary::Vocabulary;
#[doc(hidden)]
pub use {
    interpreter::{Interpreter, Queued},
    spwsim_buses::{Buffers, use_buffers},
};
