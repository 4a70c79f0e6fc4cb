//! Links the codec's default configuration into the command, so that a first run compiles nothing.
//!
//! The model is used only while its sources still match. Without it, the command builds that
//! configuration on demand like any other, so nothing here is allowed to fail the build.

use std::error::Error;
use std::path::{Path, PathBuf};

use spwsim_model::{Builder, Device};

const DEVICE: &str = "rtl/codec/device.yaml";

fn main() {
    // The command also embeds these folders, and must notice a new file in them.
    for input in ["build.rs", "rtl", "cmd-scripts", "ci/templates"] {
        println!("cargo::rerun-if-changed={input}");
    }
    for variable in ["VERILATOR", "VERILATOR_ROOT", "CXX"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    if let Err(error) = link_default_model() {
        let error = error.to_string();
        println!("cargo::warning=no model is linked in: {}", error.lines().next().unwrap_or(""));
    }
}

fn link_default_model() -> Result<(), Box<dyn Error>> {
    if std::env::var("TARGET")? != std::env::var("HOST")? {
        return Err("models are not cross-compiled".into());
    }
    let device = Device::load(Path::new(DEVICE))?;
    let default = device.configuration(device.default_configuration);
    let linkable = Builder::new()?.linkable(default.as_slice())?;
    let index = PathBuf::from(std::env::var("OUT_DIR")?).join("linked_models.cpp");
    std::fs::write(&index, linkable.index)?;
    // Nothing names the index but a weak reference, which does not pull it out of an archive.
    cc::Build::new()
        .cpp(true)
        .file(index)
        .objects(linkable.objects)
        .link_lib_modifier("+whole-archive")
        .try_compile("spwsim_models")?;
    Ok(())
}
