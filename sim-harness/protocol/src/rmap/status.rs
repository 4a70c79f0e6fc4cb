//! The status byte of a reply.

use std::fmt;

/// The status byte of a reply. It displays as its number and meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Status(pub u8);

impl Status {
    /// The command was carried out.
    pub const SUCCESS: Self = Self(0);
    /// A fault with no code of its own, such as a failed bus access.
    pub const GENERAL_ERROR: Self = Self(1);
    /// The packet type or command code is not one that the standard uses.
    pub const UNUSED_CODE: Self = Self(2);
    /// The key is not the target's.
    pub const INVALID_KEY: Self = Self(3);
    /// The data CRC is wrong.
    pub const INVALID_DATA_CRC: Self = Self(4);
    /// EOP came before the data CRC.
    pub const EARLY_EOP: Self = Self(5);
    /// Bytes came where the packet should have ended.
    pub const TOO_MUCH_DATA: Self = Self(6);
    /// The packet ended with EEP.
    pub const EEP: Self = Self(7);
    /// A verified write is longer than the target's buffer.
    pub const VERIFY_BUFFER_OVERRUN: Self = Self(9);
    /// The target does not implement or does not allow the command.
    pub const NOT_AUTHORISED: Self = Self(10);
    /// The length of a read-modify-write is not 0, 2, 4, 6 or 8.
    pub const RMW_LENGTH: Self = Self(11);
    /// The target logical address is not the target's.
    pub const INVALID_LOGICAL_ADDRESS: Self = Self(12);

    fn meaning(self) -> &'static str {
        match self {
            Self::SUCCESS => "success",
            Self::GENERAL_ERROR => "general error",
            Self::UNUSED_CODE => "unused packet type or command code",
            Self::INVALID_KEY => "invalid key",
            Self::INVALID_DATA_CRC => "invalid data CRC",
            Self::EARLY_EOP => "early EOP",
            Self::TOO_MUCH_DATA => "too much data",
            Self::EEP => "EEP",
            Self::VERIFY_BUFFER_OVERRUN => "verify buffer overrun",
            Self::NOT_AUTHORISED => "not implemented or not authorised",
            Self::RMW_LENGTH => "RMW data length error",
            Self::INVALID_LOGICAL_ADDRESS => "invalid target logical address",
            _ => "reserved",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} ({})", self.0, self.meaning())
    }
}
