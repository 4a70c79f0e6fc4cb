//! Characters that a task leaves for the scheduler to send or to expect, so that it need not run
//! for each of them.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use spwsim_protocol::{Character, Partner, Time};

/// How many characters are drawn at a time.
const SIZE: usize = 256;

/// Characters that are still to be sent, or that are expected next.
#[derive(Default)]
pub struct Batch {
    /// `None` is a character that only the task can judge.
    characters: RefCell<VecDeque<Option<Character>>>,
    /// How many have left the front.
    moved: Cell<u64>,
    /// Whether the scheduler may take expected characters by itself.
    pub is_open: Cell<bool>,
    /// The data bytes that the scheduler has taken where none were expected, and how many it may.
    kept: RefCell<Vec<u8>>,
    room: usize,
}

impl Batch {
    /// One that expects nothing, and takes up to this many data bytes whatever they are.
    pub fn keeping(room: usize) -> Self {
        Self { room, ..Self::default() }
    }

    /// Gives the bytes that it has [kept](Self::keeping) since the last call.
    pub fn take_kept(&self) -> Vec<u8> {
        self.kept.take()
    }

    fn keeps(&self, arrived: Character) -> bool {
        let (Character::Data(byte), mut kept) = (arrived, self.kept.borrow_mut()) else {
            return false;
        };
        let has_room = kept.len() < self.room;
        kept.extend(has_room.then_some(byte));
        has_room
    }

    /// Draws more characters if it is nearly empty, and says how many it holds.
    pub fn top_up(&self, source: impl Iterator<Item = Option<Character>>) -> usize {
        let mut characters = self.characters.borrow_mut();
        if characters.len() <= 1 {
            characters.extend(source.take(SIZE));
        }
        characters.len()
    }

    /// The next character, unless only the task can judge it.
    #[inline]
    pub fn front(&self) -> Option<Character> {
        self.characters.borrow().front().copied().flatten()
    }

    /// Moves on from the front character.
    #[inline]
    pub fn advance(&self) {
        self.characters.borrow_mut().pop_front();
        self.moved.set(self.moved.get() + 1);
    }

    /// How many characters have been sent or have arrived.
    pub fn moved(&self) -> u64 {
        self.moved.get()
    }

    /// Takes a character that has arrived, if the task need not see it. It must see the last.
    #[inline]
    pub fn takes(&self, arrived: Character) -> bool {
        let foreseen = self.is_open.get()
            && self.characters.borrow().len() > 1
            && self.front() == Some(arrived);
        if foreseen {
            self.advance();
        }
        foreseen || self.keeps(arrived)
    }

    /// Fills the partner's transmit FIFO, and says whether any characters are left.
    #[inline]
    pub fn feed(&self, partner: &mut Partner, now: Time) -> bool {
        while let Some(character) = self.front() {
            if !partner.write(now, character) {
                return true;
            }
            self.advance();
        }
        false
    }

    /// Reads what it [takes](Self::takes) from the partner, and says whether that was all.
    #[inline]
    pub(crate) fn drain(&self, partner: &mut Partner) -> bool {
        while let Some(character) = partner.peek() {
            if !self.takes(character) {
                return false;
            }
            partner.read();
        }
        true
    }
}
