//! The codec runs on Icarus, where a register that nothing sets is unknown.

use std::process::Command;

use crate::common::{Finished, Folder};

fn simulate(folder: &Folder, parameters: &[String]) -> Finished {
    let commands = "iverilog -g2012 -DSPW_ASSERTIONS -s looped_tb -o looped \"$@\" \
        rtl/codec/*.sv rtl/common/*.sv looped_tb.sv && vvp looped";
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path("")).args(["-c", commands, "sh"]);
    shell.args(parameters.iter().map(|setting| format!("-Plooped_tb.{setting}")));
    shell.output().unwrap().into()
}

fn looped() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl/common", "rtl/codec"]).write("looped_tb.sv", include_str!("looped_tb.sv"));
    folder
}

#[test]
fn no_output_is_unknown_in_any_clock_mode() {
    let folder = looped();
    for mode in 1..=10 {
        for ddr in 0..=1 {
            let parameters =
                [format!("Mode={mode}"), format!("Ddr={ddr}"), format!("Pipeline={ddr}")];
            let run = simulate(&folder, &parameters).exits(0);
            assert_eq!(run.stdout, "0a5 100 time 2a 011 101 033 100 end\n", "{parameters:?}");
        }
    }
}

#[test]
fn a_register_without_its_reset_shows() {
    let folder = looped();
    folder.edit("rtl/codec/spw_rx_time.sv", "sys_code_o   <= '0;", "");
    simulate(&folder, &[]).fails_with("an output is unknown");
}

#[test]
fn a_bad_parameter_is_reported() {
    simulate(&looped(), &["Pipeline=2".into()]).says("must be 0 or 1");
}
