//! The CRC, and the fields that it closes.

use super::Error;

/// The RMAP CRC of `bytes`.
///
/// ```
/// assert_eq!(spwsim_protocol::rmap::crc(b"123456789"), 0x20);
/// ```
pub fn crc(bytes: &[u8]) -> u8 {
    // Long division by x^8 + x^2 + x + 1, taking bits in the order that they cross the wire.
    let mut remainder = 0u8;
    for byte in bytes {
        remainder ^= byte.reverse_bits();
        for _ in 0..8 {
            remainder = (remainder << 1) ^ if remainder & 0x80 == 0 { 0 } else { 0b111 };
        }
    }
    remainder.reverse_bits()
}

/// The first `length` bytes of `packet`, once the CRC that follows them has proved them.
pub(super) fn checked_header(packet: &[u8], length: usize) -> Result<&[u8], Error> {
    let found = *packet.get(length).ok_or(Error::ShortHeader { bytes: packet.len() })?;
    let expected = crc(&packet[..length]);
    if found == expected {
        Ok(&packet[..length])
    } else {
        Err(Error::HeaderCrc { found, expected })
    }
}

/// The data in `body`, which must be exactly `length` bytes and their CRC.
pub(super) fn checked_data(body: &[u8], length: usize) -> Result<&[u8], Error> {
    if body.len() != length + 1 {
        return Err(Error::BodyLength { found: body.len(), expected: length + 1 });
    }
    let (found, expected) = (body[length], crc(&body[..length]));
    if found == expected { Ok(&body[..length]) } else { Err(Error::DataCrc { found, expected }) }
}

/// The value of a field, most significant byte first.
pub(super) fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}
