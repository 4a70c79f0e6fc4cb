//! Running Verilator: once on the core to learn its ports, and once on the wrapper.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use spwsim_text::Diagnostics;
use tempfile::TempDir;

use super::{Verilator, messages};
use crate::design::parameters::Elaborated;
use crate::design::wrapper::{self, Wrapper};
use crate::design::{Design, Probe, vhdl};
use crate::store::cache::{Cache, put, read};
use crate::store::tools::run;
use crate::{BuildOptions, Direction, Error, Language, Port, WaveFormat};

/// The name of the generated class, which is also the start of each generated file's name.
pub(super) const PREFIX: &str = "Vmodel";
const OUTPUT: &str = "out";
const CHECK_FILE: &str = "spwsim_check.sv";

const COMMON: &[&str] = &[
    "--cc",
    "--prefix",
    PREFIX,
    "--Mdir",
    OUTPUT,
    "--no-timing",
    "-Wno-fatal",
    "+1364-2005ext+v",
    "--timescale",
    "1ns/1ps",
    "--timescale-override",
    "/1ps",
];

/// The arguments for the wrapper.
pub(super) fn arguments(options: &BuildOptions) -> Vec<&'static str> {
    let mut arguments = vec!["--top-module", wrapper::MODULE, wrapper::FILE, "-O3", "--assert"];
    arguments.extend(["--x-initial", "unique", "--x-assign", "unique", "--output-split", "0"]);
    // This optimisation gets some trees of `^`, `&` and `~` wrong, from 5.006 to at least 5.026.
    arguments.push("-fno-const-bit-op-tree");
    arguments.extend(options.waves.map(|format| match format {
        WaveFormat::Vcd => "--trace",
        WaveFormat::Fst => "--trace-fst",
    }));
    if options.coverage {
        arguments.extend(["--coverage-line", "--coverage-toggle", "--coverage-user"]);
        // 5.006 splits the counters in a function from the arguments that their branches test.
        arguments.push("-fno-split");
    }
    arguments
}

/// A folder with a design's sources in it.
pub(crate) struct Workspace<'a> {
    design: &'a Design<'a>,
    verilator: &'a Verilator,
    folder: TempDir,
    sources: Vec<String>,
}

impl<'a> Workspace<'a> {
    pub fn new(cache: &Cache, verilator: &'a Verilator, design: &'a Design) -> Result<Self, Error> {
        let folder = cache.scratch()?;
        let sources = design.stage(folder.path())?;
        let mut workspace = Self { design, verilator, folder, sources };
        let converted =
            vhdl::stage(design, workspace.path(), cache, |file| workspace.elaborate(file))?;
        workspace.sources.extend(converted);
        Ok(workspace)
    }

    /// The names of the Verilog files, in an order fit to compile.
    pub fn sources(&self) -> &[String] {
        &self.sources
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Elaborates the core together with one more file, and gives what Verilator printed.
    pub fn elaborate(&self, file: &str) -> Result<String, Error> {
        let output = run(self.command().arg(file).args(self.core_arguments()?).arg("--lint-only"))?;
        messages::check(&output, self.design, None)?;
        Ok(String::from_utf8_lossy(&output.stderr).into_owned())
    }

    fn command(&self) -> Command {
        let mut command = self.verilator.command();
        command.current_dir(self.path()).args(COMMON).args(self.design.preprocessor_arguments());
        command.args(&self.verilator.options);
        // This reaches the files that Verilator finds for itself, too.
        if self.design.configuration.language == Some(Language::SystemVerilog) {
            command.arg("+1800-2017ext+v");
        }
        command.args(&self.sources);
        command
    }

    /// The arguments that make the core the top, with this configuration's parameters.
    fn core_arguments(&self) -> Result<Vec<String>, Error> {
        let parameters = self.design.verilog_parameters()?.into_iter();
        let top = ["--top-module".to_owned(), self.design.configuration.top.clone()];
        Ok(top
            .into_iter()
            .chain(parameters.map(|one| format!("-G{}={}", one.name, one.literal)))
            .collect())
    }

    /// Where the generated C++ is.
    pub fn output(&self) -> PathBuf {
        self.folder.path().join(OUTPUT)
    }

    /// The core's ports with this configuration's parameters.
    pub fn ports(&self) -> Result<(Vec<Port>, BTreeSet<Probe>), Error> {
        let arguments = self.core_arguments()?;
        let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
        let probes = self.run_until_steady(&arguments, None, BTreeSet::new())?;
        self.check_parameters()?;
        let header = read(&self.output().join(format!("{PREFIX}.h")))?;
        let ports = parse_ports(&header).map_err(|name| {
            let message = format!("the port `{name}` of this module is not a plain vector");
            let help = "an array or a struct must be declared in the module's header, with no `ifdef` there; wrap a core that has real or string ports";
            self.design.configuration.error("top", message).with_help(help)
        })?;
        Ok((ports, probes))
    }

    /// Has the core say, as it is elaborated, what it has made of each parameter.
    fn check_parameters(&self) -> Result<(), Error> {
        let (configuration, parameters) =
            (self.design.configuration, self.design.verilog_parameters()?);
        if parameters.is_empty() {
            return Ok(());
        }
        let mut text = format!(
            "module spwsim_check #(INDEX = 0, EXACT = 0, BITS = 0, string TYPE = \"\");\n\
             if (1) $fatal(0, \"{CHECK_FILE} %0d %0d %0d %s\", INDEX, EXACT, BITS, TYPE);\nendmodule\n"
        );
        for (index, parameter) in parameters.iter().enumerate() {
            let (top, name, value) = (&configuration.top, parameter.name, parameter.exactly());
            text += &format!(
                "bind \\{top} spwsim_check #({index}, {name} == {value}, $bits({name}), \
                 $typename({name})) spwsim_check_{index} ();\n"
            );
        }
        put(&self.path().join(CHECK_FILE), text)?;
        // As errors, the answers stop Verilator before the steps that take long.
        let stop = ["--lint-only", "-Werror-USERFATAL", "--error-limit", "100000"];
        let output = run(self.command().arg(CHECK_FILE).args(self.core_arguments()?).args(stop))?;
        let printed = String::from_utf8_lossy(&output.stderr);
        let (mut errors, mut unanswered) = (Diagnostics::default(), false);
        for (index, parameter) in parameters.iter().enumerate() {
            let mark = format!("{CHECK_FILE} {index} ");
            let answers = printed.lines().filter_map(|line| elaborated(line.split_once(&mark)?.1));
            // A module that instantiates itself answers once for each instance.
            match answers.max_by_key(|found| found.is_exact) {
                Some(found) => parameter.check(&found, configuration, &mut errors),
                // Line 4 holds the first `bind`.
                None if printed.contains(&format!("%Error: {CHECK_FILE}:{}:", index + 4)) => {
                    errors.push(parameter.misfit(configuration));
                }
                None => unanswered = true,
            }
        }
        errors.into_result(())?;
        if unanswered {
            let is_cause = |line: &&str| line.starts_with("%Error") && !line.contains("USERFATAL");
            let cause = printed.lines().find(is_cause).unwrap_or_default();
            let message =
                format!("Verilator cannot check the values of the parameters: {cause:.300}");
            return Err(configuration.error("parameters", message).into());
        }
        Ok(())
    }

    /// Translates the wrapper. `probes` are the included files as they were a moment ago.
    pub fn translate(
        &self,
        wrapper: &Wrapper,
        options: &BuildOptions,
        probes: BTreeSet<Probe>,
    ) -> Result<BTreeSet<Probe>, Error> {
        put(&self.folder.path().join(wrapper::FILE), &wrapper.text)?;
        self.run_until_steady(&arguments(options), Some(wrapper), probes)
    }

    fn run_until_steady(
        &self,
        arguments: &[&str],
        wrapper: Option<&Wrapper>,
        before: BTreeSet<Probe>,
    ) -> Result<BTreeSet<Probe>, Error> {
        self.design.steady_probes(before, || {
            let _ = fs::remove_dir_all(self.output());
            let output = run(self.command().args(arguments))?;
            messages::check(&output, self.design, wrapper)?;
            let listing = read(&self.output().join(format!("{PREFIX}__verFiles.dat")))?;
            let inputs = listing.lines().filter(|line| line.starts_with("S "));
            let is_users = |file: &&str| {
                ![wrapper::FILE, crate::vhdl::FILE].contains(file)
                    && !file.ends_with("verilator_bin")
                    && !Path::new(file).starts_with(&self.verilator.root)
            };
            Ok(self
                .design
                .probes(inputs.filter_map(|line| line.rsplit('"').nth(1)).filter(is_users)))
        })
    }
}

/// Reads the end of a line from [`CHECK_FILE`].
fn elaborated(answer: &str) -> Option<Elaborated> {
    let mut words = answer.splitn(3, ' ');
    let (is_exact, bits, kind) = (words.next()? == "1", words.next()?.parse().ok()?, words.next()?);
    let holds_text =
        ["string", "logic[", "bit[", "reg["].iter().any(|start| kind.starts_with(start));
    Some(Elaborated { is_exact, bits, is_number: !holds_text })
}

/// Reads lines such as `VL_IN8(&clk,0,0);`. Unlike Verilator's XML and JSON, every version writes
/// them. Fails with the name of a port of another kind.
fn parse_ports(header: &str) -> Result<Vec<Port>, String> {
    let lines = header.lines().map(str::trim).skip_while(|line| *line != "// PORTS");
    let declarations =
        lines.take_while(|line| *line != "// CELLS").filter(|line| line.ends_with(';'));
    let port = |line: &str| {
        let (kind, rest) = line.split_once("(&")?;
        let direction = match kind.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'W') {
            "VL_IN" => Direction::Input,
            "VL_OUT" => Direction::Output,
            "VL_INOUT" => Direction::Inout,
            _ => return None,
        };
        let mut fields = rest.trim_end_matches(");").split(',');
        let name = demangle(fields.next()?);
        let mut bound = || fields.next()?.parse::<i64>().ok();
        Some(Port { name, width: u32::try_from(bound()?.abs_diff(bound()?) + 1).ok()?, direction })
    };
    let name = |line: &str| {
        let rest = line.rsplit('&').next().unwrap_or(line).trim_start();
        demangle(rest.split([')', ',', ';', '[']).next().unwrap_or(rest))
    };
    declarations.map(|line| port(line).ok_or_else(|| name(line))).collect()
}

/// Verilator marks C++ keywords with `__SYM__`, and writes other characters as `__0` and hex.
fn demangle(name: &str) -> String {
    let mut rest = name.strip_prefix("__SYM__").unwrap_or(name);
    let mut result = String::new();
    while let Some((before, after)) = rest.split_once("__0") {
        let code = after.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok());
        result += before;
        result.extend(code.map(char::from));
        rest = after.get(2..).unwrap_or("");
    }
    result + rest
}
