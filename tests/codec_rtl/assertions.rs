//! With `SPW_ASSERTIONS`, a fault is reported by the module that has it.

use crate::common::{Finished, Folder};

/// The coverage matrix defines the macro.
fn run(folder: &Folder) -> Finished {
    folder.spwsim(
        "run cmd-scripts/codec/features.cmd --matrix cmd-scripts/codec-coverage.yaml --config 84 \
         --case C.RX.BROKEN --case C.CREDIT.EXACT -j1",
    )
}

fn shipped() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]);
    folder
}

#[test]
fn the_invariants_hold() {
    run(&shipped()).passes();
}

#[test]
fn a_planted_fault_trips_an_invariant() {
    let faults = [
        ("link_fsm", "{reached_q[3:0], 1'b1}", "{reached_q[3:0], !ready}", "none of the six"),
        ("rx_credit", "(64 + ", "(63 + ", "credit is granted without room"),
    ];
    for (module, right, wrong, message) in faults {
        let folder = shipped();
        folder.edit(&format!("rtl/codec/spw_{module}.sv"), right, wrong);
        run(&folder).fails_with(message);
    }
}
