//! What can be said of credit in a capture that begins after the link has started.
//!
//! The credit at its beginning is not known. But credit stays between 0 and 56, so it can neither
//! fall nor rise by more than that.

use spwsim_protocol::Character;

/// Two FCTs more, since a character is known only a little after it has passed.
const WIDEST_SWING: i64 = 56 + 16;

#[derive(Clone, Copy, Default)]
struct Balance {
    now: i64,
    least: i64,
    most: i64,
}

#[derive(Default)]
pub(super) struct Credit {
    balances: [Balance; 2],
    is_decoded: [bool; 2],
    is_over: bool,
}

impl Credit {
    /// Some of a side's characters were missed, or came late.
    pub fn lose_count(&mut self, side: usize) {
        (self.balances, self.is_decoded[side]) = (Default::default(), false);
    }

    /// From a start, the monitor counts exactly.
    pub fn stand_down(&mut self) {
        self.is_over = true;
    }

    /// Takes a character, and says what is wrong with it.
    pub fn count(&mut self, side: usize, character: Character) -> Option<&'static str> {
        self.is_decoded[side] = true;
        let (holder, change) = match character {
            _ if self.is_over || !self.is_decoded[1 - side] => return None,
            Character::Fct => (1 - side, 8),
            _ => (side, -i64::from(character.is_n_char())),
        };
        let Balance { now, least, most } = &mut self.balances[holder];
        *now += change;
        (*least, *most) = ((*least).min(*now), (*most).max(*now));
        self.is_over = *most - *least > WIDEST_SWING;
        self.is_over.then_some(match character {
            Character::Fct => "granted more than 56 N-Chars of credit",
            _ => "sent more N-Chars than it can have had credit for",
        })
    }
}
