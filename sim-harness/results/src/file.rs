//! Writing files that hold results.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: error: cannot {action} this: {cause}", path.display())]
pub struct Error {
    path: PathBuf,
    action: &'static str,
    cause: io::Error,
}

/// For `map_err`, on an `action` such as "write".
pub fn failed(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error { path: path.to_owned(), action, cause }
}

/// A file that takes the place of the named one only when it is whole.
#[derive(Debug)]
pub struct WholeFile {
    file: NamedTempFile,
    path: PathBuf,
}

impl WholeFile {
    /// Starts the file. If it is dropped unfinished, nothing is left of it.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        let permissions = fs::Permissions::from_mode(0o666);
        let file = tempfile::Builder::new().permissions(permissions).tempfile_in(folder);
        Ok(Self { file: file.map_err(failed("write", path))?, path: path.into() })
    }

    /// Gives the file its name.
    pub fn finish(self) -> Result<(), Error> {
        let named = self.file.persist(&self.path).map(drop);
        named.map_err(|error| failed("write", &self.path)(error.error))
    }
}

impl Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_file_mut().flush()
    }
}

/// Writes a file so that it appears whole or not at all.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<(), Error> {
    let mut file = WholeFile::create(path)?;
    file.write_all(contents).map_err(failed("write", path))?;
    file.finish()
}

/// A user's text as a CSV cell that a spreadsheet will not run as a formula.
pub fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula || text.starts_with(['\t', '\r']) { format!("'{text}") } else { text.into() }
}
