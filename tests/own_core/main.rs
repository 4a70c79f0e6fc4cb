//! A user's own core, from `init` to a verdict; and the VHDL codec, which is the worked example.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod confirmation;
mod constructs;
mod data_files;
mod generated;
mod init;
mod inputs;
mod mixed;
mod random_inputs;
mod simulators;
mod tools;
mod unknown;
mod verdicts;
mod verilog;
mod vhdl_codec;

use common::Folder;

/// What the summary says of a single case that kept the converted model, and of one that did not.
const REPLAYED: &str = "1 of 1 case confirmed in GHDL (1 replayed)";
const RUN_IN_GHDL: &str = "1 of 1 case confirmed in GHDL (1 run there)";

/// A folder with a copy of the VHDL codec in `core/`, whose device file `core/device.yaml` has just
/// the smallest configuration: 20 MHz, and a receive buffer of eight.
fn small_core() -> Folder {
    let folder = Folder::new();
    for file in std::fs::read_dir(common::checkout("rtl/codec-vhdl")).unwrap().flatten() {
        let name = format!("core/{}", file.file_name().display());
        folder.write(&name, std::fs::read(file.path()).unwrap());
    }
    let settings = "parameters: {clk_hz: 20 MHz, rx_fifo_bits: 3, tx_fifo_bits: 2}
clocks: {SYSCLK: 20 MHz}
limits: {max_receive_rate: 10 Mb/s, receive_buffer: 8}";
    folder.edit("core/device.yaml", "configurations: ../../cmd-scripts/codec-vhdl.yaml", settings);
    folder
}

/// Starts the link and sends a packet each way.
const EXCHANGE: &str = "TB REF exchange
UUT_CTRL LINK_START ON
TB_SPWR_CTRL LINKSTART ON
UUT_DATA_CTRL TRANSMIT_PACKET 1 ms 01 20
TB_SPWR_DATA_CHECK RECEIVE_PACKET 1 ms 01 20
TB_SPWR_DATA_CTRL TRANSMIT_PACKET 1 ms 80 20
UUT_DATA_CHECK RECEIVE_PACKET 1 ms 80 20
";

/// A folder with `small.vhd`, whose architecture has these declarations and statements on lines 8
/// and 10, and its `device.yaml`.
fn tiny_entity(declarations: &str, statements: &str) -> Folder {
    let folder = Folder::new();
    let text = format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity small is
  generic (depth : positive := 1);
  port (clk : in std_logic; a : in signed(7 downto 0);
        y, spare : out signed(7 downto 0));
end entity;
architecture rtl of small is
{declarations}
begin
{statements}
end architecture;
"
    );
    let device = "kind: custom
top: small
sources: [small.vhd]
clocks: {SYSCLK: 100 MHz}
signals: {A: 8, Y: 8}
inputs:
  clk: SYSCLK
  a: A
outputs:
  Y: y
";
    folder.write("small.vhd", text).write("device.yaml", device);
    folder
}

/// Builds the device in `device.yaml`, and checks that input 3 gives output 2.
fn try_tiny(folder: &Folder) -> common::Finished {
    let script = "UUT_PORT a POKE 3\nTB WAIT 50 ns\nUUT_PORT y VAL_NOW_EQUALS 2";
    folder.run(script, "--device device.yaml")
}
