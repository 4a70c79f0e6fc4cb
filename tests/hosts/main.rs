//! Cores whose host side is not two plain FIFOs. Each passes as it is, and fails with a fault in it.

#[path = "../common/mod.rs"]
mod common;
mod drafts;

use common::{Finished, Folder, checkout};

const EXCHANGE: &str = "UUT_CTRL LINK_START ON
TB_SPWR_CTRL LINKSTART ON
TB_SPWR_STATUS STATE VAL_BECOMES 50 us 0 Run
UUT_DATA_CTRL SEND 50 us 01 02 03 EOP 04 EEP
TB_SPWR_DATA_CHECK EXPECT 50 us 01 02 03 EOP 04 EEP
TB_SPWR_DATA_CTRL SEND 50 us 05 06 07 EOP 08 EEP
TB WAIT 20 us
UUT_DATA_CHECK EXPECT 50 us 05 06 07 EOP 08 EEP";

fn quoted(path: &str) -> String {
    shlex::try_quote(checkout(path).to_str().unwrap()).unwrap().into_owned()
}

fn device(core: &str) -> String {
    format!("--device {}", quoted(&format!("tests/hosts/cores/{core}.yaml")))
}

/// Runs the whole suite, which must pass just the cases that are on record.
#[track_caller]
fn passes_suite(core: &str, configuration: u32) {
    let folder = Folder::new();
    folder.spwsim(&format!("regress {} --config {configuration} -j1", device(core))).passes();
    folder.passed_exactly("spwsim-out", &format!("host-{core}-{configuration}"));
}

fn exchange(core: &str, before: &str) -> Finished {
    Folder::new().run(&format!("{before}\n{EXCHANGE}"), &device(core))
}

/// A copy of the cores and of the RTL, in which `old` is replaced in one file.
fn edited(file: &str, old: &str, new: &str) -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl", "tests/hosts/cores"]).edit(file, old, new);
    folder
}

#[test]
fn a_core_with_one_direction_gets_the_cases_of_that_one() {
    for configuration in 1..=3 {
        passes_suite("link", configuration);
    }
    for (configuration, case, old, new) in [
        (1, "T.IF.TBUF.2", "to_send: TX_DATA}", "to_send: \"TX_DATA & 9'h1FB\"}"),
        (2, "T.IF.RBUF.6", "RX_DATA: received", "RX_DATA: \"received & 9'h1FB\""),
    ] {
        let file = "tests/hosts/cores/link.yaml";
        let regress =
            format!("regress --device {file} --config {configuration} --case {case} --no-rerun");
        edited(file, old, new).spwsim(&regress).fails_with("expected 04, got 00");
    }
}

#[test]
fn half_a_direction_and_keys_of_another_bus_are_refused() {
    for (core, old, new, complaint) in [
        ("late", "TX_FULL: tx_full, ", "", "does not map TX_FULL"),
        ("words", "bus: axi4-stream", "bus: axi4-stream, read_latency: 1", "only for `bus: fifo`"),
        ("packets", "  RX_LAST: m_axis_tlast\n", "", "does not map RX_LAST"),
        ("registers", "control: 0x0, ", "", "lacks the address of `control`"),
        ("registers", "  HOST_ACK: wb_ack_o\n", "", "`outputs` does not map HOST_ACK"),
        ("ram_target", "host: {memory_latency: 2}\n", "", "give `memory_latency`"),
    ] {
        let file = format!("tests/hosts/cores/{core}.yaml");
        edited(&file, old, new)
            .run("TB WAIT 1 us", &format!("--device {file}"))
            .is_refused_with(complaint);
    }
}

#[test]
fn late_data_and_flags_are_waited_for() {
    passes_suite("late", 1);
    exchange("late", "UUT_PORT fault POKE 1").fails_with("expected 05");
}

#[test]
fn a_stream_of_characters_is_offered_before_it_is_ready() {
    passes_suite("words", 1);
    exchange("words", "UUT_PORT fault POKE 1").fails_with("withdrew a beat before it was taken");
}

#[test]
fn a_stream_of_packets_ends_each_with_its_last_byte() {
    passes_suite("packets", 1);
    exchange("packets", "UUT_PORT fault POKE 1").fails_with("expected EEP, got EOP");
    let empty = "TB REF empty\nUUT_DATA_CTRL SEND 1 us EOP\nTB WAIT 1 us\nTB CHECK ON";
    Folder::new().run(empty, &device("packets")).fails_with("without TX_KEEP");
}

#[test]
fn registers_on_wishbone_are_polled() {
    passes_suite("registers", 1);
    exchange("registers", "UUT_PORT fault POKE 1").fails_with("expected 02, got 01");
    exchange("registers", "UUT_PORT fault POKE 2\nTB WAIT 60 us")
        .fails_with("has not acknowledged");
}

#[test]
fn structs_arrays_and_interfaces_need_no_wrapper() {
    let elements = "UUT_PORT spare VAL_NOW_EQUALS 20401\nUUT_PORT taps_data VAL_NOW_EQUALS 43";
    exchange("compound", elements).passes();
    exchange("compound", "UUT_PORT control_fault POKE 1").fails_with("expected 01, got 00");
}

#[test]
fn vhdl_records_and_arrays_need_no_wrapper() {
    exchange("records", "").passes();
    exchange("records", "UUT_PORT host_i_fault POKE 1").fails_with("expected EOP, got 00");
}

#[test]
fn a_target_on_a_ram_gets_its_data_after_the_latency() {
    let folder = Folder::new();
    let regress = format!("regress {} --case 'R.CMD.*' --case 'R.BUS.*' -j1", device("ram_target"));
    folder.spwsim(&regress).passes();
    folder.passed_exactly("spwsim-out", "host-ram_target-1");
    folder.write("fault.cmd", "UUT_PORT fault POKE 1");
    let script = quoted("cmd-scripts/rmap/memory.cmd");
    folder
        .spwsim(&format!("run fault.cmd {script} --case R.BUS.1 {}", device("ram_target")))
        .fails_with("data byte");
}

#[test]
fn a_character_on_its_way_to_the_host_does_not_outlive_a_reset() {
    let script = "TB_SPWR_CTRL MONITOR ALL OFF
        UUT_CTRL LINK_START ON
        TB_SPWR_CTRL LINKSTART ON
        TB_SPWR_DATA_CTRL SEND 50 us 01 EOP
        UUT_DATA_CHECK EXPECT 50 us 01
        UUT_DATA_CHECK SYNC
        UUT_CTRL RST 1 us
        UUT_DATA_CHECK EXPECT_NOTHING 5 us";
    Folder::new().run(script, &device("packets")).passes();
    let unreset = script.replace("UUT_CTRL RST 1 us", "");
    Folder::new().run(&unreset, &device("packets")).fails_with("got EOP");
}
