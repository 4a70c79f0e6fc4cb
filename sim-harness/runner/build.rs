//! The crate embeds these folders, and must notice a new file in them.

fn main() {
    for folder in ["rtl", "cmd-scripts", "ci/templates", "examples/tutorial"] {
        println!("cargo::rerun-if-changed=../../{folder}");
    }
}
