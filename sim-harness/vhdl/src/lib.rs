//! VHDL to Verilog, through GHDL's synthesis, and the check that the result is right.
//!
//! This crate serves `spwsim-model`, and has no API for users.

#![doc(hidden)]

mod adapter;
mod choices;
mod conversion;
mod data_files;
mod edits;
mod error;
#[cfg(test)]
mod fuzz;
mod ghdl;
mod message;
mod mixed;
mod names;
mod netlist;
mod probes;
mod registers;
mod repairs;
pub mod replay;
mod sensitivity;
mod simulation;
mod verilog;
mod workspace;
mod wrapper;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use spwsim_device::hdl::outline::{Entity, Outline};
use spwsim_device::{Configuration, Standard, hdl};
use spwsim_text::{Diagnostic, Place, Source};

pub use adapter::MARK as GUARD_MARK;
use adapter::Variant;
use conversion::Conversion;
pub use data_files::DataFile;
pub use error::{Error, check_room};
pub use ghdl::version as ghdl_version;
pub use message::{Message, Severity};
use names::Names;
pub use registers::BitName;
pub use simulation::trace::Trace;
pub use simulation::{Driving, Simulation};
use wrapper::{Setting, Wrapper};

/// The code that decides what Verilog is written. It is part of cache keys.
pub const RECIPE: &[&str] = &[
    include_str!("adapter.rs"),
    include_str!("choices.rs"),
    include_str!("conversion.rs"),
    include_str!("data_files.rs"),
    include_str!("edits.rs"),
    include_str!("message.rs"),
    include_str!("simulation/assertions.rs"),
    include_str!("simulation/mod.rs"),
    include_str!("simulation/packing.rs"),
    include_str!("simulation/shape.rs"),
    include_str!("simulation/waves.rs"),
    include_str!("ghdl.rs"),
    hdl::RECIPE,
    include_str!("mixed.rs"),
    include_str!("lib.rs"),
    include_str!("netlist.rs"),
    include_str!("names.rs"),
    include_str!("repairs/associations.rs"),
    include_str!("repairs/constants.rs"),
    include_str!("repairs/edges.rs"),
    include_str!("repairs/mod.rs"),
    include_str!("repairs/operators.rs"),
    include_str!("probes.rs"),
    include_str!("verilog/branches.rs"),
    include_str!("verilog/clocked.rs"),
    include_str!("verilog/coverage.rs"),
    include_str!("verilog/logic.rs"),
    include_str!("verilog/mod.rs"),
    include_str!("verilog/operands.rs"),
    include_str!("verilog/storage.rs"),
    include_str!("workspace.rs"),
    include_str!("wrapper.rs"),
];

/// The name under which Verilator sees the generated Verilog.
pub const FILE: &str = "spwsim_vhdl.sv";

/// One of the user's VHDL files.
struct File {
    source: Source,
    library: String,
    /// The name under which coverage points lead back to it.
    staged: String,
    /// Its folder's place in [`Design::folders`].
    folder: usize,
    names: Names,
}

/// A configuration's VHDL, and the Verilog that may instantiate it.
pub struct Design {
    files: Vec<File>,
    verilog: Vec<Source>,
    outline: Outline,
    standard: Option<Standard>,
    /// The top entity, unless the top is Verilog.
    top: Option<Entity>,
    /// Where data files are looked for: the folders of the sources, then that of the device file.
    folders: indexmap::IndexSet<PathBuf>,
    reads_files: bool,
    /// The name that the copies give each library whose units are among the plain sources.
    renames: HashMap<String, String>,
}

/// A design's VHDL as Verilog.
pub struct Converted {
    /// The modules, and an adapter under the name of each entity that is used.
    pub verilog: String,
    conversions: Vec<Conversion>,
}

impl Converted {
    /// The bits of each register and memory, from the least significant on. The key is the end of its
    /// name in the flattened Verilog, from the block in the adapter on: `vhdl0.wrapper.u._n12`.
    pub fn register_names(&self) -> std::collections::HashMap<String, Vec<BitName>> {
        registers::names(&self.conversions)
    }

    /// The files that the VHDL read.
    pub fn data_files(&self) -> impl Iterator<Item = &DataFile> {
        self.conversions.iter().flat_map(|conversion| &conversion.elaborated.data)
    }
}

impl Design {
    /// `vhdl` pairs each file with its staged name.
    pub fn new(
        configuration: &Configuration,
        vhdl: Vec<(Source, String)>,
        verilog: Vec<Source>,
    ) -> Result<Self, Error> {
        let mut folders = indexmap::IndexSet::new();
        let file = |(source, staged): (Source, String)| File {
            folder: folders.insert_full(data_files::folder_of(source.path())).0,
            names: Names::new(&hdl::lexer::tokens(source.text())),
            library: configuration.vhdl.library_of(source.path()).to_owned(),
            source,
            staged,
        };
        let mut files: Vec<_> = vhdl.into_iter().map(file).collect();
        let renames = edits::merge_libraries(&mut files);
        let others = verilog.iter().map(Source::path).chain([&*configuration.device_file]);
        folders.extend(others.map(data_files::folder_of));
        let reads =
            |file: &File| !data_files::names(&hdl::lexer::tokens(file.source.text())).is_empty();
        let reads_files = files.iter().any(reads);
        let mut outline = Outline::default();
        files.iter().for_each(|file| outline.add(&file.source, &file.library));
        outline.check_unique()?;
        let name = &configuration.top;
        let top = outline.entity(name).filter(|_| !mixed::defines_module(&verilog, name)).cloned();
        if top.is_none() && verilog.is_empty() {
            let error =
                configuration.error("top", format!("the sources have no entity named `{name}`"));
            return Err(error
                .with_nearest(name, outline.entities.iter().map(|entity| &*entity.name))
                .into());
        }
        Ok(Self {
            files,
            verilog,
            outline,
            standard: configuration.vhdl.standard,
            top,
            folders,
            reads_files,
            renames,
        })
    }

    /// The folders in which it looks for files, if it reads any. They are part of its key.
    pub fn data_folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.iter().map(PathBuf::as_path).filter(|_| self.reads_files)
    }

    fn declares_protected(&self, name: &str) -> bool {
        self.files.iter().any(|file| file.names.protected_types.contains(&name.to_lowercase()))
    }

    fn top_wrapper(&self, configuration: &Configuration) -> Result<Wrapper, Error> {
        let Some(top) = &self.top else {
            let message = format!("GHDL cannot simulate `{}`, which is Verilog", configuration.top);
            return Err(configuration.error("top", message).into());
        };
        Ok(Wrapper::new(&self.outline, top, &settings(configuration))?)
    }

    /// Whether the configuration's parameters are generics, which the conversion applies.
    pub fn has_top(&self) -> bool {
        self.top.is_some()
    }

    /// Converts in `folder`. `elaborate` runs Verilator on the Verilog sources and the given
    /// stand-ins for the entities, and gives what it printed.
    pub fn convert(
        &self,
        configuration: &Configuration,
        folder: &Path,
        coverage: bool,
        elaborate: impl FnOnce(&str) -> Result<String, Error>,
    ) -> Result<Converted, Error> {
        let mut converted = Converted {
            verilog: "/*verilator coverage_off*/\n".to_owned(),
            conversions: Vec::new(),
        };
        let mut add = |entity,
                       sets: Vec<(Vec<Setting>, String)>,
                       name: &str,
                       parameters: &str,
                       as_written: &dyn Fn(&str) -> String| {
            let mut variants = Vec::new();
            for (settings, condition) in sets {
                let number = converted.conversions.len();
                let wrapper = Wrapper::new(&self.outline, entity, &settings)?;
                let prefix = format!("vhdl{number}");
                let conversion =
                    Conversion::new(self, wrapper, &folder.join(&prefix), &prefix, coverage)?;
                converted.verilog += &conversion.verilog;
                converted.conversions.push(conversion);
                variants.push(Variant { number, condition });
            }
            converted.verilog +=
                &adapter::text(name, parameters, &variants, &converted.conversions, as_written);
            Ok::<(), Error>(())
        };
        if let Some(top) = &self.top {
            add(
                top,
                vec![(settings(configuration), "1".to_owned())],
                &configuration.top,
                "",
                &str::to_owned,
            )?;
            return Ok(converted);
        }
        let usages = mixed::usages(&self.outline, &self.verilog)?;
        let printed = elaborate(
            &usages.iter().map(|usage| usage.stand_in(&self.outline)).collect::<String>(),
        )?;
        for usage in &usages {
            let (name, parameters) =
                (usage.as_written(&usage.entity.name), usage.parameter_list(&self.outline));
            add(
                usage.entity,
                usage.variants(&self.outline, &printed),
                &name,
                &parameters,
                &|name| usage.as_written(name),
            )?;
        }
        Ok(converted)
    }

    /// The first few sensitivity lists that lack a signal.
    pub fn short_lists(&self) -> Vec<Diagnostic> {
        sensitivity::warnings(self).into_iter().take(3).collect()
    }

    /// The first `after`, which synthesis ignores.
    pub fn first_delay(&self) -> Option<Place> {
        self.files.iter().find_map(|File { source, .. }| {
            let tokens = hdl::lexer::tokens(source.text());
            Some(source.place_at(tokens.iter().find(|token| token.is("after"))?.offset))
        })
    }
}

fn settings(configuration: &Configuration) -> Vec<Setting> {
    let setting = |(name, value): (&String, &spwsim_text::Value)| {
        let node = configuration.written.get(&format!("parameters.{name}"));
        // A caller may have replaced the value since the file was read.
        let written = node
            .filter(|node| node.value().as_ref() == Ok(value))
            .and_then(|node| node.text().ok());
        Setting {
            name: name.clone(),
            text: written.map_or_else(|| value.to_string(), str::to_owned),
            value: value.clone(),
            place: node
                .map_or_else(|| Place::file(&configuration.device_file), |node| node.place()),
        }
    };
    configuration.parameters.iter().filter(|_| !configuration.is_netlist).map(setting).collect()
}
