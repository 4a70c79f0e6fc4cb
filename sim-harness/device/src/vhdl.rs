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

/// The models that spwsim adds to a design are on no disk. Their names are this, a library and a file.
pub const STAND_IN_FOLDER: &str = "<spwsim>";

/// Whether a file of a design is one of those.
pub fn is_stand_in(file: &Path) -> bool {
    file.starts_with(STAND_IN_FOLDER)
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
    pub fn library_of<'a>(&'a self, file: &'a Path) -> &'a str {
        if let Some(library) = file.iter().nth(1).filter(|_| is_stand_in(file)) {
            return library.to_str().unwrap_or_default();
        }
        let holder = self.libraries.iter().find(|(_, files)| files.iter().any(|each| each == file));
        holder.map_or("work", |(name, _)| name)
    }
}
