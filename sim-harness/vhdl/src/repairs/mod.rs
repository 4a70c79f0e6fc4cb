//! Changes to the copies for synthesis, which steer GHDL 2.0 round its own faults. The simulator
//! never sees them, so a replay checks each one.

mod associations;
mod constants;
mod edges;
mod operators;

use spwsim_device::hdl::lexer::{self, Token};

use crate::Design;
use crate::edits::Edit;

/// All the repairs for one file.
pub(crate) fn all(tokens: &[Token], design: &Design) -> Vec<Edit> {
    let mut edits = edges::one_to_a_statement(tokens);
    edits.extend(operators::corrections(tokens, design));
    edits.extend(constants::as_nets(tokens, &design.outline));
    edits.extend(associations::without_functions(tokens, design));
    let removed = protected_types(tokens, design);
    edits.retain(|(span, _)| !removed.iter().any(|(gone, _)| gone.contains(&span.start)));
    edits.extend(removed);
    edits
}

/// The index of the `;` that ends the statement which `start` is in.
fn statement_end(tokens: &[Token], start: usize) -> usize {
    start + lexer::find(&tokens[start..], ";")
}

/// GHDL crashes on a protected type even if nothing uses it, as in a package that is shared with a
/// test bench. This removes each one, and the shared variables of it.
fn protected_types(tokens: &[Token], design: &Design) -> Vec<Edit> {
    let mut removed = Vec::new();
    for (index, words) in tokens.windows(4).enumerate() {
        let end = if words[0].is("type") && words[3].is("protected") {
            let is_end = |pair: &[Token]| pair[0].is("end") && pair[1].is("protected");
            tokens[index..].windows(2).position(is_end).map(|at| statement_end(tokens, index + at))
        } else if words[0].is("shared") {
            let end = statement_end(tokens, index);
            Some(end).filter(|&end| design.declares_protected(tokens[end - 1].text))
        } else {
            None
        };
        let statement = end.and_then(|end| tokens.get(index..=end)).unwrap_or_default();
        removed.extend(statement.iter().map(|token| (token.span(), String::new())));
    }
    removed.sort_by_key(|(span, _)| span.start);
    removed.dedup();
    removed
}
