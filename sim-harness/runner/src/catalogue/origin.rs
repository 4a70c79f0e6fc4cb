//! Tells the shipped scripts from edited copies and from the user's own.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use spwsim_script::Program;

use super::shipped;

/// Where a program comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It is this shipped script, and all that it includes is as shipped too.
    Stock(PathBuf),
    /// It stands in a shipped script's place, and it or a file that it includes differs.
    Edited,
    Own,
}

/// The scripts as this release embeds them.
pub(crate) struct Stock(Vec<(PathBuf, &'static [u8])>);

impl Stock {
    pub fn new() -> Self {
        let mut files = shipped::files();
        files.retain(|(path, _)| path.starts_with("cmd-scripts"));
        Self(files)
    }

    pub fn origin(&self, scripts: &[PathBuf], program: &Program) -> Origin {
        let has_cases = program.units().iter().any(|unit| !unit.references.is_empty());
        let all_shipped =
            scripts.iter().all(|one| self.copy_of(one).is_some() || self.has_place(one));
        if !has_cases || !all_shipped {
            return Origin::Own;
        }
        let is_intact = program.files().all(|file| self.copy_of(file).is_some());
        match scripts.last().and_then(|last| self.copy_of(last)) {
            Some(shipped) if is_intact => Origin::Stock(shipped.into()),
            _ => Origin::Edited,
        }
    }

    /// Whether these shipped scripts make up whole suites. A suite is the scripts of one folder.
    pub fn is_whole(&self, scripts: &BTreeSet<&Path>) -> bool {
        let folders: BTreeSet<_> = scripts.iter().map(|script| script.parent()).collect();
        let belongs = |path: &&Path| {
            folders.contains(&path.parent()) && path.extension().is_some_and(|it| it == "cmd")
        };
        self.0.iter().map(|(path, _)| path.as_path()).filter(belongs).all(|it| scripts.contains(it))
    }

    /// The shipped file that has this one's name and text, whatever its line ends.
    fn copy_of(&self, file: &Path) -> Option<&Path> {
        let mut namesakes =
            self.0.iter().filter(|(path, _)| path.file_name() == file.file_name()).peekable();
        namesakes.peek()?;
        let mut text = fs::read(file).ok()?;
        text.retain(|&byte| byte != b'\r');
        namesakes.find(|(_, contents)| *contents == text).map(|(path, _)| path.as_path())
    }

    fn has_place(&self, file: &Path) -> bool {
        file.canonicalize().is_ok_and(|file| self.0.iter().any(|(path, _)| file.ends_with(path)))
    }
}
