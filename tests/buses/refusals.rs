//! A wrong binding, setting or command is an error at its line.

use crate::common::Folder;
use crate::run;

#[test]
fn a_wrong_binding_is_refused_at_its_line() {
    let folder = Folder::new();
    let device = folder.copy(&["tests/buses"]).read("tests/buses/examples.yaml");
    for (old, new, complaint) in [
        ("type: axi4-lite", "type: axi4-light", "did you mean `axi4-lite`?"),
        ("prefix: axi_", "prefix: axl_", "`awaddr` has no port"),
        ("prefix: axi_", "prefix: axi_, max_wiat_cycles: 3", "did you mean `max_wait_cycles`?"),
        ("prefix: axi_", "prefix: axi_, expected_response: fine", "one of OKAY"),
        ("prefix: axi_", "prefix: axi_, ports: {rdata: sbi_rdata}", "32 or 64 bits"),
        (
            "prefix: axi_",
            "prefix: axi_, ports: {bresp: axi_rdata}",
            "has 64 bits, but `bresp` takes 2",
        ),
        ("prefix: axi_", "prefix: axi_, ports: {bvalid: axi_bready}", "needs an Output"),
        ("prefix: axi_", "prefix: axi_, ports: {bready: sbi_cs}", "already driven"),
        ("prefix: axi_", "prefix: axi_, ports: {bready: axi_bredy}", "did you mean `axi_bready`?"),
        ("prefix: axi_", "prefix: axi_, clock: axi_wdata", "a clock has one bit"),
        ("prefix: mm_", "prefix: mm_, ports: {readdatavalid: none}", "this needs `readdatavalid`"),
        ("prefix: st_in_", "prefix: st_in_, symbol_width: 7", "whole number of 7-bit symbols"),
        ("bit_time: 1 Mb/s", "bit_time: 9600", "a time or a rate with a unit"),
        ("bit_time: 1 Mb/s", "stop_bit_error_prob: 1.5", "a probability from 0 to 1"),
        ("prefix: i2c_, i2c_bit_time: 1 us", "prefix: i2c_", "it needs `i2c_bit_time`"),
        ("rx_clock_skew: 2 ns", "rx_clock_skew: 5 ns", "under half"),
    ] {
        let line = 1 + device.lines().position(|line| line.contains(old)).unwrap();
        folder.write("tests/buses/wrong.yaml", device.replacen(old, new, 1));
        let run = folder.run("TB CHECK ON", "--device tests/buses/wrong.yaml");
        run.is_refused_with(complaint).says(&format!("wrong.yaml:{line}:"));
    }
    folder.write(
        "tests/buses/wrong.yaml",
        device.replace("prefix: mm_", "prefix: mm_, ports: {lock: none}"),
    );
    folder
        .run("TB CHECK ON", "--device tests/buses/wrong.yaml")
        .is_refused_with("`mm_lock` of `examples` is not connected");
}

#[test]
fn a_wrong_command_is_refused_before_simulation() {
    let lines = [
        ("SBI[simpel] READ 0", "it binds simple, tap"),
        ("SBI[tap] READ 0", "is passive"),
        ("SBI READ 100", "does not fit in the 8 bits of `addr`"),
        ("SBI CHECK 0 100000000", "does not fit in the 32 bits of `rdata`"),
        ("SBI CHECK 0 0 MASK 0", "compare nothing"),
        ("SBI WRITE 0 0 BYTE_ENABLE 1", "no byte enables"),
        ("SBI WRITE 0", "expected one of: data"),
        ("UART_RX EXPECT \"\"", "at least one word"),
        ("SBI READ 0 TO_SB INTO word", "one place only"),
        ("SBI CONFIGURE max_wait 3", "there is no setting `max_wait`"),
        ("UART_TX CONFIGURE parity_bit_error_prob 2", "a probability from 0 to 1"),
        ("UART_TX INSERT_DELAY 3 MHz", "a time or a number of cycles"),
        ("UART_RX START_MONITOR PCAP a.pcap", "only GMII and RGMII"),
        ("I2C[slave] MASTER_QUICK_COMMAND 50", "the other role"),
        ("TB AWAIT_ANY_COMPLETION 1 us SBY", "expected a component"),
        ("UUT_PORT value_i CLOCK_GENERATOR 1 us", "a clock has one bit"),
        ("UUT_PORT value_i CHECK_VALUE LIKE 101 WIDTH ALLOW_EXACT_ONLY", "width"),
        ("UUT_PORT value_i CHECK_VALUE LIKE H0 STRICTNESS MATCH_EXACT", "only under MATCH_STD"),
        ("UUT_PORT value_i POKE 1_0000000000000000", "expected a value up to FF "),
        (
            "UUT_PORT huge_i POKE 1_0000000000000000_0000000000000000",
            "expected a value up to FFFFFFFFFFFFFFFFF",
        ),
        ("SBI CHECK 0", "a value or a LIKE pattern"),
        ("SBI CHECK 0 LIKE 0--------_--------_--------_--------", "compare no bit"),
        ("SCOREBOARD[a] CONFIGURE allow_lossy maybe", "true or false"),
    ];
    let mut run = run(&lines.map(|(line, _)| line).join("\n")).exits(2);
    for (number, (_, complaint)) in (1..).zip(lines) {
        run = run.says(complaint).says(&format!("test.cmd:{number}:"));
    }
}
