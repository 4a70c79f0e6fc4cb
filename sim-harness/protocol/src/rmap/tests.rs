use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::EndMarker::{self, Eep, Eop};

/// A packet from the standard's test patterns.
fn vector(name: &str) -> Vec<u8> {
    include_str!("../../../../tests/data/rmap-ecss.txt")
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))
        .unwrap_or_else(|| panic!("no vector {name}"))
        .split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

const PATTERNS: [&str; 6] = ["p0_write", "p1_read", "p2_write", "p3_read", "x4_rmw", "x5_rmw"];

fn expectation(response: Response) -> Expectation {
    match response {
        Response::Reply(expectation) => expectation,
        other => panic!("expected a reply, got {other:?}"),
    }
}

fn statuses(command: &Command, edit: impl Fn(&mut Vec<u8>), end: EndMarker) -> Option<Vec<u8>> {
    let mut packet = command.encode().unwrap();
    edit(&mut packet);
    match ReferenceTarget::new(TargetProfile::default()).receive(&packet, end) {
        Response::Silence => None,
        response => Some(expectation(response).statuses.iter().map(|status| status.0).collect()),
    }
}

#[test]
fn crc_has_the_published_check_values() {
    assert_eq!([crc(&[]), crc(&[0x01]), crc(&[0xFF]), crc(b"123456789")], [0, 0x91, 0xCF, 0x20]);
}

#[test]
fn constructors_build_the_standards_commands() {
    let mut write = Command::write(0xA000_0010, (0xA0..=0xAF).collect());
    write.instruction = write.instruction.with(Instruction::VERIFY, false);
    let read = Command::read(0xA000_0010, 16);
    let modify =
        Command::read_modify_write(0xA000_0010, &[7, 2, 0xA0, 0], &[0x0F, 0x83, 0xE0, 0xFF]);
    for (mut command, id, path, name) in [
        (write, 2, &[0x99, 0xAA, 0xBB, 0xCC, 0xDD, 0xEE, 0x00][..], "p2_write_cmd"),
        (read, 3, &[0x99, 0xAA, 0xBB, 0xCC], "p3_read_cmd"),
        (modify, 5, &[0x88], "x5_rmw_cmd"),
    ] {
        command.initiator_logical_address = 0x67;
        command.transaction_id = id;
        command.set_reply_path(path).unwrap();
        assert_eq!(command.encode().unwrap(), vector(name), "{name}");
    }
}

#[test]
fn the_standards_packets_decode_and_encode_unchanged() {
    for name in PATTERNS {
        let packet = vector(&format!("{name}_cmd"));
        let command = Command::decode(&packet).unwrap();
        assert_eq!(command.encode().unwrap(), packet);
        let reply = vector(&format!("{name}_reply"));
        let reply = reply.strip_prefix(command.reply_path()).unwrap();
        assert_eq!(Reply::decode(reply).unwrap().encode().unwrap(), reply);
    }
}

#[test]
fn the_reference_accepts_the_standards_replies_and_no_damaged_one() {
    let mut target = ReferenceTarget::new(TargetProfile::default());
    for name in PATTERNS {
        if name == "x5_rmw" {
            assert_eq!(target.byte(0xA000_0010), Some(0xC0));
            target.receive(&Command::write(0xA000_0010, vec![0xE0]).encode().unwrap(), Eop);
        }
        let expected = expectation(target.receive(&vector(&format!("{name}_cmd")), Eop));
        assert!(expected.data.iter().all(Option::is_some));
        let reply = vector(&format!("{name}_reply"));
        assert!(expected.claims(&reply));
        expected.check(&reply, Eop).unwrap();

        assert!(expected.check(&reply, Eep).is_err());
        assert!(expected.check(&[&reply[..], &[0]].concat(), Eop).is_err());
        for index in 0..reply.len() {
            assert!(expected.check(&reply[..index], Eop).is_err(), "{name} cut at {index}");
            let mut damaged = reply.clone();
            damaged[index] ^= 0x10;
            assert!(expected.check(&damaged, Eop).is_err(), "{name} damaged at {index}");
        }
    }
    let after: Vec<_> = (0xA000_0010..0xA000_0014).map(|at| target.byte(at).unwrap()).collect();
    assert_eq!(after, [0xE7, 0x1A, 0xA2, 0x00]);
}

#[test]
fn a_wrong_field_under_good_crcs_is_named() {
    let command = Command::read(0, 2);
    let good = Reply::to(&command, Status::SUCCESS, vec![1, 2]);
    let mut expected = Expectation::success(&command);
    expected.data = vec![Some(1), Some(2)];
    for (reply, field) in [
        (Reply { initiator_logical_address: 1, ..good.clone() }, "initiator logical address"),
        (Reply { instruction: Instruction(0x08), ..good.clone() }, "instruction"),
        (Reply { target_logical_address: 1, ..good.clone() }, "target logical address"),
        (Reply { transaction_id: 0x100, ..good.clone() }, "transaction identifier"),
        (Reply { status: Status::EEP, ..good.clone() }, "status"),
        (Reply { data: vec![1], ..good.clone() }, "data length"),
        (Reply { data: vec![1, 3], ..good.clone() }, "data byte 1"),
    ] {
        let message = expected.check(&reply.encode().unwrap(), Eop).unwrap_err().to_string();
        assert!(message.starts_with(field), "{message}");
    }
}

#[test]
fn a_cut_reply_must_end_with_eep_in_time() {
    let command = Command::read(0, 4);
    let packet = Reply::to(&command, Status::SUCCESS, vec![1, 2, 3, 4]).encode().unwrap();
    let mut expected = Expectation::success(&command);
    expected.cut_after = Some(2);
    assert_eq!(expected.check(&packet[..14], Eep).unwrap().data, [1, 2]);
    assert!(expected.check(&packet[..14], Eop).is_err());
    assert!(expected.check(&packet[..15], Eep).is_err());
    assert!(expected.check(&packet, Eop).is_err());
}

#[test]
fn the_reference_gives_each_fault_its_status() {
    let write = Command::write(0, vec![1, 2, 3]);
    let read = Command::read(0, 3);
    let intact = |_: &mut Vec<u8>| {};
    for (command, status) in [
        (Command { instruction: Instruction(0x58), ..read.clone() }, 2),
        (Command { key: 1, ..write.clone() }, 3),
        (Command::write(0, vec![0; 2048]), 0),
        (Command::write(0, vec![0; 2049]), 9),
        (Command::read(0xFFFF_FFFE, 2), 0),
        (Command::read(0xFFFF_FFFE, 3), 10),
        (Command { instruction: Instruction(0x48), ..Command::read(0xFFFF_FFFE, 9) }, 0),
        (Command::read(1 << 32, 0), 10),
        (Command::read_modify_write(0, &[0; 2], &[0]), 11),
        (Command::read_modify_write(0, &[0; 5], &[0; 5]), 11),
        (Command { target_logical_address: 0x20, ..read.clone() }, 12),
    ] {
        assert_eq!(statuses(&command, intact, Eop), Some(vec![status]), "{command:?}");
    }
    assert_eq!(statuses(&write, |packet| packet[19] ^= 1, Eop), Some(vec![4]));
    assert_eq!(statuses(&write, |packet| packet.truncate(19), Eop), Some(vec![5]));
    assert_eq!(statuses(&write, |packet| packet.truncate(16), Eop), Some(vec![5]));
    assert_eq!(statuses(&write, |packet| packet.push(0), Eop), Some(vec![6]));
    assert_eq!(statuses(&read, |packet| packet.push(0), Eop), Some(vec![6]));
    assert_eq!(statuses(&write, intact, Eep), Some(vec![7]));
    assert_eq!(statuses(&Command { key: 1, ..write }, intact, Eep), Some(vec![3, 7]));
}

#[test]
fn the_reference_is_silent_where_the_standard_says() {
    let read = Command::read(0, 3);
    let intact = |_: &mut Vec<u8>| {};
    assert_eq!(statuses(&Command { protocol_id: 2, ..read.clone() }, intact, Eop), None);
    assert_eq!(statuses(&read, |packet| packet.truncate(15), Eop), None);
    assert_eq!(statuses(&read, |packet| packet[15] ^= 1, Eop), None);
    assert_eq!(statuses(&read, intact, Eep), None);
    for instruction in [0x0C, 0x44, 0x74] {
        let command = Command { instruction: Instruction(instruction), ..read.clone() };
        assert_eq!(statuses(&command, intact, Eop), None);
    }
    let reserved = Command { instruction: Instruction(0xCC), ..read }.encode().unwrap();
    let response = ReferenceTarget::new(TargetProfile::default()).receive(&reserved, Eop);
    assert!(matches!(response, Response::Optional(it) if it.statuses == [Status::UNUSED_CODE]));
}

#[test]
fn only_an_unverified_write_that_fails_makes_memory_unknown() {
    let mut target = ReferenceTarget::new(TargetProfile::default());
    target.receive(&Command::write(0, vec![1, 2, 3]).encode().unwrap(), Eop);
    let mut command = Command::write(0, vec![9, 2, 9]);
    target.receive(&command.encode().unwrap()[..18], Eop);
    assert_eq!([0, 1, 2].map(|at| target.byte(at)), [Some(1), Some(2), Some(3)]);
    command.instruction = command.instruction.with(Instruction::VERIFY, false);
    target.receive(&command.encode().unwrap()[..18], Eop);
    assert_eq!([0, 1, 2].map(|at| target.byte(at)), [None, Some(2), Some(3)]);
}

#[test]
fn values_that_do_not_fit_are_refused() {
    let mut command = Command::read(0, 0);
    assert_eq!(command.set_reply_path(&[1; 13]), Err(Error::ReplyPathTooLong(13)));
    assert_eq!(command.set_reply_path(&[0, 1]), Err(Error::ReplyPathStartsWithZero));
    command.set_reply_path(&[0]).unwrap();
    assert_eq!((command.reply_address.len(), command.reply_path()), (4, &[0][..]));
    assert_eq!(Command::read(1 << 40, 0).encode(), Err(Error::AddressTooLarge(1 << 40)));
    assert_eq!(Command::read(0, 1 << 24).encode(), Err(Error::LengthTooLarge(1 << 24)));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(52), ..Default::default() })]

    #[test]
    fn any_instruction_and_body_is_handled(
        instruction: u8,
        address in 0..=MAX_ADDRESS,
        length in 0u32..12,
        body in prop::collection::vec(any::<u8>(), 0..14),
    ) {
        let instruction = Instruction(instruction);
        let reply_address = vec![0; instruction.reply_address_bytes()];
        let command = Command { instruction, reply_address, ..Command::read(address, length) };
        let packet = [&command.encode().unwrap()[..command.header_bytes()], &body].concat();
        let is_reply = instruction == instruction.in_reply();
        prop_assert_eq!(Command::decode_header(&packet).ok(), (!is_reply).then_some(command));
        ReferenceTarget::new(TargetProfile::default()).receive(&packet, Eop);
        if let Ok(reply) = Reply::decode(&packet) {
            prop_assert_eq!(reply.encode().unwrap(), packet);
        }
    }
}

#[test]
fn a_read_that_must_fail_may_show_it_in_any_way_but_success() {
    let command = Command::read(0, 4);
    let mut expectation = Expectation::success(&command);
    expectation.must_fail = true;
    let reply = |status, data: &[u8]| Reply::to(&command, status, data.to_vec()).encode().unwrap();
    let sound = reply(Status::SUCCESS, &[1, 2, 3, 4]);
    assert!(expectation.check(&sound, EndMarker::Eop).is_err());
    let mut wrong_crc = sound.clone();
    *wrong_crc.last_mut().unwrap() ^= 1;
    for (packet, end) in [
        (&sound[..], EndMarker::Eep),
        (&sound[..sound.len() - 2], EndMarker::Eop),
        (&wrong_crc, EndMarker::Eop),
        (&reply(Status(1), &[]), EndMarker::Eop),
    ] {
        assert!(expectation.check(packet, end).is_ok(), "{packet:02X?}");
    }
}
