//! Running `iverilog`, and reducing its messages to the user's file and line.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::{Command, Output};

use spwsim_text::{Diagnostic, Diagnostics, Place, Source};
use tempfile::TempDir;

use super::{PROGRAM, TOP};
use crate::Error;
use crate::design::wrapper::{self, Wrapper};
use crate::design::{Design, Probe};
use crate::store::cache::{Cache, put, read};
use crate::store::tools::{optional_tool, run, stamp, version_of, which};

const BENCH: &str = "spwsim_pins.sv";
/// Files that go around a `.v` file, in which the words that SystemVerilog has taken are free.
const KEYWORDS: [(&str, &str); 2] =
    [("spwsim_begin.v", "`begin_keywords \"1364-2005\"\n"), ("spwsim_end.v", "`end_keywords\n")];
/// Later errors mostly follow from the first ones.
const SHOWN: usize = 10;

#[derive(Clone)]
pub(super) struct Icarus {
    compiler: PathBuf,
    pub runtime: PathBuf,
    pub version: String,
}

impl Icarus {
    pub fn find() -> Result<Self, Error> {
        let compiler = optional_tool("iverilog")?;
        let beside = compiler.with_file_name("vvp");
        let runtime = which(&beside.to_string_lossy()).or_else(|| which("vvp"));
        let runtime =
            runtime.ok_or_else(|| Error::tool("`vvp` was not found", "it comes with iverilog"))?;
        Ok(Self { compiler, runtime, version: version_of("iverilog")? })
    }

    pub fn identity(&self) -> String {
        format!("{} {}", self.version, stamp(&self.compiler))
    }
}

/// A folder with a design's sources in it.
pub(super) struct Workspace<'a> {
    design: &'a Design<'a>,
    icarus: &'a Icarus,
    folder: TempDir,
    sources: Vec<String>,
}

impl<'a> Workspace<'a> {
    pub fn new(cache: &Cache, icarus: &'a Icarus, design: &'a Design) -> Result<Self, Error> {
        let (folder, mut sources) = (cache.scratch()?, Vec::new());
        for source in design.stage(folder.path())? {
            match source.rsplit('.').next() {
                Some("vlt") => {}
                Some("v") => sources.extend([KEYWORDS[0].0.into(), source, KEYWORDS[1].0.into()]),
                _ => sources.push(source),
            }
        }
        KEYWORDS.iter().try_for_each(|(name, text)| put(&folder.path().join(name), text))?;
        put(&folder.path().join("options"), "+timescale+1ns/1ps\n")?;
        Ok(Self { design, icarus, folder, sources })
    }

    /// Compiles the design under `bench`. Gives the program's text, and the files that it included.
    pub fn compile(
        &self,
        bench: &str,
        wrapper: Option<&Wrapper>,
    ) -> Result<(String, BTreeSet<Probe>), Error> {
        let (folder, design) = (self.folder.path(), self.design);
        put(&folder.join(wrapper::FILE), wrapper.map_or("", |wrapper| &wrapper.text))?;
        put(&folder.join(BENCH), format!("`timescale 1ns/1ps\n{bench}"))?;
        let mut command = Command::new(&self.icarus.compiler);
        command.current_dir(folder).args([
            "-g2012",
            "-gspecify",
            "-Wselect-range",
            "-c",
            "options",
        ]);
        command
            .args(["-s", TOP, "-o", PROGRAM, "-Mall=files"])
            .args(design.preprocessor_arguments());
        // As with Verilator, a missing module is looked for in a file of that name.
        command
            .args((0..design.origins.folders.len()).map(|index| format!("-yi{index}")))
            .arg("-Y.sv");
        command.args(&self.sources).args([wrapper::FILE, BENCH]);
        let probes = design.steady_probes(BTreeSet::new(), || {
            self.check(&run(&mut command)?, wrapper)?;
            let files = read(&folder.join("files"))?;
            Ok(design.probes(files.lines().filter(|file| !file.starts_with("spwsim_"))))
        })?;
        Ok((read(&folder.join(PROGRAM))?, probes))
    }

    /// Fails if `iverilog` did, or if it has passed over something that changes the design.
    fn check(&self, output: &Output, wrapper: Option<&Wrapper>) -> Result<(), Error> {
        let text = String::from_utf8_lossy(&output.stderr);
        let mut errors = Diagnostics::default();
        for (file, line, message) in text.lines().filter_map(located) {
            let says = |words: &str| message.contains(words);
            let is_ours = file.starts_with("spwsim_");
            let is_error = match message.split(':').next().unwrap_or_default() {
                "warning" => is_ours && !says("timescale") || says("undefined (and assumed null)"),
                "sorry" => {
                    says("assert") || (!output.status.success() && !says("will be included"))
                }
                "" => false,
                _ => !output.status.success() || says("Include file"),
            };
            if is_error && errors.iter().count() < SHOWN {
                let error = self.diagnostic(file, line, message, wrapper);
                if !errors.iter().any(|known| known.place == error.place) {
                    errors.push(error);
                }
            }
        }
        errors.into_result(())?;
        if output.status.success() {
            return Ok(());
        }
        let message = format!(
            "iverilog failed ({}): {:.300}",
            output.status,
            text.lines().next().unwrap_or("")
        );
        Err(Error::tool(
            message,
            "it reads only a part of SystemVerilog; try the simulator `verilator`",
        ))
    }

    fn diagnostic(
        &self,
        file: &str,
        line: u32,
        message: &str,
        wrapper: Option<&Wrapper>,
    ) -> Diagnostic {
        let configuration = self.design.configuration;
        let kinds = ["error: ", "warning: ", "sorry: "];
        let text = kinds.iter().find_map(|kind| message.strip_prefix(kind)).unwrap_or(message);
        let (text, top) = (format!("{text:.300}"), &configuration.top);
        let like = |error: Diagnostic, name: &str| {
            error.with_nearest(name, self.design.words().into_iter().filter(|word| *word != name))
        };
        if file.starts_with("spwsim_") {
            let parameter =
                text.strip_prefix("parameter ").and_then(|rest| rest.split_once(" not found"));
            return if let Some((name, _)) = parameter {
                let name = name.trim_matches('`');
                let message = format!("`{top}` has no parameter named `{name}`");
                like(configuration.error(&format!("parameters.{name}"), message), name)
            } else if text.starts_with("Unknown module type") {
                like(
                    configuration.error("top", format!("the sources have no module named `{top}`")),
                    top,
                )
            } else {
                let blamed = wrapper
                    .filter(|_| file == wrapper::FILE)
                    .and_then(|it| it.blame(line, "", &text));
                blamed.unwrap_or_else(|| configuration.error("top", text))
            };
        }
        let help = if text.contains("Include file") {
            "add its folder to `include_dirs` in the device file"
        } else if text.starts_with("Unknown module type") {
            "add its file to `sources`; for a vendor primitive, add a behavioural model of it"
        } else if text.contains("assumed null") {
            "add the macro to `defines`, or list the file that defines it earlier in `sources`"
        } else {
            "Icarus Verilog reads only a part of SystemVerilog; it leaves out what is inside `ifndef __ICARUS__"
        };
        let path = self.design.origins.resolve(file);
        let text = text.split(" Try -g").next().unwrap_or_default();
        match Source::read(&path) {
            Ok(source) => source.error(line, 1, text),
            Err(_) => Diagnostic::new(Place { line, ..Place::file(&path) }, text),
        }
        .with_help(help)
    }
}

/// Splits `s0/core.v:12: error: ...`.
pub(super) fn located(text: &str) -> Option<(&str, u32, &str)> {
    let (file, rest) = text.split_once(':')?;
    let (line, message) = rest.split_once(':')?;
    Some((file, line.parse().ok()?, message.trim()))
}
