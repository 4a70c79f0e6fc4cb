//! Names that are legal and distinct in every output.
//!
//! Register and field names always get a prefix or an escape, so they may be keywords. The names of
//! design units cannot.

use std::collections::HashMap;

use spwsim_text::Diagnostic;

use super::register::Draft;
use super::tree::{Item, Reader};

/// The reserved words of SystemVerilog and VHDL, and the names that the generated units refer to.
const RESERVED: &str = include_str!("reserved.txt");

/// The rule is VHDL's, which is the strictest.
pub(super) fn identifier(item: &Item) -> Result<String, Diagnostic> {
    let name = item.text()?.trim();
    let is_word =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if name.len() <= 64
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.split('_').all(is_word)
    {
        return Ok(name.to_owned());
    }
    Err(item
        .error(format!("`{:.60}` cannot be a name", name.escape_debug().to_string()))
        .with_help(
            "use up to 64 letters and digits, starting with a letter, with single `_` between them",
        ))
}

/// Every name given out so far, in lower case, with the path of what has it.
pub(super) struct Names {
    module: String,
    interface: String,
    units: HashMap<String, String>,
    /// Registers as the model names them, and with arrays expanded.
    declared: HashMap<String, String>,
    registers: HashMap<String, String>,
    fields: HashMap<String, String>,
}

fn claim(
    taken: &mut HashMap<String, String>,
    name: &str,
    shown: &str,
    item: &Item,
) -> Result<(), Diagnostic> {
    let other = taken.entry(name.to_lowercase()).or_insert_with(|| item.path().to_owned());
    if other == item.path() {
        return Ok(());
    }
    Err(item.error(format!("the name `{shown}` is a duplicate: {other} has it too")).with_help(
        "letter case does not count, and the outputs join the names of interface, register and field with `_`",
    ))
}

impl Names {
    pub fn new(reader: &mut Reader, module: &str, item: Option<&Item>) -> Self {
        let empty = HashMap::new;
        let mut names = Self {
            module: module.into(),
            interface: String::new(),
            units: empty(),
            declared: empty(),
            registers: empty(),
            fields: empty(),
        };
        if let Some(item) = item {
            reader.check(names.claim_units(module, &["", "_core", "_pif_pkg"], item));
        }
        names
    }

    fn claim_units(&mut self, stem: &str, endings: &[&str], item: &Item) -> Result<(), Diagnostic> {
        if RESERVED.split_whitespace().any(|word| word.eq_ignore_ascii_case(stem)) {
            return Err(item.error(format!("`{stem}` is reserved in SystemVerilog or VHDL")));
        }
        let mut units = endings.iter().map(|ending| format!("{stem}{ending}"));
        units.try_for_each(|unit| claim(&mut self.units, &unit, &unit, item))
    }

    /// Starts on the registers of another interface.
    pub fn enter(&mut self, reader: &mut Reader, name: Option<&str>, item: Option<&Item>) {
        let unit = format!("{}_{}", self.module, name.unwrap_or(""));
        let claimed = name
            .and(item)
            .and_then(|item| reader.check(self.claim_units(&unit, &["", "_pkg", "_tb"], item)));
        // The registers of an interface without a good name are not blamed for clashes with others.
        self.interface = if claimed.is_some() { unit } else { self.registers.len().to_string() };
    }

    /// The number of registers so far.
    pub fn registers(&self) -> usize {
        self.registers.len()
    }

    pub fn add(
        &mut self,
        reader: &mut Reader,
        draft: &Draft,
        mut copies: impl Iterator<Item = String>,
    ) {
        let Some((name, register)) = &draft.name else { return };
        if reader
            .check(claim(&mut self.declared, &format!("{}.{name}", self.interface), name, register))
            .is_none()
        {
            return;
        }
        copies.all(|copy| {
            let full = format!("{}_{copy}", self.interface);
            if reader.check(claim(&mut self.registers, &full, &copy, register)).is_none() {
                return false;
            }
            let mut distinct = true;
            for field in &draft.fields {
                let (ending, item) = match (&field.field.name, &field.name) {
                    (Some(name), Some(item)) => (format!("_{name}"), item),
                    _ => (String::new(), register),
                };
                let claimed = claim(
                    &mut self.fields,
                    &(full.clone() + &ending),
                    &(copy.clone() + &ending),
                    item,
                );
                distinct &= reader.check(claimed).is_some();
            }
            distinct
        });
    }
}
