//! The design units that a file declares and uses, read from its text alone.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use spwsim_text::Source;

use crate::hdl::lexer::{self, Token};
use crate::hdl::outline::{Declaration, Outline, literal_width};
use crate::hdl::verilog::words;
use crate::port::{Direction, Port};
use crate::vhdl::is_vhdl;

/// What a vector is taken to have if its bounds are not plain numbers.
const SOME_BITS: u32 = 2;

/// A module or an entity. A port's width is 0 if the text does not show whether it is a vector.
#[derive(Clone, Debug)]
pub struct Unit {
    pub name: String,
    pub ports: Vec<Port>,
}

/// Names are in lower case, since VHDL ignores case and Verilog can instantiate VHDL.
#[derive(Default)]
pub(super) struct Contents {
    pub units: Vec<Unit>,
    /// Those, its packages and its like, and its macros with their backticks.
    pub declares: BTreeSet<String>,
    /// Each architecture or package body: the unit that it belongs to, and its own name.
    pub completes: BTreeSet<(String, String)>,
    /// What it cannot do without, and the library if one is named.
    pub uses: IndexSet<(Option<String>, String)>,
    /// Words that are a use if anything declares them.
    pub mentions: IndexSet<String>,
    pub includes: IndexSet<String>,
}

impl Contents {
    pub fn of(source: &Source) -> Self {
        if is_vhdl(source.path()) { Self::of_vhdl(source) } else { Self::of_verilog(source.text()) }
    }

    fn of_vhdl(source: &Source) -> Self {
        let (mut contents, tokens) = (Self::default(), lexer::tokens(source.text()));
        let lower = |token: &Token| token.text.to_lowercase();
        let mut libraries = BTreeSet::from(["work".to_owned()]);
        for at in (0..tokens.len()).filter(|&at| at == 0 || !tokens[at - 1].is_any(&["end", "."])) {
            match &tokens[at..] {
                [word, rest @ ..] if word.is("library") => {
                    let names = rest[..lexer::find(rest, ";")].iter();
                    libraries
                        .extend(names.filter(|name| !name.is_any(&["ieee", "std"])).map(lower));
                }
                [word, body, name, ..] if word.is("package") && body.is("body") => {
                    contents.completes.insert((lower(name), "body".into()));
                }
                [word, _, is, new, rest @ ..]
                    if word.is("package") && is.is("is") && new.is("new") && is_local(rest) => {}
                [word, name, is, ..]
                    if word.is_any(&["entity", "package", "context"]) && is.is("is") =>
                {
                    contents.declares.insert(lower(name));
                }
                [word, name, of, entity, ..] if word.is("architecture") && of.is("of") => {
                    contents.completes.insert((lower(entity), lower(name)));
                }
                [word, name, of, entity, ..] if word.is("configuration") && of.is("of") => {
                    contents.declares.insert(lower(name));
                    contents.uses.insert((None, lower(entity)));
                }
                [library, dot, name, ..]
                    if dot.is(".") && !name.is("all") && libraries.contains(&lower(library)) =>
                {
                    contents.uses.insert((Some(lower(library)), lower(name)));
                }
                [colon, rest @ ..] if colon.is(":") => match rest {
                    [word, name, next, ..]
                        if word.is_any(&["component", "entity"])
                            && !name.is("is")
                            && !next.is(".") =>
                    {
                        contents.uses.insert((None, lower(name)));
                    }
                    [name, word, map, ..] if word.is_any(&["generic", "port"]) && map.is("map") => {
                        contents.uses.insert((None, lower(name)));
                    }
                    [name, end, ..] if end.is(";") => _ = contents.mentions.insert(lower(name)),
                    _ => {}
                },
                _ => {}
            }
        }
        let mut outline = Outline::default();
        outline.add(source, "work");
        for entity in outline.entities {
            let width = |one: &Declaration| match literal_width(&one.subtype) {
                None if one.subtype.contains('(') => SOME_BITS,
                bits => bits.unwrap_or(0) as u32,
            };
            let ports = entity
                .ports
                .iter()
                .map(|one| port(&one.name, &one.mode.to_lowercase(), width(one)));
            contents.units.push(Unit { ports: ports.collect(), name: entity.name });
        }
        contents
    }

    fn of_verilog(text: &str) -> Self {
        let (mut contents, words) = (Self::default(), words(text));
        let (mut direction, mut in_subroutine, mut width) = (None, false, 0);
        for at in 0..words.len() {
            let word = |ahead: usize| words.get(at + ahead).map_or("", |(_, word)| word);
            let name = word(if matches!(word(1), "automatic" | "static") { 2 } else { 1 });
            let is_virtual = at > 0 && matches!(words[at - 1].1, "virtual" | "(" | ",");
            match (word(0), word(1)) {
                ("module" | "macromodule", _) => {
                    contents.units.push(Unit { name: name.into(), ports: Vec::new() });
                    contents.declares.insert(name.to_lowercase());
                }
                ("package" | "interface" | "primitive" | "checker", _) if !is_virtual => {
                    contents.declares.insert(name.to_lowercase());
                }
                ("`", "define") => _ = contents.declares.insert(format!("`{}", word(2))),
                ("`", "ifdef" | "ifndef" | "elsif") => {
                    _ = contents.mentions.insert(format!("`{}", word(2)))
                }
                ("`", "include") => {
                    let line = text[words[at].0..].lines().next().unwrap_or_default();
                    contents.includes.extend(line.split('"').nth(1).map(String::from));
                }
                ("`", name) => _ = contents.mentions.insert(format!("`{name}")),
                ("function" | "task" | "endfunction" | "endtask", _) => {
                    in_subroutine = !word(0).starts_with("end")
                }
                ("input" | "output" | "inout", _) if !in_subroutine => {
                    (direction, width) = (Some(word(0)), 0)
                }
                ("[", left) if direction.is_some() => {
                    let is_plain = [word(2), word(3), word(4)] == [":", "0", "]"];
                    let left = left.parse::<u16>().ok().filter(|_| is_plain);
                    width = left.map_or(SOME_BITS, |left| u32::from(left) + 1);
                }
                (";", _) => direction = None,
                (name, next) if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                    // An instance, a package's item or an interface port. A signal is followed by none of these.
                    if matches!(next, "#" | ":" | ".") || next.starts_with(char::is_alphabetic) {
                        contents.mentions.insert(name.to_lowercase());
                    }
                    let mode = direction.filter(|_| matches!(next, "," | ";" | ")" | "="));
                    if let Some((unit, mode)) = contents.units.last_mut().zip(mode) {
                        unit.ports.push(port(name, mode, width));
                    }
                }
                _ => {}
            }
        }
        contents
    }
}

/// Whether the declaration that `rest` ends is inside another unit: statements come before the next.
fn is_local(rest: &[Token]) -> bool {
    let is_next = |pair: &&[Token]| {
        let starts_a_unit = pair[1].is_any(&["library", "entity", "architecture"]);
        pair[1].is_any(&["begin", "body"]) || (pair[0].is(";") && starts_a_unit)
    };
    rest.windows(2).find(is_next).is_some_and(|pair| pair[1].is("begin"))
}

fn port(name: &str, mode: &str, width: u32) -> Port {
    let direction = match mode {
        "in" | "input" => Direction::Input,
        "inout" => Direction::Inout,
        _ => Direction::Output,
    };
    Port { name: name.into(), width, direction }
}
