//! The instruction byte.

/// What a command asks of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Store the command's data.
    Write,
    /// Return what memory holds.
    Read,
    /// Return what memory holds, and replace the bits that the mask selects.
    ReadModifyWrite,
}

/// The instruction byte: packet type, command code and reply address length.
///
/// ```
/// use spwsim_protocol::rmap::{Instruction, Operation};
///
/// let instruction = Instruction(0x7C).with(Instruction::VERIFY, false);
/// assert_eq!(instruction, Instruction(0x6C));
/// assert_eq!(instruction.operation(), Some(Operation::Write));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instruction(pub u8);

impl Instruction {
    /// Set in the packet types that the standard reserves.
    pub const RESERVED: u8 = 0x80;
    /// Set in a command and clear in a reply.
    pub const COMMAND: u8 = 0x40;
    /// Set in a write.
    pub const WRITE: u8 = 0x20;
    /// Check the data before any of it is written.
    pub const VERIFY: u8 = 0x10;
    /// Send a reply.
    pub const REPLY: u8 = 0x08;
    /// Move on to the next address after each word.
    pub const INCREMENT: u8 = 0x04;

    /// Whether every one of `bits` is set.
    pub fn has(self, bits: u8) -> bool {
        self.0 & bits == bits
    }

    /// This instruction with `bits` set or cleared.
    #[must_use]
    pub fn with(self, bits: u8, set: bool) -> Self {
        Self(if set { self.0 | bits } else { self.0 & !bits })
    }

    /// What the command code asks for, or `None` for a code that the standard does not use.
    pub fn operation(self) -> Option<Operation> {
        match self.0 >> 2 & 0b1111 {
            0b0010 | 0b0011 => Some(Operation::Read),
            0b0111 => Some(Operation::ReadModifyWrite),
            0b1000.. => Some(Operation::Write),
            _ => None,
        }
    }

    /// The size of the command's reply address field: 0, 4, 8 or 12 bytes.
    pub fn reply_address_bytes(self) -> usize {
        usize::from(self.0 & 0b11) * 4
    }

    /// The instruction of the reply to a command that has this one.
    #[must_use]
    pub fn in_reply(self) -> Self {
        self.with(Self::RESERVED | Self::COMMAND, false)
    }

    /// Whether a command with this instruction has data and a data CRC.
    pub(super) fn carries_data(self) -> bool {
        matches!(self.operation(), Some(Operation::Write | Operation::ReadModifyWrite))
    }
}
