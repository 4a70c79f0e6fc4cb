//! The spwsim scheduler: time, clocks, tasks and pins, and the journal of what a run finds.
//!
//! It knows no signal by name. Whatever must act on every edge, and is too busy to be a task,
//! plugs in as [`Peripherals`]. Tasks work through the handles [`Tasks`], [`Pins`] and [`Clocks`].
//!
//! One instant runs in this order:
//!
//! 1. Tasks that wait for a rising edge run, and see the values from before it.
//! 2. Clocks toggle, peripherals drive, and the model is evaluated. Peripherals then respond.
//! 3. Tasks' writes land, and tasks that wait for a time or a change run, until none is left.
//!
//! So no input changes in the evaluation that samples it. A clock edge that neither the model nor
//! any task can notice takes no instant.
//!
//! Only what `spwsim-bench` re-exports stays the same from one release to the next.

mod clock;
mod handles;
#[doc(hidden)]
pub mod journal;
mod network;
mod node;
mod nodes;
mod peripherals;
mod scheduler;
mod time;
mod wakeups;
mod world;

pub use clock::ClockId;
#[doc(hidden)]
pub use clock::{ClockSet, ClockTree};
#[doc(hidden)]
pub use handles::Attached;
pub use handles::{Clocks, Event, Pins, Tasks};
pub use journal::{Level, NO_CHECK};
#[doc(hidden)]
pub use node::Node;
#[doc(hidden)]
pub use peripherals::{GENERAL, Loop, NETWORK, Outlook, Peripherals, SIMPLE};
#[doc(hidden)]
pub use scheduler::{Interruption, Kernel};
#[doc(hidden)]
pub use wakeups::{TaskId, Ticket, Wakeups};
