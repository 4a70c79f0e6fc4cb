//! From a configuration to a model, through the engine that the caller has chosen.

mod mutation;
mod netlist;
mod upsets;
mod versions;
mod vhdl;
mod yosys;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

pub use mutation::{Mutation, Prover};
pub use netlist::Synthesised;
pub use upsets::{Register, UpsetModel, Upsettable};
pub use versions::{ToolVersions, tool_versions};

use crate::design::Design;
use crate::engine::Engine;
use crate::ghdl::GhdlEngine;
use crate::icarus::IcarusEngine;
use crate::runtime::Model;
use crate::store::cache::{Cache, cache_directory};
use crate::verilator::{Linkable, VerilatorEngine};
use crate::{BuildOptions, Configuration, Error, Interface, Port, Simulator};

/// Builds models, or finds them already built. One builder serves many threads.
pub struct Builder {
    cache: Cache,
    simulator: Simulator,
    verilator: VerilatorEngine,
    ghdl: GhdlEngine,
    icarus: IcarusEngine,
    vhdl: vhdl::VhdlState,
}

impl Builder {
    /// A builder that uses [`cache_directory`], and the models linked into this program unless
    /// `VERILATOR` or `CXX` names a tool. It needs no tool until it is asked for another model.
    pub fn new() -> Result<Self, Error> {
        let mut builder = Self::with_cache(&cache_directory())?;
        builder.verilator.use_linked_models();
        Ok(builder)
    }

    /// A builder that uses this cache, and no linked models.
    pub fn with_cache(directory: &Path) -> Result<Self, Error> {
        let cache = Cache::open(directory)?;
        Ok(Self {
            simulator: Simulator::default(),
            vhdl: vhdl::VhdlState::default(),
            verilator: VerilatorEngine::new(cache.clone()),
            ghdl: GhdlEngine { cache: cache.clone() },
            icarus: IcarusEngine::new(cache.clone()),
            cache,
        })
    }

    /// Chooses what runs the models. By default it is Verilator.
    #[must_use]
    pub fn with_simulator(self, simulator: Simulator) -> Self {
        Self { simulator, ..self }
    }

    /// Whether models may get the [lean](crate::Scheduler::Lean) scheduler, as they do by default.
    #[must_use]
    pub fn with_lean_scheduler(mut self, lean: bool) -> Self {
        self.verilator.lean = lean;
        self
    }

    /// How many models this builder has had to compile from C++.
    pub fn models_built(&self) -> usize {
        self.verilator.built.load(Ordering::Relaxed)
    }

    fn engine(&self, simulator: Simulator) -> &dyn Engine {
        match simulator {
            Simulator::Verilator => &self.verilator,
            Simulator::Ghdl => &self.ghdl,
            Simulator::Icarus => &self.icarus,
        }
    }

    /// The model of a configuration, as its sources are now.
    pub fn model(
        &self,
        configuration: &Configuration,
        options: &BuildOptions,
    ) -> Result<Model, Error> {
        let design = &Design::with_options(configuration, options)?;
        self.watched(
            self.on_engine(design, |engine| engine.model(design, options))?,
            design,
            options,
        )
    }

    /// Checks a configuration's sources and mapping, without compiling any C++. For a network it
    /// checks every device, and gives the first one's interface.
    pub fn interface(&self, configuration: &Configuration) -> Result<Interface, Error> {
        if let Some(network) = &configuration.network {
            let members = network.members.iter();
            let all: Result<Vec<_>, _> =
                members.map(|member| self.interface(&member.configuration)).collect();
            return Ok(all?.into_iter().next().unwrap_or_default());
        }
        let design = &Design::read(configuration)?;
        self.on_engine(design, |engine| engine.interface(design))
    }

    /// Every file that the tools read for a configuration, or for each device of a network:
    /// sources, included files, and files that the design opens by a constant name. It compiles no
    /// C++. [`Instance::files_opened`](crate::Instance::files_opened) adds the computed names.
    pub fn files_read(&self, configuration: &Configuration) -> Result<BTreeSet<PathBuf>, Error> {
        let mut files = BTreeSet::new();
        if let Some(network) = &configuration.network {
            for member in &network.members {
                files.extend(self.files_read(&member.configuration)?);
            }
            return Ok(files);
        }
        files.extend(configuration.sources.iter().cloned());
        let design = &Design::read(configuration)?;
        files.extend(design.supply.read.iter().cloned());
        files.extend(self.on_engine(design, |engine| engine.files_read(design))?);
        Ok(files)
    }

    /// The ports of a configuration's top module. It needs no mapping, only `top` and `sources`.
    pub fn ports(&self, configuration: &Configuration) -> Result<Vec<Port>, Error> {
        let design = &Design::read(configuration)?;
        self.on_engine(design, |engine| engine.ports(design))
    }

    /// Builds these configurations with Verilator, for linking into a program.
    #[doc(hidden)]
    pub fn linkable(&self, configurations: &[&Configuration]) -> Result<Linkable, Error> {
        self.verilator.linkable(configurations)
    }
}
