//! Running `vvp`, and reading what it prints and dumps.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::TOP;
use super::compile::{Icarus, located};
use crate::Simulator;
use crate::design::Origins;
use crate::design::wrapper::MODULE;
use crate::external::waves::Writer;
use crate::external::{Elaborated, Printed};

pub(super) struct Simulation {
    pub icarus: Icarus,
    pub program: PathBuf,
    pub origins: Origins,
    /// The `file:line` of each check in an `initial` block.
    pub initial_checks: BTreeSet<String>,
}

impl Simulation {
    /// What a line says, if it ends the run. `later` are the lines after it.
    fn failure(&self, line: &str, later: &[&str], assertions: bool) -> Option<String> {
        // Output that lacks its line break may come first.
        let (at, kind) =
            ["FATAL: ", "ERROR: "].into_iter().find_map(|kind| Some((line.find(kind)?, kind)))?;
        let (file, number, text) = located(&line[at + kind.len()..])?;
        let place = format!("{}:{number}", self.origins.resolve(file).display());
        if text.starts_with("$readmem") {
            return Some(format!("{place}: {text}"));
        }
        // This line tells `$error` and `$fatal` from a `$display` that looks like them.
        let (time, scope) = later
            .iter()
            .find_map(|line| line.strip_prefix("       Time: ")?.split_once(" Scope: "))?;
        // Icarus 12 puts two blanks after the time.
        let is_initial =
            time.trim() == "0" && self.initial_checks.contains(&format!("{file}:{number}"));
        let scope = scope.trim_start_matches(&format!("{TOP}.{MODULE}."));
        let text = if text.is_empty() { "'assert' failed" } else { text };
        (assertions || is_initial || kind == "FATAL: ")
            .then(|| format!("{place}: Assertion failed in {scope}: {text}"))
    }
}

impl Elaborated for Simulation {
    fn simulator(&self) -> Simulator {
        Simulator::Icarus
    }

    fn version(&self) -> &str {
        &self.icarus.version
    }

    fn command(&self, module: &Path, dump: Option<&Path>) -> Command {
        let mut command = Command::new(&self.icarus.runtime);
        // `-n` makes `$stop` end the run.
        command.env_remove("IVERILOG_DUMPER").args(["-n", "-m"]).arg(module).arg(&self.program);
        match dump {
            Some(path) => {
                command.arg(OsString::from_iter(["+spwsim_dump=".as_ref(), path.as_os_str()]))
            }
            None => command.arg("-none"),
        };
        command
    }

    fn read_printed(&self, text: &str, assertions: bool) -> Printed {
        let lines: Vec<_> = text.lines().filter(|line| !line.starts_with("VCD info: ")).collect();
        let failure = |at: usize| {
            self.failure(lines[at], &lines[at + 1..lines.len().min(at + 100)], assertions)
        };
        let failure = (0..lines.len()).find_map(failure);
        let log = lines.iter().flat_map(|line| [line, "\n"]).collect::<String>();
        Printed { log: log.replace(&format!("{TOP}.{MODULE}."), ""), failure, ..Printed::default() }
    }

    fn read_dump(&self, dump: &[u8], writer: &mut Writer) {
        let dump = String::from_utf8_lossy(dump);
        let (header, changes) = dump.split_once("$enddefinitions").unwrap_or_default();
        let (mut scopes, mut signals, mut femtoseconds) = (Vec::new(), HashMap::new(), 1000);
        for command in header.split("$end") {
            match command.split_whitespace().collect::<Vec<_>>()[..] {
                ["$timescale", unit] if unit.ends_with("fs") => {
                    femtoseconds = unit.trim_end_matches("fs").parse().unwrap_or(1);
                }
                ["$scope", _, name] => scopes.push(name),
                ["$upscope"] => _ = scopes.pop(),
                ["$var", kind, width, code, ref name @ ..]
                    if kind != "real" && scopes.len() >= 3 =>
                {
                    let Some(width) = width.parse().ok().filter(|&width| width > 0) else {
                        continue;
                    };
                    let signal = *signals.entry(code).or_insert_with(|| writer.add_signal(width));
                    let path = scopes[3..].iter().map(|&scope| scope.to_owned());
                    writer.add_variable(path.chain([name.join(" ")]), signal);
                }
                _ => {}
            }
        }
        let mut time = 0;
        for (first, rest) in changes.lines().filter_map(|line| line.split_at_checked(1)) {
            let (value, code) = match first {
                "#" => {
                    time = rest
                        .parse()
                        .map_or(time, |ticks: u128| (ticks * femtoseconds).div_ceil(1000) as u64);
                    continue;
                }
                "b" => rest.split_once(' ').unwrap_or_default(),
                "0" | "1" | "x" | "z" => (first, rest),
                _ => continue,
            };
            if let Some(&signal) = signals.get(code) {
                writer.change(time, signal, value.as_bytes());
            }
        }
    }
}
