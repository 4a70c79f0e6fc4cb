//! The files of a run.

use std::path::Path;
use std::{fs, io};

use spwsim_results::failed;

use crate::page::Page;
use crate::{Coverage, Error, Results};

pub(crate) const RESULTS: &str = "results.json";
pub(crate) const JUNIT: &str = "junit.xml";
pub(crate) const TRACEABILITY: &str = "traceability.csv";
pub(crate) const PAGE: &str = "report.html";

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
