//! The disconnect time in the `SLOWCLK` modes, at the ends of what `docs/codec.md` allows.

use crate::common::{Finished, Folder};

const SETUP: &str = "cmd-scripts/setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd";

fn timers_at(sysclk: &str, arguments: &str) -> Finished {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]).edit(SETUP, "SYSCLK 30 MHz", &format!("SYSCLK {sysclk}"));
    folder.spwsim(&format!("run cmd-scripts/codec/features.cmd --case C.TIMERS {arguments}"))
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
