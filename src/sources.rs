//! The files that a run's verdicts rest on, and their hashes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use blake3::Hash;
use spwsim_bench::Vocabulary;
use spwsim_model::Configuration;

use crate::Refusal;
use crate::campaign::Scripts;
use crate::coverage::short_name;

/// Every file that a plan depends on, as it was before the run.
pub(crate) struct Sources(BTreeMap<PathBuf, Hash>);

impl Sources {
    pub fn of(matrix: Option<&Path>, plan: &[(&Configuration, Vec<Scripts>)]) -> Self {
        let mut files: BTreeSet<PathBuf> = matrix.into_iter().map(Into::into).collect();
        let (mut folders, mut scripts) = (BTreeSet::new(), BTreeSet::new());
        for (whole, suite) in plan {
            scripts.extend(suite.iter().flatten());
            let members = whole.network.iter().flat_map(|network| &network.members);
            for configuration in members.map(|member| &member.configuration).chain([*whole]) {
                files.extend(configuration.described_in());
                files.extend(configuration.sources.iter().cloned());
                files.extend(register_models(configuration));
                folders.extend(configuration.sources.iter().filter_map(|source| source.parent()));
                folders.extend(configuration.include_dirs.iter().map(PathBuf::as_path));
                scripts.extend(&configuration.setup);
            }
        }
        // Only a build tells which headers are included, and a shard builds only its own models.
        files.extend(folders.into_iter().flat_map(headers_in));
        for script in scripts {
            let program = Vocabulary::built_in().load(std::slice::from_ref(script));
            files.extend(program.files().map(Into::into));
        }
        Self(files.into_iter().filter_map(|path| hash(&path).map(|hash| (path, hash))).collect())
    }

    /// Each file's BLAKE3 hash, as results record it.
    pub fn hashes(&self) -> BTreeMap<String, String> {
        self.0.iter().map(|(path, hash)| (short_name(path), hash.to_string())).collect()
    }

    /// Files are read again as a run goes on, so after an edit its verdicts are of no one version.
    pub fn confirm(&self) -> Result<(), Refusal> {
        match self.0.iter().find(|&(path, before)| hash(path) != Some(*before)) {
            Some((path, _)) => Err(Refusal::new(
                format_args!("{} has changed during the run", short_name(path)),
                "run again",
            )),
            None => Ok(()),
        }
    }
}

fn hash(path: &Path) -> Option<Hash> {
    fs::read(path).ok().map(|bytes| blake3::hash(&bytes))
}

fn headers_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| {
        path.extension().is_some_and(|it| {
            ["vh", "svh", "h", "inc"].iter().any(|one| it.eq_ignore_ascii_case(one))
        })
    })
}

fn register_models(configuration: &Configuration) -> impl Iterator<Item = PathBuf> {
    let keys = configuration.buses.iter().flat_map(|(_, keys)| keys.entries().unwrap_or_default());
    keys.filter(|(key, _)| key.text().is_ok_and(|key| key.eq_ignore_ascii_case("registers")))
        .filter_map(|(_, model)| model.path().ok())
}
