//! The RMAP script commands, the memory model, the suite on another target, and `serve`.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod memory;
mod own_target;
mod serve;
mod server;

use common::{Finished, Folder};

const LINK_UP: &str = "TB_SPWR_CTRL LINKCLOCK FAST 200 Mb/s\nTB_SPWR_CTRL LINKSTART ON\n\
                       TB_SPWR_STATUS STATE VAL_BECOMES 50 us 0 Run\n";

/// Runs a script on the shipped target, once its link is up.
fn run_in(folder: &Folder, script: &str) -> Finished {
    folder.run(&format!("{LINK_UP}{script}"), "--device rmap-target")
}

fn run(script: &str) -> Finished {
    run_in(&Folder::new(), script)
}
