//! One entity with one set of generics, as Verilog.

use std::path::Path;

use spwsim_text::Diagnostic;

use super::ghdl::{Ghdl, analyse};
use super::netlist::{Netlist, identifier};
use super::workspace::{Purpose, Workspace};
use super::wrapper::{WRAPPER, Wrapper};
use super::{Design, verilog};
use crate::simulation::Elaborated;
use crate::{DataFile, Error};
use spwsim_device::Standard;
use spwsim_device::hdl::outline::{Declaration, Outline, Type};

/// A port, or one field of a port that is a record.
#[derive(Clone, Debug)]
pub(super) struct Leaf {
    /// Its VHDL name: `port` or `port.field`.
    pub path: String,
    /// Its Verilog name: `port` or `port_field`.
    pub name: String,
    pub kind: Type,
    pub width: u32,
    /// Whether it is an input that clocks a register.
    pub is_clock: bool,
    pub port: Declaration,
}

pub(super) struct Conversion {
    /// The design as the user wrote it.
    pub workspace: Workspace,
    pub standard: Standard,
    pub data: Vec<DataFile>,
    pub verilog: String,
    /// The outermost module in `verilog`.
    pub module: String,
    pub inputs: Vec<Leaf>,
    pub outputs: Vec<Leaf>,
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
        if let Some(port) =
            wrapper.entity.ports.iter().find(|port| matches!(&*port.mode, "inout" | "linkage"))
        {
            let message =
                format!("port `{}` is `{}`, which cannot be simulated", port.name, port.mode);
            let help = "choose a top entity below the pads, with separate inputs and outputs";
            return Err(Diagnostic::new(port.place.clone(), message).with_help(help).into());
        }
        let Elaborated { workspace, standard, data, .. } =
            Elaborated::new(design, &wrapper, &folder.join("original"), false)?;
        let create = |name: &str, purpose| {
            Workspace::create(&folder.join(name), design, wrapper.clone(), purpose, &data)
        };
        let attempt = |name, corrected| {
            synthesise(&create(name, Purpose::Synthesis { corrected, probed })?, standard, prefix)
        };
        // A corrected operator may not stand everywhere that the package's own can.
        let (verilog, netlist) = or_else(attempt("corrected", true), || attempt("plain", false))?;
        let module = verilog::module_name(prefix, &netlist, 0);
        let mut conversion = Self {
            workspace,
            standard,
            data,
            verilog,
            module,
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        conversion.inputs = conversion.leaves(design, &netlist, true)?;
        conversion.outputs = conversion.leaves(design, &netlist, false)?;
        Ok(conversion)
    }

    fn leaves(
        &self,
        design: &Design,
        netlist: &Netlist,
        inputs: bool,
    ) -> Result<Vec<Leaf>, Diagnostic> {
        let mut declared = Vec::new();
        for port in self
            .workspace
            .wrapper()
            .entity
            .ports
            .iter()
            .filter(|port| (port.mode == "in") == inputs)
        {
            declared.extend(leaves_of(&design.outline, port)?);
        }
        let top = &netlist.modules[0];
        let (ports, clocks) =
            (if inputs { &top.inputs } else { &top.outputs }, netlist.clock_inputs(top));
        let names = declared.iter().map(|leaf| leaf.name.to_lowercase());
        if !names.eq(ports.iter().map(|(name, _)| identifier(name).to_lowercase())) {
            let error =
                self.workspace.error(None, "the types of this entity's ports are not understood");
            return Err(error.with_help("put it inside an entity whose ports are bits and vectors"));
        }
        for (index, (leaf, &(_, width))) in declared.iter_mut().zip(ports).enumerate() {
            (leaf.width, leaf.is_clock) = (width, inputs && clocks.contains(&index));
        }
        declared.retain(|leaf| leaf.width > 0);
        Ok(declared)
    }
}

/// Tries another way if the design was refused, but not if GHDL is missing or ran out of time.
fn or_else<T>(
    first: Result<T, Error>,
    other: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    if matches!(first, Err(Error::Input(_))) { other() } else { first }
}

fn synthesise(
    workspace: &Workspace,
    standard: Standard,
    prefix: &str,
) -> Result<(String, Netlist), Error> {
    analyse(workspace, Some(standard))?;
    let attempt = |options: &[&str]| {
        let dump = Ghdl { workspace, standard }
            .run("--synth", &[options, &["--out=dump", WRAPPER]].concat())?;
        let netlist = Netlist::parse(&dump).map_err(|line| {
            let message =
                format!("GHDL's netlist has a line that is not understood: `{line:.100}`");
            Error::tool(message, "use GHDL 2.0, and set GHDL to its path")
        })?;
        Ok::<_, Error>((verilog::write(&netlist, prefix, workspace)?, netlist))
    };
    // `-de` keeps dynamic slices whole, which simulates faster than trees of multiplexers.
    // GHDL's search for RAMs crashes on arrays of arrays, and loses the register of an array with
    // an asynchronous reset; `-dm` turns it off.
    or_else(attempt(&["-de"]), || attempt(&["-de", "-dm"]))
}

/// A port's leaves, whose widths are not yet known. GHDL splits a record, but not those inside it.
pub(super) fn leaves_of(outline: &Outline, port: &Declaration) -> Result<Vec<Leaf>, Diagnostic> {
    let leaf = |(path, kind): (String, Type)| {
        if !is_connectable(&kind, true) {
            let message = format!("the type of `{path}` cannot be connected to");
            return Err(Diagnostic::new(port.place.clone(), message).with_help(
                "put this entity inside one whose ports are bits, vectors, numbers or records of them",
            ));
        }
        Ok(Leaf {
            name: identifier(&path),
            path,
            kind,
            width: 0,
            is_clock: false,
            port: port.clone(),
        })
    };
    let parts = match outline.resolve(&port.subtype) {
        Type::Record(fields) => fields
            .into_iter()
            .map(|(field, kind)| (format!("{}.{field}", port.name), kind))
            .collect(),
        kind => vec![(port.name.clone(), kind)],
    };
    parts.into_iter().map(leaf).collect()
}

/// An integer's width is known only from that of the whole leaf, so none may share one in a record.
fn is_connectable(kind: &Type, integers: bool) -> bool {
    match kind {
        Type::Array(element) => is_connectable(element, integers),
        Type::Record(fields) => fields.iter().all(|(_, field)| is_connectable(field, false)),
        Type::Integer { .. } => integers,
        _ => !matches!(kind, Type::Real | Type::Time | Type::Text | Type::Unknown),
    }
}
