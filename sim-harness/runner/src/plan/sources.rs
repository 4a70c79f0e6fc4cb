//! The files that a run's verdicts rest on, and their hashes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use blake3::Hash;
use spwsim_model::Configuration;
use spwsim_sequencer::Vocabulary;

use super::{Plan, cores};
use crate::error::Error;
use crate::parallel::try_map;
use crate::paths::short_name;
use crate::settings::Settings;

/// Every file that a plan depends on, as it was before the run.
pub(crate) struct Sources(BTreeMap<PathBuf, Hash>);

impl Sources {
    pub fn of(plan: &Plan, settings: &Settings, jobs: usize) -> Result<Self, Error> {
        let mut files: BTreeSet<PathBuf> = settings.device.matrix.iter().cloned().collect();
        files.extend(plan.programs().flat_map(|program| program.files().map(Into::into)));
        let (mut designs, mut setups) = (Vec::<Configuration>::new(), BTreeSet::new());
        for (whole, _) in &plan.items {
            files.extend(whole.described_in());
            setups.extend(&whole.setup);
            for core in cores(whole) {
                files.extend(core.described_in().chain(register_models(core)));
                files.extend(core.sources.iter().cloned());
                setups.extend(core.setup.iter().chain(&core.link_setup));
                if !designs.iter().any(|known| reads_alike(known, core)) {
                    designs.push(core.clone());
                }
            }
        }
        for setup in setups {
            let program = Vocabulary::built_in().load(std::slice::from_ref(setup));
            files.extend(program.files().map(Into::into));
        }
        // What is known already is hashed before any tool reads it.
        let mut sources = Self::of_files(files);
        designs.iter_mut().for_each(|one| one.defines.extend(settings.build_options().defines));
        let builder = settings.builder()?;
        let read = try_map(&designs, jobs, |(), design| match &settings.netlist {
            Some(netlist) => netlist.files_read(design, &builder),
            None => Ok(builder.files_read(design)?),
        })?;
        sources.add(read.into_iter().flatten());
        Ok(sources)
    }

    pub fn of_files(files: impl IntoIterator<Item = PathBuf>) -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.add(files);
        sources
    }

    fn add(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        for path in files {
            if let Some(hash) =
                Some(&path).filter(|it| !self.0.contains_key(*it)).and_then(|it| hash(it))
            {
                self.0.insert(path, hash);
            }
        }
    }

    /// Each file's BLAKE3 hash, as results record it.
    pub fn hashes(&self) -> BTreeMap<String, String> {
        self.0.iter().map(|(path, hash)| (short_name(path), hash.to_string())).collect()
    }

    /// Files are read again as a run goes on, so after an edit its verdicts are of no one version.
    /// The hashes also cover the files that simulations have `opened`.
    pub fn confirm(mut self, opened: BTreeSet<PathBuf>) -> Result<BTreeMap<String, String>, Error> {
        if let Some((path, _)) = self.0.iter().find(|&(path, before)| hash(path) != Some(*before)) {
            let message = format!("{} has changed during the run", short_name(path));
            return Err(Error::new(message, "run again"));
        }
        self.add(opened);
        Ok(self.hashes())
    }
}

/// Parameters cannot change what Verilog includes, and a simulation reports the images that it
/// opens. VHDL opens its files while it is elaborated.
fn reads_alike(one: &Configuration, other: &Configuration) -> bool {
    (&one.top, &one.sources, &one.defines, &one.include_dirs)
        == (&other.top, &other.sources, &other.defines, &other.include_dirs)
        && (!one.has_vhdl() || one.parameters == other.parameters)
}

/// A device such as `/dev/urandom` has no contents to hash.
fn hash(path: &Path) -> Option<Hash> {
    let file = fs::File::open(Some(path).filter(|path| path.is_file())?).ok()?;
    Some(blake3::Hasher::new().update_reader(file).ok()?.finalize())
}

fn register_models(configuration: &Configuration) -> impl Iterator<Item = PathBuf> {
    configuration.buses.iter().filter_map(|(_, keys)| keys.get("registers")?.path().ok())
}
