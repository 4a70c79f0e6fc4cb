//! The cost of simulating full-duplex traffic at 200 Mb/s, in configuration 10.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use spwsim_model::{BuildOptions, Builder, Device};

use crate::building::plain_verilator;
use crate::measure::{Cost, Outcome, cost, row, spwsim, timed};

const BYTES: u64 = 400_000;
/// cocotb gets fewer, so that it runs for a few seconds. The traffic is steady in all three.
const BYTES_IN_COCOTB: u64 = 5_000;
/// Each contender runs this often, by turns, and its best run counts.
pub const ROUNDS: usize = 3;

/// A script that sends and checks `packets` packets of `length` bytes each way.
pub fn traffic(folder: &Path, packets: u64, length: u64) -> Outcome<PathBuf> {
    let path = folder.join(format!("traffic_{packets}_{length}.cmd"));
    let script = format!(
        "UUT_CTRL LINK_START ON
         TB_SPWR_CTRL LINKSTART ON
         TB_SPWR_CTRL LINKCLOCK FAST 200 Mb/s
         REPEAT {packets}
           UUT_DATA_CTRL TRANSMIT_PACKET 10 s 01 {length}
           TB_SPWR_DATA_CHECK RECEIVE_PACKET 10 s 01 {length}
           TB_SPWR_DATA_CTRL TRANSMIT_PACKET 10 s 80 {length}
           UUT_DATA_CHECK RECEIVE_PACKET 10 s 80 {length}
         END"
    );
    fs::write(&path, script)?;
    Ok(path)
}

/// The simulated milliseconds, from the line that ends with `ending`.
fn simulated(cost: &Cost, ending: &str) -> Outcome<f64> {
    let line =
        cost.output.lines().find(|line| line.ends_with(ending)).ok_or("the run did not finish")?;
    Ok(line.split_whitespace().next().unwrap_or_default().parse::<f64>()? / 1e6)
}

/// Simulated milliseconds per second of processor time.
pub fn pace(cost: &Cost, ending: &str) -> Outcome<f64> {
    Ok(simulated(cost, ending)? / cost.processor)
}

fn cocotb(action: &str, folder: &Path) -> Command {
    let mut command = timed(folder.join("venv/bin/python"));
    command.args(["-B", "benches/speed/cocotb_traffic.py", action]).arg(folder.join("cocotb"));
    command.env("PYTHONDONTWRITEBYTECODE", "1");
    command
}

/// cocotb 2 needs a later Verilator than Debian 12 has.
fn install_cocotb(folder: &Path) -> Outcome {
    cost(timed("python3").args(["-m", "venv"]).arg(folder.join("venv")))?;
    cost(timed(folder.join("venv/bin/pip")).args(["install", "cocotb==1.9.2"])).map(drop)
}

/// cocotb's pace, not counting the start of Python.
fn cocotb_pace(folder: &Path) -> Outcome<f64> {
    let run = |bytes: u64| cost(cocotb("run", folder).arg(bytes.to_string()));
    let (start, whole) = (run(1)?, run(BYTES_IN_COCOTB)?);
    Ok((simulated(&whole, " ns")? - simulated(&start, " ns")?)
        / (whole.processor - start.processor))
}

pub fn against_a_bare_loop_and_cocotb() -> Outcome {
    let folder = tempfile::tempdir()?;
    let device = Device::load("rtl/codec/device.yaml".as_ref())?;
    let configuration = device.configuration(10).ok_or("there is no configuration 10")?;
    Builder::new()?.model(configuration, &BuildOptions::default())?;
    let mut build = plain_verilator(configuration, folder.path());
    build.args(["-O3", "-MAKEFLAGS", "OPT_FAST=-O2", "--exe", "-o", "bare"]);
    cost(build.arg(fs::canonicalize("benches/speed/bare_loop.cpp")?))?;
    install_cocotb(folder.path())?;
    cost(cocotb("build", folder.path()).args(&configuration.sources))?;
    let script = traffic(folder.path(), 1, BYTES)?;

    let (mut bare, mut python, mut ours) = (0_f64, 0_f64, 0_f64);
    for _ in 0..ROUNDS {
        bare = bare
            .max(pace(&cost(timed(folder.path().join("bare")).arg(BYTES.to_string()))?, " ns")?);
        python = python.max(cocotb_pace(folder.path())?);
        ours = ours.max(pace(&cost(spwsim().arg("run").arg(&script))?, "completed)")?);
    }
    row("bare C++ loop", format_args!("{bare:.2} simulated ms per second"));
    row("cocotb on Verilator", format_args!("{python:.3} simulated ms per second"));
    row(
        "spwsim, with its partner, monitor and checks",
        format_args!("{ours:.2} simulated ms per second"),
    );
    row("spwsim / bare C++ loop", format_args!("{:.2}", ours / bare));
    row("spwsim / cocotb", format_args!("{:.0}", ours / python));
    row("bare C++ loop / cocotb", format_args!("{:.0}", bare / python));
    Ok(())
}
