//! Lines to a program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use spwsim_text::abridged;

use crate::expression::Expression;
use crate::include::Files;
use crate::lexer::{Token, is_name, joined, logical_lines, unquoted};
use crate::operand::Operand;
use crate::program::{Items, LoopHeader, Operation, Procedure};
use crate::template::Template;
use crate::{ComponentSyntax, Diagnostic, Place, Program, Reference, Source, Unit, Value};

/// How deep blocks may nest in one file.
const NESTING_LIMIT: usize = 100;

impl Program {
    /// Reads scripts that run as one, in order. Look at [`errors`](Self::errors) afterwards.
    pub fn load(paths: &[PathBuf], vocabulary: &[ComponentSyntax]) -> Self {
        Self::load_after(None, paths, vocabulary)
    }

    /// Like [`load`](Self::load), after a device's file of procedures. That file has values of its
    /// own: it can read those of the scripts, and never changes them.
    #[doc(hidden)]
    pub fn load_after(
        procedures: Option<&Path>,
        paths: &[PathBuf],
        vocabulary: &[ComponentSyntax],
    ) -> Self {
        let mut parser = Parser::new(vocabulary);
        if let Some(path) = procedures {
            parser.only_defines = true;
            parser.include(path, &Place::file(path));
            (parser.only_defines, parser.program.scripts_start) = (false, parser.here());
        }
        for path in paths {
            parser.include(path, &Place::file(path));
        }
        Self { path: paths.last().cloned(), ..parser.finish() }
    }

    /// Like [`load`](Self::load), for a script in memory. `path` names it and anchors its includes.
    pub fn parse(path: &Path, text: &str, vocabulary: &[ComponentSyntax]) -> Self {
        let mut parser = Parser::new(vocabulary);
        parser.file(Arc::new(Source::new(path, text)));
        Self { path: Some(path.into()), ..parser.finish() }
    }

    /// Like [`parse`](Self::parse), for lines that can call this program's procedures.
    #[doc(hidden)]
    pub fn followed_by(mut self, path: &Path, text: &str, vocabulary: &[ComponentSyntax]) -> Self {
        let end = |(_, procedure): &(_, Arc<Procedure>)| match self.operations[procedure.entry - 1]
        {
            (Operation::Jump(end), _) => end,
            _ => 0,
        };
        let inherited = self.procedures.iter().map(end).max().unwrap_or(0);
        self.operations.truncate(inherited);
        let mut parser = Parser::new(vocabulary);
        (parser.part_start, parser.procedures) =
            (inherited, self.procedures.iter().cloned().collect());
        let Self { operations, procedures, provided, .. } = self;
        parser.program = Self { operations, procedures, provided, inherited, ..Self::default() };
        parser.file(Arc::new(Source::new(path, text)));
        Self { path: Some(path.into()), ..parser.finish() }
    }

    /// Keeps only the procedures that it has [inherited](Self::followed_by).
    #[doc(hidden)]
    pub fn forget_own_procedures(&mut self) {
        self.procedures.retain(|(_, procedure)| procedure.entry <= self.inherited);
    }
}

/// A block that waits for its `END`, by the position of the operation that opened it.
enum Block {
    /// `chained` marks an `ELSE IF`, which shares its `END` with the `IF` before it.
    If {
        at: usize,
        chained: bool,
    },
    Loop {
        at: usize,
    },
    Procedure {
        at: usize,
        name: String,
        parameters: Vec<Arc<str>>,
        returns: bool,
        is_default: bool,
    },
}

/// The state of one file.
#[derive(Default)]
struct File {
    blocks: Vec<(Block, Place)>,
    independent: bool,
}

struct Parser<'a> {
    vocabulary: &'a [ComponentSyntax],
    program: Program,
    files: Files,
    procedures: BTreeMap<String, Arc<Procedure>>,
    /// Open blocks, over all the files being read.
    depth: usize,
    /// Everything outside the independent cases; each of those runs the part before it first.
    shared: Unit,
    /// The independent case being read.
    case: Option<Unit>,
    /// Where the part of `case`, or else of `shared`, that is being read began.
    part_start: usize,
    /// Whether `shared` has a command that no independent case runs.
    shared_is_unrun: bool,
    /// Whether a device's file of procedures is being read.
    only_defines: bool,
    /// Open procedures, over all the files being read.
    open_procedures: usize,
}

impl<'a> Parser<'a> {
    fn new(vocabulary: &'a [ComponentSyntax]) -> Self {
        Self {
            vocabulary,
            program: Program::default(),
            files: Files::default(),
            procedures: BTreeMap::new(),
            depth: 0,
            shared: Unit { independent: false, references: Vec::new(), ranges: Vec::new() },
            case: None,
            part_start: 0,
            shared_is_unrun: false,
            only_defines: false,
            open_procedures: 0,
        }
    }

    fn finish(mut self) -> Program {
        self.close_part();
        if self.program.units.is_empty() || self.shared_is_unrun {
            self.program.units.push(self.shared);
        }
        self.program
    }

    fn close_part(&mut self) {
        let part = self.part_start..self.here();
        self.part_start = part.end;
        match self.case.take() {
            Some(mut case) => {
                case.ranges.push(part);
                self.program.units.push(case);
            }
            None if part.is_empty() => {}
            None => self.shared.ranges.push(part),
        }
    }

    fn here(&self) -> usize {
        self.program.operations.len()
    }

    fn emit(&mut self, operation: Operation, place: &Place) {
        self.program.operations.push((operation, place.clone()));
    }

    fn report(&mut self, error: Diagnostic) {
        let error = self.program.quote(error);
        self.program.errors.push(error);
    }

    fn include(&mut self, path: &Path, from: &Place) {
        match self.files.open(path, from) {
            Ok(source) => {
                self.file(source);
                self.files.close();
            }
            Err(error) => self.report(error),
        }
    }

    fn file(&mut self, source: Arc<Source>) {
        if !self.program.sources.iter().any(|known| Arc::ptr_eq(known, &source)) {
            self.program.sources.push(source.clone());
        }
        let mut file = File::default();
        for tokens in logical_lines(source.text()) {
            if self.program.errors.is_full() || self.files.is_exhausted() {
                break;
            }
            let place = source.place(tokens[0].line, tokens[0].column);
            if let Err(error) = self.statement(&mut file, tokens, &place) {
                self.report(error);
            }
        }
        while let Some((_, place)) = file.blocks.last() {
            let place = place.clone();
            self.report(Diagnostic::new(place.clone(), "this block has no END in its file"));
            self.end(&mut file, &place);
        }
        if file.independent {
            self.close_part();
        }
    }

    fn statement(
        &mut self,
        file: &mut File,
        tokens: Vec<Token>,
        place: &Place,
    ) -> Result<(), Diagnostic> {
        let error = |message: &str| Err(Diagnostic::new(place.clone(), message));
        let rest = &tokens[1..];
        let keyword = tokens[0].text.to_ascii_uppercase();
        let defines = ["INCLUDE", "LET", "IF", "ELSE", "END", "PROC", "DEFAULT"];
        if self.only_defines && self.open_procedures == 0 && !defines.contains(&&*keyword) {
            return error("in a device's file of procedures, this stands only inside a PROC");
        }
        match (keyword.as_str(), rest) {
            ("INCLUDE", []) => return error("expected a path after INCLUDE"),
            ("INCLUDE", _) => {
                let path = joined(rest);
                let path = unquoted(&path).unwrap_or(&path).replace('\\', "/");
                self.include(&place.path.parent().unwrap_or(Path::new("")).join(path), place);
            }
            ("INDEPENDENT_CASES", []) if self.depth == 0 && self.case.is_none() => {
                file.independent = true;
            }
            ("INDEPENDENT_CASES", _) => {
                return error("INDEPENDENT_CASES stands alone, outside any block or case");
            }
            ("LET", _) => {
                let (name, value) = self.assignment("LET", rest, place)?;
                self.emit(Operation::Let(name, value), place);
            }
            // A program's own component may have had one of these names first.
            (keyword @ ("LOCAL" | "RETURN"), _) if !self.is_component(keyword) => {
                let returns = file.blocks.iter_mut().rev().find_map(|(block, _)| match block {
                    Block::Procedure { returns, .. } => Some(returns),
                    _ => None,
                });
                let Some(returns) = returns else {
                    return error(&format!("{keyword} stands only inside a PROC"));
                };
                if keyword == "LOCAL" {
                    return self.local(rest, place);
                }
                *returns |= !rest.is_empty();
                let value = (!rest.is_empty()).then(|| self.value(rest, place));
                self.emit(Operation::Return(value), place);
            }
            ("REQUIRE", _) => {
                let split = rest.iter().position(|token| token.is("ELSE")).unwrap_or(rest.len());
                let condition = joined(&rest[..split]);
                let reason = match joined(rest.get(split + 1..).unwrap_or(&[])) {
                    reason if reason.is_empty() => format!("needs {condition}"),
                    reason => unquoted(&reason).unwrap_or(&reason).to_owned(),
                };
                let condition = self.expression(&condition, place);
                self.emit(Operation::Require(condition, reason.into()), place);
            }
            ("IF", _) => self.open_if(file, rest, false, place)?,
            ("ELSE", _) => self.open_else(file, rest, place)?,
            (keyword @ ("REPEAT" | "FOR"), _) => {
                let header = if keyword == "FOR" { for_header } else { repeat_header }(rest, place);
                let header = Box::new(header.unwrap_or_else(|error| {
                    self.report(error);
                    LoopHeader { name: "".into(), items: Items::Count(Expression::Invalid) }
                }));
                self.open(file, Block::Loop { at: self.here() }, place)?;
                self.emit(Operation::Loop { header, end: 0 }, place);
            }
            ("PROC", _) => self.open_procedure(file, rest, false, place)?,
            ("DEFAULT", [word, rest @ ..]) if word.is("PROC") && !self.is_component("DEFAULT") => {
                self.open_procedure(file, rest, true, place)?;
            }
            ("CALL", []) => return error("expected a procedure after CALL"),
            ("CALL", [name, arguments @ ..]) => _ = self.call(name.text, arguments, place)?,
            ("END", _) if file.blocks.is_empty() => return error("this END has no block to close"),
            ("END", _) => {
                self.end(file, place);
                let blocks = ["IF", "REPEAT", "FOR", "PROC"];
                if rest.len() > 1 || !rest.iter().all(|token| blocks.iter().any(|b| token.is(b))) {
                    return error("expected the end of the line after END");
                }
            }
            _ => self.command(file, tokens, place)?,
        }
        Ok(())
    }

    fn is_component(&self, name: &str) -> bool {
        self.vocabulary.iter().flat_map(|one| &one.names).any(|one| one.eq_ignore_ascii_case(name))
    }

    /// Reads `<name> = <value>`. The `=` need not stand apart.
    fn assignment(
        &mut self,
        keyword: &str,
        tokens: &[Token],
        place: &Place,
    ) -> Result<(Arc<str>, Box<Expression>), Diagnostic> {
        let text = joined(tokens);
        let Some((name, _)) = text.split_once('=').filter(|(name, _)| is_name(name.trim())) else {
            let message = format!("expected `{keyword} <name> = <value>`");
            return Err(Diagnostic::new(place.clone(), message));
        };
        let sign = tokens.iter().position(|token| token.text.contains('=')).unwrap_or(0);
        let after_sign = tokens[sign].text.split_once('=').map_or("", |(_, after)| after);
        let first = Some(Token { text: after_sign, ..tokens[sign] });
        let first = first.filter(|token| !token.text.is_empty());
        let value: Vec<Token> = first.iter().chain(&tokens[sign + 1..]).copied().collect();
        Ok((name.trim().to_ascii_uppercase().into(), self.value(&value, place)))
    }

    fn local(&mut self, tokens: &[Token], place: &Place) -> Result<(), Diagnostic> {
        if tokens.is_empty() || !tokens.iter().all(|token| is_name(token.text)) {
            let (name, value) = self.assignment("LOCAL", tokens, place)?;
            self.emit(Operation::Local(name, value), place);
            return Ok(());
        }
        for name in tokens {
            let zero = Box::new(Expression::Constant(Value::integer(0)));
            self.emit(Operation::Local(name.text.to_ascii_uppercase().into(), zero), place);
        }
        Ok(())
    }

    /// An expression, or the result of a `CALL`, which is emitted here.
    fn value(&mut self, tokens: &[Token], place: &Place) -> Box<Expression> {
        let (name, arguments) = match tokens {
            // Before an operator, `CALL` is the name of a value.
            [keyword, name, arguments @ ..]
                if keyword.is("CALL")
                    && is_name(name.text)
                    && !name.is("AND")
                    && !name.is("OR") =>
            {
                (name.text, arguments)
            }
            _ => return self.expression(&joined(tokens), place),
        };
        let error = match self.call(name, arguments, place) {
            Ok(procedure) if procedure.returns => {
                return Box::new(Expression::Returned(name.into()));
            }
            Ok(_) => Diagnostic::new(place.clone(), format!("{name} has no RETURN with a value")),
            Err(error) => error,
        };
        self.report(error);
        Box::new(Expression::Invalid)
    }

    fn expression(&mut self, text: &str, place: &Place) -> Box<Expression> {
        Box::new(Expression::parse(text).unwrap_or_else(|why| {
            self.report(Diagnostic::new(place.clone(), why));
            Expression::Invalid
        }))
    }

    fn open(&mut self, file: &mut File, block: Block, place: &Place) -> Result<(), Diagnostic> {
        if file.blocks.len() == NESTING_LIMIT {
            let message = format!("blocks are nested deeper than the limit of {NESTING_LIMIT}");
            return Err(Diagnostic::new(place.clone(), message));
        }
        file.blocks.push((block, place.clone()));
        self.depth += 1;
        Ok(())
    }

    fn open_procedure(
        &mut self,
        file: &mut File,
        header: &[Token],
        is_default: bool,
        place: &Place,
    ) -> Result<(), Diagnostic> {
        let mut names = header.iter().map(|token| token.text.to_ascii_uppercase());
        let name = names.next().unwrap_or_default();
        let (at, parameters) = (self.here(), names.map(Arc::from).collect());
        let block = Block::Procedure { at, name, parameters, returns: false, is_default };
        self.open(file, block, place)?;
        self.open_procedures += 1;
        self.emit(Operation::Jump(0), place);
        if header.is_empty() || !header.iter().all(|token| is_name(token.text)) {
            return Err(Diagnostic::new(place.clone(), "expected `PROC <name> [<parameter>…]`"));
        }
        Ok(())
    }

    /// A default gives way to a procedure that is there already, if that can take its place.
    fn define(&mut self, name: String, procedure: Procedure, is_default: bool) {
        if !is_default {
            self.program.provided.insert(name.clone());
        } else if let Some(own) = self.procedures.get(&name) {
            let place = self.program.operations[own.entry - 1].1.clone();
            let (name, parameters) = (name.to_lowercase(), procedure.parameters.join(" "));
            let message = if own.parameters.len() != procedure.parameters.len() {
                format!(
                    "expected `{}`",
                    format!("PROC {name} {}", parameters.to_lowercase()).trim()
                )
            } else if procedure.returns && !own.returns {
                format!("{name} must RETURN a value")
            } else {
                return;
            };
            self.report(Diagnostic::new(place, message));
        }
        let procedure = Arc::new(procedure);
        self.program.procedures.push((name.clone(), procedure.clone()));
        self.procedures.insert(name, procedure);
    }

    fn open_if(
        &mut self,
        file: &mut File,
        condition: &[Token],
        chained: bool,
        place: &Place,
    ) -> Result<(), Diagnostic> {
        let condition = self.expression(&joined(condition), place);
        self.open(file, Block::If { at: self.here(), chained }, place)?;
        self.emit(Operation::If { condition, otherwise: 0 }, place);
        Ok(())
    }

    fn open_else(
        &mut self,
        file: &mut File,
        rest: &[Token],
        place: &Place,
    ) -> Result<(), Diagnostic> {
        let error = |message: &str| Err(Diagnostic::new(place.clone(), message));
        let here = self.here();
        let Some((Block::If { at, .. }, _)) = file.blocks.last_mut() else {
            return error("this ELSE has no IF");
        };
        let Operation::If { otherwise, .. } = &mut self.program.operations[*at].0 else {
            return error("this IF already has an ELSE");
        };
        (*otherwise, *at) = (here + 1, here);
        self.emit(Operation::Else { end: 0 }, place);
        match rest {
            [] => Ok(()),
            [keyword, condition @ ..] if keyword.is("IF") => {
                self.open_if(file, condition, true, place)
            }
            _ => error("expected IF or the end of the line after ELSE"),
        }
    }

    fn end(&mut self, file: &mut File, place: &Place) {
        while let Some((block, _)) = file.blocks.pop() {
            self.depth -= 1;
            let here = self.here();
            let chained = matches!(block, Block::If { chained: true, .. });
            let (at, closing, target) = match block {
                Block::If { at, .. } => (at, Operation::EndIf, here),
                Block::Loop { at } => (at, Operation::Next, here + 1),
                // It is known only from here on, so no procedure can call itself.
                Block::Procedure { at, name, parameters, returns, is_default } => {
                    self.open_procedures -= 1;
                    self.define(name, Procedure { parameters, entry: at + 1, returns }, is_default);
                    (at, Operation::Return(None), here + 1)
                }
            };
            if let Operation::If { otherwise: jump, .. }
            | Operation::Else { end: jump }
            | Operation::Loop { end: jump, .. }
            | Operation::Jump(jump) = &mut self.program.operations[at].0
            {
                *jump = target;
            }
            self.emit(closing, place);
            if !chained {
                break;
            }
        }
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Token],
        place: &Place,
    ) -> Result<Arc<Procedure>, Diagnostic> {
        let Some(procedure) = self.procedures.get(&name.to_ascii_uppercase()).cloned() else {
            let message = format!("no procedure `{}` is defined before this line", abridged(name));
            let known = self.procedures.keys().map(String::as_str);
            return Err(Diagnostic::new(place.clone(), message).with_nearest(name, known));
        };
        let arguments = expressions(arguments, place)?;
        if arguments.len() != procedure.parameters.len() {
            let (wanted, names) = (procedure.parameters.len(), procedure.parameters.join(" "));
            let message =
                format!("{name} takes {wanted} values ({names}), not {}", arguments.len());
            return Err(Diagnostic::new(place.clone(), message));
        }
        self.emit_action(Operation::Call(procedure.clone(), arguments.into()), place);
        Ok(procedure)
    }

    fn emit_action(&mut self, operation: Operation, place: &Place) {
        self.shared_is_unrun |= self.case.is_none();
        self.emit(operation, place);
    }

    fn command(
        &mut self,
        file: &File,
        tokens: Vec<Token>,
        place: &Place,
    ) -> Result<(), Diagnostic> {
        let template = Template::read(tokens, place.clone(), self.vocabulary)?;
        let literal = |expression: &Expression| match expression {
            Expression::Constant(value) => Ok(Some(value.clone())),
            _ => Ok(None),
        };
        let bound = match template.bind(&mut { literal }) {
            Ok(bound) => bound,
            Err(errors) => {
                errors.into_iter().for_each(|error| self.report(error));
                return Ok(());
            }
        };
        let syntax =
            self.vocabulary[bound.command.component].all_commands().nth(bound.command.verb);
        if syntax.is_some_and(|syntax| syntax.starts_case) {
            self.start_case(file, Reference::of(&bound.command))?;
        }
        let operation = if bound.complete && !template.has_targets() {
            Operation::Command(Arc::new(bound.command))
        } else {
            Operation::Template(Box::new(template))
        };
        self.emit_action(operation, place);
        Ok(())
    }

    fn start_case(&mut self, file: &File, reference: Reference) -> Result<(), Diagnostic> {
        if self.only_defines {
            return Err(Diagnostic::new(
                reference.place,
                "a device's procedure cannot start a case",
            ));
        } else if file.independent && self.depth > 0 {
            let message = "an independent case cannot start inside a block; use REQUIRE after it";
            return Err(Diagnostic::new(reference.place, message));
        } else if file.independent {
            self.close_part();
            let ranges = self.shared.ranges.clone();
            self.case = Some(Unit { independent: true, references: vec![reference], ranges });
            self.shared_is_unrun = false;
        } else if self.depth == 0 {
            self.case.as_mut().unwrap_or(&mut self.shared).references.push(reference);
        }
        Ok(())
    }
}

fn expressions(tokens: &[Token], place: &Place) -> Result<Vec<Expression>, Diagnostic> {
    Ok(Operand::read_all(tokens, place)?.into_iter().map(Operand::into_expression).collect())
}

fn repeat_header(tokens: &[Token], place: &Place) -> Result<LoopHeader, Diagnostic> {
    let (count, name) = match tokens {
        [count @ .., keyword, name] if keyword.is("AS") && is_name(name.text) => (count, name.text),
        count => (count, ""),
    };
    let count = Expression::parse(&joined(count)).map_err(|why| {
        Diagnostic::new(place.clone(), why).with_help("write `REPEAT <count> [AS <name>]`")
    })?;
    Ok(LoopHeader { name: name.to_ascii_uppercase().into(), items: Items::Count(count) })
}

fn for_header(tokens: &[Token], place: &Place) -> Result<LoopHeader, Diagnostic> {
    match tokens {
        [name, keyword, items @ ..]
            if keyword.is("IN") && is_name(name.text) && !items.is_empty() =>
        {
            let items = Items::List(expressions(items, place)?);
            Ok(LoopHeader { name: name.text.to_ascii_uppercase().into(), items })
        }
        _ => Err(Diagnostic::new(place.clone(), "expected `FOR <name> IN <value>…`")),
    }
}
