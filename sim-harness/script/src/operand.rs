//! The words after a command, and what each kind of argument makes of one.

use std::sync::Arc;

use spwsim_text::abridged;

use crate::command::Datum;
use crate::expression::Expression;
use crate::lexer::{Token, bare_hex, is_name, joined, prefixed_hex, unquoted, wide_hex};
use crate::{Diagnostic, Kind, Place, Quantity, Value};

/// The shortest and the longest period, in picoseconds.
const PERIODS: std::ops::RangeInclusive<u64> = 10..=10_000_000_000_000;
/// The longest time, in picoseconds. Sums of a few such times still fit in 64 bits.
const LONGEST_TIME: u64 = 1 << 60;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Word(Box<str>),
    Quoted(Arc<str>),
    Computed(Box<Expression>),
}

#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub form: Form,
    pub line: u32,
    pub column: u32,
}

impl Operand {
    /// Groups tokens: a number with the unit after it, and everything between brackets.
    pub fn read_all(mut tokens: &[Token], place: &Place) -> Result<Vec<Self>, Diagnostic> {
        let mut operands = Vec::with_capacity(tokens.len());
        while let [Token { text, line, column }, ..] = *tokens {
            let mut length = 1;
            let form = if text.starts_with(['(', '$']) {
                length = bracketed(tokens, '(', ')');
                let expression = Expression::parse(&joined(&tokens[..length]));
                let place = Place { line, column, ..place.clone() };
                Form::Computed(Box::new(expression.map_err(|why| Diagnostic::new(place, why))?))
            } else if let Some(text) = unquoted(text) {
                Form::Quoted(text.into())
            } else {
                let number = text.starts_with(|c: char| c.is_ascii_digit() || ".-".contains(c));
                if number && tokens.get(1).is_some_and(|next| Quantity::unit(next.text).is_some()) {
                    length = 2;
                }
                Form::Word(joined(&tokens[..length]).into())
            };
            operands.push(Self { form, line, column });
            tokens = &tokens[length..];
        }
        Ok(operands)
    }

    pub fn is_word(&self, keyword: &str) -> bool {
        matches!(&self.form, Form::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    /// Refuses words that read as the rest of an expression that `operands[0]` has begun. Where a
    /// description or a list may follow, they would silently become a part of that.
    pub fn refuse_loose_operator(operands: &[Self], place: &Place) -> Result<(), Diagnostic> {
        let [_, Self { form: Form::Word(word), line, column }, rest @ ..] = operands else {
            return Ok(());
        };
        let is_sign = |c: char| "+-*/%&|^".contains(c);
        let compares = |word: &str| word.starts_with(['=', '<', '>']) || word.starts_with("!=");
        let is_value =
            |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || "($".contains(c));
        let value_follows = rest.first().is_some_and(|next| match &next.form {
            Form::Word(word) => is_value(word),
            Form::Computed(_) => true,
            Form::Quoted(_) => false,
        });
        let (head, tail) = word.split_at(word.find(['(', '$']).unwrap_or(word.len()));
        let continues = if ["AND", "OR", "XOR"].iter().any(|one| head.eq_ignore_ascii_case(one)) {
            // In lower case these also start sentences.
            let is_formula = |one: &Self| match &one.form {
                Form::Word(word) => compares(word) || word.contains(['(', '=', '<', '>']),
                other => matches!(other, Form::Computed(_)),
            };
            matches!(head, "AND" | "OR" | "XOR")
                || !tail.is_empty()
                || value_follows
                || rest.len() == 1
                || rest.iter().take(3).any(is_formula)
        } else if word.starts_with(is_sign) {
            let after = word.trim_start_matches(is_sign);
            matches!(&**word, "&&" | "||") || is_value(after) || (after.is_empty() && value_follows)
        } else {
            compares(word)
        };
        if !continues {
            return Ok(());
        }
        let message = format!("`{}` is outside the expression before it", abridged(word));
        Err(Diagnostic::new(Place { line: *line, column: *column, ..place.clone() }, message)
            .with_help("put the whole expression in one pair of brackets, or this word in quotes"))
    }

    /// The operand as an argument of a procedure or an item of a loop.
    pub fn into_expression(self) -> Expression {
        match self.form {
            Form::Word(word) => Expression::Constant(plain_value(&word)),
            Form::Quoted(text) => Expression::Constant(Value::Text(text)),
            Form::Computed(expression) => *expression,
        }
    }
}

/// How many tokens it takes to close the brackets that the first one opens; all, if none does.
pub(crate) fn bracketed(tokens: &[Token], open: char, close: char) -> usize {
    let mut depth = 0;
    let closing = tokens.iter().position(|token| {
        depth += token.text.matches(open).count() as isize;
        depth -= token.text.matches(close).count() as isize;
        depth <= 0
    });
    closing.map_or(tokens.len(), |position| position + 1)
}

/// A number if the word reads as one, or else the word.
fn plain_value(word: &str) -> Value {
    let number = prefixed_hex(word).map(Quantity::integer).or_else(|| word.parse().ok());
    number.map_or_else(|| word.into(), Value::Number)
}

/// What `kind` makes of a word as it is written, or of text that a name stands for.
pub(crate) fn read_word(kind: Kind, word: &str) -> Option<Datum> {
    let hex = || prefixed_hex(word).or_else(|| bare_hex(word)).map(Quantity::integer);
    let is = |name: &str| word.eq_ignore_ascii_case(name);
    match kind {
        Kind::Time | Kind::Period | Kind::Quantity | Kind::Count(_) => {
            read_number(kind, plain_value(word).as_quantity()?)
        }
        Kind::Address if is_name(word) => Some(Datum::Text(word.into())),
        Kind::Hex(_) | Kind::Address => read_number(kind, hex()?),
        Kind::Code(codes) => match codes.names.iter().find(|(name, _)| is(name)) {
            Some(&(_, code)) => Some(Datum::Integer(code)),
            None => read_number(kind, hex()?),
        },
        Kind::Wide(codes) if hex().is_none() => {
            read_word(Kind::Code(codes), word).or_else(|| wide_hex(word).map(Datum::Integers))
        }
        Kind::Wide(codes) => read_word(Kind::Code(codes), word),
        Kind::Switch => (is("ON") || is("OFF")).then(|| Datum::Integer(is("ON").into())),
        Kind::Choice(words) => {
            words.iter().find(|choice| is(choice)).map(|&choice| Datum::Text(choice.into()))
        }
        Kind::Target => is_name(word).then(|| Datum::Text(word.to_ascii_uppercase().into())),
        Kind::Word | Kind::Text => Some(Datum::Text(word.into())),
        Kind::Value => Some(plain_value(word).into()),
        Kind::Flag => None,
    }
}

/// What `kind` makes of a number.
pub(crate) fn read_number(kind: Kind, number: Quantity) -> Option<Datum> {
    let whole = |valid: &dyn Fn(u64) -> bool| {
        u64::try_from(number.as_integer()?).ok().filter(|&whole| valid(whole)).map(Datum::Integer)
    };
    match kind {
        Kind::Time => number.as_picoseconds().filter(|&ps| ps <= LONGEST_TIME).map(Datum::Integer),
        Kind::Period => {
            let period = number.as_period()?;
            PERIODS.contains(&period.as_picoseconds()?).then(|| Value::Number(period).into())
        }
        Kind::Quantity | Kind::Value => Some(Value::Number(number).into()),
        Kind::Hex(bits) => whole(&|value| value.checked_shr(bits).unwrap_or(0) == 0),
        Kind::Address => whole(&|_| true),
        Kind::Count(most) => whole(&|value| value <= most),
        Kind::Code(codes) => whole(&codes.valid),
        Kind::Wide(codes) => match u128::try_from(number.as_integer()?).ok()? {
            wide if wide >> 64 != 0 => {
                Some(Datum::Integers([wide as u64, (wide >> 64) as u64].into()))
            }
            _ => whole(&codes.valid),
        },
        Kind::Switch => whole(&|value| value <= 1),
        Kind::Choice(_) | Kind::Word | Kind::Text => read_word(kind, &number.to_string()),
        Kind::Target | Kind::Flag => None,
    }
}
