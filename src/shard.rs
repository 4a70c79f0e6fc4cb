//! `--shard I/N`: one machine's part of a job, and the record that lets the parts be joined.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use spwsim_bench::Vocabulary;
use spwsim_model::{Configuration, Device};

use crate::campaign::Scripts;
use crate::coverage::short_name;

/// One of several parts, counted from 1.
#[derive(Clone, Copy)]
pub(crate) struct Shard {
    pub index: u32,
    pub count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index @ 1..), Ok(count))) if index <= count => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/4"),
        }
    }
}

impl Shard {
    /// Whether the piece of work at this position, from 0, is this shard's.
    pub fn owns(self, position: usize) -> bool {
        position % self.count as usize + 1 == self.index as usize
    }

    /// Keeps this shard's configurations. Those that share a model stay together.
    pub fn select<T>(self, plan: &mut Vec<(&Configuration, T)>) {
        let mut models = Vec::new();
        plan.retain(|&(configuration, _)| {
            let Configuration { top, sources, defines, parameters, .. } = configuration;
            let model = (top, sources, defines, parameters);
            let position = models.iter().position(|known| *known == model).unwrap_or(models.len());
            models.extend((position == models.len()).then_some(model));
            self.owns(position)
        });
    }
}

/// The BLAKE3 hash of every file that a plan depends on.
pub(crate) fn source_hashes(
    device: &Device,
    matrix: Option<&Path>,
    plan: &[(&Configuration, Vec<Scripts>)],
) -> BTreeMap<String, String> {
    let mut files: BTreeSet<PathBuf> =
        matrix.into_iter().chain([&*device.path]).map(Into::into).collect();
    let (mut folders, mut scripts) = (BTreeSet::new(), BTreeSet::new());
    for (configuration, suite) in plan {
        files.extend(configuration.sources.iter().cloned());
        folders.extend(configuration.sources.iter().filter_map(|source| source.parent()));
        folders.extend(configuration.include_dirs.iter().map(PathBuf::as_path));
        scripts.extend(suite.iter().flatten().chain(&configuration.setup));
    }
    // Only a build tells which headers are included, and a shard builds only its own models.
    let beside = folders
        .into_iter()
        .flat_map(|folder| Path::new(".").join(folder).read_dir().into_iter().flatten().flatten());
    let is_header = |path: &PathBuf| {
        path.extension().is_some_and(|it| {
            ["vh", "svh", "h", "inc"].iter().any(|one| it.eq_ignore_ascii_case(one))
        })
    };
    files.extend(beside.map(|entry| entry.path()).filter(is_header));
    for script in scripts {
        files.extend(
            Vocabulary::built_in().load(std::slice::from_ref(script)).files().map(Into::into),
        );
    }
    let hashed =
        |path: PathBuf| Some((short_name(&path), blake3::hash(&fs::read(&path).ok()?).to_string()));
    files.into_iter().filter_map(hashed).collect()
}

/// A hash of all that the shards of one regression must share. It leaves out where the files are.
pub(crate) fn fingerprint(
    sources: &BTreeMap<String, String>,
    plan: &[(&Configuration, Vec<Scripts>)],
    flags: &str,
) -> String {
    let mut text = format!("{flags} {:?}", sources.values().collect::<BTreeSet<_>>());
    for (
        Configuration { number, top, defines, parameters, values, clocks, host, limits, .. },
        suite,
    ) in plan
    {
        let scripts: Vec<_> = suite.iter().flatten().map(|script| script.file_name()).collect();
        text += &format!(
            "{number} {top} {defines:?} {parameters:?} {values:?} {clocks:?} {host:?} {limits:?} {scripts:?}"
        );
    }
    blake3::hash(text.as_bytes()).to_string()
}
