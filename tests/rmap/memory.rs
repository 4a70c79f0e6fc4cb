//! `TB_MEMORY`.

use std::fs;

use crate::common::Folder;
use crate::{run, run_in};

#[test]
fn memory_is_zero_everywhere_until_it_is_written() {
    run("TB_RMAP READ 20 us 0 2 EXPECT 00 00\nTB_RMAP WRITE 20 us FFFFFFFF 5A\nTB_RMAP SYNC
         TB_MEMORY CHECK FFFFFFFE 00 5A\nTB_MEMORY CHECK 7FFFFFFF 00\nTB_MEMORY DUMP FFFFFFFC 4")
    .passes()
    .says("memory 00FFFFFFFC: 00 00 00 5A");
}

#[test]
fn a_file_is_loaded_and_dumped() {
    let folder = Folder::new();
    folder.write("in put.bin", [1, 2, 0xFF]);
    let script =
        "TB_MEMORY LOAD_FILE 101 \"in put.bin\"\nTB_RMAP RMW 20 us 103 00 MASK 0F EXPECT FF
                  TB_RMAP SYNC\nTB_MEMORY DUMP 100 5 FILE out.bin";
    run_in(&folder, script).passes();
    assert_eq!(fs::read(folder.path("out.bin")).unwrap(), [0, 1, 2, 0xF0, 0]);
}

#[test]
fn each_check_can_fail() {
    let written = "TB_RMAP WRITE 20 us 10 01 02 05\nTB_RMAP SYNC\nTB_MEMORY";
    for (check, complaint) in [
        ("CHECK 10 XX 02 04", "address 12: expected 04, got 05"),
        ("CHECK_PATTERN 10 01 3", "address 12: expected 04, got 05"),
        ("CHECK_TRAFFIC 1 3", "bytes read: expected 1, got 0"),
        ("CHECK_TRAFFIC 0 4", "bytes written: expected 4, got 3"),
        ("CHECK_TRAFFIC 0 3 ACCESSES 2", "accesses: expected 2, got 1"),
    ] {
        run(&format!("{written} {check}")).fails_with(complaint);
    }
}

#[test]
fn slow_and_failing_memory_shows_in_the_replies() {
    let read = "TB_RMAP READ 20 us 0 4";
    run(&format!("TB_MEMORY WAIT_STATES 1500\n{read}")).passes();
    run(&format!("TB_MEMORY WAIT_STATES 2000\n{read}")).fails_with("timed out");
    run(&format!("TB_MEMORY STALL ON\n{read}")).fails_with("timed out");
    run(&format!("TB_MEMORY FAIL 3 3 READS\n{read}")).fails_with("got EEP");
    run(&format!("TB_MEMORY FAIL 3 3 WRITES\nTB_MEMORY FAIL 4 9\n{read}")).passes();
}

#[test]
fn bad_arguments_are_refused() {
    for (script, complaint) in [
        ("LOAD_FILE 0 missing.bin", "cannot load"),
        ("LOAD_FILE 0 .", "not a regular file"),
        ("LOAD FFFFFFFFFF 01 02", "past the end of the 40-bit address space"),
        ("DUMP 0 100000", "the log takes at most"),
        ("WAIT_STATES 3 2", "ends before it starts"),
        ("FAIL 10 0F", "ends before it starts"),
    ] {
        run(&format!("TB_MEMORY {script}")).is_refused_with(complaint);
    }
    Folder::new().run("TB_MEMORY LOAD 0 01", "").is_refused_with("does not map MEM_STB");
}
