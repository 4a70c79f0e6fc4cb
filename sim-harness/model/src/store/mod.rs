//! What every engine needs of the computer: a cache, and tools to run.

pub(crate) mod cache;
mod eviction;
mod lease;
pub(crate) mod tools;

use std::sync::OnceLock;

use crate::Error;

/// The value in `cell`, which `make` fills unless it fails.
pub(crate) fn once<T>(
    cell: &OnceLock<T>,
    make: impl FnOnce() -> Result<T, Error>,
) -> Result<&T, Error> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
