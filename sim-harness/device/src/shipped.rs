//! The short names of the shipped devices.

use std::path::{Path, PathBuf};

/// Before a name, it means the shipped device whatever else has that name.
pub const SHIPPED_PREFIX: &str = "shipped:";

/// The file of the device among `named` that `name` means, if it means one. `local` is the name as
/// a path. A name that means another device there too is an error, given with its cure.
pub fn shipped_device(
    name: &str,
    local: &Path,
    named: &[(&str, PathBuf)],
) -> Result<Option<PathBuf>, (String, String)> {
    let bare = name.strip_prefix(SHIPPED_PREFIX);
    let is_meant = |(known, _): &&(&str, PathBuf)| known.eq_ignore_ascii_case(bare.unwrap_or(name));
    let Some((_, shipped)) = named.iter().find(is_meant) else { return Ok(None) };
    let rival = if local.is_dir() { local.join("device.yaml") } else { local.into() };
    if bare.is_none() && rival.is_file() && rival.canonicalize().ok() != shipped.canonicalize().ok()
    {
        return Err((
            format!("`{name}` means both a shipped device and {}", rival.display()),
            format!("write `./{name}` for yours, or `{SHIPPED_PREFIX}{name}` for the shipped one"),
        ));
    }
    Ok(Some(shipped.clone()))
}
