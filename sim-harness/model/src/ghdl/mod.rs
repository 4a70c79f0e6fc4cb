//! The GHDL engine: the VHDL as it is written, with its nine values, delays and assertions.

mod simulation;

use std::collections::BTreeSet;
use std::path::PathBuf;

use simulation::Prepared;
use spwsim_text::Diagnostics;

use crate::design::Design;
use crate::design::wrapper::Wrapper;
use crate::engine::Engine;
use crate::external::wiring::Wiring;
use crate::runtime::Model;
use crate::store::cache::Cache;
use crate::vhdl::{self, Simulation};
use crate::{BuildOptions, Direction, Error, Interface, Port, Simulator, device, external};

pub(crate) struct GhdlEngine {
    pub cache: Cache,
}

impl Engine for GhdlEngine {
    fn ports(&self, design: &Design) -> Result<Vec<Port>, Error> {
        Ok(self.prepare(design)?.simulation.ports)
    }

    fn interface(&self, design: &Design) -> Result<Interface, Error> {
        Ok(connect(design, &self.ports(design)?, false)?.0.interface)
    }

    fn files_read(&self, design: &Design) -> Result<BTreeSet<PathBuf>, Error> {
        Ok(self.prepare(design)?.data_files().map(|(path, _)| path.clone()).collect())
    }

    fn model(&self, design: &Design, options: &BuildOptions) -> Result<Model, Error> {
        external::check_options(Simulator::Ghdl, options)?;
        let prepared = self.prepare(design)?;
        let ports = prepared.simulation.ports.clone();
        let connected = connect(design, &ports, options.waves.is_some())?;
        let key = design.key.clone().with_all(prepared.data_files().map(|(_, bytes)| bytes));
        external::model(prepared, key, connected, &self.cache, options)
    }
}

impl GhdlEngine {
    fn prepare(&self, design: &Design) -> Result<Prepared, Error> {
        let configuration = design.configuration;
        let Some(vhdl) = design.vhdl.as_ref().filter(|vhdl| vhdl.has_top()) else {
            let is_mixed = configuration.sources.iter().any(device::is_vhdl);
            let help = if is_mixed {
                "use the simulator `verilator` for a design in both languages"
            } else {
                "use the simulator `icarus` or `verilator`"
            };
            return Err(configuration
                .error("top", "GHDL cannot run Verilog")
                .with_help(help)
                .into());
        };
        // An input that is tied off must not start at another value, which the core might refuse.
        let first_values = |ports: &[Port]| {
            let wiring =
                connect(design, ports, false).map(|(_, wiring)| wiring).unwrap_or_default();
            let first = |index| wiring.first_value(&signal(ports, index, Direction::Input));
            (0..ports.len()).map(first).collect()
        };
        let folder = self.cache.scratch()?;
        let simulation = vhdl.design.simulation(configuration, folder.path(), &first_values, "")?;
        Ok(Prepared { simulation, version: vhdl::ghdl_version()?, _folder: folder })
    }
}

/// The name of the signal through which a port is driven, or for [`Direction::Output`] read.
fn signal(ports: &[Port], index: usize, side: Direction) -> String {
    let name = match (side, ports[index].direction) {
        (Direction::Output, Direction::Inout) => Simulation::resolved_signal(index),
        _ => Simulation::signal(index),
    };
    format!("{}.{name}", Simulation::TOP)
}

fn connect<'a>(
    design: &Design<'a>,
    ports: &'a [Port],
    waves: bool,
) -> Result<(Wrapper<'a>, Wiring), Diagnostics> {
    let wrapper = Wrapper::new(design, ports, waves)?;
    let (wiring, misfits) =
        Wiring::mapped(design, &wrapper, |index, side| signal(ports, index, side))?;
    let mut errors = Diagnostics::default();
    misfits.iter().for_each(|misfit| errors.push(misfit.diagnostic()));
    errors.into_result((wrapper, wiring))
}
