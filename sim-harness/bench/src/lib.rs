//! The spwsim API for Rust: tests on a [`Testbench`], and script components of your own.
//!
//! Scripts can be run from Rust too:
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

mod testbench;

pub use spwsim_model::Simulator;
pub use spwsim_model::{Error, Pin};
pub use spwsim_runner::Confirm;
pub use spwsim_script::{Command, Diagnostic, Kind, Parameter, Value};
pub use spwsim_sequencer::{
    Binding, BusClock, BusType, Call, Check, Chronicle, ClockId, Clocks, Component, Context, Event,
    Extent, Failure, Form, Level, Line, Link, Locate, LogId, MemoryBus, NO_CHECK, Objection,
    Observer, Options, Outcome, Pins, Progress, Rehearsal, Release, Role, Run, Scoreboard, Setting,
    Settings, Slot, Strobe, Target, Tasks, Test, Transaction, Verb, Vocabulary, simulate, span,
};
pub use testbench::{Testbench, Verdicts};
