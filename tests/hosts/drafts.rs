//! What `init` makes of such cores.

use crate::common::Folder;
use crate::{EXCHANGE, quoted};

/// Drafts a device file, which must have lines that start so.
#[track_caller]
fn draft(core: &str, flags: &str, starts: &[&str]) -> Folder {
    let folder = Folder::new();
    let sources = ["tests/hosts/cores", "rtl/common", "rtl/codec"].map(quoted).join(" ");
    folder.spwsim(&format!("init {sources} --top {core} {flags}")).exits(0);
    let text = folder.read("device.yaml");
    for start in starts {
        assert!(
            text.lines().any(|line| line.trim().starts_with(start)),
            "no `{start}` in:\n{text}"
        );
    }
    folder
}

#[test]
fn a_trial_finds_late_data() {
    draft("late", "", &["read_latency: 3"]).run(EXCHANGE, "--device device.yaml").passes();
}

#[test]
fn a_trial_finds_data_that_shows_only_before_the_read() {
    let lines = ["read_latency: 0", "idle_cycles: 1"];
    draft("early", "", &lines).run(EXCHANGE, "--device device.yaml").passes();
}

#[test]
fn streams_are_known_by_their_names() {
    let framed = ["bus: axi4-stream", "s_axis_tlast: TX_LAST", "RX_EEP: m_axis_tuser"];
    draft("packets", "", &framed).run(EXCHANGE, "--device device.yaml").passes();
    let flagged = ["s_axis_tuser: TX_DATA[8]", "RX_DATA: \"{m_axis_tuser, m_axis_tdata}\""];
    draft("words", "--no-trial", &flagged);
}

#[test]
fn a_wishbone_slave_lacks_only_its_registers() {
    let lines = [
        "bus: wishbone",
        "wb_adr_i: HOST_ADR[3:0]",
        "HOST_RDATA: wb_dat_o",
        "# MISSING: the addresses",
    ];
    draft("registers", "", &lines);
}

#[test]
fn the_fields_of_structs_and_interfaces_are_ports() {
    draft("compound", "--no-trial", &["control_link_start: LINK_START", "tx_valid: TX_WRITE"]);
}

#[test]
fn a_core_that_only_transmits_lacks_nothing() {
    let folder = Folder::new();
    let core =
        "module sender(input clk, rst_n, link_start, din, sin, tx_write, input [8:0] tx_data,
                              output dout, sout, tx_full); endmodule";
    folder.write("sender.v", core).spwsim("init sender.v --no-trial").exits(0);
    assert!(!folder.read("device.yaml").contains("MISSING"));
    folder.write("t.cmd", "TB WAIT 1 us").spwsim("check t.cmd --device device.yaml").exits(0);
}
