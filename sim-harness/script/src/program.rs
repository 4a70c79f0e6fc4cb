//! A script after parsing: a flat list of operations with jumps.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::expression::Expression;
use crate::lexer::{in_name, joined, logical_lines};
use crate::template::Template;
use crate::{Command, Diagnostic, Diagnostics, Place, Source};

#[derive(Debug)]
pub(crate) enum Operation {
    Command(Arc<Command>),
    /// A command that computes an argument or sets a value.
    Template(Box<Template>),
    Let(Arc<str>, Box<Expression>),
    /// Like `Let`, for a name that is the running procedure's own.
    Local(Arc<str>, Box<Expression>),
    Require(Box<Expression>, Arc<str>),
    /// Goes to `otherwise` if the condition is false. An `EndIf` closes both arms.
    If {
        condition: Box<Expression>,
        otherwise: usize,
    },
    Else {
        end: usize,
    },
    EndIf,
    /// `end` follows the loop's `Next`.
    Loop {
        header: Box<LoopHeader>,
        end: usize,
    },
    Next,
    /// Steps over a procedure's body.
    Jump(usize),
    Call(Arc<Procedure>, Box<[Expression]>),
    /// A `RETURN`, or the end of a procedure.
    Return(Option<Box<Expression>>),
}

impl Operation {
    /// Its command, if it is one. The arguments may be missing.
    fn outline(&self) -> Option<&Command> {
        match self {
            Self::Command(command) => Some(command),
            Self::Template(template) => Some(&template.outline),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) struct LoopHeader {
    pub name: Arc<str>,
    pub items: Items,
}

#[derive(Debug)]
pub(crate) enum Items {
    Count(Expression),
    List(Vec<Expression>),
}

#[derive(Debug)]
pub(crate) struct Procedure {
    pub parameters: Vec<Arc<str>>,
    pub entry: usize,
    /// Whether it has a `RETURN` with a value.
    pub returns: bool,
}

/// A test case, as its `TB REF` line names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The first word.
    pub id: String,
    /// The other words.
    pub title: String,
    /// Where the line stands.
    pub place: Place,
}

impl Reference {
    /// The case that a `TB REF` command starts.
    pub fn of(command: &Command) -> Self {
        let text = command.text("text");
        let (id, title) = text.split_once(' ').unwrap_or((text, ""));
        Self { id: id.into(), title: title.into(), place: command.place.clone() }
    }
}

/// What runs on one fresh device: an independent case, or else the whole script.
#[derive(Clone, Debug)]
pub struct Unit {
    /// Whether this is one of a file's `INDEPENDENT_CASES`.
    pub independent: bool,
    /// The cases that it names outside any block.
    pub references: Vec<Reference>,
    pub(crate) ranges: Vec<Range<usize>>,
}

/// One or more scripts with everything that they include.
#[derive(Debug, Default)]
pub struct Program {
    pub(crate) path: Option<PathBuf>,
    pub(crate) operations: Vec<(Operation, Place)>,
    /// The operations before this one come from a device's file of procedures.
    pub(crate) scripts_start: usize,
    /// The procedures that are no defaults.
    pub(crate) provided: BTreeSet<String>,
    pub(crate) units: Vec<Unit>,
    pub(crate) sources: Vec<Arc<Source>>,
    pub(crate) errors: Diagnostics,
    /// Every procedure in the order of definition, with its name.
    pub(crate) procedures: Vec<(String, Arc<Procedure>)>,
    /// How many of the operations are those of an earlier program.
    pub(crate) inherited: usize,
    /// Where the commands of each component and verb are, so that no unit has to read them all.
    pub(crate) positions: OnceLock<Vec<Vec<usize>>>,
}

impl Program {
    /// The errors in the text. A program that has any can be rehearsed for more, but not run.
    pub fn errors(&self) -> &Diagnostics {
        &self.errors
    }

    /// The last of the scripts that it was made from, which is the one that the others prepare for.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Every file that it was read from.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().map(|source| source.path())
    }

    /// The parts that each run on a fresh device. There is at least one.
    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// Each command in the text that is `wanted`, with those of its arguments that are written out.
    /// `wanted` can rely only on the component and the verb.
    pub fn sketches(&self, wanted: impl Fn(&Command) -> bool) -> Vec<Command> {
        let operation = |position: usize| &self.operations[position].0;
        let is_wanted = |alike: &&Vec<usize>| operation(alike[0]).outline().is_some_and(&wanted);
        let groups = self.positions.get_or_init(|| self.group_commands()).iter().filter(is_wanted);
        let positions: BTreeSet<usize> = groups.flatten().copied().collect();
        let sketch = |position| match operation(position) {
            Operation::Template(template) => Some(
                template
                    .bind(&mut |_| Ok(None))
                    .map_or_else(|_| template.outline.clone(), |bound| bound.command),
            ),
            other => other.outline().cloned(),
        };
        positions.into_iter().filter_map(sketch).collect()
    }

    fn group_commands(&self) -> Vec<Vec<usize>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (position, (operation, _)) in self.operations.iter().enumerate() {
            if let Some(command) = operation.outline() {
                groups.entry((command.component, command.verb)).or_default().push(position);
            }
        }
        groups.into_values().collect()
    }

    /// Whether `unit`, or a procedure that it calls, has a `wanted` command on any of its paths.
    /// `wanted` can rely only on the component and the verb.
    #[doc(hidden)]
    pub fn holds(&self, unit: &Unit, wanted: impl Fn(&Command) -> bool) -> bool {
        let (mut parts, mut called) = (unit.ranges.clone(), BTreeSet::new());
        while let Some(mut part) = parts.pop() {
            while let Some(position) = part.next() {
                match &self.operations[position].0 {
                    Operation::Jump(end) => part.start = *end,
                    Operation::Call(procedure, ..) if called.insert(procedure.entry) => {
                        if let Operation::Jump(end) = self.operations[procedure.entry - 1].0 {
                            parts.push(procedure.entry..end);
                        }
                    }
                    operation if operation.outline().is_some_and(&wanted) => return true,
                    _ => {}
                }
            }
        }
        false
    }

    /// Every word of its text that could be a name, in upper case, and whether a `DEFINED` asks
    /// for it.
    #[doc(hidden)]
    pub fn names(&self) -> BTreeMap<String, bool> {
        let mut names = BTreeMap::new();
        for tokens in self.sources.iter().flat_map(|source| logical_lines(source.text())) {
            let line = joined(&tokens).to_ascii_uppercase();
            let mut previous = "";
            for word in line.split(|c| !in_name(c)).filter(|word| !word.is_empty()) {
                *names.entry(word.to_owned()).or_default() |= previous == "DEFINED";
                previous = word;
            }
        }
        names
    }

    /// Adds the text of its line to an error.
    pub fn quote(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.sources.iter().find(|source| *source.path() == *diagnostic.place.path) {
            Some(source) => source.quote(diagnostic),
            None => diagnostic,
        }
    }
}
