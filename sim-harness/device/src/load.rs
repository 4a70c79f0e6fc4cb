//! From a device file and its matrix to checked configurations.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use spwsim_text::{Diagnostic, Diagnostics, Source, Value};

use crate::Direction;
use crate::keys::{Draft, KEYS, Reader};
use crate::project::{Design, Listing, is_list};
use crate::signals::{CLOCKS, REQUIRED, REQUIRED_OF_CODEC};
use crate::{Configuration, Device, Kind, host};
use spwsim_text::yaml::Node;

const VERBATIM: &[&str] = &["inputs", "outputs"];
const MATRIX_KEYS: &[&str] = &["format", "configurations", "default_configuration"];
const CONFIGURATION_LIMIT: usize = 10_000;
/// Each kind, and whether it is a unit.
const KINDS: &[(&str, (Kind, bool))] = &[
    ("codec", (Kind::Codec, false)),
    ("rmap-target", (Kind::RmapTarget, false)),
    ("router", (Kind::Router, false)),
    ("unit", (Kind::Custom, true)),
    ("custom", (Kind::Custom, false)),
];

impl Kind {
    /// How a device file writes it.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        KINDS.iter().find(|(_, kind)| *kind == (self, false)).map_or("", |(name, _)| name)
    }
}

impl Device {
    /// Reads a device file, and the matrix file that it names if any.
    pub fn load(path: &Path) -> Result<Self, Diagnostics> {
        load(path, None)
    }

    /// Reads a device file, with the configurations of `matrix` in place of its own.
    pub fn load_with_matrix(path: &Path, matrix: &Path) -> Result<Self, Diagnostics> {
        load(path, Some(matrix))
    }
}

fn load(path: &Path, matrix: Option<&Path>) -> Result<Device, Diagnostics> {
    let mut reader = Reader::default();
    let mut base = Draft::default();
    base.configuration.device_file = path.to_owned();
    let root = Node::read(path, VERBATIM)?;
    if root.entries()?.is_empty() {
        let help = "it should describe a device or a network; `spwsim init` writes a device file";
        return Err(root.error("this file is empty").with_help(help).into());
    }
    let mut fields =
        apply(&mut reader, &mut base, &root, &[MATRIX_KEYS, &["name", "kind", "waivers"]].concat());
    let (kind, is_unit) =
        fields.get("kind").and_then(|kind| reader.check(kind.choice(KINDS))).unwrap_or_default();
    (base.configuration.kind, base.configuration.is_unit) = (kind, is_unit);
    let name = fields.get("name").and_then(|name| reader.check(name.text())).map(str::to_owned);

    let named = fields.get("configurations").filter(|node| node.text().is_ok());
    let matrix_root = match (matrix, named) {
        (Some(matrix), _) => reader.check(Node::read(matrix, VERBATIM)),
        (None, Some(named)) => {
            let path = reader.file(named);
            path.and_then(|path| reader.check(Node::read(&path, VERBATIM)))
        }
        (None, None) => None,
    };
    if named.is_some() || matrix.is_some() {
        fields.shift_remove("configurations");
    }
    let mut default = fields.get("default_configuration").map(|&node| (node, matrix.is_none()));
    let mut list = fields.get("configurations").copied();
    if let Some(root) = &matrix_root {
        list = Some(root);
        if root.is_map() {
            let fields = apply(&mut reader, &mut base, root, MATRIX_KEYS);
            default = fields.get("default_configuration").map(|&node| (node, true)).or(default);
            list = fields.get("configurations").copied();
        }
        if list.is_none_or(|list| list.items().is_empty()) {
            reader.errors.push(root.error("this matrix file lists no `configurations`"));
        }
    }

    let drafts = drafts(&mut reader, base, list.map_or(&[], Node::items));
    // A misspelt or misread key would otherwise be reported again, as a missing one.
    let complete = reader.errors.is_empty();
    let mut errors = reader.errors;
    let configurations: Vec<_> =
        drafts.into_iter().map(|draft| finish(draft, &mut errors)).collect();
    if complete {
        configurations.iter().for_each(|configuration| check_complete(configuration, &mut errors));
    }

    let mut default_configuration = configurations[0].number;
    if let Some((node, must_exist)) = default {
        match node.integer(0..=u32::MAX) {
            Ok(number) if configurations.iter().any(|each| each.number == number) => {
                default_configuration = number;
            }
            Ok(number) if must_exist && complete => {
                errors.push(node.error(format!("there is no configuration {number}")));
            }
            Ok(_) => {}
            Err(error) => errors.push(error),
        }
    }
    let name = name.unwrap_or_else(|| configurations[0].top.clone());
    errors.into_result(Device {
        name,
        kind,
        path: path.to_owned(),
        configurations,
        default_configuration,
        waivers: fields.get("waivers").copied().cloned(),
    })
}

/// Applies the keys that a configuration may set, and returns them with the `others` allowed here.
fn apply<'a>(
    reader: &mut Reader,
    draft: &mut Draft,
    node: &'a Node,
    others: &[&'static str],
) -> IndexMap<&'static str, &'a Node> {
    let fields = node.fields(&[KEYS, others].concat(), &mut reader.errors);
    for (&key, &value) in &fields {
        let result = reader.apply(draft, key, value);
        reader.check(result);
    }
    fields
}

fn drafts(reader: &mut Reader, mut base: Draft, entries: &[Node]) -> Vec<Draft> {
    if let Some(entry) = entries.get(CONFIGURATION_LIMIT) {
        reader
            .errors
            .push(entry.error(format!("the limit is {CONFIGURATION_LIMIT} configurations")));
    }
    if entries.is_empty() || entries.len() > CONFIGURATION_LIMIT {
        base.configuration.number = 1;
        return vec![base];
    }
    let mut numbers = HashSet::new();
    let read = |(position, entry): (u32, &Node)| {
        let mut draft = base.clone();
        let id = apply(reader, &mut draft, entry, &["id"]).get("id").copied();
        let number = id.and_then(|id| reader.check(id.integer(0..=999_999))).unwrap_or(position);
        if !numbers.insert(number) {
            let error = id
                .unwrap_or(entry)
                .error(format!("there are two configurations numbered {number}"));
            reader.errors.push(error.with_help("give each entry its own `id`"));
        }
        draft.configuration.number = number;
        draft
    };
    (1..).zip(entries).map(read).collect()
}

/// Puts the files that the top needs in place of each file list under `sources`.
fn expand_lists(configuration: &mut Configuration) -> Result<(), Diagnostic> {
    if !configuration.sources.iter().any(|source| is_list(source)) || configuration.top.is_empty() {
        return Ok(());
    }
    let mut listing = Listing::default();
    configuration.sources.iter().try_for_each(|source| listing.add_path(source))?;
    let mut design = Design::read(&listing, false)?;
    configuration.stand_ins.keys().for_each(|name| design.leave_out(name));
    let selection = design.select(&configuration.top).ok_or_else(|| {
        if let Some(absent) = listing.absent.first() {
            return absent.clone();
        }
        let error = configuration.error("top", "no file that `sources` lists declares this");
        error.with_nearest(&configuration.top, design.units().map(|unit| unit.name.as_str()))
    })?;
    if let Some((name, one, other)) = selection.rivals.first() {
        let message = format!("{} and {} both declare `{name}`", one.display(), other.display());
        return Err(configuration
            .error("sources", message)
            .with_help("list the files themselves, with one of the two"));
    }
    let is_known = |file: &PathBuf| configuration.sources.contains(file) && !is_list(file);
    let is_kept = |file: &&PathBuf| is_known(file) && !selection.sources.contains(file);
    let named = configuration.sources.iter().filter(is_kept).cloned();
    configuration.sources = named.chain(selection.sources.iter().cloned()).collect();
    for (library, files) in selection.libraries {
        configuration.vhdl.libraries.entry(library).or_default().extend(files);
    }
    configuration.include_dirs.extend(selection.include_dirs.into_iter().filter(|it| it.is_dir()));
    let name = |define: &String| define.split('=').next().map(str::to_owned);
    listing
        .defines
        .retain(|listed| configuration.defines.iter().all(|own| name(own) != name(listed)));
    configuration.defines.extend(listing.defines);
    configuration.lists = listing.lists.into_iter().collect();
    Ok(())
}

/// Makes a harness signal of each clock that has a name of the file's own. One that drives nothing
/// is taken for a standard one, misspelt.
fn declare_own_clocks(configuration: &mut Configuration) -> Result<(), Diagnostic> {
    for name in configuration.clocks.keys().filter(|name| !CLOCKS.contains(&name.as_str())) {
        let key = &configuration.written[&format!("clocks.{name}")];
        if !configuration
            .mapping
            .inputs
            .values()
            .any(|it| it.names().any(|it| it.eq_ignore_ascii_case(name)))
        {
            let message =
                format!("no input takes `{name}`, and it is none of {}", CLOCKS.join(", "));
            return Err(key.error(message).with_nearest(name, CLOCKS));
        }
        let width = Node::parse(Source::new(&configuration.device_file, "1"), &[])?;
        Arc::make_mut(&mut configuration.mapping).signals.insert(name.clone(), width);
    }
    Ok(())
}

/// Works out what depends on more than one key.
fn finish(draft: Draft, errors: &mut Diagnostics) -> Configuration {
    let Draft { mut configuration, enumerations } = draft;
    if let Err(error) = expand_lists(&mut configuration) {
        errors.push(error);
    }
    for file in configuration.vhdl.libraries.values().flatten() {
        if !configuration.sources.contains(file) {
            configuration.sources.push(file.clone());
        }
    }
    for (parameter, names) in enumerations.iter() {
        if let Some(Value::Text(given)) = configuration.parameters.get(parameter) {
            match names.iter().find(|(name, _)| name.eq_ignore_ascii_case(given)) {
                Some((_, number)) => configuration.parameters[parameter] = number.clone(),
                None => errors.push(
                    configuration
                        .error(
                            &format!("parameters.{parameter}"),
                            format!("`{given:.60}` is not a value of {parameter}"),
                        )
                        .with_nearest(given, names.keys().map(String::as_str)),
                ),
            }
        }
        for (name, number) in names {
            if configuration.values.entry(name.clone()).or_insert_with(|| number.clone()) != number
            {
                errors.push(
                    configuration
                        .error("enumerations", format!("`{name}` is given two different values")),
                );
            }
        }
    }
    configuration.follow_clocks();
    if let Err(error) = declare_own_clocks(&mut configuration) {
        errors.push(error);
    }
    if let Err(error) = host::declare_signals(&mut configuration) {
        errors.push(error);
    }
    let mapping = &configuration.mapping;
    for (name, expression) in &mapping.outputs {
        if !mapping.harness_signals(Direction::Output).any(|signal| signal == name) {
            let error = expression.key.error(format!("`{name:.60}` is not a harness output"));
            errors.push(error.with_nearest(name, mapping.harness_signals(Direction::Output)));
        }
    }
    for entry in &configuration.unmapped {
        let name = entry.text().unwrap_or_default().to_uppercase();
        if mapping
            .harness_signals(Direction::Input)
            .chain(mapping.outputs.keys().map(String::as_str))
            .any(|signal| signal == name)
            && mapping.maps(&name)
        {
            let error = entry.error(format!("{name} is listed as unmapped, but is mapped"));
            errors.push(error.with_help("remove it from `unmapped`"));
        }
    }
    let wired = || {
        configuration.kind != Kind::Custom
            || configuration.is_unit
            || mapping.maps("DOUT")
            || mapping.maps("DIN")
    };
    if !configuration.written.contains_key("links") && wired() {
        configuration.links = vec![1];
    }
    configuration
}

/// Checks that nothing is missing.
fn check_complete(configuration: &Configuration, errors: &mut Diagnostics) {
    for (key, missing) in
        [("top", configuration.top.is_empty()), ("sources", configuration.sources.is_empty())]
    {
        if missing {
            errors.push(configuration.error(key, format!("the device file needs `{key}`")));
        }
    }
    let mapping = &configuration.mapping;
    host::check(configuration, errors);
    if configuration.is_unit && configuration.packets.is_none() {
        let error = configuration.error("packets", "a unit needs `packets`");
        errors.push(error.with_help("say what it does with them: `sink`, `loop` or `source`"));
    }
    let required = match configuration.kind {
        Kind::Custom if configuration.is_unit => REQUIRED.to_vec(),
        Kind::Custom => return,
        Kind::Codec => [REQUIRED, REQUIRED_OF_CODEC].concat(),
        Kind::RmapTarget | Kind::Router => REQUIRED.to_vec(),
    };
    for group in required.iter().filter(|group| !group.iter().any(|signal| mapping.maps(signal))) {
        let output = mapping.harness_signals(Direction::Output).any(|signal| signal == group[0]);
        let key = if output { "outputs" } else { "inputs" };
        let error =
            configuration.error(key, format!("`{key}` does not map {}", group.join(" or ")));
        errors.push(error.with_help("this kind of device needs it; `kind: custom` needs nothing"));
    }
    if configuration.setup.is_none() {
        let given = |clock: &str| configuration.clocks.contains_key(clock);
        let runs = |clock: &str| given(clock) || (clock == "TX_WRCLK" && given("SYSCLK"));
        for clock in CLOCKS.iter().filter(|clock| !runs(clock) && mapping.maps(clock)) {
            let error =
                configuration.error("clocks", format!("{clock} is used but has no frequency"));
            errors.push(
                error.with_help(format!("add `{clock}: 50 MHz`, for example, under `clocks`")),
            );
        }
    }
}
