//! One entity with one set of generics, as Verilog.

use std::path::Path;

use spwsim_device::{Direction, Standard};
use spwsim_text::Diagnostic;

use super::ghdl::{Ghdl, analyse};
use super::netlist::{Module, Netlist, identifier};
use super::simulation::{Elaborated, Leaf};
use super::workspace::{Purpose, Workspace};
use super::wrapper::{SHIFT, WRAPPER, Wrapper};
use super::{Design, verilog};
use crate::Error;

pub(super) struct Conversion {
    /// The design as the user wrote it.
    pub elaborated: Elaborated,
    /// The copies that the netlist was made from.
    pub synthesised: Workspace,
    pub netlist: Netlist,
    pub verilog: String,
    /// The outermost module in `verilog`.
    pub module: String,
    /// For each input, whether it clocks a register.
    pub clocks: Vec<bool>,
}

impl Conversion {
    /// `prefix` starts the name of each module. With `probed`, branches are counted.
    pub fn new(
        design: &Design,
        wrapper: Wrapper,
        folder: &Path,
        prefix: &str,
        probed: bool,
    ) -> Result<Self, Error> {
        let elaborate =
            |rounded| Elaborated::new(design, &wrapper, &folder.join("original"), rounded);
        // Which conversions round a real is told from the text alone, and GHDL may disagree.
        let elaborated = match elaborate(true) {
            Err(Error::Input(_)) => elaborate(false)?,
            other => other?,
        };
        if let Some(leaf) =
            elaborated.leaves.iter().find(|it| it.port.direction == Direction::Inout)
        {
            let message =
                format!("port `{}` is `inout`, which cannot be converted", leaf.port.name);
            let help = "choose a top entity below the pads, with separate inputs and outputs";
            let error = Diagnostic::new(leaf.place.clone(), message).with_help(help);
            return Err(Error::Conversion(elaborated.workspace.quote(error).into()));
        }
        let attempt = |name, corrected| {
            let (folder, purpose) = (folder.join(name), Purpose::Synthesis { corrected, probed });
            let copies =
                Workspace::create(&folder, design, wrapper.clone(), purpose, &elaborated.data)?;
            Ok((synthesise(design, &copies, elaborated.standard, prefix)?, copies))
        };
        // A correction may not stand everywhere that the original text can.
        let ((verilog, netlist), synthesised) =
            or_else(attempt("corrected", true), || attempt("plain", false))?;
        let module = verilog::module_name(prefix, &netlist, 0);
        let top = &netlist.modules[0];
        let clocks = netlist.clock_inputs(top);
        let inputs = top.inputs.iter().enumerate().filter(|(_, port)| port.1 > 0);
        let clocks = inputs.map(|(index, _)| clocks.contains(&index)).collect();
        let conversion = Self { elaborated, synthesised, netlist, verilog, module, clocks };
        conversion.check_ports()?;
        Ok(conversion)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Leaf> {
        self.elaborated.leaves.iter().filter(|leaf| leaf.is_input())
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Leaf> {
        self.elaborated.leaves.iter().filter(|leaf| !leaf.is_input())
    }

    fn check_ports(&self) -> Result<(), Error> {
        let top = &self.netlist.modules[0];
        let made = top.inputs.iter().chain(&top.outputs).filter(|(_, width)| *width > 0);
        let made = made.map(|(name, width)| (identifier(name).to_lowercase(), *width));
        let declared = self.inputs().chain(self.outputs()).map(|leaf| &leaf.port);
        if made.eq(declared.map(|port| (port.name.to_lowercase(), port.width))) {
            return Ok(());
        }
        let error = self.synthesised.error(None, "GHDL's netlist has other ports than this entity");
        let help = "put it inside an entity whose ports are bits and vectors";
        Err(Error::Conversion(error.with_help(help).into()))
    }
}

/// Tries another way if the design was refused, but not if GHDL is missing or the design is wrong.
fn or_else<T>(
    first: Result<T, Error>,
    other: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    if matches!(first, Err(Error::Conversion(_))) { other() } else { first }
}

fn synthesise(
    design: &Design,
    workspace: &Workspace,
    standard: Standard,
    prefix: &str,
) -> Result<(String, Netlist), Error> {
    // The simulator has accepted the design, so what is refused here is only its conversion. The
    // exception is an assertion that no input can make true.
    let refused = |error| match error {
        Error::Input(errors) if !errors.iter().any(|it| it.message.contains("(assertion ")) => {
            Error::Conversion(errors)
        }
        other => other,
    };
    analyse(workspace, Some(standard)).map_err(refused)?;
    let attempt = |options: &[&str]| {
        let arguments = [options, &["--out=dump", WRAPPER]].concat();
        let dump = Ghdl { workspace, standard }.run("--synth", &arguments).map_err(refused)?;
        let mut netlist = Netlist::parse(&dump).map_err(|line| {
            let message =
                format!("GHDL's netlist has a line that is not understood: `{line:.100}`");
            Error::Conversion(workspace.error(None, &message).into())
        })?;
        if options.contains(&"-dc") {
            netlist.modules.iter_mut().for_each(Module::remove_unused_gates);
        }
        check_bound(&netlist, workspace)?;
        let written = verilog::write(&netlist, prefix, workspace);
        Ok((written.map_err(|error| Error::Conversion(error.into()))?, netlist))
    };
    // Never `--latches`, with which GHDL 2.0 makes each latch a constant.
    // `-de` keeps dynamic slices whole, which simulates faster than trees of multiplexers.
    // GHDL's search for RAMs crashes on arrays of arrays, and loses the register of an array with
    // an asynchronous reset; `-dm` turns it off.
    let with_or_without_rams = |more: &[&str]| {
        or_else(attempt(&[&["-de"], more].concat()), || attempt(&[&["-de", "-dm"], more].concat()))
    };
    // One more assignment moves the point at which GHDL's table of them grows, where it may crash.
    let either = |more: &[&str]| {
        or_else(with_or_without_rams(more), || with_or_without_rams(&[&[SHIFT], more].concat()))
    };
    let (verilog, netlist) = either(&[])?;
    // What nothing drives of an output keeps the port's default, which only `-dc` leaves in the netlist.
    let mut ports = design.outline.entities.iter().flat_map(|entity| &entity.ports);
    let mut gates = netlist.modules.iter().flat_map(|module| &module.gates);
    if ports.any(|port| port.mode != "in" && port.default.is_some())
        && gates.any(|gate| gate.kind == "$const_Z")
    {
        return or_else(either(&["-dc"]), || Ok((verilog, netlist)));
    }
    Ok((verilog, netlist))
}

/// A component without an entity does nothing in any simulator.
fn check_bound(netlist: &Netlist, workspace: &Workspace) -> Result<(), Diagnostic> {
    let empty: Vec<_> = netlist.modules.iter().filter(|it| it.boundary.is_none()).collect();
    let mut gates = netlist.modules.iter().flat_map(|module| &module.gates);
    let Some(gate) = gates.find(|gate| empty.iter().any(|module| module.name == gate.kind)) else {
        return Ok(());
    };
    let entity = identifier(&gate.kind);
    let message = format!("no VHDL entity among the sources matches component `{entity}`");
    Err(workspace.error(gate.origin.as_ref(), &message).with_help(
        "add its file to `sources`; bind a stock model to a generated block under `stand_ins`; for \
         Verilog, add a VHDL entity with the same name and ports that does the same job",
    ))
}
