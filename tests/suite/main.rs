//! The conformance suite itself: it covers the matrix, is fair to any core, and catches faults.

mod clauses;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod editions;
mod fairness;
mod faults;
mod matrix;
mod units;

use common::Folder;

/// A copy of the RTL, with a device file that presents the codec as somebody else's core.
fn plain_core() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl/common", "rtl/codec"]).write("plain.yaml", include_str!("plain.yaml"));
    folder
}
