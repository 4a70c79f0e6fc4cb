//! Random designs, each converted and compared with GHDL's simulator.

mod design;
mod expressions;

use std::path::Path;

use spwsim_model::{Device, Replay};

use crate::common::Folder;
use crate::random_inputs::Trial;

const PARTS: usize = 24;
const DEVICE: &str = "kind: custom
top: generated
sources: [generated.vhd]
clocks: {SYSCLK: 100 MHz}
signals: {A: 8, B: 8, C: 4}
inputs: {clk: SYSCLK, rst_n: RST_N, a: A, b: B, c: C}
";

/// What is wrong with a design's conversion, with the VHDL behind each output that differs.
fn faults(seed: u64) -> Vec<String> {
    let (parts, folder) = (design::parts(seed, PARTS), Folder::new());
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("generated-{seed}.vhd"));
    std::fs::write(&kept, design::text(&parts)).unwrap();
    folder.write("generated.vhd", design::text(&parts)).write("device.yaml", DEVICE);
    let device = Device::load(&folder.path("device.yaml")).unwrap();
    let trial = match Trial::new(&device.configurations[0]) {
        Ok(trial) => trial,
        Err(error) => return vec![format!("{}: {error}", kept.display())],
    };
    if trial.replay(0, |_| true) == Replay::Agrees {
        return Vec::new();
    }
    let fault = |(index, part): (usize, &design::Part)| {
        let found = trial.replay(0, |port| port == format!("y{index}"));
        let text = format!("seed {seed}: {found:?}\n{}\n{}\n", part.declarations, part.statements);
        (found != Replay::Agrees).then_some(text)
    };
    parts.iter().enumerate().filter_map(fault).collect()
}

/// `SPWSIM_VHDL_SEEDS=FIRST..END` tries other designs. In the one that is tried by default, GHDL
/// 2.0's table of assignments grows at a slice.
#[test]
fn random_designs_convert_rightly() {
    let seeds = std::env::var("SPWSIM_VHDL_SEEDS").unwrap_or("9..10".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let faults: Vec<_> = (first.parse().unwrap()..end.parse().unwrap()).flat_map(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
