//! `--simulator ghdl` and `icarus`, each against a plain HDL bench in the same simulator.

use std::process::Command;

use spwsim_model::Device;

use crate::measure::{Outcome, cost, row, spwsim, timed};
use crate::simulating::{ROUNDS, pace, traffic};
use crate::vhdl;

/// Each plain bench runs for a few seconds.
const BYTES_IN_GHDL: u64 = 30_000;
const BYTES_IN_ICARUS: u64 = 10_000;

/// Prints the best pace of each. Starting up counts, for both.
fn compare(name: &str, plain: &mut Command, driven: &mut Command) -> Outcome {
    let (mut theirs, mut ours) = (0_f64, 0_f64);
    for _ in 0..ROUNDS {
        theirs = theirs.max(pace(&cost(plain)?, " ns")?);
        ours = ours.max(pace(&cost(driven)?, "completed)")?);
    }
    row(&format!("{name}, looped back"), format_args!("{theirs:.3} simulated ms per second"));
    row(&format!("spwsim driving {name}"), format_args!("{ours:.3} simulated ms per second"));
    row(&format!("spwsim / {name}"), format_args!("{:.2}", ours / theirs));
    Ok(())
}

pub fn against_plain_benches() -> Outcome {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let script = vhdl::traffic(folder, BYTES_IN_GHDL)?;
    compare(
        "GHDL",
        &mut vhdl::plain_bench(folder, BYTES_IN_GHDL)?,
        spwsim().arg("run").arg(script).args(["--device", "codec-vhdl", "--simulator", "ghdl"]),
    )?;

    let device = Device::load("rtl/codec/device.yaml".as_ref())?;
    let mut sources =
        device.configuration(10).ok_or("there is no configuration 10")?.sources.clone();
    sources.sort_by_key(|source| !source.to_string_lossy().ends_with("_pkg.sv"));
    let program = folder.join("traffic.vvp");
    let mut compile = timed("iverilog");
    compile.args([
        "-g2012",
        "-s",
        "verilog_traffic",
        &format!("-Pverilog_traffic.Bytes={BYTES_IN_ICARUS}"),
    ]);
    cost(compile.arg("-o").arg(&program).args(sources).arg("benches/speed/verilog_traffic.sv"))?;
    compare(
        "Icarus",
        timed("vvp").arg("-n").arg(program),
        spwsim()
            .arg("run")
            .arg(traffic(folder, 1, BYTES_IN_ICARUS)?)
            .args(["--simulator", "icarus"]),
    )
}
