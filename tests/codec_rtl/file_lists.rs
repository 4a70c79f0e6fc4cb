//! A project that names each file of the first release needs no other file, and no one order.

use std::process::Command;

use crate::common::{Finished, Folder, checkout};

fn released(extension: &str) -> Vec<&'static str> {
    include_str!("first_release.f").lines().filter(|file| file.ends_with(extension)).collect()
}

fn lint(arguments: &[&str]) -> Finished {
    let mut verilator = Command::new("verilator");
    verilator.args(["--lint-only", "-Wall"]).args(arguments).output().unwrap().into()
}

#[test]
fn the_verilog_is_read_forwards_and_backwards() {
    let mut files = released(".sv");
    lint(&[&["--top-module", "spw_router", "-GPorts=2"], &files[..]].concat()).exits(0);
    files.reverse();
    lint(&[&["--top-module", "spw_codec"], &files[..]].concat()).exits(0);
}

#[test]
fn a_library_search_finds_all_of_the_codec() {
    lint(&["-y", "rtl/codec", "-y", "rtl/common", "rtl/codec/spw_codec.sv"]).exits(0);
    lint(&["-y", "rtl/codec", "rtl/codec/spw_codec.sv"]).fails_with("spw_sync");
}

#[test]
fn the_vhdl_needs_no_other_file() {
    let folder = Folder::new();
    let ghdl = || {
        let mut ghdl = Command::new("ghdl");
        ghdl.current_dir(folder.path(""));
        ghdl
    };
    let files = released(".vhd").into_iter().map(checkout);
    Finished::from(ghdl().arg("-i").args(files).output().unwrap()).exits(0);
    Finished::from(ghdl().args(["-m", "spwos_selftest"]).output().unwrap()).exits(0);
}
