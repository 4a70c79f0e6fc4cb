//! Generics of every type, libraries, and VHDL inside SystemVerilog.

use crate::common::{Finished, Folder};

fn folder() -> Folder {
    let folder = Folder::new();
    folder.copy(&["tests/own_core/mixed"]);
    folder
}

fn run(folder: &Folder, configuration: u32, sums: &str, shown: &str) -> Finished {
    let input = if configuration == 1 { "request_value" } else { "value" };
    let output = if configuration == 1 { "sum" } else { "sums" };
    let script = format!(
        "UUT_PORT {input} POKE 35\nTB WAIT 100 ns\n\
         UUT_PORT {output} VAL_NOW_EQUALS {sums}\nUUT_PORT shown VAL_NOW_EQUALS {shown}"
    );
    folder.run(&script, &format!("--device tests/own_core/mixed --config {configuration}"))
}

#[test]
fn a_device_file_sets_generics_of_every_type() {
    // 1.25 * 16, 'A', 20 ns, the pattern, four bits, medium, then enabled and the level.
    run(&folder(), 1, "0033", "1441145A3413").passes();
}

#[test]
fn each_instance_in_verilog_has_its_own_generics() {
    // 0x35 + 256 in twelve bits and 0x35 - 1 in four. The delay keeps its default.
    run(&folder(), 2, "1354", "285A01ABC323").passes();
}

#[test]
fn a_value_that_does_not_suit_its_generic_is_refused_where_it_is_written() {
    let cases = [
        ("width: 16", "width: 1.5", "a whole number"),
        ("width: 16", "width: 0", "device.yaml:10"),
        ("width: 16", "widht: 16", "did you mean `Width`"),
        ("speed: Medium", "speed: quick", "one of slow, medium, fast"),
        ("enabled: true", "enabled: maybe", "`true` or `false`"),
        ("pattern: 0x5A3", "pattern: 0110", "binary digits in quotes"),
        ("pattern: 0x5A3", "pattern: 0x15A3", "too many bits"),
        ("pattern: 0x5A3", "pattern: 'x\"5A3\"); end; --'", "does not suit"),
        ("delay: 20 ns", "delay: 20", "such as `10 ns`"),
    ];
    for (old, new, cure) in cases {
        let folder = folder();
        folder.edit("tests/own_core/mixed/device.yaml", old, new);
        run(&folder, 1, "0", "0").is_refused_with(cure).says("device.yaml:1");
    }
}

#[test]
fn an_open_input_does_not_silently_lose_its_vhdl_default() {
    let folder = folder();
    folder.edit(
        "tests/own_core/mixed/settings.vhd",
        "Clk     : in  std_logic;",
        "Clk : in std_logic; Hold : in std_logic := '1';",
    );
    run(&folder, 2, "0", "0")
        .is_refused_with("input `Hold` of `Settings` is not connected")
        .says("pair.sv:21");
}
