//! A command whose arguments have been read.

use std::fmt;
use std::sync::Arc;

use crate::{Diagnostic, Place, Quantity, Value};

/// What stands in brackets after a component's name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    /// Nothing: the first instance.
    First,
    /// A port or instance number.
    Number(u32),
    /// A name, in upper case.
    Name(Arc<str>),
}

impl fmt::Display for Index {
    /// With its brackets, if it has any.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::First => Ok(()),
            Self::Number(number) => write!(f, "[{number}]"),
            Self::Name(name) => write!(f, "[{name}]"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Datum {
    Integer(u64),
    Quantity(Box<Quantity>),
    Text(Arc<str>),
    Integers(Box<[u64]>),
    Values(Box<[Value]>),
}

impl From<Value> for Datum {
    fn from(value: Value) -> Self {
        match value {
            Value::Number(quantity) => Self::Quantity(Box::new(quantity)),
            Value::Text(text) => Self::Text(text),
        }
    }
}

impl Datum {
    pub fn to_value(&self) -> Option<Value> {
        match self {
            Self::Integer(integer) => Some(Value::integer(*integer)),
            Self::Quantity(quantity) => Some(Value::Number(**quantity)),
            Self::Text(text) => Some(Value::Text(text.clone())),
            Self::Integers(_) | Self::Values(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Argument {
    pub name: &'static str,
    pub datum: Datum,
    pub line: u32,
    pub column: u32,
}

/// One command, ready to run.
///
/// Arguments are fetched by the names in the declaration. Fetching a required argument that was
/// not declared, or as the wrong kind, is a bug in the component, and panics.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// The component's position in the vocabulary.
    pub component: usize,
    /// The command's position in [`all_commands`](crate::ComponentSyntax::all_commands).
    pub verb: usize,
    /// Which instance of the component.
    pub index: Index,
    /// Whether it ended in `&`.
    pub background: bool,
    /// Where it stands.
    pub place: Place,
    pub(crate) arguments: Vec<Argument>,
}

impl Command {
    fn argument(&self, name: &str) -> Option<&Argument> {
        self.arguments.iter().find(|argument| argument.name == name)
    }

    fn datum(&self, name: &str) -> Option<&Datum> {
        self.argument(name).map(|argument| &argument.datum)
    }

    /// Whether an optional argument or flag was given.
    pub fn has(&self, name: &str) -> bool {
        self.argument(name).is_some()
    }

    /// A hex number, count or code; a time, in picoseconds; or a switch, as 0 or 1.
    pub fn optional_integer(&self, name: &str) -> Option<u64> {
        match self.datum(name)? {
            Datum::Integer(integer) => Some(*integer),
            _ => None,
        }
    }

    /// Like [`optional_integer`](Self::optional_integer), for a required argument.
    pub fn integer(&self, name: &str) -> u64 {
        self.optional_integer(name).unwrap_or_else(|| panic!("no integer argument `{name}`"))
    }

    /// A switch.
    pub fn is_on(&self, name: &str) -> bool {
        self.integer(name) == 1
    }

    /// A list of hex numbers, counts or codes; empty if it was left out.
    pub fn integers(&self, name: &str) -> &[u64] {
        match self.datum(name) {
            Some(Datum::Integers(integers)) => integers,
            _ => &[],
        }
    }

    /// A period or a quantity.
    pub fn quantity(&self, name: &str) -> Quantity {
        match self.datum(name) {
            Some(Datum::Quantity(quantity)) => **quantity,
            _ => panic!("no quantity argument `{name}`"),
        }
    }

    /// A word, target or text, or a choice as it is declared; empty if it was left out.
    pub fn text(&self, name: &str) -> &str {
        match self.datum(name) {
            Some(Datum::Text(text)) => text,
            _ => "",
        }
    }

    /// A value.
    pub fn value(&self, name: &str) -> Value {
        let value = self.datum(name).and_then(Datum::to_value);
        value.unwrap_or_else(|| panic!("no value argument `{name}`"))
    }

    /// A list of values, words or choices; empty if it was left out.
    pub fn values(&self, name: &str) -> &[Value] {
        match self.datum(name) {
            Some(Datum::Values(values)) => values,
            _ => &[],
        }
    }

    /// Leaves out an argument that its component can do without.
    #[doc(hidden)]
    pub fn remove(&mut self, name: &str) {
        self.arguments.retain(|argument| argument.name != name);
    }

    /// Puts bytes at the start of its first list, without the cost of writing them as text.
    #[doc(hidden)]
    pub fn prepend(&mut self, bytes: &[u8]) {
        for argument in &mut self.arguments {
            if let Datum::Integers(list) = &mut argument.datum {
                *list = bytes.iter().map(|&byte| byte.into()).chain(list.iter().copied()).collect();
                return;
            }
        }
    }

    /// An error that points at an argument, or at the command if the argument was left out.
    pub fn error(&self, name: &str, message: impl Into<String>) -> Diagnostic {
        let mut place = self.place.clone();
        if let Some(argument) = self.argument(name) {
            (place.line, place.column) = (argument.line, argument.column);
        }
        Diagnostic::new(place, message)
    }
}
