//! Users' text, made harmless for each kind of output.

/// One line without control characters, and without the marks that reorder text on screen.
pub(super) fn line(text: &str) -> String {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(is_hidden, " ").trim_end().to_owned()
}

/// Text for a line comment in any of the generated languages.
///
/// The caller must put text of its own first, because tools read a comment that starts with a
/// word such as `verilator`, `synthesis` or `pragma` as a directive.
pub(super) fn comment(text: &str) -> String {
    let mut text = line(text);
    // Comment brackets, C trigraphs and the Perl escapes of SystemRDL.
    for (pair, apart) in [("/*", "/ *"), ("*/", "* /"), ("??", "? ?"), ("<%", "< %"), ("%>", "% >")]
    {
        while text.contains(pair) {
            text = text.replace(pair, apart);
        }
    }
    // A backslash at the end would pull the next line into the comment.
    if text.ends_with('\\') {
        text.push('.');
    }
    text
}

/// VHDL source is Latin-1, in which some bytes of UTF-8 are control characters.
pub(super) fn ascii(text: &str) -> String {
    let spelled = |c: char| if c.is_ascii() { c.into() } else { format!("<U+{:04X}>", c as u32) };
    text.chars().map(spelled).collect()
}

/// Text that Markdown shows as it is, in a paragraph or a table cell.
pub(super) fn markdown(text: &str) -> String {
    let characters: Vec<char> = line(text).trim_start().chars().collect();
    let leading_digits = characters.iter().take_while(|c| c.is_ascii_digit()).count();
    let is_word = |at: Option<usize>| {
        at.and_then(|at| characters.get(at)).is_some_and(|c| c.is_alphanumeric())
    };
    let mut escaped = String::new();
    for (at, &c) in characters.iter().enumerate() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '|' => escaped.push_str("&#124;"),
            '_' if is_word(at.checked_sub(1)) && is_word(Some(at + 1)) => escaped.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '~' | '#' | '$' => escaped.extend(['\\', c]),
            '-' | '+' | '=' if at == 0 => escaped.extend(['\\', c]),
            '.' | ')' if at == leading_digits => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A SystemRDL string literal.
pub(super) fn rdl_string(text: &str) -> String {
    // Both preprocessors look inside strings, and square brackets are formatting tags.
    let mut literal = String::from('"');
    for c in comment(text).chars() {
        match c {
            '"' | '\\' => literal.extend(['\\', c]),
            '`' => literal.push('\''),
            '[' => literal.push_str("[lb]"),
            ']' => literal.push_str("[rb]"),
            _ => literal.push(c),
        }
    }
    literal + "\""
}

/// Turns each level of `from` leading blanks into `to` blanks.
pub(super) fn reindent(text: &str, from: usize, to: usize) -> String {
    let indent = |line: &str| {
        let rest = line.trim_start_matches(' ');
        let blanks = line.len() - rest.len();
        " ".repeat(blanks / from * to + blanks % from) + rest
    };
    text.split_inclusive('\n').map(indent).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_cannot_end_or_continue() {
        assert_eq!(comment("a\nb */*/ ???/ <%x%> \\ "), "a b * / * / ? ? ?/ < %x% > \\.");
    }

    #[test]
    fn markdown_keeps_plain_text_plain() {
        assert_eq!(markdown("TX_DIV is 1.5 (or less)."), "TX_DIV is 1.5 (or less).");
        assert_eq!(markdown("1. _a_ | <b> [c](d)"), r"1\. \_a\_ &#124; &lt;b&gt; \[c\](d)");
    }
}
