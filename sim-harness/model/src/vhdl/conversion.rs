//! One entity with one set of generics, as Verilog.

use std::path::Path;

use spwsim_script::Diagnostic;

use super::ghdl::Ghdl;
use super::netlist::{Netlist, identifier};
use super::outline::{Declaration, Outline, Type};
use super::workspace::{WRAPPER_FILE, Workspace};
use super::wrapper::{WRAPPER, Wrapper};
use super::{Design, Standard, verilog};
use crate::Error;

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
    pub workspace: Workspace,
    pub standard: Standard,
    pub netlist: Netlist,
    pub inputs: Vec<Leaf>,
    pub outputs: Vec<Leaf>,
}

impl Conversion {
    pub fn new(
        design: &Design,
        wrapper: Wrapper,
        folder: &Path,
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
        let workspace = Workspace::create(folder, design, wrapper, probed)?;
        let ghdl = analyse(&workspace, design.standard)?;
        // `-de` keeps dynamic slices whole, which simulates faster than trees of multiplexers.
        // GHDL crashes as it looks for RAMs in some arrays of arrays; `-dm` leaves them as registers.
        let synthesise =
            |options: &[&str]| ghdl.run("--synth", &[options, &["--out=dump", WRAPPER]].concat());
        let dump =
            synthesise(&["-de"]).or_else(|error| synthesise(&["-de", "-dm"]).map_err(|_| error))?;
        let netlist = Netlist::parse(&dump).map_err(|line| {
            let message =
                format!("GHDL's netlist has a line that is not understood: `{line:.100}`");
            Error::tool(message, "use GHDL 2.0, and set GHDL to its path")
        })?;
        let standard = ghdl.standard;
        let mut conversion =
            Self { workspace, standard, netlist, inputs: Vec::new(), outputs: Vec::new() };
        conversion.inputs = conversion.leaves(design, true)?;
        conversion.outputs = conversion.leaves(design, false)?;
        Ok(conversion)
    }

    fn leaves(&self, design: &Design, inputs: bool) -> Result<Vec<Leaf>, Diagnostic> {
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
        let top = &self.netlist.modules[0];
        let (ports, clocks) =
            (if inputs { &top.inputs } else { &top.outputs }, self.netlist.clock_inputs(top));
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

    /// The modules, and the name of the outermost.
    pub fn verilog(&self, prefix: &str) -> Result<(String, String), Diagnostic> {
        let text = verilog::write(&self.netlist, prefix, &self.workspace)?;
        Ok((text, verilog::module_name(prefix, &self.netlist, 0)))
    }
}

/// Analyses the design in the standard asked for, or else in the first that accepts it.
fn analyse(workspace: &Workspace, standard: Option<Standard>) -> Result<Ghdl<'_>, Error> {
    let attempt = |standard| {
        let ghdl = Ghdl { workspace, standard };
        ghdl.import(&[WRAPPER_FILE])?;
        ghdl.run("-m", &[WRAPPER]).map(|_| ghdl)
    };
    match (attempt(standard.unwrap_or(Standard::Vhdl93)), standard) {
        (Err(Error::Input(old)), None) => match attempt(Standard::Vhdl2008) {
            // Whichever standard the user means, the other trips over its words and stops sooner.
            Err(Error::Input(new)) => {
                let first = |errors: &spwsim_script::Diagnostics| {
                    errors.iter().next().map(|error| error.place.clone())
                };
                let old_went_further = first(&old)
                    .zip(first(&new))
                    .is_some_and(|(old, new)| old.path == new.path && old >= new);
                Err(if old_went_further { old } else { new }.into())
            }
            other => other,
        },
        (result, _) => result,
    }
}

/// A port's leaves, whose widths are not yet known.
pub(super) fn leaves_of(outline: &Outline, port: &Declaration) -> Result<Vec<Leaf>, Diagnostic> {
    let mut leaves = Vec::new();
    flatten(port.name.clone(), outline.resolve(&port.subtype), port, &mut leaves)?;
    Ok(leaves)
}

fn flatten(
    path: String,
    kind: Type,
    port: &Declaration,
    leaves: &mut Vec<Leaf>,
) -> Result<(), Diagnostic> {
    fn is_plain(kind: &Type) -> bool {
        match kind {
            Type::Array(element) => is_plain(element),
            _ => !matches!(
                kind,
                Type::Real | Type::Time | Type::Text | Type::Record(_) | Type::Unknown
            ),
        }
    }
    if let Type::Record(fields) = kind {
        return fields
            .into_iter()
            .try_for_each(|(field, kind)| flatten(format!("{path}.{field}"), kind, port, leaves));
    } else if !is_plain(&kind) {
        let error = Diagnostic::new(
            port.place.clone(),
            format!("the type of `{path}` cannot be connected to"),
        );
        return Err(error.with_help(
            "put this entity inside one whose ports are bits, vectors, numbers or records of them",
        ));
    }
    leaves.push(Leaf {
        name: identifier(&path),
        path,
        kind,
        width: 0,
        is_clock: false,
        port: port.clone(),
    });
    Ok(())
}
