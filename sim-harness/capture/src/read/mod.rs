//! A capture of any kind, as the levels of its data and strobe wires.

mod choice;
mod options;
mod rows;
mod saleae;
mod sampled;
mod sigrok;
mod source;
mod table;
mod threshold;
mod waves;

use std::path::{Path, PathBuf};

pub use options::{Options, time_unit, volts};
use rows::{Merged, Rows};
use source::{Source, file_error, unreadable};
use spwsim_protocol::Time;
use spwsim_text::Diagnostic;

use crate::levels::{Sink, Stop};

/// A file's kind shows in this many bytes.
const START: u64 = 4096;
const FILE_LIMIT: usize = 64;

/// Streams a capture into `sink`, and gives the time at which it ends. `paths` is one file, or the
/// files of its channels, or their folder.
pub fn read(paths: &[PathBuf], options: &Options, sink: &mut dyn Sink) -> Result<Time, Stop> {
    let first = paths.first().ok_or_else(|| Stop::Request("no capture is named".into()))?;
    let files = if paths.len() == 1 && first.is_dir() { files_in(first)? } else { paths.into() };
    if files.len() > FILE_LIMIT {
        return Err(file_error(first, format!("a capture has at most {FILE_LIMIT} files")).into());
    } else if let [file] = &files[..]
        && waves::recognises(&Source::file(file).start(START)?)
    {
        return waves::read(file, options, sink);
    }
    let open = || {
        let parts = files.iter().map(|file| parts_of(file, options, files.len() > 1));
        Ok(Merged::of(parts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect()))
    };
    sampled::read(first, options, &open, sink)
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let entries = folder.read_dir().map_err(|cause| unreadable(folder, cause))?;
    let is_capture = |path: &PathBuf| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("bin") || it.eq_ignore_ascii_case("csv"))
    };
    let mut files: Vec<_> =
        entries.filter_map(|entry| Some(entry.ok()?.path())).filter(is_capture).collect();
    files.sort();
    if files.is_empty() {
        return Err(file_error(folder, "this folder holds no .bin or .csv file"));
    }
    Ok(files)
}

/// The channels of one file, in parts that each have times of their own.
fn parts_of(
    file: &Path,
    options: &Options,
    has_others: bool,
) -> Result<Vec<Box<dyn Rows>>, Diagnostic> {
    let source = Source::file(file);
    let start = source.start(START)?;
    if start.starts_with(saleae::SIGNATURE) {
        return Ok(vec![saleae::open(source)?]);
    } else if waves::recognises(&start) {
        return Err(file_error(file, "a wave file must be the only file of its capture"));
    } else if !start.starts_with(b"PK\x03\x04") {
        return table::open(&source, options, has_others);
    }
    let entries = Source::entries(file)?;
    if entries.contains_key("metadata") {
        sigrok::open(file, &entries, options)
    } else if let Some(samples) = entries.get("waveform.csv") {
        // Vivado's `.ila`.
        table::open(samples, options, has_others)
    } else {
        let error = file_error(file, "this archive is neither sigrok's .sr nor Vivado's .ila");
        Err(error.with_help("export its data as CSV; Saleae does not document .sal"))
    }
}
