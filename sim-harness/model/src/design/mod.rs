//! A configuration's sources, read once so that what is hashed is what is built.
//!
//! Tools see copies under plain relative names. So a model does not depend on where its sources
//! are, and no tool meets a blank or a `$` in a path.

pub(crate) mod parameters;
mod ports;
pub(crate) mod scope;
pub(crate) mod vhdl;
pub(crate) mod wrapper;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use spwsim_text::{Diagnostic, Diagnostics, Place, Source};
use spwsim_vendor::Supply;

use crate::store::cache::{Key, checksum, put};
use crate::{BuildOptions, Configuration, Error, Language};
use parameters::Parameter;
use vhdl::{Vhdl, is_vhdl};

const SOURCE_LIMIT: u64 = 256 << 20;

/// Leads from the names that tools see back to the user's files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    /// `s3/name` is `sources[3]`.
    pub sources: Vec<PathBuf>,
    /// `i2/name` is `name` in `folders[2]`.
    pub folders: Vec<PathBuf>,
}

impl Origins {
    fn split(staged: &str, prefix: char) -> Option<(usize, &str)> {
        let (number, rest) = staged.strip_prefix(prefix)?.split_once('/')?;
        Some((number.parse().ok()?, rest))
    }

    /// The user's name for a file; any other name as it is.
    pub fn resolve(&self, staged: &str) -> PathBuf {
        let source = || self.sources.get(Self::split(staged, 's')?.0).cloned();
        let included = || {
            Self::split(staged, 'i')
                .and_then(|(index, name)| Some(self.folders.get(index)?.join(name)))
        };
        source().or_else(included).unwrap_or_else(|| staged.into())
    }
}

/// What was, or was not, at a place where a tool may have looked for an included file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Probe {
    pub staged: String,
    checksum: Option<String>,
}

impl Probe {
    /// For a file that has been read under its own absolute name.
    pub fn of(path: &Path, contents: Option<&[u8]>) -> Self {
        Self { staged: path.to_string_lossy().into_owned(), checksum: contents.map(checksum) }
    }

    fn found_a_file(&self) -> bool {
        self.checksum.is_some()
    }
}

pub(crate) struct Design<'a> {
    pub configuration: &'a Configuration,
    pub origins: Origins,
    /// One for each of `origins.sources`.
    contents: Vec<Vec<u8>>,
    pub defines: Vec<String>,
    pub vhdl: Option<Vhdl>,
    /// The stand-ins and patches, which are in `contents` already.
    pub supply: Supply,
    /// Covers everything that decides what the core is, but for included files.
    pub key: Key,
}

impl<'a> Design<'a> {
    pub fn read(configuration: &'a Configuration) -> Result<Self, Error> {
        Self::with_options(configuration, &BuildOptions::default())
    }

    pub fn with_options(
        configuration: &'a Configuration,
        options: &BuildOptions,
    ) -> Result<Self, Error> {
        let parents = configuration.sources.iter().filter_map(|source| source.parent());
        let folders: IndexSet<_> =
            configuration.include_dirs.iter().map(PathBuf::as_path).chain(parents).collect();
        let is_header = |path: &&PathBuf| matches!(extension(path).as_str(), "vh" | "svh" | "h");
        let mut origins = Origins {
            sources: configuration
                .sources
                .iter()
                .filter(|path| !is_header(path))
                .cloned()
                .collect(),
            folders: folders.into_iter().map(Path::to_owned).collect(),
        };
        let mut contents =
            origins.sources.iter().map(|path| read_source(path)).collect::<Result<Vec<_>, _>>()?;
        let supply = Supply::of(configuration, &origins.sources, &contents)?;
        supply.changed.iter().for_each(|(&index, text)| contents[index] = text.clone().into());
        ports::make_plain(configuration, &origins.sources, &mut contents);
        origins.sources.extend(supply.files.keys().cloned());
        contents.extend(supply.files.values().map(|text| text.clone().into_bytes()));
        let defines = [&configuration.defines[..], &options.defines].concat();
        let mut design = Self {
            configuration,
            origins,
            contents,
            defines,
            vhdl: None,
            supply,
            key: Key::default(),
        };
        let parameter = |(name, value)| {
            let written = configuration.written.get(&format!("parameters.{name}"));
            format!("{name} {value:?} {:?}", written.and_then(|node| node.text().ok()))
        };
        design.key = Key::default()
            .with(&configuration.top)
            .with_all((0..design.contents.len()).map(|index| design.staged_name(index)))
            .with_all(&design.contents)
            .with_all(&design.defines)
            .with(design.origins.folders.len().to_le_bytes())
            .with(format!("{:?} {}", configuration.language, configuration.is_netlist))
            .with_all(configuration.parameters.iter().map(parameter));
        let files = design.origins.sources.iter().zip(&design.contents).enumerate();
        let files =
            files.map(|(index, (path, bytes))| (&**path, design.staged_name(index), &**bytes));
        design.vhdl = Vhdl::read(configuration, files, options.coverage)?;
        if let Some(vhdl) = &design.vhdl {
            design.key = vhdl.extend(design.key, configuration)?;
        }
        Ok(design)
    }

    /// An error about a stand-in or a patched copy, as one about the user's own files.
    pub fn explain(&self, error: Error) -> Error {
        let explained = |errors: Diagnostics| {
            let mut explained = Diagnostics::default();
            explained.extend(errors.into_iter().map(|error| self.supply.explain(error)));
            explained
        };
        match error {
            Error::Input(errors) => Error::Input(explained(errors)),
            Error::Conversion(errors) => Error::Conversion(explained(errors)),
            other => other,
        }
    }

    /// Whether the parameters are generics, which Verilator never sees.
    pub fn has_vhdl_top(&self) -> bool {
        self.vhdl.as_ref().is_some_and(Vhdl::has_top)
    }

    /// Whether its VHDL is converted for coverage.
    pub fn counts_coverage(&self) -> bool {
        self.vhdl.as_ref().is_some_and(|vhdl| vhdl.coverage)
    }

    fn staged_name(&self, index: usize) -> String {
        let path = &self.origins.sources[index];
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let plain = stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
        let extension = match (extension(path).as_str(), self.configuration.language) {
            ("vhd" | "vhdl", _) => "vhd",
            ("vlt", _) => "vlt",
            (_, Some(Language::Verilog)) | ("v", None) => "v",
            _ => "sv",
        };
        format!("s{index}/{plain}.{extension}")
    }

    /// Writes the sources into `folder`, and returns their names there in an order fit to compile.
    pub fn stage(&self, folder: &Path) -> Result<Vec<String>, Error> {
        for (index, target) in self.origins.folders.iter().enumerate() {
            let link = folder.join(format!("i{index}"));
            std::path::absolute(Path::new(".").join(target))
                .and_then(|target| std::os::unix::fs::symlink(target, &link))
                .map_err(Error::cache(&link))?;
        }
        let mut texts = Vec::new();
        for (index, (path, bytes)) in self.origins.sources.iter().zip(&self.contents).enumerate() {
            let source = Source::decode(path, bytes)?;
            let parent = folder.join(format!("s{index}"));
            fs::create_dir(&parent).map_err(Error::cache(&parent))?;
            let (name, text) = (self.staged_name(index), format!("{}\n", source.text()));
            put(
                &folder.join(&name),
                if name.ends_with(".v") { with_severity_tasks(&text) } else { text },
            )?;
            texts.push(source);
        }
        let names = packages_first(&texts).into_iter().map(|index| self.staged_name(index));
        Ok(names.filter(|name| !is_vhdl(name)).collect())
    }

    /// The `-I` and `-D` arguments, which Verilator and Yosys share.
    pub fn preprocessor_arguments(&self) -> impl Iterator<Item = String> {
        let folders = (0..self.origins.folders.len()).map(|index| format!("-Ii{index}"));
        folders.chain(self.defines.iter().map(|define| format!("-D{define}")))
    }

    /// The words in the sources, as candidates for a misspelt name.
    pub fn words(&self) -> BTreeSet<&str> {
        let words = self
            .contents
            .iter()
            .flat_map(|bytes| bytes.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_'));
        words
            .filter_map(|word| std::str::from_utf8(word).ok())
            .filter(|word| word.len() > 1)
            .collect()
    }

    fn probe(&self, staged: String) -> Probe {
        Probe { checksum: fs::read(self.origins.resolve(&staged)).ok().map(checksum), staged }
    }

    /// Looks at each file that a tool included, and wherever a new file could be found before it.
    pub fn probes<'n>(&self, files_read: impl Iterator<Item = &'n str>) -> BTreeSet<Probe> {
        let mut places = BTreeSet::new();
        for file in files_read.filter(|file| Origins::split(file, 's').is_none()) {
            let Some((found_in, name)) = Origins::split(file, 'i') else {
                places.insert(file.to_owned());
                continue;
            };
            // Verilator also looks for a missing module in a file of that name.
            let stem = name.strip_suffix(".sv").or(name.strip_suffix(".v")).unwrap_or(name);
            for folder in 0..=found_in {
                places.extend(
                    ["", ".v", ".sv"]
                        .iter()
                        .filter(|_| stem != name)
                        .map(|end| format!("i{folder}/{stem}{end}")),
                );
                places.insert(format!("i{folder}/{name}"));
            }
        }
        let data = self.vhdl.iter().flat_map(Vhdl::probes);
        places.into_iter().map(|staged| self.probe(staged)).chain(data).collect()
    }

    /// Repeats `run`, which gives the probes for the files that a tool has just included. They are
    /// known only afterwards, and one may have been saved meanwhile. So a run counts only if they
    /// were the same `before` it.
    pub fn steady_probes(
        &self,
        mut before: BTreeSet<Probe>,
        mut run: impl FnMut() -> Result<BTreeSet<Probe>, Error>,
    ) -> Result<BTreeSet<Probe>, Error> {
        for _ in 0..5 {
            let after = run()?;
            if after.is_subset(&before) {
                return Ok(after);
            }
            before = after;
        }
        let message = "an included file kept changing during the build";
        Err(Error::tool(message, "try again when it is saved"))
    }

    /// The user's names for the included files, and for those of the memory images that exist.
    pub fn files_found(
        &self,
        probes: &BTreeSet<Probe>,
        images: BTreeSet<String>,
    ) -> BTreeSet<PathBuf> {
        let included = probes.iter().filter(|probe| probe.found_a_file());
        let images = images.into_iter().map(PathBuf::from).filter(|path| path.is_file());
        included.map(|probe| self.origins.resolve(&probe.staged)).chain(images).collect()
    }

    pub fn unchanged(&self, probes: &BTreeSet<Probe>) -> bool {
        probes.iter().all(|probe| self.probe(probe.staged.clone()) == *probe)
    }

    /// The configuration's parameters, which the mapping can name.
    pub fn parameters(&self) -> Result<Vec<Parameter<'a>>, Diagnostic> {
        parameters::read(self.configuration, self.has_vhdl_top() || self.configuration.is_netlist)
    }

    /// Those that a Verilog tool must set: none, if they are generics or it is given a netlist.
    pub fn verilog_parameters(&self) -> Result<Vec<Parameter<'a>>, Diagnostic> {
        let are_applied = self.has_vhdl_top() || self.configuration.is_netlist;
        if are_applied { Ok(Vec::new()) } else { self.parameters() }
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn read_source(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let error = |message: String| Diagnostic::new(Place::file(path), message);
    if path.metadata().is_ok_and(|data| data.len() > SOURCE_LIMIT) {
        return Err(error(format!("the file is over the limit of {} MiB", SOURCE_LIMIT >> 20)));
    }
    fs::read(path).map_err(|cause| error(format!("cannot read this file: {cause}")))
}

/// Lets Verilator take `$error` and its like in a Verilog-2005 file, as other tools do.
fn with_severity_tasks(text: &str) -> String {
    let mut result = String::new();
    for piece in text.split_inclusive('$') {
        let line = result.rsplit('\n').next().unwrap_or_default();
        let is_code = line.ends_with('$') && line.matches('"').count().is_multiple_of(2);
        let end = piece.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(piece.len());
        match piece.split_at(end) {
            (task @ ("error" | "fatal" | "warning" | "info"), rest) if is_code => {
                result.pop();
                result += &format!(
                    "`ifdef VERILATOR `begin_keywords \"1800-2017\" `endif ${task} \
                     `ifdef VERILATOR `end_keywords `endif {rest}"
                );
            }
            _ => result += piece,
        }
    }
    result
}

/// Keeps the order given, except that a package comes before the files that use it.
fn packages_first(sources: &[Source]) -> Vec<usize> {
    let mut packages = Vec::new();
    for (index, source) in
        sources.iter().enumerate().filter(|(_, source)| source.text().contains("endpackage"))
    {
        let declared =
            source.text().lines().filter_map(|line| line.trim_start().strip_prefix("package "));
        packages.extend(
            declared
                .filter_map(|rest| Some((index, format!("{}::", rest.split(';').next()?.trim())))),
        );
    }
    let mut order = Vec::new();
    let mut seen = vec![false; sources.len()];
    let mut pending: Vec<usize> = (0..sources.len()).rev().collect();
    while let Some(&index) = pending.last() {
        seen[index] = true;
        match packages
            .iter()
            .find(|(home, prefix)| !seen[*home] && sources[index].text().contains(prefix))
        {
            Some(&(home, _)) => pending.push(home),
            None => order.extend(pending.pop().filter(|index| !order.contains(index))),
        }
    }
    order
}
