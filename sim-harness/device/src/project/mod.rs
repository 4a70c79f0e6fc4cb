//! A user's project as it is: a folder, or the file list of another tool.

mod bender;
mod file_list;
mod fusesoc;
mod listing;
mod quartus;
mod selection;
mod units;
mod vhdl_ls;
mod vivado;

use std::path::Path;

use spwsim_text::{Diagnostic, Place};

pub use listing::{Listing, is_hdl};
pub use selection::{Design, Selection};
pub use units::Unit;

type Read = fn(&Path, &mut Listing) -> Result<(), Diagnostic>;

/// The reader for a file that lists sources, told by its name.
fn reader(path: &Path) -> Option<Read> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    Some(match (name.as_str(), name.rsplit_once('.')?.1) {
        ("bender.yml" | "bender.yaml", _) => bender::read,
        (_, "f" | "flist" | "vc") => file_list::read,
        (_, "core") => fusesoc::read,
        (_, "toml") => vhdl_ls::read,
        (_, "xpr") => vivado::read,
        (_, "qsf" | "qip") => quartus::read,
        (_, "qpf") => quartus::read_project,
        _ => return None,
    })
}

/// Whether a file's name says that it lists sources.
pub fn is_list(path: &Path) -> bool {
    reader(path).is_some() && !path.is_dir()
}

impl Listing {
    /// Adds a source, all the sources under a folder, or those that a list names.
    pub fn add_path(&mut self, path: &Path) -> Result<(), Diagnostic> {
        match reader(path) {
            _ if path.is_dir() => self.add_folder(path, &Place::file(path)),
            Some(read) => self.nested(path, read),
            None => {
                self.add_file(path.into(), None);
                Ok(())
            }
        }
    }
}
