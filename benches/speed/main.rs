//! `cargo bench --bench speed [-- NAME…]` prints spwsim's figures as ratios from one run.
//!
//! Ratios are of processor time, a command's children included, so other load matters little.

mod building;
mod dma;
mod engines;
mod measure;
mod python;
mod routing;
mod scaling;
mod simulating;
mod spreading;
mod steady;
mod upsets;
mod vhdl;

use measure::Outcome;

type Benchmark = fn() -> Outcome;

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("loop", simulating::against_a_bare_loop_and_cocotb),
    ("python", python::against_a_script),
    ("steady", steady::against_bare_loops),
    ("memory", scaling::tenfold),
    ("shards", spreading::over_cores_and_shards),
    ("router", routing::against_a_direct_link),
    ("network", routing::growth),
    ("dma", dma::throughput),
    ("upsets", upsets::against_time_zero),
    ("build", building::against_plain_verilator),
    ("edit", building::from_an_edit_to_the_verdict),
    ("first", building::first_verdict_on_the_largest_router),
    ("vhdl", vhdl::against_ghdl),
    ("engines", engines::against_plain_benches),
];

fn main() -> Outcome {
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR"))?;
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names: Vec<_> = BENCHMARKS.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(
            format!("no benchmark is named {unknown}; there are {}", names.join(", ")).into()
        );
    }
    for (name, benchmark) in BENCHMARKS {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            println!("\n== {name}");
            benchmark()?;
        }
    }
    Ok(())
}
