//! A correct core gets no false alarm, however little it shows.

use crate::common::Folder;
use crate::plain_core;

/// Runs the whole suite, which must not fail. Gives how many IDs of the matrix passed.
fn passed_ids(folder: &Folder, configuration: u32) -> usize {
    folder.spwsim(&format!("regress --device plain.yaml --config {configuration} -j1")).passes();
    let results = folder.json("spwsim-out/results.json");
    let cases = results["cases"].as_array().unwrap().iter();
    cases
        .filter(|case| case["status"] == "passed" && case["id"].as_str().unwrap().starts_with("T."))
        .count()
}

#[test]
fn wires_fifos_time_codes_and_running_get_most_of_the_matrix() {
    assert_eq!(passed_ids(&plain_core(), 1), 112);
}

#[test]
fn a_slow_small_core_that_only_auto_starts_passes() {
    assert_eq!(passed_ids(&plain_core(), 2), 99);
}

#[test]
fn a_core_with_a_deep_buffer_that_only_link_starts_passes() {
    assert_eq!(passed_ids(&plain_core(), 3), 102);
}

#[test]
fn a_fast_core_that_can_only_be_disabled_passes() {
    assert_eq!(passed_ids(&plain_core(), 4), 100);
}

#[test]
fn a_core_whose_errors_latch_passes() {
    let folder = plain_core();
    let latching = "run_errors_o <= !rst_ni ? '0 : run_errors_o != 0 ? 4'hF : running_i ?";
    folder.edit("rtl/codec/spw_status.sv", "run_errors_o <= running_i ?", latching);
    assert_eq!(passed_ids(&folder, 5), 107);
}
