//! CCSDS Space Packets on SpaceWire, as ECSS-E-ST-50-53C carries them.

use std::fmt;

use crate::Character;

/// The protocol identifier of this transfer protocol.
pub const PROTOCOL_ID: u8 = 2;
/// The transfer protocol's four bytes, and the six of the Space Packet's primary header.
pub const HEADER_LENGTH: usize = 10;
/// The most bytes in a packet's data field. The least is one.
pub const DATA_LIMIT: usize = 1 << 16;

/// Addresses from this one up are logical.
const FIRST_LOGICAL_ADDRESS: u8 = 32;

/// All that stands between any path and a packet's data field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The target's logical address.
    pub logical_address: u8,
    /// [`PROTOCOL_ID`].
    pub protocol: u8,
    /// 0.
    pub reserved: u8,
    /// A byte for the user.
    pub user_application: u8,
    /// Three bits, which are 0 for a Space Packet.
    pub version: u8,
    /// The packet's type: a telecommand, or else telemetry.
    pub is_telecommand: bool,
    /// Whether the data field begins with a secondary header.
    pub has_secondary_header: bool,
    /// The application process identifier, of 11 bits.
    pub apid: u16,
    /// 0 continues a unit of data, 1 begins it, 2 ends it, and 3 is one by itself.
    pub sequence_flags: u8,
    /// 14 bits.
    pub sequence_count: u16,
    /// The number of bytes in the data field, which is sent as one less.
    pub length: u32,
}

impl Default for Header {
    /// Unsegmented telemetry of one byte, to the default logical address.
    fn default() -> Self {
        Self::decode(&[0xFE, PROTOCOL_ID, 0, 0, 0, 0, 0xC0, 0, 0, 0])
    }
}

impl Header {
    /// Reads the fields, whatever their values.
    pub fn decode(bytes: &[u8; HEADER_LENGTH]) -> Self {
        let word = |at: usize| u16::from_be_bytes([bytes[at], bytes[at + 1]]);
        Self {
            logical_address: bytes[0],
            protocol: bytes[1],
            reserved: bytes[2],
            user_application: bytes[3],
            version: bytes[4] >> 5,
            is_telecommand: bytes[4] & 0x10 != 0,
            has_secondary_header: bytes[4] & 0x08 != 0,
            apid: word(4) & 0x7FF,
            sequence_flags: bytes[6] >> 6,
            sequence_count: word(6) & 0x3FFF,
            length: u32::from(word(8)) + 1,
        }
    }

    /// Its bytes. A field that is too wide loses its high bits.
    pub fn encode(&self) -> Vec<u8> {
        let flags =
            u16::from(self.is_telecommand) << 12 | u16::from(self.has_secondary_header) << 11;
        let words = [
            u16::from(self.version) << 13 | flags | self.apid & 0x7FF,
            u16::from(self.sequence_flags) << 14 | self.sequence_count & 0x3FFF,
            self.length.wrapping_sub(1) as u16,
        ];
        let transfer = [self.logical_address, self.protocol, self.reserved, self.user_application];
        transfer.into_iter().chain(words.into_iter().flat_map(u16::to_be_bytes)).collect()
    }

    /// `TC` or `TM`.
    pub fn type_name(&self) -> &'static str {
        if self.is_telecommand { "TC" } else { "TM" }
    }

    /// What is wrong with a packet that has this header, that many bytes after it, and that end.
    pub fn fault(&self, data_length: usize, end: Option<Character>) -> Option<String> {
        Some(match end {
            _ if self.protocol != PROTOCOL_ID => {
                format!("the protocol identifier is {:02X}, not 02", self.protocol)
            }
            None => "it is cut off".into(),
            Some(Character::Eep) => "it ends with EEP".into(),
            _ if self.reserved != 0 => {
                format!("the reserved byte is {:02X}, not 00", self.reserved)
            }
            _ if self.version != 0 => format!("the version is {}, not 0", self.version),
            _ if self.length as usize != data_length => {
                format!("its header gives {} bytes of data, but it has {data_length}", self.length)
            }
            _ => return None,
        })
    }
}

/// A CCSDS packet that was seen on a link.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sighting {
    /// Its fields.
    pub header: Header,
    /// What is wrong with it.
    pub fault: Option<String>,
}

impl Sighting {
    /// What `packet` holds after any path, if that has the protocol's identifier and at most one wrong field.
    pub fn in_packet(packet: &[u8], end: Option<Character>) -> Option<Self> {
        let path = packet.iter().position(|&byte| byte >= FIRST_LOGICAL_ADDRESS)?;
        let (header, data) = packet[path..].split_first_chunk()?;
        let header = Header::decode(header);
        let is_wrong =
            [header.reserved != 0, header.version != 0, header.length as usize != data.len()];
        (header.protocol == PROTOCOL_ID && is_wrong.iter().filter(|&&wrong| wrong).count() <= 1)
            .then(|| Self { header, fault: header.fault(data.len(), end) })
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { apid, sequence_count, length, logical_address, user_application, .. } = self;
        let segment =
            ["continuation", "first", "last", "unsegmented"][usize::from(self.sequence_flags & 3)];
        let secondary = if self.has_secondary_header { ", with a secondary header" } else { "" };
        write!(
            f,
            "{}, APID {apid:03X}, count {sequence_count}, {segment}, length {length}{secondary}, \
             target {logical_address:02X}, user {user_application:02X}",
            self.type_name()
        )
    }
}

impl fmt::Display for Sighting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.header)?;
        self.fault.iter().try_for_each(|fault| write!(f, " (void: {fault})"))
    }
}
