//! Holds a cache to its size, by removing the entries that were used longest ago.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::SystemTime;

use super::lease::{Leases, children};
use crate::Error;

/// A file in each folder of entries. Nothing is evicted from a folder without it, since the cache
/// may have been put among a user's own files.
pub(super) const MARK: &str = ".spwsim";
const DEFAULT_LIMIT: u64 = 4_000_000_000;
/// Counting the whole cache takes long, so it is done after each such part of the limit is added.
const PARTS: u64 = 16;
/// A file with a byte for each block that has been added since.
const ADDED: &str = "added";
const BLOCK: u64 = 4096;

/// The most bytes that a cache may hold.
pub(super) fn limit() -> Result<u64, Error> {
    let text = std::env::var("SPWSIM_CACHE_SIZE").unwrap_or_default();
    if text.trim().is_empty() {
        return Ok(DEFAULT_LIMIT);
    }
    size(&text).ok_or_else(|| {
        let message = format!("SPWSIM_CACHE_SIZE is `{text:.40}`, which is not a size");
        Error::tool(message, "give a number and a unit, such as `500 MB` or `10 GB`")
    })
}

fn size(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
    let (prefix, rest) = unit.split_at_checked(1)?;
    let base = match rest {
        "" | "B" => 1000_f64,
        "I" | "IB" => 1024_f64,
        _ => return None,
    };
    let bytes = number.trim().parse::<f64>().ok()? * base.powi("KMGT".find(prefix)? as i32 + 1);
    (bytes >= 0.0).then_some(bytes as u64)
}

pub(super) fn is_key(name: &str) -> bool {
    name.len() == 32 && name.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The room that a file, or a folder of files, takes.
fn room(path: &Path) -> u64 {
    let own = |path: &Path| path.symlink_metadata().map_or(0, |data| 512 * data.blocks());
    own(path) + children(path).map(|(_, file)| own(&file)).sum::<u64>()
}

/// Notes that an entry has been used now.
pub(super) fn touch(entry: &Path) {
    let _ = File::open(entry).and_then(|file| file.set_modified(SystemTime::now()));
}

/// Counts a new entry, and evicts others if that is due. A failure here costs only room.
pub(super) fn add(root: &Path, entry: &Path, limit: u64) {
    let Ok(mut added) = File::options().append(true).create(true).open(root.join(ADDED)) else {
        return;
    };
    let _ = added.write_all(&vec![0; room(entry).div_ceil(BLOCK).max(1) as usize]);
    if added.metadata().is_ok_and(|data| data.len() * BLOCK > limit / PARTS) {
        let _ = added.set_len(0);
        trim(root, limit - limit / PARTS);
    }
}

fn trim(root: &Path, limit: u64) {
    let Some(leases) = Leases::read(root) else { return };
    let is_ours = |folder: &Path| !folder.is_symlink() && folder.join(MARK).exists();
    let mut entries = Vec::new();
    for (kind, folder) in children(root).filter(|(_, folder)| is_ours(folder)) {
        for (key, path) in children(&folder).filter(|(name, _)| is_key(name)) {
            let used = path.metadata().and_then(|data| data.modified()).ok();
            entries.push((used, room(&path), format!("{kind}/{key}"), path));
        }
    }
    entries.sort_unstable();
    let (claimed, mut total) = (leases.claimed(), entries.iter().map(|entry| entry.1).sum::<u64>());
    for (_, room, name, path) in entries {
        // A folder that is left in part fails its checksums.
        if total > limit
            && !claimed.contains(&name)
            && fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path)).is_ok()
        {
            total -= room;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn a_size_needs_its_unit() {
        let good = ["500M", " 1.5 gb ", "2KiB", "0 MB"].map(size);
        assert_eq!(good, [500_000_000, 1_500_000_000, 2048, 0].map(Some));
        assert_eq!(["500", "-1G", "GB", "5 GBit", "1e3G", "1 µB"].map(size), [None; 6]);
    }
}
