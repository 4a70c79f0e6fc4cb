//! What a name in a script stands for.

use std::fmt;
use std::sync::Arc;

use crate::Quantity;

/// A named value or the result of an expression. Conditions are the numbers 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// A number, time or frequency.
    Number(Quantity),
    /// Text.
    Text(Arc<str>),
}

impl Value {
    /// A plain whole number.
    pub fn integer(value: impl Into<i128>) -> Self {
        Self::Number(Quantity::integer(value))
    }

    /// The quantity, unless this is text.
    pub fn as_quantity(&self) -> Option<Quantity> {
        match self {
            Self::Number(quantity) => Some(*quantity),
            Self::Text(_) => None,
        }
    }

    /// The value, if it is a plain whole number.
    pub fn as_integer(&self) -> Option<i128> {
        self.as_quantity()?.as_integer()
    }
}

impl From<Quantity> for Value {
    fn from(quantity: Quantity) -> Self {
        Self::Number(quantity)
    }
}

impl From<bool> for Value {
    fn from(condition: bool) -> Self {
        Self::integer(condition)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(quantity) => quantity.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}
