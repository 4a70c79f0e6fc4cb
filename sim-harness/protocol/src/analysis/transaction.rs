//! The fields of a packet that looks like RMAP.

use crate::rmap::{Command, Instruction, Operation, PROTOCOL_ID, Reply};

/// How many path bytes may stand before the header.
const LONGEST_PATH: usize = 32;

/// One line about an RMAP command or reply, if `packet` holds one after any path bytes.
pub fn rmap_summary(packet: &[u8]) -> Option<String> {
    let starts = (0..=LONGEST_PATH).filter(|start| packet.get(start + 1) == Some(&PROTOCOL_ID));
    starts
        .map(|start| &packet[start..])
        .find_map(|packet| command(packet).or_else(|| reply(packet)))
}

fn operation(instruction: Instruction) -> &'static str {
    match instruction.operation() {
        Some(Operation::Write) => "write",
        Some(Operation::Read) => "read",
        Some(Operation::ReadModifyWrite) => "read-modify-write",
        None => "invalid",
    }
}

fn command(packet: &[u8]) -> Option<String> {
    let Command {
        instruction, transaction_id, target_logical_address, key, address, length, ..
    } = Command::decode_header(packet).ok()?;
    let damage =
        Command::decode(packet).err().map(|error| format!(" ({error})")).unwrap_or_default();
    Some(format!(
        "{} command, transaction {transaction_id:04X}, target {target_logical_address:02X}, \
         key {key:02X}, address {address:08X}, length {length}{damage}",
        operation(instruction),
    ))
}

fn reply(packet: &[u8]) -> Option<String> {
    let Reply { instruction, transaction_id, target_logical_address, status, data, .. } =
        Reply::decode(packet).ok()?;
    Some(format!(
        "{} reply, transaction {transaction_id:04X}, target {target_logical_address:02X}, \
         status {status}, length {}",
        operation(instruction),
        data.len(),
    ))
}
