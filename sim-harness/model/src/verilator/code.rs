//! Just enough of C++ to take Verilator's output apart.

use super::verilate::PREFIX;

/// Splits code into its outermost statements, definitions and preprocessor lines.
pub(super) fn statements(code: &str) -> Vec<&str> {
    let (mut found, mut start, mut at, mut depth) = (Vec::new(), 0, 0, 0_usize);
    let bytes = code.as_bytes();
    let past = |from: usize, end: &str| {
        code[from..].find(end).map_or(code.len(), |offset| from + offset + end.len())
    };
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        let mut ends = false;
        match (byte, bytes.get(at)) {
            (b'"' | b'\'', _) => {
                while let Some(&inner) = bytes.get(at).filter(|&&inner| inner != byte) {
                    at += 1 + usize::from(inner == b'\\');
                }
                at = code.len().min(at + 1);
            }
            (b'/', Some(b'*')) => at = past(at + 1, "*/"),
            (b'/', Some(b'/')) | (b'#', _) => {
                ends = code[start..at - 1].trim().is_empty();
                at = past(at, "\n");
            }
            (b'(' | b'{', _) => depth += 1,
            (b')', _) => depth = depth.saturating_sub(1),
            (b'}', _) => {
                depth = depth.saturating_sub(1);
                ends =
                    depth == 0 && ![";", " VL_ATTR_"].iter().any(|it| code[at..].starts_with(it));
            }
            (b';', _) => ends = depth == 0,
            _ => {}
        }
        if ends && words(&code[at..]).next() != Some("else") {
            found.push(code[start..at].trim());
            start = at;
        }
    }
    found.extend(Some(code[start..].trim()).filter(|rest| !rest.is_empty()));
    found
}

/// Its names, keywords and numbers, including those in strings and comments.
pub(super) fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The statements between a statement's first brace and its last, less Verilator's preamble and
/// debugging code.
pub(super) fn inside(block: &str) -> Vec<&str> {
    let inner = block.split_once('{').and_then(|(_, rest)| rest.strip_suffix('}'));
    let mut debugging = false;
    let matters = |statement: &&str| {
        debugging |= *statement == "#ifdef VL_DEBUG";
        let skipped = debugging
            || ["if (false && vlSelf)", "(void)vlSelf;", "auto& vlSelfRef =", "//", "VL_DEBUG_IF("]
                .iter()
                .any(|start| statement.starts_with(start))
            || statement.ends_with("vlSymsp VL_ATTR_UNUSED = vlSelf->vlSymsp;");
        debugging &= !statement.starts_with("#endif");
        !skipped
    };
    statements(inner.unwrap_or_default()).into_iter().filter(matters).collect()
}

/// The end of the name of a function of the design's root class, from its definition or a call.
pub(super) fn root_name(code: &str) -> Option<&str> {
    let head = code.split_once('(')?.0;
    head.rsplit(' ').next()?.strip_prefix(PREFIX)?.strip_prefix("___024root___")
}

/// The same, for a definition only.
pub(super) fn root_function(item: &str) -> Option<&str> {
    root_name(item).filter(|_| item.ends_with('}'))
}

/// The code with nothing between its quotes.
pub(super) fn without_strings(code: &str) -> String {
    let (mut quoted, mut escaped) = (false, false);
    let kept = |&c: &char| {
        let is_quote = c == '"' && !escaped;
        escaped = quoted && c == '\\' && !escaped;
        quoted ^= is_quote;
        is_quote || !quoted
    };
    code.chars().filter(kept).collect()
}

/// The value of a literal such as `0x1fULL`.
pub(super) fn number(literal: &str) -> Option<u64> {
    let digits = literal.trim_end_matches(['U', 'L']);
    digits.strip_prefix("0x").map_or(digits.parse(), |hex| u64::from_str_radix(hex, 16)).ok()
}

/// The two sides of `target = value;`.
pub(super) fn assignment(statement: &str) -> Option<(&str, &str)> {
    let (target, value) = statement.strip_suffix(';')?.split_once("= ")?;
    target.ends_with([' ', '\n']).then(|| (target.trim(), value.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_splits_only_between_its_outermost_statements() {
        let parts = [
            "#ifdef A",
            "int /* ; } */ a;",
            "if (a) {\nb = \"};\\\"\";\n} else if (c) { d('}'); }\nelse e;",
            "struct F { int g; };",
            "class G {} VL_ATTR_ALIGNED(64);",
            "for (;;) {}",
            "// it's {",
            "h = {1, 2};",
        ];
        assert_eq!(statements(&parts.join("\n")), parts);
    }

    #[test]
    fn a_comparison_is_no_assignment() {
        assert_eq!(assignment("a\n= (b == c);"), Some(("a", "(b == c)")));
        assert_eq!(assignment("f(a == b);"), None);
        assert_eq!(assignment("a += b;"), None);
    }
}
