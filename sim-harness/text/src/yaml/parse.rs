//! Parser events to a tree of located nodes.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, Span, StrInput, Tag};

use crate::{Diagnostic, Source};

use super::{Content, Node};

const DEPTH_LIMIT: usize = 64;
/// An alias counts as all that it stands for, so nested ones cannot make a small file endless.
const VALUE_LIMIT: usize = 1_000_000;
const QUOTE_IT: &str = "put the value in double quotes";

struct Tree<'a> {
    source: Arc<Source>,
    events: Parser<'a, StrInput<'a>>,
    /// Each anchor's node, and the number of values in it.
    anchors: HashMap<usize, (Node, usize)>,
    values: usize,
}

pub(super) fn parse(source: Arc<Source>, text: &str) -> Result<Node, Diagnostic> {
    let events = Parser::new_from_str(text);
    let mut tree = Tree { source, events, anchors: HashMap::new(), values: 0 };
    let mut root = tree.locate(Marker::new(0, 1, 0), Content::Empty);
    loop {
        match tree.next()? {
            (Event::StreamEnd, _) => return Ok(root),
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (event, span) => match tree.node(event, span, 0)? {
                node if node.is_empty() => {}
                node if root.is_empty() => root = node,
                node => return Err(node.error("a second YAML document starts here")),
            },
        }
    }
}

impl<'a> Tree<'a> {
    fn locate(&self, at: Marker, content: Content) -> Node {
        let (line, column) = (at.line() as u32, at.col() as u32 + 1);
        Node { source: self.source.clone(), line, column, anchored: false, content }
    }

    fn error(&self, at: Marker, message: impl Into<String>) -> Diagnostic {
        self.locate(at, Content::Empty).error(message)
    }

    fn next(&mut self) -> Result<(Event<'a>, Span), Diagnostic> {
        let event = self.events.next().unwrap_or(Ok((Event::StreamEnd, Span::default())));
        event.map_err(|error| {
            // The parser takes such a comment for text, and stumbles only on a later line.
            let mut lines = (1..).zip(self.source.text().lines().take(error.marker().line()));
            let is_comment =
                |line: &str| ["//", "/*"].iter().any(|it| line.trim_start().starts_with(it));
            let help = match lines.find(|(_, line)| is_comment(line)) {
                Some((number, _)) => format!("if line {number} is a comment, start it with `#`"),
                None => format!(
                    "indent with blanks, and close each bracket and quote; \
                     if a value holds any of `! & * : , [ ] {{ }}`, {QUOTE_IT}"
                ),
            };
            self.error(*error.marker(), format!("this is not YAML: {}", error.info()))
                .with_help(help)
        })
    }

    fn node(&mut self, event: Event<'a>, span: Span, depth: usize) -> Result<Node, Diagnostic> {
        let before = self.values;
        self.values += 1;
        if depth > DEPTH_LIMIT || self.values > VALUE_LIMIT {
            let limits = format!("{DEPTH_LIMIT} levels and {VALUE_LIMIT} values");
            return Err(self.error(span.start, format!("the file is over the limits of {limits}")));
        }
        let (content, anchor, tag) = match event {
            Event::Alias(anchor) => {
                let cycle = || self.error(span.start, "this alias is inside its own anchor");
                let (node, values) = self.anchors.get(&anchor).cloned().ok_or_else(cycle)?;
                self.values += values;
                return Ok(node);
            }
            Event::Scalar(text, style, anchor, tag) => {
                let quoted = style != ScalarStyle::Plain;
                let content = match &*text {
                    "" | "~" | "null" if !quoted => Content::Empty,
                    text => Content::Scalar { text: text.into(), quoted },
                };
                (content, anchor, tag)
            }
            Event::SequenceStart(anchor, tag) => {
                (Content::List(self.children(depth)?.into()), anchor, tag)
            }
            Event::MappingStart(anchor, tag) => (map(&self.children(depth)?)?, anchor, tag),
            _ => return Err(self.error(span.start, "the file ends too soon")),
        };
        if let Some(Tag { handle, suffix }) =
            tag.as_deref().filter(|tag| !tag.is_yaml_core_schema())
        {
            let message =
                format!("YAML reads `{handle}{suffix:.60}` as a tag, not as part of the value");
            return Err(self.error(span.start, message).with_help(QUOTE_IT));
        }
        let node = Node { anchored: anchor != 0, ..self.locate(span.start, content) };
        if node.anchored {
            self.anchors.insert(anchor, (node.clone(), self.values - before));
        }
        Ok(node)
    }

    fn children(&mut self, depth: usize) -> Result<Vec<Node>, Diagnostic> {
        let mut children = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd | Event::MappingEnd, _) => return Ok(children),
                (event, span) => children.push(self.node(event, span, depth + 1)?),
            }
        }
    }
}

/// Pairs keys with values. `<<` brings in the entries of other maps, unless they are given here.
fn map(children: &[Node]) -> Result<Content, Diagnostic> {
    let mut entries = Vec::new();
    let mut merged = Vec::new();
    let mut seen = HashSet::new();
    for pair in children.chunks_exact(2) {
        let (key, mut value) = (&pair[0], pair[1].clone());
        if value.is_empty() {
            (value.line, value.column) = (key.line, key.column);
        }
        match key.text()? {
            "<<" => merged.extend(pair[1].items()),
            name if seen.insert(name) => entries.push((key.clone(), value)),
            name => return Err(key.error(format!("`{name:.60}` is given twice"))),
        }
    }
    for other in merged {
        for entry in other.entries()? {
            if seen.insert(entry.0.text()?) {
                entries.push(entry.clone());
            }
        }
    }
    Ok(Content::Map(entries.into()))
}
