//! The generated code that the lean scheduler understands in full. All else is left to Verilator.

use std::collections::HashSet;

use super::regions::Regions;
use super::vhdl::is_recording;
use crate::verilator::code::{inside, root_function, without_strings, words};

/// How the names of the root's functions start.
const FUNCTIONS: &str = "ctor_var_reset configure_coverage dump_triggers__ eval_debug_assertions \
    eval_static eval_initial eval_final eval_settle eval_stl eval_triggers__ eval_ico eval_act \
    eval_nba stl_ ico_sequent__ nba_sequent__ nba_comb__ eval_phase__ eval_body__ eval_triggers_vec__ \
    eval_dump_triggers__ trigger_ eval_sample eval_inact eval_obs eval_react eval_postponed";

/// How the names of Verilator's own variables go on after `__V`.
const VARIABLES: &str = "dly temp func task table idx lvbound cellinp cellout dfg coverage togcov \
    xrand ilp repeat nbaTriggered label concswap inline lemCall ExpandSel";

/// How the names of functions go on after `VL_`, for those that only work on their arguments.
const ARITHMETIC: &str = "LIKELY UNLIKELY EXTEND SHIFT CONCAT RED SEL ASSIGNBIT ASSIGNSEL ASSIGN_W \
    ADD SUB MUL DIV MOD POW NEGATE EQ NEQ LT GT COUNTONES COUNTBITS ONEHOT CLOG2 MOSTSETBIT \
    REPLICATE STREAM CONST_W ZERO COND BIT AND_W OR_W XOR_W NOT_W";

/// The same for those with effects. Clocked logic may call them: it runs exactly as often as under
/// Verilator's scheduler.
const EFFECTS: &str = "WRITEF STOP_MT FINISH_MT TIME_ RANDOM_ URANDOM_RANGE";

const PLAIN_CALLS: &str =
    "if while SPWSIM_WHILE assertOn assertOnGet assertCtlGet name fetch_add at data";

fn starts_with_any(word: &str, starts: &str) -> bool {
    starts.split(' ').any(|start| word.starts_with(start))
}

/// The names that are followed by a bracket.
fn calls(code: &str) -> impl Iterator<Item = &str> {
    let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let before = code.match_indices('(').map(move |(at, _)| code[..at].trim_end_matches(' '));
    before
        .map(move |text| &text[text.trim_end_matches(is_name).len()..])
        .filter(|it| !it.is_empty())
}

fn is_logic(name: &str) -> bool {
    ["___ico_sequent__", "___nba_sequent__", "___nba_comb__"].iter().any(|part| name.contains(part))
}

/// Whether a statement of logic uses only known variables and functions.
fn has_known_words(statement: &str) -> bool {
    let code = without_strings(statement);
    let is_known = |call: &str| match call.strip_prefix("VL_") {
        Some(name) => starts_with_any(name, ARITHMETIC) || starts_with_any(name, EFFECTS),
        None => is_logic(call) || PLAIN_CALLS.split(' ').any(|plain| plain == call),
    };
    let mut own = code.split("__V").skip(1);
    calls(&code).all(is_known)
        && own.all(|rest| starts_with_any(rest, VARIABLES))
        && !code.contains("std::string")
}

/// Whether a statement does nothing but set variables, or stop the design with a message.
fn is_silent(statement: &str) -> bool {
    let code = without_strings(statement);
    let parts: Vec<_> = code.split(';').collect();
    parts.iter().enumerate().all(|(index, part)| {
        let stops_next =
            parts.get(index + 1).is_some_and(|it| it.trim().starts_with("VL_STOP_MT("));
        let acting = part.split_once("VL_WRITEF").filter(|_| stops_next).map_or(*part, |it| it.0);
        let mut functions = calls(acting).filter_map(|call| call.strip_prefix("VL_"));
        functions.all(|name| name == "STOP_MT" || starts_with_any(name, ARITHMETIC))
    })
}

/// Whether some variable is read before the logic sets it, and so depends on the last run.
fn remembers(statements: &[&str]) -> bool {
    let member = |text| words(text).next();
    let (mut written, mut read_first) = (HashSet::new(), HashSet::new());
    for part in statements.iter().flat_map(|statement| statement.split(';')) {
        let split = part.match_indices("= ").find(|(at, _)| part[..*at].ends_with([' ', '\n']));
        let (left, value) = split.map_or(("", part), |(at, _)| part.split_at(at));
        let (conditions, place) = left.rsplit_once(['{', '}']).unwrap_or(("", left));
        let target = place.trim().strip_prefix("vlSelf->").and_then(member);
        // Setting some bits keeps the others: `x = ((0x3U & x) | ...`.
        let keeps_bits =
            value.starts_with("= ((") && value[4..].starts_with(|c: char| c.is_ascii_digit());
        let operands = value.split("vlSelf->").skip(1).filter_map(member).enumerate();
        let kept =
            |&(index, name): &(usize, &str)| keeps_bits && index == 0 && Some(name) == target;
        let tested = conditions.split("vlSelf->").skip(1).filter_map(member);
        let names = operands.filter(|it| !kept(it)).map(|it| it.1).chain(tested);
        read_first.extend(names.filter(|name| !written.contains(name)));
        // A toggle counter compares a signal with its last value, and then stores that.
        written.extend(target.filter(|name| !name.contains("__Vtogcov")));
    }
    !read_first.is_disjoint(&written)
}

/// Whether running the input logic again, on the same inputs, is sure to change nothing. The lean
/// scheduler runs it less often than Verilator's does.
pub(super) fn is_repeatable(functions: &[Vec<&str>]) -> bool {
    let statements = functions.iter().flatten().copied();
    let statements: Vec<_> = statements.filter(|statement| !is_recording(statement)).collect();
    statements.iter().all(|statement| is_silent(statement)) && !remembers(&statements)
}

/// Whether the design's functions and the words of its logic are all known ones.
pub(super) fn is_known(items: &[&str], regions: &Regions) -> bool {
    let is_known_function = |item: &&str| {
        let head = item.split_once('(').map_or("", |(head, _)| head);
        root_function(item).is_none_or(|name| name == "eval" || starts_with_any(name, FUNCTIONS))
            && (!is_logic(head) || inside(item).into_iter().all(has_known_words))
    };
    items.iter().filter(|item| item.ends_with('}')).all(is_known_function)
        && has_known_words(&regions.input_calls)
        && has_known_words(&regions.clocked)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repeatable(code: &str) -> bool {
        is_repeatable(&[vec![&code.replace('@', "vlSelf->")]])
    }

    #[test]
    fn logic_that_counts_its_own_runs_is_not_repeatable() {
        assert!(repeatable("@a = @in;\n@a = (@a + 1U);\nif (@en) {\n@latch = @a;\n}"));
        assert!(repeatable("@x = ((2U & (IData)(@x)) | @in);"));
        assert!(!repeatable("@n = (0xffU & ((IData)(1U) + (IData)(@n)));"));
        assert!(!repeatable("if (@last == @in) {\n@same = 1U;\n}\n@last = @in;"));
    }

    #[test]
    fn input_logic_may_print_only_as_it_stops() {
        let print = "VL_WRITEF(\"a; b(\", 64, VL_TIME_UNITED_Q(1));";
        assert!(repeatable(&format!("if (@a) {{\n{print}\nVL_STOP_MT(\"f\", 1, \"\");\n}}")));
        assert!(!repeatable(&format!("if (@a) {{\n{print}\n}}")));
        assert!(!repeatable("@late = (5ULL < VL_TIME_UNITED_Q(1));"));
    }
}
