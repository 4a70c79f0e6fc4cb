//! Commands.

use super::crc::{big_endian, checked_data, checked_header};
use super::{
    DEFAULT_LOGICAL_ADDRESS, Error, Instruction, MAX_ADDRESS, MAX_LENGTH, Operation, PROTOCOL_ID,
    crc,
};

/// The header's size without reply address and CRC.
const FIXED_HEADER_BYTES: usize = 15;

/// A command, field by field.
///
/// The constructors give a well-formed command with key 0, both logical addresses `FE`, an
/// incrementing address and a reply. Fields are encoded as they stand, so changing one can make a
/// faulty command under good CRCs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// The logical address of the target.
    pub target_logical_address: u8,
    /// [`PROTOCOL_ID`] in any RMAP packet.
    pub protocol_id: u8,
    /// The packet type, command code and reply address length.
    pub instruction: Instruction,
    /// What the target checks before it acts.
    pub key: u8,
    /// The reply path, padded with zeros in front. See [`Command::set_reply_path`].
    pub reply_address: Vec<u8>,
    /// The logical address that the reply goes to.
    pub initiator_logical_address: u8,
    /// Copied into the reply, to pair it with this command.
    pub transaction_id: u16,
    /// The address, with the extended address as bits 39:32.
    pub address: u64,
    /// The length field. That of a read-modify-write counts data and mask.
    pub length: u32,
    /// The data, and for a read-modify-write the mask after it.
    pub data: Vec<u8>,
}

impl Command {
    /// A verified write.
    pub fn write(address: u64, data: Vec<u8>) -> Self {
        Self::with_data(Instruction::WRITE | Instruction::VERIFY, address, data)
    }

    /// A read of `length` bytes.
    pub fn read(address: u64, length: u32) -> Self {
        Self { length, ..Self::with_data(0, address, Vec::new()) }
    }

    /// A read-modify-write. A target accepts up to four bytes of `data`, with as many of `mask`.
    pub fn read_modify_write(address: u64, data: &[u8], mask: &[u8]) -> Self {
        Self::with_data(Instruction::VERIFY, address, [data, mask].concat())
    }

    fn with_data(code: u8, address: u64, data: Vec<u8>) -> Self {
        let usual = Instruction::COMMAND | Instruction::REPLY | Instruction::INCREMENT;
        Self {
            target_logical_address: DEFAULT_LOGICAL_ADDRESS,
            protocol_id: PROTOCOL_ID,
            instruction: Instruction(usual | code),
            key: 0,
            reply_address: Vec::new(),
            initiator_logical_address: DEFAULT_LOGICAL_ADDRESS,
            transaction_id: 0,
            address,
            // `encode` refuses a length this large.
            length: u32::try_from(data.len()).unwrap_or(u32::MAX),
            data,
        }
    }

    /// Sets the reply address, and its length in the instruction, so that the reply takes `path`.
    ///
    /// ```
    /// let mut command = spwsim_protocol::rmap::Command::read(0, 4);
    /// command.set_reply_path(&[3, 1])?;
    /// assert_eq!(command.reply_address, [0, 0, 3, 1]);
    /// assert_eq!(command.reply_path(), [3, 1]);
    /// # Ok::<(), spwsim_protocol::rmap::Error>(())
    /// ```
    pub fn set_reply_path(&mut self, path: &[u8]) -> Result<(), Error> {
        if path.len() > 12 {
            return Err(Error::ReplyPathTooLong(path.len()));
        }
        if let [0, _, ..] = path {
            return Err(Error::ReplyPathStartsWithZero);
        }
        let words = path.len().div_ceil(4);
        self.reply_address = [&vec![0; words * 4 - path.len()], path].concat();
        self.instruction = self.instruction.with(0b11, false).with(words as u8, true);
        Ok(())
    }

    /// The bytes that a target puts in front of its reply.
    pub fn reply_path(&self) -> &[u8] {
        let padding = self.reply_address.iter().take_while(|&&byte| byte == 0).count();
        &self.reply_address[padding.min(self.reply_address.len().saturating_sub(1))..]
    }

    /// How many bytes of memory the command covers.
    pub fn memory_bytes(&self) -> u32 {
        match self.instruction.operation() {
            Some(Operation::ReadModifyWrite) => self.length / 2,
            _ => self.length,
        }
    }

    /// The size of the encoded header, its CRC included.
    pub fn header_bytes(&self) -> usize {
        FIXED_HEADER_BYTES + self.reply_address.len() + 1
    }

    /// The packet. It has data and a data CRC if the instruction calls for them or there is data.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        if self.address > MAX_ADDRESS {
            return Err(Error::AddressTooLarge(self.address));
        }
        if self.length > MAX_LENGTH {
            return Err(Error::LengthTooLarge(self.length.into()));
        }
        let mut packet =
            vec![self.target_logical_address, self.protocol_id, self.instruction.0, self.key];
        packet.extend(&self.reply_address);
        packet.push(self.initiator_logical_address);
        packet.extend(self.transaction_id.to_be_bytes());
        packet.extend(&self.address.to_be_bytes()[3..]);
        packet.extend(&self.length.to_be_bytes()[1..]);
        packet.push(crc(&packet));
        if self.instruction.carries_data() || !self.data.is_empty() {
            packet.extend(&self.data);
            packet.push(crc(&self.data));
        }
        Ok(packet)
    }

    /// Reads a whole command and checks its type, length and CRCs.
    pub fn decode(packet: &[u8]) -> Result<Self, Error> {
        let mut command = Self::decode_header(packet)?;
        if command.instruction.has(Instruction::RESERVED) {
            return Err(Error::NotACommand(command.instruction.0));
        }
        let body = &packet[command.header_bytes()..];
        if command.instruction.carries_data() {
            command.data = checked_data(body, command.length as usize)?.to_vec();
        } else if !body.is_empty() {
            return Err(Error::BodyLength { found: body.len(), expected: 0 });
        }
        Ok(command)
    }

    /// Reads the header alone and leaves `data` empty. A reserved packet type is let through,
    /// because a target may answer it.
    pub fn decode_header(packet: &[u8]) -> Result<Self, Error> {
        let &[target_logical_address, protocol_id, instruction, key, ..] = packet else {
            return Err(Error::ShortHeader { bytes: packet.len() });
        };
        let instruction = Instruction(instruction);
        if protocol_id != PROTOCOL_ID {
            return Err(Error::NotRmap(protocol_id));
        }
        if instruction == instruction.in_reply() {
            return Err(Error::NotACommand(instruction.0));
        }
        let reply_address_bytes = instruction.reply_address_bytes();
        let header = checked_header(packet, FIXED_HEADER_BYTES + reply_address_bytes)?;
        let (reply_address, rest) = header[4..].split_at(reply_address_bytes);
        Ok(Self {
            target_logical_address,
            protocol_id,
            instruction,
            key,
            reply_address: reply_address.to_vec(),
            initiator_logical_address: rest[0],
            transaction_id: big_endian(&rest[1..3]) as u16,
            address: big_endian(&rest[3..8]),
            length: big_endian(&rest[8..11]) as u32,
            data: Vec::new(),
        })
    }
}
