//! Operators of the IEEE packages that GHDL 2.0 synthesises wrongly.
//!
//! - `5 - s` comes out as `s - 5` when `s` is signed.
//! - A number compared with a vector is cut to the vector's length, so `u < 256` is never true.
//! - A number that multiplies a vector is not cut to the vector's length, though it should be.
//!
//! The netlist no longer shows the operands' types. So the copy for synthesis declares each operator
//! again, in terms of ones that come out right; a declaration hides what a `use` clause brings in.

use super::edits::Edit;
use spwsim_device::hdl::lexer::{self, Token};
use spwsim_device::hdl::outline::Outline;

const COMPARISONS: [&str; 6] = ["=", "/=", "<", "<=", ">", ">="];
const NUMERIC: &str = "ieee.numeric_std";

/// Puts the declarations at the start of each architecture and package body.
pub(super) fn corrections(tokens: &[Token], outline: &Outline) -> Vec<Edit> {
    let mut edits = Vec::new();
    for words in tokens.windows(5) {
        let (is, inherited) = match words {
            [unit, _, of, entity, is] if unit.is("architecture") && of.is("of") => {
                (is, outline.entity(entity.text).map_or("", |entity| &entity.context))
            }
            [unit, body, _, is, _] if unit.is("package") && body.is("body") => (is, ""),
            _ => continue,
        };
        let inherited = lexer::tokens(inherited);
        let uses = |package: &str| {
            let names = |words: &[Token]| words[0].is("ieee") && words[2].is(package);
            tokens.windows(3).chain(inherited.windows(3)).any(names)
        };
        if is.is("is") {
            edits.push((is.span().end..is.span().end, declarations(&uses)));
        }
    }
    edits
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
