//! Characters to bits and back, and bits to data-strobe levels.

use std::fmt;

use crate::Character;

/// The levels of one direction's two wires.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Wires {
    /// D.
    pub data: bool,
    /// S.
    pub strobe: bool,
}

impl PartialEq for Wires {
    /// The derived comparison branches on D, which no processor can predict.
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        (u8::from(self.data ^ other.data) + u8::from(self.strobe ^ other.strobe)) == 0
    }
}

impl Wires {
    /// The levels that carry `bit` next: S changes exactly when D does not.
    #[inline(always)]
    #[must_use]
    pub fn sending(self, bit: bool) -> Self {
        Self { data: bit, strobe: self.strobe ^ (bit == self.data) }
    }

    /// Whether both wires differ from `earlier`.
    #[inline(always)]
    pub fn both_differ(self, earlier: Self) -> bool {
        (self.data != earlier.data) & (self.strobe != earlier.strobe)
    }
}

impl fmt::Display for Wires {
    /// D, then S.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", u8::from(self.data), u8::from(self.strobe))
    }
}

/// Up to 16 bits, in the order they are sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    pattern: u16,
    count: u8,
}

impl Bits {
    /// A single bit.
    pub fn one(bit: bool) -> Self {
        Self { pattern: bit.into(), count: 1 }
    }

    /// Whether all have been taken.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    /// No more than the first `count`.
    pub(crate) fn first(self, count: usize) -> Self {
        Self { count: self.count.min(count as u8), ..self }
    }

    fn then(self, next: Self) -> Self {
        Self { pattern: self.pattern | next.pattern << self.count, count: self.count + next.count }
    }
}

impl Iterator for Bits {
    type Item = bool;

    #[inline(always)]
    fn next(&mut self) -> Option<bool> {
        self.count = self.count.checked_sub(1)?;
        let bit = self.pattern & 1 == 1;
        self.pattern >>= 1;
        Some(bit)
    }
}

/// The two bits after a control flag, the first sent being the low one.
const CONTROL_CODES: [Character; 4] =
    [Character::Fct, Character::Eep, Character::Eop, Character::Esc];

/// Turns characters into bits. The default is the state after reset.
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    /// Whether the previous character's payload held an odd number of ones.
    odd_payload: bool,
}

impl Encoder {
    /// The bits of `character`. With `bad_parity`, its first parity bit is inverted.
    pub fn encode(&mut self, character: Character, bad_parity: bool) -> Bits {
        let (control, payload, width) = match character {
            Character::Null => return self.escaped(Character::Fct, bad_parity),
            Character::TimeCode(code) => return self.escaped(Character::Data(code), bad_parity),
            Character::Data(byte) => (false, byte, 8),
            Character::Fct => (true, 0b00, 2),
            Character::Eep => (true, 0b01, 2),
            Character::Eop => (true, 0b10, 2),
            Character::Esc => (true, 0b11, 2),
        };
        let parity = !(self.odd_payload ^ control) ^ bad_parity;
        self.odd_payload = payload.count_ones() & 1 == 1;
        let pattern = u16::from(parity) | u16::from(control) << 1 | u16::from(payload) << 2;
        Bits { pattern, count: 2 + width }
    }

    fn escaped(&mut self, second: Character, bad_parity: bool) -> Bits {
        self.encode(Character::Esc, bad_parity).then(self.encode(second, false))
    }
}

/// What a bit completed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoded {
    /// A character whose parity has now been checked. Never a lone ESC.
    Good(Character),
    /// Wrong parity. The decoder looks for a NULL again.
    ParityError,
    /// An ESC came before this character, which is ESC, EOP or EEP. The decoder looks for a
    /// NULL again.
    EscapeError(Character),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    FirstNull,
    Header,
    Control,
    Data,
}

/// Turns bits into characters.
///
/// ```
/// use spwsim_protocol::{Character, Decoded, Decoder, Encoder};
/// let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
/// let sent = [Character::Null, Character::Fct, Character::Data(0x55), Character::Null];
/// let bits = sent.into_iter().flat_map(|character| encoder.encode(character, false));
/// let received: Vec<Decoded> = bits.filter_map(|bit| decoder.push(bit)).collect();
/// assert_eq!(received, sent.map(Decoded::Good)[..3]);
/// ```
#[derive(Clone, Debug)]
pub struct Decoder {
    /// The latest bits, the newest at the top.
    window: u16,
    /// Bits still to come in this field.
    missing: u8,
    field: Field,
    odd_payload: bool,
    /// The last character, which waits for the next one's parity bit.
    unchecked: Option<Character>,
    escaped: bool,
}

impl Default for Decoder {
    /// A decoder that looks for the first NULL.
    fn default() -> Self {
        Self {
            window: u16::MAX,
            missing: 1,
            field: Field::FirstNull,
            odd_payload: false,
            unchecked: None,
            escaped: false,
        }
    }
}

impl Decoder {
    /// `011101000`, the last bit at the top.
    const FIRST_NULL: u16 = 0b0_0010_1110;

    /// A decoder for a stream that is known to start at a transmitter's first bit.
    pub fn aligned() -> Self {
        Self { missing: 2, field: Field::Header, ..Self::default() }
    }

    /// Whether the character boundaries are known.
    pub fn is_locked(&self) -> bool {
        self.field != Field::FirstNull
    }

    /// How many more bits it takes, whatever they are, before it can have anything to say.
    pub(crate) fn idle_bits(&self) -> u8 {
        match self.field {
            Field::FirstNull | Field::Header => self.missing - 1,
            Field::Control | Field::Data => self.missing + 1,
        }
    }

    /// Takes the next bit.
    #[inline(always)]
    pub fn push(&mut self, bit: bool) -> Option<Decoded> {
        self.window = self.window >> 1 | u16::from(bit) << 15;
        self.missing -= 1;
        if self.missing == 0 { self.end_field() } else { None }
    }

    #[inline]
    fn end_field(&mut self) -> Option<Decoded> {
        match self.field {
            Field::Header => return self.end_header(),
            Field::Control => {
                let code = self.window >> 14;
                self.end_payload(code as u8, CONTROL_CODES[usize::from(code)]);
            }
            Field::Data => {
                let byte = (self.window >> 8) as u8;
                self.end_payload(byte, Character::Data(byte));
            }
            Field::FirstNull => {
                self.missing = 1;
                if self.window >> 7 == Self::FIRST_NULL {
                    self.field = Field::Header;
                    return Some(Decoded::Good(Character::Null));
                }
            }
        }
        None
    }

    #[inline(always)]
    fn end_payload(&mut self, payload: u8, character: Character) {
        self.odd_payload = payload.count_ones() & 1 == 1;
        self.unchecked = Some(character);
        (self.field, self.missing) = (Field::Header, 2);
    }

    #[inline(always)]
    fn end_header(&mut self) -> Option<Decoded> {
        let (parity, control) = (self.window >> 14 & 1 == 1, self.window >> 15 == 1);
        if !(self.odd_payload ^ parity ^ control) {
            return self.lose_lock(Decoded::ParityError);
        }
        (self.field, self.missing) = if control { (Field::Control, 2) } else { (Field::Data, 8) };
        let character = match (std::mem::take(&mut self.escaped), self.unchecked.take()?) {
            (false, Character::Esc) => {
                self.escaped = true;
                return None;
            }
            (false, character) => character,
            (true, Character::Fct) => Character::Null,
            (true, Character::Data(code)) => Character::TimeCode(code),
            (true, character) => return self.lose_lock(Decoded::EscapeError(character)),
        };
        Some(Decoded::Good(character))
    }

    #[cold]
    fn lose_lock(&mut self, error: Decoded) -> Option<Decoded> {
        *self = Self { window: self.window, ..Self::default() };
        Some(error)
    }
}
