//! Text to lines of tokens.

/// A run of characters between blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    pub line: u32,
    pub column: u32,
}

impl Token<'_> {
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

/// The tokens with one blank between them.
pub(crate) fn joined(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text).collect::<Vec<_>>().join(" ")
}

/// The text between a pair of quotes.
pub(crate) fn unquoted(text: &str) -> Option<&str> {
    let pairs = [('"', '"'), ('\'', '\''), ('“', '”')];
    pairs.into_iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

/// The lines that hold a command, without comments and with continuations joined.
pub(crate) fn logical_lines(text: &str) -> impl Iterator<Item = Vec<Token<'_>>> {
    let mut lines = text.lines().zip(1..);
    std::iter::from_fn(move || {
        let mut tokens = Vec::new();
        for (text, line) in lines.by_ref() {
            if !split(text, line, &mut tokens) && !tokens.is_empty() {
                break;
            }
        }
        (!tokens.is_empty()).then_some(tokens)
    })
}

/// Appends one line's tokens, and says whether the line continues.
fn split<'a>(mut rest: &'a str, line: u32, tokens: &mut Vec<Token<'a>>) -> bool {
    let (first, mut column) = (tokens.len(), 1);
    loop {
        let start = rest.trim_start();
        column += rest[..rest.len() - start.len()].chars().count() as u32;
        if start.is_empty() || ["--", "#", "//"].iter().any(|mark| start.starts_with(mark)) {
            break;
        }
        let quoted = start.strip_prefix('"').and_then(|inside| inside.find('"'));
        let from = quoted.map_or(0, |close| close + 2);
        let end = start[from..].find(char::is_whitespace).map_or(start.len(), |end| from + end);
        let (text, after) = start.split_at(end);
        tokens.push(Token { text, line, column });
        column += text.chars().count() as u32;
        rest = after;
    }
    tokens.len() > first && strip_last(tokens, '\\')
}

/// Takes `mark` off the end of the last token, joined to it or not, and says whether it was there.
pub(crate) fn strip_last(tokens: &mut Vec<Token>, mark: char) -> bool {
    let Some(last) = tokens.last_mut() else { return false };
    let Some(text) = last.text.strip_suffix(mark) else { return false };
    last.text = text;
    if text.is_empty() {
        tokens.pop();
    }
    true
}

/// Reads `0x1F`, `x"1F"` or `16#1F#`.
pub(crate) fn prefixed_hex(text: &str) -> Option<u64> {
    bare_hex(without_hex_prefix(text)?)
}

fn without_hex_prefix(text: &str) -> Option<&str> {
    let forms = [("0x", ""), ("0X", ""), ("x\"", "\""), ("X\"", "\""), ("16#", "#")];
    forms.iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

/// Reads any number of hex digits, with or without a prefix, as 64-bit words from the lowest.
pub(crate) fn wide_hex(text: &str) -> Option<Box<[u64]>> {
    let text = without_hex_prefix(text).unwrap_or(text);
    text.starts_with(|c: char| c.is_ascii_hexdigit()).then_some(())?;
    let digits = text.replace('_', "");
    digits.as_bytes().rchunks(16).map(|word| bare_hex(str::from_utf8(word).ok()?)).collect()
}

/// Reads hex digits, which underscores may separate.
pub(crate) fn bare_hex(text: &str) -> Option<u64> {
    text.starts_with(|c: char| c.is_ascii_hexdigit()).then_some(())?;
    text.chars().filter(|&c| c != '_').try_fold(0_u64, |value, digit| {
        value.checked_mul(16)?.checked_add(digit.to_digit(16)?.into())
    })
}

/// Whether `text` can name a value or a procedure.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && text.chars().all(in_name)
}

pub(crate) fn in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '.')
}

/// Splits `NAME[index]` into its parts.
pub(crate) fn bracketed_index(text: &str) -> (&str, Option<&str>) {
    match text.strip_suffix(']').and_then(|open| open.split_once('[')) {
        Some((name, index)) => (name, Some(index.trim())),
        None => (text, None),
    }
}
