//! Paths as results and generated files write them.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use crate::error::Error;

/// `path` as a file in `folder`, which is absolute, must write it. The file itself may be a link.
pub(crate) fn seen_from(folder: &Path, path: &Path) -> String {
    let real = Path::new(".").join(path.parent().unwrap_or(path)).canonicalize().ok();
    let whole = real.zip(path.file_name()).map(|(parent, name)| parent.join(name));
    let whole = whole.or_else(|| path.canonicalize().ok()).unwrap_or_else(|| path.to_owned());
    let shared =
        folder.components().zip(whole.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let relative: PathBuf = up.chain(whole.components().skip(shared)).collect();
    match relative.to_string_lossy() {
        text if text.is_empty() => ".".to_owned(),
        text => text.into_owned(),
    }
}

/// Relative to the current folder where it can be, so that shards in different checkouts merge.
pub(crate) fn short_name(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(&here)
        .or_else(|_| path.strip_prefix("."))
        .unwrap_or(path)
        .display()
        .to_string()
}

/// A case's name, made safe as the name of a file.
pub(crate) fn file_name(case: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
    let name: String = case.trim_start_matches('.').chars().take(100).map(safe).collect();
    if name.is_empty() { "_".into() } else { name }
}

/// Gives the cases of one folder names that differ, also where letter case is ignored.
#[derive(Default)]
pub(crate) struct FileNames(HashMap<String, usize>);

impl FileNames {
    /// A name that is taken gets `-2`, `-3` and so on. No other holds a `-`.
    pub fn next_for(&mut self, case: &str) -> String {
        let name = file_name(case);
        let count = self.0.entry(name.to_ascii_lowercase()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name}-{count}") }
    }
}

/// Makes the folder that `--out` names.
pub(crate) fn create_out(folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder).map_err(|cause| {
        Error::new(
            format_args!("cannot create {}: {cause}", folder.display()),
            "give another --out",
        )
    })
}
