//! Finds the character boundaries in bits from the middle of a stream.
//!
//! A receiver waits for a NULL, but data can look like one, and a busy link has none. Instead,
//! every possible boundary is followed from character to character. Parity ends the wrong ones,
//! or they fall into step with the right one, and what they all agree on is certain.

use crate::Time;

/// No character is longer, so one of any this many bits is a boundary.
const LONGEST: usize = 10;
/// The oldest bits are given up when the boundaries are still in doubt after this many.
const WINDOW: usize = 1024;
/// The search is tried once in this many bits.
const STRIDE: usize = 32;

type Bits = [(Time, bool)];

/// Whether the bits start with a NULL and the parity bit of a control character.
pub(super) fn starts_with_null(bits: &Bits) -> bool {
    bits.iter().take(9).map(|(_, bit)| u8::from(*bit)).eq([0, 1, 1, 1, 0, 1, 0, 0, 0])
}

fn starts_with(bits: &Bits, pattern: &[u8]) -> bool {
    bits.iter()
        .skip(1)
        .take(pattern.len())
        .map(|(_, bit)| u8::from(*bit))
        .eq(pattern.iter().copied())
}

/// Where the character that starts at `at` ends, and whether its parity is good. `None` if the
/// bits end too soon to tell.
fn follow(bits: &Bits, at: usize) -> Option<(usize, bool)> {
    let next = at + if bits.get(at + 1)?.1 { 4 } else { LONGEST };
    Some((next, bits.get(at + 2..next + 2)?.iter().fold(false, |odd, (_, bit)| odd ^ bit)))
}

/// The first boundary from which `bits` can be trusted. It may drop bits that cannot help.
pub(super) fn find(bits: &mut Vec<(Time, bool)>, last_chance: bool) -> Option<usize> {
    if !last_chance && !bits.len().is_multiple_of(STRIDE) {
        return None;
    }
    let mut candidates: Vec<usize> = (0..LONGEST).collect();
    while let [earliest, _, ..] = candidates[..] {
        let Some((next, good)) = follow(bits, earliest) else { break };
        candidates.remove(0);
        if let (true, Err(position)) = (good, candidates.binary_search(&next)) {
            candidates.insert(position, next);
        }
    }
    let leads_to_a_candidate = |mut at: usize| {
        while !candidates.contains(&at) {
            let Some((next, true)) = follow(bits, at) else { return false };
            at = next;
        }
        true
    };
    // A NULL that leads there is worth going back to, since it rescues the characters between.
    let is_null =
        |&at: &usize| starts_with(&bits[at..], &[1, 1, 1, 0, 1, 0, 0]) && leads_to_a_candidate(at);
    let null = (0..candidates[0].min(bits.len())).find(is_null);
    let found = match candidates[..] {
        [only] => null.or_else(|| after_possible_escape(bits, only)),
        _ => null.filter(|_| last_chance),
    };
    if found.is_none() && bits.len() >= WINDOW {
        bits.drain(..WINDOW / 2);
    }
    found
}

/// The character at a boundary may be the second half of a NULL or a time-code, unless it is an ESC.
fn after_possible_escape(bits: &Bits, at: usize) -> Option<usize> {
    let (next, _) = follow(bits, at)?;
    Some(if starts_with(&bits[at..], &[1, 1, 1]) { at } else { next })
}
