use super::*;

/// Flow 0 goes from 1 to 2 by path, flow 1 from 3 to 2 and 4 by logical address. All have left.
fn board(change: impl Fn(&mut Flow)) -> Scoreboard {
    let mut flows = vec![
        Flow::new(1, vec![2], vec![2], 3, 10..=10),
        Flow::new(3, vec![2, 4], vec![0x40], 1, 10..=10),
    ];
    flows.iter_mut().for_each(change);
    let mut board = Scoreboard::new(flows, 1);
    for (flow, time) in [(0, 0), (0, 100), (0, 200), (1, 0)] {
        board.depart(flow, time);
    }
    board
}

fn arrival(board: &Scoreboard, flow: usize, number: usize) -> Arrival {
    let bytes = board.packet(PacketId { flow, number })[board.flows[flow].deleted..].to_vec();
    let first_at = 110 * number as Time + 10;
    Arrival { bytes, cut_short: false, first_at, last_at: first_at + 50 }
}

fn deliver(board: &mut Scoreboard, sink: usize, flow: usize, number: usize) -> Result<(), String> {
    board.arrive((sink, &sink.to_string()), &arrival(board, flow, number))
}

#[track_caller]
fn assert_fault(result: Result<(), String>, start: &str) {
    let message = result.unwrap_err();
    assert!(message.starts_with(start), "{message}");
}

#[test]
fn good_traffic_settles_and_is_measured() {
    let mut board = board(|_| ());
    for (sink, flow, number) in [(2, 0, 0), (2, 1, 0), (2, 0, 1), (2, 0, 2), (4, 1, 0)] {
        assert!(!board.is_settled());
        assert_eq!(deliver(&mut board, sink, flow, number), Ok(()));
    }
    assert!(board.is_settled() && board.shortfalls().is_empty());
    let expected = Figures {
        delivered: 3,
        cargo_bytes: 30,
        least_latency: 10,
        most_latency: 30,
        total_latency: 60,
        duration: 280,
    };
    assert_eq!(board.figures().next().unwrap().1, &expected);
}

#[test]
fn a_lost_packet_and_a_missing_copy_are_named() {
    let mut board = board(|_| ());
    for (flow, number) in [(0, 0), (0, 2), (1, 0)] {
        deliver(&mut board, 2, flow, number).unwrap();
    }
    assert_eq!(
        board.shortfalls(),
        [
            "lost or stuck: flow 1 -> 2 sent 3 of 3 packets and delivered 2; packet 1 is missing",
            "lost or stuck: flow 3 -> 2+4 sent 1 of 1 packets and delivered 0 to partner 4; packet 0 is missing",
        ]
    );
}

#[test]
fn duplicates_reordering_and_misrouting_are_faults() {
    let mut board = board(|_| ());
    deliver(&mut board, 2, 0, 1).unwrap();
    assert_fault(deliver(&mut board, 2, 0, 1), "duplicated: packet 1 of flow 1 -> 2");
    assert_fault(deliver(&mut board, 2, 0, 0), "reordered: packet 0 of flow 1 -> 2");
    assert_fault(deliver(&mut board, 4, 0, 2), "misrouted: packet 2 of flow 1 -> 2 arrived at 4");
}

#[test]
fn any_change_to_a_packet_is_a_fault() {
    let good = arrival(&board(|_| ()), 1, 0);
    let other = arrival(&board(|_| ()), 0, 0).bytes;
    let mut changed = vec![
        [&good.bytes[..6], &other, &good.bytes[6..]].concat(),
        [&good.bytes[..], &other].concat(),
    ];
    for index in 0..good.bytes.len() {
        changed.push(good.bytes[..index].to_vec());
        changed.push([&good.bytes[..index], &good.bytes[index + 1..]].concat());
        changed.push(good.bytes.clone());
        changed.last_mut().unwrap()[index] ^= 0x10;
    }
    for bytes in changed {
        let result =
            board(|flow| flow.may_lose = 1).arrive((2, "2"), &Arrival { bytes, ..good.clone() });
        assert!(result.is_err());
    }
}

#[test]
fn a_path_address_left_in_place_is_a_fault() {
    let mut board = board(|_| ());
    let bytes = board.packet(PacketId { flow: 0, number: 0 });
    assert_fault(
        board.arrive((2, "2"), &Arrival { bytes, ..Arrival::default() }),
        "unknown packet",
    );
}

#[test]
fn eep_is_excused_only_as_often_as_the_flow_allows() {
    let cut = |board: &Scoreboard, number, length| {
        let bytes = arrival(board, 0, number).bytes[..length].to_vec();
        Arrival { bytes, cut_short: true, ..Arrival::default() }
    };
    let mut strict = board(|_| ());
    assert_fault(strict.arrive((2, "2"), &cut(&strict, 0, 6)), "cut short");
    assert_fault(strict.arrive((2, "2"), &cut(&strict, 1, 2)), "unknown packet");

    let mut lossy = board(|flow| flow.may_lose = 1);
    assert_eq!(lossy.arrive((2, "2"), &cut(&lossy, 0, 6)), Ok(()));
    assert_eq!(lossy.arrive((2, "2"), &cut(&lossy, 1, 2)), Ok(()));
    assert_fault(lossy.arrive((2, "2"), &cut(&lossy, 1, 2)), "unknown packet");
    deliver(&mut lossy, 2, 0, 2).unwrap();
    assert!(!lossy.is_settled());
}

#[test]
fn a_group_takes_each_packet_once_at_any_member() {
    let mut board = board(|flow| (flow.to_any, flow.any_order) = (true, true));
    for (sink, flow, number) in [(4, 1, 0), (2, 0, 2), (2, 0, 0), (2, 0, 1)] {
        deliver(&mut board, sink, flow, number).unwrap();
    }
    assert!(board.is_settled());
    assert_fault(deliver(&mut board, 2, 1, 0), "duplicated");
}

#[test]
fn a_packet_is_recognised_with_or_without_its_address() {
    let board = board(|_| ());
    let id = PacketId { flow: 0, number: 2 };
    let packet = board.packet(id);
    assert_eq!(board.recognise(&packet[..8]), Some(id));
    assert_eq!(board.recognise(&packet[1..8]), Some(id));
    assert_eq!(board.recognise(&[0xFE, 1, 0x4C, 0, 0, 0, 0]), None);
}
