//! The files of a run.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::page::Page;
use crate::{Coverage, Results};

pub(crate) const RESULTS: &str = "results.json";
pub(crate) const JUNIT: &str = "junit.xml";
pub(crate) const TRACEABILITY: &str = "traceability.csv";
pub(crate) const PAGE: &str = "report.html";

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: error: cannot {action} this: {cause}", path.display())]
pub struct Error {
    path: PathBuf,
    action: &'static str,
    cause: io::Error,
}

pub(crate) fn failed(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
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

/// Makes the folder of a run, and removes the verdicts of any earlier run from it: a run that is
/// cut off must not leave an old pass behind.
pub fn prepare_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(failed("create", folder))?;
    tempfile::tempfile_in(folder).map_err(failed("write in", folder))?;
    for entry in fs::read_dir(folder).map_err(failed("read", folder))?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let number = name.strip_prefix("config").and_then(|rest| rest.strip_suffix(".log"));
        let is_log = number.is_some_and(|number| number.parse::<u32>().is_ok());
        let mut ours = [RESULTS, JUNIT, TRACEABILITY, PAGE].into_iter().chain(Coverage::REPORTS);
        if is_log || ours.any(|ours| ours == name) {
            fs::remove_file(entry.path()).map_err(failed("remove", &entry.path()))?;
        }
    }
    Ok(())
}

/// Makes `report.html` again, if the folder holds a regression.
pub fn refresh_page(folder: &Path) -> Result<(), Error> {
    let Ok(results) = Results::read(folder) else { return Ok(()) };
    let mut page = Page::default();
    page.add(&results.cases);
    page.write(&results, folder)
}

impl Results {
    /// Reads the `results.json` in `folder`.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(RESULTS);
        let read = || {
            let results: Self = serde_json::from_slice(&fs::read(&path)?)?;
            if results.format > Self::FORMAT {
                let format = results.format;
                return Err(io::Error::other(format!("format {format} needs a newer spwsim")));
            }
            Ok(results)
        };
        read().map_err(failed("read", &path))
    }
}
