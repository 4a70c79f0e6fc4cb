//! The VHDL codec under spwsim and in GHDL's simulator, with 50 Mb/s of data each way.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use spwsim_model::{BuildOptions, Builder, Device};

use crate::measure::{Outcome, cost, row, spwsim, timed};
use crate::simulating::{ROUNDS, pace};

/// GHDL gets fewer, so that each runs for about a second. The traffic is steady in both.
const BYTES: u64 = 500_000;
const BYTES_IN_GHDL: u64 = 5_000;
const DEVICE: &str = "rtl/codec-vhdl/device.yaml";

/// A script that sends and checks that many bytes each way.
pub fn traffic(folder: &Path, bytes: u64) -> Outcome<PathBuf> {
    let script = folder.join("traffic.cmd");
    fs::write(
        &script,
        format!(
            "UUT_CTRL TXRATE 1
             UUT_CTRL LINK_START ON
             TB_SPWR_CTRL LINKSTART ON
             TB_SPWR_CTRL LINKCLOCK FAST 50 Mb/s
             UUT_DATA_CTRL TRANSMIT_DATA 10 s 01 {bytes}
             TB_SPWR_DATA_CHECK RECEIVE_DATA 10 s 01 {bytes}
             TB_SPWR_DATA_CTRL TRANSMIT_DATA 10 s 01 {bytes}
             UUT_DATA_CHECK RECEIVE_DATA 10 s 01 {bytes}"
        ),
    )?;
    Ok(script)
}

/// Builds the plain VHDL bench, and gives the command that runs it.
pub fn plain_bench(folder: &Path, bytes: u64) -> Outcome<Command> {
    let device = Device::load(DEVICE.as_ref())?;
    let ghdl = |action: &str| {
        let mut command = timed("ghdl");
        command.arg(action).arg(format!("--workdir={}", folder.display()));
        command
    };
    cost(ghdl("-i").args(&device.configurations[0].sources).arg("benches/speed/vhdl_traffic.vhd"))?;
    cost(ghdl("-m").arg("vhdl_traffic"))?;
    let mut run = ghdl("-r");
    run.args(["vhdl_traffic", &format!("-gbytes={bytes}"), "--ieee-asserts=disable"]);
    Ok(run)
}

pub fn against_ghdl() -> Outcome {
    let folder = tempfile::tempdir()?;
    let device = Device::load(DEVICE.as_ref())?;
    let configuration = device.configuration(1).ok_or("there is no configuration 1")?;
    Builder::new()?.model(configuration, &BuildOptions::default())?;
    let script = traffic(folder.path(), BYTES)?;
    let mut plain = plain_bench(folder.path(), BYTES_IN_GHDL)?;

    let (mut theirs, mut ours) = (0_f64, 0_f64);
    for _ in 0..ROUNDS {
        theirs = theirs.max(pace(&cost(&mut plain)?, " ns")?);
        let run = cost(spwsim().arg("run").arg(&script).args([
            "--device",
            "codec-vhdl",
            "--confirm",
            "none",
        ]))?;
        ours = ours.max(pace(&run, "completed)")?);
    }
    row("GHDL's simulator, looped back", format_args!("{theirs:.2} simulated ms per second"));
    row(
        "spwsim, with its partner, monitor and checks",
        format_args!("{ours:.2} simulated ms per second"),
    );
    row("spwsim / GHDL", format_args!("{:.0}", ours / theirs));
    Ok(())
}
