//! A device file's `vhdl` key.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::Waiver;

/// Whether a file's name says that it is VHDL.
#[doc(hidden)]
pub fn is_vhdl(file: impl AsRef<Path>) -> bool {
    let extension = file.as_ref().extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("vhd") || extension.eq_ignore_ascii_case("vhdl")
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    Vhdl93,
    Vhdl2008,
}

/// A device file's `vhdl` key.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct VhdlOptions {
    /// `None` takes the first that accepts the sources.
    pub standard: Option<Standard>,
    /// The files of each library but `work`, by its name in lower case.
    pub libraries: IndexMap<String, Vec<PathBuf>>,
    /// The lines on which a value may leave its range.
    pub overflows: Vec<Waiver>,
}

impl VhdlOptions {
    pub fn library_of(&self, file: &Path) -> &str {
        let holder = self.libraries.iter().find(|(_, files)| files.iter().any(|each| each == file));
        holder.map_or("work", |(name, _)| name)
    }
}
