//! The wire monitor fails a run that no check would, on a small device that replays bits.

use crate::common::{Folder, run};

const TALKER: &str = "
module talker(input clk, input rst_n, input [63:0] bits, input together, output reg d, output reg s);
  reg [6:0] sent;
  wire next = bits[63 - sent[5:0]];
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {d, s, sent} <= 0;
    else if (sent < 64) {d, s, sent} <= {next, s ^ (together || next == d), sent + 7'd1};
endmodule";

const DEVICE: &str = "
name: talker
kind: custom
top: talker
sources: [talker.v]
links: 1
clocks: {SYSCLK: 10 MHz}
inputs: {clk: SYSCLK, rst_n: RST_N, bits: \"64'd0\", together: \"1'b0\"}
outputs: {DOUT: d, SOUT: s}";

#[test]
fn each_rule_fails_a_script_that_never_asked() {
    let folder = Folder::new();
    folder.write("talker.v", TALKER).write("device.yaml", DEVICE);
    let talk = |bits: &str, more: &str| {
        let script = format!("UUT_PORT bits POKE {bits}\n{more}\nTB WAIT 6 us\nTB CHECK ON");
        folder.run(&script, "--device device.yaml")
    };
    let nulls = "7474747474747474";
    talk(nulls, "").passes();
    talk(nulls, "UUT_PORT together POKE 1").fails_with("changed D and S together");
    talk("7474F47474747474", "").fails_with("sent bad parity (ECSS 7.4)");
    talk("7474447474747474", "").fails_with("sent FCT before any NULL had reached it");
    talk("74745F4747474747", "").fails_with("sent EOP without credit");
    talk(nulls, "UUT_CTRL SYSCLK 11.5 MHz").fails_with("start rate of 11.50 Mb/s");
    talk(nulls, "UUT_CTRL SYSCLK 8.5 MHz").fails_with("start rate of 8.50 Mb/s");
}

#[test]
fn a_wrong_divider_is_caught_unless_the_script_means_it() {
    let script = "UUT_CTRL SLOWRATE_TXCLK 9\nUUT_CTRL LINK_START ON\nTB_WIRE_CHECK STARTS_BETWEEN 0 25us\nTB WAIT 2us";
    run(script).fails_with("start rate of 20.00 Mb/s");
    run(&format!("TB_SPWR_CTRL MONITOR START_RATE OFF\n{script}"))
        .passes()
        .says("START_RATE is OFF");
}

#[test]
fn it_stands_back_when_the_script_stops_the_clock() {
    for moment in 0..8 {
        let stop = format!(
            "TB WAIT ({moment} * 5 ns); UUT_CTRL TXCLK OFF; TB WAIT 30us; UUT_CTRL TXCLK ON 200MHz"
        );
        crate::in_run(&format!("{stop}; TB_SPWR_STATUS STATE VAL_BECOMES 200us 0 Run")).passes();
    }
}
