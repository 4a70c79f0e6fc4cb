//! The places of a run's wave files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::paths::{FileNames, create_out};

/// Gives each case a file of its own, under `waves` in the output folder.
pub(super) struct WaveFiles {
    out: PathBuf,
    by_configuration: HashMap<u32, FileNames>,
}

impl WaveFiles {
    pub fn new(out: &Path) -> Self {
        Self { out: out.into(), by_configuration: HashMap::new() }
    }

    pub fn next_for(&mut self, config: u32, case: &str) -> Result<PathBuf, Error> {
        let folder = self.out.join(format!("waves/config{config:02}"));
        create_out(&folder)?;
        Ok(folder.join(self.by_configuration.entry(config).or_default().next_for(case) + ".fst"))
    }
}
