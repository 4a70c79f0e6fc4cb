//! Device files: how to build a core, and how its ports meet the harness's signals. Nothing here
//! runs a tool.

mod configuration;
mod declared;
mod expression;
#[doc(hidden)]
pub mod hdl;
mod host;
mod keys;
mod load;
mod network_file;
mod port;
#[doc(hidden)]
pub mod project;
mod shipped;
mod signals;
mod vhdl;
mod waiver;

pub use configuration::{Cable, End, Member, Network};
pub use configuration::{
    Configuration, Device, Edition, Host, HostBus, Kind, Language, Limits, Mapping, Packets,
};
pub use declared::DeclaredParameter;
pub use expression::{Expression, is_identifier};
pub use port::{Direction, Port};
#[doc(hidden)]
pub use shipped::{SHIPPED_PREFIX, shipped_device};
pub use signals::{CLOCKS, SIGNALS, Width, harness_signals};
#[doc(hidden)]
pub use vhdl::{STAND_IN_FOLDER, is_stand_in};
pub use vhdl::{Standard, VhdlOptions, is_vhdl};
pub use waiver::{Waived, Waiver};
