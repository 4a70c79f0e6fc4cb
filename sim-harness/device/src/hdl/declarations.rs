//! SystemVerilog's headers, types and interfaces, as far as a top's ports need them. Types and
//! values stay text, for the simulator to work out.

use super::verilog::words;

/// A port, a field or a member of an interface.
#[derive(Clone, Debug, Default)]
pub(super) struct Signal {
    /// `input`, `output` or `inout`; empty for a field or an interface.
    pub direction: String,
    /// With its packed dimensions.
    pub kind: String,
    pub name: String,
    /// What stands in each pair of brackets after the name.
    pub dimensions: Vec<String>,
}

/// What stands between `module NAME` or `interface NAME` and the first `;` after its ports.
#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    pub imports: String,
    pub parameters: Vec<Parameter>,
    pub ports: Vec<Signal>,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: String,
    pub is_local: bool,
    /// The whole declaration, with its keyword.
    pub text: String,
}

/// What a `typedef` names.
pub(super) enum Definition {
    Struct { is_packed: bool, fields: Vec<Signal> },
    Alias(Signal),
}

/// The text on one line, without its comments.
pub(super) fn plain(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let mut ends = [("//", "\n"), ("/*", "*/"), ("(* ", "*)"), ("\"", "\"")].into_iter();
        let length = ends.find(|(open, _)| rest.starts_with(open)).map(|(open, close)| {
            rest[open.len()..].find(close).map_or(rest.len(), |at| open.len() + at + close.len())
        });
        match length {
            Some(length) if first == '"' => result += &rest[..length],
            None if !first.is_whitespace() => result.push(first),
            _ => result.push(' '),
        }
        rest = &rest[length.unwrap_or(first.len_utf8())..];
    }
    result
}

/// The words outside all brackets, with the outermost brackets themselves.
fn outer_words(text: &str) -> Vec<(usize, &str)> {
    let mut depth = 0_u32;
    let mut all = words(text);
    all.retain(|&(_, word)| {
        depth = depth.saturating_sub(matches!(word, ")" | "]" | "}").into());
        let is_outer = depth == 0;
        depth += u32::from(matches!(word, "(" | "[" | "{"));
        is_outer
    });
    all
}

/// Splits at a symbol outside all brackets.
pub(super) fn split<'a>(text: &'a str, symbol: &str) -> Vec<&'a str> {
    let cuts = outer_words(text).into_iter().filter(|(_, word)| *word == symbol);
    let mut start = 0;
    let piece = |end: usize| text[std::mem::replace(&mut start, end + 1)..end].trim();
    cuts.map(|(at, _)| at).chain([text.len()]).map(piece).filter(|it| !it.is_empty()).collect()
}

/// What the first pair of brackets holds, and the text after it.
pub(super) fn bracketed(text: &str) -> Option<(&str, &str)> {
    let outer = outer_words(text);
    let at = outer.iter().position(|(_, word)| matches!(*word, "(" | "[" | "{"))?;
    let (open, close) = (outer[at].0, outer.get(at + 1)?.0);
    Some((&text[open + 1..close], &text[close + 1..]))
}

pub(super) fn first_word(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
}

/// A list such as `input [7:0] a, b [4], output c`. An item that is only a name is like the last.
pub(super) fn signals(list: &str) -> Option<Vec<Signal>> {
    let mut all = Vec::<Signal>::new();
    for item in split(list, ",") {
        let item = *split(item, "=").first()?;
        let outer = outer_words(item);
        let &(at, name) = outer.iter().rfind(|(_, word)| !matches!(*word, "[" | "]"))?;
        let (mut rest, mut dimensions) = (&item[at + name.len()..], Vec::new());
        while let Some((inside, after)) = bracketed(rest) {
            dimensions.push(inside.to_owned());
            rest = after;
        }
        let before = item[..at].trim();
        let direction =
            Some(first_word(before)).filter(|it| ["input", "output", "inout"].contains(it));
        let last = all.last().cloned().unwrap_or_default();
        all.push(Signal {
            direction: direction.map_or(last.direction, Into::into),
            kind: match before {
                "" => last.kind,
                _ => before[direction.map_or(0, str::len)..].trim().into(),
            },
            name: Some(name).filter(|name| crate::is_identifier(name))?.into(),
            dimensions,
        });
    }
    Some(all)
}

/// A list such as `parameter int A = 1, B = 2, localparam C = A`.
pub(super) fn parameters(list: &str) -> Option<Vec<Parameter>> {
    let mut all = Vec::<Parameter>::new();
    for item in split(list, ",") {
        let is_local = match first_word(item) {
            "parameter" => false,
            "localparam" => true,
            _ => all.last().is_some_and(|last| last.is_local),
        };
        let Signal { name, kind, .. } = signals(item)?.pop()?;
        let has_keyword = kind.is_empty() || matches!(first_word(item), "parameter" | "localparam");
        let keyword = if is_local { "localparam " } else { "parameter " };
        let needs_keyword = !has_keyword || all.is_empty() && kind.is_empty();
        let text = format!("{}{item}", if needs_keyword { keyword } else { "" });
        all.push(Parameter { name, is_local, text });
    }
    Some(all)
}

/// Finds `keyword NAME`. Gives the keyword's offset, the header, and the plain text of the body.
pub(super) fn unit(text: &str, keyword: &str, name: &str) -> Option<(usize, Header, String)> {
    let all = words(Some(text).filter(|text| text.contains(name))?);
    let at = all.windows(2).position(|pair| pair[0].1 == keyword && pair[1].1 == name)?;
    let closing = format!("end{keyword}");
    let (end, _) = all[at..].iter().find(|(_, word)| *word == closing)?;
    let whole = plain(&text[all[at + 1].0 + name.len()..*end]);
    let (mut header, mut rest) = (Header::default(), whole.trim_start());
    while first_word(rest) == "import" {
        let (import, after) = rest.split_once(';')?;
        header.imports += &format!("{import}; ");
        rest = after.trim_start();
    }
    if rest.starts_with('#') {
        let (list, after) = bracketed(rest)?;
        (header.parameters, rest) = (parameters(list)?, after.trim_start());
    }
    if rest.starts_with('(') {
        let (list, after) = bracketed(rest)?;
        (header.ports, rest) = (signals(list)?, after.trim_start());
    }
    // Which of its ports there are depends on macros, which only the simulator expands.
    let is_conditional = whole[..whole.len() - rest.len()].contains("`if");
    Some((all[at].0, header, rest.strip_prefix(';').filter(|_| !is_conditional)?.into()))
}

/// The statements of a body that stand outside every block.
pub(super) fn statements(body: &str) -> Vec<&str> {
    const BLOCKS: [&str; 8] =
        ["begin", "function", "task", "clocking", "property", "sequence", "covergroup", "case"];
    let (mut all, mut start, mut depth, mut previous) = (Vec::new(), 0, 0_u32, "");
    for (at, word) in outer_words(body) {
        let is_closing = word.starts_with("end") && depth > 0;
        if BLOCKS.contains(&word) && !["assert", "assume", "cover"].contains(&previous) {
            depth += 1;
        } else if is_closing
            && (["end", "endgroup"].contains(&word) || BLOCKS.contains(&&word[3..]))
        {
            (depth, start) = (depth - 1, at + word.len());
        } else if word == ";" && depth == 0 {
            all.push(body[std::mem::replace(&mut start, at + 1)..at].trim());
        }
        previous = word;
    }
    all
}

/// The name that a `typedef` declares, and what it stands for. `None` for a type of another kind.
pub(super) fn definition(statement: &str) -> Option<(String, Option<Definition>)> {
    let rest = statement.strip_prefix("typedef")?;
    let declared = signals(rest)?.pop()?;
    let definition = match first_word(rest) {
        "struct" if declared.dimensions.is_empty() => {
            let fields = split(bracketed(rest)?.0, ";").into_iter().map(signals);
            let fields = fields.collect::<Option<Vec<_>>>()?.concat();
            let is_packed = outer_words(rest).iter().any(|(_, word)| *word == "packed");
            Some(Definition::Struct { is_packed, fields })
        }
        "struct" | "enum" | "union" => None,
        _ => Some(Definition::Alias(declared.clone())),
    };
    Some((declared.name, definition))
}

/// What a type of this name is, and the package that declares it. One in `package` comes first.
pub(super) fn find_type(
    texts: &[&str],
    package: Option<&str>,
    name: &str,
) -> Option<(Option<String>, Definition)> {
    let mut found = Vec::new();
    for text in texts.iter().filter(|text| text.contains(name)) {
        let (all, mut home) = (outer_words(text), None);
        for (at, pair) in all.windows(2).enumerate() {
            match pair[0].1 {
                "package" => home = Some(pair[1].1),
                "endpackage" => home = None,
                "typedef" => {
                    let end = at + all[at..].iter().position(|(_, word)| *word == ";")?;
                    let statement = plain(&text[pair[0].0..all[end].0]);
                    if let Some((_, it)) = definition(&statement).filter(|(it, _)| it == name) {
                        found.push((home, it));
                    }
                }
                _ => {}
            }
        }
    }
    let at = found.iter().position(|(home, _)| package.is_some() && *home == package);
    let (home, definition) = found.into_iter().nth(at.unwrap_or(0))?;
    Some((home.map(Into::into), definition?))
}
