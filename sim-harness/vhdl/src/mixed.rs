//! VHDL entities that Verilog instantiates.
//!
//! A generic's value may be any Verilog expression. So Verilator first elaborates the design with
//! empty stand-ins that print their parameters, and each set printed is converted on its own.

use std::collections::{BTreeSet, HashMap};

use spwsim_text::{Diagnostic, Place, Source, Value};

use super::netlist::identifier;
use super::wrapper::Setting;
use spwsim_device::hdl::outline::{Declaration, Entity, Outline, Type};
use spwsim_device::hdl::verilog::words;

const MARK: &str = "spwsim-generics";

/// What a parameter is when the instance leaves it to the VHDL's default.
const UNSET: &str = "spwsim: unset";
const UNSET_REAL: f64 = -1.25e300;

/// How the Verilog sources use one entity.
pub(super) struct Usage<'a> {
    pub entity: &'a Entity,
    /// The first instance.
    pub place: Place,
    /// The entity's name and the names after dots, by their lower-case form. VHDL ignores letter
    /// case and Verilog does not.
    written_names: HashMap<String, String>,
}

pub(super) fn defines_module(sources: &[Source], name: &str) -> bool {
    let defines = |pair: &[(usize, &str)]| pair[0].1 == "module" && pair[1].1 == name;
    sources.iter().any(|source| words(source.text()).windows(2).any(defines))
}

/// Finds the instances of entities for which no Verilog module is defined.
pub(super) fn usages<'a>(
    outline: &'a Outline,
    sources: &[Source],
) -> Result<Vec<Usage<'a>>, Diagnostic> {
    let files: Vec<_> = sources.iter().map(|source| (source, words(source.text()))).collect();
    let mut usages = Vec::<Usage>::new();
    for (source, words) in &files {
        for (index, &(offset, word)) in words.iter().enumerate() {
            let Some(entity) = outline.entity(word) else { continue };
            let rest = words[index + 1..].iter().map(|&(_, word)| word);
            let statement: Vec<_> = rest.take_while(|&word| word != ";").collect();
            let is_instance = match statement[..] {
                ["#", "(", ..] => true,
                [label, "(" | "[", ..] => {
                    label.starts_with(|c: char| c.is_alphabetic() || c == '_')
                }
                _ => false,
            };
            if !is_instance || defines_module(sources, word) {
                continue;
            }
            let place = source.place_at(offset);
            let names: Vec<_> =
                statement.windows(2).filter(|pair| pair[0] == ".").map(|pair| pair[1]).collect();
            check_defaults(entity, &statement, &names, &place)
                .map_err(|error| source.quote(error))?;
            let known = usages
                .iter()
                .position(|usage| usage.entity.name == entity.name)
                .unwrap_or(usages.len());
            if known == usages.len() {
                usages.push(Usage { entity, place, written_names: HashMap::new() });
            }
            for name in names.into_iter().chain([word]) {
                usages[known]
                    .written_names
                    .entry(name.to_lowercase())
                    .or_insert_with(|| name.to_owned());
            }
        }
    }
    Ok(usages)
}

/// Verilog would leave an open input at 0, where VHDL gives it its default.
fn check_defaults(
    entity: &Entity,
    statement: &[&str],
    names: &[&str],
    place: &Place,
) -> Result<(), Diagnostic> {
    let is_named = |port: &str| names.iter().any(|name| name.eq_ignore_ascii_case(port));
    let is_empty = |port: &str| {
        statement
            .windows(3)
            .any(|words| words[0].eq_ignore_ascii_case(port) && words[1..] == ["(", ")"])
    };
    let by_name = entity.ports.iter().any(|port| is_named(&port.name)) && !names.contains(&"*");
    let mut defaulted =
        entity.ports.iter().filter(|port| port.mode == "in" && port.default.is_some());
    match defaulted.find(|port| by_name && (!is_named(&port.name) || is_empty(&port.name))) {
        Some(port) => {
            let message = format!("input `{}` of `{}` is not connected", port.name, entity.name);
            Err(Diagnostic::new(place.clone(), message)
                .with_help("connect it; Verilog cannot see its VHDL default"))
        }
        None => Ok(()),
    }
}

impl Usage<'_> {
    pub fn as_written(&self, name: &str) -> String {
        self.written_names.get(&name.to_lowercase()).map_or(name, String::as_str).to_owned()
    }

    /// Each parameter's declaration, and an expression for its bits.
    fn parameters(&self, outline: &Outline) -> Vec<(String, String)> {
        let parameter = |generic: &Declaration| {
            let name = format!("\\{} ", self.as_written(&generic.name));
            match outline.resolve(&generic.subtype) {
                Type::Real => (
                    format!("parameter real {name}= {UNSET_REAL:e}"),
                    format!("$realtobits({name})"),
                ),
                _ => (format!("parameter {name}= \"{UNSET}\""), name),
            }
        };
        self.entity.generics.iter().map(parameter).collect()
    }

    /// `#(...)`, for the stand-in and the adapter alike.
    pub fn parameter_list(&self, outline: &Outline) -> String {
        let declarations: Vec<_> =
            self.parameters(outline).into_iter().map(|(declaration, _)| declaration).collect();
        if declarations.is_empty() {
            String::new()
        } else {
            format!("#({}) ", declarations.join(", "))
        }
    }

    /// A module that prints its parameters as it is elaborated.
    pub fn stand_in(&self, outline: &Outline) -> String {
        let mut ports = Vec::new();
        for port in &self.entity.ports {
            let direction = if port.mode == "in" { "input" } else { "output" };
            let names = match outline.resolve(&port.subtype) {
                Type::Record(fields) => {
                    fields.iter().map(|(field, _)| format!("{}.{field}", port.name)).collect()
                }
                _ => vec![port.name.clone()],
            };
            let declare =
                |name: &String| format!("{direction} \\{} ", self.as_written(&identifier(name)));
            ports.extend(names.iter().map(declare));
        }
        let values: String =
            self.parameters(outline).iter().map(|(_, bits)| format!(", {bits}")).collect();
        let (name, formats) =
            (self.as_written(&self.entity.name), " %b".repeat(self.entity.generics.len()));
        format!(
            "module \\{name} {}({});\n  $info(\"{MARK} {name}{formats} .\"{values});\nendmodule\n",
            self.parameter_list(outline),
            ports.join(", ")
        )
    }

    /// From what Verilator printed, each set of generics and the Verilog condition that picks it.
    pub fn variants(&self, outline: &Outline, printed: &str) -> Vec<(Vec<Setting>, String)> {
        let mark = format!("{MARK} {} ", self.as_written(&self.entity.name));
        let lines = printed.lines().filter_map(|line| line.split_once(&mark)?.1.strip_suffix('.'));
        let sets: BTreeSet<Vec<_>> = lines.map(|line| line.split_whitespace().collect()).collect();
        let variant = |set: Vec<&str>| {
            let (mut settings, mut condition) = (Vec::new(), "1".to_owned());
            for ((generic, (_, name)), bits) in
                self.entity.generics.iter().zip(self.parameters(outline)).zip(set)
            {
                condition += &format!(" && {{1'b1, {name}}} == {}'b1{bits}", bits.len() + 1);
                settings.extend(value(&outline.resolve(&generic.subtype), bits).map(
                    |(text, value)| Setting {
                        name: generic.name.clone(),
                        text,
                        value,
                        place: self.place.clone(),
                    },
                ));
            }
            (settings, condition)
        };
        sets.into_iter().map(variant).collect()
    }
}

/// A parameter's bits as a user would have written them for a generic of this type.
fn value(kind: &Type, bits: &str) -> Option<(String, Value)> {
    let byte = |digits: &[u8]| digits.iter().fold(0_u8, |sum, digit| sum << 1 | digit & 1);
    let characters = bits.as_bytes().rchunks(8).rev().map(byte).filter(|&byte| byte != 0);
    let text: String = characters.map(char::from).collect();
    let number = u64::from_str_radix(bits, 2).ok();
    let as_text = |text: String| Some((text.clone(), text.as_str().into()));
    match (kind, number) {
        _ if text == UNSET => None,
        (Type::Real, Some(number)) if f64::from_bits(number) == UNSET_REAL => None,
        (Type::Real, Some(number)) => as_text(format!("{:e}", f64::from_bits(number))),
        _ if kind.is_vector() => as_text(bits.to_owned()),
        (Type::Integer { .. }, Some(number)) => {
            let number = if bits.len() == 32 { i64::from(number as i32) } else { number as i64 };
            Some((number.to_string(), Value::integer(number)))
        }
        // No name is as short as one character, so a small number is a position.
        (
            Type::Boolean | Type::Logic | Type::Bit | Type::Enumeration { .. },
            Some(number @ ..=255),
        ) => Some((number.to_string(), Value::integer(number))),
        _ => as_text(text),
    }
}
