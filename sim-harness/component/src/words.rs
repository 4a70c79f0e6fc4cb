//! Data words in commands and script values.

use spwsim_script::{Codes, Command, Diagnostic, Kind, Parameter, Value};

use crate::failure::Objection;

/// The most words in one buffer, and the most random words of one command.
pub const WORD_LIMIT: u64 = 1 << 20;

/// Stands for any byte among those that a command expects.
pub const ANY: u64 = 0x100;
pub const BYTE_OR_ANY: Codes =
    Codes { expected: "a hex byte or XX", names: &[("XX", ANY)], valid: |byte| byte <= 0xFF };

const BUFFER: Kind = Kind::Count(9_999);

pub const SOURCES: &[Parameter] = &[
    Parameter::option("RANDOM", Kind::Count(WORD_LIMIT)),
    Parameter::option("FAVOUR_EDGES", Kind::Flag),
    Parameter::option("FROM_BUFFER", BUFFER),
    Parameter::option("EXPECT_IN", Kind::Word),
];

/// The first is for commands alone; the rest serve monitors too.
pub(crate) const DESTINATIONS: &[Parameter] = &[
    Parameter::option("INTO", Kind::Target),
    Parameter::option("TO_SB", Kind::Flag),
    Parameter::option("TO_SCOREBOARD", Kind::Word),
    Parameter::option("TO_BUFFER", BUFFER),
];

/// `listed` is the argument that holds words as they are written.
pub fn check_source(command: &Command, listed: &str) -> Result<(), Diagnostic> {
    match [listed, "RANDOM", "FROM_BUFFER"].iter().filter(|name| command.has(name)).count() {
        1 if command.has("FAVOUR_EDGES") && !command.has("RANDOM") => {
            Err(command.error("FAVOUR_EDGES", "FAVOUR_EDGES goes with RANDOM"))
        }
        1 if command.optional_integer("RANDOM") == Some(0) => {
            Err(command.error("RANDOM", "expected at least one random word"))
        }
        1 => check_data(command),
        _ => {
            Err(command
                .error("", "expected one of: data, `RANDOM <count>`, `FROM_BUFFER <number>`"))
        }
    }
}

/// A named value can be an empty list, with which a command would send or check nothing.
pub(crate) fn check_data(command: &Command) -> Result<(), Diagnostic> {
    let is_list = command.has("data") && command.optional_integer("data").is_none();
    if is_list && command.integers("data").is_empty() {
        return Err(command.error("data", "expected at least one word"));
    }
    Ok(())
}

/// Those of the [`DESTINATIONS`] that a command gives.
pub fn destinations(command: &Command) -> impl Iterator<Item = &'static str> {
    ["INTO", "TO_SB", "TO_SCOREBOARD", "TO_BUFFER"].into_iter().filter(|name| command.has(name))
}

pub(crate) fn check_destination(command: &Command) -> Result<(), Diagnostic> {
    destinations(command)
        .nth(1)
        .map_or(Ok(()), |second| Err(command.error(second, "data can go to one place only")))
}

/// A word of that many bits, all ones.
pub fn ones(bits: u32) -> u64 {
    u64::MAX.checked_shr(64_u32.saturating_sub(bits)).unwrap_or(0)
}

/// Data as a script value: one word is a number, and several are a list that commands can take.
pub fn value_of(words: &[u64]) -> Value {
    match words {
        [word] => Value::integer(*word),
        _ => words
            .iter()
            .map(|word| format!("{word:02X}"))
            .collect::<Vec<_>>()
            .join(" ")
            .as_str()
            .into(),
    }
}

fn words_of(value: &Value) -> Option<Vec<u64>> {
    match value {
        Value::Number(_) => Some(vec![value.as_integer()?.try_into().ok()?]),
        Value::Text(text) => {
            text.split_whitespace().map(|word| u64::from_str_radix(word, 16).ok()).collect()
        }
    }
}

/// `LENGTH(data)`.
pub(crate) fn length(arguments: &[Value]) -> Result<Value, String> {
    let words = if let [list] = arguments { words_of(list) } else { None };
    words
        .map(|words| Value::integer(words.len() as u64))
        .ok_or("LENGTH takes a list of hex words".into())
}

/// `ITEM(data, position)`.
pub(crate) fn item(arguments: &[Value]) -> Result<Value, String> {
    let find = |list, position: &Value| {
        words_of(list)?.get(usize::try_from(position.as_integer()?).ok()?).copied()
    };
    let word = if let [list, position] = arguments { find(list, position) } else { None };
    word.map(Value::integer)
        .ok_or("ITEM takes a list of hex words and a position in it, from 0".into())
}

/// Refuses a value that is too wide for its port: a check against one could never pass.
pub fn check_fits(
    command: &Command,
    argument: &str,
    value: u64,
    role: &str,
    width: u32,
) -> Result<(), Objection> {
    if value > ones(width) {
        return Err(command
            .error(argument, format!("{value:X} does not fit in the {width} bits of `{role}`"))
            .with_help("values are hex")
            .into());
    }
    Ok(())
}

/// The host codes of the end markers.
pub const EOP: u64 = 0x100;
pub const EEP: u64 = 0x101;

/// Any word, and the host codes of the end markers by name.
pub(crate) const WORDS: Codes = Codes {
    expected: "a hex word, EOP or EEP",
    names: &[("EOP", EOP), ("EEP", EEP)],
    valid: |_| true,
};
