//! `--crossings` makes a design's own synchronisers late.

use crate::{counter, with_data};

const NEVER_TEARS: &str = "UUT_PORT torn VAL_ALWAYS_EQUALS 50 us 0 0\n";

#[test]
fn a_binary_count_passes_a_plain_run_and_tears_in_late_synchronisers_of_its_own() {
    let folder = with_data(&["own_sync.sv", "own_sync.yaml"]);
    let run = |flags: &str| {
        folder.run(NEVER_TEARS, &format!("--device own_sync.yaml --config 2 {flags}"))
    };
    run("").passes();
    run("--crossings").fails_with("torn: expected 0").says("Late arrival in 8 flip-flops");
    run("--simulator icarus").passes();
    run("--simulator icarus --crossings").fails_with("torn: expected 0");
}

#[test]
fn a_gray_count_is_late_but_never_tears() {
    let folder = with_data(&["own_sync.sv", "own_sync.yaml"]);
    let script = format!("{NEVER_TEARS}UUT_PORT late VAL_NOW_EQUALS 1\n");
    for seed in 1..=3 {
        folder.run(&script, &format!("--device own_sync.yaml --crossings --seed {seed}")).passes();
    }
}

#[test]
fn synchronisers_in_vhdl_are_late_too_and_ghdl_says_that_it_cannot_make_them() {
    let folder = with_data(&["pair.vhd", "pair.yaml"]);
    let run =
        |flags: &str| folder.run(NEVER_TEARS, &format!("--device pair.yaml --config 2 {flags}"));
    run("--crossings").fails_with("torn: expected 0");
    run("--crossings --simulator ghdl")
        .passes()
        .says("makes none of the design's own synchronisers late");
    run("--crossings --simulator ghdl --strict")
        .is_refused_with("GHDL runs the VHDL as it is written");
}

#[test]
fn a_design_that_yosys_cannot_read_still_runs_with_a_warning_on_record() {
    let folder = counter();
    folder.edit(
        "counter.v",
        "endmodule",
        "  real r;\n  always @(posedge clk) r <= r + 0.5;\nendmodule",
    );
    folder.spwsim("regress --device . --crossings").passes().says("counter.v:3");
    let warning = folder.json("spwsim-out/results.json")["warnings"][0].to_string();
    assert!(warning.contains("Yosys cannot read this"), "{warning}");
}
