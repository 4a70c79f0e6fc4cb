//! `crossings`, `--netlist`, and the report that gathers a design review's results.

#[path = "../common/mod.rs"]
mod common;
mod crossings;
mod document;
mod late;
mod netlist;

use common::{Folder, checkout};

/// A folder with these files of `tests/review/data`.
fn with_data(names: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in names {
        folder.write(name, std::fs::read(checkout("tests/review/data").join(name)).unwrap());
    }
    folder
}

const COUNTER: &str = "\
module counter #(parameter STEP = 1) (input clk, input rst_n, output reg [1:0] n);
  always @(posedge clk or negedge rst_n) if (!rst_n) n <= 0; else n <= n + STEP;
endmodule
";

/// A counter, and a suite that sees it reach 3.
fn counter() -> Folder {
    let folder = Folder::new();
    folder
        .write("counter.v", COUNTER)
        .write("count.cmd", "TB REF COUNTS\nUUT_PORT n VAL_BECOMES 5 us 0 3\n");
    folder.write(
        "device.yaml",
        "kind: custom\ntop: counter\nsources: [counter.v]\nparameters: {STEP: 1}\nclocks: {SYSCLK: 10 MHz}\n\
         inputs: {clk: SYSCLK, rst_n: RST_N}\nscripts: [count.cmd]\n",
    );
    folder
}
