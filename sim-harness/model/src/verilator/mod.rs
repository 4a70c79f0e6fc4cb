//! The Verilator engine. A design becomes a loaded model in three steps that are each cached by
//! content: the core's ports, the wrapper translated to C++, and the compiled library.

mod code;
mod compile;
mod coverage;
#[allow(unsafe_code)]
mod ffi;
mod images;
mod linked;
mod messages;
mod parts;
mod resets;
#[allow(unsafe_code)]
mod running;
mod scheduler;
mod state;
mod tool;
mod unit;
mod verilate;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use compile::Toolchain;
pub use linked::Linkable;
use running::{Code, Verilated};
use serde::{Deserialize, Serialize};
pub(crate) use tool::Verilator;
pub(crate) use verilate::Workspace;

use crate::design::wrapper::Wrapper;
use crate::design::{Design, Probe};
use crate::engine::Engine;
use crate::runtime::Model;
use crate::store::cache::{Cache, Key, checksum};
use crate::store::once;
use crate::store::tools::Compiler;
use crate::{BuildOptions, Error, Interface, Port};

const LONG_TRANSLATION: Duration = Duration::from_millis(500);

/// The code that decides what is stored for a design. Another version of it shares no records.
const RECIPE: [&str; 9] = [
    include_str!("parts.rs"),
    include_str!("code.rs"),
    include_str!("../design/parameters.rs"),
    include_str!("resets.rs"),
    include_str!("../design/mod.rs"),
    include_str!("images.rs"),
    include_str!("messages.rs"),
    include_str!("unit.rs"),
    include_str!("verilate.rs"),
];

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

pub(crate) struct VerilatorEngine {
    cache: Cache,
    linked: Vec<(linked::Record, Code)>,
    recipe: String,
    verilator: OnceLock<Verilator>,
    compiler: OnceLock<Compiler>,
    checked: compile::Checked,
    /// How many models it has had to compile.
    pub built: AtomicUsize,
    /// Whether models may get the lean scheduler.
    pub lean: bool,
}

impl Engine for VerilatorEngine {
    fn ports(&self, design: &Design) -> Result<Vec<Port>, Error> {
        Ok(self.core_ports(design)?.ports)
    }

    fn interface(&self, design: &Design) -> Result<Interface, Error> {
        let (ports, options) = (self.core_ports(design)?, BuildOptions::default());
        let plan = self.plan(design, &ports, &options)?;
        if self.linked(&plan).is_none() {
            self.translation(&plan, |_| true)?;
        }
        Ok(plan.wrapper.interface)
    }

    fn files_read(&self, design: &Design) -> Result<BTreeSet<PathBuf>, Error> {
        let (ports, options) = (self.core_ports(design)?, BuildOptions::default());
        let plan = self.plan(design, &ports, &options)?;
        let Translation { probes, images, .. } = match self.linked(&plan) {
            Some((record, _)) => record.translation.clone(),
            None => self.translation(&plan, |_| true)?,
        };
        Ok(design.files_found(&probes, images))
    }

    fn model(&self, design: &Design, options: &BuildOptions) -> Result<Model, Error> {
        let ports = self.core_ports(design)?;
        let plan = self.plan(design, &ports, options)?;
        let (code, key, version) = match self.linked(&plan) {
            Some((record, code)) => (*code, record.key.clone(), &record.verilator),
            None => {
                let (folder, key, _) = self.library(&plan)?;
                let code = Code::load(&folder.join(compile::LIBRARY), &compile::symbol(&key))?;
                (code, key, &self.verilator()?.version)
            }
        };
        let compiled = Verilated::new(code, design.origins.clone(), version.clone());
        Ok(Model::new(compiled, key, plan.wrapper.interface.clone()))
    }
}

impl VerilatorEngine {
    pub fn new(cache: Cache) -> Self {
        Self {
            cache,
            linked: Vec::new(),
            recipe: Key::default()
                .with_all(RECIPE)
                .with_all(scheduler::RECIPE)
                .with_all(state::RECIPE)
                .finish(),
            verilator: OnceLock::new(),
            compiler: OnceLock::new(),
            checked: compile::Checked::default(),
            built: AtomicUsize::new(0),
            lean: true,
        }
    }

    /// Uses the models that are linked into this program, unless the user has named a tool.
    pub fn use_linked_models(&mut self) {
        if !tool::overridden() {
            self.linked = linked::models();
        }
    }

    /// A new folder with the design in it, as Verilog.
    pub fn workspace<'a>(&'a self, design: &'a Design) -> Result<Workspace<'a>, Error> {
        Workspace::new(&self.cache, self.verilator()?, design)
    }

    /// The included files and data files that a design's core reads, as they are now.
    pub fn probes(&self, design: &Design) -> Result<BTreeSet<Probe>, Error> {
        Ok(self.core_ports(design)?.probes)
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

    /// If `work` takes long, the runtime is compiled beside it. A failure of that shows later.
    fn preparing_meanwhile<T>(&self, options: &BuildOptions, work: impl FnOnce() -> T) -> T {
        let (working, has_ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                if has_ended.recv_timeout(LONG_TRANSLATION) == Err(RecvTimeoutError::Timeout) {
                    let _ = self.toolchain().and_then(|toolchain| toolchain.prepare(options));
                }
            });
            let _working = working;
            work()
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
            let probes = self.preparing_meanwhile(plan.options, || {
                workspace.translate(&plan.wrapper, plan.options, plan.ports.probes.clone())
            })?;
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
