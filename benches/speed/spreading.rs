//! One configuration on two cores and in four shards, and `merge` at ten times the cases.

use std::path::Path;

use crate::measure::{Cost, Outcome, cost, row, spwsim};
use crate::scaling::many_configurations;
use crate::simulating::ROUNDS;

const SHARDS: u32 = 4;

/// The quickest of a few runs of the suite in configuration 10.
fn regress(out: &Path, flags: &[&str]) -> Outcome<Cost> {
    let run = |_| cost(spwsim().args(["regress", "--config", "10", "--out"]).arg(out).args(flags));
    let runs = (0..ROUNDS).map(run).collect::<Outcome<Vec<_>>>()?;
    Ok(runs
        .into_iter()
        .min_by(|one, other| one.wall.total_cmp(&other.wall))
        .ok_or("nothing ran")?)
}

/// The two-core figure is of time on the clock, so it needs an idle machine.
pub fn over_cores_and_shards() -> Outcome {
    let folder = tempfile::tempdir()?;
    let out = folder.path();
    let (one, two) = (regress(out, &["-j1"])?.wall, regress(out, &["-j2"])?.wall);
    let figure = format!("{one:.2} and {two:.2} s on the clock: {:.2} times", one / two);
    row("one configuration on one core and on two", figure);
    let mut times = Vec::new();
    for shard in 1..=SHARDS {
        times.push(regress(out, &["-j1", "--shard", &format!("{shard}/{SHARDS}")])?.processor);
    }
    let mean = times.iter().sum::<f64>() / f64::from(SHARDS);
    let longest = times.iter().copied().fold(0.0, f64::max);
    row(
        "in four shards",
        format_args!("{times:.2?} s; the longest is {:.2} of the mean", longest / mean),
    );

    for count in [84, 840] {
        let mut merge = spwsim();
        merge.arg("merge").arg("--out").arg(out.join("merged"));
        for shard in 1..=SHARDS {
            let part = out.join(format!("shard_{shard}"));
            let mut regress = many_configurations(out, count)?;
            cost(regress.args(["--shard", &format!("{shard}/{SHARDS}"), "--out"]).arg(&part))?;
            merge.arg(part);
        }
        let Cost { processor, megabytes, .. } = cost(&mut merge)?;
        let figure = format!("{processor:.2} s, {megabytes:.0} MB");
        row(&format!("merge of {count} configurations of 200 cases"), figure);
    }
    Ok(())
}
