//! Where VHDL joins a build: it is converted before Verilator runs.

use std::path::Path;
use std::sync::OnceLock;

use spwsim_text::Source;
use tempfile::TempDir;

use super::{Design, Probe};
pub(super) use crate::device::is_vhdl;
use crate::store::cache::{Cache, Key, put};
use crate::store::once;
use crate::vhdl::{self, Converted};
use crate::{Configuration, Error};

/// The VHDL part of a design. It is converted at most once, and only if the cache falls short.
pub(crate) struct Vhdl {
    pub design: vhdl::Design,
    pub coverage: bool,
    pub converted: OnceLock<(Converted, TempDir)>,
}

impl Vhdl {
    /// `files` gives each source's path, staged name and contents. `None` if none of them is VHDL.
    pub fn read<'f>(
        configuration: &Configuration,
        files: impl Iterator<Item = (&'f Path, String, &'f [u8])> + Clone,
        coverage: bool,
    ) -> Result<Option<Self>, Error> {
        if !files.clone().any(|(_, staged, _)| is_vhdl(&staged)) {
            return Ok(None);
        }
        let (mut vhdl, mut verilog) = (Vec::new(), Vec::new());
        for (path, staged, bytes) in files {
            let source = Source::decode(path, bytes)?;
            if is_vhdl(&staged) { vhdl.push((source, staged)) } else { verilog.push(source) }
        }
        let design = vhdl::Design::new(configuration, vhdl, verilog)?;
        Ok(Some(Self { design, coverage, converted: OnceLock::new() }))
    }

    /// Adds what else decides the conversion.
    pub fn extend(&self, key: Key, configuration: &Configuration) -> Result<Key, Error> {
        let options = &configuration.vhdl;
        Ok(key
            .with(vhdl::ghdl_version()?)
            .with_all(vhdl::RECIPE)
            .with_all(self.design.data_folders().map(|it| it.as_os_str().as_encoded_bytes()))
            .with(format!("{:?} {}", options.standard, self.coverage))
            .with_all(configuration.sources.iter().map(|source| options.library_of(source))))
    }

    /// The files that the conversion read, as they were then, and where it missed them.
    pub fn probes(&self) -> impl Iterator<Item = Probe> {
        let files = self.converted.get().into_iter().flat_map(|(it, _)| it.data_files());
        files.flat_map(|file| {
            let found = file.found.iter().map(|(path, bytes)| Probe::of(path, Some(bytes)));
            file.absent.iter().map(|path| Probe::of(path, None)).chain(found)
        })
    }

    pub fn has_top(&self) -> bool {
        self.design.has_top()
    }
}

/// Writes the design's VHDL, if it has any, into `folder` as Verilog; gives the file's name.
/// `elaborate` runs Verilator on the sources and one more file there.
pub(crate) fn stage(
    design: &Design,
    folder: &Path,
    cache: &Cache,
    elaborate: impl Fn(&str) -> Result<String, Error>,
) -> Result<Option<String>, Error> {
    let Some(vhdl) = &design.vhdl else { return Ok(None) };
    let path = folder.join(vhdl::FILE);
    let (converted, _) = once(&vhdl.converted, || {
        let folder = cache.scratch()?;
        let elaborate =
            |stand_ins: &str| put(&path, stand_ins).and_then(|()| elaborate(vhdl::FILE));
        Ok((
            vhdl.design.convert(design.configuration, folder.path(), vhdl.coverage, elaborate)?,
            folder,
        ))
    })?;
    put(&path, &converted.verilog)?;
    Ok(Some(vhdl::FILE.to_owned()))
}
