//! Routers and networks, through the command. The router's own suite is in `tests/scripts.rs`.

#[path = "../common/mod.rs"]
mod common;
mod network_files;
mod networks;
mod procedures;
mod traffic;
