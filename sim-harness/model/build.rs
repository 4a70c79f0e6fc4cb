//! Binds the C interface that models export, and compiles the C++ that wraps it.

use std::path::PathBuf;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    bindgen::builder()
        .header("cpp/spwsim_model.h")
        .allowlist_type("spwsim_.*")
        .constified_enum_module("spwsim_start")
        .formatter(bindgen::Formatter::None)
        .generate()?
        .write_to_file(out.join("spwsim_model.rs"))?;
    cxx_build::bridge("src/verilator/ffi.rs").include("cpp").std("c++17").compile("spwsim_host");
    for input in ["cpp/spwsim_model.h", "cpp/host.h", "src/verilator/ffi.rs"] {
        println!("cargo::rerun-if-changed={input}");
    }
    Ok(())
}
