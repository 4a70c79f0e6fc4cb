//! The part of the input logic that some inputs can reach.
//!
//! Verilator works out all logic behind the inputs in every evaluation. When only clocks and link
//! wires have changed, the rest would only get the values that it already has.

use std::collections::{HashMap, HashSet};

use crate::verilator::code::{assignment, words};

/// Words that make a statement act differently when its variables are the same, or hide variables.
const OPAQUE: [&str; 5] = ["RANDOM", "VL_TIME", "vlSymsp->TOP", "(vlSelf)", "(vlSelf,"];

struct Statement<'a> {
    variables: Vec<&'a str>,
    /// Any of its variables may be written, unless it plainly sets one.
    target: Option<&'a str>,
}

/// The local variable that a statement declares.
fn declared(statement: &str) -> Option<&str> {
    let is_declaration = !statement.contains(['=', '(']) && statement.ends_with(';');
    words(statement).last().filter(|_| is_declaration)
}

/// For each statement, whether it must run again after only `moved` have changed. `None` if that
/// cannot be told. `is_input` says which members are never written.
pub(super) fn reached(
    code: &[&str],
    moved: &[&str],
    is_input: impl Fn(&str) -> bool,
) -> Option<Vec<bool>> {
    if code.iter().any(|text| OPAQUE.iter().any(|word| text.contains(word))) {
        return None;
    }
    let locals: HashSet<_> = code.iter().filter_map(|text| declared(text)).collect();
    let statements: Vec<_> = (code.iter())
        .map(|text| {
            let members = text.split("vlSelf->").skip(1).filter_map(|rest| words(rest).next());
            let target = assignment(text).and_then(|(target, _)| target.strip_prefix("vlSelf->"));
            // Later releases call a function by a lambda, which sets variables of its own.
            let target = target.filter(|_| !text.contains("[&]"));
            Statement {
                variables: members
                    .chain(words(text).filter(|word| locals.contains(word)))
                    .collect(),
                target: target.filter(|target| words(target).next() == Some(target)),
            }
        })
        .collect();
    let (mut users, mut writers) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, HashSet<_>>::new());
    let written = |index: usize| {
        let Statement { variables, target } = &statements[index];
        let may_write = |name: &&str| !is_input(name) && target.is_none_or(|only| only == *name);
        variables.iter().copied().filter(may_write).collect::<Vec<_>>()
    };
    for (index, statement) in statements.iter().enumerate() {
        statement.variables.iter().for_each(|name| users.entry(*name).or_default().push(index));
        for name in written(index) {
            writers.entry(name).or_default().insert(index);
        }
    }
    // These do not hold, after the last run, the value that each of their readers saw.
    let is_fleeting = |name: &&str| {
        locals.contains(name) || writers.get(name).is_some_and(|writers| writers.len() > 1)
    };

    let (mut chosen, mut pending) = (vec![false; code.len()], moved.to_vec());
    while let Some(name) = pending.pop() {
        for index in users.remove(name).unwrap_or_default() {
            if !std::mem::replace(&mut chosen[index], true) {
                pending.extend(written(index));
                pending.extend(statements[index].variables.iter().copied().filter(is_fleeting));
            }
        }
    }
    Some(chosen)
}

#[cfg(test)]
mod tests {
    use super::reached;

    /// `+` marks the statements that a change of `DIN` must run.
    fn check(marked: &[&str]) {
        let code: Vec<_> = marked.iter().map(|line| line[1..].replace('@', "vlSelf->")).collect();
        let code: Vec<_> = code.iter().map(String::as_str).collect();
        let expected = marked.iter().map(|line| line.starts_with('+')).collect();
        assert_eq!(reached(&code, &["DIN"], |name| ["DIN", "in"].contains(&name)), Some(expected));
    }

    #[test]
    fn only_what_follows_from_an_input_is_chosen() {
        check(&["-@a = @in;", "+@b = (@a ^ @DIN);", "-@c = @a;", "+@d = @b;", "-@DIN_2 = 1U;"]);
    }

    #[test]
    fn a_variable_that_is_set_twice_brings_all_of_its_statements() {
        check(&["+@t = @in;", "+@a = (@t & @DIN);", "+@t = 1U;", "-@b = @in;"]);
        check(&["+@a = 0U;", "+if (@DIN) {\n@a = @in;\n}", "+@b = @a;", "-@c = @in;"]);
    }

    #[test]
    fn locals_and_results_in_arguments_are_followed() {
        check(&[
            "+VlWide<3> t;",
            "-CData u;",
            "+t[0U] = @in;",
            "+F(3, @w, t, @DIN);",
            "+@x = @w[0U];",
        ]);
    }

    #[test]
    fn logic_with_a_life_of_its_own_cannot_be_split() {
        for text in ["vlSelf->a = VL_RANDOM_I();", "vlSelf->a = VL_TIME_Q();", "inner(vlSelf);"] {
            assert_eq!(reached(&[text], &["DIN"], |_| false), None);
        }
    }
}
