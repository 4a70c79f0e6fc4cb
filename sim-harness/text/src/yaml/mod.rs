//! YAML in which every value knows its file, line and column.
//!
//! ```
//! use spwsim_text::yaml::Node;
//! use spwsim_text::{Diagnostics, Source};
//!
//! let root = Node::parse(Source::new("a.yaml".as_ref(), "width: 8\ndepht: 2"), &[])?;
//! let mut errors = Diagnostics::default();
//! let fields = root.fields(&["width", "depth"], &mut errors);
//! assert_eq!(fields["width"].integer(1..=64_u32)?, 8);
//! assert!(errors.to_string().contains("did you mean `depth`?"));
//! # Ok::<(), spwsim_text::Diagnostic>(())
//! ```

mod parse;
mod prepare;

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use crate::{Diagnostic, Diagnostics, Place, Quantity, Source, Value};

/// A value in a YAML file. Clones are cheap.
#[derive(Clone)]
pub struct Node {
    source: Arc<Source>,
    line: u32,
    column: u32,
    anchored: bool,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    Empty,
    Scalar { text: Arc<str>, quoted: bool },
    List(Arc<[Node]>),
    Map(Arc<[(Node, Node)]>),
}

impl Node {
    /// Reads a file. In a block under one of the keys in `verbatim`, the rest of each line is taken
    /// as text, even where YAML would see a tag, an anchor or a map.
    pub fn read(path: &Path, verbatim: &[&str]) -> Result<Self, Diagnostic> {
        Self::parse(Source::read(path)?, verbatim)
    }

    /// Parses text as [`read`](Self::read) does.
    pub fn parse(source: Source, verbatim: &[&str]) -> Result<Self, Diagnostic> {
        let text = prepare::prepare(source.text(), verbatim);
        parse::parse(Arc::new(source), &text)
    }

    /// Where it starts.
    pub fn place(&self) -> Place {
        self.source.place(self.line, self.column)
    }

    /// An error that points at it.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.line, self.column, message)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match &self.content {
            Content::Empty => "nothing".to_owned(),
            Content::Scalar { text, .. } => format!("`{text:.60}`"),
            Content::List(_) => "a list".to_owned(),
            Content::Map(_) => "a map".to_owned(),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// Whether nothing, `~` or `null` is written here.
    pub fn is_empty(&self) -> bool {
        matches!(self.content, Content::Empty)
    }

    /// Whether it is a list.
    pub fn is_list(&self) -> bool {
        matches!(self.content, Content::List(_))
    }

    /// Whether it is a map.
    pub fn is_map(&self) -> bool {
        matches!(self.content, Content::Map(_))
    }

    /// Whether it is text in quotes.
    pub fn is_quoted(&self) -> bool {
        matches!(self.content, Content::Scalar { quoted: true, .. })
    }

    /// Whether YAML took a leading `&name` for an anchor.
    #[doc(hidden)]
    pub fn is_anchored(&self) -> bool {
        self.anchored
    }

    /// A single value, as it is written.
    pub fn text(&self) -> Result<&str, Diagnostic> {
        match &self.content {
            Content::Scalar { text, .. } => Ok(text),
            _ => Err(self.expected("a single value")),
        }
    }

    /// A whole number in `range`: decimal, `0x1F`, `0b101` or `8'h1F`.
    pub fn integer<T>(&self, range: RangeInclusive<T>) -> Result<T, Diagnostic>
    where
        T: TryFrom<i128> + PartialOrd + fmt::Display,
    {
        let number = self.text().ok().and_then(integer).and_then(|n| T::try_from(n).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            self.expected(&format!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    /// `true` or `false`, also written `yes`, `no`, `on` or `off`.
    pub fn boolean(&self) -> Result<bool, Diagnostic> {
        match self.text().map(str::to_ascii_lowercase).as_deref() {
            Ok("true" | "yes" | "on") => Ok(true),
            Ok("false" | "no" | "off") => Ok(false),
            _ => Err(self.expected("`true` or `false`")),
        }
    }

    /// A number with an optional unit, such as `50 MHz`.
    pub fn quantity(&self) -> Result<Quantity, Diagnostic> {
        self.text()?.parse().map_err(|message: String| self.error(message))
    }

    /// A number, a quantity, `true` or `false` as 1 or 0, or else text. Quotes make it text.
    pub fn value(&self) -> Result<Value, Diagnostic> {
        let text = self.text()?;
        let number = integer(text).map(Value::integer).or_else(|| match text.parse::<Quantity>() {
            Ok(quantity) => Some(quantity.into()),
            Err(_) if text.len() > 5 => None,
            Err(_) => serde_yaml::from_str::<bool>(text).ok().map(Value::from),
        });
        let verilog = text.contains('\'');
        Ok(number.filter(|_| verilog || !self.is_quoted()).unwrap_or_else(|| text.into()))
    }

    /// One of `choices`, by its name in any letter case.
    pub fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let names = || choices.iter().map(|(name, _)| *name);
        let text = self.text().unwrap_or("");
        let chosen = choices.iter().find(|(name, _)| same_word(name, text));
        chosen.map(|(_, choice)| choice.clone()).ok_or_else(|| {
            let expected = format!("one of {}", names().collect::<Vec<_>>().join(", "));
            self.expected(&expected).with_nearest(text, names())
        })
    }

    /// A path, relative to the folder of the file that it is written in. `\` stands for `/`.
    pub fn path(&self) -> Result<PathBuf, Diagnostic> {
        let mut path = self.source.path().parent().unwrap_or(Path::new("")).to_owned();
        for part in Path::new(&self.text()?.replace('\\', "/")).components() {
            match part {
                Component::CurDir => {}
                // Through a symbolic link, `..` does not lead back the way it came.
                Component::ParentDir if path.file_name().is_some() && !path.is_symlink() => {
                    path.pop();
                }
                part => path.push(part),
            }
        }
        Ok(if path.as_os_str().is_empty() { ".".into() } else { path })
    }

    /// The items of a list. Anything else stands for a list of one, and nothing for an empty list.
    pub fn items(&self) -> &[Node] {
        match &self.content {
            Content::Empty => &[],
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The keys and values of a map, in order. Each key is a single value and appears once.
    pub fn entries(&self) -> Result<&[(Node, Node)], Diagnostic> {
        match &self.content {
            Content::Empty => Ok(&[]),
            Content::Map(entries) => Ok(entries),
            _ => Err(self.expected("`key: value` pairs")),
        }
    }

    /// The value of a key in any letter case, if this is a map that has it.
    #[doc(hidden)]
    pub fn get(&self, key: &str) -> Option<&Self> {
        let is_it =
            |(name, _): &&(Self, Self)| name.text().is_ok_and(|it| it.eq_ignore_ascii_case(key));
        self.entries().ok()?.iter().find(is_it).map(|(_, value)| value)
    }

    /// This map, with the entries of `other` in place of those that have their keys.
    #[doc(hidden)]
    pub fn overridden_by(&self, other: &Self) -> Result<Self, Diagnostic> {
        let (old, new) = (self.entries()?, other.entries()?);
        let same =
            |one: &Node, two: &Node| same_word(one.text().unwrap_or(""), two.text().unwrap_or(""));
        let kept = old.iter().filter(|(key, _)| !new.iter().any(|(given, _)| same(key, given)));
        Ok(Self { content: Content::Map(kept.chain(new).cloned().collect()), ..other.clone() })
    }

    /// The values of a map whose keys are among `valid`, in any letter case. Each other key adds an
    /// error that names the nearest valid one.
    pub fn fields<'k>(
        &self,
        valid: &[&'k str],
        errors: &mut Diagnostics,
    ) -> IndexMap<&'k str, &Node> {
        let mut fields = IndexMap::new();
        for (key, value) in self.entries().map_err(|error| errors.push(error)).unwrap_or(&[]) {
            let text = key.text().unwrap_or("");
            match valid.iter().find(|name| same_word(name, text)) {
                Some(&name) if fields.insert(name, value).is_none() => {}
                Some(name) => errors.push(key.error(format!("`{name}` is given twice"))),
                None if errors.is_full() => break,
                None => errors.push(
                    key.error(format!("unknown key `{text:.60}`"))
                        .with_nearest(text, valid.iter().copied()),
                ),
            }
        }
        fields
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.content.fmt(f)
    }
}

/// Compares words without regard to letter case, or to `-` against `_`.
fn same_word(one: &str, other: &str) -> bool {
    let plain = |byte: u8| if byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
    one.len() == other.len() && one.bytes().map(plain).eq(other.bytes().map(plain))
}

fn integer(text: &str) -> Option<i128> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '\'' || c == '-') {
        return None;
    }
    let text = text.replace('_', "").to_ascii_lowercase();
    let (size, based) = match text.split_once('\'') {
        Some(("", based)) => (127, based),
        Some((size, based)) => (size.parse().ok()?, based),
        None if text.starts_with("0x") || text.starts_with("0b") => (127, &text[1..]),
        None => return text.parse().ok(),
    };
    let radix = match based.chars().next()? {
        'x' | 'h' => 16,
        'd' => 10,
        'o' => 8,
        'b' => 2,
        _ => return None,
    };
    let number = u128::from_str_radix(&based[1..], radix).ok()?;
    (number >> u32::min(size, 127) == 0).then_some(number as i128)
}
