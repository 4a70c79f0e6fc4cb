//! Splits VHDL into tokens. GHDL judges the syntax; this only has to find its way around.

use std::ops::Range;

/// A word, literal or symbol. Comments and blanks are left out.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl Token<'_> {
    /// Whether this is `word`, in any letter case.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }

    pub fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let mut offset = 0;
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let through = |from: usize, end: &str| {
            rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len())
        };
        let (length, kept) = match first {
            _ if first.is_whitespace() => (first.len_utf8(), false),
            '-' if rest.starts_with("--") => (through(2, "\n"), false),
            '/' if rest.starts_with("/*") => (through(2, "*/"), false),
            '"' => (through(1, "\"").min(through(1, "\n")), true),
            '\\' => (through(1, "\\").min(through(1, "\n")), true),
            // In `bit'('1')` the first apostrophe qualifies; it does not open `'('`.
            '\'' if rest.starts_with("'('") && text[..offset].ends_with(in_word) => (1, true),
            '\'' => match rest.char_indices().nth(2) {
                Some((at, '\'')) => (at + 1, true),
                _ => (1, true),
            },
            _ if in_word(first) => (rest.find(|c| !in_word(c)).unwrap_or(rest.len()), true),
            _ if ["=>", ":=", "<=", ">=", "/=", "**"].iter().any(|pair| rest.starts_with(pair)) => {
                (2, true)
            }
            _ => (first.len_utf8(), true),
        };
        if kept {
            tokens.push(Token { text: &rest[..length], offset });
        }
        offset += length;
    }
    tokens
}

/// The tokens as text on one line, with a blank wherever the source had a gap.
pub fn join(tokens: &[Token]) -> String {
    let mut text = String::new();
    let mut end = None;
    for token in tokens {
        if end.is_some_and(|end| end != token.offset) {
            text.push(' ');
        }
        text.push_str(token.text);
        end = Some(token.span().end);
    }
    text
}

/// The index of the first `wanted` outside brackets, or the length if there is none.
pub fn find(tokens: &[Token], wanted: &str) -> usize {
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            _ if depth == 0 && token.is(wanted) => return index,
            "(" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    tokens.len()
}

/// The parts between each `separator` that lies outside brackets.
pub fn split<'t, 'a>(mut tokens: &'t [Token<'a>], separator: &str) -> Vec<&'t [Token<'a>]> {
    let mut parts = Vec::new();
    while !tokens.is_empty() {
        let end = find(tokens, separator);
        parts.push(&tokens[..end]);
        tokens = tokens.get(end + 1..).unwrap_or_default();
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_strings_and_apostrophes_do_not_mislead() {
        let text = "a <= bit'('(') & \"--\" & b'high; -- c \"\n/* d */ \\e f\\ '''";
        let found: Vec<_> = tokens(text).iter().map(|token| token.text).collect();
        let expected = ["a", "<=", "bit", "'", "(", "'('", ")", "&", "\"--\"", "&", "b", "'"];
        assert_eq!(found, [&expected[..], &["high", ";", "\\e f\\", "'''"]].concat());
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn tokens_lie_where_they_say(text in "[-a'\"\\\\/*(é€ \n]{0,24}") {
            for token in tokens(&text) {
                assert_eq!(&text[token.span()], token.text);
            }
        }
    }
}
