//! Reads the register model that a binding names.

use std::collections::HashMap;

use spwsim_model::yaml::Node;
use spwsim_regmap::{Module, ReadOptions};
use spwsim_script::Diagnostics;

use crate::framework::Binding;
use crate::registers::{Field, Location, Names};

/// The keys of a binding that name its register model.
pub(super) const KEYS: &[&str] = &["registers", "interface", "base_address"];

pub(super) fn load(binding: &Binding) -> Result<Names, Diagnostics> {
    let Some(model) = binding.key("registers") else {
        let stray = KEYS.iter().find(|key| binding.key(key).is_some());
        return stray.map_or(Ok(Names::default()), |key| {
            Err(binding.error(key, "this needs `registers`").into())
        });
    };
    let module = Module::load(&model.path()?, &ReadOptions::default())?;
    let choices: Vec<_> =
        module.interfaces.iter().map(|interface| (interface.name.as_str(), interface)).collect();
    let interface = match (binding.key("interface"), &choices[..]) {
        (Some(name), _) => name.choice(&choices)?,
        (None, [(_, only)]) => only,
        (None, _) => {
            return Err(binding
                .error("registers", "the model has several interfaces; name one with `interface`")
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
            let bits = Field {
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
    Ok(Names(names))
}
