//! A Verilated design in this process, and its running copies.

use std::ffi::CStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use cxx::{UniquePtr, let_cxx_string};

use super::coverage;
use super::ffi::{self, Simulation, spwsim_instance, spwsim_model, spwsim_port, spwsim_start};
use crate::design::Origins;
use crate::runtime::{Compiled, CoveragePoint, Evaluator, Running, Scheduler, Start, Storage};
use crate::{Error, Simulator};

/// A model's table of ports and entry points, in code that stays loaded.
#[derive(Clone, Copy)]
pub(super) struct Code(&'static spwsim_model);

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
    fn port(self, index: u32) -> Option<&'static spwsim_port> {
        // SAFETY: the table holds `port_count` ports.
        (index < self.0.port_count).then(|| unsafe { &*self.0.ports.add(index as usize) })
    }
}

pub(super) struct Verilated {
    code: Code,
    origins: Arc<Origins>,
    version: String,
    coverage_points: OnceLock<Vec<CoveragePoint>>,
}

impl Verilated {
    pub fn new(code: Code, origins: Origins, version: String) -> Self {
        Self { code, origins: Arc::new(origins), version, coverage_points: OnceLock::new() }
    }
}

impl Compiled for Verilated {
    fn simulator(&self) -> Simulator {
        Simulator::Verilator
    }

    fn version(&self) -> &str {
        &self.version
    }

    fn scheduler(&self) -> Scheduler {
        if self.code.0.lean { Scheduler::Lean } else { Scheduler::Native }
    }

    fn coverage_points(&self) -> &[CoveragePoint] {
        self.coverage_points.get_or_init(|| {
            let simulation = ffi::simulate(self.code.0, 0, spwsim_start::SPWSIM_DESCRIBED);
            let text = simulation.as_ref().map(Simulation::coverage_points);
            coverage::parse(&text.unwrap_or_default(), &self.origins)
        })
    }

    fn start(&self, start: Start) -> Result<Box<dyn Running>, Error> {
        let simulation = match start {
            Start::Random(seed) => ffi::simulate(self.code.0, seed, spwsim_start::SPWSIM_RANDOM),
            Start::Printing(seed) => {
                ffi::simulate(self.code.0, seed, spwsim_start::SPWSIM_PRINTING)
            }
            Start::Zeroed => ffi::simulate(self.code.0, 0, spwsim_start::SPWSIM_ZEROED),
        };
        let Some(eval) = self.code.0.eval.filter(|_| !simulation.is_null()) else {
            let help = "check that the design's memories fit in this computer's";
            return Err(Error::tool("the model could not be started", help));
        };
        Ok(Box::new(InProcess { simulation, eval, code: self.code, origins: self.origins.clone() }))
    }
}

type Eval = unsafe extern "C" fn(*mut spwsim_instance, bool) -> bool;

struct InProcess {
    simulation: UniquePtr<Simulation>,
    eval: Eval,
    code: Code,
    origins: Arc<Origins>,
}

// SAFETY: every pointer is into the C++ instance, which `simulation` owns and never moves. The table
// gives the width of each port, and Verilator lays ports out as `Storage` says.
unsafe impl Running for InProcess {
    fn evaluator(&self) -> Evaluator {
        Evaluator {
            // SAFETY: the two types differ only in what their pointer points to.
            function: unsafe {
                std::mem::transmute::<Eval, unsafe extern "C" fn(*mut (), bool) -> bool>(self.eval)
            },
            argument: self.simulation.instance().cast(),
            time: self.simulation.time(),
            levels: self.simulation.levels(),
        }
    }

    fn storage(&self, pin: u32) -> Option<Storage> {
        let port = self.code.port(pin)?;
        Some(Storage {
            value: self.simulation.port(pin),
            width: port.width,
            unknown_offset: 0,
            sensitive: [port.needs_fall, port.needs_rise],
            level_bit: port.level_bit,
        })
    }

    fn stop_reason(&self) -> String {
        let reason = self.simulation.stop_reason();
        let located = reason
            .split_once(':')
            .map(|(file, rest)| format!("{}:{rest}", self.origins.resolve(file).display()));
        located.unwrap_or(reason).replace("TOP.spwsim_top.", "")
    }

    fn finish(&self) -> bool {
        self.simulation.finish()
    }

    fn set_assertions(&self, on: bool) {
        self.simulation.set_assertions(on);
    }

    fn take_output(&self) -> String {
        self.simulation.take_output()
    }

    fn files_opened(&self) -> Vec<PathBuf> {
        self.simulation.files_opened().lines().map(PathBuf::from).collect()
    }

    fn open_waves(&self, path: &Path) -> bool {
        // Verilator takes a name that starts with `|` for a command.
        let_cxx_string!(name = Path::new(".").join(path).as_os_str().as_encoded_bytes());
        self.simulation.open_waves(&name)
    }

    fn dump_waves(&self, picoseconds: u64) {
        self.simulation.dump_waves(picoseconds);
    }

    fn close_waves(&self) {
        self.simulation.close_waves();
    }

    fn take_coverage(&self, totals: &mut [u64]) {
        self.simulation.take_coverage(totals);
    }
}
