//! Faults to plant in a Yosys netlist, and proofs that one changes nothing. It runs no tool.
//!
//! Users reach this through `spwsim-model`.

mod aig;
mod initial;
mod list;
mod proof;
mod storage;

pub use list::Mutant;
#[doc(hidden)]
pub use list::{SELECT, SELECT_WIDTH, mutants, plant};
#[doc(hidden)]
pub use proof::{Proofs, Role, TO_AIGER};
#[doc(hidden)]
pub use storage::{STORAGE, Slice, StorageCell, name_storage};
