//! The files of one program, and the limits on them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Diagnostic, Place, Source};

/// How deep files may include each other.
const DEPTH_LIMIT: usize = 32;
/// How many times files may be included, in all.
const COUNT_LIMIT: usize = 10_000;

#[derive(Default)]
pub(crate) struct Files {
    /// The files being read, the outermost first: each one's true path, and its path as written.
    chain: Vec<(PathBuf, PathBuf)>,
    read: HashMap<PathBuf, Arc<Source>>,
    bytes: u64,
    count: usize,
}

impl Files {
    /// Starts on a file that the line at `from` asks for.
    pub fn open(&mut self, path: &Path, from: &Place) -> Result<Arc<Source>, Diagnostic> {
        let error = |message: String| Diagnostic::new(from.clone(), message);
        if path.as_os_str().len() > 4096 {
            return Err(error("the path is too long".into()));
        }
        let path = &in_any_case(path);
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if self.chain.iter().any(|(open, _)| *open == identity) {
            let chain = self.chain.iter().map(|(_, written)| written).chain([path]);
            let chain: Vec<_> = chain.map(|path| path.display().to_string()).collect();
            return Err(error(format!("INCLUDE makes a cycle: {}", chain.join(" -> "))));
        }
        if self.chain.len() > DEPTH_LIMIT {
            return Err(error(format!(
                "INCLUDE goes deeper than the limit of {DEPTH_LIMIT} files"
            )));
        }
        let source = match self.read.get(&identity) {
            Some(source) => source.clone(),
            None => Arc::new(Source::read(path).map_err(|cause| match cause.place.line {
                0 if from.line > 0 => error(format!("{}: {}", path.display(), cause.message)),
                _ => cause,
            })?),
        };
        self.bytes += source.text().len() as u64;
        self.count += 1;
        if self.is_exhausted() {
            let size = Source::SIZE_LIMIT >> 20;
            let message = format!(
                "with what it includes, the script is over the limit of {size} MiB or {COUNT_LIMIT} files"
            );
            return Err(error(message).with_help("use REPEAT and PROC for what recurs"));
        }
        self.read.insert(identity.clone(), source.clone());
        self.chain.push((identity, path.clone()));
        Ok(source)
    }

    pub fn close(&mut self) {
        self.chain.pop();
    }

    /// Whether a limit has been passed, so that reading must stop.
    pub fn is_exhausted(&self) -> bool {
        self.bytes > Source::SIZE_LIMIT || self.count > COUNT_LIMIT
    }
}

/// Scripts written on Windows may spell a path in any letter case. Finds the one file it can mean.
fn in_any_case(path: &Path) -> PathBuf {
    let (Some(parent), Some(name), false) = (path.parent(), path.file_name(), path.exists()) else {
        return path.to_owned();
    };
    let parent = in_any_case(parent);
    let entries = Path::new(".").join(&parent).read_dir().into_iter().flatten().flatten();
    let mut alike = entries.map(|entry| entry.file_name()).filter(|n| n.eq_ignore_ascii_case(name));
    match (alike.next(), alike.next()) {
        (Some(only), None) => parent.join(only),
        _ => path.to_owned(),
    }
}
