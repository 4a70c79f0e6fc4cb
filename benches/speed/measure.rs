//! Runs a command, and says what it cost.

use std::error::Error;
use std::ffi::OsStr;
use std::process::Command;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub struct Cost {
    /// Seconds of processor time, its children included.
    pub processor: f64,
    /// Seconds on the clock.
    pub wall: f64,
    /// The peak memory of its largest process.
    pub megabytes: f64,
    /// Both of its streams.
    pub output: String,
}

/// A command whose cost GNU time will report.
pub fn timed(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("time");
    command.args(["-f", "\n%U %S %e %M"]).arg(program);
    command
}

/// The command under test, timed.
pub fn spwsim() -> Command {
    timed(env!("CARGO_BIN_EXE_spwsim"))
}

/// Runs a [`timed`] command, which must succeed.
pub fn cost(command: &mut Command) -> Outcome<Cost> {
    let finished = command.output().map_err(|cause| format!("cannot run GNU time: {cause}"))?;
    let output = String::from_utf8_lossy(&[finished.stdout, finished.stderr].concat()).into_owned();
    let figures = output.lines().last().unwrap_or_default().split(' ').map(str::parse);
    match figures.collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(&[user, system, wall, kilobytes]) if finished.status.success() => {
            Ok(Cost { processor: user + system, wall, megabytes: kilobytes / 1024.0, output })
        }
        _ => {
            eprintln!("{output}");
            Err(format!("{command:?} failed").into())
        }
    }
}

/// One line of a benchmark's table.
pub fn row(name: &str, figure: impl std::fmt::Display) {
    println!("  {name:<58} {figure}");
}
