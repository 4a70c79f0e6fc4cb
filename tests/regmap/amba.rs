//! The APB and AHB components, wired to each other. The DMA suites add the arbiter and SPLIT.

use crate::common::{Finished, Folder};

fn run(script: &str) -> Finished {
    Folder::new()
        .copy(&["tests/regmap/data"])
        .run(&script.replace("; ", "\n"), "--device tests/regmap/data/bridge.yaml")
}

#[test]
fn apb_moves_words_with_wait_states_strobes_and_errors() {
    run("APB_MEMORY WAIT_STATES 3; APB WRITE 10 11223344; APB WRITE 10 AABBCCDD BYTE_ENABLE 5; APB CHECK 10 11BB33DD; TB SYNC; \
         APB_MEMORY COUNT WAIT_STATES n; TB CHECK (n == 9); APB_MEMORY CHECK 10 11BB33DD; APB_MEMORY ERROR_AT 10 WRITES; \
         APB NEXT_RESPONSE ERROR; APB WRITE 10 0; APB CHECK 10 11BB33DD")
    .passes();
}

#[test]
fn ahb_moves_bursts_with_wait_states_busy_cycles_and_lost_grants() {
    run("AHB_MEMORY WAIT_STATES 0 2; AHB BUSY 20; AHB LOSE_GRANT 10; AHB WRITE_PATTERN 3C0 01 999; AHB WRITE_BURST 8 1 2 3; \
         AHB CHECK_BURST 3C0 01020408 1123478E; AHB CHECK C 2; TB SYNC; AHB_MEMORY CHECK_PATTERN 3C0 01 999; \
         AHB_MEMORY COUNT TRANSFERS n; TB CHECK (n == 256); AHB_MEMORY COUNT LONGEST_BURST n; TB CHECK (n > 8 AND n < 200); \
         AHB_MEMORY ERROR_AT 8; AHB NEXT_RESPONSE ERROR; AHB WRITE_BURST 8 7 7; AHB CHECK C 2")
    .passes();
}

#[test]
fn ahb_repeats_after_retry_and_writes_single_bytes() {
    run("UUT_PORT fault POKE 6; AHB_MEMORY ERROR_AT 4; AHB WRITE_BURST 0 1 2 3; TB WAIT 300 ns; AHB_MEMORY NO_ERRORS; \
         AHB COUNT RETRIES n; TB CHECK (n > 3); AHB_MEMORY CHECK 0 1 2 3; \
         UUT_PORT fault POKE 7; AHB WRITE 0 AABBCCDD; TB SYNC; AHB_MEMORY CHECK 0 00BB0001")
    .passes();
}

#[test]
fn monitors_see_each_access_once_at_both_ends() {
    for bus in ["APB", "AHB"] {
        run(&format!(
            "{bus} START_MONITOR TO_BUFFER 1; {bus}_MEMORY START_MONITOR TO_SCOREBOARD seen ONLY READ; \
             {bus}_MEMORY WAIT_STATES 0 2; {bus}_MEMORY WRITE 8 CC; SCOREBOARD[seen] ADD_EXPECTED CC AA; \
             {bus} WRITE 4 AA; {bus} CHECK 8 CC; {bus} CHECK 4 AA; TB SYNC; \
             {bus}_MEMORY ERROR_AT C; {bus} NEXT_RESPONSE ERROR; {bus} WRITE C DD; TB SYNC; TB WAIT 50 ns; \
             TB BUFFER_GET 1 words; TB CHECK (LENGTH(words) == 4)"
        ))
        .passes()
        .says("WRITE AA at 04")
        .says("READ CC at 08")
        .says("WRITE DD at 0C FAILED: ERROR");
        run(&format!(
            "{bus}_MEMORY START_MONITOR TO_SCOREBOARD seen; SCOREBOARD[seen] ADD_EXPECTED AB; \
             {bus} WRITE 4 AA; TB WAIT 200 ns"
        ))
        .fails_with("AB");
    }
}

#[test]
fn ahb_monitors_count_neither_refused_transfers_nor_those_of_others() {
    let script = "INCLUDE CHECKOUT/cmd-scripts/dma-list/driver.inc; CALL link_up; \
        AHB START_MONITOR TO_BUFFER 1; AHB_MEMORY[rx] START_MONITOR TO_BUFFER 2; \
        AHB_MEMORY[rx] RETRY 30; AHB_MEMORY[rx] SPLIT 30; AHB_MEMORY[rx] LOSE_GRANT 30; AHB BUSY 30; \
        CALL offer 1 400 400; LET cursor = area_1; CALL send_through_slave 1 160; CALL partner_sends 2 80 EOP; \
        CALL stored 2 80 0; CALL partner_gets 1 160 EOP; TB SYNC; TB BUFFER_GET 1 sent; TB BUFFER_GET 2 kept; \
        TB CHECK (LENGTH(sent) == 41 AND LENGTH(kept) == 21)";
    let script = script
        .replace("; ", "\n")
        .replace("CHECKOUT", crate::common::checkout(".").to_str().unwrap());
    Folder::new().run(&script, "--device dma-list").passes().says("got SPLIT").says("got RETRY");
}

#[test]
fn each_check_can_fail() {
    let cases = [
        ("UUT_PORT fault POKE 1; APB READ 0", "APB rule: PENABLE is high without a setup cycle"),
        ("UUT_PORT fault POKE 2; APB READ 0", "APB rule: PSEL or PENABLE is low"),
        ("UUT_PORT fault POKE 3; APB READ 0", "APB rule: the address, direction or data changed"),
        ("APB_MEMORY ERROR_AT 0; APB READ 0", "expected the response OKAY, got ERROR"),
        ("APB NEXT_RESPONSE ERROR; APB READ 0", "expected the response ERROR, got OKAY"),
        ("APB_MEMORY HOLD_AT 0; APB READ 0", "waiting for pready"),
        ("UUT_PORT fault POKE 4; AHB READ 0", "AHB rule: SEQ or BUSY at 0 is not inside a burst"),
        (
            "UUT_PORT fault POKE 5; AHB_MEMORY ERROR_AT 0; AHB READ 0",
            "AHB rule: ERROR must take two cycles",
        ),
        (
            "AHB_MEMORY ERROR_AT 4; AHB WRITE_BURST 0 1 2",
            "at 04: expected the response OKAY, got ERROR",
        ),
        ("AHB NEXT_RESPONSE SPLIT; AHB READ 0", "expected the response SPLIT, got OKAY"),
        ("AHB_MEMORY HOLD_AT 0; AHB READ 0", "timed out after 1000 cycles"),
        ("AHB_MEMORY WRITE 0 1 2; AHB CHECK_BURST 0 1 3", "at 04: expected 03, got 02"),
        (
            "AHB_MEMORY STRICT ON; AHB WRITE 8 0",
            "the device writes 00000008, which the script has not written",
        ),
        ("APB_MEMORY STRICT ON; APB READ 8", "the device reads 00000008"),
        ("AHB_MEMORY CHECK 0 0", "got a word that was never written"),
        (
            "AHB_MEMORY WRITE 0 01020408 11000000; AHB_MEMORY CHECK_PATTERN 0 01 6",
            "at 00000004: expected 11230000",
        ),
        ("AHB_MEMORY WRITE 0 1; AHB_MEMORY AWAIT 1 us 0 2 MASK 2", "timed out after 1 us"),
        ("AHB_MEMORY HOLD_AT 0; AHB_MEMORY AWAIT_HOLD 1 us", "timed out after 1 us"),
    ];
    for (script, message) in cases {
        run(script).fails_with(message);
    }
}

#[test]
fn what_cannot_work_is_refused() {
    run("AHB_MEMORY WRITE 2 0; AHB_MEMORY CHECK 0 0 MASK 0; AHB_MEMORY WAIT_STATES 2 1; AHB WRITE_BURST FFFC 1 2")
        .is_refused_with("not aligned")
        .says("a mask of 0")
        .says("ends before it starts")
        .says("10000 does not fit");
}
