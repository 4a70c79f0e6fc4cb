//! `--crossings` tells a right multi-bit crossing from a wrong one.

use crate::run_on;

const DEVICE: &str = "count_crossing.yaml";
const GRAY: &str = "--config 1";
const BINARY: &str = "--config 2";

fn never_tears(late: u8) -> String {
    format!("UUT_PORT torn_o VAL_ALWAYS_EQUALS 50 us 0 0\nUUT_PORT late_o VAL_NOW_EQUALS {late}\n")
}

#[test]
fn a_binary_count_passes_a_plain_run_and_tears_with_late_synchronisers() {
    run_on(DEVICE, &never_tears(0), BINARY).passes();
    for seed in 1..=5 {
        run_on(DEVICE, &never_tears(1), &format!("{BINARY} --crossings --seed {seed}"))
            .fails_with("torn_o: expected 0");
    }
}

#[test]
fn a_gray_count_from_a_faster_clock_is_late_but_never_tears() {
    for seed in 1..=5 {
        run_on(DEVICE, &never_tears(1), &format!("{GRAY} --crossings --seed {seed}")).passes();
    }
}

#[test]
fn the_seed_decides_which_samples_are_late() {
    let log = |seed| {
        let script = "UUT_PORT late_o VAL_BECOMES 50 us 0 1\n";
        let run = run_on(DEVICE, script, &format!("{GRAY} --crossings --seed {seed}")).passes();
        run.stdout.lines().find(|line| line.contains("late_o")).unwrap().to_owned()
    };
    assert_eq!(log(1), log(1));
    assert!((2..=5).any(|seed| log(seed) != log(1)));
}
