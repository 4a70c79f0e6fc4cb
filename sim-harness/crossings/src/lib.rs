//! Finds and judges the clock-domain crossings of a Yosys netlist. It runs no tool.
//!
//! Users reach this through `spwsim-runner`.

// Each module uses only those in the groups above it.
mod finding;
mod graph;
mod role;

mod circuit;

mod reset;

mod clocks;

mod paths;

mod late;
mod proof;

mod judge;

pub use circuit::{Circuit, ELABORATE, VhdlNames};
pub use finding::{Clock, Crossing, Findings, Kind, Status};
pub use judge::judge;
pub use late::late_arrival;
pub use proof::{Answer, Solver};
pub use role::Role;
