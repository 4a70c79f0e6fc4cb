//! Where the data that a command sends comes from, and where what it receives goes.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use spwsim_script::{Command, Diagnostic, Kind, Parameter, Value};

use super::logging::Hex;
use super::settings::{RESULT_QUEUE, SEED};
use crate::{Call, Context, Failure, Level, Outcome, Setting};

/// The most words in one buffer, and the most random words of one command.
pub(crate) const WORD_LIMIT: u64 = 1 << 20;

const BUFFER: Kind = Kind::Count(9_999);

pub(crate) const SOURCES: &[Parameter] = &[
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
pub(crate) fn check_source(command: &Command, listed: &str) -> Result<(), Diagnostic> {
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
pub(crate) fn destinations(command: &Command) -> impl Iterator<Item = &'static str> {
    ["INTO", "TO_SB", "TO_SCOREBOARD", "TO_BUFFER"].into_iter().filter(|name| command.has(name))
}

pub(crate) fn check_destination(command: &Command) -> Result<(), Diagnostic> {
    destinations(command)
        .nth(1)
        .map_or(Ok(()), |second| Err(command.error(second, "data can go to one place only")))
}

#[derive(Default)]
pub(crate) struct Buffers(pub RefCell<BTreeMap<u64, VecDeque<u64>>>);

/// A word of that many bits, all ones.
pub(crate) fn ones(bits: u32) -> u64 {
    u64::MAX.checked_shr(64_u32.saturating_sub(bits)).unwrap_or(0)
}

/// Data as a script value: one word is a number, and several are a list that commands can take.
pub(crate) fn value_of(words: &[u64]) -> Value {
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

impl Context {
    pub(crate) fn fill_buffer(&self, number: u64, words: &[u64]) -> Outcome {
        let buffers = self.shared::<Buffers>();
        let mut buffers = buffers.0.borrow_mut();
        let buffer = buffers.entry(number).or_default();
        if (buffer.len() + words.len()) as u64 > WORD_LIMIT {
            return Err(Failure::at(
                Level::TbError,
                format!("buffer {number} is full at {WORD_LIMIT} words"),
            ));
        }
        buffer.extend(words);
        Ok(())
    }

    pub(crate) fn drain_buffer(&self, number: u64) -> Result<Vec<u64>, Failure> {
        let words = self.shared::<Buffers>().0.borrow_mut().remove(&number);
        words
            .map(Vec::from)
            .ok_or_else(|| Failure::at(Level::TbError, format!("buffer {number} is empty")))
    }
}

impl Call {
    /// Draws from the instance's own generator, which its `seed` setting or else the run's decides.
    pub fn draw<T>(&self, draw: impl FnOnce(&mut fastrand::Rng) -> T) -> T {
        draw(self.lane.random.borrow_mut().get_or_insert_with(|| match self.settings().get(SEED) {
            0 => self.random(),
            seed => fastrand::Rng::with_seed(seed),
        }))
    }

    /// Whether something happens this time, of which `probability` gives the odds.
    pub fn happens(&self, probability: Setting) -> bool {
        let odds = self.settings().get(probability);
        odds > 0 && self.draw(|random| random.u64(..Setting::CERTAIN)) < odds
    }

    /// The words, of that many bits, that a [sending](crate::Verb::sending) command is to send.
    pub fn payload(&self, bits: u32) -> Result<Vec<u64>, Failure> {
        let (command, all) = (self.command(), ones(bits));
        let words = if let Some(count) = command.optional_integer("RANDOM") {
            let edges = [
                0,
                all,
                all >> 1,
                all - 1,
                1,
                all ^ (all >> 1),
                all & (u64::MAX / 3),
                all & !(u64::MAX / 3),
            ];
            let biased = command.has("FAVOUR_EDGES");
            let word = |random: &mut fastrand::Rng| match biased && random.bool() {
                true => edges[random.usize(..edges.len())],
                false => random.u64(..=all),
            };
            (0..count).map(|_| self.draw(word)).collect()
        } else if let Some(number) = command.optional_integer("FROM_BUFFER") {
            self.drain_buffer(number)?
        } else {
            command.integers("data").to_vec()
        };
        if let Some(wide) = words.iter().find(|&&word| word > all) {
            return Err(Failure::at(
                Level::Failure,
                format!("{wide:X} does not fit in {bits} bits"),
            ));
        }
        self.expect_in_scoreboard(&words);
        Ok(words)
    }

    /// Adds words to the scoreboard that `EXPECT_IN` names, if it is given.
    pub(crate) fn expect_in_scoreboard(&self, words: &[u64]) {
        if self.command().has("EXPECT_IN") {
            let scoreboard = self.scoreboard(self.command().text("EXPECT_IN"));
            words.iter().for_each(|&word| scoreboard.add_expected(self, word));
        }
    }

    /// Sends words to the scoreboard or the buffer that the command names. False if it names none.
    pub(crate) fn route(&self, words: &[u64]) -> Result<bool, Failure> {
        let command = self.command();
        let name = match command.optional_integer("TO_BUFFER") {
            Some(number) => return self.fill_buffer(number, words).map(|()| true),
            None if command.has("TO_SB") => self.own_scoreboard(),
            None if command.has("TO_SCOREBOARD") => command.text("TO_SCOREBOARD").into(),
            None => return Ok(false),
        };
        let scoreboard = self.scoreboard(&name);
        words.iter().for_each(|&word| scoreboard.check_received(self, word));
        Ok(true)
    }

    /// A bus's scoreboard has the bus's name; that of a link's component is `COMPONENT.port`.
    fn own_scoreboard(&self) -> String {
        let (component, _) = self.declaration();
        let name = component.syntax.names[0];
        let partners = self.bench.target.partners();
        match partners.iter().find(|(_, slot)| *slot == self.slot) {
            _ if component.bus.is_some() => self.bus_name(),
            Some((number, _)) if component.on_link && partners.len() > 1 => {
                format!("{name}.{number}")
            }
            _ => name.into(),
        }
    }

    /// Hands over what a [receiving](crate::Verb::receiving) command has received.
    pub fn deliver(&self, words: Vec<u64>) -> Outcome {
        if self.route(&words)? {
            return Ok(());
        }
        if self.command().has("INTO") {
            // It is fetched at once, so results that were only offered must not keep it out.
            self.lane.results.borrow_mut().insert(self.index, words);
            return Ok(());
        }
        let held = self.lane.results.borrow().len() as u64;
        let (room, alert) = RESULT_QUEUE.admit(self.settings(), held);
        if room {
            self.lane.results.borrow_mut().insert(self.index, words);
        }
        alert.map_or(Ok(()), Err)
    }

    /// Keeps a result that need not be fetched. Older ones make room for it, without an alert.
    pub(crate) fn offer(&self, words: Vec<u64>) {
        let mut results = self.lane.results.borrow_mut();
        let mut held = words.len() + results.values().map(Vec::len).sum::<usize>();
        while (held as u64 > WORD_LIMIT
            || !RESULT_QUEUE.admit(self.settings(), results.len() as u64).0)
            && let Some((_, oldest)) = results.pop_first()
        {
            held -= oldest.len();
        }
        results.insert(self.index, words);
    }

    /// Checks received words against the `data` argument, in which `any` matches every word.
    pub(crate) fn compare(&self, actual: &[u64], any: Option<u64>) -> Outcome {
        let expected = self.command().integers("data");
        let differs = |(wanted, got): (&u64, &u64)| wanted != got && Some(*wanted) != any;
        let wrong = match expected.iter().zip(actual).position(differs) {
            Some(at) => format!("item {at}: expected {:02X}, got {:02X}", expected[at], actual[at]),
            None if expected.len() != actual.len() => {
                format!("expected {} items, got {}", expected.len(), actual.len())
            }
            None => {
                self.pass(Hex(actual));
                return Ok(());
            }
        };
        Err(Failure::new(format!("{wrong}; received {}", Hex(actual))))
    }
}
