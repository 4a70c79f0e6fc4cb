//! Addresses in scripts: hex numbers, or the names of registers and fields in a model.

use std::collections::HashMap;

use spwsim_model::yaml::Node;
use spwsim_regmap::{Module, ReadOptions};
use spwsim_script::{Command, Diagnostic, Diagnostics};

use super::memory::check_fits;
use crate::{Binding, Objection};

/// The keys of a binding that name its register model.
pub(super) const KEYS: &[&str] = &["registers", "interface", "base_address"];

/// A word, or a field in one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Location {
    pub address: u64,
    pub field: Option<Bits>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bits {
    pub lsb: u32,
    pub width: u32,
    /// The other bits of the word that a write of the field must keep as they are.
    pub kept: u64,
    readable: bool,
    writable: bool,
}

/// `REGISTER` and `REGISTER.FIELD`, in upper case.
#[derive(Debug, Default)]
pub(super) struct Names(HashMap<String, Location>);

impl Names {
    pub fn load(binding: &Binding) -> Result<Self, Diagnostics> {
        let Some(model) = binding.key("registers") else {
            let stray = KEYS.iter().find(|key| binding.key(key).is_some());
            return stray.map_or(Ok(Self::default()), |key| {
                Err(binding.error(key, "this needs `registers`").into())
            });
        };
        let module = Module::load(&model.path()?, &ReadOptions::default())?;
        let choices: Vec<_> = module
            .interfaces
            .iter()
            .map(|interface| (interface.name.as_str(), interface))
            .collect();
        let interface = match (binding.key("interface"), &choices[..]) {
            (Some(name), _) => name.choice(&choices)?,
            (None, [(_, only)]) => only,
            (None, _) => {
                return Err(binding
                    .error(
                        "registers",
                        "the model has several interfaces; name one with `interface`",
                    )
                    .into());
            }
        };
        let highest = u64::MAX - interface.registers.last().map_or(0, |last| last.address);
        let base =
            binding.key("base_address").map_or(Ok(0), |node: &Node| node.integer(0..=highest))?;

        let mut names = HashMap::new();
        for register in &interface.registers {
            let address = base + register.address;
            names.insert(register.name.to_uppercase(), Location { address, field: None });
            let stored = register
                .fields
                .iter()
                .filter(|field| field.is_read_write())
                .fold(0, |mask, field| mask | field.mask());
            for field in &register.fields {
                let Some(name) = &field.name else { continue };
                let (readable, writable) = (field.is_readable(), field.is_writable());
                let bits = Bits {
                    lsb: field.lsb,
                    width: field.width,
                    kept: stored & !field.mask(),
                    readable,
                    writable,
                };
                names.insert(
                    format!("{}.{name}", register.name).to_uppercase(),
                    Location { address, field: Some(bits) },
                );
            }
        }
        Ok(Self(names))
    }

    /// What a command's `addr` names. A register called `FACE` comes before the number.
    pub fn locate(&self, command: &Command) -> Result<Location, Diagnostic> {
        let word = command.text("addr");
        let number = || {
            command
                .optional_integer("addr")
                .or_else(|| u64::from_str_radix(&word.replace('_', ""), 16).ok())
        };
        let named = self.0.get(&word.to_uppercase()).copied();
        named.or_else(|| number().map(|address| Location { address, field: None })).ok_or_else(
            || {
                let mut known: Vec<_> = self.0.keys().map(String::as_str).collect();
                known.sort_unstable();
                let expected = if known.is_empty() {
                    "a hex address"
                } else {
                    "a hex address, a register or a field"
                };
                command
                    .error("addr", format!("expected {expected}, found `{word:.60}`"))
                    .with_nearest(word, known)
            },
        )
    }
}

impl Location {
    /// Refuses an access to a field that could not do what it says.
    pub fn check_field(self, command: &Command, writing: bool) -> Result<(), Objection> {
        let Some(field) = self.field else { return Ok(()) };
        if writing && !field.writable {
            return Err(command.error("addr", "this field is read-only").into());
        } else if !writing && !field.readable {
            return Err(command.error("addr", "this field is write-only").into());
        }
        let data = command.integers("data").iter().map(|&word| ("data", word));
        let others =
            ["expected", "MASK"].map(|name| (name, command.optional_integer(name).unwrap_or(0)));
        data.chain(others).try_for_each(|(name, value)| {
            check_fits(command, name, value, command.text("addr"), field.width)
        })
    }

    /// The field's value in a word that was read, or else the word.
    pub fn extract(self, word: u64) -> u64 {
        self.field.map_or(word, |field| word >> field.lsb & u64::MAX >> (64 - field.width))
    }
}
