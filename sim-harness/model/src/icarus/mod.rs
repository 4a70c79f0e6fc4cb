//! The Icarus Verilog engine: the Verilog as it is written, with X, Z and delays.

mod compile;
mod program;
mod simulation;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::OnceLock;

use compile::{Icarus, Workspace};
use serde::{Deserialize, Serialize};
use simulation::Simulation;
use spwsim_text::Diagnostics;

use crate::design::wrapper::{self, Wrapper};
use crate::design::{Design, Probe, parameters};
use crate::engine::Engine;
use crate::external::wiring::Wiring;
use crate::runtime::Model;
use crate::store::cache::{Cache, Key, checksum, put};
use crate::store::once;
use crate::{BuildOptions, Direction, Error, Interface, Port, Simulator, external};

/// The code that decides what is stored for a design. Another version of it shares no records.
const RECIPE: [&str; 5] = [
    include_str!("compile.rs"),
    include_str!("mod.rs"),
    include_str!("program.rs"),
    include_str!("../design/mod.rs"),
    include_str!("../design/parameters.rs"),
];

/// The module around the wrapper, whose variables are the pins.
const TOP: &str = "spwsim_pins";
const PROGRAM: &str = "design.vvp";

#[derive(Serialize, Deserialize)]
struct CorePorts {
    ports: Vec<Port>,
    probes: BTreeSet<Probe>,
}

/// The wrapper, compiled.
#[derive(Serialize, Deserialize)]
struct Program {
    /// Under which it is stored.
    checksum: String,
    probes: BTreeSet<Probe>,
    /// The files that it opens by a constant name.
    images: BTreeSet<String>,
    /// The `file:line` of each check in an `initial` block.
    initial_checks: BTreeSet<String>,
}

pub(crate) struct IcarusEngine {
    cache: Cache,
    icarus: OnceLock<Icarus>,
}

impl Engine for IcarusEngine {
    fn ports(&self, design: &Design) -> Result<Vec<Port>, Error> {
        if design.vhdl.is_some() {
            let error = design.configuration.error("sources", "Icarus Verilog cannot run VHDL");
            let help = "use the simulator `ghdl`, or `verilator` for a design in both languages";
            return Err(error.with_help(help).into());
        }
        let key = self.key(design)?.finish();
        let is_current = |core: &CorePorts| design.unchanged(&core.probes);
        let core = self.cache.record("ports", &key, is_current, || {
            let (top, parameters) = (&design.configuration.top, design.verilog_parameters()?);
            let overrides = parameters::overrides(&parameters);
            let bench = format!("module {TOP}; \\{top} {overrides}core (); endmodule\n");
            let (text, probes) =
                Workspace::new(&self.cache, self.icarus()?, design)?.compile(&bench, None)?;
            let mut errors = Diagnostics::default();
            for parameter in &parameters {
                let found = program::parameter(&text, parameter);
                found.inspect(|found| parameter.check(found, design.configuration, &mut errors));
            }
            Ok(errors.into_result(CorePorts { ports: program::ports(&text), probes })?)
        })?;
        Ok(core.ports)
    }

    fn interface(&self, design: &Design) -> Result<Interface, Error> {
        let ports = self.ports(design)?;
        let wrapper = Wrapper::new(design, &ports, false)?;
        self.program(design, &wrapper)?;
        Ok(wrapper.interface)
    }

    fn files_read(&self, design: &Design) -> Result<BTreeSet<PathBuf>, Error> {
        let ports = self.ports(design)?;
        let Program { probes, images, .. } =
            self.program(design, &Wrapper::new(design, &ports, false)?)?;
        Ok(design.files_found(&probes, images))
    }

    fn model(&self, design: &Design, options: &BuildOptions) -> Result<Model, Error> {
        external::check_options(Simulator::Icarus, options)?;
        let ports = self.ports(design)?;
        let wrapper = Wrapper::new(design, &ports, options.waves.is_some())?;
        let program = self.program(design, &wrapper)?;
        let simulation = Simulation {
            icarus: self.icarus()?.clone(),
            program: self.cache.root.join("programs").join(&program.checksum).join(PROGRAM),
            origins: design.origins.clone(),
            initial_checks: program.initial_checks,
        };
        let key = self.key(design)?.with(format!("{:?}", program.probes));
        let wiring = Wiring::direct(&wrapper, |pin| format!("{TOP}.pin{pin}"));
        external::model(simulation, key, (wrapper, wiring), &self.cache, options)
    }
}

impl IcarusEngine {
    pub fn new(cache: Cache) -> Self {
        Self { cache, icarus: OnceLock::new() }
    }

    fn icarus(&self) -> Result<&Icarus, Error> {
        once(&self.icarus, Icarus::find)
    }

    fn key(&self, design: &Design) -> Result<Key, Error> {
        Ok(design.key.clone().with_all(RECIPE).with(self.icarus()?.identity()))
    }

    fn program(&self, design: &Design, wrapper: &Wrapper) -> Result<Program, Error> {
        let key = self.key(design)?.with(&wrapper.text).finish();
        let is_current = |program: &Program| {
            design.unchanged(&program.probes)
                && self.cache.existing("programs", &program.checksum).is_some()
        };
        self.cache.record("translations", &key, is_current, || {
            // Icarus would cut a value down to size without a word.
            let (_, misfits) = Wiring::mapped(design, wrapper, |_, _| String::new())?;
            let mut errors = Diagnostics::default();
            misfits
                .iter()
                .filter(|one| one.is_of_width())
                .for_each(|one| errors.push(one.diagnostic()));
            errors.into_result(())?;

            let workspace = Workspace::new(&self.cache, self.icarus()?, design)?;
            let (text, probes) = workspace.compile(&bench(&wrapper.pins), Some(wrapper))?;
            let checksum = checksum(&text);
            self.cache.entry("programs", &checksum, |folder| put(&folder.join(PROGRAM), &text))?;
            let (images, initial_checks) = (program::images(&text), program::initial_checks(&text));
            Ok(Program { checksum, probes, images, initial_checks })
        })
    }
}

/// The top module, which connects the wrapper to variables that VPI can set.
fn bench(pins: &[Port]) -> String {
    let mut text = format!("module {TOP};\n");
    for (index, Port { width, direction, .. }) in pins.iter().enumerate() {
        let _ = match direction {
            Direction::Input => writeln!(text, "  reg [{width}:1] pin{index} = 0;"),
            _ => writeln!(text, "  wire [{width}:1] pin{index};"),
        };
    }
    let connections: Vec<_> = (0..pins.len()).map(|index| format!("pin{index}")).collect();
    let (module, connections) = (wrapper::MODULE, connections.join(", "));
    text + &format!(
        "  {module} {module} ({connections});
  reg [8*4096:1] dump;
  initial if ($value$plusargs(\"spwsim_dump=%s\", dump)) begin
    $dumpfile(dump);
    $dumpvars(0, {module}.core);
  end
endmodule
"
    )
}
