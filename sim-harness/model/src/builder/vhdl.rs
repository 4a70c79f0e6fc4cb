//! Where VHDL joins a build: it is converted before Verilator runs, and checked before its model
//! is handed out.

use std::path::Path;
use std::sync::OnceLock;

use spwsim_script::Source;
use tempfile::TempDir;

use super::cache::{Cache, Key, put};
use super::design::{Design, Probe};
use super::verilate::Workspace;
use super::{Builder, Plan, once};
pub(super) use crate::device::is_vhdl;
use crate::vhdl::{self, Converted};
use crate::{Configuration, Error, Model};

/// The VHDL part of a design. It is converted at most once, and only if the cache falls short.
pub(super) struct Vhdl {
    design: vhdl::Design,
    coverage: bool,
    converted: OnceLock<(Converted, TempDir)>,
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

/// Writes the design's VHDL, if it has any, into the workspace as Verilog; gives the file's name.
pub(super) fn stage(
    design: &Design,
    workspace: &Workspace,
    cache: &Cache,
) -> Result<Option<String>, Error> {
    let Some(vhdl) = &design.vhdl else { return Ok(None) };
    let path = workspace.path().join(vhdl::FILE);
    let (converted, _) = once(&vhdl.converted, || {
        let folder = cache.scratch()?;
        let elaborate =
            |stand_ins: &str| put(&path, stand_ins).and_then(|()| workspace.elaborate(vhdl::FILE));
        Ok((
            vhdl.design.convert(design.configuration, folder.path(), vhdl.coverage, elaborate)?,
            folder,
        ))
    })?;
    put(&path, &converted.verilog)?;
    Ok(Some(vhdl::FILE.to_owned()))
}

impl Builder {
    /// Refuses a model that differs from its VHDL. Only a pass is remembered.
    pub(super) fn guard(&self, plan: &Plan, model: &Model) -> Result<(), Error> {
        let (design, configuration) = (plan.design, plan.design.configuration);
        let Some(vhdl) = &design.vhdl else { return Ok(()) };
        let traffic = (
            &configuration.clocks,
            &configuration.limits,
            &configuration.host,
            configuration.setup.is_some(),
        );
        let key = plan.key.clone().with(model.key()).with(format!("{traffic:?}"));
        self.cache.record(
            "guards",
            &key.finish(),
            |()| true,
            || {
                Workspace::new(&self.cache, self.verilator()?, design)?;
                vhdl.converted.get().map_or(Ok(()), |(converted, _)| {
                    let record = |manner| {
                        super::traffic::record(model, configuration, manner).map_err(|error| {
                            vhdl::Error::Tool {
                                message: error.to_string(),
                                help: "run the command again".into(),
                            }
                        })
                    };
                    Ok(vhdl.design.guard(converted, configuration, &record)?)
                })
            },
        )
    }
}
