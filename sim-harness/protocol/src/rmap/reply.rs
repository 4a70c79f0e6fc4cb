//! Replies.

use super::crc::{big_endian, checked_data, checked_header};
use super::{Command, Error, Instruction, MAX_LENGTH, PROTOCOL_ID, Status, crc};

/// The header of a write reply, without its CRC.
const SHORT_HEADER_BYTES: usize = 7;
/// The header of any other reply, without its CRC.
const LONG_HEADER_BYTES: usize = 11;

/// The length field of the long form, and the bytes that follow its header.
type Body<'a> = (usize, &'a [u8]);

/// A reply, field by field, without its path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// The logical address that the reply goes to.
    pub initiator_logical_address: u8,
    /// The command's instruction, with the packet type of a reply.
    pub instruction: Instruction,
    /// How the command ended.
    pub status: Status,
    /// The target logical address that the command held.
    pub target_logical_address: u8,
    /// The command's transaction identifier.
    pub transaction_id: u16,
    /// What was read. The reply to a write has no place for it.
    pub data: Vec<u8>,
}

impl Reply {
    /// The reply to `command`.
    pub fn to(command: &Command, status: Status, data: Vec<u8>) -> Self {
        Self {
            initiator_logical_address: command.initiator_logical_address,
            instruction: command.instruction.in_reply(),
            status,
            target_logical_address: command.target_logical_address,
            transaction_id: command.transaction_id,
            data,
        }
    }

    /// The packet: the short form for a write, and the long form for anything else.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let length = self.data.len() as u64;
        if length > MAX_LENGTH.into() {
            return Err(Error::LengthTooLarge(length));
        }
        let mut packet = vec![
            self.initiator_logical_address,
            PROTOCOL_ID,
            self.instruction.0,
            self.status.0,
            self.target_logical_address,
        ];
        packet.extend(self.transaction_id.to_be_bytes());
        if self.instruction.has(Instruction::WRITE) {
            packet.push(crc(&packet));
        } else {
            // The top byte of these four is the reserved one.
            packet.extend(&length.to_be_bytes()[4..]);
            packet.push(crc(&packet));
            packet.extend(&self.data);
            packet.push(crc(&self.data));
        }
        Ok(packet)
    }

    /// Reads a whole reply and checks its type, length and CRCs.
    ///
    /// The reply to an unused command code may have either form, as targets differ.
    pub fn decode(packet: &[u8]) -> Result<Self, Error> {
        let (mut reply, length) = Self::decode_header(packet)?;
        match length {
            Some(length) => {
                reply.data = checked_data(&packet[LONG_HEADER_BYTES + 1..], length)?.to_vec();
            }
            None if packet.len() > SHORT_HEADER_BYTES + 1 => {
                let found = packet.len() - SHORT_HEADER_BYTES - 1;
                return Err(Error::BodyLength { found, expected: 0 });
            }
            None => {}
        }
        Ok(reply)
    }

    /// The header, and for the long form whatever there is of the rest.
    pub(super) fn decode_start(packet: &[u8]) -> Result<(Self, Option<Body<'_>>), Error> {
        let (reply, length) = Self::decode_header(packet)?;
        Ok((reply, length.map(|length| (length, &packet[LONG_HEADER_BYTES + 1..]))))
    }

    fn decode_header(packet: &[u8]) -> Result<(Self, Option<usize>), Error> {
        let &[initiator_logical_address, protocol_id, instruction, ..] = packet else {
            return Err(Error::ShortHeader { bytes: packet.len() });
        };
        let instruction = Instruction(instruction);
        if protocol_id != PROTOCOL_ID {
            return Err(Error::NotRmap(protocol_id));
        }
        if instruction != instruction.in_reply() {
            return Err(Error::NotAReply(instruction.0));
        }
        let short = instruction.has(Instruction::WRITE)
            || (instruction.operation().is_none() && packet.len() == SHORT_HEADER_BYTES + 1);
        let header =
            checked_header(packet, if short { SHORT_HEADER_BYTES } else { LONG_HEADER_BYTES })?;
        let length = match header[SHORT_HEADER_BYTES..] {
            [] => None,
            [0, ref length @ ..] => Some(big_endian(length) as usize),
            [reserved, ..] => return Err(Error::ReservedByte(reserved)),
        };
        let reply = Self {
            initiator_logical_address,
            instruction,
            status: Status(header[3]),
            target_logical_address: header[4],
            transaction_id: big_endian(&header[5..7]) as u16,
            data: Vec::new(),
        };
        Ok((reply, length))
    }
}
