//! The files of a run.

use std::path::{Path, PathBuf};
use std::{fs, io};

use spwsim_results::failed;

use crate::page::{PAGE, Page};
use crate::review::{NETLIST_FOLDER, Origin, Part, Review};
use crate::{Coverage, Error, Results};

pub(crate) const RESULTS: &str = "results.json";
pub(crate) const JUNIT: &str = "junit.xml";
pub(crate) const TRACEABILITY: &str = "traceability.csv";
pub(crate) const REQUIREMENTS: &str = "requirements.csv";

/// Makes the folder of a run, and removes the verdicts and waves of any earlier run from it: a run
/// that is cut off must not leave an old pass behind.
pub fn prepare_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(failed("create", folder))?;
    tempfile::tempfile_in(folder).map_err(failed("write in", folder))?;
    for entry in fs::read_dir(folder).map_err(failed("read", folder))?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_log = name.strip_suffix(".log").is_some_and(names_a_configuration);
        let mut ours =
            [RESULTS, JUNIT, TRACEABILITY, REQUIREMENTS, PAGE].into_iter().chain(Coverage::REPORTS);
        if is_log || ours.any(|ours| ours == name) {
            fs::remove_file(entry.path()).map_err(failed("remove", &entry.path()))?;
        }
    }
    remove_waves(&folder.join("waves"))
}

fn names_a_configuration(name: &str) -> bool {
    name.strip_prefix("config").is_some_and(|number| number.parse::<u32>().is_ok())
}

/// Whatever else the user keeps there stays, and so does its folder.
fn remove_waves(waves: &Path) -> Result<(), Error> {
    let paths =
        |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path());
    let is_ours = |folder: &PathBuf| {
        folder.file_name().is_some_and(|name| names_a_configuration(&name.to_string_lossy()))
    };
    let is_waves = |file: &PathBuf| {
        file.extension().is_some_and(|it| ["fst", "hier", "gtkw"].iter().any(|ours| it == *ours))
    };
    for folder in paths(waves).filter(is_ours) {
        for file in paths(&folder).filter(is_waves) {
            fs::remove_file(&file).map_err(failed("remove", &file))?;
        }
        _ = fs::remove_dir(folder);
    }
    _ = fs::remove_dir(waves);
    Ok(())
}

/// Makes `report.html` again, from whatever results the folder holds.
pub fn refresh_page(folder: &Path) -> Result<(), Error> {
    let (mut review, mut page) = (Review::of(folder, None), Page::default());
    let results = review.read(Part::Run, || Results::read(folder));
    for (config, cases) in results.iter().flat_map(Results::by_configuration) {
        page.add(config, cases);
    }
    if review.joined.is_empty() {
        _ = fs::remove_file(folder.join(PAGE));
        return Ok(());
    }
    page.write_review(results.as_ref(), review, folder)
}

/// Whether the folder holds results that are not those of a netlist.
fn holds_other_run(folder: &Path) -> bool {
    Origin::read(&folder.join(RESULTS))
        .is_some_and(|(_, it)| !it.is_ok_and(|it| it.is_of_a_netlist()))
}

/// Makes the folder for a run on a netlist inside `folder`, and removes every trace of an earlier one.
pub fn prepare_netlist_folder(folder: &Path) -> Result<PathBuf, Error> {
    let own = folder.join(NETLIST_FOLDER);
    let had_one = own.join(RESULTS).exists();
    prepare_folder(&own)?;
    if !holds_other_run(folder) {
        prepare_folder(folder)?;
    } else if !had_one {
        return Ok(own);
    }
    refresh_page(folder).map(|()| own)
}

/// Adds a finished run on a netlist to the report in `folder`. If that holds no run on the sources,
/// it also gets copies of the run's files, so that they are where those of any run are looked for.
pub fn publish_netlist_run(folder: &Path) -> Result<(), Error> {
    let own = folder.join(NETLIST_FOLDER);
    if !holds_other_run(folder) {
        let entries = fs::read_dir(&own).map_err(failed("read", &own))?.flatten();
        let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let logs =
            names.filter(|name| name.strip_suffix(".log").is_some_and(names_a_configuration));
        for name in logs.chain([JUNIT, TRACEABILITY, REQUIREMENTS, RESULTS].map(String::from)) {
            let Ok(bytes) = fs::read(own.join(&name)) else { continue };
            crate::write_whole(&folder.join(name), &bytes)?;
        }
    }
    refresh_page(folder)
}

pub(crate) fn check_format(format: u32) -> io::Result<u32> {
    if format > Results::FORMAT {
        return Err(io::Error::other(format!("format {format} needs a newer spwsim")));
    }
    Ok(format)
}

impl Results {
    /// Reads the `results.json` in `folder`.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(RESULTS);
        let read = || -> io::Result<Self> {
            let results: Self = serde_json::from_slice(&fs::read(&path)?)?;
            check_format(results.format)?;
            Ok(results)
        };
        read().map_err(failed("read", &path))
    }
}
