//! Links the default models into the command.

fn main() {}
