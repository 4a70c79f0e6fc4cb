//! One `if` that acts on both edges of a clock, as in a receiver with a recovered clock.
//!
//! GHDL synthesises one edge to a statement. Where each edge sets signals of its own, the statement
//! is cut in two, and each half gets its part of the reset.

use std::collections::HashSet;

use spwsim_device::hdl::lexer::{self, Token};

use crate::edits::Edit;

/// The `if` or `elsif`, the condition and the statements.
type Arm<'t, 'a> = (&'t Token<'a>, &'t [Token<'a>], &'t [Token<'a>]);

/// The arms of the statement that `tokens` start with. `None` if it has an `else`.
fn arms<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<Vec<Arm<'t, 'a>>> {
    let (mut arms, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for at in 1..tokens.len() {
        let is_end = tokens[at].is("end") && tokens.get(at + 1)?.is("if");
        if depth == 0 && (is_end || tokens[at].is("elsif")) {
            let (word, rest) = tokens[start..at].split_first()?;
            let (condition, statements) = rest.split_at(lexer::find(rest, "then"));
            arms.push((word, condition, statements.get(1..)?));
            start = at;
            if is_end {
                return Some(arms);
            }
        } else if tokens[at].is("generate") || (depth == 0 && tokens[at].is("else")) {
            return None;
        } else if tokens[at].is("if") {
            depth = if tokens[at - 1].is("end") { depth.checked_sub(1)? } else { depth + 1 };
        }
    }
    None
}

fn has_edge(tokens: &[Token]) -> bool {
    tokens.iter().any(|word| word.is_any(&["rising_edge", "falling_edge", "event"]))
}

/// The first name of each statement, which for an assignment is its target.
fn targets(statements: &[Token]) -> HashSet<String> {
    let starts = |at: &usize| {
        *at == 0 || statements[at - 1].is_any(&[";", "then", "else", "=>", "loop", ":"])
    };
    let is_name = |word: &&Token| {
        !word.is_any(&["if", "elsif", "else", "end", "case", "when", "for", "null"])
    };
    let words = (0..statements.len()).filter(starts).map(|at| &statements[at]).filter(is_name);
    let words = words.filter(|word| word.text.starts_with(char::is_alphabetic));
    words.map(|word| word.text.to_lowercase()).collect()
}

fn split(tokens: &[Token]) -> Option<Vec<Edit>> {
    let arms = arms(tokens)?;
    let (reset, first, second) = match arms[..] {
        [first, second] => (None, first, second),
        [reset, first, second] if !has_edge(reset.1) => (Some(reset), first, second),
        _ => return None,
    };
    let has_variable = arms.iter().flat_map(|arm| arm.2).any(|word| word.is(":="));
    let late = targets(second.2);
    (has_edge(first.1)
        && has_edge(second.1)
        && !has_variable
        && targets(first.2).is_disjoint(&late))
    .then_some(())?;
    let (mut edits, mut text) = (Vec::new(), String::from("end if; if"));
    if let Some((_, condition, statements)) = reset {
        text += &format!(" {} then ", lexer::join(condition));
        for statement in statements.split_inclusive(|word| word.is(";")) {
            (!statement[0].is_any(&["if", "case", "for", "while"])).then_some(())?;
            if late.contains(&statement[0].text.to_lowercase()) {
                text += &lexer::join(statement);
                edits.extend(statement.iter().map(|word| (word.span(), String::new())));
            }
        }
        text += " elsif";
    }
    edits.push((second.0.span(), text));
    Some(edits)
}

pub(super) fn one_to_a_statement(tokens: &[Token]) -> Vec<Edit> {
    let starts = (1..tokens.len())
        .filter(|&at| tokens[at].is("if") && tokens[at - 1].is_any(&["begin", ";"]));
    starts.filter_map(|at| split(&tokens[at..])).flatten().collect()
}
