use std::path::{Path, PathBuf};
use std::{env, fs, io};

use include_dir::{Dir, include_dir};
use spwsim_model::{Kind, cache_directory};

use crate::error::Error;

static FOLDERS: [(&str, Dir); 4] = [
    ("examples/tutorial", include_dir!("$CARGO_MANIFEST_DIR/../../examples/tutorial")),
    ("ci/templates", include_dir!("$CARGO_MANIFEST_DIR/../../ci/templates")),
    ("rtl", include_dir!("$CARGO_MANIFEST_DIR/../../rtl")),
    ("cmd-scripts", include_dir!("$CARGO_MANIFEST_DIR/../../cmd-scripts")),
];

/// Each shipped device's name and device file.
pub const DEVICES: &[(&str, &str)] = &[
    ("codec", "rtl/codec/device.yaml"),
    ("codec-vhdl", "rtl/codec-vhdl/device.yaml"),
    ("codec-hardened", "rtl/hardened/codec.yaml"),
    ("node", "rtl/node/device.yaml"),
    ("rmap-target", "rtl/rmap/device.yaml"),
    ("rmap-target-hardened", "rtl/hardened/rmap.yaml"),
    ("router", "rtl/router/device.yaml"),
    ("dma-ring", "rtl/host/ring.yaml"),
    ("dma-list", "rtl/host/list.yaml"),
    ("uart-bridge", "rtl/host/uart_bridge.yaml"),
];

/// Each shipped device's name, and where its file is on this machine.
pub(crate) fn device_files() -> Result<Vec<(&'static str, PathBuf)>, Error> {
    let root = root()?;
    Ok(DEVICES.iter().map(|(name, file)| (*name, root.join(file))).collect())
}

/// The file of the shipped device whose scripts suit a user's device of this kind.
pub(crate) fn reference_device(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Codec => Some("rtl/codec/device.yaml"),
        Kind::RmapTarget => Some("rtl/rmap/device.yaml"),
        Kind::Router => Some("rtl/router/device.yaml"),
        Kind::Custom => None,
    }
}

/// The scripts that test a link through its wires alone.
pub(crate) fn link_tests() -> Result<Vec<PathBuf>, Error> {
    let (root, folder) = (root()?, Path::new("cmd-scripts/link"));
    let paths = files().into_iter().map(|(path, _)| path);
    Ok(paths.filter(|path| path.parent() == Some(folder)).map(|path| root.join(path)).collect())
}

/// Every embedded file, by its path from the top of the tree.
pub fn files() -> Vec<(PathBuf, &'static [u8])> {
    let mut pending: Vec<_> =
        FOLDERS.iter().map(|(name, folder)| (Path::new(name), folder)).collect();
    let mut files = Vec::new();
    while let Some((top, folder)) = pending.pop() {
        files.extend(folder.files().map(|file| (top.join(file.path()), file.contents())));
        pending.extend(folder.dirs().map(|inner| (top, inner)));
    }
    files.sort();
    files
}

/// The folder that holds `rtl` and `cmd-scripts`.
///
/// A tree on disk comes first, so that an edit to it is never missed: the one around the working
/// directory, and then the one that the command was built in. Otherwise the embedded copy is
/// unpacked into the cache.
pub fn root() -> Result<PathBuf, Error> {
    let is_tree = |folder: &Path| {
        folder.join(DEVICES[0].1).is_file() && folder.join("cmd-scripts/codec.yaml").is_file()
    };
    let here = env::current_dir().unwrap_or_default();
    if let Some(levels) = here.ancestors().position(is_tree) {
        return Ok(std::iter::repeat_n("..", levels).collect());
    }
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
    if let Some(checkout) = checkout.filter(|folder| is_tree(folder)) {
        return Ok(checkout.into());
    }
    let files = files();
    let mut hasher = blake3::Hasher::new();
    for (path, contents) in &files {
        hasher
            .update(path.as_os_str().as_encoded_bytes())
            .update(blake3::hash(contents).as_bytes());
    }
    let root = cache_directory().join("shipped").join(&hasher.finalize().to_hex()[..16]);
    unpack(&files, &root).map_err(|cause| {
        let message = format!("cannot unpack the shipped files into {}: {cause}", root.display());
        Error::new(message, "set SPWSIM_CACHE to a writable folder with free space")
    })?;
    Ok(root)
}

/// Writes each file that is missing or damaged.
pub fn unpack(files: &[(PathBuf, &[u8])], root: &Path) -> io::Result<()> {
    for (path, contents) in files {
        let path = root.join(path);
        if fs::read(&path).ok().as_deref() != Some(contents) {
            fs::create_dir_all(path.parent().unwrap_or(root))?;
            spwsim_report::write_whole(&path, contents).map_err(io::Error::other)?;
        }
    }
    Ok(())
}
