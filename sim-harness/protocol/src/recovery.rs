//! What may arrive of a row of packets when the link fails once on their way.

use std::ops::RangeInclusive;

use crate::Character;

/// Why what arrived is not what a correct recovery leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum RecoveryFault {
    /// Too many characters came before the cut.
    #[error("a character was delivered after the error")]
    LateCharacter,
    /// Too few did.
    #[error("characters that had crossed the link were lost")]
    LostCharacters,
    /// A packet that had not begun is missing.
    #[error("a whole packet was lost")]
    LostPacket,
    /// The rest of the cut packet came as a packet of its own.
    #[error("the tail of the cut packet was sent")]
    Tail,
    /// The cut packet runs on into the next.
    #[error("the cut packet was not closed with EEP")]
    Unclosed,
    /// None of those explains it.
    #[error("what arrived is not what was sent")]
    Corrupt,
}

/// Holds `received` against the whole packets that were `sent`.
///
/// A number of leading N-Chars within `before_cut` must come first, closed with EEP if they end in
/// mid-packet. More EEPs may follow. Packets that begin among the first `at_risk` N-Chars may then
/// be missing, and all later ones must come whole.
pub fn check_recovery(
    sent: &[Character],
    received: &[Character],
    before_cut: RangeInclusive<usize>,
    at_risk: usize,
) -> Result<(), RecoveryFault> {
    let starts_packet = |index: usize| index == 0 || sent[index - 1].is_end_marker();
    let first_safe = (at_risk..sent.len()).find(|&index| starts_packet(index));
    let first_safe = first_safe.unwrap_or(sent.len());
    let common = sent.iter().zip(received).take_while(|(one, other)| one == other).count();
    // An EEP may be the packet's own or the one that closes it, so each place of the cut is tried,
    // and the mildest reading counts.
    let reading = |cut: usize| {
        let closing = received[cut..].iter().take_while(|&&one| one == Character::Eep).count();
        let rest = &received[cut + closing..];
        let resumed = sent.len().checked_sub(rest.len()).filter(|&resumed| resumed >= cut);
        match resumed.filter(|&resumed| sent[resumed..] == *rest) {
            None => Err(RecoveryFault::Corrupt),
            Some(_) if closing == 0 && !starts_packet(cut) => Err(RecoveryFault::Unclosed),
            Some(resumed) if !starts_packet(resumed) => Err(RecoveryFault::Tail),
            Some(resumed) if resumed > first_safe.max(cut) => Err(RecoveryFault::LostPacket),
            Some(_) if cut > *before_cut.end() => Err(RecoveryFault::LateCharacter),
            Some(_) if cut < *before_cut.start() => Err(RecoveryFault::LostCharacters),
            Some(_) => Ok(()),
        }
    };
    (0..=common).map(reading).min().unwrap_or(Err(RecoveryFault::Corrupt))
}
