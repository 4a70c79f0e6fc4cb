//! The grammar of expressions.

use std::sync::Arc;

use spwsim_text::abridged;

use crate::lexer::{in_name, is_name, prefixed_hex};
use crate::{Quantity, Value};

/// The most operands and operators in one expression, which also bounds its depth.
const SIZE_LIMIT: u32 = 200;

/// Binary operators, from the loosest to the tightest. A longer one precedes its prefix.
const LEVELS: [&[&str]; 8] = [
    &["OR"],
    &["AND"],
    &["==", "!=", "<=", ">=", "<", ">"],
    &["|", "^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
/// `NOT` binds like a comparison's left-hand side.
const NOT_LEVEL: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Constant(Value),
    /// In upper case.
    Name(Arc<str>),
    Not(Box<Self>),
    Binary(&'static str, Box<[Self; 2]>),
    Function(Arc<str>, Vec<Self>),
    /// What the procedure of this name, which has just been called, gave back.
    Returned(Arc<str>),
    /// Stands for one that had an error, so that no second error follows from it.
    Invalid,
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut reader = Reader { rest: text, size: 0 };
        let expression = reader.binary(0)?;
        if reader.rest.trim().is_empty() { Ok(expression) } else { reader.expected("an operator") }
    }
}

struct Reader<'a> {
    rest: &'a str,
    size: u32,
}

impl<'a> Reader<'a> {
    fn expected<T>(&self, what: &str) -> Result<T, String> {
        Err(match self.rest.trim() {
            "" => format!("expected {what} at the end of the expression"),
            rest => format!("expected {what} at `{}`", abridged(rest)),
        })
    }

    fn word(&self) -> &'a str {
        let rest = self.rest.trim_start();
        &rest[..rest.find(|c| !in_name(c)).unwrap_or(rest.len())]
    }

    fn skip(&mut self, length: usize) {
        self.rest = &self.rest.trim_start()[length..];
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let rest = self.rest.trim_start();
        let found = if is_name(symbol) {
            self.word().eq_ignore_ascii_case(symbol)
        } else {
            let shift = matches!(symbol, "<" | ">") && rest.starts_with(&symbol.repeat(2));
            rest.starts_with(symbol) && !shift
        };
        if found {
            self.skip(symbol.len());
        }
        found
    }

    fn grow(&mut self) -> Result<(), String> {
        self.size += 1;
        if self.size > SIZE_LIMIT {
            return Err(format!("the expression has over {SIZE_LIMIT} parts; split it with LET"));
        }
        Ok(())
    }

    fn binary(&mut self, level: usize) -> Result<Expression, String> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        if level == NOT_LEVEL && self.eat("NOT") {
            self.grow()?;
            return Ok(Expression::Not(Box::new(self.binary(level)?)));
        }
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = Expression::Binary(operator, Box::new([left, self.binary(level + 1)?]));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expression, String> {
        self.grow()?;
        self.eat("$");
        if self.eat("-") {
            let zero = Expression::Constant(Value::integer(0));
            return Ok(Expression::Binary("-", Box::new([zero, self.operand()?])));
        }
        if self.eat("(") {
            let inner = self.binary(0)?;
            return if self.eat(")") { Ok(inner) } else { self.expected("`)`") };
        }
        if self.eat("\"") {
            let Some((text, rest)) = self.rest.split_once('"') else {
                return self.expected("`\"`");
            };
            self.rest = rest;
            return Ok(Expression::Constant(text.into()));
        }
        let word = self.word();
        if let Some(number) = self.number() {
            return Ok(Expression::Constant(number.into()));
        } else if !is_name(word) {
            return self.expected("a number, a name or `(`");
        }
        self.skip(word.len());
        let name = word.to_ascii_uppercase().into();
        if !self.eat("(") {
            return Ok(Expression::Name(name));
        }
        let mut arguments = vec![self.binary(0)?];
        while self.eat(",") {
            arguments.push(self.binary(0)?);
        }
        if self.eat(")") { Ok(Expression::Function(name, arguments)) } else { self.expected("`)`") }
    }

    fn number(&mut self) -> Option<Quantity> {
        let rest = self.rest.trim_start();
        let end = rest.find(|c| !in_name(c) && !matches!(c, '#' | '"')).unwrap_or(rest.len());
        if let Some(hex) = prefixed_hex(&rest[..end]) {
            self.skip(end);
            return Some(Quantity::integer(hex));
        }
        let (number, after) = Quantity::leading_decimal(rest)?;
        self.rest = after;
        let after = after.trim_start();
        let letters =
            after.find(|c: char| !c.is_alphabetic() && !in_name(c)).unwrap_or(after.len());
        // `Mb/s` is one unit, while `ns/2` is a unit and a division.
        for length in [letters + 2, letters] {
            if let Some(unit) = after.get(..length).and_then(Quantity::unit) {
                self.skip(length);
                return number.checked_mul(unit);
            }
        }
        Some(number)
    }
}
