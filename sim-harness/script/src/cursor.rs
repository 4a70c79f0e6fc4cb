//! Walks a program, for a run or for a rehearsal.
//!
//! A rehearsal takes the same path as a run, without simulating, so that errors that depend on
//! the configuration show before any time passes. Values that only simulation can tell are
//! unknown in it: it takes both arms of a condition on one, and goes once through a long loop.

use std::ops::Range;
use std::sync::Arc;

use crate::expression::Expression;
use crate::program::{Items, LoopHeader, Operation};
use crate::scope::{Known, Scope};
use crate::template::Template;
use crate::{Command, Diagnostic, Diagnostics, Environment, Lack, Place, Program, Unit, Value};

/// The most statements that may run while simulated time stands still.
const ZERO_TIME_LIMIT: u64 = 50_000_000;
/// A rehearsal goes through every round of a loop up to this long.
const SHORT_LOOP: u64 = 64;
/// After this many statements, a rehearsal takes every loop as long.
const THOROUGH_STATEMENTS: u64 = 20_000;
/// A rehearsal gives up this many statements beyond the program's own length.
const REHEARSAL_LIMIT: u64 = 500_000;

/// What a program asks for next.
#[derive(Debug)]
pub enum Step {
    /// A command.
    Command(Arc<Command>),
    /// A `REQUIRE` is not met, for this reason, so the rest is to be skipped.
    Skip(Arc<str>),
    /// Nothing more.
    End,
}

struct Loop<'a> {
    header: &'a LoopHeader,
    body: usize,
    round: u64,
    rounds: u64,
    /// In a rehearsal, how many rounds this one stands for; 0 if that is unknown.
    stands_for: u64,
}

struct Call<'a> {
    back: usize,
    frame: usize,
    place: &'a Place,
    /// How many loops and `IF`s were open when it began.
    loops: usize,
    conditions: usize,
    /// A rehearsal has gone on past a `RETURN` that it could not decide.
    may_have_returned: bool,
}

/// A position in a running program.
pub struct Cursor<'a> {
    program: &'a Program,
    parts: std::slice::Iter<'a, Range<usize>>,
    /// The next operation, and the end of the part that it was reached from.
    position: Range<usize>,
    scope: Scope<'a>,
    loops: Vec<Loop<'a>>,
    calls: Vec<Call<'a>>,
    /// For each open `IF`, whether a rehearsal could not decide it.
    undecided: Vec<bool>,
    statements: u64,
    /// What the last unmet `REQUIRE` found missing.
    lack: Lack,
    /// Whether a rehearsal has passed a command whose arguments it could not know.
    passed_unknown: bool,
}

/// How a walk without simulation ended.
#[derive(Debug, Default)]
pub struct Walk {
    /// The reason and the lack of a `REQUIRE` that is sure to skip the rest.
    pub unmet: Option<(Arc<str>, Lack)>,
    /// Whether there were commands that could not be shown, for want of their arguments.
    pub passed_unknown: bool,
}

impl Program {
    /// Starts a run of `unit`. `seed` decides what `RANDOM` gives.
    pub fn start<'a>(
        &'a self,
        unit: &'a Unit,
        environment: &'a Environment,
        seed: u64,
    ) -> Cursor<'a> {
        Cursor {
            program: self,
            parts: unit.ranges.iter(),
            position: 0..0,
            scope: Scope::new(environment, &self.provided, seed),
            loops: Vec::new(),
            calls: Vec::new(),
            undecided: Vec::new(),
            statements: 0,
            lack: Lack::default(),
            passed_unknown: false,
        }
    }

    /// Walks `unit` without simulating. Gives the reason if a `REQUIRE` is sure to skip its rest.
    ///
    /// `visit` sees each command whose arguments are known, and how many times it is sure to run.
    pub fn rehearse(
        &self,
        unit: &Unit,
        environment: &Environment,
        errors: &mut Diagnostics,
        visit: impl FnMut(&Command, u64),
    ) -> Option<Arc<str>> {
        self.walk(unit, environment, errors, visit).unmet.map(|(reason, _)| reason)
    }

    /// Like [`rehearse`](Self::rehearse), with all that it finds.
    #[doc(hidden)]
    pub fn walk(
        &self,
        unit: &Unit,
        environment: &Environment,
        errors: &mut Diagnostics,
        mut visit: impl FnMut(&Command, u64),
    ) -> Walk {
        let (mut cursor, mut unmet) = (self.start(unit, environment, 0), None);
        while unmet.is_none()
            && cursor.statements < self.operations.len() as u64 + REHEARSAL_LIMIT
            && !errors.is_full()
        {
            match cursor.step() {
                Ok(Some(Step::Command(command))) => visit(&command, cursor.certain_rounds()),
                Ok(Some(Step::Skip(reason))) if cursor.certain_rounds() > 0 => {
                    unmet = Some((reason, cursor.lack.clone()))
                }
                Ok(Some(Step::End)) => break,
                Ok(_) => {}
                Err(found) => errors.extend(found.into_iter().map(|error| self.quote(error))),
            }
        }
        Walk { unmet, passed_unknown: cursor.passed_unknown }
    }
}

impl<'a> Cursor<'a> {
    /// Goes on to the next command. `now` is the simulated time in picoseconds.
    pub fn next(&mut self, now: u64) -> Result<Step, Diagnostics> {
        if self.scope.now.replace(now) != Some(now) {
            self.statements = 0;
        }
        loop {
            if let Some(step) = self.step()? {
                return Ok(step);
            }
        }
    }

    /// Sets a value, as `LET` does. `name` is in upper case.
    pub fn assign(&mut self, name: &str, value: Value) {
        self.scope.assign(name, Some(value));
    }

    /// Decides anew what `RANDOM` gives.
    pub fn reseed(&mut self, seed: u64) {
        self.scope.random.seed(seed);
    }

    /// The outermost `CALL` that led to the last command.
    pub fn caller(&self) -> Option<&'a Place> {
        self.calls.first().map(|call| call.place)
    }

    /// What was missing at the last [`Step::Skip`].
    #[doc(hidden)]
    pub fn lack(&self) -> &Lack {
        &self.lack
    }

    /// The global values that have been set, each with what it means that it is false.
    #[doc(hidden)]
    pub fn into_globals(self) -> Vec<(String, Value, Option<Lack>)> {
        self.scope.into_globals()
    }

    fn rehearsing(&self) -> bool {
        self.scope.now.is_none()
    }

    fn certain_rounds(&self) -> u64 {
        let may_have_returned = self.calls.iter().any(|call| call.may_have_returned);
        let certain = u64::from(!may_have_returned && !self.undecided.contains(&true));
        self.loops.iter().fold(certain, |rounds, outer| rounds.saturating_mul(outer.stands_for))
    }

    /// Whether every call of the running procedure that begins as this one did comes here, once.
    fn is_certain_in_call(&self) -> bool {
        self.calls.last().is_some_and(|call| {
            !call.may_have_returned
                && !self.undecided[call.conditions..].contains(&true)
                && self.loops[call.loops..].iter().all(|inner| inner.stands_for == 1)
        })
    }

    /// Does one operation. After an error the cursor is still fit to go on.
    fn step(&mut self) -> Result<Option<Step>, Diagnostics> {
        while self.calls.is_empty() && self.position.is_empty() {
            let Some(part) = self.parts.next() else { return Ok(Some(Step::End)) };
            self.position = part.clone();
        }
        let (operation, place) = &self.program.operations[self.position.start];
        let error = |why: String| Diagnostics::from(Diagnostic::new(place.clone(), why));
        self.scope.is_in_procedure_file = self.position.start < self.program.scripts_start;
        self.position.start += 1;
        self.statements += 1;
        if self.statements > ZERO_TIME_LIMIT {
            return Err(error(format!(
                "the limit of {ZERO_TIME_LIMIT} statements in no simulated time was passed; \
                 put a SYNC or a WAIT in the loop"
            )));
        }
        match operation {
            Operation::Command(command) => return Ok(Some(Step::Command(command.clone()))),
            Operation::Template(template) => return self.fill_in(template),
            Operation::Local(name, expression) => {
                let value = self.scope.evaluate(expression);
                let certain = self.is_certain_in_call();
                self.scope.declare(name, value.clone().ok().flatten().filter(|_| certain));
                value.map_err(error)?;
            }
            Operation::Let(name, expression) => {
                let value = self.scope.evaluate(expression);
                let certain = self.certain_rounds() == 1;
                self.scope.define(
                    name,
                    expression,
                    value.clone().ok().flatten().filter(|_| certain),
                );
                value.map_err(error)?;
            }
            Operation::Require(condition, reason) => {
                if self.scope.condition(condition).map_err(error)? == Some(false) {
                    self.lack = self.scope.lack(condition);
                    return Ok(Some(Step::Skip(reason.clone())));
                }
            }
            Operation::If { condition, otherwise } => {
                let truth = self.scope.condition(condition);
                self.undecided.push(!matches!(truth, Ok(Some(_))));
                if truth.map_err(error)? == Some(false) {
                    self.position.start = *otherwise;
                }
            }
            Operation::Else { .. } if self.undecided.last() == Some(&true) => {}
            Operation::Else { end: target } | Operation::Jump(target) => {
                self.position.start = *target
            }
            Operation::EndIf => _ = self.undecided.pop(),
            Operation::Loop { header, end } => self.enter_loop(header, *end).map_err(error)?,
            Operation::Next => self.next_round().map_err(error)?,
            Operation::Call(procedure, arguments) => {
                let values: Result<Vec<Known>, _> =
                    arguments.iter().map(|argument| self.scope.evaluate(argument)).collect();
                self.scope.returned = Some(None);
                let values = values.map_err(error)?;
                self.calls.push(Call {
                    back: self.position.start,
                    frame: self.scope.frame,
                    place,
                    loops: self.loops.len(),
                    conditions: self.undecided.len(),
                    may_have_returned: false,
                });
                self.scope.frame = self.scope.locals.len();
                self.scope.locals.extend(procedure.parameters.iter().cloned().zip(values));
                self.position.start = procedure.entry;
            }
            Operation::Return(expression) => {
                let value = expression.as_ref().map(|one| self.scope.evaluate(one)).transpose();
                self.leave_procedure(value.clone().unwrap_or(Some(None)));
                value.map_err(error)?;
            }
        }
        Ok(None)
    }

    fn leave_procedure(&mut self, value: Option<Known>) {
        let call = self.calls.last_mut().expect("only a call reaches a procedure's body");
        let is_undecided = self.undecided[call.conditions..].contains(&true)
            || self.loops[call.loops..].iter().any(|inner| inner.stands_for != 1);
        if is_undecided {
            call.may_have_returned = true;
            return;
        }
        self.scope.returned = if call.may_have_returned { Some(None) } else { value };
        self.loops.truncate(call.loops);
        self.undecided.truncate(call.conditions);
        self.scope.locals.truncate(self.scope.frame);
        (self.scope.frame, self.position.start) = (call.frame, call.back);
        self.calls.pop();
    }

    fn fill_in(&mut self, template: &Template) -> Result<Option<Step>, Diagnostics> {
        let bound = template.bind(&mut |expression| self.scope.evaluate(expression))?;
        if self.rehearsing() {
            template.targets(&bound.command).for_each(|name| self.scope.assign(name, None));
        }
        self.passed_unknown |= !bound.complete;
        Ok(bound.complete.then(|| Step::Command(Arc::new(bound.command))))
    }

    fn enter_loop(&mut self, header: &'a LoopHeader, end: usize) -> Result<(), String> {
        let body = std::mem::replace(&mut self.position.start, end);
        let rounds = match &header.items {
            Items::List(items) => Some(items.len() as u64),
            Items::Count(count) => self.count(count)?,
        };
        let long = |rounds| rounds > SHORT_LOOP || self.statements > THOROUGH_STATEMENTS;
        let (rounds, stands_for) = match rounds {
            Some(0) => return Ok(()),
            Some(rounds) if self.rehearsing() && long(rounds) => (1, rounds),
            Some(rounds) => (rounds, 1),
            None => (1, 0),
        };
        self.loops.push(Loop { header, body, round: 0, rounds, stands_for });
        self.scope.locals.push((header.name.clone(), None));
        self.next_round()
    }

    fn count(&mut self, count: &Expression) -> Result<Option<u64>, String> {
        let Some(value) = self.scope.evaluate(count)? else { return Ok(None) };
        let count = value.as_integer().and_then(|count| count.try_into().ok());
        count.map(Some).ok_or_else(|| format!("expected a whole number of rounds, found `{value}`"))
    }

    fn next_round(&mut self) -> Result<(), String> {
        let current = self.loops.last_mut().expect("only a loop reaches its end");
        if current.round == current.rounds {
            self.loops.pop();
            self.scope.locals.pop();
            return Ok(());
        }
        let round = current.round;
        current.round += 1;
        self.position.start = current.body;
        let value = match &current.header.items {
            _ if current.stands_for != 1 || current.header.name.is_empty() => None,
            Items::Count(_) => Some(Value::integer(round)),
            Items::List(items) => self.scope.evaluate(&items[round as usize])?,
        };
        self.scope.locals.last_mut().expect("a loop has a counter").1 = value;
        Ok(())
    }
}
