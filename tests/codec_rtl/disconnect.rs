//! The codec rides out 727 ns and falls by 1000 ns, on every `SYSCLK` that `docs/reference/codec.md` allows.

use crate::common::{Finished, Folder};

const SETUP: &str = "cmd-scripts/setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd";

fn shipped() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]);
    folder
}

fn pauses(folder: &Folder, arguments: &str) -> Finished {
    folder.run(include_str!("pauses.cmd"), arguments)
}

#[test]
fn the_window_holds_on_each_kind_of_timer_base() {
    let folder = Folder::new();
    for (configuration, cases) in [(1, 1), (21, 1), (83, 1), (10, 2), (7, 2)] {
        let arguments = format!("--config {configuration}");
        pauses(&folder, &arguments).passes().says(&format!("{cases} passed"));
    }
}

#[test]
fn a_report_that_is_one_cycle_late_is_seen() {
    let folder = shipped();
    folder.edit("rtl/codec/spw_disconnect.sv", "last_tick && slow_clock", "1'b0 && slow_clock");
    pauses(&folder, "--config 7 --case UNEVEN").fails_with("disconnect: expected after 727 ns");
}

#[test]
fn a_disconnect_is_in_time_with_late_synchronisers() {
    let arguments = "run cmd-scripts/codec/features.cmd --case C.TIMERS --config 37 --crossings";
    shipped().spwsim(&format!("{arguments} --seed 9")).passes().says("1 passed");
}

#[test]
fn the_suite_fails_a_clock_that_is_too_slow_whatever_its_phase() {
    let range_at = |sysclk: &str| {
        let folder = shipped();
        folder.edit(SETUP, "SYSCLK 30 MHz", &format!("SYSCLK {sysclk}"));
        folder.spwsim("run cmd-scripts/codec/features.cmd --case C.SYSCLK.RANGE --config 7")
    };
    range_at("20 MHz").passes();
    range_at("19.9 MHz").fails_with("a disconnect can come after 1000 ns");
}
