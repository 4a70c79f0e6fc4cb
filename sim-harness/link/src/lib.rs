//! A device's SpaceWire ports and host FIFOs, plugged into the spwsim scheduler.
//!
//! Each port has a link partner and a wire monitor, and in a network a cable. They work at every
//! bit, so they are the scheduler's [`Peripherals`](spwsim_kernel::Peripherals) and not tasks.
//! Tasks reach them through a [`Link`].
//!
//! Only what `spwsim-bench` re-exports stays the same from one release to the next.

mod batch;
mod cable;
mod fifo;
mod handles;
mod harness;
mod port;
mod ports;
mod wiring;

#[doc(hidden)]
pub use batch::Batch;
#[doc(hidden)]
pub use cable::{Cable, FarPort};
#[doc(hidden)]
pub use fifo::{Access, Fifo};
pub use handles::Link;
#[doc(hidden)]
pub use handles::{Handshake, Host, Links};
#[doc(hidden)]
pub use harness::Harness;
#[doc(hidden)]
pub use ports::Ports;
