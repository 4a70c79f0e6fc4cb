//! The suite on a router that it reaches only through the user's procedures.

use crate::common::{Finished, Folder};

const PROCEDURES: &str = "tests/router/stranger.cmd";

fn stranger() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl", "tests/router"]);
    folder
}

fn regress(folder: &Folder, flags: &str) -> Finished {
    folder.spwsim(&format!("regress --device tests/router/stranger.yaml -j1 --no-rerun {flags}"))
}

#[test]
fn the_network_layer_runs_through_them() {
    let folder = stranger();
    regress(&folder, "--case 'R.*' --strict").passes().says("only a part of the stock suite");
    folder.passed_exactly("spwsim-out", "router-procedures");
    let results = folder.read("spwsim-out/results.json");
    assert!(results.contains("stranger.cmd"), "the procedures are on record");
}

/// To the suite, a procedure that does the wrong thing is a router that does.
#[test]
fn each_procedure_has_a_case_that_can_fail() {
    let faults = [
        ("R.ADDR.5", "(1 << port) 0", "(1 << port) 2"),
        ("R.ADDR.11", "(4 * address) $mask", "(4 * (address & 0xFB)) $mask"),
        ("R.ADDR.8", "(1 << port) 2", "(1 << port) 0"),
        ("R.ARB.8", "(1 << port) 4", "(1 << port) 0"),
        ("R.MULTI.1", "$mask 0", "$mask 1"),
        ("R.GROUP.1", "$mask 1", "(mask & (mask - 1)) 1"),
        ("R.PAIR.6", "$mask 1", "(mask & (mask - 1)) 1"),
        ("R.TIME.1", "$moment (CEIL(period / 1 us))", "$moment (CEIL(period / 3 us))"),
        ("R.TIME.3", "$moment (CEIL(period / 1 us))", "$moment 0"),
        ("R.TIME.8", "$moment (CEIL(period / 1 us))", "$moment (MAX(12, CEIL(period / 1 us)))"),
        ("R.TICK.3", "0x40000 $mask", "0x40000 0xFF"),
        ("R.INT.4", "0x120000 (CEIL(period / 1 us))", "0x120000 0"),
        ("R.INT.5", "0x120004 $mask", "0x120004 0xFF"),
        ("R.PORT.2", "(0x10000 + port) $state", "(0x10000 + port) 0"),
        ("R.PORT.3", "(0x50000 + port)", "0x50001"),
        ("R.PORT.6", "(0x20000 + port)", "0x20001"),
        ("R.TICK.2", "read_byte 0x30000", "read_byte 0x30001"),
        ("R.PORT.7", "0x130010", "0x130014"),
        ("R.ADDR.10", "0x130014", "0x130010"),
        ("R.TIME.1", "0x130018", "0x130010"),
    ];
    let folder = stranger();
    let sound = folder.read(PROCEDURES);
    for (case, old, new) in faults {
        folder.write(PROCEDURES, &sound).edit(PROCEDURES, old, new);
        regress(&folder, &format!("--case {case}")).fails_with(&format!("FAILED {case}"));
    }
}

#[test]
fn a_missing_procedure_is_a_skip_that_says_what_to_write() {
    let folder = stranger();
    folder.edit(PROCEDURES, "PROC set_group", "PROC set_gruop");
    let cases = "--case R.GROUP.1 --case R.ADDR.1";
    regress(&folder, cases).passes().says("`set_group address mask`. To run: write PROC set_group");
    let results = folder.json("spwsim-out/results.json");
    assert!(results["cases"].as_array().unwrap().iter().any(|case| case["skip"] == "unmapped"));
    regress(&folder, &format!("{cases} --strict"))
        .fails_with("list PROC set_group under `unmapped`");
    folder.edit("tests/router/stranger.yaml", "links:", "unmapped: [PROC set_group]\nlinks:");
    regress(&folder, &format!("{cases} --strict")).passes();
}

#[test]
fn a_file_that_does_more_than_define_them_is_refused() {
    for (text, complaint) in [
        (
            "PROC set_route address\nEND",
            "stranger.cmd:1:1: error: expected `PROC set_route address port`",
        ),
        ("PROC set_timeout period\nEND", "set_timeout must RETURN a value"),
        ("REQUIRE 0", "only inside a PROC"),
        ("TB_SPWR_CTRL MONITOR ALL OFF", "only inside a PROC"),
        ("PROC p\nTB REF mine\nEND", "cannot start a case"),
    ] {
        regress(stranger().write(PROCEDURES, text), "--case R.ADDR.1").is_refused_with(complaint);
    }
}

#[test]
fn the_draft_of_the_procedures_fits_the_suite_and_is_never_overwritten() {
    let folder = stranger();
    let init = "init rtl --top spw_router --no-trial --force";
    folder.spwsim(init).exits(0).says("device.procedures.cmd");
    assert!(folder.read("device.yaml").contains("procedures: device.procedures.cmd"));
    let draft = folder.read("device.procedures.cmd");
    let (head, examples) = draft.split_at(draft.find("-- -- ").unwrap());
    let filled: String =
        examples.lines().map(|line| format!("{}\n", line.get(3..).unwrap_or(""))).collect();
    folder.write(PROCEDURES, format!("{head}{filled}"));
    // Its addresses are not this router's.
    let finished = regress(&folder, "--case 'R.*'");
    assert!(!finished.exits(1).stdout.contains("it needs the procedure"));
    folder.write("device.procedures.cmd", "-- mine").spwsim(init).exits(0);
    assert_eq!(folder.read("device.procedures.cmd"), "-- mine");
}
