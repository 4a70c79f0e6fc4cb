//! The `spwsim` command.

fn main() {}
