//! The files of a run.

use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{fs, iter};

use tempfile::NamedTempFile;

use crate::junit::junit;
use crate::page::page;
use crate::traceability::traceability;
use crate::{Coverage, MutationResults, Results, log};

const RESULTS: &str = "results.json";
/// The reports that [`Results::write`] makes beside the results and the logs.
const REPORTS: [&str; 3] = ["junit.xml", "traceability.csv", "report.html"];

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
        if is_log
            || iter::once(RESULTS).chain(REPORTS).chain(Coverage::REPORTS).any(|ours| ours == name)
        {
            fs::remove_file(entry.path()).map_err(failed("remove", &entry.path()))?;
        }
    }
    Ok(())
}

/// Makes `report.html` again, if the folder holds a regression.
pub fn refresh_page(folder: &Path) -> Result<(), Error> {
    Results::read(folder).map_or(Ok(()), |results| results.write_page(folder))
}

impl Results {
    /// Writes the logs and reports, and last of all `results.json`.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        let write = |name: &str, contents: Result<Vec<u8>, io::Error>| {
            let path = folder.join(name);
            write_whole(&path, &contents.map_err(failed("write", &path))?)
        };
        for (config, cases) in self.by_configuration() {
            let text = log(&self.device, config, self.seed, cases);
            write(&format!("config{config:02}.log"), Ok(text.into()))?;
        }
        write("junit.xml", junit(self).map(Vec::from).map_err(io::Error::other))?;
        write("traceability.csv", traceability(self).map_err(io::Error::other))?;
        for (name, text) in
            iter::zip(Coverage::REPORTS, self.coverage.iter().flat_map(Coverage::reports))
        {
            write(name, Ok(text.into()))?;
        }
        self.write_page(folder)?;
        write(RESULTS, serde_json::to_vec_pretty(self).map_err(io::Error::other))
    }

    /// The page also shows the folder's mutation campaign, if it has one.
    fn write_page(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join("report.html");
        let page =
            page(self, MutationResults::read(folder).ok().as_ref()).map_err(io::Error::other);
        write_whole(&path, page.map_err(failed("write", &path))?.as_bytes())
    }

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
