//! `case` and `select` statements whose choices are constant, but not locally static.
//!
//! VHDL does not allow a choice that a function or a generic gives. The vendors' tools do, so real
//! cores have them. The copies get a chain of comparisons in place of each such statement.

use std::collections::HashSet;

use spwsim_device::hdl::lexer::{self, Token};

use crate::Design;
use crate::edits::Edit;

const CONVERSIONS: [&str; 7] = [
    "to_unsigned",
    "to_signed",
    "to_integer",
    "resize",
    "conv_std_logic_vector",
    "conv_integer",
    "to_stdlogicvector",
];

/// The functions and generics, and the constants that are deferred or are made from any of those.
pub(super) fn not_static(design: &Design) -> HashSet<String> {
    let lower = |token: &Token| token.text.to_lowercase();
    let generics = design.outline.entities.iter().flat_map(|entity| &entity.generics);
    let mut names: HashSet<_> = generics.map(|generic| generic.name.to_lowercase()).collect();
    names.extend(CONVERSIONS.map(String::from));
    let mut constants = Vec::new();
    for file in &design.files {
        names.extend(file.names.functions.iter().cloned());
        let tokens = lexer::tokens(file.source.text());
        for at in
            (1..tokens.len()).filter(|&at| tokens[at].is("constant") && !tokens[at - 1].is("("))
        {
            let statement = &tokens[at + 1..][..lexer::find(&tokens[at + 1..], ";")];
            let (declared, rest) = statement.split_at(lexer::find(statement, ":"));
            let declared = Vec::from_iter(declared.iter().filter(|it| !it.is(",")).map(lower));
            if lexer::find(rest, ":=") == rest.len() {
                names.extend(declared.iter().cloned());
            }
            constants.push((declared, Vec::from_iter(rest.iter().map(lower))));
        }
    }
    while let Some(at) =
        constants.iter().position(|(_, words)| words.iter().any(|it| names.contains(it)))
    {
        names.extend(constants.swap_remove(at).0);
    }
    names
}

/// A statement that chooses: its expression, and each `when` with its choices.
struct Statement<'t, 'a> {
    head: &'t [Token<'a>],
    arms: Vec<(&'t Token<'a>, &'t [Token<'a>], &'t Token<'a>)>,
}

impl Statement<'_, '_> {
    fn needs_comparisons(&self, names: &HashSet<String>) -> bool {
        let mut words = self.arms.iter().flat_map(|(_, choices, _)| *choices);
        words.any(|word| names.contains(&word.text.to_lowercase()))
    }

    /// `None` for `others`.
    fn condition(&self, choices: &[Token]) -> Option<String> {
        let value = format!("({})", lexer::join(&self.head[1..self.head.len() - 1]));
        let one = |choice: &[Token]| {
            let (up, down) = (lexer::find(choice, "to"), lexer::find(choice, "downto"));
            let (left, right) = choice.split_at(up.min(down));
            let (left, right) = (lexer::join(left), right.get(1..).map(lexer::join));
            match right {
                Some(right) if up < down => format!("({value} >= {left} and {value} <= {right})"),
                Some(right) => format!("({value} <= {left} and {value} >= {right})"),
                None => format!("{value} = ({left})"),
            }
        };
        let tests = lexer::split(choices, "|").into_iter().map(one);
        (!choices.iter().any(|word| word.is("others"))).then(|| Vec::from_iter(tests).join(" or "))
    }
}

/// Takes out the tokens, and puts `text` where the first was. The lines stay.
fn replace(edits: &mut Vec<Edit>, tokens: &[Token], text: &str) {
    let texts = std::iter::once(text).chain(std::iter::repeat(""));
    edits.extend(tokens.iter().zip(texts).map(|(token, text)| (token.span(), text.into())));
}

pub(super) fn as_comparisons(tokens: &[Token], names: &HashSet<String>) -> Vec<Edit> {
    let (mut edits, mut open) = (Vec::new(), Vec::<Statement>::new());
    for at in 1..tokens.len() {
        let (before, rest) = (tokens[at - 1], &tokens[at..]);
        let through = |end: &str| &rest[..rest.len().min(lexer::find(rest, end) + 1)];
        if rest[0].is("case") && before.is("end") {
            let Some(case) = open.pop().filter(|case| case.needs_comparisons(names)) else {
                continue;
            };
            replace(&mut edits, case.head, "");
            for (index, (when, choices, arrow)) in case.arms.iter().enumerate() {
                let (word, condition) =
                    (if index == 0 { "if" } else { "elsif" }, case.condition(choices));
                edits.push((
                    when.span(),
                    condition.as_ref().map_or(String::new(), |it| format!("{word} {it}")),
                ));
                replace(&mut edits, choices, "");
                edits.push((arrow.span(), condition.map_or(" else ", |_| " then ").into()));
            }
            edits.push((rest[0].span(), "if".into()));
        } else if rest[0].is("case") && through("is").iter().all(|word| !word.is("generate")) {
            let is_plain = rest.get(1).is_some_and(|next| !next.is("?")) && through("is").len() > 2;
            open.push(Statement {
                head: if is_plain { through("is") } else { &[] },
                arms: Vec::new(),
            });
        } else if rest[0].is("when") && before.is_any(&[";", "is", "=>"]) {
            if let Some(case) = open.last_mut().filter(|case| !case.head.is_empty())
                && let [when, choices @ .., arrow] = through("=>")
            {
                case.arms.push((when, choices, arrow));
            }
        } else if rest[0].is("with") {
            edits.extend(selection(through(";"), names).unwrap_or_default());
        }
    }
    edits
}

/// `with a select b <= c when d, e when others;` becomes `b <= c when (a) = (d) else e;`.
fn selection(tokens: &[Token], names: &HashSet<String>) -> Option<Vec<Edit>> {
    let (head, mut rest) = tokens.split_at_checked(lexer::find(tokens, "select") + 1)?;
    let mut statement = Statement { head, arms: Vec::new() };
    (head.len() > 2 && !rest.first()?.is("?")).then_some(())?;
    while let Some((when, more)) = rest[lexer::find(rest, "when")..].split_first() {
        let (choices, more) = more.split_at(lexer::find(more, ",").min(lexer::find(more, ";")));
        statement.arms.push((when, choices, more.first()?));
        rest = &more[1..];
    }
    statement.needs_comparisons(names).then_some(())?;
    let mut edits = Vec::new();
    replace(&mut edits, head, "");
    for (when, choices, end) in &statement.arms {
        let condition = statement.condition(choices);
        edits.push((when.span(), condition.map(|it| format!("when {it}")).unwrap_or_default()));
        replace(&mut edits, choices, "");
        edits.extend(end.is(",").then(|| (end.span(), " else ".into())));
    }
    Some(edits)
}
