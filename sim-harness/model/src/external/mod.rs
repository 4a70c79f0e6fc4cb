//! A simulator in a child process, driven through VPI. The GHDL and Icarus engines are built on it.

mod affinity;
mod pins;
mod process;
mod protocol;
#[allow(unsafe_code)]
mod running;
mod session;
pub(crate) mod waves;
pub(crate) mod wiring;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use session::Session;
use waves::Writer;
use wiring::Wiring;

use crate::design::wrapper::Wrapper;
use crate::runtime::{Compiled, Model, Running, Start};
use crate::store::cache::{Cache, Key, put};
use crate::store::tools::{Compiler, run};
use crate::{BuildOptions, Error, Port, Simulator, WaveFormat};

const VPI_SOURCE: &str = include_str!("../../cpp/vpi.cpp");
/// Icarus insists on this ending.
const VPI_MODULE: &str = "spwsim.vpi";

/// What a simulator has printed, sorted out.
#[derive(Default)]
pub(crate) struct Printed {
    /// Whole lines, for the log.
    pub log: String,
    /// The first thing in it that ends the run.
    pub failure: Option<String>,
    pub files_opened: Vec<PathBuf>,
}

/// A design that is ready for its simulator.
pub(crate) trait Elaborated: Send + Sync + RefUnwindSafe + UnwindSafe {
    fn simulator(&self) -> Simulator;

    fn version(&self) -> &str;

    /// Runs it with that VPI module. With `dump`, it writes waves there in a format of its own.
    fn command(&self, module: &Path, dump: Option<&Path>) -> Command;

    /// Reads whole lines of output. `assertions` is false during the power-on reset.
    fn read_printed(&self, text: &str, assertions: bool) -> Printed;

    /// Copies what the simulator has dumped. The file may have been cut short.
    fn read_dump(&self, dump: &[u8], writer: &mut Writer);
}

/// All that the copies of one model share.
struct Shared {
    design: Box<dyn Elaborated>,
    wiring: Wiring,
    /// The first of the pins.
    signals: Vec<Port>,
    module: PathBuf,
    cache: Cache,
    waves: Option<WaveFormat>,
}

impl Compiled for Arc<Shared> {
    fn simulator(&self) -> Simulator {
        self.design.simulator()
    }

    fn version(&self) -> &str {
        self.design.version()
    }

    fn start(&self, _: Start) -> Result<Box<dyn Running>, Error> {
        Ok(Box::new(running::InChild::new(Session::new(self.clone()))))
    }
}

/// Fails if `options` ask for what only Verilator has.
pub(crate) fn check_options(simulator: Simulator, options: &BuildOptions) -> Result<(), Error> {
    if options.coverage {
        let message = format!("{simulator} cannot measure code coverage");
        return Err(Error::tool(message, "use the simulator `verilator` for that"));
    }
    Ok(())
}

/// `key` must cover the design. `wiring` must have the wrapper's pins.
pub(crate) fn model(
    design: impl Elaborated + 'static,
    key: Key,
    (wrapper, wiring): (Wrapper, Wiring),
    cache: &Cache,
    options: &BuildOptions,
) -> Result<Model, Error> {
    let key = key.with(design.version()).with(&wrapper.text).with(VPI_SOURCE).finish();
    let shared = Shared {
        design: Box::new(design),
        wiring,
        signals: wrapper.interface.signals.clone(),
        module: vpi_module(cache)?,
        cache: cache.clone(),
        waves: options.waves,
    };
    Ok(Model::new(Arc::new(shared), key, wrapper.interface))
}

fn vpi_module(cache: &Cache) -> Result<PathBuf, Error> {
    let compiler = Compiler::find(cache)?;
    let hung = format!("-DSPWSIM_HUNG={}", process::HUNG);
    let mut flags = vec!["-std=gnu++17", "-O2", "-w", "-shared", "-fPIC", "-fno-exceptions", &hung];
    // The simulator supplies the VPI functions.
    flags.extend(cfg!(target_os = "macos").then_some("-Wl,-undefined,dynamic_lookup"));
    let key = Key::default().with(&compiler.identity).with_all(&flags).with(VPI_SOURCE).finish();
    let folder = cache.entry("runtime", &key, |folder| {
        put(&folder.join("vpi.cpp"), VPI_SOURCE)?;
        let mut command = compiler.command();
        let output =
            run(command.current_dir(folder).args(&flags).args(["vpi.cpp", "-o", VPI_MODULE]))?;
        if output.status.success() {
            return Ok(());
        }
        let cause = String::from_utf8_lossy(&output.stderr);
        let message = format!("the C++ compiler failed ({}): {cause:.400}", output.status);
        Err(Error::tool(message, "`spwsim doctor` checks the tools"))
    })?;
    Ok(folder.join(VPI_MODULE))
}
