//! A process's claim on what it uses of a cache: a locked file, which lists the entries.
//!
//! The system frees the lock when the process ends, however it ends. The process's scratch folders
//! start with the file's name.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

pub(super) const SCRATCH: &str = "scratch";
const LEASES: &str = "leases";
/// For a process on another computer, whose locks may not show here.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

/// This process's lease on each cache. They last as long as it does, since so may a scratch folder.
static OWN: Mutex<BTreeMap<PathBuf, Lease>> = Mutex::new(BTreeMap::new());

struct Lease {
    file: File,
    name: String,
    entries: HashSet<String>,
}

impl Lease {
    fn take(root: &Path) -> io::Result<Self> {
        let folder = root.join(LEASES);
        fs::create_dir_all(&folder)?;
        let _gate = gate(root, File::lock_shared);
        let mut builder = tempfile::Builder::new();
        let (file, path) =
            builder.prefix(&computer()).rand_bytes(12).tempfile_in(folder)?.keep()?;
        // Other users of a shared cache must be able to read it.
        let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o644));
        let _ = file.lock();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { file, name, entries: HashSet::new() })
    }
}

/// The same for all processes that share a kernel, and so see each other's locks.
pub(super) fn computer() -> String {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    format!("{:.8}-", boot.trim())
}

/// Leases change under a shared lock, and are read under the sole one.
fn gate(root: &Path, lock: fn(&File) -> io::Result<()>) -> Option<File> {
    let file = File::options().read(true).append(true).create(true).open(root.join("gate"));
    file.ok().filter(|file| lock(file).is_ok())
}

fn with_lease<T>(root: &Path, act: impl FnOnce(&mut Lease) -> T) -> io::Result<T> {
    let mut own = OWN.lock().unwrap_or_else(PoisonError::into_inner);
    // The cache may have been emptied since.
    let kept = own.remove(root).filter(|lease| root.join(LEASES).join(&lease.name).exists());
    let mut lease = kept.map_or_else(|| Lease::take(root), Ok)?;
    let result = act(&mut lease);
    own.insert(root.to_owned(), lease);
    Ok(result)
}

/// What the names of this process's scratch folders start with.
pub(super) fn scratch_prefix(root: &Path) -> io::Result<String> {
    with_lease(root, |lease| format!("{}.", lease.name))
}

/// Keeps `KIND/KEY` from being evicted from now on. A cache that cannot be written needs no claim.
pub(super) fn claim(root: &Path, entry: &str) {
    let _ = with_lease(root, |lease| {
        if lease.entries.insert(entry.to_owned()) {
            let _gate = gate(root, File::lock_shared);
            let _ = lease.file.write_all(format!("{entry}\n").as_bytes());
        }
    });
}

fn is_old(path: &Path) -> bool {
    let age = path.metadata().and_then(|data| data.modified()).map(|time| time.elapsed());
    matches!(age, Ok(Ok(age)) if age > ABANDONED_AFTER)
}

pub(super) fn children(folder: &Path) -> impl Iterator<Item = (String, PathBuf)> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()))
}

/// The leases of the processes that are alive. None can change until this is dropped.
pub(super) struct Leases {
    alive: Vec<PathBuf>,
    _gate: File,
}

impl Leases {
    /// Also clears what other processes have left. `None` where locks do not work.
    pub fn read(root: &Path) -> Option<Self> {
        let (gate, computer) = (gate(root, File::lock)?, computer());
        let (mut alive, mut ended) = (Vec::new(), HashSet::new());
        let is_lease = |name: &str| name.split_once('-').is_some_and(|(_, rest)| rest.len() == 12);
        for (name, path) in children(&root.join(LEASES)).filter(|(name, _)| is_lease(name)) {
            let is_free = File::open(&path).is_ok_and(|file| file.try_lock_shared().is_ok());
            if is_free && (name.starts_with(&computer) || is_old(&path)) {
                let _ = fs::remove_file(path);
                ended.insert(name);
            } else {
                alive.push(path);
            }
        }
        for (name, path) in children(&root.join(SCRATCH)) {
            let owner = name.split('.').next().unwrap_or_default();
            // The first release had no leases.
            let is_from_before = name.starts_with(".tmp") && is_old(&path);
            let has_lost_its_lease =
                is_lease(owner) && !root.join(LEASES).join(owner).exists() && is_old(&path);
            if ended.contains(owner) || is_from_before || has_lost_its_lease {
                let _ = fs::remove_dir_all(path);
            }
        }
        Some(Self { alive, _gate: gate })
    }

    /// Each entry that is in use, as `KIND/KEY`.
    pub fn claimed(&self) -> HashSet<String> {
        let lists = self.alive.iter().filter_map(|path| fs::read_to_string(path).ok());
        lists.flat_map(|list| list.lines().map(str::to_owned).collect::<Vec<_>>()).collect()
    }
}
