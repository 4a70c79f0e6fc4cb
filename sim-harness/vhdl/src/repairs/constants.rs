//! A constant that is assigned to the whole of a vector, beside assignments to its parts.
//!
//! To merge the branches GHDL cuts the constant up, and counts its bits from the wrong end. A value
//! that is already a net is cut rightly. So the constant goes through a function that chooses it by
//! a signal which is always true.

use std::collections::HashSet;

use spwsim_device::hdl::lexer::{self, Token};
use spwsim_device::hdl::outline::Outline;

use super::statement_end;
use crate::edits::Edit;

/// An assignment in a process.
struct Assignment<'t, 'a> {
    target: &'t Token<'a>,
    is_whole: bool,
    value: &'t [Token<'a>],
}

pub(super) fn as_nets(tokens: &[Token], outline: &Outline) -> Vec<Edit> {
    let (mut edits, mut architecture, mut has_signal) = (Vec::new(), None, false);
    for (index, pair) in tokens.windows(2).enumerate() {
        if let [unit, _, of, entity, is, ..] = &tokens[index..]
            && unit.is("architecture")
            && of.is("of")
        {
            (architecture, has_signal) = (Some((index, entity, is.span().end)), false);
        }
        let Some((start, entity, declarations)) = architecture else { continue };
        if !pair[1].is("process") || pair[0].is_any(&["end", "postponed"]) {
            continue;
        }
        let ports = outline.entity(entity.text).map_or(&[][..], |entity| &entity.ports);
        let process = &tokens[index + 2..];
        let process = &process[..lexer::find(process, "process")];
        let before = &tokens[start..=index];
        let is_signal = |name: &Token| {
            ports.iter().any(|port| name.is(&port.name))
                || declared(before, "signal", name).is_some()
        };
        let all = assignments(process);
        let mut declared_for = HashSet::new();
        for Assignment { target, value, .. } in all.iter().filter(|it| it.is_whole) {
            let has_parts = all.iter().any(|other| !other.is_whole && other.target.is(target.text));
            if !has_parts || !may_be_constant(value, &is_signal) {
                continue;
            }
            let port = ports.iter().find(|port| target.is(&port.name));
            let outer = declared(before, "signal", target).map(|(subtype, _)| subtype);
            let outer = outer.or(port.map(|port| port.subtype.clone()));
            let outer = outer.map(|subtype| (subtype, header_end(&pair[1], process)));
            let Some((subtype, at)) = declared(process, "variable", target).or(outer) else {
                continue;
            };
            if subtype.to_lowercase().ends_with("_vector")
                || subtype.to_lowercase().ends_with("signed")
            {
                continue;
            }
            let name = format!("spwsim_whole_{}", crate::netlist::identifier(target.text));
            if declared_for.insert(name.to_lowercase()) {
                edits.push((at..at, function(&name, &subtype)));
            }
            if !std::mem::replace(&mut has_signal, true) {
                edits.push((
                    declarations..declarations,
                    " signal spwsim_true : boolean := true;".into(),
                ));
            }
            let (first, last) = (value[0].offset, value[value.len() - 1].span().end);
            edits.push((first..first, format!(" {name}(spwsim_true, ")));
            edits.push((last..last, ")".into()));
        }
    }
    edits
}

fn function(name: &str, subtype: &str) -> String {
    format!(
        " subtype {name}_type is {subtype}; \
         function {name}(spwsim_if : boolean; spwsim_value : {name}_type) return {name}_type is \
         variable spwsim_other : {name}_type; begin \
         if spwsim_if then spwsim_other := spwsim_value; end if; return spwsim_other; end;"
    )
}

/// Where a process's declarations can begin.
fn header_end(keyword: &Token, process: &[Token]) -> usize {
    let has_list = process.first().is_some_and(|token| token.is("("));
    let mut length = if has_list { 2 + lexer::find(&process[1..], ")") } else { 0 };
    length += usize::from(process.get(length).is_some_and(|token| token.is("is")));
    process.get(..length).and_then(<[_]>::last).unwrap_or(keyword).span().end
}

/// The subtype in the last such declaration of `name`, and the offset after that declaration.
fn declared(tokens: &[Token], keyword: &str, name: &Token) -> Option<(String, usize)> {
    (0..tokens.len()).rev().filter(|&at| tokens[at].is(keyword)).find_map(|at| {
        let colon = at + tokens[at..].iter().position(|token| token.is(":"))?;
        tokens[at..colon].iter().any(|token| token.is(name.text)).then_some(())?;
        let end = statement_end(tokens, colon);
        let subtype = &tokens[colon + 1..end];
        Some((lexer::join(&subtype[..lexer::find(subtype, ":=")]), tokens.get(end)?.span().end))
    })
}

fn assignments<'t, 'a>(process: &'t [Token<'a>]) -> Vec<Assignment<'t, 'a>> {
    let mut found = Vec::new();
    for (index, pair) in process.windows(2).enumerate() {
        if !pair[0].is_any(&[";", "begin", "then", "else", "loop", "=>"]) {
            continue;
        }
        let mut rest = &process[index + 2..];
        let whole_length = rest.len();
        loop {
            rest = match rest {
                [dot, _, rest @ ..] if dot.is(".") => rest,
                [open, rest @ ..] if open.is("(") => {
                    rest.get(lexer::find(rest, ")") + 1..).unwrap_or_default()
                }
                _ => break,
            };
        }
        if let [gets, value @ ..] = rest
            && gets.is_any(&["<=", ":="])
        {
            let value = &value[..lexer::find(value, ";").min(lexer::find(value, ")"))];
            let value = &value[..lexer::find(value, "after")];
            found.push(Assignment {
                target: &pair[1],
                is_whole: rest.len() == whole_length,
                value,
            });
        }
    }
    found
}

/// Whether a value may be a constant whose bits are not all the same.
fn may_be_constant(value: &[Token], is_signal: &dyn Fn(&Token) -> bool) -> bool {
    let is_uniform = value.iter().all(|it| it.is_any(&["(", ")", "others", "=>", "'0'", "'1'"]));
    // Before an apostrophe a signal gives only its range, and before an arrow a name is a field's.
    let is_read = |at: usize| {
        !value.get(at + 1).is_some_and(|next| next.is_any(&["'", "=>"])) && is_signal(&value[at])
    };
    !is_uniform && lexer::find(value, "when") == value.len() && !(0..value.len()).any(is_read)
}
