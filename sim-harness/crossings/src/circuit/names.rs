//! The names that the designer knows registers and instances by.

use std::collections::{BTreeMap, HashMap};

use super::json::{Module, Net, Wire};

/// The VHDL's name, below its entity, for each bit of each converted register and memory. The key is
/// the variable's path from the wrapper around that entity on: `vhdl0.wrapper.u._n12`.
pub type VhdlNames = BTreeMap<String, Vec<String>>;

/// Where an instance is.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// As the designer would write it, with a final dot.
    pub shown: String,
    /// As a simulator finds it, with a final dot.
    pub verilog: String,
    pub module: String,
    /// In converted VHDL: where the entity is shown, and the path from its wrapper on.
    converted: Option<(String, String)>,
}

impl Scope {
    pub fn top(name: &str, module: &Module) -> Self {
        Self { module: module_name(name, module), ..Self::default() }
    }

    /// The levels that the conversion of VHDL adds are not shown.
    pub fn below(&self, instance: &str, kind: &str, module: &Module) -> Self {
        let enters = instance.starts_with("vhdl") && instance.ends_with(".wrapper");
        let is_wrapper = self.converted.as_ref().is_some_and(|it| it.1.ends_with(".wrapper."));
        let level = if enters || is_wrapper { "" } else { &format!("{instance}.") };
        let above = self.converted.clone().or(enters.then(|| (self.shown.clone(), String::new())));
        Self {
            shown: format!("{}{level}", self.shown),
            verilog: format!("{}{}.", self.verilog, escaped(instance)),
            module: module_name(kind, module),
            converted: above.map(|(entity, path)| (entity, format!("{path}{instance}."))),
        }
    }

    /// The whole name of the signal that holds a bit of a variable.
    pub fn name(&self, variable: &str, position: usize, vhdl: &VhdlNames) -> String {
        let in_vhdl = || {
            let (entity, path) = self.converted.as_ref()?;
            Some(format!("{entity}{}", vhdl.get(&format!("{path}{variable}"))?.get(position)?))
        };
        in_vhdl().unwrap_or_else(|| format!("{}{variable}", self.shown))
    }
}

fn module_name(name: &str, module: &Module) -> String {
    module.attributes.hdlname.as_deref().unwrap_or(name).trim_start_matches('\\').into()
}

/// `gen[2].wait` becomes `\gen [2].\wait `, so that no part can be a keyword.
pub(super) fn escaped(name: &str) -> String {
    let part = |part: &str| {
        let (name, index) = part.split_at(part.find('[').unwrap_or(part.len()));
        format!("\\{name} {index}")
    };
    Vec::from_iter(name.split('.').map(part)).join(".")
}

/// A bit of a wire.
#[derive(Clone, Copy)]
pub(super) struct WireBit<'a> {
    pub name: &'a str,
    pub wire: &'a Wire,
    pub position: usize,
}

/// The wires of one module that each net is part of.
pub(super) struct Names<'a> {
    module: &'a Module,
    wires: HashMap<Net, Vec<WireBit<'a>>>,
}

impl<'a> Names<'a> {
    pub fn new(module: &'a Module) -> Self {
        let mut wires = HashMap::<_, Vec<_>>::new();
        for (name, wire) in &module.netnames {
            for (position, &net) in wire.bits.iter().enumerate() {
                wires.entry(net).or_default().push(WireBit { name, wire, position });
            }
        }
        Self { module, wires }
    }

    fn all(&self, net: Net) -> impl Iterator<Item = WireBit<'a>> {
        self.wires.get(&net).into_iter().flatten().copied()
    }

    fn written(&self, net: Net) -> impl Iterator<Item = WireBit<'a>> {
        self.all(net).filter(|bit| bit.wire.hide_name == 0 && !bit.name.contains('$'))
    }

    /// The narrowest wire of the source that carries a net, and for choice a port.
    pub fn any(&self, net: Net) -> Option<WireBit<'a>> {
        let is_inner = |bit: &WireBit| !self.module.ports.contains_key(bit.name);
        self.written(net).min_by_key(|bit| (bit.wire.bits.len(), is_inner(bit)))
    }

    /// The variable that a register is assigned as.
    pub fn variable(&self, net: Net) -> Option<WireBit<'a>> {
        self.written(net).find(|bit| bit.wire.attributes.spwsim_register.is_some())
    }

    pub fn initial_value(&self, net: Net) -> Option<bool> {
        self.all(net).find_map(|bit| {
            let digit = bit.wire.attributes.init.as_ref()?.bytes().rev().nth(bit.position)?;
            matches!(digit, b'0' | b'1').then_some(digit == b'1')
        })
    }
}
