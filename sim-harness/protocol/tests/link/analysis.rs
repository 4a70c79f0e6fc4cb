//! The analyser locks on anywhere.

use spwsim_protocol::Character::{self, Data, Eop, Fct, Null};
use spwsim_protocol::analysis::{Analyser, Finding, WireError, rmap_summary};
use spwsim_protocol::{Encoder, MICROSECOND, Wires, pattern};

fn bits(characters: impl IntoIterator<Item = Character>) -> Vec<bool> {
    let mut encoder = Encoder::default();
    characters.into_iter().flat_map(|character| encoder.encode(character, false)).collect()
}

/// `first` is the bit period in which the first edge comes.
fn findings(first: u64, bits: &[bool]) -> Vec<Finding> {
    let (mut analyser, mut wires, mut found) = (Analyser::default(), Wires::default(), Vec::new());
    analyser.push(0, wires);
    for (index, &bit) in (first..).zip(bits) {
        wires = wires.sending(bit);
        found.extend(analyser.push(index * 20_000, wires));
    }
    found.extend(analyser.finish(bits.len() as u64 * 20_000 + 2 * MICROSECOND));
    found.into_iter().map(|(_, finding)| finding).collect()
}

fn packets(findings: &[Finding]) -> Vec<String> {
    let text = |finding: &Finding| match finding {
        Finding::Packet(packet) => Some(packet.to_string()),
        _ => None,
    };
    findings.iter().filter_map(text).collect()
}

#[test]
fn a_busy_link_is_decoded_from_any_bit_without_a_null() {
    let long = pattern(1).take(60).map(Data).chain([Eop, Fct, Data(0x2E), Data(0x74), Eop, Fct]);
    let stream = bits(long);
    for cut in 1..300 {
        let found = findings(1, &stream[cut..]);
        assert_eq!(packets(&found).last().unwrap(), "2E 74 EOP", "from bit {cut}");
        assert!(packets(&found)[0].ends_with("(its start may be missing)"), "from bit {cut}");
        assert!(!found.contains(&Finding::Error(WireError::Parity)), "from bit {cut}");
    }
}

#[test]
fn one_null_before_a_packet_is_enough() {
    let stream = bits([Null, Null, Data(1), Data(2), Eop, Null, Null]);
    for cut in 1..=8 {
        assert!(
            packets(&findings(1, &stream[cut..]))[0].starts_with("01 02 EOP"),
            "from bit {cut}"
        );
    }
}

#[test]
fn it_locks_on_again_after_an_error() {
    let mut stream =
        bits([Null, Null, Data(1), Data(2), Eop, Null, Null, Null, Data(3), Eop, Null, Null]);
    stream[30] ^= true;
    let found = findings(10, &stream);
    assert_eq!(found[..2], [Finding::Start, Finding::Rate(50e6)]);
    assert!(found.contains(&Finding::Error(WireError::Parity)));
    assert_eq!(packets(&found), ["01 (cut off)", "03 EOP (its start may be missing)"]);
    assert_eq!(found.last(), Some(&Finding::Error(WireError::Disconnect)));
}

#[test]
fn the_standards_rmap_patterns_are_recognised() {
    let summary = |name: &str| {
        let mut lines = include_str!("../../../../tests/data/rmap-ecss.txt").lines();
        let bytes = lines.find_map(|line| line.strip_prefix(name)).unwrap().split_whitespace();
        rmap_summary(&bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect::<Vec<_>>())
    };
    let command = "read command, transaction 0003, target FE, key 00, address A0000010, length 16";
    assert_eq!(summary("p3_read_cmd_routed:").unwrap(), command);
    assert!(summary("p3_read_reply:").unwrap().starts_with("read reply, transaction 0003"));
    assert_eq!(rmap_summary(&[0xFE, 1, 0x4C, 0, 0xFE, 0, 1, 0, 0, 0, 1, 0, 0, 0, 4, 0]), None);
}
