//! Where the data that a command sends comes from, and where what it receives goes.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use spwsim_kernel::Level;

use crate::failure::{Failure, Outcome};
use crate::framework::{Call, Context, bus_name};
use crate::logging::Hex;
use crate::settings::{RESULT_QUEUE, SEED, Setting};
use crate::words::{WORD_LIMIT, ones};

#[derive(Default)]
struct Buffers(RefCell<BTreeMap<u64, VecDeque<u64>>>);

/// Adds words to a numbered buffer.
pub fn fill_buffer(context: &Context, number: u64, words: &[u64]) -> Outcome {
    let buffers = context.shared::<Buffers>();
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

/// Takes all the words of a numbered buffer.
pub fn drain_buffer(context: &Context, number: u64) -> Result<Vec<u64>, Failure> {
    let words = context.shared::<Buffers>().0.borrow_mut().remove(&number);
    words
        .map(Vec::from)
        .ok_or_else(|| Failure::at(Level::TbError, format!("buffer {number} is empty")))
}

impl Call {
    /// Draws from the instance's own generator, which its `seed` setting or else the run's decides.
    pub fn draw<T>(&self, draw: impl FnOnce(&mut fastrand::Rng) -> T) -> T {
        draw(self.executor.random.borrow_mut().get_or_insert_with(
            || match self.settings().get(SEED) {
                0 => self.random(),
                seed => fastrand::Rng::with_seed(seed),
            },
        ))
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
            drain_buffer(self, number)?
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
    #[doc(hidden)]
    pub fn expect_in_scoreboard(&self, words: &[u64]) {
        if self.command().has("EXPECT_IN") {
            let scoreboard = self.scoreboard(self.command().text("EXPECT_IN"));
            words.iter().for_each(|&word| scoreboard.add_expected(self, word));
        }
    }

    /// Sends words to the scoreboard or the buffer that the command names. False if it names none.
    #[doc(hidden)]
    pub fn route(&self, words: &[u64]) -> Result<bool, Failure> {
        let command = self.command();
        let name = match command.optional_integer("TO_BUFFER") {
            Some(number) => return fill_buffer(self, number, words).map(|()| true),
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
        let partners = self.whole_target().partners();
        match partners.iter().find(|(_, slot)| *slot == self.slot) {
            _ if component.bus.is_some() => bus_name(self),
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
            self.executor.results.borrow_mut().insert(self.index, words);
            return Ok(());
        }
        let held = self.executor.results.borrow().len() as u64;
        let (room, alert) = RESULT_QUEUE.admit(self.settings(), held);
        if room {
            self.executor.results.borrow_mut().insert(self.index, words);
        }
        alert.map_or(Ok(()), Err)
    }

    /// Keeps a result that need not be fetched. Older ones make room for it, without an alert.
    #[doc(hidden)]
    pub fn offer(&self, words: Vec<u64>) {
        let mut results = self.executor.results.borrow_mut();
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
    #[doc(hidden)]
    pub fn compare(&self, actual: &[u64], any: Option<u64>) -> Outcome {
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
