//! Device files to running models, on Verilator, GHDL or Icarus Verilog.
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

// Each module uses only those in the groups above it.
mod interface;
mod options;

mod logic;
mod store;

mod design;

#[allow(unsafe_code)]
mod runtime;

mod engine;
mod external;

mod ghdl;
mod icarus;
mod verilator;

mod replay;

mod builder;

use spwsim_device as device;
use spwsim_vhdl as vhdl;

#[doc(hidden)]
pub use builder::Synthesised;
pub use builder::{Builder, Mutation, Prover, ToolVersions, tool_versions};
#[doc(hidden)]
pub use builder::{Register, UpsetModel, Upsettable};
#[doc(hidden)]
pub use design::wrapper::LABELS;
pub use device::{
    Cable, Configuration, DeclaredParameter, Device, Direction, Edition, End, Host, Kind, Language,
    Limits, Member, Network, Packets, Port, Waived, Waiver, harness_signals,
};
pub use interface::Interface;
pub use options::{BuildOptions, Simulator, WaveFormat};
#[doc(hidden)]
pub use replay::{Doubt, Recording, Replay};
#[doc(hidden)]
pub use runtime::{
    Answer, Bookmark, Child, Evaluation, Fork, Forking, Screened, State, StoredBit, Tape,
    TapeRecorder,
};
#[doc(hidden)]
pub use runtime::{Bit, ClockPin, IdleEdges};
pub use runtime::{CoverageKind, CoveragePoint, Instance, Model, Pin, Poke, Scheduler, Stopped};
pub use spwsim_mutation::Mutant;
#[doc(hidden)]
pub use spwsim_text::yaml;
pub use spwsim_vhdl::Error;
pub use store::cache::cache_directory;
#[doc(hidden)]
pub use verilator::Linkable;
