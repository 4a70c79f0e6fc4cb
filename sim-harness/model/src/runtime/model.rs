//! A compiled design.

use std::ffi::CStr;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::coverage::{self, CoveragePoint};
use super::ffi::{self, spwsim_model, spwsim_port, spwsim_start};
use crate::builder::Origins;
use crate::{Error, Instance, Interface};

/// A model's table of ports and entry points, in code that stays loaded.
#[derive(Clone, Copy)]
pub(crate) struct Code(pub(super) &'static spwsim_model);

// SAFETY: the table is constant, and its functions may create instances on any thread.
unsafe impl Send for Code {}
// SAFETY: as for `Send`.
unsafe impl Sync for Code {}

impl Code {
    /// Loads a library that the builder made and has just checked against its checksum.
    pub fn load(library: &Path, symbol: &str) -> Result<Self, Error> {
        let failed = |cause: libloading::Error| {
            let help = "the cache must be on a file system that lets programs run; \
                        set SPWSIM_CACHE to move it";
            Error::tool(format!("cannot load a model: {cause}"), help)
        };
        // SAFETY: the library is one of ours, whose initialisers only set up Verilator's runtime.
        let library = unsafe { libloading::Library::new(library) }.map_err(failed)?;
        // SAFETY: the builder gave this name to a `spwsim_model`.
        let table =
            *unsafe { library.get::<*const spwsim_model>(symbol.as_bytes()) }.map_err(failed)?;
        // Verilator's runtime leaves destructors with each thread, so it cannot be unloaded.
        std::mem::forget(library);
        // SAFETY: the table is constant and its library now stays loaded.
        Ok(Self(unsafe { &*table }))
    }

    /// The models that this program's build script linked in, each with its record.
    pub fn linked() -> Vec<(&'static [u8], Self)> {
        let mut models = Vec::new();
        let mut entry = ffi::linked_models();
        // SAFETY: the list is absent, or constant and ended by a null record. Every other record is
        // a C string, beside a pointer to a constant table.
        unsafe {
            while !entry.is_null() && !(*entry).record.is_null() {
                models.push((CStr::from_ptr((*entry).record).to_bytes(), Self(&*(*entry).model)));
                entry = entry.add(1);
            }
        }
        models
    }

    /// One of the wrapper's ports.
    pub(super) fn port(self, index: u32) -> Option<&'static spwsim_port> {
        // SAFETY: the table holds `port_count` ports.
        (index < self.0.port_count).then(|| unsafe { &*self.0.ports.add(index as usize) })
    }
}

/// What decides when each part of a design's logic runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheduler {
    /// spwsim's faster stand-in for Verilator's.
    Lean,
    /// The simulator's own.
    Native,
}

impl Scheduler {
    /// `lean` or `native`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lean => "lean",
            Self::Native => "native",
        }
    }
}

/// One configuration of a device, ready to run. Clones are cheap.
#[derive(Clone)]
pub struct Model {
    shared: Arc<Shared>,
    /// A harness input that starts at a value other than 0.
    preset: Option<(&'static str, u64)>,
}

struct Shared {
    code: Code,
    key: String,
    interface: Interface,
    origins: Origins,
    verilator: String,
    coverage_points: OnceLock<Vec<CoveragePoint>>,
}

impl Model {
    pub(crate) fn new(
        code: Code,
        key: String,
        interface: Interface,
        origins: Origins,
        verilator: String,
    ) -> Self {
        let coverage_points = OnceLock::new();
        let shared = Shared { code, key, interface, origins, verilator, coverage_points };
        Self { shared: Arc::new(shared), preset: None }
    }

    /// The same model, but one harness input starts at `value`.
    pub(crate) fn with_input(&self, signal: &'static str, value: u64) -> Self {
        Self { shared: self.shared.clone(), preset: Some((signal, value)) }
    }

    pub(super) fn preset(&self) -> Option<(&'static str, u64)> {
        self.preset
    }

    /// Its signals and ports.
    pub fn interface(&self) -> &Interface {
        &self.shared.interface
    }

    /// A hash of its generated code and tools.
    pub fn key(&self) -> &str {
        &self.shared.key
    }

    /// The version of Verilator that made it.
    pub fn verilator_version(&self) -> &str {
        &self.shared.verilator
    }

    /// The scheduler that it runs with.
    pub fn scheduler(&self) -> Scheduler {
        if self.shared.code.0.lean { Scheduler::Lean } else { Scheduler::Native }
    }

    /// Starts a copy whose inputs are 0 and whose registers hold random values from `seed`.
    pub fn instantiate(&self, seed: u64) -> Result<Instance, Error> {
        Instance::new(self, seed, spwsim_start::SPWSIM_RANDOM)
    }

    /// Starts a copy whose inputs and registers are all 0, for comparing with another simulator.
    pub fn instantiate_zeroed(&self) -> Result<Instance, Error> {
        Instance::new(self, 0, spwsim_start::SPWSIM_ZEROED)
    }

    /// The points that [`Instance::take_coverage`] counts; none unless it was built for coverage.
    pub fn coverage_points(&self) -> &[CoveragePoint] {
        self.shared.coverage_points.get_or_init(|| {
            let simulation = ffi::simulate(self.shared.code.0, 0, spwsim_start::SPWSIM_DESCRIBED);
            let text = simulation.as_ref().map(ffi::Simulation::coverage_points);
            coverage::parse(&text.unwrap_or_default(), &self.shared.origins)
        })
    }

    pub(super) fn code(&self) -> Code {
        self.shared.code
    }

    pub(super) fn origins(&self) -> &Origins {
        &self.shared.origins
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.key()).finish()
    }
}
