//! A correct core gets no false alarm, however little it shows.

use crate::common::Folder;
use crate::plain_core;

/// Runs the whole suite, which must not fail, and must pass just the cases that are on record.
#[track_caller]
fn passes(folder: &Folder, configuration: u32) {
    folder.spwsim(&format!("regress --device plain.yaml --config {configuration} -j1")).passes();
    folder.passed_exactly("spwsim-out", &format!("plain-{configuration}"));
}

#[test]
fn wires_fifos_time_codes_and_running_get_most_of_the_matrix() {
    passes(&plain_core(), 1);
}

#[test]
fn a_slow_small_core_that_only_auto_starts_passes() {
    passes(&plain_core(), 2);
}

#[test]
fn a_core_with_a_deep_buffer_that_only_link_starts_passes() {
    passes(&plain_core(), 3);
}

#[test]
fn a_fast_core_that_can_only_be_disabled_passes() {
    passes(&plain_core(), 4);
}

#[test]
fn a_core_whose_errors_latch_passes() {
    let folder = plain_core();
    let latching = "run_errors_o <= !rst_ni ? '0 : run_errors_o != 0 ? 4'hF : running_i ?";
    folder.edit("rtl/codec/spw_status.sv", "run_errors_o <= running_i ?", latching);
    passes(&folder, 5);
}
