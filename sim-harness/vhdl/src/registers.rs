//! The VHDL's own names for the registers and memories of a conversion.

use std::collections::HashMap;
use std::fs;

use spwsim_text::Place;

use crate::conversion::Conversion;
use crate::netlist::{Gate, Module, Net, identifier};
use crate::simulation::START;
use crate::simulation::shape::{Shape, element_count};
use crate::simulation::waves::Waves;

/// How deep the wiring between a register and its signal may be.
const DEPTH: u32 = 64;

/// One bit of a register, or of each word of a memory.
#[derive(Clone, Debug)]
pub struct BitName {
    /// The labels below the entity, the signal, and any field or element: `link.r.state`.
    pub signal: String,
    /// Its index in that.
    pub index: i64,
    /// Where the signal is declared.
    pub place: Option<Place>,
}

type Shapes = HashMap<Vec<String>, Shape>;

/// See [`Converted::register_names`](crate::Converted::register_names).
pub(super) fn names(conversions: &[Conversion]) -> HashMap<String, Vec<BitName>> {
    let mut names = HashMap::new();
    for (number, conversion) in conversions.iter().enumerate() {
        let shapes = shapes(conversion).unwrap_or_default();
        let mut namer = Namer { conversion, shapes, names: &mut names };
        let (top, verilog) = (&conversion.netlist.modules[0], format!("vhdl{number}.wrapper"));
        namer.name_all(top, &[START.to_owned()], &verilog);
    }
    names
}

/// The type of every signal. The netlist has none, so without them a record's fields are not named.
fn shapes(conversion: &Conversion) -> Option<Shapes> {
    let elaborated = &conversion.elaborated;
    elaborated.ghdl().simulate(START, &["--wave=signals.ghw", "--stop-time=0ns"], None).ok()?;
    let bytes = fs::read(elaborated.workspace.folder.join("signals.ghw")).ok()?;
    Some(Waves::open(&bytes)?.signals.into_iter().map(|it| (it.path, it.shape)).collect())
}

struct Namer<'a> {
    conversion: &'a Conversion,
    shapes: Shapes,
    names: &'a mut HashMap<String, Vec<BitName>>,
}

impl Namer<'_> {
    fn name_all(&mut self, module: &Module, path: &[String], verilog: &str) {
        let below = |name: &str| {
            let parts = name.split('.').map(|it| it.trim_start_matches(['\\', '%']).to_lowercase());
            Vec::from_iter(path.iter().cloned().chain(parts))
        };
        let (conversion, drivers) = (self.conversion, module.drivers());
        let place = |gate: &Gate| conversion.synthesised.place(gate.origin.as_ref()?);
        // A port names a register only if no signal does.
        let ports = module.boundary.iter().flat_map(|it| module.outputs.iter().zip(&it.inputs));
        let mut signals: Vec<_> = ports.map(|((name, _), net)| (name, *net, None)).collect();
        for gate in &module.gates {
            let is_named = gate.name.contains('\\');
            if let Some(inner) = conversion.netlist.modules.iter().find(|it| it.name == gate.kind) {
                let verilog = format!("{verilog}.{}", identifier(&gate.name));
                self.name_all(inner, &below(&gate.name), &verilog);
            } else if gate.is_alias() && is_named {
                signals.push((&gate.name, gate.inputs.first().copied().flatten(), place(gate)));
            } else if let (true, [whole, ..]) =
                (gate.kind.starts_with("$memory"), &gate.outputs[..])
            {
                let signal = written(&below(&gate.name));
                let bit = BitName { signal, index: 0, place: place(gate) };
                self.names.insert(format!("{verilog}._memory{}", whole.id), vec![bit]);
            }
        }
        for (name, net, declared) in signals {
            let (path, mut registers) = (below(name), Vec::new());
            let Some(net) = net else { continue };
            registers_behind(&drivers, net, 0, DEPTH, &mut registers);
            let shape = self.shapes.get(&path).filter(|shape| shape.width() == Some(net.width));
            for (register, lowest) in registers {
                let bit = |bit: u32| {
                    let (field, index) = locate(shape, lowest + bit);
                    let place = declared.clone().or_else(|| place(drivers[&register.id]));
                    BitName { signal: written(&path) + &field, index, place }
                };
                let bits = (0..register.width).map(bit).collect();
                self.names.insert(format!("{verilog}._n{}", register.id), bits);
            }
        }
    }
}

/// A path without the bench and the label that it gives the entity.
fn written(path: &[String]) -> String {
    path[2.min(path.len() - 1)..].join(".")
}

/// Adds the registers that reach a net through no other name, each with its lowest bit in that net.
fn registers_behind(
    drivers: &HashMap<u32, &Gate>,
    net: Net,
    mut lowest: u32,
    depth: u32,
    found: &mut Vec<(Net, u32)>,
) {
    let Some(gate) = drivers.get(&net.id).filter(|_| depth > 0) else { return };
    let inputs = gate.inputs.iter().flatten();
    if gate.kind.ends_with("dff") || gate.kind == "$mem_rd_sync" {
        found.push((net, lowest));
    } else if gate.kind.starts_with("$concat") {
        for &part in inputs.rev() {
            registers_behind(drivers, part, lowest, depth - 1, found);
            lowest += part.width;
        }
    } else if gate.is_alias() && !gate.name.contains('\\') {
        inputs.take(1).for_each(|&net| registers_behind(drivers, net, lowest, depth - 1, found));
    }
}

/// The field or element that holds a bit of a signal, and the bit's index there.
fn locate(shape: Option<&Shape>, mut bit: u32) -> (String, i64) {
    let within = |selection: String, shape, bit| {
        let (rest, index) = locate(Some(shape), bit);
        (selection + &rest, index)
    };
    match shape {
        Some(Shape::Record(fields)) => {
            for (name, shape) in fields {
                match bit.checked_sub(shape.width().unwrap_or(0)) {
                    Some(rest) => bit = rest,
                    None => return within(format!(".{name}"), shape, bit),
                }
            }
        }
        Some(whole @ Shape::Array { ranges, element }) => {
            let width = element.width().unwrap_or(1).max(1);
            let from_right = i64::from(bit / width);
            let index = match ranges[..] {
                [range] if range.descends => range.right + from_right,
                [range] => range.right - from_right,
                _ => element_count(ranges) as i64 - 1 - from_right,
            };
            if whole.is_bits() {
                return (String::new(), index);
            }
            return within(format!("({index})"), element, bit % width);
        }
        _ => {}
    }
    (String::new(), bit.into())
}
