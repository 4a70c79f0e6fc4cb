//! Values that know their path in the model, and a reader that collects the errors in them.

use crate::model::lookup;
use indexmap::IndexMap;
use spwsim_text::yaml::Node;
use spwsim_text::{Diagnostic, Diagnostics, Source};

/// Parses YAML, or JSON as the nearly exact subset of it that it is.
pub(super) fn parse(source: &Source) -> Result<Node, Diagnostic> {
    let is_json = source.text().trim_start().starts_with('{');
    let source = if is_json {
        Source::new(source.path(), &json_as_yaml(source.text()))
    } else {
        source.clone()
    };
    Node::parse(source.clone(), &[]).map_err(|error| {
        let cause = serde_json::from_str::<serde::de::IgnoredAny>(source.text()).err();
        match cause.filter(|_| is_json && error.message.contains("not YAML")) {
            Some(cause) => {
                let text = cause.to_string();
                let text = text.split(" at line ").next().unwrap_or("");
                source.error(
                    cause.line() as u32,
                    cause.column().max(1) as u32,
                    format!("this is not JSON: {text}"),
                )
            }
            None => error,
        }
    })
}

/// YAML is fussy about tabs, and has no surrogate pairs.
fn json_as_yaml(text: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let pair = |text: &str| {
        let units = [unit(text)?, unit(text.get(6..)?)?];
        char::decode_utf16(units).next()?.ok().filter(|c| c.len_utf16() == 2)
    };
    let (mut yaml, mut rest) = (String::new(), text);
    while let Some(at) = rest.find('\\') {
        yaml.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = if rest.starts_with("\\\\") { 2 } else { 1 };
        match pair(rest) {
            Some(character) => yaml.push(character),
            None => yaml.push_str(&rest[..length]),
        }
        rest = &rest[if pair(rest).is_some() { 12 } else { length }..];
    }
    (yaml + rest).replace('\t', " ")
}

/// Decimal, with or without `0d`, or `0x` hex or `0b` binary.
pub(super) fn number(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_lowercase().replace('_', "");
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        Some(("0d", digits)) => (10, digits),
        _ => (10, text.as_str()),
    };
    u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
}

/// A value and its JSON path.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(super) node: Node,
    path: String,
}

impl Item {
    pub(super) fn root(node: &Node) -> Self {
        Self { node: node.clone(), path: "$".into() }
    }

    pub(super) fn path(&self) -> &str {
        &self.path
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.with_path(self.node.error(message))
    }

    fn with_path(&self, mut error: Diagnostic) -> Diagnostic {
        error.message = format!("{}: {}", self.path, error.message);
        error
    }

    pub(super) fn text(&self) -> Result<&str, Diagnostic> {
        self.node.text().map_err(|error| self.with_path(error))
    }

    pub(super) fn boolean(&self) -> Result<bool, Diagnostic> {
        self.node.boolean().map_err(|error| self.with_path(error))
    }

    pub(super) fn integer(&self, low: u32, high: u32) -> Result<u32, Diagnostic> {
        self.node.integer(low..=high).map_err(|error| self.with_path(error))
    }

    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        match lookup(choices, self.text()?) {
            Some(choice) => Ok(choice),
            None => self.node.choice(choices).map_err(|error| self.with_path(error)),
        }
    }

    /// The items of a list, or a lone value as a list of one.
    pub(super) fn items(&self) -> impl Iterator<Item = Self> {
        let path = |index| {
            if self.node.is_list() { format!("{}[{index}]", self.path) } else { self.path.clone() }
        };
        self.node
            .items()
            .iter()
            .enumerate()
            .map(move |(index, node)| Self { node: node.clone(), path: path(index) })
    }

    /// A list of 1 to `limit` items.
    pub(super) fn list(&self, limit: usize) -> Result<Vec<Self>, Diagnostic> {
        if !self.node.is_list() || !(1..=limit).contains(&self.node.items().len()) {
            return Err(self.error(format!("expected a list of 1 to {limit} items")));
        }
        Ok(self.items().collect())
    }

    /// A string or a list of strings.
    pub(super) fn lines(&self) -> Result<Vec<String>, Diagnostic> {
        self.items().map(|item| Ok(item.text()?.trim().to_owned())).collect()
    }
}

/// The known keys of a map. A key whose value is null counts as absent.
pub(super) struct Keys {
    pub owner: Item,
    values: IndexMap<&'static str, Item>,
}

impl Keys {
    pub fn get(&self, key: &str) -> Option<&Item> {
        self.values.get(key)
    }
}

#[derive(Default)]
pub(super) struct Reader {
    errors: Diagnostics,
    warnings: Vec<String>,
}

impl Reader {
    pub fn reject(&mut self, error: Diagnostic) {
        self.errors.push(error);
    }

    pub fn warn(&mut self, item: &Item, message: &str) {
        self.warnings.push(format!("{}: warning: {}: {message}", item.node.place(), item.path));
    }

    pub fn check<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.reject(error)).ok()
    }

    pub fn keys(&mut self, item: &Item, valid: &[&'static str]) -> Keys {
        let mut errors = Diagnostics::default();
        let nodes = if self.errors.is_full() {
            IndexMap::new()
        } else {
            item.node.fields(valid, &mut errors)
        };
        self.errors.extend(errors.into_iter().map(|error| item.with_path(error)));
        let child =
            |key, node: &Node| Item { node: node.clone(), path: format!("{}.{key}", item.path) };
        let given = nodes.into_iter().filter(|(_, node)| !node.is_empty());
        Keys {
            owner: item.clone(),
            values: given.map(|(key, node)| (key, child(key, node))).collect(),
        }
    }

    pub fn optional<T>(
        &mut self,
        keys: &Keys,
        key: &str,
        read: impl FnOnce(&Item) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        self.check(read(keys.get(key)?))
    }

    pub fn required<T>(
        &mut self,
        keys: &Keys,
        key: &str,
        read: impl FnOnce(&Item) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        // Something that is not a map at all has had its one error already.
        if keys.get(key).is_none() && keys.owner.node.entries().is_ok() {
            self.reject(keys.owner.error(format!("`{key}` is missing")));
        }
        self.optional(keys, key, read)
    }

    /// The errors in file order, and the warnings.
    pub fn finish(self) -> (Diagnostics, Vec<String>) {
        let mut sorted: Vec<_> = self.errors.into_iter().collect();
        sorted.sort_by(|one, other| one.place.cmp(&other.place));
        let mut errors = Diagnostics::default();
        errors.extend(sorted);
        (errors, self.warnings)
    }
}
