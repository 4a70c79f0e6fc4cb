//! Steady traffic against a bare C++ loop on the same Verilator, which `VERILATOR` can name.

use std::fs;
use std::path::Path;

use spwsim_model::{Device, tool_versions};

use crate::building::plain_verilator;
use crate::measure::{Outcome, cost, row, spwsim, timed};
use crate::simulating::{pace, traffic};

/// The median counts. spwsim's start, which reads the device's suite, is taken off.
const ROUNDS: usize = 5;
const BYTES: u64 = 400_000;

fn compare(name: &str, device: &str, bare_loop: &str, script: &Path, folder: &Path) -> Outcome {
    let loaded = Device::load(device.as_ref())?;
    let number = if loaded.configurations.len() > 1 { 10 } else { 1 };
    let configuration = loaded.configuration(number).ok_or("a configuration is missing")?;
    let mut build = plain_verilator(configuration, folder);
    build.args(["-O3", "-MAKEFLAGS", "OPT_FAST=-O2 CXX=g++ LINK=g++ AR=ar", "--exe", "-o", "bare"]);
    cost(build.arg(fs::canonicalize(bare_loop)?))?;

    let nothing = script.with_file_name("nothing.cmd");
    fs::write(&nothing, "UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 0")?;
    let ours = |flags: &[&str]| {
        let run =
            |script| cost(spwsim().arg("run").arg(script).args(["--device", device]).args(flags));
        // The first run may build the model.
        let start = run(&*nothing)?.processor.min(run(&*nothing)?.processor);
        let mut whole = run(script)?;
        whole.processor -= start;
        pace(&whole, "completed)")
    };
    let (mut bare, mut lean, mut plain) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        bare.push(pace(&cost(timed(folder.join("bare")).arg(BYTES.to_string()))?, " ns")?);
        lean.push(ours(&[])?);
        plain.push(ours(&["--no-lean-scheduler"])?);
    }
    let [bare, lean, plain] = [bare, lean, plain].map(|mut paces| {
        paces.sort_by(f64::total_cmp);
        paces[ROUNDS / 2]
    });
    row(&format!("{name}: bare C++ loop"), format_args!("{bare:.1} simulated ms per second"));
    row(&format!("{name}: spwsim / bare"), format_args!("{:.2}", lean / bare));
    row(&format!("{name}: with Verilator's scheduler"), format_args!("{:.2}", plain / bare));
    Ok(())
}

pub fn against_bare_loops() -> Outcome {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    row("version", tool_versions().verilator?);
    let script = traffic(folder, 1, BYTES)?;
    let bare_loop = "benches/speed/bare_loop.cpp";
    compare("codec", "rtl/codec/device.yaml", bare_loop, &script, &folder.join("codec"))?;

    fs::write(&script, fs::read_to_string(&script)?.replace("200 Mb/s", "10 Mb/s"))?;
    let (device, bare_loop) = ("benches/speed/one_clock.yaml", "benches/speed/one_clock_loop.cpp");
    compare("one clock", device, bare_loop, &script, &folder.join("one"))
}
