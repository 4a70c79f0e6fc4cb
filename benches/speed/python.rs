//! Bulk traffic from Python, against the same from a script.

use crate::measure::{Outcome, cost, row, timed};

/// `python_traffic.py` does the measuring, so that it can be given an installed wheel too.
pub fn against_a_script() -> Outcome {
    let folder = tempfile::tempdir()?;
    let program = |name: &str| timed(folder.path().join("bin").join(name));
    cost(timed("python3").args(["-m", "venv"]).arg(folder.path()))?;
    cost(program("pip").args(["install", "."]))?;
    let figures = cost(program("python").args(["-B", "benches/speed/python_traffic.py"]))?.output;
    figures.lines().filter_map(|line| line.split_once(": ")).for_each(|(name, it)| row(name, it));
    Ok(())
}
