//! A folder in which GHDL sees clean copies of the user's files.
//!
//! The copies keep every line where it was. They are Latin-1 with plain names and no tabs, which
//! is what GHDL needs, and its messages and netlist are mapped back to the originals.

use std::fs;
use std::path::{Path, PathBuf};

use spwsim_text::{Diagnostic, Place, Source};

use super::edits::{edited, halves_away_from_zero, library_renames, shared_variable_values};
use super::netlist::{Origin, identifier};
use super::wrapper::Wrapper;
use super::{Design, File, choices, data_files, probes, repairs};
use crate::{DataFile, Error};
use spwsim_device::hdl::lexer;

pub(super) const WRAPPER_FILE: &str = "spwsim_wrapper.vhd";

/// What the copies are for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// `rounded` rounds halves as synthesis does.
    Simulation { rounded: bool },
    /// `corrected` repairs what GHDL gets wrong. `probed` counts each branch.
    Synthesis { corrected: bool, probed: bool },
}

/// A copy of one of the user's files.
struct Copy {
    name: String,
    library: String,
    /// The name under which coverage points and mutants lead back to the original.
    staged: String,
    original: Source,
    text: Source,
}

pub(super) struct Workspace {
    pub folder: PathBuf,
    /// The library of the wrapper and the entity inside it.
    pub library: String,
    /// Whether this is for a coverage build.
    pub probed: bool,
    copies: Vec<Copy>,
    /// The name and library of each package that finds data files.
    packages: Vec<(String, String)>,
    wrapper: Wrapper,
}

impl Workspace {
    pub fn create(
        folder: &Path,
        design: &Design,
        wrapper: Wrapper,
        purpose: Purpose,
        data: &[DataFile],
    ) -> Result<Self, Error> {
        let probed = matches!(purpose, Purpose::Synthesis { probed: true, .. });
        let _ = fs::remove_dir_all(folder);
        fs::create_dir_all(folder).map_err(Error::cache(folder))?;
        let not_static = choices::not_static(design);
        let copy =
            |(index, File { source: original, library, staged, folder, .. }): (usize, &File)| {
                let stem = original.path().file_stem().unwrap_or_default().to_string_lossy();
                let name = format!("s{index}_{:.40}.vhd", identifier(&stem));
                let tokens = lexer::tokens(original.text());
                let mut edits = data_files::redirections(&tokens, *folder);
                edits.extend(choices::as_comparisons(&tokens, &not_static));
                edits.extend(library_renames(&tokens, design));
                edits.extend(
                    probes::places(&tokens)
                        .into_iter()
                        .filter(|_| probed)
                        .map(|at| (at..at, probes::PROBE.to_owned())),
                );
                if let Purpose::Simulation { rounded } = purpose {
                    edits.extend(
                        rounded
                            .then(|| halves_away_from_zero(&tokens, design))
                            .into_iter()
                            .flatten(),
                    );
                } else if let Purpose::Synthesis { corrected, .. } = purpose {
                    edits.extend(shared_variable_values(&tokens, design));
                    edits.extend(
                        corrected.then(|| repairs::all(&tokens, design)).into_iter().flatten(),
                    );
                }
                let text = Source::new(name.as_ref(), &edited(original.text(), edits));
                Copy {
                    name,
                    library: library.clone(),
                    staged: staged.clone(),
                    original: original.clone(),
                    text,
                }
            };
        let copies = design.files.iter().enumerate().map(copy).collect();
        let library = wrapper.entity.library.clone();
        let (folder, packages) = (folder.to_owned(), Vec::new());
        let mut workspace = Self { folder, library, probed, copies, packages, wrapper };
        if design.reads_files {
            workspace.add_data(design, data, matches!(purpose, Purpose::Simulation { .. }))?;
        }
        for copy in &workspace.copies {
            workspace.write(&copy.name, copy.text.text())?;
        }
        workspace.write_generated(WRAPPER_FILE, &workspace.wrapper.text(), design)?;
        Ok(workspace)
    }

    fn add_data(&mut self, design: &Design, data: &[DataFile], search: bool) -> Result<(), Error> {
        for (index, target) in design.folders.iter().enumerate() {
            let link = self.folder.join(data_files::link_name(index));
            std::os::unix::fs::symlink(target, &link).map_err(Error::cache(&link))?;
        }
        for (index, file) in data.iter().enumerate() {
            let path = self.folder.join(data_files::copy_name(index));
            let written = file.contents().map_or(Ok(()), |bytes| fs::write(&path, bytes));
            written.map_err(Error::cache(&path))?;
        }
        let libraries: indexmap::IndexSet<_> = design.files.iter().map(|it| &it.library).collect();
        for library in libraries {
            let name = format!("spwsim_files_{library}.vhd");
            self.write(&name, &data_files::package(data, design.folders.len(), search))?;
            self.packages.push((name, library.clone()));
        }
        Ok(())
    }

    pub fn wrapper(&self) -> &Wrapper {
        &self.wrapper
    }

    /// Writes VHDL that quotes the user's own clauses.
    pub fn write_generated(&self, name: &str, text: &str, design: &Design) -> Result<(), Error> {
        let edits = library_renames(&lexer::tokens(text), design);
        self.write(name, &edited(text, edits))
    }

    pub fn write(&self, name: &str, text: &str) -> Result<(), Error> {
        let byte = |c: char| match c {
            '\n' | ' '..='~' | '\u{A0}'..='\u{FF}' => c as u8,
            _ if c.is_whitespace() => b' ',
            _ => b'?',
        };
        let path = self.folder.join(name);
        fs::write(&path, text.chars().map(byte).collect::<Vec<_>>()).map_err(Error::cache(&path))
    }

    /// The name and library of each copy, and of what they need.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        let packages = self.packages.iter().map(|(name, library)| (&**name, &**library));
        self.copies.iter().map(|copy| (&*copy.name, &*copy.library)).chain(packages)
    }

    fn copy(&self, origin: &Origin) -> Option<&Copy> {
        self.copies.iter().find(|copy| copy.name == origin.file)
    }

    pub fn staged_name(&self, origin: &Origin) -> Option<&str> {
        Some(&self.copy(origin)?.staged)
    }

    /// The user's own place for a place in a copy.
    pub fn place(&self, origin: &Origin) -> Option<Place> {
        Some(self.copy(origin)?.original.place(origin.line, origin.column))
    }

    /// An error in the user's file; at the top entity if GHDL names no such place.
    pub fn error(&self, origin: Option<&Origin>, message: &str) -> Diagnostic {
        let place = match origin {
            Some(origin) if origin.file == WRAPPER_FILE => Some(self.wrapper.place(origin.line)),
            _ => origin.and_then(|origin| self.place(origin)),
        };
        self.quote(Diagnostic::new(
            place.unwrap_or_else(|| self.wrapper.entity.place.clone()),
            message,
        ))
    }

    /// Adds the line's text to an error in one of the user's files.
    pub fn quote(&self, error: Diagnostic) -> Diagnostic {
        match self.copies.iter().find(|copy| *copy.original.path() == *error.place.path) {
            Some(copy) => copy.original.quote(error),
            None => error,
        }
    }

    /// The rest of the line that GHDL saw, from `origin` on.
    pub fn text_at(&self, origin: &Origin) -> Option<&str> {
        let line = self.copy(origin)?.text.line(origin.line)?;
        Some(&line[line.char_indices().nth(origin.column.checked_sub(1)? as usize)?.0..])
    }

    /// Whether the name at `origin`, after any library and package, is `word`.
    pub fn word_is(&self, origin: Option<&Origin>, word: &str) -> bool {
        let text = origin.and_then(|origin| self.text_at(origin)).unwrap_or("");
        let name = text.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c)).next();
        name.and_then(|name| name.rsplit('.').next())
            .is_some_and(|name| name.eq_ignore_ascii_case(word))
    }
}
