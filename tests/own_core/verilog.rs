//! What a Verilog core says of itself reaches the verdict.

use crate::common::{Finished, Folder};

/// Runs a core with these items in it, on its line 2, for ten clocks.
fn run(items: &str, arguments: &str) -> Finished {
    let folder = Folder::new();
    let core = format!(
        "module core #(DEPTH = 2) (input clk); int n = 0; always @(posedge clk) n <= n + 1;\n{items}\nendmodule"
    );
    let device = "{kind: custom, top: core, sources: [core.sv], clocks: {SYSCLK: 1 MHz}, inputs: {clk: SYSCLK}}";
    folder.write("core.sv", core).write("device.yaml", device);
    folder.run("TB WAIT 10 us\nUUT_PORT clk PEEK", &format!("--device device.yaml {arguments}"))
}

#[test]
fn an_error_in_a_final_block_fails_the_case() {
    run("final if (n > 10) $error(\"items left\");", "").fails_with("core.sv:2").says("items left");
}

#[test]
fn an_assertion_in_an_initial_block_is_not_lost_in_reset() {
    run("initial assert (DEPTH >= 4) else $error(\"too shallow\");", "").fails_with("too shallow");
}

#[test]
fn a_verilog_2005_file_may_call_error_and_a_tie_off_may_be_hex() {
    let folder = Folder::new();
    let core = "module core(input clk, input [7:0] bit);
        always @(posedge clk) if (bit == 80) $error(\"no $error(here)\");\nendmodule";
    let device = "{kind: custom, top: core, sources: [core.v], clocks: {SYSCLK: 1 MHz}, inputs: {clk: SYSCLK, bit: 0x50}}";
    folder.write("core.v", core).write("device.yaml", device);
    folder
        .run("TB WAIT 10 us", "--device device.yaml")
        .fails_with("core.v:2")
        .says("no $error(here)");
}
