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
use crate::vhdl::{self, Driving, Simulation};
use crate::{BuildOptions, Direction, Error, Interface, Port, Simulator, device, external};

pub(crate) struct GhdlEngine {
    pub cache: Cache,
}

impl Engine for GhdlEngine {
    fn ports(&self, design: &Design) -> Result<Vec<Port>, Error> {
        Ok(self.prepare(design)?.simulation.ports)
    }

    fn interface(&self, design: &Design) -> Result<Interface, Error> {
        Ok(connect(design, &self.ports(design)?, false, &|_, _| String::new())?.0.interface)
    }

    fn files_read(&self, design: &Design) -> Result<BTreeSet<PathBuf>, Error> {
        if design.vhdl.as_ref().is_some_and(|vhdl| vhdl.design.data_folders().next().is_none()) {
            return Ok(BTreeSet::new());
        }
        Ok(self.prepare(design)?.data_files().map(|(path, _)| path.clone()).collect())
    }

    fn model(&self, design: &Design, options: &BuildOptions) -> Result<Model, Error> {
        external::check_options(Simulator::Ghdl, options)?;
        let prepared = self.prepare(design)?;
        let ports = prepared.simulation.ports.clone();
        let name = |index, side| {
            format!("{}.{}", Simulation::TOP, prepared.simulation.signal(index, side))
        };
        let connected = connect(design, &ports, options.waves.is_some(), &name)?;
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
        let driving = |ports: &[Port]| {
            let connected = connect(design, ports, false, &|index, _| index.to_string());
            let wiring = connected.map(|(_, wiring)| wiring).unwrap_or_default();
            Driving {
                first: (0..ports.len())
                    .map(|index| wiring.first_value(&index.to_string()))
                    .collect(),
                clocks: wiring.clocks().filter_map(|name| name.parse().ok()).collect(),
            }
        };
        let folder = self.cache.scratch()?;
        let simulation = vhdl.design.simulation(configuration, folder.path(), &driving, "")?;
        Ok(Prepared { simulation, version: vhdl::ghdl_version()?, _folder: folder })
    }
}

fn connect<'a>(
    design: &Design<'a>,
    ports: &'a [Port],
    waves: bool,
    name: &dyn Fn(usize, Direction) -> String,
) -> Result<(Wrapper<'a>, Wiring), Diagnostics> {
    let wrapper = Wrapper::new(design, ports, waves)?;
    let (wiring, misfits) = Wiring::mapped(design, &wrapper, name)?;
    let mut errors = Diagnostics::default();
    misfits.iter().for_each(|misfit| errors.push(misfit.diagnostic()));
    errors.into_result((wrapper, wiring))
}
