//! The `configuration` key, and the separate configuration file.

use std::path::{Path, PathBuf};

use spwsim_text::{Diagnostic, Source};

use super::tree::{self, Item, Keys, Reader};
use crate::model::Bus;
use crate::settings::{DOCUMENTS, Folder, Settings, Template};

const GROUPS: &[&str] = &["hdl", "software", "documentation", "interface"];
const BUS_GROUPS: [(&str, Bus); 4] =
    [("sbi", Bus::Sbi), ("apb", Bus::Apb), ("axi4lite", Bus::Axi4Lite), ("avalon", Bus::AvalonMm)];

#[derive(Clone, Debug, Default)]
pub(super) struct Buses([BusChoices; 4]);

#[derive(Clone, Debug, Default)]
pub(super) struct BusChoices {
    pub has_base_address: bool,
    pub address_width: Option<(u32, Item)>,
    pub data_width: Option<(u32, Item)>,
}

fn folder_of(file: &Path) -> PathBuf {
    file.parent().unwrap_or(Path::new("")).to_owned()
}

impl Settings {
    pub(super) fn new(model_file: &Path) -> Self {
        let beside = |path: &str| Folder { anchor: folder_of(model_file), path: path.into() };
        Self {
            model_file: model_file.into(),
            configuration_file: None,
            rtl: beside("rtl"),
            testbench: beside("tb"),
            simulation: beside("sim"),
            software: beside("sw"),
            documentation: beside("doc"),
            rtl_library: None,
            synchronous_reset: false,
            hdl_header: None,
            software_header: None,
            hdl_indentation: 2,
            software_indentation: 4,
            templates: built_in_templates(),
        }
    }

    /// The file holds the groups, either at its top or under `configuration`.
    pub(super) fn read_file(
        &mut self,
        reader: &mut Reader,
        path: &Path,
        buses: &mut Buses,
    ) -> Result<(), Diagnostic> {
        self.configuration_file = Some(path.into());
        let root = Item::root(&tree::parse(&Source::read(path)?)?);
        let is_wrapped =
            root.node.entries()?.iter().any(|(key, _)| key.text() == Ok("configuration"));
        let inner = is_wrapped
            .then(|| reader.keys(&root, &["configuration"]).get("configuration").cloned());
        if let Some(item) = inner.unwrap_or(Some(root)) {
            self.read(reader, &item, buses);
        }
        Ok(())
    }

    pub(super) fn read(&mut self, reader: &mut Reader, item: &Item, buses: &mut Buses) {
        let groups = reader.keys(item, GROUPS);
        if let Some(item) = groups.get("hdl") {
            self.read_hdl(reader, item);
        }
        if let Some(item) = groups.get("software") {
            let keys = reader.keys(item, &["path", "headerTemplate", "indentation"]);
            self.software = self.folder(reader, &keys, "path", &self.software);
            self.software_header = self.header(reader, &keys).or(self.software_header.take());
            self.software_indentation =
                indentation(reader, &keys).unwrap_or(self.software_indentation);
        }
        if let Some(item) = groups.get("documentation") {
            let keys = reader.keys(item, &["path", "moduleTemplate"]);
            self.documentation = self.folder(reader, &keys, "path", &self.documentation);
            if let Some(list) = keys.get("moduleTemplate") {
                let templates: Vec<_> =
                    list.items().filter_map(|item| self.template(reader, &item)).collect();
                self.templates =
                    if templates.is_empty() { built_in_templates() } else { templates };
            }
        }
        buses.read(reader, &groups);
    }

    fn read_hdl(&mut self, reader: &mut Reader, item: &Item) {
        const KEYS: &[&str] = &[
            "rtlPath",
            "tbPath",
            "simPath",
            "rtlLibrary",
            "tbLibrary",
            "headerTemplate",
            "indentation",
            "reset",
        ];
        const RESETS: &[(&str, bool)] = &[("asynchronous", false), ("synchronous", true)];
        let keys = reader.keys(item, KEYS);
        self.rtl = self.folder(reader, &keys, "rtlPath", &self.rtl);
        self.testbench = self.folder(reader, &keys, "tbPath", &self.testbench);
        self.simulation = self.folder(reader, &keys, "simPath", &self.simulation);
        self.rtl_library = reader
            .optional(&keys, "rtlLibrary", super::names::identifier)
            .or(self.rtl_library.take());
        // The bench is a script, which no library holds.
        reader.optional(&keys, "tbLibrary", super::names::identifier);
        self.hdl_header = self.header(reader, &keys).or(self.hdl_header.take());
        self.hdl_indentation = indentation(reader, &keys).unwrap_or(self.hdl_indentation);
        self.synchronous_reset = reader
            .optional(&keys, "reset", |item| item.choice(RESETS))
            .unwrap_or(self.synchronous_reset);
    }

    fn folder(&self, reader: &mut Reader, keys: &Keys, key: &str, inherited: &Folder) -> Folder {
        reader
            .optional(keys, key, |item| self.anchored(item, &inherited.anchor))
            .unwrap_or_else(|| inherited.clone())
    }

    /// A path without an anchor is relative to the file that it is written in.
    fn anchored(&self, item: &Item, inherited: &Path) -> Result<Folder, Diagnostic> {
        let text = item.text()?.trim().replace('\\', "/");
        if text.contains(char::is_control) {
            return Err(item.error("a path cannot hold control characters"));
        }
        let Some((name, path)) = text.strip_prefix('<').and_then(|text| text.split_once('>'))
        else {
            return Ok(Folder { anchor: folder_of(&item.node.place().path), path: text.into() });
        };
        let anchor = match (name.to_lowercase().as_str(), &self.configuration_file) {
            ("model_file", _) => folder_of(&self.model_file),
            ("config_file", Some(file)) => folder_of(file),
            ("config_file", None) => {
                return Err(item
                    .error("there is no configuration file")
                    .with_help("name one with --config"));
            }
            ("absolute", _) => "/".into(),
            ("parent", _) => inherited.into(),
            _ => {
                return Err(item.error(
                    "the anchors are <model_file>, <config_file>, <absolute> and <parent>",
                ));
            }
        };
        Ok(Folder { anchor, path: path.trim_start_matches('/').into() })
    }

    fn file(&self, item: &Item) -> Result<Source, Diagnostic> {
        let path = self.anchored(item, &folder_of(&self.model_file))?.resolve(None);
        Source::read(&path)
            .map_err(|cause| item.error(format!("{}: {}", path.display(), cause.message)))
    }

    fn header(&self, reader: &mut Reader, keys: &Keys) -> Option<String> {
        reader.optional(keys, "headerTemplate", |item| Ok(self.file(item)?.text().to_owned()))
    }

    fn template(&self, reader: &mut Reader, item: &Item) -> Option<Template> {
        let text = reader.check(item.text())?;
        if let Some(name) = DOCUMENTS.iter().find(|name| **name == text) {
            return Some(Template::BuiltIn(name));
        }
        if text.to_lowercase().ends_with(".docx") {
            reader.warn(
                item,
                "a Word template is not used; templates are text, such as Markdown or HTML",
            );
            return None;
        }
        reader.check(self.file(item)).map(Template::Users)
    }
}

fn built_in_templates() -> Vec<Template> {
    DOCUMENTS.iter().copied().map(Template::BuiltIn).collect()
}

fn indentation(reader: &mut Reader, keys: &Keys) -> Option<usize> {
    reader.optional(keys, "indentation", |item| Ok(item.integer(0, 16)? as usize))
}

/// Checks the groups of a register's `configuration`, none of which can differ between registers.
pub(super) fn ignore(reader: &mut Reader, item: &Item) {
    let groups = reader.keys(item, GROUPS);
    warn_of(reader, &groups, GROUPS);
}

fn warn_of(reader: &mut Reader, groups: &Keys, names: &[&str]) {
    for item in names.iter().filter_map(|name| groups.get(name)) {
        reader.warn(item, "this group has no effect here; give it in the module's configuration");
    }
}

impl Buses {
    pub fn of(&self, bus: Bus) -> &BusChoices {
        &self.0[BUS_GROUPS.iter().position(|(_, other)| *other == bus).unwrap_or(0)]
    }

    /// Reads an interface's `configuration`.
    pub fn read_nested(&mut self, reader: &mut Reader, item: &Item) {
        let groups = reader.keys(item, GROUPS);
        warn_of(reader, &groups, &GROUPS[..3]);
        self.read(reader, &groups);
    }

    fn read(&mut self, reader: &mut Reader, groups: &Keys) {
        const ADDRESSING: &[(&str, bool)] = &[("chipselect", false), ("baseaddress", true)];
        let Some(item) = groups.get("interface") else { return };
        let buses = reader.keys(item, &BUS_GROUPS.map(|(name, _)| name));
        for (choices, (name, _)) in self.0.iter_mut().zip(BUS_GROUPS) {
            let Some(item) = buses.get(name) else { continue };
            let keys = reader.keys(item, &["slaveAddressing", "addressWidth", "dataWidth"]);
            let addressing =
                reader.optional(&keys, "slaveAddressing", |item| item.choice(ADDRESSING));
            choices.has_base_address = addressing.unwrap_or(choices.has_base_address);
            choices.read_widths(reader, &keys);
        }
    }
}

impl BusChoices {
    pub fn read_widths(&mut self, reader: &mut Reader, keys: &Keys) {
        for (key, width) in
            [("addressWidth", &mut self.address_width), ("dataWidth", &mut self.data_width)]
        {
            *width = reader
                .optional(keys, key, |item| Ok((item.integer(1, 64)?, item.clone())))
                .or(width.take());
        }
    }
}
