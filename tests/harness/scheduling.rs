//! Queues, cases, and scripts that cannot finish.

use crate::common::{Folder, checkout, run};
use crate::{LINK_UP, in_run};

#[test]
fn a_queue_takes_no_time_until_a_sync() {
    run("TB_SPWR_CTRL LINKRESET 3us
         TB_SPWR_CTRL LINKRESET 4us
         UUT_STATUS STAT_RUNNING VAL_ALWAYS_EQUALS 9us 0 0 &
         TB CHECK (NOW == 0)
         TB_SPWR_CTRL SYNCB
         TB CHECK (NOW == 7 us)
         TB_GENERIC SYNC_TB
         TB CHECK (NOW == 9 us)")
    .passes()
    .says("Testbench finished (all commands completed)");
}

#[test]
fn an_unread_fifo_pushes_back() {
    in_run("TB_SPWR_CTRL LINKCLOCK ALL 5ns; TB_SPWR_DATA_CTRL TRANSMIT_DATA 50us 01 200")
        .fails_with("room in the partner's transmit FIFO");
}

#[test]
fn a_long_loop_of_transmits_can_be_queued_before_any_receive() {
    in_run("REPEAT 150000; UUT_DATA_CTRL SEND 1us 01; END; TB CHECK (NOW < 25 us); TB_SPWR_DATA_CHECK EXPECT 9us 01 01; TB_SPWR_DATA_CHECK SYNC; TB HALT")
        .fails_with("2 characters as expected")
        .says("TB HALT");
}

#[test]
fn the_write_clock_can_leave_the_system_clock() {
    in_run("UUT_DATA_CTRL TX_WRCLK 1 MHz; LET start = NOW; UUT_DATA_CTRL TRANSMIT_PACKET 20us 01 9; UUT_DATA_CTRL SYNC; TB CHECK (NOW - start == 10 us); TB_SPWR_DATA_CHECK RECEIVE_PACKET 9us 01 9")
        .passes();
}

#[test]
fn a_failure_belongs_to_the_case_that_handed_the_check_out() {
    run("TB REF first\nUUT_DATA_CHECK EXPECT 1us 01\nTB REF second\nUUT_STATUS RX_EMPTY VAL_ALWAYS_EQUALS 2us 0 1")
        .fails_with("FAILED first")
        .says("PASSED second");
}

#[test]
fn an_independent_case_starts_afresh() {
    let script = format!(
        "INDEPENDENT_CASES\nTB REF first\n{LINK_UP}TB HALT\nTB REF second\nUUT_STATUS STAT_STATE VAL_NOW_EQUALS ErrorReset"
    );
    run(&script).fails_with("FAILED first").says("PASSED second");
    Folder::new().run(&script, "--case second").passes();
}

#[test]
fn a_halt_passes_no_case_that_it_cuts_short() {
    run("TB REF early\nTB CHECK ON\nUUT_DATA_CHECK EXPECT 1ms 01\nTB REF middle\nTB HALT\nTB REF late\nTB CHECK ON")
        .fails_with("0 passed, 1 failed, 2 skipped");
}

#[test]
fn a_script_that_checks_nothing_warns_and_never_passes() {
    let folder = Folder::new();
    let finished =
        folder.run("TB WAIT 1 us", "").exits(0).says("warning: the script checked nothing");
    assert!(!finished.stdout.contains("PASSED"));
    folder.spwsim("regress --config 10 --script test.cmd").fails_with("every case was skipped");
}

#[test]
fn a_stuck_script_says_what_it_waits_for() {
    let words = "0AA ".repeat(70);
    run(&format!("UUT_CTRL TXCLK OFF\nTB_SPWR_DATA_CTRL TRANSMIT_BYTE {words}\nTB SYNC"))
        .fails_with("stuck in a SYNC")
        .says("room in the partner's transmit FIFO");
    Folder::new()
        .run("UUT_CTRL RDCLK OFF\nTB_SPWR_DATA_CTRL TRANSMIT_DATA 1us 01 1\nUUT_DATA_CHECK EXPECT 9us 01", "--config 81")
        .fails_with("an edge of RDCLK, which is stopped");
    Folder::new()
        .run("UUT_DATA_CHECK EXPECT 1s 01", "--time-limit 50us")
        .fails_with("limit of 50 us")
        .says("still waiting: UUT_DATA_CHECK EXPECT at test.cmd:1");
}

#[test]
fn a_model_that_gives_up_fails_only_its_own_case() {
    let folder = Folder::new();
    folder.write(
        "core.sv",
        "module core(input clk, input [2:0] how, output ring);
           assign ring = how == 3 ? ~ring : 0;
           always @(posedge clk) case (how)
             1: $finish;
             2: $fatal(1, \"no way\");
             4: $c(\"__builtin_trap();\");
             default: ;
           endcase
         endmodule",
    );
    folder.write("device.yaml", "{name: core, kind: custom, top: core, sources: [core.sv], clocks: {SYSCLK: 1 MHz}, inputs: {clk: SYSCLK, how: 0}}");
    let cases: String = [1, 2, 3, 4, 0]
        .map(|how| format!("TB REF how{how}\nUUT_PORT how POKE {how}\nTB WAIT 3us\nTB CHECK ON\n"))
        .concat();
    folder
        .run(&format!("INDEPENDENT_CASES\n{cases}"), "--device device.yaml -j1")
        .fails_with("1 passed, 4 failed")
        .says("$finish")
        .says("no way")
        .says("settle")
        .says("ended abruptly")
        .says("PASSED how0");
}

#[test]
fn the_seed_decides_the_log() {
    let folder = Folder::new();
    let script = format!("TB_SPWR_CTRL JITTER 30 ns\n{LINK_UP}TB PRINT (RANDOM(0, 1000000))");
    let [first, again, other] =
        ["--seed 5", "--seed 5", "--seed 6"].map(|seed| folder.run(&script, seed).passes().stdout);
    assert_eq!(first, again);
    assert_ne!(first.split_once('\n').unwrap().1, other.split_once('\n').unwrap().1);
}

/// With waves, the model keeps Verilator's scheduler and every clock edge takes an instant.
#[test]
fn a_run_logs_the_same_at_the_same_times_with_waves_as_without() {
    for script in ["clocks", "host"] {
        let script = checkout(&format!("cmd-scripts/codec/{script}.cmd"));
        let log = |flags: &str| {
            let run = Folder::new().spwsim(&format!("run '{}' {flags}", script.display()));
            let log = run.passes().stdout;
            log.lines().filter(|line| line.contains(" ns ")).map(str::to_owned).collect::<Vec<_>>()
        };
        let plain = log("");
        assert!(plain.len() > 50);
        assert_eq!(plain, log("--waves all.vcd"));
    }
}

#[test]
fn a_device_can_have_clocks_of_any_name_and_number() {
    let folder = Folder::new();
    let each = |line: &dyn Fn(u32) -> String| (1..=8).map(line).collect::<String>();
    let ports = each(&|n| format!(", input c{n}, output logic [7:0] n{n}"));
    let counters =
        each(&|n| format!("always @(posedge c{n}) n{n} <= rst_n ? n{n} + 8'd1 : 8'd0;\n"));
    let clocks = each(&|n| format!("  adc_{n}: {} MHz\n", 10 * n));
    let inputs = each(&|n| format!("  c{n}: ADC_{n}\n"));
    let device = format!(
        "kind: custom\ntop: p\nsources: [p.sv]\nclocks:\n{clocks}inputs:\n  rst_n: RST_N\n{inputs}"
    );
    folder.write("p.sv", format!("module p(input rst_n{ports});\n{counters}endmodule"));
    let checks = each(&|n| {
        format!(
            "UUT_PORT n{n} READ count\nTB CHECK (count >= {} AND count <= {})\n",
            10 * n - 1,
            10 * n + 1
        )
    });
    let script = format!("TB WAIT 1 us\n{checks}");
    folder.write("device.yaml", &device).run(&script, "--device device.yaml").passes();
    folder.write("device.yaml", device.replace("clocks:\n", "clocks:\n  SYSCLCK: 1 MHz\n"));
    folder.run(&script, "--device device.yaml").is_refused_with("did you mean `SYSCLK`");
}
