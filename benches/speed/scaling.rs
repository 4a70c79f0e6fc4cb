//! Time and memory at one size and at ten times it.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{Cost, Outcome, cost, row, spwsim};
use crate::simulating::traffic;

type Job = fn(&Path, u64) -> Outcome<Cost>;

/// Each with its smaller size. The suite's longest script has under 1,000 lines.
const JOBS: [(&str, u64, Job); 4] = [
    ("bytes each way in one packet", 500_000, one_packet),
    ("packets of 10 bytes each way", 50_000, short_packets),
    ("lines of script", 2_000, long_script),
    ("configurations of 200 cases", 84, large_matrix),
];

fn one_packet(folder: &Path, bytes: u64) -> Outcome<Cost> {
    cost(spwsim().arg("run").arg(traffic(folder, 1, bytes)?))
}

fn short_packets(folder: &Path, packets: u64) -> Outcome<Cost> {
    cost(spwsim().arg("run").arg(traffic(folder, packets, 10)?))
}

fn long_script(folder: &Path, lines: u64) -> Outcome<Cost> {
    let start = "UUT_CTRL LINK_START ON\nTB_SPWR_CTRL LINKSTART ON\n";
    let pair = "UUT_DATA_CTRL TRANSMIT_PACKET 10 s 01 200\n\
                TB_SPWR_DATA_CHECK RECEIVE_PACKET 10 s 01 200\n";
    let script = folder.join("long.cmd");
    fs::write(&script, start.to_owned() + &pair.repeat(lines as usize / 2))?;
    cost(spwsim().arg("run").arg(script))
}

fn large_matrix(folder: &Path, count: u64) -> Outcome<Cost> {
    cost(many_configurations(folder, count)?.arg("--out").arg(folder.join(format!("out_{count}"))))
}

/// A regression over copies of configuration 10, so that the time is that of running and reporting.
pub fn many_configurations(folder: &Path, count: u64) -> Outcome<Command> {
    let setup = fs::canonicalize(
        "cmd-scripts/setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd",
    )?;
    let (matrix, script) = (folder.join("matrix.yaml"), folder.join("cases.cmd"));
    fs::write(&matrix, format!("- setup: {setup:?}\n").repeat(count as usize))?;
    let case = |number| format!("TB REF C.{number}\nUUT_STATUS SERIAL_DS VAL_NOW_EQUALS 0\n");
    fs::write(&script, (0..200).map(case).collect::<String>())?;
    let mut command = spwsim();
    command.arg("regress").arg("--matrix").arg(matrix).arg("--script").arg(script);
    Ok(command)
}

pub fn tenfold() -> Outcome {
    let folder = tempfile::tempdir()?;
    for (name, size, job) in JOBS {
        let (small, large) = (job(folder.path(), size)?, job(folder.path(), 10 * size)?);
        row(
            &format!("{size} and {} {name}", 10 * size),
            format_args!(
                "{:.2} and {:.2} s ({:.1} times); {:.0} and {:.0} MB",
                small.processor,
                large.processor,
                large.processor / small.processor,
                small.megabytes,
                large.megabytes
            ),
        );
    }
    Ok(())
}
