//! The command and the script components, as users meet them.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod ccsds;
mod checks;
mod decoding;
mod evidence;
mod explaining;
mod exploring;
mod instruments;
mod judging_captures;
mod lost_checks;
mod manual;
mod monitor;
mod reports;
mod scheduling;
mod spreading;
mod verdicts;

/// Brings both ends to Run.
const LINK_UP: &str = "UUT_CTRL LINK_START ON
    TB_SPWR_CTRL LINKSTART ON
    TB_SPWR_STATUS STATE VAL_BECOMES 30 us 0 Run
    UUT_STATUS STAT_STATE VAL_BECOMES 5 us 0 Run
";

/// Runs a script on the default device, once the link is up.
fn in_run(script: &str) -> common::Finished {
    common::run(&format!("{LINK_UP}{}", script.replace("; ", "\n")))
}
