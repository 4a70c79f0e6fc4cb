//! Addresses in scripts: hex numbers, or the names of registers and fields in a model.

use std::collections::HashMap;

use spwsim_script::{Command, Diagnostic};

use crate::failure::Objection;
use crate::words::{check_fits, ones};

/// A word, or a field in one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Location {
    pub address: u64,
    pub field: Option<Field>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub lsb: u32,
    pub width: u32,
    /// The other bits of the word that a write of the field must keep as they are.
    pub kept: u64,
    pub readable: bool,
    pub writable: bool,
}

/// `REGISTER` and `REGISTER.FIELD`, in upper case.
#[derive(Debug, Default)]
pub(crate) struct Names(pub HashMap<String, Location>);

impl Names {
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
        self.field.map_or(word, |field| (word >> field.lsb) & ones(field.width))
    }
}
