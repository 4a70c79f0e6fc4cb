//! `spwsim init`.

use crate::common::{Folder, checkout};
use crate::{EXCHANGE, tiny_entity};

/// Copies the files with this extension into a folder with a blank in its name, and lists them.
fn sources(folder: &Folder, homes: &[&str], extension: &str) -> String {
    let files = homes.iter().flat_map(|home| std::fs::read_dir(checkout(home)).unwrap().flatten());
    let mut names: Vec<_> = (files.filter(|file| file.path().extension().unwrap() == extension))
        .map(|file| {
            let name = format!("my rtl/{}", file.file_name().display());
            folder.write(&name, std::fs::read(file.path()).unwrap());
            format!("'{name}' ")
        })
        .collect();
    names.sort();
    names.concat()
}

#[test]
fn the_guesses_for_the_vhdl_codec_need_no_change() {
    let folder = Folder::new();
    let sources = sources(&folder, &["rtl/codec-vhdl"], "vhd");
    folder.write("test bench/keep", "");
    let init = format!("init {sources} --top spwos_stream --out 'test bench/link.yaml'");
    folder.spwsim(&init).exits(0).says("spwsim regress --device 'test bench/link.yaml'");
    let text = folder.read("test bench/link.yaml");
    for line in [
        "- ../my rtl/spwos_pkg.vhd",
        "SYSCLK: 100 MHz",
        "rst: ~RST_N",
        "# rx_fifo_bits: 11",
        "CREDIT_RUN_ERR: errcred",
    ] {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    let mut mapping = text.lines().skip_while(|line| *line != "inputs:");
    assert!(mapping.all(|line| !line.starts_with("  ")
        || line.contains("# GUESS")
        || line.starts_with("  #")));
    folder.run(EXCHANGE, "--device 'test bench/link.yaml'").passes();

    folder.spwsim(&init).is_refused_with("already exists").says("--force");
    folder.spwsim(&format!("{init} --force")).exits(0);
}

#[test]
fn a_verilog_core_gets_its_parameters_includes_and_macros() {
    let folder = Folder::new();
    folder.write("inc/width.vh", "`define BYTE 8\n").write(
        "link.v",
        "`include \"width.vh\"
        module link #(parameter CLOCK_KHZ = 40_000, DEPTH = (2 + 2)) (
          input clk, input aresetn, input enable_link, input di, input si, input test_mode_n,
          input tx_wr, input [`BYTE+`FLAG-1:0] tx_char, output tx_full,
          output [8:0] rx_char, output rx_empty, output do, output so);
        endmodule",
    );
    let finished = folder.spwsim("init link.v --top link -I inc -D FLAG=1").exits(0);
    finished.says("still to write: one of the inputs above must take RX_READ");
    let text = folder.read("device.yaml");
    let lines = [
        "- inc",
        "FLAG=1",
        "CLOCK_KHZ: 40000 ",
        "# DEPTH: (2 + 2)",
        "SYSCLK: 40 MHz",
        "aresetn: RST_N",
        "enable_link: ~LINK_DISABLE",
        "test_mode_n: 1 ",
        "tx_char: TX_DATA",
        "read_latency: 1",
        "DOUT: do ",
    ];
    for line in lines {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    folder.spwsim("regress --device device.yaml").is_refused_with("does not map RX_READ");
}

#[test]
fn a_generic_without_a_default_gets_a_value() {
    let folder = tiny_entity("", "y <= a;");
    folder.edit(
        "small.vhd",
        "depth : positive := 1",
        "sysfreq : real; depth : integer range 6 to 9",
    );
    folder.spwsim("init small.vhd --top small --out new.yaml").exits(0);
    let text = folder.read("new.yaml");
    assert!(text.contains("sysfreq: 50000000 ") && text.contains("depth: 6 "), "{text}");
}

#[test]
fn nothing_is_written_for_bad_sources() {
    let folder = tiny_entity("", "y <= ;");
    let init = |arguments: &str| folder.spwsim(&format!("init {arguments} --out new.yaml"));
    init("small.vhd --top small").is_refused_with("small.vhd:10");
    init("small.vhd --top smal").is_refused_with("did you mean `small`");
    folder.write("empty.f", "");
    init("empty.f --top small").is_refused_with("empty.f holds no Verilog or VHDL source");
    init("absent.vhd --top small").is_refused_with("absent.vhd: error: cannot read");
    assert!(!folder.path("new.yaml").exists());
}

/// The VHDL codec behind ports whose names mislead: the reset is active low, the clock is 40 MHz
/// and no generic says so, EOP is 1 and EEP is 2, and data shows before a read.
const MISLEADING: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity link is
  port (clock, reset, link_start, tx_write, rx_read, d_in, s_in : in std_logic;
        tx_data : in unsigned(8 downto 0); rx_data : out unsigned(8 downto 0);
        tx_full, rx_empty, d_out, s_out : out std_logic);
end;
architecture rtl of link is
  signal rst, ready, valid : std_logic;
  signal sent, received : std_logic_vector(8 downto 0);
begin
  rst <= not reset;  tx_full <= not ready;  rx_empty <= not valid;
  sent <= std_logic_vector(tx_data - tx_data(8 downto 8));
  rx_data <= unsigned(received) + unsigned(received(8 downto 8));
  codec : entity work.spwos_stream generic map (clk_hz => 40.0e6, rx_fifo_bits => 4, tx_fifo_bits => 2)
    port map (clk => clock, rxclk => '0', txclk => '0', rst => rst, linkstart => link_start,
      autostart => '0', linkdis => '0', txdivcnt => x\"03\", txwrite => tx_write, txflag => sent(8),
      txdata => sent(7 downto 0), rxread => rx_read, tick_in => '0', ctrl_in => \"00\",
      time_in => \"000000\", spw_di => d_in, spw_si => s_in, spw_do => d_out, spw_so => s_out,
      txrdy => ready, rxvalid => valid, rxflag => received(8), rxdata => received(7 downto 0));
end;";

#[test]
fn a_trial_finds_what_the_names_get_wrong() {
    let folder = Folder::new();
    sources(&folder, &["rtl/codec-vhdl"], "vhd");
    folder
        .write("link.vhd", MISLEADING)
        .write("tb/spare.vhd", "library absent; entity spare is end;");
    let named = "The top seems to be spwos_stream. --top chooses another, such as link";
    folder.spwsim("init . --no-trial").exits(0).says(named);
    folder.spwsim("init . --top link --force").exits(0);
    let text = folder.read("device.yaml");
    for start in [
        "reset: RST_N",
        "SYSCLK: 40 MHz",
        "read_latency: 0",
        "tx_data: \"TX_DATA + ",
        "RX_DATA: \"rx_data - ",
    ] {
        let line = text.lines().find(|line| line.trim_start().starts_with(start));
        assert!(line.is_some_and(|line| line.contains("CONFIRMED")), "`{start}` in:\n{text}");
    }
    assert!(!text.contains("spare"), "{text}");
    folder.run(EXCHANGE, "--device device.yaml").passes();
}

#[test]
fn a_router_gets_its_links_and_one_that_is_silent_is_said_to_be() {
    let folder = Folder::new();
    folder.write("files.f", "+incdir+.\ncore.v").write(
        "core.v",
        "module core(input clock, reset, dataIn1, strobeIn1, dataIn2, strobeIn2, hostUserStrobe,
                     output logic dataOut1, strobeOut1, dataOut2, strobeOut2);
           always_comb {dataOut1, strobeOut1, dataOut2, strobeOut2} = '0;
         endmodule",
    );
    folder.spwsim("init files.f").exits(0).says("The core never sent a NULL");
    let text = folder.read("device.yaml");
    let lines = [
        "kind: router",
        "links: 1-2",
        "language: systemverilog",
        "- files.f",
        "dataIn2: DIN[2] ",
        "hostUserStrobe: 0 ",
        "{dataOut2, dataOut1}",
    ];
    for line in lines {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    assert!(!text.contains("CONFIRMED"), "{text}");
}

#[test]
fn wires_that_only_echo_the_partner_confirm_nothing() {
    let folder = Folder::new();
    let core = "module link(input clk, rst_n, din, sin, output dout, sout); assign {dout, sout} = {din, sin}; endmodule";
    folder.write("link.v", core).spwsim("init link.v").exits(0).says("only echo the partner");
    assert!(!folder.read("device.yaml").contains("CONFIRMED"));
}

#[test]
fn a_part_of_a_codec_with_more_known_ports_is_not_taken_for_the_top() {
    let folder = Folder::new();
    let shared = "input clk, rst_n, link_start, din, sin, tx_write, input [8:0] tx_data, \
                  output dout, sout, tx_full, output [8:0] rx_data";
    let part = "input auto_start, link_disable, tick_in, output tick_out, running";
    folder.write("part.v", format!("module part({shared}, {part}); endmodule")).write(
        "whole.v",
        format!("module whole({shared}, input rx_read, output rx_empty); endmodule"),
    );
    folder.spwsim("init . --no-trial").says("The top seems to be whole.");
}
