//! Faults of an AHB master that need a device of their own.

use crate::common::{Finished, Folder};

/// Runs a master that starts a write after reset, with one wait state, and never stops.
fn master(in_reset: &str, protection: &str, more_ports: &str) -> Finished {
    let core = format!(
        "module m(input clk, rst_n, hready, hresp, output logic [1:0] htrans, output [7:0] haddr,
                  output hwrite, output logic [3:0] hprot {more_ports});
           assign {{haddr, hwrite}} = 9'd1;
           always @(posedge clk) htrans <= rst_n ? 2'd2 : {in_reset};
           always @(posedge clk) hprot <= rst_n ? {protection} : 4'd0;
         endmodule"
    );
    let device = "kind: custom\ntop: m\nsources: [m.sv]\nclocks: {SYSCLK: 50 MHz}
inputs: {clk: SYSCLK, rst_n: RST_N}\nbuses: {memory: {type: ahb-memory, prefix: ''}}";
    let folder = Folder::new();
    folder.write("m.sv", core).write("device.yaml", device);
    folder.run("AHB_MEMORY WAIT_STATES 1 1\nTB WAIT 1 us\nTB CHECK ON ran", "--device device.yaml")
}

#[test]
fn the_rules_on_reset_protection_and_write_data_can_be_broken() {
    let data = ", output [31:0] hwdata";
    master("2'd0", "4'd3", data).passes();
    master("2'd2", "4'd3", data).fails_with("HTRANS must be IDLE in reset");
    master("2'd0", "hprot + 4'd1", data).fails_with("AHB rule");
    master("2'd0", "4'd3", "").fails_with("without a port for `hwdata` must not write");
}
