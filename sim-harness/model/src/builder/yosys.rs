//! Running Yosys.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use spwsim_text::{Diagnostic, Place, Source};

use crate::Error;
use crate::design::{Design, parameters};
use crate::store::cache::{put, read};
use crate::store::tools::{optional_tool, run, stamp, which};
use crate::verilator::Workspace;

/// Leaves the core, with its parameters set, as the top module.
const TOP: &str = "\
hierarchy -check -top spwsim_parameters
setattr -mod -unset top
delete spwsim_parameters
hierarchy -auto-top
";

/// From there to a flat netlist whose cells are still the operators that the designer wrote.
/// Instances lose their place in the source, so that each cell keeps only its own.
/// `-mux_undef` drops the multiplexers that Yosys makes up for functions and memory writes.
const ELABORATE: &str = "\
proc
chformal -remove
setattr -unset src * %C
setattr -unset keep_hierarchy
setattr -mod -unset keep_hierarchy
flatten
opt -mux_undef -nodffe -nosdff
wreduce -keepdc
memory_collect
setundef -undriven -zero
opt -nodffe -nosdff
";

/// Where Yosys lists the files that it has read, as a rule for `make`.
pub(super) const FILES_READ: &str = "read.d";

pub(super) struct Yosys {
    program: PathBuf,
}

impl Yosys {
    pub fn find() -> Result<Self, Error> {
        Ok(Self { program: optional_tool("yosys")? })
    }

    pub fn stamp(&self) -> String {
        stamp(&self.program)
    }

    /// One of the cell libraries that come with Yosys.
    pub fn shared_file(&self, name: &str) -> Option<PathBuf> {
        let program = self.program.canonicalize().ok()?;
        let folders = ["share", "../share/yosys"].map(|folder| program.with_file_name(folder));
        folders.iter().find_map(|folder| folder.join(name).canonicalize().ok())
    }

    /// The logic prover that comes with Yosys.
    pub fn abc(&self) -> Result<PathBuf, Error> {
        let beside = self.program.with_file_name("yosys-abc");
        let found =
            [&*beside.to_string_lossy(), "yosys-abc", "berkeley-abc"].into_iter().find_map(which);
        found.ok_or_else(|| Error::tool("`yosys-abc` was not found", "it comes with Yosys"))
    }

    /// Gives Yosys's message if it fails.
    pub fn run(&self, folder: &Path, script: &str) -> Result<Option<String>, Error> {
        put(&folder.join("script.ys"), script)?;
        let output = run(Command::new(&self.program).current_dir(folder).args([
            "-q",
            "-q",
            "-E",
            FILES_READ,
            "script.ys",
        ]))?;
        let text = String::from_utf8_lossy(&output.stderr);
        let message = text.lines().find(|line| line.contains("ERROR: ")).map(str::to_owned);
        Ok((!output.status.success()).then(|| message.unwrap_or_else(|| output.status.to_string())))
    }

    /// Runs a script on a netlist.
    pub fn transform(&self, folder: &Path, netlist: &str, script: &str) -> Result<(), Error> {
        put(&folder.join("netlist.il"), netlist)?;
        match self.run(folder, &format!("read_rtlil netlist.il\n{script}"))? {
            Some(message) => Err(Error::tool(
                format!("Yosys failed: {message:.300}"),
                "try another `--seed`, or a later Yosys",
            )),
            None => Ok(()),
        }
    }

    /// The netlist, and the list of mutants.
    pub fn sample(
        &self,
        design: &Design,
        workspace: &Workspace,
        count: u32,
        seed: u32,
    ) -> Result<(String, String), Error> {
        let (folder, top) = (workspace.path(), &design.configuration.top);
        let mut script = reading(design, workspace)?;
        let _ = writeln!(
            script,
            "{ELABORATE}rename -top {top}\nwrite_rtlil netlist.il\nwrite_json netlist.json"
        );
        let mut unmeasured = design.configuration.unmeasured.clone();
        unmeasured.extend(design.supply.files.keys().cloned());
        if !unmeasured.is_empty() {
            let sources = workspace.sources();
            let own =
                sources.iter().filter(|one| !unmeasured.contains(&design.origins.resolve(one)));
            let cells: String = own.map(|source| format!(" a:src={source}:*")).collect();
            let _ = writeln!(script, "select -none\nselect -add{cells}");
        }
        let _ = writeln!(script, "mutate -list {count} -seed {seed} -o list.txt");
        match self.run(folder, &script)? {
            Some(message) => Err(diagnostic(design, &message).into()),
            None => Ok((read(&folder.join("netlist.il"))?, read(&folder.join("list.txt"))?)),
        }
    }
}

/// The commands that read a design, and elaborate it with its parameters as the top module.
pub(super) fn reading(design: &Design, workspace: &Workspace) -> Result<String, Error> {
    let (folder, top) = (workspace.path(), &design.configuration.top);
    // Unlike `chparam`, an instance can set a parameter of any type.
    let overrides = parameters::overrides(&design.verilog_parameters()?);
    let mut preamble =
        format!("module spwsim_parameters; \\{top} {overrides} core (); endmodule\n");
    for define in &design.defines {
        let _ = writeln!(preamble, "`define {}", define.replacen('=', " ", 1));
    }
    put(&folder.join("parameters.v"), preamble)?;

    let includes: String =
        (0..design.origins.folders.len()).map(|index| format!(" -Ii{index}")).collect();
    let mut script = "read_verilog -defer parameters.v\n".to_owned();
    for source in workspace.sources().iter().filter(|source| !source.ends_with(".vlt")) {
        let language = if source.ends_with(".sv") { " -sv" } else { "" };
        let _ = writeln!(script, "read_verilog -defer{language}{includes} {source}");
    }
    Ok(script + TOP)
}

/// Reads `s0/core.v:12: ERROR: ...`.
pub(super) fn diagnostic(design: &Design, message: &str) -> Diagnostic {
    let (place, cause) = message.split_once("ERROR: ").unwrap_or(("", message));
    let cause = format!("Yosys cannot read this: {cause:.300}");
    let mut parts = place.split(':');
    let file = design.origins.resolve(parts.next().unwrap_or(""));
    let line = parts.next().and_then(|line| line.split('.').next()?.parse().ok());
    let error = match (Source::read(&file), line) {
        (Ok(source), Some(line @ 1..)) => source.error(line, 1, cause),
        (Ok(_), _) => Diagnostic::new(Place::file(&file), cause),
        (Err(_), _) => design.configuration.error("sources", cause),
    };
    error.with_help(
        "this needs code that Yosys can synthesise; put other code inside `ifndef SYNTHESIS",
    )
}
