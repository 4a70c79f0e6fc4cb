//! Small designs that once got a wrong model or a needless refusal.

use crate::REPLAYED;
use crate::common::{Finished, Folder};

fn folder(name: &str) -> Folder {
    let folder = Folder::new();
    let home = crate::common::checkout("tests/own_core/inputs").join(name);
    for file in std::fs::read_dir(home).unwrap().flatten() {
        folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    folder
}

fn run(folder: &Folder) -> Finished {
    folder.spwsim("run t.cmd --device device.yaml")
}

#[test]
fn what_is_repaired_keeps_the_fast_model() {
    for name in [
        "constant-beside-slices",
        "conversion-actual",
        "port-default",
        "protected-in-package",
        "vhdl-context",
    ] {
        run(&folder(name)).passes().says(REPLAYED);
    }
}

#[test]
fn an_operator_that_is_called_by_its_full_name_is_right_inside_verilog() {
    run(&folder("verilog-that-stops")).fails_with("FE").says(REPLAYED);
}

#[test]
fn a_process_with_both_edges_is_drafted_and_keeps_the_fast_model() {
    let folder = folder("two-edges");
    run(&folder).passes().says(REPLAYED);
    folder.spwsim("init tiny.vhd --top tiny --force").exits(0);
    assert!(folder.read("device.yaml").contains("DOUT: dout"));
}

#[test]
fn a_failed_assertion_fails_the_case() {
    let folder = folder("vhdl-assert");
    run(&folder).fails_with("small.vhd:6").says("assertion failed: FIFO overflow");
    run(folder.edit("small.vhd", "a /= 3", "a /= 4")).passes().says(REPLAYED);
    // It fails during reset, while the input is still 0.
    run(folder.edit("small.vhd", "a /= 4", "a /= 0")).fails_with("during reset");
    run(folder.edit("small.vhd", "severity failure", "severity error")).passes();
}

#[test]
fn an_overflow_is_the_cores_fault_unless_the_device_file_waives_it() {
    let folder = folder("range-overflow");
    run(&folder).fails_with("core.vhd:8").says("out of its range").says("`vhdl: overflows`");
    let waive = |code: &str| {
        let waiver =
            format!("vhdl: {{overflows: [{{file: core.vhd, code: {code}, reason: wraps}}]}}");
        let device = folder.read("device.yaml");
        folder
            .write("device.yaml", format!("{}\n{waiver}", device.split("\nvhdl").next().unwrap()));
        run(&folder)
    };
    waive("n + 1").passes().says("0 of 1 case confirmed").says("a waived overflow");
    waive("n = 5").fails_with("core.vhd:8");
    waive("n + 2").is_refused_with("stale waiver");
}
