//! Late arrival in a design's own synchronisers, under `--crossings`.

use std::path::Path;

use spwsim_crossings::late_arrival;
use spwsim_model::{Builder, Configuration, Simulator};
use spwsim_script::Source;

use crate::error::Error;
use crate::roles::Roles;

/// A source that tests this macro, as `spw_sync` does, makes its synchronisers late by itself.
pub(crate) const MACRO: &str = "SPWSIM_CROSSINGS";

fn has_own_model(path: &Path) -> bool {
    Source::read(path).is_ok_and(|source| source.text().contains(MACRO))
}

/// A core with its synchronisers made late, and how many flip-flops that adds to those that model it themselves.
pub(crate) fn with_late_arrival(
    builder: &Builder,
    simulator: Simulator,
    core: &Configuration,
) -> Result<(Configuration, usize), Error> {
    let mut late = core.clone();
    if core.shipped_rtl && core.sources.iter().any(|path| has_own_model(path)) {
        return Ok((late, 0));
    }
    let (circuit, netlist) = Roles::of(core)?.circuit(builder)?;
    let count;
    (late.late_arrival, count) =
        late_arrival(&circuit, &|file| has_own_model(&netlist.source(file)));
    if count > 0 && simulator == Simulator::Ghdl {
        return Err(Error::new(
            "GHDL runs the VHDL as it is written",
            "use the simulator `verilator`",
        ));
    }
    if count > 0 {
        builder.interface(&late)?;
    }
    Ok((late, count))
}
