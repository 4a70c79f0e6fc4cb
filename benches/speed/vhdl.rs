//! The VHDL codec under spwsim and in GHDL's simulator, with 50 Mb/s of data each way.

use std::fs;

use spwsim_model::{BuildOptions, Builder, Device};

use crate::measure::{Outcome, cost, row, spwsim, timed};
use crate::simulating::{ROUNDS, pace};

/// GHDL gets fewer, so that each runs for about a second. The traffic is steady in both.
const BYTES: u64 = 500_000;
const BYTES_IN_GHDL: u64 = 5_000;

pub fn against_ghdl() -> Outcome {
    let folder = tempfile::tempdir()?;
    let device = Device::load("rtl/codec-vhdl/device.yaml".as_ref())?;
    let configuration = device.configuration(1).ok_or("there is no configuration 1")?;
    Builder::new()?.model(configuration, &BuildOptions::default())?;
    let script = folder.path().join("traffic.cmd");
    fs::write(
        &script,
        format!(
            "UUT_CTRL TXRATE 1
             UUT_CTRL LINK_START ON
             TB_SPWR_CTRL LINKSTART ON
             TB_SPWR_CTRL LINKCLOCK FAST 50 Mb/s
             UUT_DATA_CTRL TRANSMIT_DATA 10 s 01 {BYTES}
             TB_SPWR_DATA_CHECK RECEIVE_DATA 10 s 01 {BYTES}
             TB_SPWR_DATA_CTRL TRANSMIT_DATA 10 s 01 {BYTES}
             UUT_DATA_CHECK RECEIVE_DATA 10 s 01 {BYTES}"
        ),
    )?;
    let ghdl = |action: &str| {
        let mut command = timed("ghdl");
        command.arg(action).arg(format!("--workdir={}", folder.path().display()));
        command
    };
    cost(ghdl("-i").args(&configuration.sources).arg("benches/speed/vhdl_traffic.vhd"))?;
    cost(ghdl("-m").arg("vhdl_traffic"))?;

    let (mut theirs, mut ours) = (0_f64, 0_f64);
    for _ in 0..ROUNDS {
        let options =
            ["vhdl_traffic", &format!("-gbytes={BYTES_IN_GHDL}"), "--ieee-asserts=disable"];
        theirs = theirs.max(pace(&cost(ghdl("-r").args(options))?, " ns")?);
        let run = cost(spwsim().arg("run").arg(&script).args(["--device", "codec-vhdl"]))?;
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
