//! Running GHDL's simulator, and reading what it prints and dumps.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::Simulator;
use crate::external::waves::Writer;
use crate::external::{Elaborated, Printed};
use crate::vhdl::{Message, Severity, Simulation, Trace};

pub(super) struct Prepared {
    pub simulation: Simulation,
    pub version: String,
    pub _folder: TempDir,
}

impl Prepared {
    /// The files that the VHDL reads as it is elaborated, and what they hold.
    pub fn data_files(&self) -> impl Iterator<Item = &(PathBuf, Vec<u8>)> {
        self.simulation.data_files().iter().filter_map(|file| file.found.as_ref())
    }
}

fn located(message: &Message, what: &str) -> String {
    let place =
        message.place.as_ref().map(|place| format!("{}:{}: ", place.path.display(), place.line));
    format!("{}{what}{}", place.unwrap_or_default(), message.text)
}

impl Elaborated for Prepared {
    fn simulator(&self) -> Simulator {
        Simulator::Ghdl
    }

    fn version(&self) -> &str {
        &self.version
    }

    fn command(&self, module: &Path, dump: Option<&Path>) -> Command {
        let option =
            |name: &str, path: &Path| OsString::from_iter([name.as_ref(), path.as_os_str()]);
        let mut command = self.simulation.command();
        command.args(["--assert-level=none", "--ieee-asserts=disable", "--max-stack-alloc=0"]);
        command.arg(option("--vpi=", module)).args(dump.map(|path| option("--wave=", path)));
        command
    }

    fn read_printed(&self, text: &str, assertions: bool) -> Printed {
        let mut printed =
            Printed { files_opened: self.simulation.files_opened(text), ..Printed::default() };
        let failure = |message: &Message| match message.severity {
            Severity::Remark => None,
            // Until reset has taken hold, signals are `U`. Severity `failure` ends any simulation.
            Severity::Assertion => {
                let counts =
                    assertions || message.is_fatal || self.simulation.is_on_generics(message);
                counts.then(|| located(message, "Assertion failed: "))
            }
            Severity::Overflow => {
                Some(located(message, "a value in the core is out of its range: "))
            }
            Severity::Stop => Some(located(message, "")),
        };
        let mut rest = text;
        for line in text.split_inclusive('\n') {
            match self.simulation.messages(line).first() {
                // The lines after a run-time error may give its place, and say nothing else.
                Some(Message { severity: Severity::Overflow | Severity::Stop, .. }) => {
                    let whole = self.simulation.messages(rest);
                    printed.failure = printed.failure.or_else(|| failure(whole.first()?));
                    break;
                }
                Some(message) => {
                    printed.failure = printed.failure.or_else(|| failure(message));
                    printed.log += &(located(message, "") + "\n");
                }
                // GHDL takes a division by zero for a fault of its own, and describes itself.
                None if line.contains("GHDL Bug occurred") => {
                    let whole = self.simulation.messages(rest);
                    printed.failure = printed.failure.or_else(|| failure(whole.first()?));
                    break;
                }
                None if Simulation::is_own_output(line) => {}
                None => printed.log += line,
            }
            rest = &rest[line.len()..];
        }
        printed
    }

    fn read_dump(&self, dump: &[u8], writer: &mut Writer) {
        let Some(trace) = Trace::open(dump) else { return };
        let mut signals = Vec::new();
        for (path, width) in trace.variables() {
            signals.push(writer.add_signal(width));
            writer.add_variable(path.iter().cloned(), signals[signals.len() - 1]);
        }
        trace.play(|femtoseconds, variable, value| {
            writer.change(femtoseconds.div_ceil(1000), signals[variable], value);
        });
    }
}
