//! A verdict on VHDL is GHDL's, whatever the conversion does.

use std::os::unix::fs::PermissionsExt;

use crate::common::{Finished, Folder};
use crate::{EXCHANGE, REPLAYED, RUN_IN_GHDL, small_core, tiny_entity, try_tiny};

const DIFFERS: &str = "the converted model differs from the VHDL";
const CHECK: &str = "TB REF one\nUUT_PORT a POKE 3\nTB WAIT 50 ns\nUUT_PORT y VAL_NOW_EQUALS";

/// Runs spwsim with a GHDL whose synthesis reads `right` as `wrong`.
fn with_fault(folder: &Folder, right: &str, wrong: &str, arguments: &str) -> Finished {
    let program = format!(
        r#"#!/bin/sh
case $1 in
  --version) echo "GHDL with a fault {}" ;;
  --synth) sed -i 's/{right}/{wrong}/' s[0-9]*.vhd
           ghdl -m "$2" "$3" spwsim_wrapper && exec ghdl "$@" ;;
  *) exec ghdl "$@" ;;
esac
"#,
        format!("{right}{wrong}").replace(|c: char| !c.is_alphanumeric(), "_")
    );
    folder.write("ghdl", program);
    std::fs::set_permissions(folder.path("ghdl"), PermissionsExt::from_mode(0o755)).unwrap();
    folder.command(arguments).env("GHDL", folder.path("ghdl")).output().unwrap().into()
}

/// `y` is `a - 1`, two clocks later, by way of a record.
fn pipeline() -> Folder {
    tiny_entity(
        "type pair is record busy : boolean; n : signed(7 downto 0); end record; \
         signal r : pair := (false, x\"00\"); signal s : signed(7 downto 0) := x\"00\";",
        "process (clk) begin if rising_edge(clk) then s <= r.n; r.busy <= a /= 0; \
         if a /= 0 then r.n <= a - 1; end if; end if; end process; y <= s;",
    )
}

#[test]
fn where_the_model_differs_ghdls_verdict_stands_and_the_first_register_is_named() {
    let folder = pipeline();
    let run = |value: u8, flags: &str| {
        folder.write("test.cmd", format!("{CHECK} {value}"));
        with_fault(&folder, "a - 1", "a + 2", &format!("run test.cmd --device . {flags}"))
    };
    // The second time, the result comes from the cache.
    for _ in 0..2 {
        let finished = run(2, "--out out").passes().says(DIFFERS).says(RUN_IN_GHDL);
        finished
            .says("small.vhd:8")
            .says("`r.n` is 00000010 in the VHDL and 00000101 in the model");
    }
    let results = folder.json("out/results.json");
    assert_eq!(results["confirmations"], serde_json::json!({"confirmed": 1, "unconfirmed": 0}));
    assert_eq!(results["cases"][0]["confirmation"], "ran_in_ghdl");
    run(5, "--out out").fails_with(DIFFERS);
    run(2, "--confirm failures").passes().says(RUN_IN_GHDL);
    for flags in ["--confirm failures", "--confirm none"] {
        run(5, flags).passes().says("0 of 1 case confirmed in GHDL (1 not asked for)");
    }
}

#[test]
fn inside_verilog_a_difference_or_a_refusal_leaves_no_simulator() {
    let folder = pipeline();
    let top = "module top (input clk, input [7:0] a, output [7:0] y);
        wire [7:0] inner; \\small  one (.clk, .a(8'd0), .y(), .spare());
        \\small  two (.clk, .a, .y, .spare()); endmodule";
    folder.write("top.sv", top.replace("\\small ", "pipe")).write("test.cmd", format!("{CHECK} 2"));
    folder.write("small.vhd", folder.read("small.vhd").replace("small", "pipe"));
    folder.edit("device.yaml", "top: small\nsources: [", "top: top\nsources: [top.sv, ");
    let arguments = "run test.cmd --device .";
    folder.spwsim(arguments).passes().says(REPLAYED);
    with_fault(&folder, "a - 1", "a + 2", arguments)
        .is_refused_with("`r.n` is")
        .says("no simulator");
    folder
        .edit("small.vhd", "y <= s;", "y <= s after 1 ns;")
        .spwsim(arguments)
        .passes()
        .says(REPLAYED);
    folder.edit(
        "small.vhd",
        "y <= s after 1 ns;",
        "process begin y <= s; wait for 1 ns; end process;",
    );
    folder.spwsim(arguments).is_refused_with("small.vhd:10").says("no simulator can run");
}

/// The fault shows only once the link is in Run and has received data.
#[test]
fn a_cases_own_traffic_finds_a_fault_deep_in_a_codec() {
    let folder = small_core();
    let arguments = "run test.cmd --device core";
    folder.write("test.cmd", EXCHANGE).spwsim(arguments).passes().says(REPLAYED);
    let wrong = r#"else rx_i.value and "111111110";"#;
    let finished = with_fault(&folder, "else rx_i.value;", wrong, arguments);
    finished.passes().says(DIFFERS).says("`rxdata`").says(RUN_IN_GHDL);
}

#[test]
fn what_cannot_be_converted_runs_in_ghdl_unless_coverage_is_asked_for() {
    let folder = tiny_entity("", "process begin y <= a - 1; wait for 1 ns; end process;");
    try_tiny(&folder).passes().says("small.vhd:10").says("cannot be converted").says(RUN_IN_GHDL);
    folder.write("test.cmd", format!("{CHECK} 2"));
    folder.spwsim("regress --device . --script test.cmd --cover").is_refused_with("coverage needs");
}

#[test]
fn a_half_that_simulation_and_synthesis_round_differently_is_no_difference() {
    let folder =
        tiny_entity("constant half : real := 0.5;", "y <= a - integer(half) + natural(2.5) - 3;");
    try_tiny(&folder).passes().says(REPLAYED);
}

#[test]
fn a_short_sensitivity_list_or_a_delay_matters_only_where_the_harness_looks() {
    let watched = tiny_entity("", "process (clk) begin y <= a - 1; end process;");
    try_tiny(&watched)
        .passes()
        .says(DIFFERS)
        .says("small.vhd:10:13: this sensitivity list lacks a");
    let late = tiny_entity("", "y <= a - 1 after 80 ns;");
    try_tiny(&late).fails_with("ignores `after`");
    let unwatched = tiny_entity("", "y <= a - 1; process (clk) begin spare <= a; end process;");
    try_tiny(&unwatched).passes().says(REPLAYED);
}

#[test]
fn a_check_of_an_output_that_the_vhdl_leaves_undefined_fails() {
    let folder = tiny_entity("", "y <= a - 1;");
    let finished = folder.run("UUT_PORT spare VAL_NOW_EQUALS 0", "--device .");
    finished.fails_with("`spare` is XXXXXXXX in the VHDL");
}

#[test]
fn a_missing_reset_still_shows_where_vhdl_gives_a_first_value() {
    let folder = tiny_entity(
        "signal n : natural range 0 to 127;",
        "n <= to_integer(a) when rising_edge(clk) and a > 9; y <= a - 1 + n;",
    );
    try_tiny(&folder).fails_with("depends on a value at power-up").says("`n` is 0 in the VHDL");
}

#[test]
fn a_long_case_says_that_it_is_not_confirmed() {
    let script = "UUT_PORT a POKE 3\nTB WAIT 1300 us\nUUT_PORT y VAL_NOW_EQUALS 2";
    let folder = pipeline();
    folder.run(script, "--device .").passes().says("0 of 1 case confirmed in GHDL (1 too long)");
    folder.run(script, "--device . --confirm all").passes().says(REPLAYED);
}

#[test]
fn a_fault_belongs_to_the_case_in_which_it_happens() {
    let folder = tiny_entity("", "y <= a - 1; assert a /= 4 report \"four\";");
    let case = |id: &str, value: u8| {
        format!(
            "TB REF {id}\nUUT_PORT a POKE {value}\nTB WAIT 50 ns\nUUT_PORT y VAL_NOW_EQUALS {}\n",
            value - 1
        )
    };
    let finished = folder.run(&(case("before", 3) + &case("during", 4)), "--device .");
    finished.fails_with("FAILED during").says("PASSED before");
}

#[test]
fn a_test_in_rust_is_confirmed_too() {
    let folder = tiny_entity("", "y <= a - 1; assert a /= 4 report \"four\";");
    let mut bench = spwsim_bench::Testbench::open(folder.path("device.yaml"), []).unwrap();
    let passes = |bench: &spwsim_bench::Testbench| {
        let lines = "UUT_PORT a POKE 4\nTB WAIT 50 ns\nUUT_PORT y VAL_NOW_EQUALS 3";
        bench.run(async |test| test.script(lines).await).unwrap().passed()
    };
    assert!(!passes(&bench));
    bench.confirm = spwsim_bench::Confirm::None;
    assert!(passes(&bench));
    bench.simulator = spwsim_bench::Simulator::Ghdl;
    assert!(!passes(&bench));
}
