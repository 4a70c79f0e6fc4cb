//! From a script command and its options to a packet and the reply that it must get.

use spwsim_component::Target;
use spwsim_protocol::EndMarker;
use spwsim_protocol::rmap::{self, Expectation, Instruction, MAX_LENGTH, Status};
use spwsim_script::{Command, Diagnostic, Kind, Parameter};

use super::addressing::{Addressing, bytes};
use super::initiator::{Due, Request};

/// The longest packet, with some room for `EXTRA`.
const LONGEST_PACKET: u64 = 1 << 25;

/// What every read, write and read-modify-write takes, apart from its addressing.
pub(super) const OPTIONS: &[Parameter] = &[
    Parameter::option("FIXED", Kind::Flag),
    Parameter::option("ID", Kind::Count(0xFFFF)),
    Parameter::option("STATUS", Kind::Count(0xFF)).repeated(),
    Parameter::option("SILENT", Kind::Flag),
    Parameter::option("OPTIONAL", Kind::Flag),
    Parameter::option("PROTOCOL", Kind::Hex(8)),
    Parameter::option("INSTRUCTION", Kind::Hex(8)),
    Parameter::option("REPLY_ADDRESS", Kind::Hex(8)).repeated(),
    Parameter::option("LENGTH", Kind::Count(MAX_LENGTH as u64)),
    Parameter::option("BAD_HEADER_CRC", Kind::Flag),
    Parameter::option("FLIP", Kind::Count(8 * LONGEST_PACKET)).repeated(),
    Parameter::option("CUT", Kind::Count(LONGEST_PACKET)),
    Parameter::option("EXTRA", Kind::Hex(8)).repeated(),
    Parameter::option("END", Kind::Choice(&["EOP", "EEP", "NONE"])),
];

/// A well-formed command, and the data that its reply must hold.
pub(super) type Intent = (rmap::Command, Vec<Option<u8>>);

pub(super) fn build(
    script: &Command,
    (mut command, data): Intent,
    defaults: &Addressing,
    transaction_id: u16,
    device: &Target,
) -> Result<Request, Diagnostic> {
    let addressing = defaults.overridden_by(script)?;
    addressing.apply(&mut command);
    command.transaction_id = script.optional_integer("ID").map_or(transaction_id, |id| id as u16);
    set_fields(script, &mut command)?;
    let packet = damaged(script, &command)?;

    let mut expectation = Expectation::success(&command);
    addressing.route(&mut expectation, device);
    if script.has("STATUS") {
        expectation.statuses = bytes(script, "STATUS").into_iter().map(Status).collect();
    }
    if script.has("EXPECT") && data.len() != command.memory_bytes() as usize {
        let (listed, read) = (data.len(), command.memory_bytes());
        let error =
            script.error("EXPECT", format!("{listed} bytes are listed, but {read} are read"));
        return Err(error.with_help("write XX for a byte that may have any value"));
    }
    expectation.data = data;
    expectation.cut_after = script.optional_integer("CUT_REPLY").map(|bytes| bytes as usize);
    expectation.must_fail = script.has("MUST_FAIL");

    let end = match script.text("END") {
        "EEP" => Some(EndMarker::Eep),
        "NONE" => None,
        _ => Some(EndMarker::Eop),
    };
    let due = due(script, &command, &expectation)?;
    let path_length = addressing.path.len();
    Ok(Request { packet: [addressing.path, packet].concat(), path_length, end, due, expectation })
}

/// The changes that the CRCs cover.
fn set_fields(script: &Command, command: &mut rmap::Command) -> Result<(), Diagnostic> {
    for (option, bit) in [
        ("FIXED", Instruction::INCREMENT),
        ("UNVERIFIED", Instruction::VERIFY),
        ("NO_REPLY", Instruction::REPLY),
    ] {
        if script.has(option) {
            command.instruction = command.instruction.with(bit, false);
        }
    }
    if script.has("REPLY_ADDRESS") {
        let field = bytes(script, "REPLY_ADDRESS");
        if ![4, 8, 12].contains(&field.len()) {
            let message = format!("a reply address has 4, 8 or 12 bytes, not {}", field.len());
            let error = script.error("REPLY_ADDRESS", message);
            return Err(error.with_help("REPLY_PATH pads a path of any length"));
        }
        let words = (field.len() / 4) as u8;
        command.instruction = command.instruction.with(0b11, false).with(words, true);
        command.reply_address = field;
    }
    let byte = |name| script.optional_integer(name).map(|byte| byte as u8);
    command.protocol_id = byte("PROTOCOL").unwrap_or(command.protocol_id);
    command.instruction = byte("INSTRUCTION").map_or(command.instruction, Instruction);
    command.length = script.optional_integer("LENGTH").map_or(command.length, |n| n as u32);
    Ok(())
}

/// The packet, with the changes that come after its CRCs.
fn damaged(script: &Command, command: &rmap::Command) -> Result<Vec<u8>, Diagnostic> {
    let mut packet = command.encode().map_err(|why| script.error("", why.to_string()))?;
    let length = packet.len();
    if script.has("BAD_HEADER_CRC") {
        packet[command.header_bytes() - 1] ^= 0xFF;
    }
    if script.has("BAD_DATA_CRC") {
        if length == command.header_bytes() {
            return Err(script.error("BAD_DATA_CRC", "this command has no data CRC"));
        }
        packet[length - 1] ^= 0xFF;
    }
    for &bit in script.integers("FLIP") {
        let message = || format!("the packet has bits 0 to {}, and no bit {bit}", 8 * length - 1);
        let byte =
            packet.get_mut(bit as usize / 8).ok_or_else(|| script.error("FLIP", message()))?;
        *byte ^= 1 << (bit % 8);
    }
    let kept = script.optional_integer("CUT").map_or(length, |kept| kept as usize);
    if kept > length {
        return Err(script.error("CUT", format!("the packet has only {length} bytes")));
    }
    packet.truncate(kept);
    packet.extend(bytes(script, "EXTRA"));
    Ok(packet)
}

/// Refuses an expectation that could never be put to the test.
fn due(
    script: &Command,
    command: &rmap::Command,
    expectation: &Expectation,
) -> Result<Due, Diagnostic> {
    let given = |options: &[&'static str]| options.iter().copied().find(|name| script.has(name));
    let asked = command.instruction.has(Instruction::REPLY);
    if let Some(option) = given(&["STATUS", "EXPECT", "CUT_REPLY", "MUST_FAIL", "OPTIONAL"])
        && (script.has("SILENT") || !asked)
    {
        return Err(script.error(option, format!("{option} needs a reply, and none is expected")));
    }
    if let Some(option) = given(&["EXPECT", "CUT_REPLY"])
        && !expectation.statuses.contains(&Status::SUCCESS)
    {
        return Err(script.error(option, format!("{option} applies only to a reply with status 0")));
    }
    Ok(match (script.has("SILENT"), script.has("OPTIONAL")) {
        (true, _) => Due::Silence,
        (_, true) => Due::Optional,
        _ if asked => Due::Reply,
        _ => Due::Nothing,
    })
}
