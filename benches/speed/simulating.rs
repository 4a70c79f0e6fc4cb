//! The cost of simulating full-duplex traffic at 200 Mb/s, in configuration 10.

use std::fs;
use std::path::{Path, PathBuf};

use spwsim_model::{BuildOptions, Builder, Device};

use crate::building::plain_verilator;
use crate::measure::{Cost, Outcome, cost, row, spwsim, timed};

const BYTES: u64 = 400_000;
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

/// Simulated milliseconds per second of processor time, from the line that ends with `ending`.
pub fn pace(cost: &Cost, ending: &str) -> Outcome<f64> {
    let line =
        cost.output.lines().find(|line| line.ends_with(ending)).ok_or("the run did not finish")?;
    Ok(line.split_whitespace().next().unwrap_or_default().parse::<f64>()? / 1e6 / cost.processor)
}

pub fn against_bare_loops() -> Outcome {
    let folder = tempfile::tempdir()?;
    let device = Device::load("rtl/codec/device.yaml".as_ref())?;
    let configuration = device.configuration(10).ok_or("there is no configuration 10")?;
    Builder::new()?.model(configuration, &BuildOptions::default())?;
    let mut build = plain_verilator(configuration, folder.path());
    build.args(["-O3", "-MAKEFLAGS", "OPT_FAST=-O2", "--exe", "-o", "bare"]);
    cost(build.arg(fs::canonicalize("benches/speed/bare_loop.cpp")?))?;
    let script = traffic(folder.path(), 1, BYTES)?;

    let (mut bare, mut ours) = (0_f64, 0_f64);
    for _ in 0..ROUNDS {
        bare = bare
            .max(pace(&cost(timed(folder.path().join("bare")).arg(BYTES.to_string()))?, " ns")?);
        ours = ours.max(pace(&cost(spwsim().arg("run").arg(&script))?, "completed)")?);
    }
    row("bare C++ loop", format_args!("{bare:.2} simulated ms per second"));
    row(
        "spwsim, with its partner, monitor and checks",
        format_args!("{ours:.2} simulated ms per second"),
    );
    row("spwsim / bare C++ loop", format_args!("{:.2}", ours / bare));
    Ok(())
}

/// Time and memory at one size and at ten times it.
pub fn memory() -> Outcome {
    let folder = tempfile::tempdir()?;
    let sizes = [
        ("500 kB each way, in one packet", 1, 500_000),
        ("5 MB each way, in one packet", 1, 5_000_000),
        ("500 kB each way, in packets of 10", 50_000, 10),
        ("5 MB each way, in packets of 10", 500_000, 10),
    ];
    for (name, packets, length) in sizes {
        let Cost { processor, megabytes, .. } =
            cost(spwsim().arg("run").arg(traffic(folder.path(), packets, length)?))?;
        row(name, format_args!("{processor:.2} s, {megabytes:.1} MB"));
    }
    Ok(())
}
