//! The crate embeds these folders, and must notice a new file in them.

fn main() {
    for folder in ["rtl", "cmd-scripts", "ci/templates"] {
        println!("cargo::rerun-if-changed=../../{folder}");
    }
}
