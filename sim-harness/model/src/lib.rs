//! Device files to cached Verilator models.
//!
//! ```no_run
//! use spwsim_model::{BuildOptions, Builder, Device};
//!
//! let device = Device::load("rtl/codec/device.yaml".as_ref())?;
//! let model = Builder::new()?.model(&device.configurations[0], &BuildOptions::default())?;
//! let instance = model.instantiate(1)?;
//! let clock = instance.signal("SYSCLK").expect("the device file maps it");
//! clock.set(1);
//! instance.eval()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod error;
mod interface;
#[allow(unsafe_code)]
mod runtime;

use spwsim_device as device;
use spwsim_vhdl as vhdl;

pub use builder::{
    BuildOptions, Builder, LABELS, Linkable, Mutant, Mutation, Prover, ToolVersions, WaveFormat,
    cache_directory, tool_versions,
};
pub use device::{
    Cable, Configuration, DeclaredParameter, Device, Direction, Edition, End, Host, Kind, Language,
    Limits, Member, Network, Port, Waived, Waiver, harness_signals,
};
pub use error::Error;
pub use interface::Interface;
pub use runtime::{
    Bit, ClockPin, CoverageKind, CoveragePoint, Instance, Model, Pin, Poke, Scheduler, Stopped,
};
pub use spwsim_text::yaml;
