//! The passive monitor of `TB_RMAP`: it pairs the commands and replies on a link's wires.

use std::collections::VecDeque;

use spwsim_component::{Extent, Observer};
use spwsim_protocol::rmap::{
    Command, Error, Instruction, MAX_LENGTH, Operation, PROTOCOL_ID, Reply, Status,
};

use crate::components::tap::{Observed, Tap};

/// How many bytes may stand before a header.
const LONGEST_PATH: usize = 32;
/// The oldest command is forgotten when more than this many wait for replies in one direction.
const MOST_WAITING: usize = 1024;
/// Bytes below this steer a router, and are no logical address.
const FIRST_LOGICAL_ADDRESS: u8 = 0x20;

pub(super) async fn watch(observer: Observer) {
    let longest = MAX_LENGTH as usize + 128;
    let mut taps =
        [false, true].map(|from_device| Tap::new(&observer.link().monitor(), from_device, longest));
    let mut waiting = [VecDeque::new(), VecDeque::new()];
    loop {
        let sighted = observer.link().until_wires(|monitor| {
            taps.iter_mut().enumerate().find_map(|(side, tap)| Some((side, tap.look(monitor)?)))
        });
        let (side, Observed::Packet(codes, damage)) = sighted.await else { continue };
        let packet: Vec<_> = codes.into_iter().filter_map(|code| code.try_into().ok()).collect();
        let Some(packet) = without_path(&packet) else { continue };
        let mut errors = Vec::from_iter(damage);
        if let Ok(header) = Command::decode_header(packet) {
            let command = Command::decode(packet).inspect_err(|error| errors.push(name_of(error)));
            let command = command.unwrap_or(header);
            if !command.instruction.has(Instruction::REPLY) {
                report(&observer, &command, &command.data, &errors);
                continue;
            }
            observer.saw_part(
                Extent::Sub,
                "REQUEST",
                Some(command.address),
                &words(&command.data),
                &errors,
            );
            if waiting[side].len() == MOST_WAITING {
                waiting[side].pop_front();
            }
            waiting[side].push_back((command, errors));
        } else {
            take_reply(&observer, packet, errors, &mut waiting[1 - side]);
        }
    }
}

type Waiting = VecDeque<(Command, Vec<&'static str>)>;

fn take_reply(
    observer: &Observer,
    packet: &[u8],
    mut errors: Vec<&'static str>,
    waiting: &mut Waiting,
) {
    let reply = Reply::decode(packet);
    if !has_sound_header(&reply) {
        errors.push("bad header");
        return observer.saw("PACKET", None, &[], &errors);
    }
    // These fields are good even if the data is not.
    let key = (packet[0], u16::from_be_bytes([packet[5], packet[6]]));
    // An older command with the same identifier has gone unanswered.
    let position = waiting.iter().rposition(|(command, _)| {
        (command.initiator_logical_address, command.transaction_id) == key
    });
    errors.extend(reply.as_ref().err().map(name_of));
    errors.extend((Status(packet[3]) != Status::SUCCESS).then_some("error status"));
    let Some((command, earlier)) = position.and_then(|position| waiting.remove(position)) else {
        errors.push("a reply to no command");
        return observer.saw("PACKET", None, &[], &errors);
    };
    let data = match reply {
        _ if command.instruction.has(Instruction::WRITE) => &command.data[..],
        Ok(ref reply) => &reply.data,
        Err(_) => &[],
    };
    report(observer, &command, data, &[earlier, errors].concat());
}

fn has_sound_header(reply: &Result<Reply, Error>) -> bool {
    matches!(reply, Ok(_) | Err(Error::BodyLength { .. } | Error::DataCrc { .. }))
}

/// The packet from its RMAP header on, or `None` if it is of another protocol.
fn without_path(packet: &[u8]) -> Option<&[u8]> {
    let starts = (0..=LONGEST_PATH).filter(|start| packet.get(start + 1) == Some(&PROTOCOL_ID));
    let candidates = starts.map(|start| &packet[start..]);
    // A header's CRC can be right by chance, so a start from which all is right comes first.
    let is_whole = |rest: &&[u8]| Command::decode(rest).is_ok() || Reply::decode(rest).is_ok();
    let has_header = |rest: &&[u8]| {
        Command::decode_header(rest).is_ok() || has_sound_header(&Reply::decode(rest))
    };
    candidates.clone().find(is_whole).or_else(|| candidates.clone().find(has_header)).or_else(
        || {
            let rest = &packet[packet.iter().position(|&byte| byte >= FIRST_LOGICAL_ADDRESS)?..];
            (rest.get(1) == Some(&PROTOCOL_ID)).then_some(rest)
        },
    )
}

fn name_of(error: &Error) -> &'static str {
    match error {
        Error::DataCrc { .. } => "data CRC",
        Error::BodyLength { .. } => "wrong length",
        _ => "bad header",
    }
}

pub(super) fn words(bytes: &[u8]) -> Vec<u64> {
    bytes.iter().map(|&byte| byte.into()).collect()
}

fn report(observer: &Observer, command: &Command, data: &[u8], errors: &[&'static str]) {
    let (operation, errors) = match command.instruction.operation() {
        Some(Operation::Write) => ("WRITE", errors.to_vec()),
        Some(Operation::Read) => ("READ", errors.to_vec()),
        Some(Operation::ReadModifyWrite) => ("RMW", errors.to_vec()),
        None => ("PACKET", [&["unused command code"], errors].concat()),
    };
    observer.saw(operation, Some(command.address), &words(data), &errors);
}
