//! What a router carries, how long it takes, and what a network costs to simulate.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::measure::{Cost, Outcome, cost, row, spwsim};
use crate::simulating::pace;

/// Both ends of every link send at the router's top rate.
const START: &str = "
    REPEAT $LINKS AS i
      TB_SPWR_CTRL[(i + 1)] LINKCLOCK FAST 100 Mb/s
      TB_SPWR_CTRL[(i + 1)] LINKSTART ON
    END
    TB WAIT 30 us
";

fn run(folder: &Path, script: &str, arguments: &[&str]) -> Outcome<Cost> {
    let path = folder.join("benchmark.cmd");
    fs::write(&path, script)?;
    cost(spwsim().arg("run").arg(path).args(arguments))
}

/// The number after each `word` in the log.
fn figures(cost: &Cost, word: &str) -> Outcome<Vec<f64>> {
    let numbers =
        cost.output.split(word).skip(1).map(|rest| rest.split(' ').next().unwrap_or("").parse());
    Ok(numbers.collect::<Result<_, _>>()?)
}

/// The cargo rate between a codec and its partner, each sending these packets to the other.
fn direct_link(folder: &Path, packets: usize, length: usize) -> Outcome<f64> {
    let script = format!(
        "UUT_CTRL TXRATE 1
         UUT_CTRL LINK_START ON
         {START}
         LET since = NOW
         REPEAT {packets}
           UUT_DATA_CTRL TRANSMIT_PACKET 1 s 01 {length} 01
           TB_SPWR_DATA_CHECK RECEIVE_PACKET 1 s 01 {length} 01
           TB_SPWR_DATA_CTRL TRANSMIT_PACKET 1 s 80 {length} 01
           UUT_DATA_CHECK RECEIVE_PACKET 1 s 80 {length} 01
         END
         TB SYNC
         TB MEASURE cargo ({packets} * {length} * 8 / (NOW - since))"
    );
    Ok(*figures(&run(folder, &script, &[])?, "cargo: measured ")?
        .first()
        .ok_or("no rate was measured")?)
}

pub fn against_a_direct_link() -> Outcome {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    for (config, ports) in [("1", 5), ("5", 13), ("7", 32)] {
        let device = ["--device", "router", "--config", config];
        for (packets, length) in [(600, 4), (100, 32), (4, 1024)] {
            let script = format!(
                "{START}
                 REPEAT $LINKS AS i
                   LET next = (i + 1) % LINKS + 1
                   TB_TRAFFIC FLOW (i + 1) $next {packets} {length} {length} $next
                 END
                 TB_TRAFFIC RUN 1 s"
            );
            let worst = figures(&run(folder, &script, &device)?, "throughput ")?
                .into_iter()
                .fold(f64::MAX, f64::min);
            let direct = direct_link(folder, packets, length)?;
            row(
                &format!("{ports} ports, {length}-byte packets: worst port / direct link"),
                format_args!("{worst:.2} / {direct:.2} Mb/s = {:.3}", worst / direct),
            );
        }
        // Lone packets, at every phase of the clocks and of the NULLs.
        let lone = "REPEAT 100\nTB_TRAFFIC FLOW 1 2 1 4 4 02\nTB_TRAFFIC RUN 1 ms QUIET (RANDOM(500, 900) * 1 ns)\nEND";
        let latencies = figures(&run(folder, &format!("{START}{lone}"), &device)?, "latency ")?;
        let [least, most] = [f64::min, f64::max]
            .map(|pick| 1e3 * latencies.iter().copied().reduce(pick).unwrap_or(0.0));
        row(
            &format!("{ports} ports: port-to-port latency"),
            format_args!("{least:.0} to {most:.0} ns"),
        );
    }
    Ok(())
}

/// A ring of routers, each with a partner that sends to the next. No two clocks are alike.
fn ring(routers: usize) -> Outcome<String> {
    let (mut nodes, mut cables) = (String::new(), String::new());
    for index in 0..routers {
        let (system, link) = (49_800 + 5 * index, 99_700 + 7 * index);
        writeln!(nodes, "  p{index}: partner")?;
        writeln!(
            nodes,
            "  r{index}: {{device: router, clocks: {{SYSCLK: {system} kHz, TXCLK: {link} kHz}}}}"
        )?;
        writeln!(cables, "  - [p{index}, r{index}.1]")?;
        writeln!(cables, "  - {{ends: [r{index}.2, r{}.3], delay: 10 ns}}", (index + 1) % routers)?;
    }
    Ok(format!("nodes:\n{nodes}cables:\n{cables}"))
}

pub fn growth() -> Outcome {
    let folder = tempfile::tempdir()?;
    let network = folder.path().join("ring.yaml");
    let device = ["--device", network.to_str().ok_or("the temporary folder has an odd name")?];
    let script = format!(
        "{START}
         REPEAT $LINKS AS i
           TB_TRAFFIC FLOW (i + 1) ((i + 1) % LINKS + 1) 50 100 100 02 01
         END
         TB_TRAFFIC RUN 1 s"
    );
    let mut smallest = None;
    for routers in [4, 16, 64] {
        fs::write(&network, ring(routers)?)?;
        run(folder.path(), "TB WAIT 0", &device)?;
        let each =
            1.0 / pace(&run(folder.path(), &script, &device)?, "completed)")? / routers as f64;
        let growth = each / *smallest.get_or_insert(each);
        row(
            &format!("{routers} routers: seconds per router and simulated ms"),
            format_args!("{each:.2}, which is {growth:.2} of the cost with 4"),
        );
    }
    Ok(())
}
