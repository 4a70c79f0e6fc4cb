//! Conversion functions in port maps, which GHDL leaves out or crashes on.
//!
//! The instance goes into a block of the same label, in which each such port has a signal of its own
//! and the function is called in an assignment.

use spwsim_device::hdl::lexer::{self, Token};
use spwsim_device::hdl::outline::{Declaration, Entity};

use super::statement_end;
use crate::Design;
use crate::edits::Edit;
use crate::netlist::INNER_LABEL;

/// The functions of one argument in the IEEE packages, by how their names start or end.
const STARTS: [&str; 3] = ["to_", "conv_", "is_x"];
const END: &str = "_reduce";

pub(super) fn without_functions(tokens: &[Token], design: &Design) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (index, words) in tokens.windows(3).enumerate() {
        let is_map = words[0].is("port") && words[1].is("map") && words[2].is("(");
        let start = tokens[..if is_map { index } else { 0 }].iter().rposition(|it| it.is(":"));
        let Some(colon) = start.filter(|&colon| !tokens[colon..index].iter().any(|it| it.is(";")))
        else {
            continue;
        };
        let head = &tokens[colon + 1..index];
        let (unit, generics) = head.split_at(lexer::find(head, "generic"));
        let name = unit.iter().take_while(|token| !token.is("(")).last();
        let entity = name.and_then(|name| design.outline.entity(name.text));
        let is_binding = unit.iter().any(|token| token.is("use"));
        let Some((entity, end)) = entity.zip(tokens.get(statement_end(tokens, index))) else {
            continue;
        };
        let (mut signals, mut statements) = (String::new(), String::new());
        for (position, association) in list(&tokens[index + 3..]).into_iter().enumerate() {
            let (formal, actual) = sides(association);
            let port = |name: &Token| entity.ports.iter().find(|port| name.is(&port.name));
            let signal = format!("spwsim_association_{position}");
            let (port, statement) = match (formal, call(formal, design), call(actual, design)) {
                (_, Some((function, [name])), None) => {
                    (port(name), format!("{} <= {function}({signal});", lexer::join(actual)))
                }
                ([] | [_], None, Some(_)) => {
                    let port = formal.first().map_or(entity.ports.get(position), port);
                    let port = port.filter(|port| port.mode == "in");
                    (port, format!("{signal} <= {};", lexer::join(actual)))
                }
                _ => continue,
            };
            let Some(port) = port.filter(|_| !is_binding) else { continue };
            signals += &format!("signal {signal} : {}; ", subtype(port, entity, generics));
            statements += &statement;
            let named =
                if formal.is_empty() { signal } else { format!("{} => {signal}", port.name) };
            let mut texts = std::iter::once(named);
            edits
                .extend(association.iter().map(|it| (it.span(), texts.next().unwrap_or_default())));
        }
        if !signals.is_empty() {
            let (open, close) = (tokens[colon].span().end, end.span().end);
            edits
                .push((open..open, format!(" block {signals}begin {statements} {INNER_LABEL} : ")));
            edits.push((close..close, " end block;".into()));
        }
    }
    edits
}

/// The associations after an opening bracket.
fn list<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    lexer::split(&tokens[..lexer::find(tokens, ")")], ",")
}

/// The formal, which is empty if the association is by position, and the actual.
fn sides<'t, 'a>(association: &'t [Token<'a>]) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    match association.split_at(lexer::find(association, "=>")) {
        (formal, [_, actual @ ..]) => (formal, actual),
        (actual, _) => (&[], actual),
    }
}

/// The function's name and its argument, if the tokens are a call with one.
fn call<'t, 'a>(tokens: &'t [Token<'a>], design: &Design) -> Option<(String, &'t [Token<'a>])> {
    let (name, [_, argument @ .., _]) = tokens.split_at(lexer::find(tokens, "(")) else {
        return None;
    };
    let last = name.last().filter(|_| name.iter().skip(1).step_by(2).all(|dot| dot.is(".")))?;
    let lower = last.text.to_lowercase();
    let is_function = STARTS.iter().any(|start| lower.starts_with(start))
        || lower.ends_with(END)
        || design.files.iter().any(|file| file.names.functions.contains(&lower));
    let is_one = [",", ")"].iter().all(|end| lexer::find(argument, end) == argument.len());
    (is_function && is_one).then(|| (lexer::join(name), argument))
}

/// A port's subtype, with the instance's value in place of each generic. `map` is `generic map (..)`.
fn subtype(port: &Declaration, entity: &Entity, map: &[Token]) -> String {
    let given = list(map.get(3..).unwrap_or_default());
    let mut text = port.subtype.clone();
    // A generic's default may name the ones before it. What the map gives is not looked at again.
    for (position, generic) in entity.generics.iter().enumerate().rev() {
        let is_its = |(at, (formal, _)): &(usize, (&[Token], &[Token]))| {
            formal.first().map_or(*at == position, |formal| formal.is(&generic.name))
        };
        let actual = given.iter().map(|it| sides(it)).enumerate().find(is_its);
        let value = match actual {
            Some((at, _)) => format!("spwsim_actual_{at}"),
            None => format!("({})", generic.default.as_deref().unwrap_or_default()),
        };
        text = replaced(&text, &generic.name, &value);
    }
    for (at, association) in given.iter().enumerate() {
        let value = format!("({})", lexer::join(sides(association).1));
        text = replaced(&text, &format!("spwsim_actual_{at}"), &value);
    }
    text
}

fn replaced(text: &str, name: &str, value: &str) -> String {
    let uses = lexer::tokens(text).into_iter().filter(|token| token.is(name));
    crate::edits::edited(text, uses.map(|token| (token.span(), value.to_owned())).collect())
}
