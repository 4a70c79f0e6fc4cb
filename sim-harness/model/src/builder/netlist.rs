//! What Yosys makes of a design or of a cell library, and the prover that comes with it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};
use spwsim_text::{Diagnostic, Place, Source};

use super::Builder;
use super::yosys::{FILES_READ, Yosys, diagnostic, reading};
use crate::design::{Design, Origins, Probe};
use crate::store::cache::{Key, put, read};
use crate::store::tools::run;
use crate::{Configuration, Error};

/// The file that the commands write.
const OUTPUT: &str = "result";

#[derive(Serialize, Deserialize)]
struct Record {
    text: String,
    vhdl_names: BTreeMap<String, Vec<String>>,
    probes: BTreeSet<Probe>,
}

/// What Yosys has written of a design.
pub struct Synthesised {
    /// The netlist.
    pub text: String,
    /// The VHDL's name for each bit of each converted register and memory.
    pub vhdl_names: BTreeMap<String, Vec<String>>,
    /// The files that it read, besides the sources.
    pub files_read: BTreeSet<PathBuf>,
    origins: Origins,
}

impl Synthesised {
    /// The user's name for a file that the netlist names.
    pub fn source(&self, staged: &str) -> PathBuf {
        self.origins.resolve(staged)
    }
}

#[doc(hidden)]
impl Builder {
    /// Has Yosys read a configuration and run `commands`, the last of which lacks only the name of
    /// the file that it writes.
    pub fn synthesise(&self, of: &Configuration, commands: &str) -> Result<Synthesised, Error> {
        let (yosys, design) = (Yosys::find()?, Design::read(of)?);
        let key = design.key.clone().with(commands).with(yosys.stamp());
        let key = key.with_all([include_str!("netlist.rs"), include_str!("yosys.rs")]).finish();
        let is_current = |record: &Record| design.unchanged(&record.probes);
        let record = self.cache.record("netlists", &key, is_current, || {
            let workspace = self.verilator.workspace(&design)?;
            let folder = workspace.path();
            let script = format!("{}{commands} {OUTPUT}\n", reading(&design, &workspace)?);
            let mut images = Vec::new();
            let probes = design.steady_probes(design.probes([].into_iter()), || {
                while let Some(message) = yosys.run(folder, &script)? {
                    match lend_image(&message, folder) {
                        Some(image) => images.push(image),
                        None => return Err(diagnostic(&design, &message).into()),
                    }
                }
                let rule = read(&folder.join(FILES_READ))?;
                let included = rule.split_whitespace().filter(|file| is_users(file, &design));
                Ok(design.probes(included.chain(images.iter().map(String::as_str))))
            })?;
            Ok(Record {
                text: read(&folder.join(OUTPUT))?,
                vhdl_names: vhdl_names(&design),
                probes,
            })
        })?;
        Ok(Synthesised {
            files_read: design.files_found(&record.probes, BTreeSet::new()),
            text: record.text,
            vhdl_names: record.vhdl_names,
            origins: design.origins,
        })
    }

    /// A file in the cache that holds this Verilog.
    pub fn stored_verilog(&self, name: &str, text: &str) -> Result<PathBuf, Error> {
        let key = Key::default().with(name).with(text).finish();
        Ok(self.cache.entry("netlists", &key, |folder| put(&folder.join(name), text))?.join(name))
    }

    /// A file of Verilog models for the cells of a Liberty file.
    pub fn liberty_models(&self, liberty: &Path) -> Result<PathBuf, Error> {
        const SCRIPT: &str = "read_liberty -ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch cells.lib\n\
             write_verilog -noattr cells.v\n";
        let (yosys, source) = (Yosys::find()?, Source::read(liberty)?);
        let key = Key::default().with(source.text()).with(SCRIPT).with(yosys.stamp()).finish();
        let folder = self.cache.entry("netlists", &key, |folder| {
            let scratch = self.cache.scratch()?;
            put(&scratch.path().join("cells.lib"), source.text())?;
            if let Some(message) = yosys.run(scratch.path(), SCRIPT)? {
                let cause = message.trim_start_matches("ERROR: ");
                let message = format!("Yosys cannot read this Liberty file: {cause:.300}");
                let error = Diagnostic::new(Place::file(liberty), message);
                return Err(error.with_help("give the library's Verilog models instead").into());
            }
            put(&folder.join("cells.v"), read(&scratch.path().join("cells.v"))?)
        })?;
        Ok(folder.join("cells.v"))
    }

    /// The models of Yosys's own gates, such as `$_AND_`.
    pub fn yosys_gate_models(&self) -> Option<PathBuf> {
        Yosys::find().ok()?.shared_file("simcells.v")
    }

    /// Whether the output of a machine in BLIF is always low; `None` if ABC cannot tell in the time.
    pub fn is_never_high(&self, blif: &str, seconds: u32) -> Result<Option<bool>, Error> {
        let yosys = Yosys::find()?;
        // `pdr` is for a machine with latches, and `iprove` for one that is left with none.
        let script = format!("read_blif machine.blif; strash; scleanup; pdr -T {seconds}; iprove");
        let key = Key::default().with(blif).with(&script).with(yosys.stamp()).finish();
        self.cache.record(
            "proofs",
            &key,
            |_| true,
            || {
                let scratch = self.cache.scratch()?;
                put(&scratch.path().join("machine.blif"), blif)?;
                let mut command = Command::new(yosys.abc()?);
                let output = run(command.current_dir(scratch.path()).args(["-s", "-c", &script]))?;
                let text = String::from_utf8_lossy(&output.stdout);
                let says = |words| text.lines().any(|line| line.starts_with(words));
                Ok(if text.contains("is combinational") {
                    [("UNSATISFIABLE", true), ("SATISFIABLE", false)]
                        .into_iter()
                        .find(|it| says(it.0))
                        .map(|it| it.1)
                } else if says("Property proved.") {
                    Some(true)
                } else {
                    text.contains("was asserted in frame").then_some(false)
                })
            },
        )
    }
}

/// Whether a file that Yosys has read is one that the design includes, and not one of spwsim's or its own.
fn is_users(file: &str, design: &Design) -> bool {
    design.origins.resolve(file) != Path::new(file)
}

/// A simulation looks for a memory image in the working folder. If Yosys has missed one that is
/// there, this puts it where Yosys looks, and gives its name.
fn lend_image(message: &str, folder: &Path) -> Option<String> {
    let name = message.split_once("Can not open file `")?.1.split_once('`')?.0;
    let stays_inside = Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let copy = Some(folder.join(name)).filter(|copy| stays_inside && !copy.exists())?;
    fs::create_dir_all(copy.parent()?).ok()?;
    fs::copy(name, copy).ok().map(|_| name.into())
}

fn vhdl_names(design: &Design) -> BTreeMap<String, Vec<String>> {
    let converted = design.vhdl.iter().filter_map(|vhdl| vhdl.converted.get());
    let variables = converted.flat_map(|(converted, _)| converted.register_names());
    variables.map(|(path, bits)| (path, bits.into_iter().map(|bit| bit.signal).collect())).collect()
}
