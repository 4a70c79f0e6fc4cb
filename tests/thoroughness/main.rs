//! `regress --cover` and `mutate`, which measure how thorough a suite is.

#[path = "../common/mod.rs"]
mod common;
mod coverage;
mod mutation;

use common::Folder;

const CORE: &str = "\
module core #(parameter WRAP = 0) (input clk, input rst_n, input up, input down, output reg [1:0] n);
  reg [1:0] shadow;
  initial shadow = 0;
  always @(posedge clk or negedge rst_n)
    if (!rst_n)
      n <= 0;
    else if (up)
      n <= n + 2'd1;
    else if (down)
      n <= n - 2'd1;
  always @(posedge clk) begin
    if (WRAP != 0)
      shadow <= n;
  end
endmodule
";

const DEVICE: &str = "\
kind: custom
top: core
sources: core.v
clocks: {SYSCLK: 10 MHz}
inputs: {clk: SYSCLK, rst_n: RST_N, up: 0, down: 0}
scripts: up.cmd
configurations: [{}, {parameters: {WRAP: 1}}]
";

/// A script that steps the counter through `values`, and checks that it then holds still.
fn counting(port: &str, values: &str) -> String {
    format!(
        "TB REF {port}
         UUT_PORT n VAL_ALWAYS_EQUALS 1020 ns 0 0
         FOR value IN {values}
           UUT_PORT {port} POKE 1
           TB WAIT 100 ns
           UUT_PORT {port} POKE 0
           UUT_PORT n VAL_ALWAYS_EQUALS 300 ns 0 $value
         END
         UUT_CTRL RST 1 us
         UUT_PORT n VAL_NOW_EQUALS 0"
    )
}

/// A counter whose suite counts up but never down.
fn counter() -> Folder {
    let folder = Folder::new();
    folder.write("core.v", CORE).write("device.yaml", DEVICE);
    folder
        .write("up.cmd", counting("up", "1 2 3 0 1 2 3"))
        .write("down.cmd", counting("down", "3 2 1 0 3"));
    folder
}
