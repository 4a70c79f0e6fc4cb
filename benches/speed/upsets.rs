//! Upsets from snapshots against upsets from time zero, and the memory of a long campaign.

use crate::measure::{Cost, Outcome, cost, row, spwsim};

pub fn against_time_zero() -> Outcome {
    let folder = tempfile::tempdir()?;
    let campaign = |count: u32, flags: &[&str]| -> Outcome<Cost> {
        let mut command = spwsim();
        command.args(["upset", "--count", &count.to_string()]).args(flags);
        cost(command.arg("--out").arg(folder.path()))
    };
    // The first builds the model. The second is what any campaign costs before its first upset.
    campaign(1, &[])?;
    let start = campaign(1, &[])?.processor;
    let rate = |count: u32, cost: &Cost| f64::from(count) / (cost.processor - start);
    let plain = rate(2_000, &campaign(2_000, &["--no-snapshots"])?);
    let (small, large) = (campaign(10_000, &[])?, campaign(100_000, &[])?);
    let fast = rate(100_000, &large);
    row("upsets a second, each from time zero", format_args!("{plain:.0}"));
    row("from snapshots", format_args!("{fast:.0} ({:.1} times)", fast / plain));
    let memory = format!("{:.0} and {:.0} MB", small.megabytes, large.megabytes);
    row("10,000 and 100,000 upsets", memory);
    Ok(())
}
