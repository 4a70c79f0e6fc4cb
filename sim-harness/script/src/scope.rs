//! Named values, and the evaluation of expressions over them.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::expression::Expression;
use crate::{Lack, Quantity, Value, nearest};

/// A function that scripts can call. An error says what is wrong with the arguments.
pub type Function = fn(&[Value]) -> Result<Value, String>;

const BUILT_IN: [&str; 9] =
    ["MIN", "MAX", "FLOOR", "CEIL", "ABS", "RANDOM", "HAS", "DEFINED", "PROVIDED"];

/// What the configuration tells a script. Names are in upper case.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Environment {
    /// Generics, clock periods and the like.
    pub constants: BTreeMap<String, Value>,
    /// Every name that `HAS` knows, and whether the device has it.
    pub signals: BTreeMap<String, bool>,
    /// Further functions.
    pub functions: BTreeMap<&'static str, Function>,
    /// What it means that a constant is false, where that is not the lack of a feature.
    #[doc(hidden)]
    pub lacks: BTreeMap<String, Lack>,
}

/// A value, or `None` in a rehearsal for one that only simulation can tell.
pub(crate) type Known = Option<Value>;

pub(crate) struct Scope<'a> {
    environment: &'a Environment,
    provided: &'a BTreeSet<String>,
    globals: BTreeMap<Arc<str>, Known>,
    /// The globals of a device's file of procedures, which only that file sees.
    file_globals: BTreeMap<Arc<str>, Known>,
    /// Whether the running statement is in that file.
    pub is_in_procedure_file: bool,
    /// Why each value that a `LET` has made false is so.
    lacks: BTreeMap<Arc<str>, Lack>,
    /// Each running procedure's own names and arguments, then its loop counters.
    pub locals: Vec<(Arc<str>, Known)>,
    /// Where the running procedure's part of `locals` starts.
    pub frame: usize,
    /// What the last procedure to end gave back, if anything.
    pub returned: Option<Known>,
    /// `None` in a rehearsal.
    pub now: Option<u64>,
    pub random: fastrand::Rng,
}

impl<'a> Scope<'a> {
    pub fn new(environment: &'a Environment, provided: &'a BTreeSet<String>, seed: u64) -> Self {
        Self {
            environment,
            provided,
            globals: BTreeMap::new(),
            file_globals: BTreeMap::new(),
            is_in_procedure_file: false,
            lacks: BTreeMap::new(),
            locals: Vec::new(),
            frame: 0,
            returned: None,
            now: None,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    pub fn assign(&mut self, name: &str, value: Known) {
        let globals = if self.is_in_procedure_file {
            &mut self.file_globals
        } else {
            self.lacks.remove(name);
            &mut self.globals
        };
        let local = self.locals[self.frame..].iter_mut().rev().find(|(local, _)| **local == *name);
        match local.map(|(_, slot)| slot).or_else(|| globals.get_mut(name)) {
            Some(slot) => *slot = value,
            None => _ = globals.insert(name.into(), value),
        }
    }

    /// The global values that have been set, each with why it is false.
    pub fn into_globals(mut self) -> Vec<(String, Value, Option<Lack>)> {
        let keep = |(name, value): (Arc<str>, Known)| {
            Some((name.to_string(), value?, self.lacks.remove(&name)))
        };
        self.globals.into_iter().filter_map(keep).collect()
    }

    /// Gives the running procedure a name of its own, unless it has that one.
    pub fn declare(&mut self, name: &Arc<str>, value: Known) {
        match self.locals[self.frame..].iter_mut().rev().find(|(local, _)| local == name) {
            Some((_, slot)) => *slot = value,
            None => self.locals.insert(self.frame, (name.clone(), value)),
        }
    }

    /// Assigns the value of `expression`, and if that is false keeps why.
    pub fn define(&mut self, name: &Arc<str>, expression: &Expression, value: Known) {
        let is_false = value.as_ref().and_then(Value::as_integer) == Some(0);
        let lack = if is_false { self.lack(expression) } else { Lack::Feature };
        self.assign(name, value);
        if lack != Lack::Feature && !self.is_in_procedure_file {
            self.lacks.insert(name.clone(), lack);
        }
    }

    /// Why an expression that is false is so.
    pub fn lack(&mut self, expression: &Expression) -> Lack {
        match expression {
            Expression::Name(name) => {
                let known = self.lacks.get(name).or_else(|| self.environment.lacks.get(&**name));
                known.cloned().unwrap_or_default()
            }
            Expression::Function(function, arguments) => match (&**function, &arguments[..]) {
                ("HAS" | "DEFINED", [Expression::Name(name)]) => Lack::Unmapped(vec![name.clone()]),
                ("PROVIDED", [Expression::Name(name)]) => {
                    Lack::Unmapped(vec![format!("PROC {}", name.to_lowercase()).into()])
                }
                _ => Lack::Feature,
            },
            Expression::Binary("OR", sides) => self.lack(&sides[0]).or(self.lack(&sides[1])),
            Expression::Binary("AND", sides) => {
                let lacks = sides.iter().filter_map(|side| self.lack_if_false(side));
                lacks.reduce(Lack::and).unwrap_or_default()
            }
            _ => Lack::Feature,
        }
    }

    /// This looks at sides that a run leaves out, so it draws no random number and gives no error.
    fn lack_if_false(&mut self, expression: &Expression) -> Option<Lack> {
        let random = self.random.clone();
        let truth = self.condition(expression);
        self.random = random;
        (truth == Ok(Some(false))).then(|| self.lack(expression))
    }

    fn look_up(&self, name: &str) -> Option<Known> {
        let local = self.locals[self.frame..].iter().rev().find(|(local, _)| **local == *name);
        let of_file = || self.file_globals.get(name).filter(|_| self.is_in_procedure_file);
        let global = || of_file().or_else(|| self.globals.get(name));
        if let Some(value) = local.map(|(_, value)| value).or_else(global) {
            return Some(value.clone());
        }
        match name {
            "NOW" => Some(self.now.map(|now| Quantity::picoseconds(now).into())),
            "TRUE" | "ON" | "FALSE" | "OFF" => Some(Some(matches!(name, "TRUE" | "ON").into())),
            _ => self.environment.constants.get(name).cloned().map(Some),
        }
    }

    pub fn condition(&mut self, expression: &Expression) -> Result<Option<bool>, String> {
        match self.evaluate(expression)? {
            None => Ok(None),
            Some(value) => Ok(Some(integer(&value)? != 0)),
        }
    }

    pub fn evaluate(&mut self, expression: &Expression) -> Result<Known, String> {
        Ok(match expression {
            Expression::Invalid => None,
            Expression::Constant(value) => Some(value.clone()),
            Expression::Name(name) => self.look_up(name).ok_or_else(|| {
                let variables = self.locals.iter().map(|(name, _)| name).chain(self.globals.keys());
                let constants = self.environment.constants.keys().map(String::as_str);
                unknown("value", name, variables.map(|name| &**name).chain(constants))
            })?,
            Expression::Returned(procedure) => {
                self.returned.clone().ok_or_else(|| format!("{procedure} returned no value"))?
            }
            Expression::Not(inner) => self.condition(inner)?.map(|truth| (!truth).into()),
            Expression::Binary(operator @ ("AND" | "OR"), sides) => {
                let decisive = Some(*operator == "OR");
                let left = self.condition(&sides[0])?;
                let right = if left == decisive { left } else { self.condition(&sides[1])? };
                if right == decisive { right } else { left.and(right) }.map(Value::from)
            }
            Expression::Binary(operator, sides) => {
                match self.evaluate(&sides[0])?.zip(self.evaluate(&sides[1])?) {
                    Some((left, right)) => Some(apply(operator, &left, &right)?),
                    None => None,
                }
            }
            Expression::Function(name, arguments) => self.call(name, arguments)?,
        })
    }

    fn call(&mut self, function: &str, arguments: &[Expression]) -> Result<Known, String> {
        let Environment { signals, functions, .. } = self.environment;
        match (function, arguments) {
            ("DEFINED", [Expression::Name(name)]) => {
                return Ok(Some(self.look_up(name).is_some().into()));
            }
            ("PROVIDED", [Expression::Name(name)]) => {
                return Ok(Some(self.provided.contains(&**name).into()));
            }
            // A misspelt signal must not quietly switch off the checks that it guards.
            ("HAS", [Expression::Name(name)]) => {
                let known = signals.keys().map(String::as_str);
                let mapped = signals.get(&**name).ok_or_else(|| unknown("signal", name, known))?;
                return Ok(Some((*mapped).into()));
            }
            ("DEFINED" | "HAS" | "PROVIDED", _) => {
                return Err(format!("{function} takes one name"));
            }
            _ if BUILT_IN.contains(&function) || functions.contains_key(function) => {}
            _ => {
                let known = BUILT_IN.into_iter().chain(functions.keys().copied());
                return Err(unknown("function", function, known));
            }
        }
        let values: Result<Vec<Known>, _> =
            arguments.iter().map(|one| self.evaluate(one)).collect();
        let Some(values) = values?.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        Ok(Some(match (function, &values[..]) {
            ("MIN" | "MAX", [first, rest @ ..]) => {
                let better = if function == "MIN" { Ordering::Less } else { Ordering::Greater };
                let pick = |best, next| Ok(if order(next, best)? == better { next } else { best });
                rest.iter().try_fold::<_, _, Result<_, String>>(first, pick)?.clone()
            }
            ("FLOOR", [value]) => quantity(value)?.floor().into(),
            ("CEIL", [value]) => quantity(value)?.ceil().into(),
            ("ABS", [value]) if quantity(value)? >= Quantity::integer(0) => value.clone(),
            ("ABS", [value]) => apply("-", &Value::integer(0), value)?,
            ("RANDOM", [low, high]) => {
                let (low, high) = (integer(low)?, integer(high)?);
                if low > high {
                    return Err(format!("RANDOM has no number from {low} to {high}"));
                }
                return Ok(self.now.map(|_| Value::integer(self.random.i128(low..=high))));
            }
            _ => match functions.get(function) {
                Some(body) => body(&values)?,
                None => return Err(format!("{function} does not take {} values", values.len())),
            },
        }))
    }
}

fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let hint = nearest(name, known).map(|name| format!("; did you mean `{name}`?"));
    format!("no {what} is named `{name}`{}", hint.unwrap_or_default())
}

fn quantity(value: &Value) -> Result<Quantity, String> {
    value.as_quantity().ok_or_else(|| format!("expected a number, found the text `{value}`"))
}

fn integer(value: &Value) -> Result<i128, String> {
    value.as_integer().ok_or_else(|| format!("expected a whole number, found `{value}`"))
}

fn order(left: &Value, right: &Value) -> Result<Ordering, String> {
    let order = quantity(left)?.partial_cmp(&quantity(right)?);
    order.ok_or_else(|| format!("`{left}` and `{right}` have different units"))
}

fn apply(operator: &str, left: &Value, right: &Value) -> Result<Value, String> {
    if let ("==" | "!=", Value::Text(left), Value::Text(right)) = (operator, left, right) {
        return Ok((left.eq_ignore_ascii_case(right) == (operator == "==")).into());
    }
    let compare = |test: fn(Ordering) -> bool| Ok(test(order(left, right)?).into());
    let result = match operator {
        "==" => return compare(Ordering::is_eq),
        "!=" => return compare(Ordering::is_ne),
        "<" => return compare(Ordering::is_lt),
        "<=" => return compare(Ordering::is_le),
        ">" => return compare(Ordering::is_gt),
        ">=" => return compare(Ordering::is_ge),
        "+" => order(left, right).and(quantity(left))?.checked_add(quantity(right)?),
        "-" => order(left, right).and(quantity(left))?.checked_sub(quantity(right)?),
        "*" => quantity(left)?.checked_mul(quantity(right)?),
        "/" => quantity(left)?.checked_div(quantity(right)?),
        _ => bitwise(operator, integer(left)?, integer(right)?).map(Quantity::integer),
    };
    let result = result.map(Value::Number);
    result.ok_or_else(|| format!("`{left} {operator} {right}` overflows or divides by zero"))
}

fn bitwise(operator: &str, left: i128, right: i128) -> Option<i128> {
    let shift = || u32::try_from(right).ok().filter(|&shift| shift < 120);
    match operator {
        "%" => left.checked_rem_euclid(right),
        "&" => Some(left & right),
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "<<" => left.checked_mul(1 << shift()?).filter(|value| value.unsigned_abs() < 1 << 120),
        _ => Some(left >> shift()?),
    }
}
