//! What the conformance suite does not show of the VHDL codec.

use crate::common::Folder;

fn run(script: &str, arguments: &str) -> crate::common::Finished {
    let folder = Folder::new();
    folder.copy(&["rtl/codec-vhdl", "tests/own_core/vhdl_codec"]);
    let home = "tests/own_core/vhdl_codec";
    folder.spwsim(&format!("run {home}/{script} {}", arguments.replace('@', home)))
}

#[test]
fn the_self_test_passes_on_a_good_loop_and_sees_each_fault() {
    run("selftest.cmd", "--device @/selftest.yaml").passes().says("4 passed");
}

#[test]
fn it_talks_to_the_first_codec() {
    run("two_codecs.cmd", "--device @/two_codecs.yaml").passes();
}

#[test]
fn its_host_interface_is_as_documented() {
    run("interface.cmd", "--device codec-vhdl --config 5").passes().says("0 skipped");
}

#[test]
fn its_fast_transmitter_sends_data_back_to_back() {
    run("gapless.cmd", "--device codec-vhdl --config 3").passes();
}
