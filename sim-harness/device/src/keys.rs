//! The keys that a configuration may set. A new one is a name in [`KEYS`] and an arm in
//! [`Reader::apply`].

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use spwsim_text::{Diagnostic, Diagnostics, Value};

use crate::{
    CLOCKS, Configuration, Edition, Expression, Language, Packets, SIGNALS, Standard, VhdlOptions,
    host, is_identifier,
};
use spwsim_text::yaml::Node;

pub(crate) const KEYS: &[&str] = &[
    "top",
    "sources",
    "unmeasured",
    "include_dirs",
    "defines",
    "language",
    "vhdl",
    "stand_ins",
    "patches",
    "parameters",
    "enumerations",
    "values",
    "clocks",
    "clock_parameters",
    "setup",
    "link_setup",
    "procedures",
    "packets",
    "scripts",
    "explore",
    "host",
    "limits",
    "edition",
    "shipped_rtl",
    "unmapped",
    "deviations",
    "crossings",
    "links",
    "signals",
    "buses",
    "inputs",
    "outputs",
];

const LANGUAGES: &[(&str, Language)] = &[
    ("verilog", Language::Verilog),
    ("verilog-2005", Language::Verilog),
    ("systemverilog", Language::SystemVerilog),
];

const PACKETS: &[(&str, Packets)] =
    &[("sink", Packets::Sink), ("loop", Packets::Loop), ("source", Packets::Source)];

const EDITIONS: &[(&str, Edition)] = &[("2008", Edition::Original), ("rev1", Edition::Revision1)];

/// A configuration whose keys can still be overridden.
#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub configuration: Configuration,
    /// For each parameter, the names of its values.
    pub enumerations: Arc<IndexMap<String, IndexMap<String, Value>>>,
}

#[derive(Default)]
pub(crate) struct Reader {
    pub errors: Diagnostics,
    /// The entries of a matrix tend to repeat their globs.
    globs: HashMap<PathBuf, Vec<PathBuf>>,
}

impl Reader {
    /// Keeps an error for later, so that reading can go on.
    pub fn check<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    /// A list replaces the one before it; a map is merged into it, key by key.
    pub fn apply(&mut self, draft: &mut Draft, key: &str, node: &Node) -> Result<(), Diagnostic> {
        let to = &mut draft.configuration;
        to.written.insert(key.to_owned(), node.clone());
        match key {
            "format" if node.text()? != "1" => {
                let error = node.error("this version of spwsim reads only `format: 1`");
                return Err(error.with_help("upgrade spwsim"));
            }
            "top" => to.top = identifier(node)?.to_owned(),
            "sources" => to.sources = self.files(node),
            "unmeasured" => to.unmeasured = self.files(node),
            "scripts" => to.scripts = self.files(node),
            "explore" => to.explore = Some(node.clone()).filter(|node| !node.is_empty()),
            "crossings" => to.crossings = Some(node.clone()).filter(|node| !node.is_empty()),
            "setup" => to.setup = if node.is_empty() { None } else { self.file(node) },
            "link_setup" => to.link_setup = if node.is_empty() { None } else { self.file(node) },
            "procedures" => to.procedures = if node.is_empty() { None } else { self.file(node) },
            "packets" => to.packets = Some(node.choice(PACKETS)?),
            "include_dirs" => {
                to.include_dirs =
                    node.items().iter().filter_map(|item| self.check(folder(item))).collect();
            }
            "defines" => {
                for define in defines(node)? {
                    to.defines.retain(|old| old.split('=').next() != define.split('=').next());
                    to.defines.push(define);
                }
            }
            "language" => to.language = Some(node.choice(LANGUAGES)?),
            "vhdl" => self.vhdl(node, &mut to.vhdl)?,
            "stand_ins" => self.each(node, |key, value| {
                to.stand_ins.insert(identifier(key)?.to_lowercase(), (key.clone(), value.clone()));
                Ok(())
            })?,
            "patches" => to.patches = self.files(node),
            "edition" => to.edition = Some(node.choice(EDITIONS)?),
            "shipped_rtl" => to.shipped_rtl = node.boolean()?,
            "unmapped" => {
                let names = node.items().iter().filter(|item| self.check(item.text()).is_some());
                to.unmapped = names.cloned().collect();
            }
            "deviations" => self.each(node, |case, reason| {
                if reason.is_empty() || reason.text()?.trim().is_empty() {
                    return Err(case
                        .error("a deviation needs a reason")
                        .with_help("write it after the `:`"));
                }
                let id = case.text()?.to_uppercase();
                to.written.insert(format!("deviations.{id}"), case.clone());
                to.deviations.insert(id, reason.text()?.trim().to_owned());
                Ok(())
            })?,
            "links" => to.links = links(node)?,
            "parameters" => self.each(node, |key, value| {
                let name = identifier(key)?;
                to.written.insert(format!("parameters.{name}"), value.clone());
                to.parameters.insert(name.to_owned(), value.value()?);
                Ok(())
            })?,
            "values" => self.each(node, |key, value| {
                let name = identifier(key)?;
                to.written.insert(format!("values.{name}"), key.clone());
                to.values.insert(name.to_owned(), value.value()?);
                Ok(())
            })?,
            "enumerations" => self.each(node, |key, names| {
                let entry = |(name, number): &(Node, Node)| {
                    let number = number.integer(i64::MIN..=i64::MAX)?;
                    Ok((identifier(name)?.to_owned(), Value::integer(number)))
                };
                let names =
                    names.entries()?.iter().map(entry).collect::<Result<_, Diagnostic>>()?;
                Arc::make_mut(&mut draft.enumerations).insert(identifier(key)?.to_owned(), names);
                Ok(())
            })?,
            "clock_parameters" => self.each(node, |key, value| {
                let clock = value.choice(&CLOCKS.map(|name| (name, name)))?;
                to.clock_parameters.insert(identifier(key)?.to_owned(), clock.to_owned());
                Ok(())
            })?,
            "clocks" => self.each(node, |key, value| {
                let wrong =
                    || value.error("expected a frequency or a period, such as `50 MHz` or `20 ns`");
                let name = match key.choice(&CLOCKS.map(|name| (name, name))) {
                    Ok(name) => name.to_owned(),
                    Err(_) => new_signal(key)?,
                };
                to.written.insert(format!("clocks.{name}"), key.clone());
                to.clocks.insert(name, value.quantity()?.as_period().ok_or_else(wrong)?);
                Ok(())
            })?,
            "host" => self.fields(node, host::KEYS, |key, value| {
                to.written.insert(format!("host.{key}"), value.clone());
                host::read_key(&mut to.host, key, value)
            }),
            "limits" => self.fields(node, &["max_receive_rate", "receive_buffer"], |key, value| {
                match key {
                    "max_receive_rate" => {
                        let rate = Some(value.quantity()?).filter(|rate| rate.is_frequency());
                        let wrong = || value.error("expected a bit rate, such as `50 Mb/s`");
                        to.limits.max_receive_rate =
                            Some(rate.and_then(|rate| rate.as_frequency()).ok_or_else(wrong)?);
                    }
                    _ => to.limits.receive_buffer = Some(value.integer(8..=1 << 24)?),
                }
                Ok(())
            }),
            "signals" => self.each(node, |key, width| {
                Arc::make_mut(&mut to.mapping).signals.insert(new_signal(key)?, width.clone());
                Ok(())
            })?,
            "buses" => self.each(node, |key, keys| {
                let name = identifier(key)?;
                if ["ALL", "ALL_INSTANCES"].iter().any(|all| all.eq_ignore_ascii_case(name)) {
                    return Err(key.error("in a script, this name means every bus"));
                }
                let known = |(known, _): &(Node, Node)| {
                    known.text().is_ok_and(|known| known.eq_ignore_ascii_case(name))
                };
                match to.buses.iter().position(known) {
                    Some(position) => {
                        to.buses[position].1 = to.buses[position].1.overridden_by(keys)?
                    }
                    None => to.buses.push((key.clone(), keys.clone())),
                }
                Ok(())
            })?,
            "inputs" => self.each(node, |key, value| {
                let expression = Expression::read(key, value)?;
                Arc::make_mut(&mut to.mapping).inputs.insert(key.text()?.to_owned(), expression);
                Ok(())
            })?,
            "outputs" => self.each(node, |key, value| {
                let expression = Expression::read(key, value)?;
                Arc::make_mut(&mut to.mapping)
                    .outputs
                    .insert(key.text()?.to_uppercase(), expression);
                Ok(())
            })?,
            // The caller reads the keys that belong to the whole file.
            _ => {}
        }
        Ok(())
    }

    fn vhdl(&mut self, map: &Node, options: &mut VhdlOptions) -> Result<(), Diagnostic> {
        let fields = map.fields(&["standard", "libraries", "overflows"], &mut self.errors);
        if let Some(standard) = fields.get("standard") {
            let (old, new) = (Standard::Vhdl93, Standard::Vhdl2008);
            let standards = [("93", old), ("1993", old), ("2008", new), ("08", new)];
            options.standard = Some(standard.choice(&standards)?);
        }
        for (name, files) in fields.get("libraries").map_or(Ok(&[][..]), |map| map.entries())? {
            options.libraries.insert(identifier(name)?.to_lowercase(), self.files(files));
        }
        if let Some(list) = fields.get("overflows") {
            match crate::waiver::read(Some(list), &["file", "code", "line", "reason"]) {
                Ok(waivers) => options.overflows = waivers,
                Err(errors) => self.errors.extend(errors),
            }
        }
        Ok(())
    }

    fn each(
        &mut self,
        map: &Node,
        mut read: impl FnMut(&Node, &Node) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        for (key, value) in map.entries()? {
            self.check(read(key, value));
        }
        Ok(())
    }

    fn fields(
        &mut self,
        map: &Node,
        valid: &[&str],
        mut read: impl FnMut(&str, &Node) -> Result<(), Diagnostic>,
    ) {
        for (key, value) in map.fields(valid, &mut self.errors) {
            self.check(read(key, value));
        }
    }

    /// A file that must exist.
    pub fn file(&mut self, node: &Node) -> Option<PathBuf> {
        let path = self.check(node.path())?;
        self.check(if path.is_file() { Ok(path) } else { Err(no_such_file(node)) })
    }

    /// Files and globs, in the order written. Each must match something.
    fn files(&mut self, list: &Node) -> Vec<PathBuf> {
        let matches = |item| {
            let result = self.glob(item);
            self.check(result)
        };
        let files: IndexSet<_> = list.items().iter().filter_map(matches).flatten().collect();
        files.into_iter().collect()
    }

    fn glob(&mut self, node: &Node) -> Result<Vec<PathBuf>, Diagnostic> {
        let path = node.path()?;
        if let Some(files) = self.globs.get(&path) {
            return Ok(files.clone());
        }
        if path.is_file() {
            return Ok(vec![path]);
        }
        // Only what the user wrote is a pattern: the folder that holds it may have a `[` in its name.
        let folder = path.ancestors().find(|folder| folder.is_dir()).unwrap_or("".as_ref());
        let escaped = PathBuf::from(glob::Pattern::escape(&folder.to_string_lossy()));
        let pattern = escaped.join(path.strip_prefix(folder).unwrap_or(&path));
        let options =
            glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let matches = glob::glob_with(&pattern.to_string_lossy(), options)
            .map_err(|cause| node.error(format!("this is not a valid pattern: {}", cause.msg)))?;
        let mut files: Vec<_> = matches.flatten().filter(|file| file.is_file()).collect();
        if files.is_empty() {
            return Err(no_such_file(node));
        }
        files.sort();
        self.globs.insert(path, files.clone());
        Ok(files)
    }
}

fn no_such_file(node: &Node) -> Diagnostic {
    let path = node.path().unwrap_or_default();
    node.error(format!("no file matches `{}`", path.display()))
        .with_help("a path is relative to the file that it is written in")
}

fn folder(node: &Node) -> Result<PathBuf, Diagnostic> {
    let path = node.path()?;
    if path.is_dir() {
        Ok(path)
    } else {
        Err(node.error(format!("`{}` is not a folder", path.display())))
    }
}

fn identifier(node: &Node) -> Result<&str, Diagnostic> {
    match node.text()? {
        name if is_identifier(name) => Ok(name),
        name => Err(node.error(format!("`{name:.60}` is not a name: use letters, digits and `_`"))),
    }
}

fn new_signal(key: &Node) -> Result<String, Diagnostic> {
    let name = identifier(key)?.to_uppercase();
    if SIGNALS.iter().any(|signal| signal.0 == name) {
        Err(key.error(format!("the harness already has a signal named {name}")))
    } else if name.starts_with('_') || name.contains("__") || name.contains('$') {
        Err(key.error("a signal's name cannot start with `_`, or hold `__` or `$`"))
    } else {
        Ok(name)
    }
}

/// `[A, B=1]` or `{A: , B: 1}`.
fn defines(node: &Node) -> Result<Vec<String>, Diagnostic> {
    let mut defines = Vec::new();
    let mut add = |at: &Node, define: String| {
        if !is_identifier(define.split('=').next().unwrap_or("")) || define.contains('\n') {
            return Err(at.error("expected a macro on one line, as `NAME` or `NAME=TEXT`"));
        }
        defines.push(define);
        Ok(())
    };
    if node.is_map() {
        for (key, value) in node.entries()? {
            let text = if value.is_empty() { String::new() } else { format!("={}", value.text()?) };
            add(key, format!("{}{text}", key.text()?))?;
        }
    } else {
        for item in node.items() {
            add(item, item.text()?.to_owned())?;
        }
    }
    Ok(defines)
}

/// `4` for ports 1 to 4, or a range such as `2-5`.
fn links(node: &Node) -> Result<Vec<u32>, Diagnostic> {
    let text = node.text().unwrap_or("");
    let (first, last) = text.split_once('-').unwrap_or(("1", text));
    match (first.trim().parse::<u32>(), last.trim().parse::<u32>()) {
        (Ok(first), Ok(last)) if (first <= last || text == "0") && last <= 63 => {
            Ok((first..=last).collect())
        }
        _ => Err(node.error(
            "expected a number of links, or a range of port numbers up to 63 such as `1-4`",
        )),
    }
}
