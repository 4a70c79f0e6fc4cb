//! From a configuration to a loaded model, in three steps that are each cached by content:
//! the core's ports, the wrapper translated to C++, and the compiled library.

mod cache;
mod code;
mod compile;
mod design;
mod images;
mod linked;
mod messages;
mod mutation;
mod parameters;
mod resets;
mod scheduler;
mod tools;
mod traffic;
mod unit;
mod verilate;
mod vhdl;
mod wrapper;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Serialize};

use crate::runtime::Code;
use crate::{Configuration, Error, Interface, Model, Port};
pub use cache::cache_directory;
use cache::{Cache, Key, checksum};
use compile::Toolchain;
pub(crate) use design::Origins;
use design::{Design, Probe};
pub use linked::Linkable;
pub use mutation::{Mutant, Mutation, Prover};
use tools::{Compiler, Verilator};
pub use tools::{ToolVersions, tool_versions};
use verilate::Workspace;
pub use wrapper::LABELS;
use wrapper::Wrapper;

/// The code that decides what is stored for a design. Another version of it shares no records.
const RECIPE: [&str; 8] = [
    include_str!("code.rs"),
    include_str!("parameters.rs"),
    include_str!("resets.rs"),
    include_str!("design.rs"),
    include_str!("images.rs"),
    include_str!("messages.rs"),
    include_str!("unit.rs"),
    include_str!("verilate.rs"),
];

/// A file format for waves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WaveFormat {
    /// Value change dump: text.
    Vcd,
    /// GTKWave's compressed format.
    Fst,
}

/// What to build into a model besides the design.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct BuildOptions {
    /// Code to write waves in this format.
    pub waves: Option<WaveFormat>,
    /// Line, branch and toggle counters.
    pub coverage: bool,
    /// More macros, as `NAME` or `NAME=TEXT`.
    pub defines: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct CorePorts {
    ports: Vec<Port>,
    probes: BTreeSet<Probe>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Translation {
    /// The checksum of the C++, under which it is stored.
    source: String,
    probes: BTreeSet<Probe>,
    /// The files that it opens by a constant name.
    images: BTreeSet<String>,
}

/// All that goes into one translation.
struct Plan<'a> {
    design: &'a Design<'a>,
    ports: &'a CorePorts,
    wrapper: Wrapper<'a>,
    options: &'a BuildOptions,
    key: Key,
}

/// Builds models, or finds them already built. One builder serves many threads.
pub struct Builder {
    cache: Cache,
    linked: Vec<(linked::Record, Code)>,
    recipe: String,
    verilator: OnceLock<Verilator>,
    compiler: OnceLock<Compiler>,
    checked: compile::Checked,
    built: AtomicUsize,
    lean: bool,
}

impl Builder {
    /// A builder that uses [`cache_directory`], and the models linked into this program unless
    /// `VERILATOR` or `CXX` names a tool. It needs no tool until it is asked for another model.
    pub fn new() -> Result<Self, Error> {
        let linked = if tools::overridden() { Vec::new() } else { linked::models() };
        Ok(Self { linked, ..Self::with_cache(&cache_directory())? })
    }

    /// A builder that uses this cache, and no linked models.
    pub fn with_cache(directory: &Path) -> Result<Self, Error> {
        Ok(Self {
            cache: Cache { root: std::path::absolute(directory).map_err(Error::cache(directory))? },
            linked: Vec::new(),
            recipe: Key::default().with_all(RECIPE).with_all(scheduler::RECIPE).finish(),
            verilator: OnceLock::new(),
            compiler: OnceLock::new(),
            checked: compile::Checked::default(),
            built: AtomicUsize::new(0),
            lean: true,
        })
    }

    /// Whether models may get the [lean](crate::Scheduler::Lean) scheduler, as they do by default.
    #[must_use]
    pub fn with_lean_scheduler(self, lean: bool) -> Self {
        Self { lean, ..self }
    }

    /// How many models this builder has had to compile.
    pub fn models_built(&self) -> usize {
        self.built.load(Ordering::Relaxed)
    }

    /// The model of a configuration, as its sources are now.
    pub fn model(
        &self,
        configuration: &Configuration,
        options: &BuildOptions,
    ) -> Result<Model, Error> {
        let design = Design::with_options(configuration, options)?;
        let ports = self.core_ports(&design)?;
        let plan = self.plan(&design, &ports, options)?;
        let (code, key, verilator) = match self.linked(&plan) {
            Some((record, code)) => (*code, record.key.clone(), &record.verilator),
            None => {
                let (folder, key, _) = self.library(&plan)?;
                let code = Code::load(&folder.join(compile::LIBRARY), &compile::symbol(&key))?;
                (code, key, &self.verilator()?.version)
            }
        };
        let interface = plan.wrapper.interface.clone();
        let model = Model::new(code, key, interface, design.origins.clone(), verilator.clone());
        self.guard(&plan, &model)?;
        Ok(model)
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
        let design = Design::read(configuration)?;
        let (ports, options) = (self.core_ports(&design)?, BuildOptions::default());
        let plan = self.plan(&design, &ports, &options)?;
        if self.linked(&plan).is_none() {
            self.translation(&plan, |_| true)?;
        }
        Ok(plan.wrapper.interface)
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
        let design = Design::read(configuration)?;
        let (ports, options) = (self.core_ports(&design)?, BuildOptions::default());
        let plan = self.plan(&design, &ports, &options)?;
        let Translation { probes, images, .. } = match self.linked(&plan) {
            Some((record, _)) => record.translation.clone(),
            None => self.translation(&plan, |_| true)?,
        };
        let included = probes.iter().filter(|probe| probe.found_a_file());
        files.extend(configuration.sources.iter().cloned());
        files.extend(included.map(|probe| design.origins.resolve(&probe.staged)));
        files.extend(images.into_iter().map(PathBuf::from).filter(|path| path.is_file()));
        Ok(files)
    }

    /// The ports of a configuration's top module. It needs no mapping, only `top` and `sources`.
    pub fn ports(&self, configuration: &Configuration) -> Result<Vec<Port>, Error> {
        Ok(self.core_ports(&Design::read(configuration)?)?.ports)
    }

    fn verilator(&self) -> Result<&Verilator, Error> {
        once(&self.verilator, || Verilator::find(&self.cache))
    }

    fn toolchain(&self) -> Result<Toolchain<'_>, Error> {
        let (verilator, compiler) =
            (self.verilator()?, once(&self.compiler, || Compiler::find(&self.cache))?);
        Ok(Toolchain { cache: &self.cache, verilator, compiler, checked: &self.checked })
    }

    fn stored_as(&self, key: &Key) -> Result<String, Error> {
        Ok(key.clone().with(&self.recipe).with(&self.verilator()?.identity).finish())
    }

    fn core_ports(&self, design: &Design) -> Result<CorePorts, Error> {
        let is_current = |ports: &CorePorts| design.unchanged(&ports.probes);
        let key = design.key.finish();
        if let Some((record, _)) =
            self.linked.iter().find(|(record, _)| record.design == key && is_current(&record.ports))
        {
            return Ok(record.ports.clone());
        }
        self.cache.record("ports", &self.stored_as(&design.key)?, is_current, || {
            let (ports, probes) =
                Workspace::new(&self.cache, self.verilator()?, design)?.ports()?;
            Ok(CorePorts { ports, probes })
        })
    }

    fn plan<'a>(
        &self,
        design: &'a Design,
        ports: &'a CorePorts,
        options: &'a BuildOptions,
    ) -> Result<Plan<'a>, Error> {
        let wrapper = Wrapper::new(design, &ports.ports, options.waves.is_some())?;
        let key = design.key.clone().with(&wrapper.text).with_all(verilate::arguments(options));
        let key = key.with([u8::from(self.lean)]).with_all(&wrapper.interface.clocks);
        Ok(Plan { design, ports, wrapper, options, key })
    }

    fn linked(&self, plan: &Plan) -> Option<&(linked::Record, Code)> {
        let key = plan.key.finish();
        self.linked.iter().find(|(record, _)| {
            record.request == key && plan.design.unchanged(&record.translation.probes)
        })
    }

    /// A stored translation is used only if it is `enough` for the caller.
    fn translation(
        &self,
        plan: &Plan,
        enough: impl Fn(&Translation) -> bool,
    ) -> Result<Translation, Error> {
        let is_current = |translation: &Translation| {
            plan.design.unchanged(&translation.probes) && enough(translation)
        };
        self.cache.record("translations", &self.stored_as(&plan.key)?, is_current, || {
            let workspace = Workspace::new(&self.cache, self.verilator()?, plan.design)?;
            let probes =
                workspace.translate(&plan.wrapper, plan.options, plan.ports.probes.clone())?;
            let text = unit::join(&workspace.output(), plan, self.lean)?;
            let source = checksum(&text);
            self.cache.write("sources", &source, text.as_bytes())?;
            Ok(Translation { source, probes, images: images::named_in(&text) })
        })
    }

    /// The library's folder and key. Configurations that translate to the same C++ share one.
    fn library(&self, plan: &Plan) -> Result<(PathBuf, String, Translation), Error> {
        let toolchain = self.toolchain()?;
        let key_of = |translation: &Translation| toolchain.key().with(&translation.source).finish();
        let translation = self.translation(plan, |_| true)?;
        let key = key_of(&translation);
        if let Some(folder) = self.cache.existing("models", &key) {
            return Ok((folder, key, translation));
        }
        let source = |translation: &Translation| self.cache.read("sources", &translation.source);
        let translation = self.translation(plan, |translation| source(translation).is_some())?;
        let key = key_of(&translation);
        let folder = self.cache.entry("models", &key, |folder| {
            let gone = || {
                Error::tool("the model cache was emptied during a build", "run the command again")
            };
            toolchain.model(folder, &source(&translation).ok_or_else(gone)?, &key, plan.options)?;
            self.built.fetch_add(1, Ordering::Relaxed);
            Ok(())
        })?;
        Ok((folder, key, translation))
    }
}

fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
