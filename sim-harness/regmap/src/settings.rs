//! Where the generated files go, and how they look.

use std::path::{Component, Path, PathBuf};

use spwsim_text::Source;

/// The built-in document templates.
pub(crate) const DOCUMENTS: [&str; 4] = [
    "register_map.md",
    "register_description.md",
    "register_map.html",
    "register_description.html",
];

/// The module-wide settings.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub model_file: PathBuf,
    pub configuration_file: Option<PathBuf>,
    pub rtl: Folder,
    pub testbench: Folder,
    pub simulation: Folder,
    pub software: Folder,
    pub documentation: Folder,
    pub rtl_library: Option<String>,
    pub synchronous_reset: bool,
    pub hdl_header: Option<String>,
    pub software_header: Option<String>,
    pub hdl_indentation: usize,
    pub software_indentation: usize,
    pub templates: Vec<Template>,
}

/// A path and the folder that it starts from.
#[derive(Clone, Debug)]
pub(crate) struct Folder {
    pub anchor: PathBuf,
    pub path: PathBuf,
}

#[derive(Clone, Debug)]
pub(crate) enum Template {
    BuiltIn(&'static str),
    Users(Source),
}

impl Folder {
    /// The folder as the model gives it or, with `out`, its named parts under `out`.
    pub fn resolve(&self, out: Option<&Path>) -> PathBuf {
        match out {
            Some(out) => {
                let names =
                    self.path.components().filter(|part| matches!(part, Component::Normal(_)));
                out.components().chain(names).collect()
            }
            None => self.anchor.join(&self.path).components().collect(),
        }
    }
}
