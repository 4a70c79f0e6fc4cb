//! Splits Verilog into words.

/// Verilog's names and symbols with their offsets, without comments and strings.
pub fn words(text: &str) -> Vec<(usize, &str)> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let mut words = Vec::new();
    let mut offset = 0;
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let mut ends = [("//", "\n"), ("/*", "*/"), ("\"", "\"")].into_iter();
        offset += if let Some((open, close)) = ends.find(|(open, _)| rest.starts_with(open)) {
            rest[open.len()..].find(close).map_or(rest.len(), |at| open.len() + at + close.len())
        } else {
            let length = rest.find(|c| !in_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
            words.extend(
                (!first.is_whitespace() && first != '\\').then_some((offset, &rest[..length])),
            );
            length
        };
    }
    words
}
