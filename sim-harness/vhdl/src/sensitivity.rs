//! Combinational processes that read a signal which their sensitivity list lacks.
//!
//! Synthesis ignores the list and simulation obeys it, so these make a right model differ.

use std::collections::HashSet;

use spwsim_text::Diagnostic;

use super::Design;
use spwsim_device::hdl::lexer::{self, Token};
use spwsim_device::hdl::outline::Outline;

struct Omission {
    /// The offset of the list's closing bracket.
    offset: usize,
    signals: Vec<String>,
}

/// Says what each list lacks.
pub(super) fn warnings(design: &Design) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for source in design.files.iter().map(|file| &file.source) {
        for Omission { offset, signals } in
            omissions(&lexer::tokens(source.text()), &design.outline)
        {
            let message = format!("this sensitivity list lacks {}", signals.join(", "));
            warnings.push(source.quote(Diagnostic::new(source.place_at(offset), message)));
        }
    }
    warnings
}

fn omissions(tokens: &[Token], outline: &Outline) -> Vec<Omission> {
    let lower = |token: &Token| token.text.to_lowercase();
    let mut readable = HashSet::new();
    let mut found = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match &tokens[index + 1..] {
            [_, of, entity, ..] if token.is("architecture") && of.is("of") => {
                let ports =
                    outline.entity(entity.text).into_iter().flat_map(|entity| &entity.ports);
                readable = ports
                    .filter(|port| port.mode == "in")
                    .map(|port| port.name.to_lowercase())
                    .collect();
            }
            rest if token.is("signal") => readable.extend(
                rest[..lexer::find(rest, ":")].iter().filter(|name| !name.is(",")).map(lower),
            ),
            [open, rest @ ..] if token.is("process") && open.is("(") => {
                let (list, rest) = rest.split_at(lexer::find(rest, ")"));
                let body = &rest
                    [..lexer::find(rest.get(1..).unwrap_or_default(), "process").min(rest.len())];
                let is_clocked =
                    body.iter().any(|word| word.is_any(&["event", "rising_edge", "falling_edge"]));
                let mut listed: HashSet<_> = list.iter().map(lower).collect();
                if is_clocked || listed.contains("all") {
                    continue;
                }
                // A name that starts a statement is written, and one after a dot is a field.
                let starts = [";", ".", "begin", "then", "else", "loop"];
                let is_read = |words: &&[Token]| {
                    !(words[0].is_any(&starts) || words[0].is("=>") && words[2].is("<="))
                };
                let read = body.windows(3).filter(is_read).map(|words| words[1]);
                let missing = read
                    .filter(|name| readable.contains(&lower(name)) && listed.insert(lower(name)));
                let signals: Vec<_> = missing.map(|name| name.text.to_owned()).collect();
                if let (Some(close), false) = (rest.first(), signals.is_empty()) {
                    found.push(Omission { offset: close.offset, signals });
                }
            }
            _ => {}
        }
    }
    found
}
