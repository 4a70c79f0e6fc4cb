//! `libspwsim`. `include/spwsim.h` declares and describes each function.

mod bench;
mod boundary;
mod functions;
mod interrupts;
mod memory;
mod status;
