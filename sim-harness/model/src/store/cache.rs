//! A store keyed by content, which many processes can share and any of them can die in.
//!
//! Things appear by rename and carry checksums. Whatever fails its checksum is made again.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use crate::Error;

const MANIFEST: &str = "manifest";
/// A scratch folder of this age belongs to a build that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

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
}

impl Cache {
    fn folder(&self, kind: &str) -> Result<PathBuf, Error> {
        let path = self.root.join(kind);
        fs::create_dir_all(&path).map_err(Error::cache(&path))?;
        Ok(path)
    }

    /// A new folder, which goes when it is dropped.
    pub fn scratch(&self) -> Result<TempDir, Error> {
        let parent = self.folder("scratch")?;
        for entry in fs::read_dir(&parent).into_iter().flatten().flatten() {
            let age = entry.metadata().and_then(|data| data.modified()).map(|time| time.elapsed());
            if matches!(age, Ok(Ok(age)) if age > ABANDONED_AFTER) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        tempfile::tempdir_in(&parent).map_err(Error::cache(&parent))
    }

    /// Waits for the sole right to make something. The system frees it if this process dies.
    fn lock(&self, kind: &str, key: &str) -> Result<File, Error> {
        let path = self.folder("locks")?.join(format!("{kind}-{key}"));
        let file =
            File::options().append(true).create(true).open(&path).map_err(Error::cache(&path))?;
        // Where locks do not work, builds may be repeated, but renames keep them whole.
        let _ = file.lock();
        Ok(file)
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
        read_checked(&self.root.join(kind).join(key), key)
    }

    pub fn write(&self, kind: &str, key: &str, bytes: &[u8]) -> Result<(), Error> {
        let scratch = self.scratch()?;
        let (draft, path) = (scratch.path().join(key), self.folder(kind)?.join(key));
        write_checked(&draft, key, bytes)?;
        let _ = fs::remove_dir_all(&path);
        fs::rename(draft, &path).map_err(Error::cache(&path))
    }

    /// The folder for `key`, if it is there and whole.
    pub fn existing(&self, kind: &str, key: &str) -> Option<PathBuf> {
        let path = self.root.join(kind).join(key);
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
        let path = self.folder(kind)?.join(key);
        if self.existing(kind, key).is_none() {
            let _ = fs::rename(&path, scratch.path().join("damaged"));
            fs::rename(&draft, &path).map_err(Error::cache(&path))?;
        }
        Ok(path)
    }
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
