//! The payload that each DMA host sustains, in simulated time.

use crate::measure::{Outcome, cost, row, spwsim};

pub fn throughput() -> Outcome {
    println!("  200 Mb/s both ways at once, a 60 MHz bus, one wait state on every transfer");
    for device in ["dma-ring", "dma-list"] {
        let script = format!("cmd-scripts/{device}/throughput.cmd");
        let log = cost(spwsim().args(["run", &script, "--device", device]))?.output;
        let measured = log
            .lines()
            .find_map(|line| line.split_once("each way: measured ")?.1.split(',').next());
        let figure: f64 = measured.ok_or("the script measured nothing")?.parse()?;
        row(&format!("{device}: payload each way (target 18)"), format_args!("{figure:.2} MB/s"));
    }
    Ok(())
}
