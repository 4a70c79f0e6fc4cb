//! The disconnect time in the `SLOWCLK` modes, at the ends of what `docs/codec.md` allows.

use crate::common::{Finished, Folder};

const SETUP: &str = "cmd-scripts/setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd";

fn timers_at(sysclk: &str, arguments: &str) -> Finished {
    features_at(sysclk, &format!("--case C.TIMERS {arguments}"))
}

fn range_at(sysclk: &str) -> Finished {
    features_at(sysclk, "--case C.SYSCLK.RANGE --config 7")
}

fn features_at(sysclk: &str, arguments: &str) -> Finished {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]).edit(SETUP, "SYSCLK 30 MHz", &format!("SYSCLK {sysclk}"));
    folder.spwsim(&format!("run cmd-scripts/codec/features.cmd {arguments}"))
}

#[test]
fn a_disconnect_is_in_time_on_the_slowest_clock_of_each_range() {
    for sysclk in ["20 MHz", "25 MHz", "50 MHz"] {
        timers_at(sysclk, "--config 7").passes().says("1 passed");
    }
}

#[test]
fn a_disconnect_is_in_time_with_late_synchronisers() {
    timers_at("30 MHz", "--config 37 --crossings --seed 9").passes().says("1 passed");
}

#[test]
fn a_late_disconnect_between_the_ranges_fails() {
    timers_at("20.1 MHz", "--config 7").fails_with("disconnect: expected after 760 ns to 1 us");
}

#[test]
fn the_suite_accepts_the_ends_of_each_range() {
    for sysclk in ["20 MHz", "25 MHz", "40 MHz", "50 MHz"] {
        range_at(sysclk).passes().says("1 passed");
    }
}

#[test]
fn the_suite_fails_a_clock_outside_the_ranges_whatever_its_phase() {
    for sysclk in ["19.9 MHz", "20.1 MHz", "24.9 MHz", "40.1 MHz", "49.9 MHz"] {
        range_at(sysclk).fails_with("a disconnect can come after 1000 ns");
    }
}
