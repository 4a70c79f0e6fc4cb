//! What a project lists, before anything is left out.

use std::fs;
use std::path::{Component, Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use spwsim_text::{Diagnostic, Place};

/// A folder with more entries than this is not one core's.
const ENTRY_LIMIT: usize = 200_000;

/// Sources, and how to read them.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// Each source, and its VHDL library in lower case unless that is `work`.
    pub files: IndexMap<PathBuf, Option<String>>,
    /// The files that may be included, and are not compiled by themselves.
    pub headers: IndexSet<PathBuf>,
    pub include_dirs: IndexSet<PathBuf>,
    /// The settings of each generated block, by its name in lower case.
    pub blocks: IndexMap<String, PathBuf>,
    /// Macros, as `NAME` or `NAME=TEXT`.
    pub defines: Vec<String>,
    /// The top that the project names.
    pub top: Option<String>,
    /// The files that a vendor's project lists, and that are not there.
    pub absent: Vec<Diagnostic>,
    /// The lists that have been read.
    pub lists: IndexSet<PathBuf>,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|it| extensions.iter().any(|one| it.eq_ignore_ascii_case(one)))
}

/// Whether a file's name says that it is VHDL, Verilog or SystemVerilog, and no header.
pub fn is_hdl(path: &Path) -> bool {
    has_extension(path, &["vhd", "vhdl", "v", "sv"])
}

fn is_header(path: &Path) -> bool {
    has_extension(path, &["vh", "svh", "inc", "h"])
}

fn is_block(path: &Path) -> bool {
    has_extension(path, &["xco", "xci"])
}

/// The path that `text` means in `list`, without any `./`.
pub(super) fn beside(list: &Path, text: &str) -> PathBuf {
    let path = list.parent().unwrap_or("".as_ref()).join(text.replace('\\', "/"));
    let plain: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    if plain.as_os_str().is_empty() { ".".into() } else { plain }
}

/// The files under a folder, in order, but for hidden ones. Links to folders are not followed.
pub(super) fn files_under(folder: &Path, place: &Place) -> Result<Vec<PathBuf>, Diagnostic> {
    let (mut pending, mut files, mut seen) = (vec![folder.to_owned()], Vec::new(), 0);
    while let Some(next) = pending.pop() {
        let entries = fs::read_dir(&next).map_err(|cause| {
            Diagnostic::new(place.clone(), format!("cannot read {}: {cause}", next.display()))
        })?;
        for entry in
            entries.flatten().filter(|it| !it.file_name().to_string_lossy().starts_with('.'))
        {
            seen += 1;
            if seen > ENTRY_LIMIT {
                let message = format!("{} holds more than {ENTRY_LIMIT} files", folder.display());
                return Err(
                    Diagnostic::new(place.clone(), message).with_help("name the core's own folder")
                );
            }
            let path = entry.path();
            let path = path.strip_prefix(".").unwrap_or(&path).to_owned();
            match entry.file_type() {
                Ok(kind) if kind.is_dir() => pending.push(path),
                _ => files.extend(path.is_file().then_some(path)),
            }
        }
    }
    files.sort();
    Ok(files)
}

impl Listing {
    pub(super) fn add_file(&mut self, path: PathBuf, library: Option<&str>) {
        if is_header(&path) {
            self.headers.insert(path);
            return;
        } else if is_block(&path) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
            self.blocks.entry(name).or_insert(path);
            return;
        }
        let library = library.map(str::to_lowercase).filter(|name| name != "work");
        self.files.entry(path).or_insert(library);
    }

    /// Adds a file that a list names at `place`. Constraints, memory images and the like are passed over.
    pub(super) fn add_listed(
        &mut self,
        path: PathBuf,
        library: Option<&str>,
        place: Place,
    ) -> Result<(), Diagnostic> {
        if is_block(&path) && path.is_file() {
            self.add_file(path, None);
            return Ok(());
        }
        if !is_hdl(&path) && !is_header(&path) && !has_extension(&path, &["vlt"]) {
            return Ok(());
        }
        if !path.is_file() {
            let help = "correct the list; or give `init` the folder, and it finds the files itself";
            return Err(Diagnostic::new(place, format!("there is no file {}", path.display()))
                .with_help(help));
        }
        self.add_file(path, library);
        Ok(())
    }

    /// As the vendors' tools do, this passes over a file that is not there. The top may not need it.
    pub(super) fn add_if_there(&mut self, path: PathBuf, library: Option<&str>, place: Place) {
        if let Err(error) = self.add_listed(path, library, place) {
            self.absent.push(error);
        }
    }

    pub(super) fn add_folder(&mut self, folder: &Path, place: &Place) -> Result<(), Diagnostic> {
        let files = files_under(folder, place)?.into_iter();
        files
            .filter(|it| is_hdl(it) || is_header(it) || is_block(it))
            .for_each(|file| self.add_file(file, None));
        Ok(())
    }

    /// Reads a list, unless it has been read already.
    pub(super) fn nested(&mut self, list: &Path, read: super::Read) -> Result<(), Diagnostic> {
        let real = list.canonicalize().ok();
        if self.lists.iter().any(|known| real.is_some() && known.canonicalize().ok() == real) {
            return Ok(());
        }
        self.lists.insert(list.into());
        read(list, self)
    }
}
