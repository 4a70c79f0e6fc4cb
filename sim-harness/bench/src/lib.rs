//! The spwsim scheduler and script components: a program and a model to results.
//!
//! ```no_run
//! use spwsim_bench::{Options, Target, Vocabulary, simulate};
//! use spwsim_model::{BuildOptions, Builder, Device};
//!
//! let device = Device::load("rtl/codec/device.yaml".as_ref())?;
//! let configuration = &device.configurations[0];
//! let model = Builder::new()?.model(configuration, &BuildOptions::default())?;
//! let target = Target::new(configuration, model.interface(), Vocabulary::built_in())?;
//!
//! let (program, options) = (Vocabulary::built_in().load(&["test.cmd".into()]), Options::default());
//! for rehearsal in target.check(&program, options.time_limit)?.iter().filter(|unit| unit.runs) {
//!     for case in simulate(&model, &target, &program, rehearsal.unit, &options)?.cases {
//!         println!("{} {}", case.status, case.id);
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bus;
mod call;
mod component;
mod components;
mod context;
mod excuse;
mod functional;
mod journal;
mod lane;
mod multicast;
mod network;
mod queue;
mod recording;
mod reference;
mod rehearsal;
mod sequencer;
mod simulation;
mod target;
mod testbench;
mod traffic;
mod verification;

pub use bus::binding::Binding;
pub use bus::clock::BusClock;
pub use bus::line::{Line, Release};
pub use bus::memory::MemoryBus;
pub use bus::{BusType, Role};
pub use call::{Call, Failure, Outcome, span};
pub use component::{Check, Component, Locate, Objection, Verb, Vocabulary};
pub use context::{Context, Slot, Strobe};
pub use excuse::NO_CHECK;
pub use recording::Chronicle;
pub use rehearsal::Rehearsal;
pub use simulation::{Options, Run, simulate};
pub use spwsim_kernel::{ClockId, Clocks, Event, Pins, Tasks};
pub use spwsim_link::Link;
pub use spwsim_model::{Error, Pin};
pub use spwsim_script::{Command, Diagnostic, Kind, Parameter, Value};
pub use target::Target;
pub use testbench::{Test, Testbench, Verdicts};
pub use verification::alerts::Level;
pub use verification::logging::LogId;
pub use verification::scoreboard::Scoreboard;
pub use verification::settings::{Form, Setting, Settings};
pub use verification::transaction::{Extent, Observer, Progress, Transaction};
