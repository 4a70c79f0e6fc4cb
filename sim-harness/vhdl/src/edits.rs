//! Changes to the copies that GHDL reads. None changes a design's meaning, or moves a line.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::{Design, File};
use spwsim_device::hdl::lexer;

/// A span of the text, and what replaces it.
pub(super) type Edit = (Range<usize>, String);

pub(super) fn edited(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    let mut result = String::new();
    let mut done = 0;
    for (span, replacement) in edits {
        // Two edits of one word: the first has removed it.
        if span.start < done {
            continue;
        }
        result += &text[done..span.start];
        result += &replacement;
        done = span.end;
    }
    result + &text[done..]
}

/// A library that the sources name and the device file does not fill is taken to mean the plain
/// `sources`, if they have its units or none is named. So most cores need no set-up. This gives the
/// name that each such library gets: `work`, unless a context or another library needs a real one.
pub(super) fn merge_libraries(files: &mut [File]) -> HashMap<String, String> {
    let (mut named, mut units, mut used) = (BTreeMap::new(), HashSet::new(), HashSet::new());
    for File { source, library, names, .. } in &*files {
        let tokens = lexer::tokens(source.text());
        let lower = |token: &lexer::Token| token.text.to_lowercase();
        let has_context =
            tokens.windows(3).any(|words| words[0].is("context") && words[2].is("is"));
        units
            .extend(names.units.iter().filter(|_| library == "work").map(|(name, _)| name.clone()));
        for (index, token) in tokens.iter().enumerate() {
            match &tokens[index + 1..] {
                rest if token.is("library") => {
                    for name in rest[..lexer::find(rest, ";")].iter().filter(|it| !it.is(",")) {
                        *named.entry(lower(name)).or_default() |= has_context || library != "work";
                    }
                }
                [dot, unit, ..] if dot.is(".") && !unit.is("all") => {
                    used.insert((lower(token), lower(unit)));
                }
                _ => {}
            }
        }
    }
    named.retain(|name: &String, _: &mut bool| {
        let mut own = used.iter().filter(|(library, _)| library == name).peekable();
        !["ieee", "std", "work"].contains(&&**name)
            && files.iter().all(|file| file.library != *name)
            && (own.peek().is_none() || own.any(|(_, unit)| units.contains(unit)))
    });
    let real = named.iter().find(|(_, needs_a_name)| **needs_a_name && !units.is_empty());
    let home = real.map_or("work", |(name, _)| name).to_owned();
    files.iter_mut().filter(|file| file.library == "work").for_each(|it| it.library = home.clone());
    named.into_keys().map(|name| (name, home.clone())).collect()
}

pub(super) fn library_renames(tokens: &[lexer::Token], design: &Design) -> Vec<Edit> {
    let mut renames = Vec::new();
    let mut in_clause = false;
    for (index, token) in tokens.iter().enumerate() {
        in_clause = token.is("library") || (in_clause && !token.is(";"));
        let is_prefix = tokens.get(index + 1).is_some_and(|next| next.is("."))
            && !tokens[..index].last().is_some_and(|before| before.is("."));
        if in_clause || is_prefix {
            let name = design.renames.get(&token.text.to_lowercase());
            renames.extend(name.map(|name| (token.span(), name.clone())));
        }
    }
    renames
}

/// GHDL 2.0 crashes on a shared variable without an initial value, which is how dual-port RAMs
/// are usually written. This gives each one the value that it would have had anyway.
pub(super) fn shared_variable_values(tokens: &[lexer::Token], design: &Design) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (index, shared) in tokens.iter().enumerate().filter(|(_, token)| token.is("shared")) {
        let statement = &tokens[index..][..lexer::find(&tokens[index..], ";")];
        let subtype = statement.get(lexer::find(statement, ":") + 1..).unwrap_or_default();
        let Some(last) = subtype.last().filter(|_| lexer::find(subtype, ":=") == subtype.len())
        else {
            continue;
        };
        if !design.declares_protected(last.text) {
            let (name, end) = (format!("spwsim_shared_{index}"), last.span().end);
            let declarations = format!(
                "subtype {name}_t is {}; function {name} return {name}_t is \
                 variable value : {name}_t; begin return value; end; ",
                lexer::join(subtype)
            );
            edits.push((shared.offset..shared.offset, declarations));
            edits.push((end..end, format!(" := {name}")));
        }
    }
    edits
}

/// VHDL leaves open how `integer(42.5)` rounds, and 850 ns at 50 MHz is just that. GHDL's simulator
/// rounds to even and its synthesis away from zero. This makes the simulator do as synthesis does.
pub(super) fn halves_away_from_zero(tokens: &[lexer::Token], design: &Design) -> Vec<Edit> {
    let is_named_real = |word: &lexer::Token| {
        let name = word.text.to_lowercase();
        name == "real" || design.files.iter().any(|file| file.names.reals.contains(&name))
    };
    let mut edits = Vec::new();
    for (index, pair) in tokens.windows(2).enumerate() {
        if !(pair[0].is_any(&["integer", "natural", "positive"]) && pair[1].is("(")) {
            continue;
        }
        let (operand, rest) = tokens[index + 2..].split_at(lexer::find(&tokens[index + 2..], ")"));
        let is_literal = |pair: &[lexer::Token]| {
            pair[0].is(".") && pair[1].text.starts_with(|c: char| c.is_ascii_digit())
        };
        let is_real = operand.windows(2).any(is_literal) || operand.iter().any(is_named_real);
        if let Some(close) = rest.first().filter(|_| is_real) {
            edits.push((pair[1].offset..pair[1].offset, "(".to_owned()));
            // The next number above 1.0, so that only an exact half moves far enough to matter.
            edits.push((close.span(), ") * 1.0000000000000002)".to_owned()));
        }
    }
    edits
}
