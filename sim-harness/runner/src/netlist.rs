//! Gates in place of a device's sources.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use spwsim_device::hdl::verilog::words;
use spwsim_device::is_vhdl;
use spwsim_model::{Builder, Configuration, cache_directory, tool_versions};
use spwsim_report::NetlistRecord;
use spwsim_script::Source;

use crate::error::Error;
use crate::paths::short_name;

/// Yosys's generic synthesis, but that memories stay memories, as a technology's RAM blocks would.
/// Single wires keep a simulator from taking a vector that feeds itself for a loop.
const SYNTHESIS: &str = "\
proc
chformal -remove
synth -flatten -run coarse:fine
opt -fast -full
opt -full
techmap
opt -fast
abc -fast
opt -fast
hierarchy -check
splitnets
opt_clean -purge
";

/// A netlist to run in place of the sources.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Netlist {
    /// The user's own netlist. Without one, Yosys synthesises each configuration.
    pub file: Option<PathBuf>,
    /// Its cells: files of Verilog or VHDL models, or Liberty files.
    pub cells: Vec<PathBuf>,
}

impl Netlist {
    /// A core with these gates as its sources.
    pub(crate) fn in_place_of(
        &self,
        core: &Configuration,
        builder: &Builder,
    ) -> Result<Configuration, Error> {
        let mut gates = core.clone();
        (gates.is_netlist, gates.language, gates.unmeasured) = (true, None, Vec::new());
        (gates.stand_ins, gates.patches) = Default::default();
        let Some(file) = &self.file else {
            let verilog = builder.synthesise(core, &commands(core))?.text;
            gates.sources = vec![builder.stored_verilog("netlist.v", &verilog)?];
            (gates.include_dirs, gates.defines) = Default::default();
            return Ok(gates);
        };
        let netlist = Source::read(file)?;
        // A cell that the netlist lacks must not be found among the sources.
        (gates.sources, gates.include_dirs) = (Vec::new(), Vec::new());
        for cells in &self.cells {
            let is_liberty = cells.extension().is_some_and(|it| {
                ["lib", "liberty"].iter().any(|own| it.eq_ignore_ascii_case(own))
            });
            gates.sources.push(if is_liberty {
                builder.liberty_models(cells)?
            } else {
                cells.clone()
            });
        }
        if self.cells.is_empty() && netlist.text().contains("\\$_") {
            gates.sources.extend(builder.yosys_gate_models());
        }
        gates.sources.push(file.clone());
        if !is_vhdl(file) {
            gates.top = top_of(&netlist, &core.top)?;
            // Whatever its name ends in, and whatever it calls its nets.
            gates.language = Some(spwsim_model::Language::Verilog)
                .filter(|_| !gates.sources.iter().any(|it| is_systemverilog(it)));
        }
        Ok(gates)
    }

    /// The user's files that a run of these gates rests on, besides the core's sources.
    pub(crate) fn files_read(
        &self,
        core: &Configuration,
        builder: &Builder,
    ) -> Result<BTreeSet<PathBuf>, Error> {
        let Some(file) = &self.file else {
            return Ok(builder.synthesise(core, &commands(core))?.files_read);
        };
        let gates = self.in_place_of(core, builder)?;
        builder.interface(&gates).map_err(|error| match self.cells[..] {
            [] => Error(format!("{error}\n    help: give the netlist's cell library with --cells")),
            _ => error.into(),
        })?;
        let mut files = builder.files_read(&gates)?;
        files.retain(|path| !path.starts_with(cache_directory()));
        files.extend(self.cells.iter().chain([file]).cloned());
        Ok(files)
    }

    pub(crate) fn record(&self) -> NetlistRecord {
        let mut record = NetlistRecord::default();
        record.synthesised_by = self.file.is_none().then(|| tool_versions().yosys.ok()).flatten();
        record.file = self.file.as_deref().map(short_name);
        record.cells = self.cells.iter().map(|path| short_name(path)).collect();
        record
    }
}

fn commands(core: &Configuration) -> String {
    format!("{SYNTHESIS}rename -top {}\nwrite_verilog -noattr", core.top)
}

fn is_systemverilog(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("sv"))
}

/// The module that stands for `top`. A tool may have changed the letter case of a VHDL name.
fn top_of(netlist: &Source, top: &str) -> Result<String, Error> {
    let words = words(netlist.text());
    let modules: Vec<_> =
        words.windows(2).filter(|pair| pair[0].1 == "module").map(|pair| pair[1].1).collect();
    let found = modules
        .iter()
        .find(|&&name| name == top)
        .or(modules.iter().find(|name| name.eq_ignore_ascii_case(top)));
    found.map(|&name| name.into()).ok_or_else(|| {
        Error::new(
            format_args!("--netlist: {} has no module `{top}`", netlist.path().display()),
            "give a Verilog or VHDL netlist of the device's `top`",
        )
    })
}
