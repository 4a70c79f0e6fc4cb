//! Operators of the IEEE packages that GHDL 2.0 synthesises wrongly.
//!
//! - `5 - s` comes out as `s - 5` when `s` is signed.
//! - A number compared with a vector is cut to the vector's length, so `u < 256` is never true.
//! - A number that multiplies a vector is not cut to the vector's length, though it should be.
//! - `resize` drops the sign bit as it shortens a signed vector, and may leave no gate to mend.
//!
//! The netlist no longer shows the operands' types. So the copy for synthesis declares each operator
//! again, in terms of ones that come out right; a declaration hides what a `use` clause brings in.

use std::collections::HashSet;

use spwsim_device::hdl::lexer::{self, Token};

use crate::edits::Edit;
use crate::{Design, File};

const COMPARISONS: [&str; 6] = ["=", "/=", "<", "<=", ">", ">="];
const NUMERIC: &str = "ieee.numeric_std";

/// Puts the declarations at the start of each architecture and package body, and has a call by an
/// operator's full name use them.
pub(super) fn corrections(tokens: &[Token], design: &Design) -> Vec<Edit> {
    let (mut edits, mut is_declared) = (Vec::new(), false);
    for words in tokens.windows(5) {
        let (name, is) = match words {
            [unit, _, of, entity, is] if unit.is("architecture") && of.is("of") => (entity, is),
            [unit, body, name, is, _] if unit.is("package") && body.is("body") => (name, is),
            [ieee, _, package, _, operator] if ieee.is("ieee") && package.is("numeric_std") => {
                let symbol = operator.text.trim_matches('"');
                if is_declared && (COMPARISONS.contains(&symbol) || ["-", "*"].contains(&symbol)) {
                    edits.extend(words[..4].iter().map(|word| (word.span(), String::new())));
                }
                continue;
            }
            [unit, _, is, ..] if unit.is_any(&["entity", "package"]) && is.is("is") => {
                is_declared = false;
                continue;
            }
            _ => continue,
        };
        let visible = visible_words(tokens, name, design);
        is_declared = visible.contains("numeric_std") || visible.contains("ieee_std_context");
        let uses =
            |package: &str| visible.contains(package) || (package == "numeric_std" && is_declared);
        let text = declarations(&uses);
        if is.is("is") && !text.is_empty() {
            edits.push((words[0].offset..words[0].offset, "library ieee; ".into()));
            edits.push((is.span().end..is.span().end, text));
        }
    }
    edits
}

/// The words of this file, and of each that can pass an operator on to it: the file of its own entity
/// or package, and those with a context, or a package that renames operators, which these name.
fn visible_words(tokens: &[Token], own: &Token, design: &Design) -> HashSet<String> {
    let mut visible: HashSet<_> = tokens.iter().map(|token| token.text.to_lowercase()).collect();
    let mut others: Vec<_> = design.files.iter().collect();
    loop {
        let passes_on = |file: &&File| {
            let mut units = file.names.units.iter();
            units.any(|(name, passes_on)| own.is(name) || (*passes_on && visible.contains(name)))
        };
        let Some(index) = others.iter().position(passes_on) else { return visible };
        let tokens = lexer::tokens(others.swap_remove(index).source.text());
        visible.extend(tokens.iter().map(|token| token.text.to_lowercase()));
    }
}

fn declarations(uses: &dyn Fn(&str) -> bool) -> String {
    let mut text = String::new();
    let (unsigned, signed) = (format!("{NUMERIC}.unsigned"), format!("{NUMERIC}.signed"));
    let of_length = |kind: &str, length: &str| format!("{NUMERIC}.to_{kind}(spwsim_n, {length})");
    let same_length = |kind| of_length(kind, "spwsim_v'length");
    if uses("numeric_std") {
        for operator in COMPARISONS {
            text += &both_ways(
                operator,
                &unsigned,
                "boolean",
                "spwsim_v",
                &of_length("unsigned", "31"),
            );
            text +=
                &both_ways(operator, &signed, "boolean", "spwsim_v", &of_length("signed", "32"));
        }
        text += &both_ways("*", &unsigned, &unsigned, "spwsim_v", &same_length("unsigned"));
        text += &both_ways("*", &signed, &signed, "spwsim_v", &same_length("signed"));
        text += &number_first("-", &signed, &signed, "spwsim_v", &same_length("signed"));
        text += &signed_resize();
    }
    // Synopsys's packages compare as signed numbers that are one bit longer than the vector.
    let mut synopsys = |vector: &str| {
        let extended = format!("{NUMERIC}.\"&\"('0', {signed}(spwsim_v))");
        for operator in COMPARISONS {
            let number = of_length("signed", "spwsim_v'length + 1");
            text += &both_ways(operator, vector, "boolean", &extended, &number);
        }
    };
    let logic_vector = "ieee.std_logic_1164.std_logic_vector";
    if uses("std_logic_unsigned") && !uses("std_logic_signed") {
        synopsys(logic_vector);
    }
    if uses("std_logic_arith") {
        synopsys("ieee.std_logic_arith.unsigned");
        text += &synopsys_subtraction("ieee.std_logic_arith.signed");
    }
    if uses("std_logic_signed") && !uses("std_logic_unsigned") {
        text += &synopsys_subtraction(logic_vector);
    }
    text
}

fn signed_resize() -> String {
    format!(
        " function resize(arg : {NUMERIC}.signed; new_size : natural) return {NUMERIC}.signed is \
         variable spwsim_v : {NUMERIC}.signed(arg'length - 1 downto 0); \
         variable spwsim_short : {NUMERIC}.signed(new_size - 1 downto 0); begin \
         if new_size = 0 or new_size >= arg'length then return {NUMERIC}.resize(arg, new_size); end if; \
         spwsim_v := arg; spwsim_short := spwsim_v(new_size - 1 downto 0); \
         spwsim_short(new_size - 1) := spwsim_v(arg'length - 1); return spwsim_short; end;"
    )
}

fn synopsys_subtraction(vector: &str) -> String {
    let number = format!("{NUMERIC}.to_signed(spwsim_n, spwsim_v'length)");
    number_first("-", vector, vector, &format!("{NUMERIC}.signed(spwsim_v)"), &number)
}

/// `v` and `n` are the vector `spwsim_v` and the number `spwsim_n`, as numeric_std's vectors.
fn both_ways(operator: &str, vector: &str, result: &str, v: &str, n: &str) -> String {
    let parameters = format!("spwsim_v : {vector}; spwsim_n : integer");
    function(operator, &parameters, result, v, n) + &number_first(operator, vector, result, v, n)
}

fn number_first(operator: &str, vector: &str, result: &str, v: &str, n: &str) -> String {
    function(operator, &format!("spwsim_n : integer; spwsim_v : {vector}"), result, n, v)
}

fn function(operator: &str, parameters: &str, result: &str, left: &str, right: &str) -> String {
    format!(
        " function \"{operator}\"({parameters}) return {result} is begin \
         return {result}({NUMERIC}.\"{operator}\"({left}, {right})); end;"
    )
}
