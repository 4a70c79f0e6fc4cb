//! The types that name each other: a [`Verb`] runs as a [`Call`] in a [`Context`], which holds the
//! [`Target`], whose [`ComponentSet`] declares the verb. What is built on them lies outside.

mod binding;
mod bus_type;
mod call;
mod component;
mod component_set;
mod context;
mod executor;
mod members;
mod multicast;
pub mod report;
mod shorthands;
mod simulation;
mod slot;
mod target;
mod verb;

pub use binding::{Binding, bus_scope};
pub(crate) use binding::{Terminal, bus_name};
pub use bus_type::{BusType, Role};
pub use call::{Call, Observer, STALL_LIMIT};
pub use component::{Component, Locate};
pub use component_set::{ComponentSet, Hooks};
pub use context::{Context, Strobe};
pub(crate) use executor::{Bounded, Order};
pub use executor::{Executor, Executors};
pub use members::{Members, slot_of};
pub use multicast::Group;
pub use simulation::Simulation;
pub use slot::Slot;
pub use target::Target;
pub use verb::{Check, Effect, Verb};
