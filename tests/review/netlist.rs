//! `--netlist` runs gates in place of the sources.

use crate::common::Folder;
use crate::{counter, with_data};

const GATES: &str = "\
module counter(clk, rst_n, n);
  input clk, rst_n;
  output [1:0] n;
  wire low, high;
  INV g0 (.A(n[0]), .Y(low));
  XOR g1 (.A(n[0]), .B(n[1]), .Y(high));
  DFF f0 (.C(clk), .RN(rst_n), .D(low), .Q(n[0]));
  DFF f1 (.C(clk), .RN(rst_n), .D(high), .Q(n[1]));
endmodule
";

const MODELS: &str = "\
module INV(input A, output Y); not (Y, A); endmodule
module XOR(input A, input B, output Y); xor (Y, A, B); endmodule
module DFF(input C, input RN, input D, output reg Q);
  always @(posedge C or negedge RN) if (!RN) Q <= 0; else Q <= D;
endmodule
";

const LIBERTY: &str = r#"library (tiny) {
  cell (INV) { pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }
  cell (XOR) { pin (A) { direction : input; } pin (B) { direction : input; } pin (Y) { direction : output; function : "A^B"; } }
  cell (DFF) {
    ff (IQ, IQN) { clocked_on : "C"; next_state : "D"; clear : "!RN"; }
    pin (C) { direction : input; } pin (RN) { direction : input; } pin (D) { direction : input; }
    pin (Q) { direction : output; function : "IQ"; }
  }
}
"#;

fn with_gates() -> Folder {
    let folder = counter();
    folder.write("gates.vg", GATES).write("cells.v", MODELS).write("cells.lib", LIBERTY);
    folder
}

#[test]
fn a_design_that_passes_as_rtl_fails_as_gates_and_both_results_stay() {
    let folder = counter();
    // Synthesis skips the line that makes it count.
    folder.write(
        "counter.v",
        "\
module counter #(parameter STEP = 1) (input clk, input rst_n, output reg [1:0] n);
  always @(posedge clk or negedge rst_n) if (!rst_n) n <= 0; else begin
    // synthesis translate_off
    n <= n + STEP;
    // synthesis translate_on
  end
endmodule
",
    );
    folder.spwsim("regress --device .").passes();
    let of_rtl = folder.read("spwsim-out/results.json");
    folder.spwsim("regress --device . --netlist --no-rerun").fails_with("Netlist: generic gates");
    assert_eq!(folder.read("spwsim-out/results.json"), of_rtl);
    let results = folder.json("spwsim-out/netlist/results.json");
    assert!(results["subject"]["netlist"]["synthesised_by"].as_str().unwrap().starts_with("Yosys"));
    assert!(results["cases"][0]["reproduce"].as_str().unwrap().contains("--netlist"));
    let page = folder.read("spwsim-out/report.html");
    assert!(page.contains("The suite on the netlist") && page.contains(">FAILED</span></h1>"));
}

#[test]
fn a_netlist_run_alone_is_found_where_any_run_is_and_outlives_a_later_run_on_the_sources() {
    let folder = counter();
    folder.spwsim("run --netlist count.cmd --device . --out out").passes();
    assert_eq!(folder.read("out/results.json"), folder.read("out/netlist/results.json"));
    folder.spwsim("regress --device . --out out").passes();
    assert!(folder.json("out/results.json")["subject"]["netlist"].is_null());
    assert!(folder.read("out/report.html").contains("The suite on the netlist"));
    // A netlist run that is refused leaves no old pass, and takes nothing else with it.
    folder.spwsim("regress --device . --out out --netlist missing.v").is_refused_with("missing.v");
    assert!(!folder.read("out/report.html").contains("The suite on the netlist"));
    assert!(
        folder.path("out/results.json").exists()
            && !folder.path("out/netlist/results.json").exists()
    );
}

#[test]
fn a_users_netlist_runs_on_verilog_models_or_on_a_liberty_file() {
    let folder = with_gates();
    for cells in ["cells.v", "cells.lib", "cells.v --simulator icarus"] {
        folder.spwsim(&format!("regress --device . --netlist gates.vg --cells {cells}")).passes();
        let (results, cells) =
            (folder.json("spwsim-out/results.json"), cells.split(' ').next().unwrap());
        assert_eq!(
            results["subject"]["netlist"],
            serde_json::json!({"file": "gates.vg", "cells": [cells]})
        );
        assert!(
            results["sources"][cells].is_string() && results["sources"]["gates.vg"].is_string()
        );
    }
    folder.edit("gates.vg", ".B(n[1]), .Y(high)", ".B(n[0]), .Y(high)");
    folder
        .spwsim("regress --device . --netlist gates.vg --cells cells.v --simulator icarus")
        .exits(1);
}

#[test]
fn gates_from_vhdl_run() {
    let folder = with_data(&["pair.vhd", "pair.yaml"]);
    let script = "UUT_PORT torn VAL_ALWAYS_EQUALS 5 us 0 0\nUUT_PORT started VAL_NOW_EQUALS 1\n";
    folder.run(script, "--device pair.yaml --netlist --simulator icarus").passes();
}

#[test]
fn what_cannot_run_as_gates_is_refused() {
    let folder = with_gates();
    let refused = |flags: &str, why| {
        folder.spwsim(&format!("regress --device . --netlist {flags}")).is_refused_with(why)
    };
    refused("gates.vg", "--cells").says("gates.vg:7");
    refused("cells.v", "has no module `counter`");
    refused("--cover", "coverage is measured on the sources");
    refused("--cells cells.v", "--cells is for a netlist of your own");
    folder.write("cells.lib", "library (");
    refused("gates.vg --cells cells.lib", "cannot read this Liberty file");
    folder.edit("counter.v", "endmodule", "  real r;\nendmodule");
    refused("", "counter.v:3").says("Yosys cannot read this");
}
