//! The memory that [`Pin`](crate::runtime::Pin)s point into.

use std::cell::Cell;

use super::wiring::Wiring;
use crate::Direction;
use crate::logic::Net;
use crate::runtime::Storage;

/// For each pin: its value in whole words, as many for its unknown bits, and one to spare.
pub(super) struct Pins {
    words: Box<[Cell<u64>]>,
    starts: Vec<usize>,
    /// Each word of each input, with its pin and what it held when it was last looked at.
    inputs: Vec<(usize, usize, u64)>,
}

impl Pins {
    pub fn new(wiring: &Wiring) -> Self {
        let (mut length, mut starts, mut inputs) = (0, Vec::new(), Vec::new());
        for (index, pin) in wiring.pins.iter().enumerate() {
            let count = pin.nets.len().div_ceil(64);
            if pin.direction == Direction::Input {
                inputs.extend((length..length + count).map(|word| (word, index, 0)));
            }
            starts.push(length);
            length += 2 * count + 1;
        }
        Self { words: vec![Cell::new(0); length].into(), starts, inputs }
    }

    pub fn storage(&self, pin: usize, width: usize) -> Storage {
        Storage {
            value: self.words.as_ptr().wrapping_add(self.starts[pin]).cast_mut().cast(),
            width: width as u32,
            unknown_offset: 8 * width.div_ceil(64) as u32,
            sensitive: [true; 2],
            level_bit: 0,
        }
    }

    /// Whether [`find_changed`](Self::find_changed) would find any.
    pub fn has_changed(&self) -> bool {
        self.inputs.iter().any(|&(word, _, before)| self.words[word].get() != before)
    }

    /// Lists the inputs that have been set to something new since the last call.
    pub fn find_changed(&mut self, changed: &mut Vec<usize>) {
        changed.clear();
        for (word, pin, before) in &mut self.inputs {
            let value = self.words[*word].get();
            if std::mem::replace(before, value) != value && changed.last() != Some(pin) {
                changed.push(*pin);
            }
        }
    }

    /// Gives an input's nets its value.
    pub fn read(&self, pin: usize, nets: &[Net], levels: &mut [u8]) {
        let words = &self.words[self.starts[pin]..];
        for (bit, net) in nets.iter().enumerate() {
            levels[net.index()] = b'0' + (words[bit / 64].get() >> (bit % 64) & 1) as u8;
        }
    }

    /// Gives an output the value of its nets.
    pub fn write(&self, pin: usize, nets: &[Net], levels: &[u8]) {
        let (words, count) = (&self.words[self.starts[pin]..], nets.len().div_ceil(64));
        for (index, nets) in nets.chunks(64).enumerate() {
            let (mut value, mut unknown) = (0, 0);
            for (bit, net) in nets.iter().enumerate() {
                match levels[net.index()] {
                    b'0' => {}
                    b'1' => value |= 1 << bit,
                    _ => unknown |= 1 << bit,
                }
            }
            words[index].set(value);
            words[count + index].set(unknown);
        }
    }
}
