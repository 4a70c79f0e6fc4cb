//! Which of a project's files a top needs.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use spwsim_text::{Diagnostic, Source};

use super::listing::{Listing, is_hdl};
use super::units::{Contents, Unit};

/// Folders that hold test benches and old copies, whose files lose to any other.
const SECOND_CHOICE: [&str; 9] =
    ["tb", "sim", "test", "tests", "bench", "testbench", "old", "backup", "bak"];

struct File {
    path: PathBuf,
    library: Option<String>,
    is_header: bool,
    text: String,
    contents: Contents,
}

/// A project whose files have been read.
pub struct Design {
    files: Vec<File>,
    include_dirs: IndexSet<PathBuf>,
    /// The files that declare each name, and those that complete each unit, by the part's name.
    declared: HashMap<String, Vec<usize>>,
    completed: HashMap<String, BTreeMap<String, Vec<usize>>>,
}

/// What one top needs.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// In the order of the project, but with macros before their use.
    pub sources: Vec<PathBuf>,
    /// Those of them that are in a library other than `work`.
    pub libraries: IndexMap<String, Vec<PathBuf>>,
    pub include_dirs: IndexSet<PathBuf>,
    /// The units that are used and that no file declares.
    pub missing: BTreeSet<String>,
    /// Where files differ on a unit: its name, the file that was taken and one that was not.
    pub rivals: BTreeSet<(String, PathBuf, PathBuf)>,
}

impl Design {
    /// Reads the files. With `leniently`, one that cannot be read is passed over.
    pub fn read(listing: &Listing, leniently: bool) -> Result<Self, Diagnostic> {
        let sources = listing.files.iter().map(|(path, library)| (path, library.clone(), false));
        let mut files = Vec::new();
        for (path, library, is_header) in
            sources.chain(listing.headers.iter().map(|it| (it, None, true)))
        {
            let source = match Source::read(path) {
                Err(_) if leniently || is_header => continue,
                read => read?,
            };
            let is_readable = is_header || is_hdl(path);
            let contents = if is_readable { Contents::of(&source) } else { Contents::default() };
            files.push(File {
                path: path.clone(),
                library,
                is_header,
                text: source.text().into(),
                contents,
            });
        }
        let (mut declared, mut completed) =
            (HashMap::<_, Vec<_>>::new(), HashMap::<_, BTreeMap<_, Vec<_>>>::new());
        for (index, file) in files.iter().enumerate().filter(|(_, file)| !file.is_header) {
            for name in &file.contents.declares {
                declared.entry(name.clone()).or_default().push(index);
            }
            for (unit, part) in &file.contents.completes {
                completed
                    .entry(unit.clone())
                    .or_default()
                    .entry(part.clone())
                    .or_default()
                    .push(index);
            }
        }
        Ok(Self { files, include_dirs: listing.include_dirs.clone(), declared, completed })
    }

    /// Takes no file for a unit, which has a stand-in. Its name is in lower case.
    pub fn leave_out(&mut self, name: &str) {
        self.declared.remove(name);
    }

    /// Every module and entity.
    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.files.iter().filter(|file| !file.is_header).flat_map(|file| &file.contents.units)
    }

    /// What `top` needs, if a file declares it.
    pub fn select(&self, top: &str) -> Option<Selection> {
        let selection =
            Selection { include_dirs: self.include_dirs.clone(), ..Selection::default() };
        let mut walk =
            Walk { design: self, selection, needed: IndexSet::new(), included: BTreeSet::new() };
        walk.take(None, &top.to_lowercase(), None).then_some(())?;
        let mut next = 0;
        while let Some(&index) = walk.needed.get_index(next) {
            walk.follow(index);
            next += 1;
        }
        let Walk { mut selection, needed, included, .. } = walk;
        let is_source = |(index, file): &(usize, &File)| {
            let is_needed = needed.contains(index) || !is_hdl(&file.path);
            is_needed && !file.is_header && !included.contains(index)
        };
        let mut sources =
            Vec::from_iter(self.files.iter().enumerate().filter(is_source).map(|it| it.1));
        sources.sort_by_key(|file| {
            let names = &file.contents.declares;
            names.is_empty() || !names.iter().all(|name| name.starts_with('`'))
        });
        for file in sources {
            selection.sources.push(file.path.clone());
            if let Some(library) = &file.library {
                selection.libraries.entry(library.clone()).or_default().push(file.path.clone());
            }
        }
        Some(selection)
    }
}

struct Walk<'a> {
    design: &'a Design,
    selection: Selection,
    needed: IndexSet<usize>,
    /// The files that another includes, and so must not be compiled again.
    included: BTreeSet<usize>,
}

impl Walk<'_> {
    fn follow(&mut self, user: usize) {
        let Design { files, .. } = self.design;
        let Contents { uses, mentions, includes, completes, .. } = &files[user].contents;
        for name in includes {
            let ends = |index: &usize| files[*index].path.ends_with(name);
            let candidates: Vec<_> = (0..files.len()).filter(ends).collect();
            if let Some(found) = self.nearest(&candidates, Some(user)) {
                self.included.insert(found);
                self.needed.insert(found);
                let folder = files[found].path.ancestors().nth(Path::new(name).iter().count());
                let folder = folder.filter(|it| Some(*it) != files[user].path.parent());
                let folder =
                    folder.map(|it| if it.as_os_str().is_empty() { ".".as_ref() } else { it });
                self.selection.include_dirs.extend(folder.map(Into::into));
            }
        }
        for (library, name) in uses {
            if !self.take(library.as_deref(), name, Some(user)) {
                self.selection.missing.insert(name.clone());
            }
        }
        for name in mentions.iter().chain(completes.iter().map(|(unit, _)| unit)) {
            self.take(None, name, Some(user));
        }
    }

    /// Takes the file that declares a name, and those that complete it. False if there is none.
    fn take(&mut self, library: Option<&str>, name: &str, user: Option<usize>) -> bool {
        let Design { files, declared, completed, .. } = self.design;
        let is_macro = name.starts_with('`');
        if is_macro && self.needed.iter().any(|&one| files[one].contents.declares.contains(name)) {
            return true;
        }
        let Some(candidates) = declared.get(name) else { return false };
        // A test bench may define a macro that the core only asks about.
        let is_fit = |one: &usize| !is_macro || files[*one].contents.units.is_empty();
        let candidates: Vec<_> = candidates.iter().copied().filter(is_fit).collect();
        let own = user.and_then(|user| files[user].library.as_deref());
        let wanted = library.filter(|name| *name != "work").or(own);
        let Some(file) = self.choose(name, &candidates, wanted, user) else { return false };
        for parts in completed.get(name).into_iter().flat_map(BTreeMap::values) {
            // A part in a file that declares the unit again belongs to that other copy.
            let is_apart =
                |one: &usize| *one == file || !files[*one].contents.declares.contains(name);
            let parts: Vec<_> = parts.iter().copied().filter(is_apart).collect();
            self.choose(name, &parts, files[file].library.as_deref(), Some(file));
        }
        true
    }

    fn choose(
        &mut self,
        name: &str,
        all: &[usize],
        library: Option<&str>,
        user: Option<usize>,
    ) -> Option<usize> {
        let files = &self.design.files;
        let fitting: Vec<_> =
            all.iter().copied().filter(|&one| files[one].library.as_deref() == library).collect();
        let candidates = if fitting.is_empty() { all } else { &fitting };
        let chosen = self.nearest(candidates, user)?;
        self.needed.insert(chosen);
        for other in
            candidates.iter().map(|&one| &files[one]).filter(|it| it.text != files[chosen].text)
        {
            self.selection.rivals.insert((
                name.into(),
                files[chosen].path.clone(),
                other.path.clone(),
            ));
        }
        Some(chosen)
    }

    /// One that is taken already, or else the one that stands nearest to the file that uses it.
    fn nearest(&self, candidates: &[usize], user: Option<usize>) -> Option<usize> {
        let files = &self.design.files;
        let merit = |&&one: &&usize| {
            let path = &files[one].path;
            let near = user.map_or("".as_ref(), |user| files[user].path.as_path());
            let shared = path.iter().zip(near).take_while(|(one, other)| one == other).count();
            let is_second = path
                .iter()
                .skip(shared)
                .any(|part| SECOND_CHOICE.iter().any(|it| part.eq_ignore_ascii_case(it)));
            (self.needed.contains(&one), !is_second, shared)
        };
        candidates.iter().rev().max_by_key(merit).copied()
    }
}
