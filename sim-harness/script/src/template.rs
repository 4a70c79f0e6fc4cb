//! A command as it is written, and how its operands meet its parameters.

use std::sync::Arc;

use crate::command::{Argument, Datum};
use spwsim_text::abridged;

use crate::expression::Expression;
use crate::lexer::{Token, bracketed_index, is_name, joined, strip_last};
use crate::operand::{Form, Operand, bracketed, read_number, read_word};
use crate::scope::Known;
use crate::{
    Command, ComponentSyntax, Diagnostic, Diagnostics, Index, Kind, Parameter, Place, Value,
};

type Evaluate<'a> = &'a mut dyn FnMut(&Expression) -> Result<Known, String>;

/// A command that may hold expressions.
#[derive(Debug)]
pub(crate) struct Template {
    /// The command without its arguments.
    pub outline: Command,
    index: Option<Expression>,
    parameters: Vec<Parameter>,
    operands: Vec<Operand>,
    usage: String,
    /// Where a missing argument should have been.
    end: (u32, u32),
}

/// What binding a template gave.
pub(crate) struct Bound {
    pub command: Command,
    /// False if an operand's value was not known, so that arguments are missing.
    pub complete: bool,
}

fn error_at(place: &Place, token: &Token, message: String) -> Diagnostic {
    Diagnostic::new(Place { line: token.line, column: token.column, ..place.clone() }, message)
}

impl Template {
    pub fn read(
        mut tokens: Vec<Token>,
        place: Place,
        vocabulary: &[ComponentSyntax],
    ) -> Result<Self, Diagnostic> {
        let last = tokens[tokens.len() - 1];
        let end = (last.line, last.column + last.text.chars().count() as u32);
        let head_length = bracketed(&tokens, '[', ']');
        let head = joined(&tokens[..head_length]);
        let (name, index) = bracketed_index(&head);
        let named = |names: &[&str], name: &str| names.iter().any(|n| n.eq_ignore_ascii_case(name));
        let Some(component) = vocabulary.iter().position(|one| named(&one.names, name)) else {
            let names = vocabulary
                .iter()
                .flat_map(|one| one.names.iter().copied())
                .chain(crate::statements().map(|statement| statement.0));
            let message = format!("expected a component or a keyword, found `{}`", abridged(name));
            return Err(Diagnostic::new(place, message).with_nearest(name, names));
        };
        let syntax = &vocabulary[component];
        let name = syntax.names[0];
        if index.is_some() && !syntax.indexed {
            return Err(Diagnostic::new(place, format!("{name} takes no index")));
        }
        let (fixed_index, index) =
            read_index(index).map_err(|why| Diagnostic::new(place.clone(), why))?;
        tokens.drain(..head_length);

        let common =
            |token: &Token| syntax.common_commands.iter().any(|c| named(&c.names, token.text));
        let subject = syntax.subject.filter(|_| !tokens.first().is_some_and(common));
        let Some(&verb_token) = tokens.get(usize::from(subject.is_some())) else {
            let subject = subject.map(|subject| format!("{subject} and ")).unwrap_or_default();
            let names: Vec<_> = syntax.commands.iter().map(|command| command.names[0]).collect();
            let place = Place { line: end.0, column: end.1, ..place };
            return Err(Diagnostic::new(
                place,
                format!("expected {subject}a command after {name}"),
            )
            .with_help(format!("{name} has {}", names.join(", "))));
        };
        let callable = if subject.is_some() { syntax.commands.len() } else { usize::MAX };
        let commands = || syntax.all_commands().take(callable).enumerate();
        let Some((verb, command)) = commands().find(|(_, c)| named(&c.names, verb_token.text))
        else {
            let names = commands().flat_map(|(_, command)| command.names.iter().copied());
            let message =
                format!("expected a command of {name}, found `{}`", abridged(verb_token.text));
            return Err(error_at(&place, &verb_token, message).with_nearest(verb_token.text, names));
        };
        tokens.remove(usize::from(subject.is_some()));

        let background = command.background && strip_last(&mut tokens, '&');
        let own = subject.iter().chain(&command.parameters);
        let parameters: Vec<_> = own.chain(command.common_options).copied().collect();
        let operands = match (&parameters[..], tokens.first()) {
            ([Parameter { kind: Kind::Text, .. }], Some(&Token { line, column, .. })) => {
                vec![Operand { form: Form::Quoted(joined(&tokens).into()), line, column }]
            }
            _ => Operand::read_all(&tokens, &place)?,
        };
        if let [Parameter { kind: Kind::Switch, .. }, Parameter { repeated: true, .. }] =
            parameters[..]
        {
            Operand::refuse_loose_operator(&operands, &place)?;
        }
        let subject = subject.map(|subject| format!("{subject} ")).unwrap_or_default();
        let usage = format!("write `{name} {subject}{command}`");
        let outline =
            Command { component, verb, index: fixed_index, background, place, arguments: vec![] };
        Ok(Self { outline, index, parameters, operands, usage, end })
    }

    /// The names of the values that the command sets.
    pub fn targets<'a>(&'a self, command: &'a Command) -> impl Iterator<Item = &'a str> {
        let targets = self.parameters.iter().filter(|one| matches!(one.kind, Kind::Target));
        targets.map(|target| command.text(target.name)).filter(|name| !name.is_empty())
    }

    pub fn has_targets(&self) -> bool {
        self.parameters.iter().any(|parameter| matches!(parameter.kind, Kind::Target))
    }

    pub fn bind(&self, evaluate: Evaluate) -> Result<Bound, Diagnostics> {
        let bound = Bound { command: self.outline.clone(), complete: true };
        let mut binder = Binder { template: self, evaluate, bound, errors: Diagnostics::default() };
        binder.bind_index();
        binder.bind_all();
        binder.errors.into_result(binder.bound)
    }
}

fn read_index(text: Option<&str>) -> Result<(Index, Option<Expression>), String> {
    Ok(match text {
        None => (Index::First, None),
        Some(name) if is_name(name) => (Index::Name(name.to_ascii_uppercase().into()), None),
        Some(text) => (Index::First, Some(Expression::parse(text)?)),
    })
}

struct Binder<'a, 'b> {
    template: &'a Template,
    evaluate: Evaluate<'b>,
    bound: Bound,
    errors: Diagnostics,
}

/// An operand with its expression worked out.
#[derive(Clone)]
enum Given<'a> {
    Word(&'a str),
    Value(Value),
    Unknown,
}

impl Given<'_> {
    fn read(&self, kind: Kind) -> Option<Datum> {
        match (self, kind) {
            (Self::Value(value), Kind::Value) => Some(value.clone().into()),
            (Self::Value(Value::Number(number)), _) => read_number(kind, *number),
            (Self::Value(Value::Text(text)), _) => read_word(kind, text),
            (Self::Word(word), _) => read_word(kind, word),
            (Self::Unknown, _) => None,
        }
    }

    /// Whether an optional parameter should take this rather than leave it to the next one.
    fn fits(&self, kind: Kind) -> bool {
        let plain = |datum| matches!(datum, Datum::Quantity(quantity) if quantity.is_plain());
        let bare_zero = matches!(kind, Kind::Time) && self.read(Kind::Quantity).is_some_and(plain);
        self.read(kind).is_some() && !bare_zero
    }
}

impl<'a> Binder<'a, '_> {
    fn error(&self, (line, column): (u32, u32), message: String) -> Diagnostic {
        Diagnostic::new(Place { line, column, ..self.template.outline.place.clone() }, message)
    }

    fn compute(&mut self, expression: &Expression, at: (u32, u32)) -> Known {
        let value = (self.evaluate)(expression).unwrap_or_else(|why| {
            self.errors.push(self.error(at, why));
            None
        });
        self.bound.complete &= value.is_some();
        value
    }

    fn bind_index(&mut self) {
        let Template { index: Some(index), outline, .. } = self.template else { return };
        let at = (outline.place.line, outline.place.column);
        match self.compute(index, at) {
            None => {}
            Some(Value::Text(name)) => {
                self.bound.command.index = Index::Name(Arc::from(name.to_ascii_uppercase()));
            }
            Some(value) => match value.as_integer().and_then(|number| number.try_into().ok()) {
                Some(number) => self.bound.command.index = Index::Number(number),
                None => self.errors.push(self.error(at, format!("`{value}` is not an index"))),
            },
        }
    }

    fn bind_all(&mut self) {
        let Template { parameters, operands, .. } = self.template;
        let option = |operand: &Operand| {
            parameters.iter().find(|one| one.keyword && operand.is_word(one.name)).copied()
        };
        let until_option = |rest: &'a [Operand]| {
            rest.split_at(rest.iter().position(|one| option(one).is_some()).unwrap_or(rest.len()))
        };
        let positional: Vec<_> = parameters.iter().filter(|one| !one.keyword).copied().collect();
        // A signal or a value may have the name of an option.
        let is_name =
            |one: &Parameter| !one.optional && matches!(one.kind, Kind::Word | Kind::Target);
        let names = positional.iter().rposition(is_name).map_or(0, |last| last + 1);
        let names = names.min(operands.len());
        let (leading, mut rest) =
            operands.split_at(names + until_option(&operands[names..]).0.len());
        self.bind_group(&positional, leading);
        while let Some((keyword, after)) = rest.split_first()
            && let Some(parameter) = option(keyword)
        {
            let (line, column) = (keyword.line, keyword.column);
            let (values, next) = until_option(after);
            if self.bound.command.has(parameter.name) {
                let message = format!("{} is given twice", parameter.name);
                self.errors.push(self.error((line, column), message));
            } else if matches!(parameter.kind, Kind::Flag) {
                let flag =
                    Argument { name: parameter.name, datum: Datum::Integer(1), line, column };
                self.bound.command.arguments.push(flag);
                self.bind_group(&[], values);
            } else {
                self.bind_group(&[Parameter { optional: false, ..parameter }], values);
            }
            rest = next;
        }
    }

    fn bind_group(&mut self, parameters: &[Parameter], operands: &'a [Operand]) {
        let mut given = Vec::with_capacity(operands.len());
        for operand in operands {
            let at = (operand.line, operand.column);
            let value = match &operand.form {
                Form::Word(word) => Given::Word(word),
                Form::Quoted(text) => Given::Value(Value::Text(text.clone())),
                Form::Computed(what) => self.compute(what, at).map_or(Given::Unknown, Given::Value),
            };
            given.push((value, at));
        }
        let mut rest = &given[..];
        for (position, parameter) in parameters.iter().enumerate() {
            let later = &parameters[position + 1..];
            let spare = rest.len() > later.iter().filter(|one| !one.optional).count();
            let wanted = |(first, _): &(Given, _)| match first {
                _ if !parameter.optional || later.is_empty() => true,
                Given::Unknown => spare,
                first => first.fits(parameter.kind),
            };
            if rest.first().is_some_and(wanted) {
                let (taken, others) =
                    rest.split_at(if parameter.repeated { rest.len() } else { 1 });
                self.bind_one(*parameter, taken);
                rest = others;
            } else if !parameter.optional {
                let message =
                    format!("{parameter} is missing: expected {}", parameter.kind.expected());
                let error = self.error(self.template.end, message);
                return self.errors.push(error.with_help(&self.template.usage));
            }
        }
        if let Some((extra, at)) = rest.first() {
            let message = format!("expected the end of the command, found {}", shown(extra));
            self.errors.push(self.error(*at, message).with_help(&self.template.usage));
        }
    }

    fn bind_one(&mut self, parameter: Parameter, taken: &[(Given, (u32, u32))]) {
        let numeric = matches!(parameter.kind, Kind::Hex(_) | Kind::Count(_) | Kind::Code(_));
        let (mut integers, mut data) = (Vec::new(), Vec::new());
        let mut keep = |datum| match datum {
            Some(Datum::Integer(integer)) if parameter.repeated && numeric => {
                integers.push(integer)
            }
            datum => data.extend(datum),
        };
        for (given, at) in taken {
            match given {
                // Text can carry a whole list into a procedure.
                Given::Value(Value::Text(words)) if parameter.repeated && numeric => {
                    let words = words.split_whitespace();
                    words.for_each(|word| keep(self.read(parameter, &Given::Word(word), *at)));
                }
                _ => keep(self.read(parameter, given, *at)),
            }
        }
        let datum = match (parameter.repeated, numeric) {
            (true, true) => Some(Datum::Integers(integers.into())),
            (true, false) => Some(Datum::Values(data.iter().filter_map(Datum::to_value).collect())),
            (false, _) => data.pop(),
        };
        let (name, (line, column)) = (parameter.name, taken[0].1);
        self.bound.command.arguments.extend(datum.map(|datum| Argument {
            name,
            datum,
            line,
            column,
        }));
    }

    fn read(&mut self, parameter: Parameter, given: &Given, at: (u32, u32)) -> Option<Datum> {
        let datum = given.read(parameter.kind);
        if datum.is_none() && !matches!(given, Given::Unknown) && !self.errors.is_full() {
            let (name, expected) = (parameter.name, parameter.kind.expected());
            let message = format!("expected {expected} for <{name}>, found {}", shown(given));
            let error = self.error(at, message).with_help(&self.template.usage);
            self.errors.push(match given {
                Given::Word(word) if word.len() > 1 && is_name(word) => {
                    error.with_nearest(word, parameter.kind.words())
                }
                _ => error,
            });
        }
        datum
    }
}

fn shown(given: &Given) -> String {
    match given {
        Given::Word(word) => format!("`{}`", abridged(word)),
        Given::Value(value) => format!("`{}`", abridged(&value.to_string())),
        Given::Unknown => "an expression".into(),
    }
}
