//! A pin that is `X` or `U` fails the case where the harness would act on it, and nowhere else.

use crate::common::{Finished, Folder};

/// Gives each output its usual expression, unless `changes` has another.
fn assignments(
    outputs: &[(&str, &str)],
    changes: &[(&str, &str)],
    [start, gets]: [&str; 2],
) -> String {
    let assignment = |&(name, usual): &(&str, &str)| {
        let changed = changes.iter().find(|change| change.0 == name);
        format!("{start} {name} {gets} {};\n", changed.map_or(usual, |change| change.1))
    };
    outputs.iter().map(assignment).collect()
}

/// A slave on three buses.
fn slave(changes: &[(&str, &str)], script: &str) -> Finished {
    let outputs = [
        ("y", "8'b0101_xxxx"),
        ("p_pready", "p_penable ? 1'b1 : 1'bx"),
        ("p_prdata", "p_penable && !p_pwrite ? 8'h2A : 8'hxx"),
        ("s_ready", "s_rd || s_wr ? 1'b1 : 1'bx"),
        ("s_rdata", "s_rd ? 8'h00 : 8'hxx"),
        ("u_tx", "1'b1"),
    ];
    let ports = "input clk, p_psel, p_penable, p_pwrite, s_rd, s_wr, u_rx, \
                 input [7:0] p_paddr, p_pwdata, s_addr, s_wdata, \
                 output p_pready, s_ready, u_tx, output [7:0] y, p_prdata, s_rdata";
    let folder = Folder::new();
    let body = assignments(&outputs, changes, ["assign", "="]);
    folder.write("slave.sv", format!("module slave({ports});\n{body}endmodule\n")).write(
        "device.yaml",
        "kind: custom\ntop: slave\nsources: [slave.sv]\nclocks: {SYSCLK: 100 MHz}\ninputs: {clk: SYSCLK}\n\
         buses:\n  p: {type: apb, prefix: p_}\n  s: {type: sbi, prefix: s_}\n\
         \x20 u: {type: uart, prefix: u_, bit_time: 1 us}\n",
    );
    folder.run(script, "--device device.yaml --simulator icarus")
}

const LINK: &str = "top: link\nsources: [link.sv]\nclocks: {SYSCLK: 100 MHz}\n\
    inputs: {clk: SYSCLK, rst_n: RST_N, din: DIN, sin: SIN, start: LINK_START, write: TX_WRITE, read: RX_READ, word: TX_DATA}\n\
    outputs: {DOUT: dout, SOUT: sout, TX_FULL: full, RX_EMPTY: empty, RX_DATA: data, TICK_OUT: tick, TIME_OUT: code}\n";

/// A link that is down, with a receive FIFO that holds one word.
fn codec(changes: &[(&str, &str)], script: &str) -> Finished {
    let outputs = [
        ("dout", "1'b0"),
        ("full", "1'b0"),
        ("empty", "taken"),
        ("data", "taken ? 9'hxxx : 9'b1_xxxx_xxx0"),
        ("tick", "1'b0"),
    ];
    let source = format!(
        "module link(input clk, rst_n, din, sin, start, write, read, input [8:0] word,\n\
         output dout, sout, full, empty, tick, output [8:0] data, output [7:0] code);\n\
         reg taken = 0, late = 0;\ninitial #3000 late = 1;\n\
         always @(posedge clk) if (read) taken <= 1;\nassign sout = 0;\nassign code = 'x;\n{}endmodule\n",
        assignments(&outputs, changes, ["assign", "="])
    );
    let folder = Folder::new();
    folder.write("link.sv", source).write("device.yaml", LINK);
    folder.run(script, "--device device.yaml --simulator icarus")
}

/// The same in VHDL, with a port `y` of which half is undefined.
fn vhdl_codec(changes: &[(&str, &str)], script: &str) -> Finished {
    let outputs = [
        ("dout", "'L'"),
        ("full", "'0'"),
        ("empty", "taken"),
        ("data", "\"UUUUUUUUU\" when taken = '1' else \"1XUZW-XU0\""),
        ("tick", "'0'"),
    ];
    let source = format!(
        "library ieee; use ieee.std_logic_1164.all;
         entity link is port (clk, rst_n, din, sin, start, write, read : in std_logic;
           word : in std_logic_vector(8 downto 0); dout, sout, full, empty, tick : out std_logic;
           data : out std_logic_vector(8 downto 0); code, y : out std_logic_vector(7 downto 0)); end;
         architecture rtl of link is signal taken, late : std_logic := '0'; begin
         late <= '1' after 3 us; taken <= '1' when rising_edge(clk) and read = '1';
         sout <= '0'; y(7 downto 4) <= x\"5\";\n{}end;\n",
        assignments(&outputs, changes, ["", "<="])
    );
    let folder = Folder::new();
    folder.write("link.vhd", source).write("device.yaml", LINK.replace("link.sv", "link.vhd"));
    folder.run(script, "--device device.yaml --simulator ghdl")
}

const ACCESSES: &str = "APB WRITE 0 1\nAPB CHECK 0 2A\nSBI WRITE 0 1\nSBI CHECK 0 0\nTB WAIT 2 us";
const HOST: &str = "UUT_DATA_CTRL SEND 1 us 01\nUUT_DATA_CHECK EXPECT 1 us EOP\n\
                    UUT_DATA_CHECK EXPECT_NOTHING 2 us\nUUT_TICK_CHECK EXPECT_NOTHING 2 us";

#[test]
fn a_bus_signal_may_be_unknown_only_while_it_is_not_valid() {
    slave(&[], ACCESSES).passes();
    slave(&[("p_prdata", "8'b0010_101x")], ACCESSES)
        .fails_with("bus `p`: prdata (port `p_prdata`) is unknown (U, X or Z) in bits 1 at ");
    slave(&[("s_rdata", "8'hzz")], ACCESSES).fails_with("rdata (port `s_rdata`) is unknown");
    slave(&[("s_ready", "1'bx")], ACCESSES).fails_with("ready (port `s_ready`) is unknown");
    slave(&[("u_tx", "1'bx")], ACCESSES).fails_with("rx (port `u_tx`) is unknown");
}

#[test]
fn an_unknown_port_is_neither_equal_to_a_value_nor_different() {
    slave(&[], "UUT_PORT y CHECK_VALUE 50 MASK F0\nUUT_PORT y PEEK").passes().says("y is unknown");
    let checks = [
        "VAL_NOW_EQUALS 50",
        "VAL_NOT_EQUALS 51",
        "VAL_BECOMES 50 ns 0 50",
        "CHECK_VALUE 50",
        "CHECK_STABLE 0",
        "READ value",
    ];
    for check in checks {
        slave(&[], &format!("UUT_PORT y {check}")).fails_with("unknown (U, X or Z)");
    }
}

#[test]
fn the_wires_and_the_host_signals_must_be_known_when_they_are_used() {
    codec(&[], HOST).passes();
    codec(&[("dout", "late ? 1'bx : 1'b0")], HOST)
        .fails_with("DOUT is unknown (U, X or Z) at 1 us");
    codec(&[("full", "1'bx")], HOST).fails_with("TX_FULL is unknown");
    codec(&[("empty", "taken ? 1'b1 : 1'bx")], HOST).fails_with("RX_EMPTY is unknown");
    codec(&[("data", "9'b1_0000_000x")], HOST)
        .fails_with("RX_DATA is unknown (U, X or Z) in bits 1 ");
    codec(&[("tick", "late ? 1'bx : 1'b0")], HOST).fails_with("TICK_OUT is unknown");
}

#[test]
fn the_same_holds_for_vhdl() {
    vhdl_codec(&[], &format!("{HOST}\nUUT_PORT y CHECK_VALUE 50 MASK F0")).passes();
    let fails = |change, message| drop(vhdl_codec(&[change], HOST).fails_with(message));
    fails(("dout", "'W' when late = '1' else '0'"), "DOUT is unknown (U, X or Z) at 1 us");
    fails(("full", "'U'"), "TX_FULL is unknown (U, X or Z) at ");
    fails(("empty", "'1' when taken = '1' else 'Z'"), "RX_EMPTY is unknown");
    fails(("data", "\"10000000U\""), "RX_DATA is unknown (U, X or Z) in bits 1 ");
    fails(("tick", "'X' when late = '1' else '0'"), "TICK_OUT is unknown");
    vhdl_codec(&[], "UUT_PORT y VAL_NOT_EQUALS 51").fails_with("unknown (U, X or Z)");
}
