//! The suite on a target that a device file describes.

use crate::common::{Finished, Folder, checkout};

fn quoted(path: &str) -> String {
    shlex::try_quote(checkout(path).to_str().unwrap()).unwrap().into_owned()
}

fn board() -> String {
    format!("--device {}", quoted("tests/data/rmap/board.yaml"))
}

/// Runs one case of the suite with one of the board's bugs turned on.
fn with_fault(fault: u8, script: &str, case: &str) -> Finished {
    let script = quoted(&format!("cmd-scripts/rmap/{script}"));
    let folder = Folder::new();
    folder.write("fault.cmd", format!("UUT_PORT fault POKE {fault}"));
    folder.spwsim(&format!("run fault.cmd {script} --case {case} {}", board()))
}

#[test]
fn a_correct_target_passes_on_its_wires_alone() {
    let folder = Folder::new();
    folder.spwsim(&format!("regress --config 1 --jobs 1 --out out {}", board())).passes();
    folder.passed_exactly("out", "rmap-board");
    let log = folder.read("out/config01.log");
    for reason in ["does not map MEM_STB", "needs RMAP_SUSTAINED_RATE"] {
        assert!(log.contains(reason), "{reason}");
    }
    assert!(!log.contains("the shipped core"), "cases for the shipped RTL do not appear");
    let results = folder.json("out/results.json");
    for case in results["cases"].as_array().unwrap() {
        if case["id"].as_str().unwrap().starts_with("R.CUT") {
            assert!(case["status"].as_str().unwrap().eq_ignore_ascii_case("passed"), "{case}");
        }
    }
}

#[test]
fn planted_bugs_fail_both_their_own_case_and_the_random_run() {
    for (fault, script, case, complaint) in [
        (1, "cuts.cmd", "R.CUT.2", "expected no reply"),
        (2, "faults.cmd", "R.ERR.1", "expected 3 (invalid key), got 0"),
        (3, "commands.cmd", "R.CMD.5", "data byte"),
    ] {
        with_fault(fault, script, case).fails_with(complaint);
        with_fault(fault, "random.cmd", "R.RND.1").fails_with("TB_RMAP RANDOM");
    }
}

#[test]
fn a_master_that_changes_its_address_in_an_access_fails() {
    let script = "UUT_PORT fault POKE 4\nTB WAIT 1 us";
    Folder::new()
        .run(script, &format!("--config 2 {}", board()))
        .fails_with("memory bus: the device changed a read at");
}

#[test]
fn half_a_memory_bus_is_refused() {
    let folder = Folder::new();
    folder.copy(&["rtl", "tests/data/rmap"]).edit("tests/data/rmap/board.yaml", "MEM_WE: 0, ", "");
    folder
        .run("TB WAIT 1 us", "--device tests/data/rmap/board.yaml")
        .is_refused_with("the memory bus lacks MEM_WE");
}

#[test]
fn a_wrong_byte_is_laid_at_the_command_that_stored_it() {
    let failed = with_fault(3, "commands.cmd", "R.CMD.5").fails_with("last command for address");
    failed.says("an unverified write of");
    let script = "TB_SPWR_CTRL LINKSTART ON
        TB_RMAP DEFAULTS TARGET 30 KEY 02
        TB_RMAP WRITE 100 us 8000 01 02
        UUT_PORT fault POKE 2
        TB_RMAP WRITE 30 us 8000 03 04 KEY 55 NO_REPLY SILENT
        TB_RMAP WRITE 100 us 8010 05 06
        TB_RMAP READ 100 us 8000 2 EXPECT 01 02";
    let cause =
        "last command for address 8000: a verified write of 2 bytes at 8000, to get no reply, from";
    Folder::new().run(script, &board()).fails_with(cause).says(".cmd:5 at");
}

#[test]
fn a_target_may_declare_that_it_leaves_verified_writes_to_its_user() {
    let (folder, device) = (Folder::new(), "tests/data/rmap/board.yaml");
    let (held, streamed) = ("= cmd_code_o[2];", "= cmd_code_o[2] && !cmd_code_o[3];");
    folder.copy(&["rtl", "tests/data/rmap"]).edit("rtl/rmap/spw_rmap_target.sv", held, streamed);
    let regress = |case| {
        folder.spwsim(&format!("regress --device {device} --config 1 -j1 --no-rerun --case {case}"))
    };
    regress("R.ERR.14")
        .fails_with("a verified write of 8 bytes at 8000, to be refused with status 4");
    folder.edit(device, "  RMAP_UNALIGNED", "  RMAP_VERIFIES: 0\n  RMAP_UNALIGNED");
    regress("'R.*'").passes().says("R.ERR.14): the target leaves verified writes to its user");
}
