//! `spwsim regmap`, the AMBA components and register names in scripts, through the command.

mod amba;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod generated;
mod names;

use common::Folder;

/// A folder with one of the register models that the library's own tests read.
fn with_model(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        name,
        std::fs::read(common::checkout("sim-harness/regmap/tests/data").join(name)).unwrap(),
    );
    folder
}
