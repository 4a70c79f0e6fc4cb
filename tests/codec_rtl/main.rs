//! Tests of the shipped RTL that the script suites cannot hold: they need outside data, another
//! top module, or a design that is meant to fail.

mod assertions;
mod capture;
#[path = "../common/mod.rs"]
mod common;
mod crossings;
mod disconnect;
mod editions;
mod file_lists;
mod icarus;

use common::{Finished, Folder, checkout};

/// Runs a script on a device file of this folder.
fn run_on(device: &str, script: &str, arguments: &str) -> Finished {
    let device = checkout("tests/codec_rtl").join(device);
    let device = shlex::try_quote(device.to_str().unwrap()).unwrap();
    Folder::new().run(script, &format!("--device {device} {arguments}"))
}

#[test]
fn the_further_ports_of_the_core_work() {
    run_on("core.yaml", include_str!("core.cmd"), "")
        .passes()
        .says("4 passed, 0 failed, 0 skipped");
}
