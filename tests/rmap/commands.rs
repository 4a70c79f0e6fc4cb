//! `TB_RMAP`: what it sends, and that each of its checks can fail.

use std::fs;

use crate::common::{Folder, checkout};
use crate::run;

fn vector(name: &str) -> String {
    let vectors = fs::read_to_string(checkout("tests/data/rmap-ecss.txt")).unwrap();
    let line = vectors.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
    line.unwrap().to_owned()
}

/// Runs a script on a bare codec, whose host side then plays the target.
fn against_host(script: &str) -> crate::common::Finished {
    Folder::new().run(&format!("UUT_CTRL AUTO_START ON\n{}{script}", crate::LINK_UP), "")
}

#[test]
fn the_standards_commands_go_out_and_its_replies_are_accepted() {
    let exchange = |name| {
        let (command, reply) =
            (vector(&format!("{name}_cmd_routed")), vector(&format!("{name}_reply")));
        format!(
            "UUT_DATA_CHECK EXPECT 50 us {command} EOP\nUUT_DATA_CHECK SYNC\n\
             UUT_DATA_CTRL SEND 50 us {reply} EOP\nTB SYNC\n"
        )
    };
    let data = "A0 A1 A2 A3 A4 A5 A6 A7 A8 A9 AA AB AC AD AE AF";
    against_host(&format!(
        "TB_RMAP DEFAULTS INITIATOR 67 HOPS 0
         TB_RMAP WRITE 50 us A0000010 {data} UNVERIFIED ID 2 PATH 11 22 33 44 55 66 77 \
             REPLY_PATH 99 AA BB CC DD EE 00
         {}
         TB_RMAP READ 50 us A0000010 16 ID 3 PATH 11 22 33 44 REPLY_PATH 99 AA BB CC EXPECT {data}
         {}
         TB_RMAP RMW 50 us A0000010 07 02 A0 00 MASK 0F 83 E0 FF ID 5 PATH 11 REPLY_PATH 88
         {}",
        exchange("p2_write"),
        exchange("p3_read"),
        exchange("x5_rmw"),
    ))
    .passes()
    .says("status 0 (success), data E0 99 A2 A3");
}

#[test]
fn replies_may_come_in_any_order() {
    against_host(&format!(
        "TB_RMAP DEFAULTS INITIATOR 67\nTB_RMAP IN_FLIGHT 2
         TB_RMAP WRITE_PATTERN 50 us A0000000 01 16 UNVERIFIED\nTB_RMAP READ 50 us A0000000 16
         TB WAIT 10 us\nUUT_DATA_CTRL SEND 10 us {} EOP {} EOP",
        vector("p1_read_reply"),
        vector("p0_write_reply"),
    ))
    .passes()
    .says("data 01 23 45 67");
}

#[test]
fn a_malformed_reply_fails() {
    for (reply, complaint) in [
        ("67 01 2C 00 FE 00 00 EC EOP", "the header CRC is EC, not ED"),
        ("67 01 2C 00 FE 00 00 ED EEP", "end marker: expected EOP, got EEP"),
        ("67 01 2C 00 FE 00 00 ED 00 EOP", "1 bytes follow the header"),
        ("67 01 2C 00 FE 00 00 ED", "waiting for the end of the packet 67 01"),
        ("67 EOP 67 01 2C 00 FE 00 00 ED EOP", "a packet answers no command in flight"),
    ] {
        against_host(&format!(
            "TB_RMAP WRITE 20 us 0 01 UNVERIFIED INITIATOR 67\nUUT_DATA_CTRL SEND 10 us {reply}"
        ))
        .fails_with(complaint);
    }
}

#[test]
fn each_expectation_can_fail() {
    for (script, complaint) in [
        ("READ 20 us 0 4 KEY 01", "status: expected 0 (success), got 3 (invalid key)"),
        ("READ 20 us 0 4 STATUS 3 12", "expected 3 (invalid key) or 12 (invalid target"),
        ("READ 20 us 0 3 EXPECT 00 XX 01", "data byte 2: expected 01, got 00"),
        ("READ_PATTERN 20 us 0 00 2", "data byte 1: expected 01, got 00"),
        ("RMW 20 us 0 FF MASK FF EXPECT FF", "data byte 0: expected FF, got 00"),
        ("READ 20 us 0 4 SILENT", "expected no reply"),
        ("READ 20 us 0 4 OPTIONAL STATUS 2", "got 0 (success)"),
        ("READ 20 us 0 4 BAD_HEADER_CRC", "timed out after 20 us, waiting for a reply"),
        ("READ 20 us 0 4 CUT_REPLY 4", "end marker: expected EEP, got EOP"),
        ("READ 20 us 0 4 REPLY_PATH 05 06 HOPS 1", "reply path: expected 06, got 05"),
        ("READ_VALUE 20 us 0 4 value KEY 01", "got 3 (invalid key)"),
        ("RANDOM 50 us 500 0 64 VERIFY_BUFFER 4", "TB_RMAP RANDOM: "),
    ] {
        run(&format!("TB_RMAP {script}")).fails_with(complaint);
    }
}

#[test]
fn silence_is_no_pass_while_the_link_is_down() {
    let script = "TB_RMAP READ 20 us 0 4 BAD_HEADER_CRC SILENT";
    run(script).passes().says("no reply");
    Folder::new().run(script, "--device rmap-target").fails_with("timed out");
}

#[test]
fn a_late_failure_belongs_to_the_case_that_sent_the_command() {
    let folder = Folder::new();
    let script = "TB_RMAP IN_FLIGHT 2\nTB REF first\nTB_RMAP READ 20 us 0 4 CUT 3\n\
                  TB REF second\nTB_RMAP READ 20 us 0 4";
    folder.run(&format!("{}{script}", crate::LINK_UP), "--device rmap-target --out out").exits(1);
    let results = folder.json("out/results.json");
    let status = |id| {
        let case = results["cases"].as_array().unwrap().iter().find(|case| case["id"] == id);
        case.unwrap()["status"].as_str().unwrap().to_lowercase()
    };
    assert_eq!([status("first"), status("second")], ["failed", "passed"]);
}

#[test]
fn a_value_is_read_in_either_byte_order() {
    run("TB_RMAP WRITE 20 us 10 12 34 56
         TB_RMAP READ_VALUE 20 us 10 3 big\nTB_RMAP READ_VALUE 20 us 10 3 little LITTLE_ENDIAN
         TB CHECK (big == 0x123456 AND little == 0x563412)")
    .passes();
}

#[test]
fn a_command_that_makes_no_sense_is_refused() {
    for (script, complaint) in [
        ("READ 1 us 10000000000 4", "a hex number up to FFFFFFFFFF"),
        ("READ 1 us 0 16777216", "up to 16777215"),
        ("READ 1 us 0 4 EXPECT 00", "1 bytes are listed, but 4 are read"),
        ("READ 1 us 0 1 STATUS 3 EXPECT 00", "only to a reply with status 0"),
        ("WRITE 1 us 0 01 NO_REPLY STATUS 0", "STATUS needs a reply"),
        ("READ 1 us 0 4 REPLY_PATH 00 01", "cannot start with 00"),
        ("DEFAULTS REPLY_PATH 1 2 3 4 5 6 7 8 9 A B C D", "at most 12 bytes"),
        ("READ 1 us 0 4 REPLY_ADDRESS 01", "4, 8 or 12 bytes"),
        ("READ 1 us 0 4 CUT 100", "the packet has only"),
        ("READ 1 us 0 4 FLIP 1000", "no bit 1000"),
        ("RMW 1 us 0 01 02 MASK FF", "2 data bytes, but 1 of MASK"),
        ("IN_FLIGHT 0", "from 1 to 256"),
        ("RANDOM 1 us 10 1 64", "whole words"),
    ] {
        run(&format!("TB_RMAP {script}")).is_refused_with(complaint).says("test.cmd:4:");
    }
}

#[test]
fn data_comes_from_and_goes_to_scoreboards_buffers_and_values() {
    run("TB_RMAP WRITE 50 us 100 RANDOM 16 EXPECT_IN TB_RMAP
         TB_RMAP READ 50 us 100 16 TO_SB
         TB_RMAP READ 50 us 100 4 TO_BUFFER 1
         TB_RMAP SYNC
         TB_RMAP WRITE 50 us 200 FROM_BUFFER 1
         TB_RMAP READ 50 us 100 4
         TB_RMAP FETCH_RESULT first
         TB_RMAP RMW 50 us 200 01 02 03 04 MASK FF FF FF FF INTO copy
         TB_RMAP READ 50 us 200 4 INTO last
         TB CHECK (first == copy AND LENGTH(copy) == 4 AND last == \"01 02 03 04\")")
    .passes();
    run("TB_RMAP WRITE 50 us 0 01 02 03 04 EXPECT_IN it\nTB_RMAP READ 50 us 4 4 TO_SCOREBOARD it")
        .fails_with("got 00");
    run("TB_RMAP READ 50 us 0 4 EXPECT 0 0 0 0\nTB_RMAP FETCH_RESULT kept").fails_with("no result");
    run("TB_RMAP WRITE 50 us 0 01 RANDOM 4").is_refused_with("expected one of: data");
}

#[test]
fn results_that_nobody_fetches_raise_no_alert() {
    run("TB_RMAP CONFIGURE result_queue_count_max 2\nREPEAT 4\nTB_RMAP READ 50 us 0 4\nEND
         TB_RMAP FETCH_RESULT newest\nTB CHECK (LENGTH(newest) == 4)")
    .passes();
}

#[test]
fn the_monitor_pairs_commands_with_their_replies() {
    run("TB_RMAP START_MONITOR TO_SB ONLY read
         SCOREBOARD[TB_RMAP] ADD_EXPECTED 01 02 03 04
         TB_RMAP IN_FLIGHT 4
         TB_RMAP WRITE 50 us 100 01 02 03 04 REPLY_PATH 07 08
         TB_RMAP READ 50 us 100 4
         TB_RMAP WRITE 50 us 104 05 06 07 08 NO_REPLY
         TB_RMAP WRITE 50 us 108 09 0A 0B 0C BAD_DATA_CRC STATUS 4
         TB_RMAP SYNC
         TB_RMAP READ 5 us 0 4 BAD_HEADER_CRC SILENT")
    .passes()
    .says("WRITE 01 02 03 04 at 100\n")
    .says("READ 01 02 03 04 at 100\n")
    .says("WRITE 05 06 07 08 at 104\n")
    .says("at 108 FAILED: data CRC, error status")
    .says("FAILED: bad header");
}
