//! A model that differs from its VHDL is refused.

use std::os::unix::fs::PermissionsExt;

use crate::common::Finished;
use crate::{EXCHANGE, small_core, tiny_entity, try_tiny};

const REFUSED: &str = "the model differs from GHDL's simulation, and is refused";

#[test]
fn a_conversion_that_is_not_repaired_is_refused_every_time() {
    try_tiny(&tiny_entity("", "y <= 5 - a;")).passes();
    // Called by its full name, the operator escapes its repair, and GHDL swaps the operands.
    let unrepaired = tiny_entity("", "y <= ieee.numeric_std.\"-\"(5, a);");
    for _ in 0..2 {
        try_tiny(&unrepaired).is_refused_with(REFUSED).says("small.vhd:5:9").says("`y` is");
    }
}

#[test]
fn a_half_that_simulation_and_synthesis_round_differently_is_no_difference() {
    let folder =
        tiny_entity("constant half : real := 0.5;", "y <= a - integer(half) + natural(2.5) - 3;");
    try_tiny(&folder).passes();
}

#[test]
fn an_output_that_the_device_file_ignores_is_compared_too() {
    let folder = tiny_entity("", "y <= 5 - a; spare <= ieee.numeric_std.\"-\"(5, a);");
    try_tiny(&folder).is_refused_with(REFUSED).says("`spare` is");
}

/// The fault shows only once the link is in Run and has received data.
#[test]
fn link_traffic_finds_a_fault_deep_in_a_codec() {
    let folder = small_core();
    let faulty_ghdl = r#"#!/bin/sh
case $1 in
  --version) echo "GHDL with a fault" ;;
  --synth) sed -i 's/else rx_i.value;/else rx_i.value and "111011111";/' ./*rx_flow.vhd
           ghdl "-m" "$2" "$3" spwsim_wrapper && exec ghdl "$@" ;;
  *) exec ghdl "$@" ;;
esac
"#;
    folder.write("ghdl", faulty_ghdl).write("test.cmd", EXCHANGE);
    std::fs::set_permissions(folder.path("ghdl"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = folder.command("run test.cmd --device core");
    let finished: Finished = command.env("GHDL", folder.path("ghdl")).output().unwrap().into();
    finished.is_refused_with(REFUSED).says("(outputs that differ: rxdata)");
}

#[test]
fn a_short_sensitivity_list_is_named_and_matters_only_if_the_harness_watches_its_output() {
    let watched = tiny_entity("", "process (clk) begin y <= a - 1; end process;");
    try_tiny(&watched)
        .is_refused_with(REFUSED)
        .says("small.vhd:10:13: error: this sensitivity list lacks a");
    try_tiny(&tiny_entity("", "y <= a - 1; process (clk) begin spare <= a; end process;")).passes();
}

#[test]
fn an_output_that_the_vhdl_never_defines_proves_nothing() {
    let folder = tiny_entity(
        "signal count : signed(7 downto 0);",
        "count <= count + 1 when rising_edge(clk); y <= count;",
    );
    try_tiny(&folder).is_refused_with("`y` stays undefined").says("a reset or an initial value");
}

#[test]
fn random_values_that_break_a_range_are_no_reason_to_refuse_but_ordinary_ones_are() {
    let declarations = "signal n : natural range 0 to 9;";
    try_tiny(&tiny_entity(declarations, "n <= to_integer(a); y <= to_signed(n - 1, 8);")).passes();
    let overflowing =
        tiny_entity(declarations, "n <= n + 1 when rising_edge(clk); y <= to_signed(n, 8);");
    try_tiny(&overflowing).is_refused_with("small.vhd:10").says("bound check failure");
}
