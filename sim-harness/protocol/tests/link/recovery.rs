//! Each way in which a recovery can go wrong is told from the ways in which it can go right.

use spwsim_protocol::Character::{self, Data, Eep, Eop};
use spwsim_protocol::RecoveryFault::{self, *};
use spwsim_protocol::check_recovery;

const SENT: [Character; 7] = [Data(1), Data(2), Eop, Data(3), Eep, Data(4), Eop];

/// The link failed after one or two characters, so only the first packet had begun.
fn judged(start: &[Character], resumed: usize) -> Result<(), RecoveryFault> {
    check_recovery(&SENT, &[start, &SENT[resumed..]].concat(), 1..=2, 2)
}

#[test]
fn a_closed_start_and_all_later_packets_are_right() {
    assert_eq!(judged(&[Data(1), Eep], 3), Ok(()));
    assert_eq!(judged(&[Data(1), Data(2), Eep, Eep], 3), Ok(()));
    assert_eq!(check_recovery(&SENT, &SENT, 0..=3, 3), Ok(()));
    assert_eq!(check_recovery(&SENT, &SENT[3..], 0..=3, 1), Ok(()));
}

#[test]
fn each_fault_is_named() {
    assert_eq!(judged(&[], 3), Err(LostCharacters));
    assert_eq!(judged(&[Data(1), Data(2), Eop], 3), Err(LateCharacter));
    assert_eq!(judged(&[Data(1), Eep], 5), Err(LostPacket));
    assert_eq!(judged(&[Data(1), Eep], 1), Err(Tail));
    assert_eq!(judged(&[Data(1), Eep], 2), Err(Tail));
    assert_eq!(judged(&[Data(1)], 3), Err(Unclosed));
    assert_eq!(judged(&[Data(9), Eep], 3), Err(Corrupt));
    assert!(judged(&[Data(1), Eop], 3).is_err());
    assert!(judged(&[Data(1), Eep], 0).is_err());
}

#[test]
fn a_packet_after_a_whole_one_is_not_at_risk() {
    let received = [&SENT[..3], &SENT[5..]].concat();
    assert_eq!(check_recovery(&SENT, &received, 0..=3, 3), Err(LostPacket));
    assert_eq!(check_recovery(&SENT, &received, 0..=3, 4), Ok(()));
}
