//! The Verilog expressions under `inputs` and `outputs`.

use std::ops::Range;
use std::sync::Arc;

use spwsim_text::Diagnostic;

use spwsim_text::yaml::Node;

const KEYWORDS: [&str; 3] = ["signed", "unsigned", "inside"];

/// One line of `inputs` or `outputs`. Verilator checks the grammar; this finds the names.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Expression {
    pub key: Node,
    pub value: Node,
    text: Arc<str>,
    names: Vec<Range<usize>>,
}

impl Expression {
    pub fn read(key: &Node, value: &Node) -> Result<Self, Diagnostic> {
        let misread = |what: &str| {
            let message = format!("YAML reads this as {what}, not as a Verilog expression");
            value.error(message).with_help("put the expression in double quotes")
        };
        if value.is_anchored() {
            return Err(misread("an anchor"));
        } else if value.is_map() {
            return Err(misread("a map"));
        } else if value.is_list() {
            return Err(misread("a list"));
        }
        let text = value.text().unwrap_or("").split_whitespace().collect::<Vec<_>>().join(" ");
        // A whole number may be written as it is elsewhere in the file.
        let text = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            Some(digits) if digits.bytes().all(in_word) => format!("'h{digits}"),
            _ => text,
        };
        if text.is_empty() {
            return Err(key.error(format!("`{}` needs a Verilog expression", key.text()?)));
        }
        let names = names(&text).map_err(|message| value.error(message))?;
        Ok(Self { key: key.clone(), value: value.clone(), text: text.into(), names })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The signals, ports and parameters that it names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|range| &self.text[range.clone()])
    }

    /// The name, if that is all there is.
    pub fn bare_name(&self) -> Option<&str> {
        self.names().next().filter(|name| name.len() == self.text.len())
    }

    /// The text with each name replaced.
    pub fn rewrite(&self, mut replace: impl FnMut(&str) -> String) -> String {
        let mut result = String::new();
        let mut done = 0;
        for range in &self.names {
            result += &self.text[done..range.start];
            result += &replace(&self.text[range.clone()]);
            done = range.end;
        }
        result + &self.text[done..]
    }
}

#[doc(hidden)]
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && text.bytes().all(in_word)
}

fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

/// Also refuses whatever would reach outside the expression in the generated wrapper.
fn names(text: &str) -> Result<Vec<Range<usize>>, String> {
    if text.contains("//") || text.contains("/*") {
        return Err("a comment here starts with ` #`".into());
    }
    let bytes = text.as_bytes();
    let word_end = |from: usize| from + bytes[from..].iter().take_while(|&&b| in_word(b)).count();
    let mut names = Vec::new();
    let mut closers = Vec::new();
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                at = word_end(at);
                let member = text[..start].ends_with('.') || text[..start].ends_with("::");
                if !member && !text[at..].starts_with("::") && !KEYWORDS.contains(&&text[start..at])
                {
                    names.push(start..at);
                }
            }
            b'0'..=b'9' | b'$' | b'`' | b'\'' => at = word_end(at),
            b'(' => closers.push(b')'),
            b'[' => closers.push(b']'),
            b'{' => closers.push(b'}'),
            b')' | b']' | b'}' if closers.pop() == Some(byte) => {}
            b',' if !closers.is_empty() => {}
            _ if b" ~!&|^+-*/%<>=?:.".contains(&byte) => {}
            _ => {
                let found = text[start..].chars().next().unwrap_or(' ');
                return Err(format!("`{found}` does not belong here in a Verilog expression"));
            }
        }
    }
    match closers.pop() {
        Some(closer) => Err(format!("this expression lacks a `{}`", closer as char)),
        None => Ok(names),
    }
}
