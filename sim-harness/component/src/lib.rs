//! How spwsim's script components are declared and run.
//!
//! A [`Component`] is a list of [`Verb`]s. Each command of a script is first held against a
//! [`Target`], and later runs as a [`Call`], whose [`Context`] hands out the handles [`Tasks`],
//! [`Pins`], [`Clocks`] and [`Link`].
//!
//! Users reach this crate through `spwsim-bench`. Its hidden modules are for spwsim's own crates.

#[doc(hidden)]
pub mod bits;
#[doc(hidden)]
pub mod bus;
#[doc(hidden)]
pub mod commands;
#[doc(hidden)]
pub mod dispatch;
mod failure;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod framework;
#[doc(hidden)]
pub mod link_tests;
#[doc(hidden)]
pub mod logging;
mod monitor;
#[doc(hidden)]
pub mod pages;
mod queue;
mod registers;
#[doc(hidden)]
pub mod rehearsal;
#[doc(hidden)]
pub mod routing;
mod scoreboard;
#[doc(hidden)]
pub mod settings;
mod setup;
#[doc(hidden)]
pub mod time;
mod transaction;
#[doc(hidden)]
pub mod unknown;
#[doc(hidden)]
pub mod words;

pub use bus::clock::BusClock;
pub use bus::line::{Line, Release};
pub use bus::memory::MemoryBus;
pub use failure::{Failure, Objection, Outcome};
pub use framework::{
    Binding, BusType, Call, Check, Component, Context, Locate, Observer, Role, Slot, Strobe,
    Target, Verb,
};
pub use logging::LogId;
pub use rehearsal::Rehearsal;
pub use scoreboard::Scoreboard;
pub use settings::{Form, Setting, Settings};
pub use spwsim_kernel::{ClockId, Clocks, Event, Level, NO_CHECK, Pins, Tasks};
pub use spwsim_link::Link;
pub use time::span;
pub use transaction::{Extent, Progress, Transaction};
