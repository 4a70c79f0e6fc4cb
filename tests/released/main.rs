//! What was written against a release still compiles. Each module uses all of one release's API.

#[allow(warnings, clippy::all)]
#[rustfmt::skip]
mod ac4308e;
