//! The files that generated C++ opens by a constant name: memory images and the like.
//!
//! A name that is computed while the model runs is not found here. The instance reports it.

use std::collections::{BTreeSet, HashMap};

/// The names of the files that `code` reads and does not write itself.
pub(super) fn named_in(code: &str) -> BTreeSet<String> {
    let calls = |function: &'static str| code.split(function).skip(1).map(arguments);
    let (mut read, mut written) = (Vec::new(), Vec::new());
    read.extend(calls("VL_READMEM_N(").filter_map(|all| all.get(4).copied()));
    written.extend(calls("VL_WRITEMEM_N(").filter_map(|all| all.get(4).copied()));
    written.extend(calls("VL_FOPEN_MCD_N(").filter_map(|all| all.first().copied()));
    for call in calls("VL_FOPEN_NN(") {
        if let [name, mode] = call[..] {
            if mode.contains("\"r") { read.push(name) } else { written.push(name) }
        }
    }
    if read.is_empty() {
        return BTreeSet::new();
    }
    let words = constant_words(code);
    let names = |list: Vec<&str>| -> BTreeSet<String> {
        list.into_iter().filter_map(|argument| text(argument, &words)).collect()
    };
    &names(read) - &names(written)
}

/// The arguments of a call, from just after its opening bracket.
fn arguments(code: &str) -> Vec<&str> {
    let (mut found, mut start, mut depth, mut quoted, mut escaped) = (vec![], 0, 0, false, false);
    for (at, byte) in code.bytes().enumerate() {
        match byte {
            _ if std::mem::take(&mut escaped) => {}
            b'\\' => escaped = true,
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'(' | b'{' => depth += 1,
            b')' | b'}' if depth > 0 => depth -= 1,
            b',' | b')' if depth == 0 => {
                found.push(code[start..at].trim());
                start = at + 1;
                if byte == b')' {
                    break;
                }
            }
            _ => {}
        }
    }
    found
}

fn number(literal: &str) -> Option<u32> {
    u32::from_str_radix(literal.trim().strip_prefix("0x")?.trim_end_matches(['U', ';']), 16).ok()
}

/// The wide constants, lowest word first. Verilator keeps text of over eight characters in them.
fn constant_words(code: &str) -> HashMap<&str, Vec<u32>> {
    let mut words = HashMap::<_, Vec<_>>::new();
    for (target, value) in code.lines().filter_map(|line| line.split_once("U] = ")) {
        if let Some(((name, index), value)) = target.split_once('[').zip(number(value)) {
            let known = words.entry(name).or_default();
            known.truncate(if index == "0" { 0 } else { usize::MAX });
            known.push(value);
        }
    }
    for (at, _) in code.match_indices(" = {{\n") {
        let name = code[..at].rsplit(' ').next().unwrap_or_default();
        let list = code[at + 6..].split('}').next().unwrap_or_default();
        words.insert(name, list.split(',').filter_map(number).collect());
    }
    words
}

/// The value of an argument that is constant text.
fn text(argument: &str, words: &HashMap<&str, Vec<u32>>) -> Option<String> {
    if let Some(packed) = argument.strip_prefix("VL_CVT_PACK_STR_NW(") {
        let words = words.get(arguments(packed).get(1)?)?;
        let bytes = words.iter().rev().flat_map(|word| word.to_be_bytes());
        return String::from_utf8(bytes.filter(|&byte| byte != 0).collect()).ok();
    }
    let literal = argument.trim_start_matches("std::string{").strip_prefix('"')?;
    let name = literal.strip_suffix("\"}").or(literal.strip_suffix("\"s"))?;
    (!name.contains(['"', '\\'])).then(|| name.to_owned())
}
