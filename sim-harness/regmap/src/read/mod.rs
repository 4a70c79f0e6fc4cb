//! Model files, in JSON or YAML, to a validated [`Module`].

mod layout;
mod names;
mod register;
mod settings;
mod tree;

use std::path::{Path, PathBuf};

use spwsim_text::{Diagnostics, Source};

use crate::model::{Bus, Interface, Module};
use crate::settings::Settings;
use names::Names;
use settings::Buses;
use tree::{Item, Reader};

const INTERFACE_LIMIT: usize = 64;

/// What may be chosen outside the model file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A separate configuration file, which the model's own settings override.
    pub configuration: Option<PathBuf>,
    /// Replaces the bus of every interface.
    pub bus: Option<Bus>,
}

impl Module {
    /// Reads a model, and reports every error in it.
    pub fn load(path: &Path, options: &ReadOptions) -> Result<Self, Diagnostics> {
        Self::parse(&Source::read(path)?, options)
    }

    /// Does as [`load`](Self::load) with text that is already in memory.
    pub fn parse(source: &Source, options: &ReadOptions) -> Result<Self, Diagnostics> {
        let root = tree::parse(source)?;
        let mut reader = Reader::default();
        let (mut settings, mut buses) = (Settings::new(source.path()), Buses::default());
        if let Some(path) = &options.configuration {
            settings.read_file(&mut reader, path, &mut buses)?;
        }

        let keys = reader
            .keys(&Item::root(&root), &["name", "description", "interfaces", "configuration"]);
        let name = reader.required(&keys, "name", names::identifier).unwrap_or_default();
        let description = reader.optional(&keys, "description", Item::lines).unwrap_or_default();
        if let Some(item) = keys.get("configuration") {
            settings.read(&mut reader, item, &mut buses);
        }
        let mut names = Names::new(&mut reader, &name, keys.get("name"));
        let items = reader.required(&keys, "interfaces", |item| item.list(INTERFACE_LIMIT));
        let interfaces = (items.iter().flatten())
            .filter_map(|item| interface(&mut reader, item, &buses, options, &mut names))
            .collect();
        let (errors, warnings) = reader.finish();
        errors.into_result(Self { name, interfaces, warnings, description, settings })
    }
}

fn interface(
    reader: &mut Reader,
    item: &Item,
    buses: &Buses,
    options: &ReadOptions,
    names: &mut Names,
) -> Option<Interface> {
    const KEYS: &[&str] =
        &["name", "type", "registers", "description", "configuration", "addressWidth", "dataWidth"];
    let keys = reader.keys(item, KEYS);
    let name = reader.required(&keys, "name", names::identifier);
    let own_bus = reader.required(&keys, "type", |item| item.choice(Bus::NAMES));
    let description = reader.optional(&keys, "description", Item::lines).unwrap_or_default();

    let mut buses = buses.clone();
    if let Some(item) = keys.get("configuration") {
        buses.read_nested(reader, item);
    }
    // With another bus chosen on the command line, the widths stay those that the model gives.
    let mut choices = buses.of(own_bus.unwrap_or(Bus::Sbi)).clone();
    choices.read_widths(reader, &keys);
    let bus = options.bus.or(own_bus).unwrap_or(Bus::Sbi);

    let items = reader.required(&keys, "registers", |item| item.list(layout::REGISTER_LIMIT));
    let drafts: Vec<_> = items.iter().flatten().map(|item| register::read(reader, item)).collect();
    names.enter(reader, name.as_deref(), keys.get("name"));
    let data_width = layout::data_width(reader, item, bus, &choices, &drafts);
    let registers = layout::place(reader, &drafts, data_width, names);
    let address_width = layout::address_width(reader, &choices, &registers, data_width);
    Some(Interface {
        name: name?,
        bus,
        address_width,
        data_width,
        registers,
        description,
        has_base_address: choices.has_base_address,
    })
}
