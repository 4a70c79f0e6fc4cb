//! Finds where a difference begins, from the waves of both simulators.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use spwsim_text::Place;

use super::Values;
use super::bench::BENCH;
use super::traffic::Instance;
use crate::conversion::Conversion;
use crate::netlist::{Gate, Module, Net, identifier};
use crate::simulation::shape::{Shape, element_count};
use crate::simulation::waves::Waves;

/// A signal or an output port that the netlist still knows by name.
struct Named {
    /// As in GHDL's waves.
    path: Vec<String>,
    /// Below the outermost generated module.
    verilog: String,
    place: Place,
    is_register: bool,
}

/// A number, an enumeration or a vector of bits within a signal.
struct Field<'a> {
    signal: &'a Named,
    selection: String,
    /// The signal's code in the VCD.
    code: &'a str,
    lowest_bit: usize,
    element: &'a Shape,
    /// In [`Waves::values`], the highest first.
    scalars: &'a [usize],
}

pub(super) fn first_to_differ(
    conversion: &Conversion,
    instance: &Instance,
    ghw: &[u8],
    vcd: &Path,
) -> Option<Values> {
    let mut named = Vec::new();
    add_names(conversion, &conversion.netlist.modules[0], &[BENCH.to_owned()], "", &mut named);
    let mut lines = BufReader::new(File::open(vcd).ok()?).lines().map_while(Result::ok).peekable();
    let codes = codes(&mut lines);
    let mut waves = Waves::open(ghw)?;
    let signals = std::mem::take(&mut waves.signals);
    let signals: HashMap<_, _> = signals.iter().map(|signal| (&signal.path, signal)).collect();
    let mut fields = Vec::new();
    for signal in &named {
        let code = codes.get(&format!("{}.wrapper{}", instance.path, signal.verilog));
        if let Some((code, declared)) = code.zip(signals.get(&signal.path)) {
            let (element, scalars) = (&declared.shape, &declared.scalars[..]);
            let selection = String::new();
            split(Field { signal, selection, code, lowest_bit: 0, element, scalars }, &mut fields);
        }
    }
    let (mut by_code, mut by_scalar) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
    for (index, field) in fields.iter().enumerate() {
        by_code.entry(field.code).or_default().push(index);
        field.scalars.iter().for_each(|&scalar| by_scalar.entry(scalar).or_default().push(index));
    }

    let (mut model, mut changed) = (HashMap::new(), Vec::from_iter(0..fields.len()));
    let mut other_signal = None;
    for pair in instance.steps.windows(2).filter(|pair| pair[0].settled) {
        let moment = pair[0].moment;
        let is_due = |line: &String| {
            let time = line.strip_prefix('#').and_then(|time| time.parse::<u32>().ok());
            time.is_none_or(|time| time <= moment.evaluation)
        };
        while let Some(line) = lines.next_if(is_due) {
            let change = match line.strip_prefix('b') {
                Some(vector) => vector.split_once(' '),
                None => line.split_at_checked(1).filter(|(bit, _)| ["0", "1"].contains(bit)),
            };
            if let Some((digits, (&code, users))) =
                change.and_then(|(digits, code)| Some((digits, by_code.get_key_value(code)?)))
            {
                model.insert(code, digits.to_owned());
                changed.extend(users);
            }
        }
        waves.advance(pair[1].femtoseconds as i64 - 1, |scalar| {
            changed.extend(by_scalar.get(&scalar).into_iter().flatten());
        });
        changed.sort_unstable();
        changed.dedup();
        for field in changed.drain(..if moment.counts { changed.len() } else { 0 }) {
            let field = &fields[field];
            let wanted = field.signal.is_register || other_signal.is_none();
            let digits = model.get(field.code).filter(|_| wanted);
            let Some((vhdl, model)) = digits.and_then(|it| difference(field, &waves.values, it))
            else {
                continue;
            };
            let name = field.signal.path[2..].join(".") + &field.selection;
            let (place, picoseconds) = (field.signal.place.clone(), moment.picoseconds);
            other_signal = Some(Values { name, place, picoseconds, vhdl, model });
            if field.signal.is_register {
                return other_signal;
            }
        }
    }
    other_signal
}

fn add_names(
    conversion: &Conversion,
    module: &Module,
    path: &[String],
    verilog: &str,
    named: &mut Vec<Named>,
) {
    let below = |name: &str| {
        let parts = name.split('.').map(|part| part.trim_start_matches(['\\', '%']).to_lowercase());
        (
            path.iter().cloned().chain(parts).collect::<Vec<_>>(),
            format!("{verilog}.{}", identifier(name)),
        )
    };
    let drivers = module.drivers();
    let place = |gate: &Gate| conversion.synthesised.place(gate.origin.as_ref()?);
    for gate in &module.gates {
        let (path, verilog) = below(&gate.name);
        if let Some(inner) = conversion.netlist.modules.iter().find(|it| it.name == gate.kind) {
            add_names(conversion, inner, &path, &verilog, named);
        } else if gate.is_alias() && gate.name.contains('\\') {
            let is_register = register_behind(&drivers, gate.inputs.first(), 16).is_some();
            named.extend(place(gate).map(|place| Named { path, verilog, place, is_register }));
        }
    }
    let driven = module.boundary.iter().flat_map(|boundary| &boundary.inputs);
    for ((name, _), net) in module.outputs.iter().zip(driven) {
        let (path, verilog) = below(name);
        let place = register_behind(&drivers, Some(net), 16).and_then(place);
        named.extend(place.map(|place| Named { path, verilog, place, is_register: true }));
    }
}

/// A flip-flop that reaches a net through wiring alone, and through no other name.
fn register_behind<'a>(
    drivers: &HashMap<u32, &'a Gate>,
    net: Option<&Option<Net>>,
    depth: u32,
) -> Option<&'a Gate> {
    let (gate, depth) = (*drivers.get(&net?.as_ref()?.id)?, depth.checked_sub(1)?);
    if gate.kind.ends_with("dff") || gate.kind == "$mem_rd_sync" {
        return Some(gate);
    }
    let is_wiring =
        gate.kind.starts_with("$concat") || (gate.is_alias() && !gate.name.contains('\\'));
    let mut inputs = gate.inputs.iter().filter(|_| is_wiring);
    inputs.find_map(|net| register_behind(drivers, Some(net), depth))
}

/// Reads a VCD's declarations: the code of each variable, by its whole name.
fn codes(lines: &mut impl Iterator<Item = String>) -> HashMap<String, String> {
    let (mut scopes, mut codes) = (Vec::new(), HashMap::new());
    for line in lines {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", _, name, ..] => scopes.push(name.replace('(', "[").replace(')', "]")),
            ["$upscope", ..] => drop(scopes.pop()),
            ["$var", _, _, code, name, ..] => {
                codes.insert(format!("{}.{name}", scopes.join(".")), code.to_owned());
            }
            ["$enddefinitions", ..] => break,
            _ => {}
        }
    }
    codes
}

fn split<'a>(whole: Field<'a>, fields: &mut Vec<Field<'a>>) {
    let width = |shape: &Shape| shape.width().unwrap_or(0) as usize;
    let mut rest = whole.scalars;
    let mut part = |selection: String, lowest_bit, element: &'a Shape| {
        let (scalars, others) = rest.split_at_checked(element.scalar_count()).unwrap_or_default();
        rest = others;
        let selection = whole.selection.clone() + &selection;
        split(Field { selection, lowest_bit, element, scalars, ..whole }, fields);
    };
    match whole.element {
        Shape::Array { element, .. } if whole.element.is_bits() => {
            fields.push(Field { element, ..whole });
        }
        Shape::Array { ranges, element } => {
            let count = element_count(ranges) as usize;
            for position in 0..count {
                let index = match ranges[..] {
                    [range] if range.descends => (range.left - position as i64).to_string(),
                    [range] => (range.left + position as i64).to_string(),
                    _ => format!("element {position}"),
                };
                let lowest_bit = whole.lowest_bit + (count - 1 - position) * width(element);
                part(format!("({index})"), lowest_bit, element);
            }
        }
        Shape::Record(members) => {
            let mut lowest_bit = whole.lowest_bit;
            for (name, shape) in members {
                part(format!(".{name}"), lowest_bit, shape);
                lowest_bit += width(shape);
            }
        }
        Shape::Other => {}
        _ => fields.push(whole),
    }
}

/// The field's value in the VHDL and in the model, if the VHDL defines a bit otherwise.
fn difference(field: &Field, values: &[i64], digits: &str) -> Option<(String, String)> {
    let bit = |at: usize| {
        let from_end = digits.len().checked_sub(field.lowest_bit + at + 1);
        from_end.map_or(0, |index| i64::from(digits.as_bytes()[index] & 1))
    };
    let mut scalars = field.scalars.iter().map(|&scalar| values[scalar]);
    let width = field.element.width()? as usize;
    if matches!(field.element, Shape::Logic) || field.scalars.len() > 1 {
        let names: &[u8] = if matches!(field.element, Shape::Logic) { b"UX01ZW01-" } else { b"01" };
        let name = |value: i64| names.get(value as usize).map_or('X', |&name| char::from(name));
        let vhdl: String = scalars.map(name).collect();
        let model: String = (0..vhdl.len()).rev().map(|at| ['0', '1'][bit(at) as usize]).collect();
        let differs = vhdl.chars().zip(model.chars()).any(|(a, b)| a != b && "01".contains(a));
        return differs.then_some((vhdl, model));
    }
    let (vhdl, mut model) = (scalars.next()?, (0..width).map(|at| bit(at) << at).sum::<i64>());
    if matches!(field.element, Shape::Integer { low: ..0, .. }) {
        model -= bit(width - 1) << width;
    }
    let text = |value: i64| match field.element {
        Shape::Enumeration { literals, .. } => literals.get(value as usize).cloned(),
        _ => None,
    };
    let text = |value: i64| text(value).unwrap_or_else(|| value.to_string());
    (vhdl != model).then(|| (text(vhdl), text(model)))
}
