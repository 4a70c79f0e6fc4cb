//! A correct core gets no false alarm, however little it shows.

use crate::plain_core;

/// Runs the whole suite, which must not fail. Gives how many IDs of the matrix passed.
fn passed_ids(configuration: u32) -> usize {
    let folder = plain_core();
    folder.spwsim(&format!("regress --device plain.yaml --config {configuration} -j1")).passes();
    let results = folder.json("spwsim-out/results.json");
    let cases = results["cases"].as_array().unwrap().iter();
    cases
        .filter(|case| case["status"] == "passed" && case["id"].as_str().unwrap().starts_with("T."))
        .count()
}

#[test]
fn wires_fifos_time_codes_and_running_get_most_of_the_matrix() {
    assert_eq!(passed_ids(1), 112);
}

#[test]
fn a_slow_small_core_that_only_auto_starts_passes() {
    assert_eq!(passed_ids(2), 99);
}

#[test]
fn a_core_with_a_deep_buffer_that_only_link_starts_passes() {
    assert_eq!(passed_ids(3), 102);
}

#[test]
fn a_fast_core_that_can_only_be_disabled_passes() {
    assert_eq!(passed_ids(4), 100);
}
