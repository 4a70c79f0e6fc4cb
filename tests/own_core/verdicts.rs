//! No false alarms and no false passes: the whole suite, on sound and on faulty copies of the VHDL
//! codec that show the harness little of themselves.

use crate::common::{Finished, Folder};
use crate::small_core;

const DEVICE: &str = "core/device.yaml";

/// Ties off the inputs and hides the outputs whose lines in the device file hold these words.
fn hide(folder: &Folder, signals: &[&str]) {
    let hidden = |line: &str| signals.iter().any(|signal| line.contains(signal));
    let line = |line: &str| match line.split_once(": ") {
        Some((port, _))
            if hidden(line) && port.starts_with("  ") && port == port.to_lowercase() =>
        {
            format!("{port}: 0\n")
        }
        _ if hidden(line) => String::new(),
        _ => format!("{line}\n"),
    };
    folder.write(DEVICE, folder.read(DEVICE).lines().map(line).collect::<String>());
}

/// A core with only its wires, FIFOs, time-code ports and `running`, and a way to start.
fn plain_core() -> Folder {
    let folder = small_core();
    hide(&folder, &["_RUN_ERR", "TXRATE", "AUTO_START", "LINK_DISABLE", "values:"]);
    folder.edit(DEVICE, "txdivcnt: 0", "txdivcnt: 1");
    folder
}

fn regress(folder: &Folder) -> Finished {
    folder.spwsim("regress --device core --out out --confirm failures")
}

/// Runs the whole suite, which must not fail, and must pass just the cases that are on record under
/// `name`. Of the 139 IDs, 18 are for the shipped codec alone. Each other must have a verdict.
#[track_caller]
fn passes(folder: &Folder, name: &str) {
    regress(folder).passes();
    let log = folder.read("out/config01.log");
    let count = |verdict: &str| log.lines().filter(|line| line.starts_with(verdict)).count();
    assert_eq!(count("PASSED T.") + count("SKIPPED T."), 121);
    folder.passed_exactly("out", name);
}

#[test]
fn a_plain_core_at_20_mhz_with_a_buffer_of_eight_passes() {
    let folder = plain_core();
    passes(&folder, "vhdl-plain");
}

#[test]
fn a_core_with_only_the_required_ports_and_no_stated_limits_passes() {
    let folder = plain_core();
    hide(&folder, &["TICK_", "TIME_", "STAT_RUNNING", "limits:"]);
    passes(&folder, "vhdl-least");
}

#[test]
fn a_core_with_latched_errors_a_late_read_port_and_a_buffer_of_2048_passes() {
    let folder = small_core();
    folder.edit(DEVICE, "rx_fifo_bits: 3", "rx_fifo_bits: 11").edit(
        DEVICE,
        "buffer: 8}",
        "buffer: 2048}\nhost: {read_latency: 1}",
    );
    let top = "core/spwos_stream.vhd";
    for (error, event) in [
        ("errdisc", "is_running and disconnected"),
        ("errpar ", "is_running and rx.parity_error"),
        ("erresc ", "is_running and rx.escape_error"),
        ("errcred", "is_running and credit_error"),
    ] {
        let latch = format!(
            "if rst = '1' then {error} <= '0'; elsif ({event}) = '1' then {error} <= '1'; end if;"
        );
        folder.edit(top, &format!("{error} <= {event};"), &latch);
    }
    for part in ["rx_nchar(8)", "rx_nchar(7 downto 0)"] {
        folder.edit(
            top,
            &format!("<= {part};"),
            &format!("<= {part} when rising_edge(clk) and rxread = '1';"),
        );
    }
    passes(&folder, "vhdl-latched");
}

/// The plain core, with one fault, fails the case for the broken rule, which names its clause.
fn fails(file: &str, right: &str, wrong: &str, case: &str, clause: &str) {
    let folder = plain_core();
    folder.edit(&format!("core/spwos_{file}.vhd"), right, wrong);
    let finished =
        folder.spwsim(&format!("regress --device core --out out --no-rerun --case {case}"));
    finished.fails_with(&format!("FAILED {case} ")).says(&format!("[ECSS {clause}"));
}

#[test]
fn dropping_the_closing_eep_fails() {
    fails("rx_flow", "owe_eep_q   <= '1'", "owe_eep_q   <= '0'", "T.NET.REC.1", "10.6.2");
}

#[test]
fn nine_characters_for_an_fct_fails() {
    fails("tx_flow", "credit + 8", "credit + 9", "T.EXC.FCT.2", "8.3.d");
}

#[test]
fn an_end_marker_that_uses_no_receive_credit_fails() {
    let wrong = "promised    := promised - unsigned'(0 => not rx_i.value(8));";
    fails("rx_flow", "promised    := promised - 1;", wrong, "T.EXC.FCT.7", "8.3.l");
}

// Each timer is 10% outside its window: 5.82 to 7.22 us, 11.64 to 14.33 us, and 727 to 1000 ns.
// The disconnect timer runs for two clocks, 100 ns, less than its constant.

#[test]
fn a_long_error_reset_fails() {
    fails("link", "6.4e-6", "7.94e-6", "T.EXC.ERS.3", "8.5.2.2.c");
}

#[test]
fn a_short_error_reset_fails() {
    fails("link", "6.4e-6", "5.24e-6", "T.EXC.ERS.3", "8.5.2.2.c");
}

#[test]
fn a_long_timeout_fails() {
    fails("link", "12.8e-6", "15.76e-6", "T.EXC.STA.6", "8.5.2.5.h");
}

#[test]
fn a_short_timeout_fails() {
    fails("link", "12.8e-6", "10.48e-6", "T.EXC.STA.6", "8.5.2.5.h");
}

#[test]
fn a_late_disconnect_fails() {
    fails("link", "850.0e-9", "1200.0e-9", "T.EXC.TIME.1", "8.11.2");
}

#[test]
fn an_early_disconnect_fails() {
    fails("link", "850.0e-9", "750.0e-9", "T.EXC.TIME.1", "8.11.2");
}
