//! Damaged input, and input past each stated limit.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/fuzz.rs"]
mod fuzz;

mod found;
mod frames;
mod limits;
mod scripts;
