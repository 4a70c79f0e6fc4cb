//! Why a packet cannot be built or read.

/// Why a packet cannot be built or read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error("address {0:X} does not fit in 40 bits")]
    AddressTooLarge(u64),
    #[error("a length of {0} bytes does not fit in 24 bits")]
    LengthTooLarge(u64),
    #[error("a reply path holds at most 12 bytes, not {0}")]
    ReplyPathTooLong(usize),
    #[error("a reply path of several bytes cannot start with 00, which targets drop as padding")]
    ReplyPathStartsWithZero,
    #[error("the packet ends after {bytes} bytes, inside its header")]
    ShortHeader { bytes: usize },
    #[error("the protocol identifier is {0:02X}, not 01")]
    NotRmap(u8),
    #[error("instruction {0:02X} is not that of a command")]
    NotACommand(u8),
    #[error("instruction {0:02X} is not that of a reply")]
    NotAReply(u8),
    #[error("the header CRC is {found:02X}, not {expected:02X}")]
    HeaderCrc { found: u8, expected: u8 },
    #[error("the reserved byte is {0:02X}, not 00")]
    ReservedByte(u8),
    #[error("{found} bytes follow the header, which calls for {expected}")]
    BodyLength { found: usize, expected: usize },
    #[error("the data CRC is {found:02X}, not {expected:02X}")]
    DataCrc { found: u8, expected: u8 },
}
