//! The output of a third-party codec anchors the coding.

use spwsim_protocol::Character::{self, Data, Eep, Eop, Fct, Null, TimeCode};
use spwsim_protocol::{Decoded, Decoder, Encoder, NANOSECOND, Partner, Wires};

fn edges() -> Vec<(u64, Wires)> {
    let rows = include_str!("../../../../tests/data/link-capture.csv").lines().skip(2);
    rows.map(|row| {
        let fields: Vec<u64> = row.split(',').map(|field| field.parse().unwrap()).collect();
        (fields[0] * NANOSECOND, Wires { data: fields[1] == 1, strobe: fields[2] == 1 })
    })
    .collect()
}

const FIRST: [Character; 4] = [Data(0x01), Data(0x80), Data(0x55), Data(0xAA)];
const REST: [Character; 7] = [Data(0x00), Data(0xFF), Eop, Data(0xFE), Data(0x13), Data(0xC4), Eep];

fn listed() -> impl Iterator<Item = Character> {
    let start = [&[Null; 2][..], &[Fct; 7], &[Null; 7], &FIRST, &[TimeCode(0x2B)], &REST].concat();
    start.into_iter().chain(std::iter::repeat(Null))
}

#[test]
fn decodes_to_the_listed_characters() {
    let mut decoder = Decoder::default();
    let decoded: Vec<_> = edges().iter().filter_map(|edge| decoder.push(edge.1.data)).collect();
    assert!(decoded.len() > 40);
    assert_eq!(decoded, listed().map(Decoded::Good).take(decoded.len()).collect::<Vec<_>>());
}

#[test]
fn encodes_to_the_captured_levels() {
    let (mut encoder, mut wires) = (Encoder::default(), Wires::default());
    let bits = listed().flat_map(|character| encoder.encode(character, false));
    for ((time, captured), bit) in edges().into_iter().zip(bits) {
        wires = wires.sending(bit);
        assert_eq!(wires, captured, "at {time} ps");
    }
}

#[test]
fn the_partner_links_up_with_it_and_receives_its_packets() {
    let mut partner = Partner::new(0);
    partner.configure(0, |settings| settings.start = true);
    for (time, wires) in edges() {
        while partner.next_event() <= time {
            partner.advance(partner.next_event());
        }
        partner.receive(time, wires);
    }
    let status = partner.status();
    assert_eq!((status.error, status.ticks, status.time_code), (None, 1, 0x2B));
    let received: Vec<_> = std::iter::from_fn(|| partner.read()).collect();
    assert_eq!(received, [&FIRST[..], &REST].concat());
}
