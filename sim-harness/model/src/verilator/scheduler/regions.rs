//! Finds a design's triggers and logic inside the scheduler of each known release of Verilator.
//!
//! Every statement of that scheduler must be as expected. What is found is given in 5.006's terms.

use std::collections::HashMap;

use crate::verilator::code::{assignment, inside, number, root_name, without_strings, words};
use crate::verilator::verilate::PREFIX;

/// The whole of 5.006's `eval`, as [`outline`] gives it. Those of even number go with input logic.
const ONE_FUNCTION: [&str; 4] = [
    "CData __VicoContinue",
    "VlTriggerVec __VpreTriggered IData __VnbaIterCount CData __VnbaContinue",
    "__VicoIterCount __VicoContinue while __VicoContinue __VicoContinue eval_triggers__ico \
     if __VicoTriggered any __VicoContinue if VL_UNLIKELY __VicoIterCount \
     ifdef VL_DEBUG dump_triggers__ico endif VL_FATAL_MT __VicoIterCount IData __VicoIterCount \
     eval_ico",
    "__VnbaIterCount __VnbaContinue while __VnbaContinue __VnbaContinue __VnbaTriggered clear \
     __VactIterCount __VactContinue while __VactContinue __VactContinue eval_triggers__act \
     if __VactTriggered any __VactContinue if VL_UNLIKELY __VactIterCount \
     ifdef VL_DEBUG dump_triggers__act endif VL_FATAL_MT __VactIterCount IData __VactIterCount \
     __VpreTriggered andNot __VactTriggered __VnbaTriggered __VnbaTriggered set __VactTriggered \
     eval_act if __VnbaTriggered any __VnbaContinue if VL_UNLIKELY __VnbaIterCount \
     ifdef VL_DEBUG dump_triggers__nba endif VL_FATAL_MT __VnbaIterCount IData __VnbaIterCount \
     eval_nba",
];

/// The same for 5.032, which calls a function for each of [`PHASES`].
const IN_PHASES: [&str; 4] = [
    "IData __VicoIterCount CData __VicoContinue",
    "IData __VnbaIterCount CData __VnbaContinue",
    "__VicoIterCount __VicoFirstIteration __VicoContinue while __VicoContinue \
     if VL_UNLIKELY __VicoIterCount ifdef VL_DEBUG dump_triggers__ico endif VL_FATAL_MT \
     __VicoIterCount IData __VicoIterCount __VicoContinue if eval_phase__ico __VicoContinue \
     __VicoFirstIteration",
    "__VnbaIterCount __VnbaContinue while __VnbaContinue \
     if VL_UNLIKELY __VnbaIterCount ifdef VL_DEBUG dump_triggers__nba endif VL_FATAL_MT \
     __VnbaIterCount IData __VnbaIterCount __VnbaContinue \
     __VactIterCount __VactContinue while __VactContinue \
     if VL_UNLIKELY __VactIterCount ifdef VL_DEBUG dump_triggers__act endif VL_FATAL_MT \
     __VactIterCount IData __VactIterCount __VactContinue if eval_phase__act __VactContinue \
     if eval_phase__nba __VnbaContinue",
];

const PHASES: [(&str, &str); 3] = [
    (
        "eval_phase__ico",
        "CData __VicoExecute eval_triggers__ico __VicoExecute __VicoTriggered any \
         if __VicoExecute eval_ico return __VicoExecute",
    ),
    (
        "eval_phase__act",
        "VlTriggerVec __VpreTriggered CData __VactExecute eval_triggers__act \
         __VactExecute __VactTriggered any if __VactExecute \
         __VpreTriggered andNot __VactTriggered __VnbaTriggered \
         __VnbaTriggered thisOr __VactTriggered eval_act return __VactExecute",
    ),
    (
        "eval_phase__nba",
        "CData __VnbaExecute __VnbaExecute __VnbaTriggered any \
         if __VnbaExecute eval_nba __VnbaTriggered clear return __VnbaExecute",
    ),
];

/// The regions that 5.052's library calls besides those that are taken over. They must be empty.
const OTHER_REGIONS: [&str; 5] =
    ["eval_sample", "eval_inact", "eval_obs", "eval_react", "eval_postponed"];

/// The functions of the design's root class, by the ends of their names.
pub(super) struct Functions<'a>(HashMap<&'a str, &'a str>);

impl<'a> Functions<'a> {
    pub fn new(items: &[&'a str]) -> Self {
        let definitions = items.iter().filter(|item| item.ends_with('}'));
        Self(definitions.filter_map(|&item| Some((root_name(item)?, item))).collect())
    }

    fn body(&self, name: &str) -> Option<Vec<&'a str>> {
        self.0.get(name).map(|function| inside(function))
    }

    /// The statements of a block, or of the function that a statement calls.
    fn opened(&self, statement: &'a str) -> Option<Vec<&'a str>> {
        if statement.starts_with('{') {
            return Some(inside(statement));
        }
        self.body(root_name(statement).filter(|_| statement.ends_with("(vlSelf);"))?)
    }

    /// The statements of the input logic, which must be one `if` that tests only for the first turn.
    fn input_logic(&self, region: &[&'a str]) -> Option<Vec<Vec<&'a str>>> {
        let [first_turn] = region else { return None };
        let test = first_turn.lines().next()?;
        let tests = ["vlSelf->__VicoTriggered.at(0U)", "(1ULL & vlSelf->__VicoTriggered.word(0U))"];
        let mut tests = tests.iter().chain(&["(1ULL & vlSelf->__VicoTriggered[0U])"]);
        tests.any(|known| test == format!("if ({known}) {{")).then_some(())?;
        inside(first_turn).into_iter().map(|part| self.opened(part)).collect()
    }
}

/// The names and keywords of some statements, in order.
fn outline(statements: &[&str]) -> String {
    let code = without_strings(&statements.join("\n"));
    let root = format!("{PREFIX}___024root___");
    let names = words(&code).filter(|word| !word.starts_with(|c: char| c.is_ascii_digit()));
    let names = names.filter(|&word| word != "vlSelf");
    names.map(|word| word.strip_prefix(&root).unwrap_or(word)).collect::<Vec<_>>().join(" ")
}

pub(super) struct Regions<'a> {
    /// `vlSelf->__VactTriggered.at(N) = EDGES;` for each trigger, and then what stores the levels.
    pub triggers: Vec<String>,
    /// The input logic, as the statements of each of its functions in order, and as it is called.
    pub input_logic: Vec<Vec<&'a str>>,
    pub input_calls: String,
    /// The clocked logic, which tests `vlSelf->__VnbaTriggered.at(N)`.
    pub clocked: String,
}

impl<'a> Regions<'a> {
    /// `None` unless the input logic has no loop, and no other region has any logic.
    pub fn find(functions: &Functions<'a>) -> Option<Self> {
        let (triggers, input, clocked) = if functions.0.contains_key("eval_sample") {
            called_by_the_library(functions)?
        } else {
            called_by_eval(functions)?
        };
        let (mut input_logic, mut input_calls) = (Vec::new(), String::new());
        if !input.is_empty() {
            input_logic = functions.input_logic(&input)?;
            input_calls = inside(input[0]).join("\n");
        }
        let triggers = triggers.into_iter().map(single_triggers).collect::<Option<Vec<_>>>()?;
        let clocked = with_single_tests(&clocked.join("\n"))?;
        Some(Self { triggers: triggers.concat(), input_logic, input_calls, clocked })
    }
}

/// The statements that set the triggers, and those of the input logic and of the clocked logic.
type Parts<'a> = (Vec<&'a str>, Vec<&'a str>, Vec<&'a str>);

fn called_by_eval<'a>(functions: &Functions<'a>) -> Option<Parts<'a>> {
    let eval = outline(&functions.body("eval")?);
    let is = |parts: [&str; 4]| eval == parts.join(" ") || eval == [parts[1], parts[3]].join(" ");
    let is_as_expected = |(name, expected): &(&str, &str)| {
        functions.body(name).is_none_or(|phase| outline(&phase) == *expected)
    };
    let is_plain = (is(ONE_FUNCTION) || is(IN_PHASES) && PHASES.iter().all(is_as_expected))
        && functions.body("eval_triggers__ico").is_none_or(|triggers| triggers.len() == 1)
        && functions.body("eval_act")?.is_empty();
    let input = functions.body("eval_ico").unwrap_or_default();
    is_plain.then_some((functions.body("eval_triggers__act")?, input, functions.body("eval_nba")?))
}

/// In 5.052 each region is a function that looks at its triggers. Small functions are inlined.
fn called_by_the_library<'a>(functions: &Functions<'a>) -> Option<Parts<'a>> {
    let is_empty = |region: &[&str]| matches!(region, [] | ["return (0U);"]);
    OTHER_REGIONS.iter().try_for_each(|name| is_empty(&functions.body(name)?).then_some(()))?;

    let [triggers, collect, "return (0U);"] = functions.body("eval_act")?[..] else { return None };
    let mut is_plain =
        outline(&[collect]) == "trigger_orInto__act_vec_vec __VnbaTriggered __VactTriggered";

    let mut input = functions.body("eval_ico")?;
    if is_empty(&input) {
        input.clear();
    } else {
        let [declare, first, any, test, leave] = input[..] else { return None };
        let [body] = inside(test)[..] else { return None };
        is_plain &= outline(&[declare, first, any, test.lines().next()?, leave])
            == "CData __VicoExecute __VicoTriggered __VicoTriggered IData IData firstIteration \
                __VicoExecute trigger_anySet__ico __VicoTriggered if __VicoExecute \
                return __VicoExecute";
        input = functions.opened(body)?;
    }

    let [declare, any, test, leave] = functions.body("eval_nba")?[..] else { return None };
    let [body, clear] = inside(test)[..] else { return None };
    is_plain &= outline(&[declare, any, test.lines().next()?, clear, leave])
        == "CData __VnbaExecute __VnbaExecute trigger_anySet__act __VnbaTriggered \
            if __VnbaExecute trigger_clear__act __VnbaTriggered return __VnbaExecute";
    is_plain.then_some((functions.opened(triggers)?, input, functions.opened(body)?))
}

/// A statement that sets triggers, as one for each. Any other is left as it is.
fn single_triggers(statement: &str) -> Option<Vec<String>> {
    let single =
        |(index, edges): (u64, &str)| format!("vlSelf->__VactTriggered.at({index}U) = {edges};");
    if let Some(arguments) = statement.strip_prefix("vlSelf->__VactTriggered.set(") {
        let (index, edges) = arguments.strip_suffix(");")?.split_once(',')?;
        return Some(vec![single((number(index)?, edges.trim()))]);
    }
    let Some(word) = statement.strip_prefix("vlSelf->__VactTriggered[") else {
        return Some(vec![statement.to_owned()]);
    };
    let value = assignment(statement)?.1.replace("(QData)", "").replace("(IData)", "");
    let (value, mut bits) = (value.replace([' ', '\n'], ""), Vec::new());
    unpack(&value, 64 * number(word.split_once(']')?.0)?, &mut bits)?;
    Some(bits.into_iter().map(single).collect())
}

/// Splits an expression at its last `operator` that is outside all brackets.
fn split_outside<'e>(expression: &'e str, operator: &str) -> Option<(&'e str, &'e str)> {
    let mut depth = 0;
    let at = expression.bytes().enumerate().rev().find_map(|(at, byte)| {
        depth += i32::from(byte == b')') - i32::from(byte == b'(');
        (depth == 0 && expression[at..].starts_with(operator)).then_some(at)
    })?;
    Some((&expression[..at], &expression[at + operator.len()..]))
}

/// Lists the terms that a word is made of by `|` and `<<`, each with its bit.
fn unpack<'e>(word: &'e str, lowest: u64, bits: &mut Vec<(u64, &'e str)>) -> Option<()> {
    if let Some((left, right)) = split_outside(word, "|") {
        unpack(left, lowest, bits).and(unpack(right, lowest, bits))
    } else if split_outside(word, "&").is_some() {
        (!word.contains(['|', '<'])).then(|| bits.push((lowest, word)))
    } else if let Some((left, shift)) = split_outside(word, "<<") {
        unpack(left, lowest + number(shift)?, bits)
    } else {
        unpack(word.strip_prefix('(')?.strip_suffix(')')?, lowest, bits)
    }
}

/// The code with each test of a mask of triggers as a test of each of them.
fn with_single_tests(code: &str) -> Option<String> {
    const TRIGGERS: &str = "vlSelf->__VnbaTriggered";
    let mut pieces = code.split(TRIGGERS);
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let indexed = piece.strip_prefix(".word(").or(piece.strip_prefix('['));
        let Some(indexed) = indexed else {
            text += &format!("{TRIGGERS}.at({}", piece.strip_prefix(".at(")?);
            continue;
        };
        let (word, rest) = indexed.split_once([')', ']'])?;
        let (word, mut rest, mut mask) = (number(word)?, rest, u64::MAX);
        if let Some(masked) = text.trim_end().strip_suffix('&') {
            let (before, digits) = masked.rsplit_once('(')?;
            (mask, rest) = (number(digits.trim())?, rest.trim_start().strip_prefix(')')?);
            text.truncate(before.len());
        } else if !rest.trim_start().starts_with(['|', ')']) {
            return None;
        }
        let bits = (0..64).filter(|bit| mask >> bit & 1 == 1);
        let tests: Vec<_> =
            bits.map(|bit| format!("{TRIGGERS}.at({}U)", 64 * word + bit)).collect();
        text += &format!("({}){rest}", tests.join(" | "));
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn long(code: &str) -> String {
        code.replace('@', "vlSelf->")
            .replace('A', "vlSelf->__VactTriggered")
            .replace('N', "vlSelf->__VnbaTriggered")
    }

    #[test]
    fn a_word_of_triggers_is_taken_apart() {
        let word = "A[1U] = (QData)((((((~ (IData)(@a)) & @b)\n<< 1U) | (@c & (~ @d))) << 0x10U) | (@e & @f));";
        let each = ["A.at(81U) = (~(@a))&@b;", "A.at(80U) = @c&(~@d);", "A.at(64U) = @e&@f;"];
        assert_eq!(single_triggers(&long(word)).unwrap(), each.map(long));
        assert_eq!(single_triggers(&long("A[0U] = (@a != @b);")), None);
        assert_eq!(single_triggers(&long("A[0U] = ((@a & @b) << 1U) & 1U;")), None);
    }

    #[test]
    fn a_mask_is_tested_bit_by_bit() {
        let tested = with_single_tests(&long("if (((5ULL & N.word(1U)) | (0x10ULL\n& N[0U]))) {"));
        assert_eq!(tested, Some(long("if (((N.at(64U) | N.at(66U)) | (N.at(4U)))) {")));
        assert_eq!(with_single_tests(&long("if (N.any()) {")), None);
    }
}
