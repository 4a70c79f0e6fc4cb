//! A store keyed by content, which many processes can share and any of them can die in.
//!
//! Things appear by rename and carry checksums. Whatever fails its checksum is made again.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use super::eviction;
use super::lease::{self, Leases, children};
use crate::Error;

const MANIFEST: &str = "manifest";
const LOCKS: &str = "locks";

/// Where models are kept: `SPWSIM_CACHE`, or `spwsim` in the user's cache folder.
pub fn cache_directory() -> PathBuf {
    let variable =
        |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let user = || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    let path = variable("SPWSIM_CACHE").or_else(|| Some(user()?.join("spwsim")));
    let path = path.unwrap_or_else(|| ".spwsim-cache".into());
    std::path::absolute(&path).unwrap_or(path)
}

/// A hash of a sequence of parts, in which moving a boundary changes the result.
#[derive(Clone, Default)]
pub(crate) struct Key(blake3::Hasher);

impl Key {
    #[must_use]
    pub fn with(mut self, part: impl AsRef<[u8]>) -> Self {
        self.0.update(&(part.as_ref().len() as u64).to_le_bytes()).update(part.as_ref());
        self
    }

    #[must_use]
    pub fn with_all<T: AsRef<[u8]>>(self, parts: impl IntoIterator<Item = T>) -> Self {
        parts.into_iter().fold(self, |key, part| key.with("+").with(part)).with("end")
    }

    pub fn finish(&self) -> String {
        self.0.finalize().to_hex()[..32].to_owned()
    }
}

pub(crate) fn checksum(bytes: impl AsRef<[u8]>) -> String {
    Key::default().with(bytes).finish()
}

#[derive(Clone, Debug)]
pub(crate) struct Cache {
    pub root: PathBuf,
    /// In bytes.
    limit: u64,
}

/// The sole right to make an entry. The system frees it if this process dies.
struct Lock {
    path: PathBuf,
    _file: File,
}

impl Drop for Lock {
    /// Those who wait on the file still get it in turn, and then find the entry.
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

impl Cache {
    /// Clears what processes that have ended have left in it.
    pub fn open(directory: &Path) -> Result<Self, Error> {
        let root = std::path::absolute(directory).map_err(Error::cache(directory))?;
        let limit = eviction::limit()?;
        if root.join(lease::SCRATCH).exists() && Leases::read(&root).is_some() {
            for (_, path) in children(&root.join(LOCKS)).filter(|(name, _)| is_lock(name)) {
                if let Some(file) = File::open(&path).ok().filter(|file| file.try_lock().is_ok()) {
                    drop(Lock { path, _file: file });
                }
            }
        }
        Ok(Self { root, limit })
    }

    fn folder(&self, name: &str) -> Result<PathBuf, Error> {
        let path = self.root.join(name);
        fs::create_dir_all(&path).map_err(Error::cache(&path))?;
        Ok(path)
    }

    /// Where an entry is, or would be. It is not evicted while this process lives.
    fn claim(&self, kind: &str, key: &str) -> PathBuf {
        let entry = format!("{kind}/{key}");
        lease::claim(&self.root, &entry);
        let path = self.root.join(entry);
        eviction::touch(&path);
        path
    }

    /// Makes `draft` the entry at `path`.
    fn publish(&self, kind: &str, draft: &Path, path: &Path) -> Result<(), Error> {
        let mark = self.folder(kind)?.join(eviction::MARK);
        if !mark.exists() {
            put(&mark, "")?;
        }
        fs::rename(draft, path).map_err(Error::cache(path))?;
        eviction::add(&self.root, path, self.limit);
        Ok(())
    }

    /// A new folder, which goes when it is dropped.
    pub fn scratch(&self) -> Result<TempDir, Error> {
        let parent = self.folder(lease::SCRATCH)?;
        lease::scratch_prefix(&self.root)
            .and_then(|prefix| TempDir::with_prefix_in(prefix, &parent))
            .map_err(Error::cache(&parent))
    }

    /// Waits for the sole right to make something.
    fn lock(&self, kind: &str, key: &str) -> Result<Lock, Error> {
        let path = self.folder(LOCKS)?.join(format!("{kind}-{key}"));
        let file =
            File::options().append(true).create(true).open(&path).map_err(Error::cache(&path))?;
        // Where locks do not work, builds may be repeated, but renames keep them whole.
        let _ = file.lock();
        Ok(Lock { path, _file: file })
    }

    /// A stored value that `is_current`, or else a new one from `make`.
    pub fn record<T: Serialize + DeserializeOwned>(
        &self,
        kind: &str,
        key: &str,
        is_current: impl Fn(&T) -> bool,
        make: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let stored = || self.read(kind, key).and_then(|bytes| serde_json::from_slice(&bytes).ok());
        if let Some(record) = stored().filter(&is_current) {
            return Ok(record);
        }
        let _lock = self.lock(kind, key)?;
        if let Some(record) = stored().filter(&is_current) {
            return Ok(record);
        }
        let record = make()?;
        let json =
            serde_json::to_vec(&record).map_err(|cause| Error::cache(&self.root)(cause.into()))?;
        self.write(kind, key, &json)?;
        Ok(record)
    }

    /// What [`write`](Self::write) stored, if it is whole.
    pub fn read(&self, kind: &str, key: &str) -> Option<Vec<u8>> {
        read_checked(&self.claim(kind, key), key)
    }

    pub fn write(&self, kind: &str, key: &str, bytes: &[u8]) -> Result<(), Error> {
        let scratch = self.scratch()?;
        let (draft, path) = (scratch.path().join(key), self.claim(kind, key));
        write_checked(&draft, key, bytes)?;
        let _ = fs::remove_dir_all(&path);
        self.publish(kind, &draft, &path)
    }

    /// The folder for `key`, if it is there and whole.
    pub fn existing(&self, kind: &str, key: &str) -> Option<PathBuf> {
        let path = self.claim(kind, key);
        let manifest = read_checked(&path.join(MANIFEST), key)?;
        let files: BTreeMap<String, String> = serde_json::from_slice(&manifest).ok()?;
        let whole = |(name, sum): (&String, &String)| {
            fs::read(path.join(name)).is_ok_and(|bytes| checksum(bytes) == *sum)
        };
        files.iter().all(whole).then_some(path)
    }

    /// The folder for `key`. If there is none, `make` fills a new one with files.
    pub fn entry(
        &self,
        kind: &str,
        key: &str,
        make: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        if let Some(path) = self.existing(kind, key) {
            return Ok(path);
        }
        let _lock = self.lock(kind, key)?;
        if let Some(path) = self.existing(kind, key) {
            return Ok(path);
        }
        let scratch = self.scratch()?;
        let draft = scratch.path().join("new");
        fs::create_dir(&draft).map_err(Error::cache(&draft))?;
        make(&draft)?;
        let mut files = BTreeMap::new();
        for file in fs::read_dir(&draft).map_err(Error::cache(&draft))?.flatten() {
            let bytes = fs::read(file.path()).map_err(Error::cache(&file.path()))?;
            files.insert(file.file_name().to_string_lossy().into_owned(), checksum(bytes));
        }
        write_checked(&draft.join(MANIFEST), key, serde_json::json!(files).to_string().as_bytes())?;
        let path = self.claim(kind, key);
        if self.existing(kind, key).is_none() {
            let _ = fs::rename(&path, scratch.path().join("damaged"));
            self.publish(kind, &draft, &path)?;
        }
        Ok(path)
    }
}

fn is_lock(name: &str) -> bool {
    name.rsplit_once('-').is_some_and(|(_, key)| eviction::is_key(key))
}

/// Writes a file inside the cache.
pub(crate) fn put(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    fs::write(path, bytes).map_err(Error::cache(path))
}

/// The checksum covers the key, so that one entry cannot pass for another.
fn write_checked(path: &Path, key: &str, bytes: &[u8]) -> Result<(), Error> {
    put(path, [Key::default().with(key).with(bytes).finish().as_bytes(), b"\n", bytes].concat())
}

fn read_checked(path: &Path, key: &str) -> Option<Vec<u8>> {
    let bytes = fs::read(path).ok()?;
    let (sum, body) = (bytes.get(..32)?, bytes.get(33..)?);
    (Key::default().with(key).with(body).finish().as_bytes() == sum).then(|| body.to_vec())
}

/// Reads a text file inside the cache.
pub(crate) fn read(path: &Path) -> Result<String, Error> {
    Ok(String::from_utf8_lossy(&fs::read(path).map_err(Error::cache(path))?).into_owned())
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, SystemTime};

    use super::*;

    #[test]
    fn what_was_used_longest_ago_goes_unless_it_is_in_use() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache { root: folder.path().to_owned(), limit: 400_000 };
        let key = |index: u64| checksum(index.to_ne_bytes());
        // As if other processes had stored them, the first longest ago. Two are no entries.
        let names = (0..6).map(|index| format!("things/{}", key(index)));
        let names: Vec<_> = names.chain([format!("own/{}", key(0)), "things/own".into()]).collect();
        for (index, name) in names.iter().enumerate() {
            let path = cache.root.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            write_checked(&path, &key(index as u64), &[1; 80_000]).unwrap();
            let time = SystemTime::UNIX_EPOCH + Duration::from_secs(index as u64 % 6);
            File::open(path).unwrap().set_modified(time).unwrap();
        }
        // One of those processes lives on, and one has ended.
        fs::create_dir(cache.root.join("leases")).unwrap();
        let lease = |name: &str, index: usize| {
            let path = cache.root.join("leases").join(lease::computer() + name);
            fs::write(&path, format!("{}\n", names[index])).unwrap();
            File::open(path).unwrap()
        };
        let (alive, _) = (lease("aaaaaaaaaaaa", 0), lease("bbbbbbbbbbbb", 2));
        alive.lock().unwrap();

        assert!(cache.read("things", &key(1)).is_some());
        cache.write("things", &key(9), &[1; 80_000]).unwrap();
        let kept = || names.iter().map(|name| cache.root.join(name).exists()).collect::<Vec<_>>();
        assert_eq!(kept(), [true, true, false, false, false, true, true, true]);

        drop(alive);
        Cache { limit: 0, ..cache.clone() }.write("things", &key(8), b"").unwrap();
        assert_eq!(kept(), [false, true, false, false, false, false, true, true]);
        assert!(cache.read("things", &key(9)).is_some());
    }
}
