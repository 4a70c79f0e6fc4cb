//! Paths as a generated file must write them.

use std::path::{Component, Path, PathBuf};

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
