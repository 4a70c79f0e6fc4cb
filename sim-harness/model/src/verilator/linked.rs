//! Models that a build script links into a program, so that its first run compiles nothing.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::compile::{self, HEADERS};
use super::running::Code;
use super::{CorePorts, Translation, VerilatorEngine};
use crate::design::Design;
use crate::{BuildOptions, Configuration, Error};

/// What a linked model was built from. It is used only for a design that still matches this.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub design: String,
    pub ports: CorePorts,
    pub request: String,
    pub translation: Translation,
    pub key: String,
    pub verilator: String,
}

pub(super) fn models() -> Vec<(Record, Code)> {
    let read = |(record, code)| Some((serde_json::from_slice(record).ok()?, code));
    Code::linked().into_iter().filter_map(read).collect()
}

/// What a build script links in, as a whole archive, for every `Builder` in the program to find.
#[derive(Debug)]
#[non_exhaustive]
pub struct Linkable {
    /// The models and their runtime.
    pub objects: Vec<PathBuf>,
    /// C++ source that lists the models.
    pub index: String,
}

impl VerilatorEngine {
    /// Builds these configurations for linking into a program.
    pub fn linkable(&self, configurations: &[&Configuration]) -> Result<Linkable, Error> {
        let options = BuildOptions::default();
        let mut objects = Vec::new();
        let mut declarations = HEADERS[0].1.to_owned();
        let mut entries = String::new();
        for configuration in configurations {
            let design = Design::read(configuration)?;
            let ports = self.core_ports(&design)?;
            let plan = self.plan(&design, &ports, &options)?;
            let (folder, key, translation) = self.library(&plan)?;
            let symbol = compile::symbol(&key);
            let verilator = self.verilator()?.version.clone();
            let request = plan.key.finish();
            let record =
                Record { design: design.key.finish(), ports, request, translation, key, verilator };
            let json = serde_json::json!(record).to_string();
            let escaped: String = json.bytes().map(|byte| format!("\\{byte:03o}")).collect();
            let _ = writeln!(declarations, "extern \"C\" const spwsim_model {symbol};");
            let _ = writeln!(entries, "    {{\"{escaped}\", &{symbol}}},");
            let files = fs::read_dir(&folder).map_err(Error::cache(&folder))?.flatten();
            let files = files.map(|file| file.path());
            objects.extend(files.filter(|path| path.extension().is_some_and(|end| end == "o")));
        }
        objects.sort();
        objects.dedup();
        objects.push(self.toolchain()?.runtime()?);
        let index = format!(
            "{declarations}extern \"C\" const spwsim_linked spwsim_linked_models[] = {{\n{entries}    {{}}}};\n"
        );
        Ok(Linkable { objects, index })
    }
}
