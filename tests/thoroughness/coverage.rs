use crate::common::Folder;
use crate::{DEVICE, counter};

const COVER: &str = "regress --device device.yaml --cover";

#[test]
fn configurations_are_merged_and_what_never_ran_is_listed() {
    let folder = counter();
    folder.spwsim(&format!("{COVER} --config 1")).passes();
    assert!(folder.read("spwsim-out/cov_zeroes.txt").contains("core.v:13: line: shadow <= n;"));

    folder.spwsim(COVER).passes().says("Coverage: lines ");
    let zeroes = folder.read("spwsim-out/cov_zeroes.txt");
    assert!(zeroes.contains("core.v:10: line: n <= n - 2'd1;"), "{zeroes}");
    assert!(
        !zeroes.contains(":13:") && !zeroes.contains(":3:") && !zeroes.contains(":6:"),
        "{zeroes}"
    );
    // Seven steps in each of two configurations. Line 1 has only toggle points.
    let lcov = folder.read("spwsim-out/lcov.info");
    assert!(
        lcov.contains("\nDA:8,14\n") && lcov.contains("\nDA:10,0\n") && !lcov.contains("\nDA:1,"),
        "{lcov}"
    );
    assert!(folder.read("spwsim-out/cov_lines.txt").contains("!            0    10"));
    assert!(folder.read("spwsim-out/cov_summary.txt").contains("core.v"));

    (1..=2).for_each(|shard| {
        _ = folder.spwsim(&format!("{COVER} --shard {shard}/2 --out {shard}")).exits(0)
    });
    folder.spwsim("merge 1 2 --out all").passes();
    assert_eq!(folder.read("all/lcov.info"), lcov);

    folder.spwsim("regress --device device.yaml").passes();
    assert!(!folder.path("spwsim-out/lcov.info").exists());
}

#[test]
fn a_branch_in_a_function_counts_for_the_arguments_that_it_had() {
    let core = "module core #(parameter WRAP = 0) (input clk, rst_n, up, down, output reg [1:0] n, output reg odd);
  function automatic is_odd(input [1:0] value);
    if (value[0])
      is_odd = 1;
    else
      is_odd = 0;
  endfunction
  always @(posedge clk) begin
    n <= rst_n ? n + 2'd2 : 2'd1;
    if (rst_n) odd <= is_odd(n ^ 2'd2);
  end
endmodule";
    let folder = counter();
    folder.write("core.v", core).write("up.cmd", "UUT_PORT odd VAL_BECOMES 1 us 0 1\nTB WAIT 1 us");
    folder.spwsim(&format!("{COVER} --config 1")).passes();
    let zeroes = folder.read("spwsim-out/cov_zeroes.txt");
    assert!(zeroes.contains("is_odd = 0;") && !zeroes.contains("is_odd = 1;"), "{zeroes}");
}

#[test]
fn the_gate_takes_scripts_or_waivers_but_not_both() {
    let folder = counter();
    let gate = format!("{COVER} --fail-under 100");
    let both = format!("{gate} --script up.cmd --script down.cmd");
    folder.spwsim(&gate).fails_with("line coverage is").says("FAILED");
    folder.spwsim(&both).passes().says("lines 100.0%").says("branches 100.0%");

    let waivers = "waivers:
  - {file: core.v, code: if (down), reason: tied low on the board}
  - {file: core.v, code: n - 2'd1, reason: tied low on the board}";
    folder.write("device.yaml", format!("{DEVICE}{waivers}"));
    folder.spwsim(&gate).passes();
    assert!(folder.read("spwsim-out/cov_summary.txt").contains("core.v:10: tied low on the board"));
    folder.spwsim(&both).fails_with("device.yaml:10: error: stale waiver");
    folder
        .edit("device.yaml", "n - 2'd1", "n - 2'd2")
        .spwsim(&gate)
        .is_refused_with("stale waiver");
}

#[test]
fn functional_bins_count_what_crossed_the_link() {
    let folder = Folder::new();
    folder.write(
        "test.cmd",
        "UUT_CTRL LINK_START ON
         TB_SPWR_CTRL LINKAUTO ON
         TB_SPWR_STATUS STATE VAL_BECOMES 30 us 0 Run
         TB WAIT 10 us
         UUT_DATA_CTRL SEND 10 us 01 02 03 EEP
         TB_SPWR_DATA_CHECK EXPECT 10 us 01 02 03 EEP
         TB_SPWR_DATA_CTRL TRANSMIT_DATA 100 us 01 40
         TB WAIT 60 us
         TB_SPWR_CTRL CUT ON
         UUT_STATUS STAT_STATE VAL_BECOMES 2 us 0 ErrorReset",
    );
    folder.spwsim("regress --config 10 --cover --script test.cmd").passes();
    let results = folder.json("spwsim-out/results.json");
    let bin = |group: &str, name: &str| {
        let bins = results["coverage"]["bins"].as_array().unwrap();
        bins.iter().find(|bin| bin["group"] == group && bin["name"] == name).unwrap()
    };
    for (group, name, count) in [
        ("state by event", "N-Char in Run", 32),
        ("state by event", "disconnect in Run", 1),
        ("state by event", "parity error in Run", 0),
        ("transitions", "Run to ErrorReset", 1),
        ("transitions", "Started to ErrorReset", 0),
        ("pairs sent", "data then data", 2),
        ("pairs sent", "data then EEP", 1),
        ("pairs sent", "data then EOP", 0),
        ("pairs received", "data then data", 31),
        ("transmit credit", "51", 0),
        ("FIFOs", "receive full", 1),
        ("FIFOs", "transmit empty", 1),
        ("FIFOs", "transmit full", 0),
    ] {
        assert_eq!(bin(group, name)["count"], count, "{group}: {name}");
    }
    assert_ne!(bin("transmit credit", "52")["count"], 0);
    assert_ne!(bin("receive credit", "0")["count"], 0);
    assert!(bin("receive credit", "32")["unreachable"].is_null());
    assert_eq!(bin("receive credit", "33")["unreachable"], "the receive buffer is smaller");
}
