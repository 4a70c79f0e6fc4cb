//! What VHDL files declare: entities with their generics and ports, and the types these may have.

use std::collections::HashMap;

use spwsim_text::{Diagnostic, Place, Source};

use super::lexer::{self, Token};

/// A generic, a port or a record's field.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    /// `in`, `out`, `buffer`, `inout` or `linkage`.
    pub mode: String,
    /// The type and its constraint, as written.
    pub subtype: String,
    pub default: Option<String>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Entity {
    pub name: String,
    pub library: String,
    /// The `library`, `use` and `context` clauses before it.
    pub context: String,
    pub generics: Vec<Declaration>,
    pub ports: Vec<Declaration>,
    pub place: Place,
}

impl Entity {
    /// `header` starts at the generic or port clause of an entity or a component.
    pub fn from_header(source: &Source, name: &Token, header: &[Token], library: &str) -> Self {
        let (generics, header) = clause(source, header, "generic");
        Self {
            name: name.text.to_owned(),
            library: library.to_owned(),
            context: String::new(),
            generics,
            ports: clause(source, header, "port").0,
            place: source.place_at(name.offset),
        }
    }
}

/// A type, with subtypes followed to their base.
#[derive(Clone, Debug)]
pub enum Type {
    Logic,
    Bit,
    Boolean,
    Integer { name: String, signed: bool },
    Real,
    Time,
    Text,
    Enumeration { name: String, literals: Vec<String> },
    Array(Box<Type>),
    Record(Vec<(String, Type)>),
    Unknown,
}

impl Type {
    pub fn is_bit(&self) -> bool {
        matches!(self, Self::Logic | Self::Bit)
    }

    pub fn is_vector(&self) -> bool {
        matches!(self, Self::Array(element) if element.is_bit())
    }
}

#[derive(Clone, Debug)]
enum Definition {
    Subtype(String),
    Integer { signed: bool },
    Enumeration(Vec<String>),
    Array(String),
    Record(Vec<Declaration>),
}

#[derive(Debug, Default)]
pub struct Outline {
    pub entities: Vec<Entity>,
    /// The types that packages declare, by lower-case name.
    types: HashMap<String, Definition>,
    /// The full names of the packages that declare each.
    homes: HashMap<String, Vec<String>>,
}

impl Outline {
    /// Adds what a file declares. Text that makes no sense is passed over, for GHDL to report.
    pub fn add(&mut self, source: &Source, library: &str) {
        let tokens = lexer::tokens(source.text());
        let mut context = String::new();
        let mut package = None;
        for index in
            (0..tokens.len()).filter(|&index| index == 0 || tokens[index - 1].is_any(&[";", "is"]))
        {
            let rest = &tokens[index..];
            let statement = || &rest[..lexer::find(rest, ";")];
            match rest {
                [word, ..] if word.is_any(&["library", "use", "context"]) => {
                    context += &format!("{}; ", lexer::join(statement()));
                    continue;
                }
                [word, name, is, header @ ..] if word.is("entity") && is.is("is") => {
                    let entity = Entity::from_header(source, name, header, library);
                    self.entities.push(Entity { context: context.clone(), ..entity });
                    package = None;
                }
                [word, next, ..] if word.is_any(&["package", "architecture"]) => {
                    package = Some(next.text).filter(|_| word.is("package") && !next.is("body"));
                }
                [word, name, is, body @ ..] if package.is_some() && is.is("is") => {
                    let definition = if word.is("subtype") {
                        Some(Definition::Subtype(lexer::join(&statement()[3..])))
                    } else {
                        word.is("type").then(|| definition(source, body)).flatten()
                    };
                    if let Some(definition) = definition {
                        self.types.entry(name.text.to_lowercase()).or_insert(definition);
                        let homes = self.homes.entry(name.text.to_lowercase()).or_default();
                        homes.extend(package.map(|package| format!("{library}.{package}")));
                    }
                }
                _ => {}
            }
            context.clear();
        }
    }

    /// Of two entities with one name, GHDL would silently take the later.
    pub fn check_unique(&self) -> Result<(), Diagnostic> {
        let mut seen = HashMap::new();
        for entity in &self.entities {
            if let Some(first) =
                seen.insert((&entity.library, entity.name.to_lowercase()), &entity.place)
            {
                let message = format!("entity `{}` is also declared at {first}", entity.name);
                let help =
                    "leave one file out of `sources`, or give it a library under `vhdl: libraries`";
                return Err(Diagnostic::new(entity.place.clone(), message).with_help(help));
            }
        }
        Ok(())
    }

    pub fn entity(&self, name: &str) -> Option<&Entity> {
        self.entities.iter().find(|entity| entity.name.eq_ignore_ascii_case(name))
    }

    /// A name for a type that needs no `use` clause, unless several packages declare it.
    pub fn full_name(&self, name: &str) -> String {
        match self.homes.get(name).map(Vec::as_slice) {
            Some([home]) => format!("{home}.{name}"),
            None if ["bit", "boolean", "character", "integer"].contains(&name) => {
                format!("std.standard.{name}")
            }
            _ => name.to_owned(),
        }
    }

    /// The type that a subtype indication names.
    pub fn resolve(&self, subtype: &str) -> Type {
        self.resolve_within(subtype, 16)
    }

    fn resolve_within(&self, subtype: &str, depth: u32) -> Type {
        let tokens = lexer::tokens(subtype);
        let end = tokens.iter().position(|token| token.is_any(&["(", "range"]));
        let (mark, constraint) = tokens.split_at(end.unwrap_or(tokens.len()));
        let (Some(last), Some(depth)) = (mark.last(), depth.checked_sub(1)) else {
            return Type::Unknown;
        };
        let name = lexer::join(mark);
        let base = match (self.types.get(&last.text.to_lowercase()), &*last.text.to_lowercase()) {
            (Some(Definition::Subtype(parent)), _) => self.resolve_within(parent, depth),
            (Some(&Definition::Integer { signed }), _) => Type::Integer { name, signed },
            (Some(Definition::Enumeration(literals)), _) => {
                Type::Enumeration { name, literals: literals.clone() }
            }
            (Some(Definition::Array(element)), _) => {
                Type::Array(self.resolve_within(element, depth).into())
            }
            (Some(Definition::Record(fields)), _) => {
                let field = |field: &Declaration| {
                    (field.name.clone(), self.resolve_within(&field.subtype, depth))
                };
                Type::Record(fields.iter().map(field).collect())
            }
            (None, "std_logic" | "std_ulogic" | "x01" | "ux01") => Type::Logic,
            (None, "bit") => Type::Bit,
            (None, "boolean") => Type::Boolean,
            (None, "integer") => Type::Integer { name, signed: true },
            (None, "natural" | "positive") => Type::Integer { name, signed: false },
            (None, "real") => Type::Real,
            (None, "time" | "delay_length") => Type::Time,
            (None, "string") => Type::Text,
            (None, "bit_vector") => Type::Array(Type::Bit.into()),
            (None, "std_logic_vector" | "std_ulogic_vector" | "signed" | "unsigned")
            | (None, "u_signed" | "u_unsigned" | "unresolved_signed" | "unresolved_unsigned") => {
                Type::Array(Type::Logic.into())
            }
            _ => Type::Unknown,
        };
        match base {
            Type::Integer { name, .. } if !constraint.is_empty() => {
                Type::Integer { name, signed: goes_negative(constraint) }
            }
            other => other,
        }
    }
}

/// Whether a bound of a `range` constraint is written with a minus sign.
fn goes_negative(range: &[Token]) -> bool {
    range.windows(2).any(|pair| pair[0].is_any(&["range", "downto"]) && pair[1].is("-"))
}

/// What follows `type NAME is`.
fn definition(source: &Source, tokens: &[Token]) -> Option<Definition> {
    let (first, rest) = tokens.split_first()?;
    let statement = &tokens[..lexer::find(tokens, ";")];
    Some(match &*first.text.to_lowercase() {
        "record" => Definition::Record(declarations(source, &rest[..lexer::find(rest, "end")])),
        "array" => {
            Definition::Array(lexer::join(statement.get(lexer::find(statement, "of") + 1..)?))
        }
        "range" => Definition::Integer { signed: goes_negative(statement) },
        "(" => {
            let literals = lexer::split(&rest[..lexer::find(rest, ")")], ",");
            Definition::Enumeration(literals.into_iter().map(lexer::join).collect())
        }
        _ => return None,
    })
}

/// Reads `KEYWORD ( ... );` if it comes first, and gives the tokens after it.
fn clause<'t, 'a>(
    source: &Source,
    tokens: &'t [Token<'a>],
    keyword: &str,
) -> (Vec<Declaration>, &'t [Token<'a>]) {
    match tokens {
        [word, open, rest @ ..] if word.is(keyword) && open.is("(") => {
            let end = lexer::find(rest, ")");
            (declarations(source, &rest[..end]), rest.get(end + 2..).unwrap_or_default())
        }
        _ => (Vec::new(), tokens),
    }
}

fn declarations(source: &Source, tokens: &[Token]) -> Vec<Declaration> {
    let mut found = Vec::new();
    for tokens in lexer::split(tokens, ";") {
        let (names, rest) = tokens.split_at(lexer::find(tokens, ":"));
        let (mode, rest) = match rest {
            [_, mode, rest @ ..] if mode.is_any(&["in", "out", "buffer", "inout", "linkage"]) => {
                (mode.text.to_lowercase(), rest)
            }
            [_, rest @ ..] => ("in".to_owned(), rest),
            [] => continue,
        };
        let (subtype, default) = rest.split_at(lexer::find(rest, ":="));
        for name in names.iter().filter(|name| !name.is_any(&[",", "signal", "constant"])) {
            found.push(Declaration {
                name: name.text.to_owned(),
                mode: mode.clone(),
                subtype: lexer::join(subtype),
                default: default.get(1..).map(lexer::join),
                place: source.place_at(name.offset),
            });
        }
    }
    found
}

/// The bits of a VHDL subtype, if it is a scalar or its bounds are plain numbers.
pub fn literal_width(subtype: &str) -> Option<usize> {
    match lexer::tokens(subtype)[..] {
        [_] if is_scalar(subtype) => Some(1),
        [_, _, left, _, right, _] => {
            Some(left.text.parse::<u32>().ok()?.abs_diff(right.text.parse().ok()?) as usize + 1)
        }
        _ => None,
    }
}

/// Whether a subtype is one `std_logic`.
pub fn is_scalar(subtype: &str) -> bool {
    ["std_logic", "std_ulogic"].iter().any(|name| subtype.eq_ignore_ascii_case(name))
}
