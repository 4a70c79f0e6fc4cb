//! One message on the socket: the lengths of its two parts, a header in JSON, and raw bytes.

use std::io::{self, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The most bytes in one packet.
pub const PAYLOAD_LIMIT: usize = 32 << 20;
/// The most in either part of a frame.
const PART_LIMIT: usize = 1 << 30;

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub header: Vec<u8>,
    pub payload: Vec<u8>,
}

impl Frame {
    pub fn new(header: &impl Serialize, payload: Vec<u8>) -> io::Result<Self> {
        Ok(Self { header: serde_json::to_vec(header)?, payload })
    }

    pub fn parse<T: DeserializeOwned>(&self) -> io::Result<T> {
        Ok(serde_json::from_slice(&self.header)?)
    }

    pub fn write_to(&self, mut writer: impl Write) -> io::Result<()> {
        let parts = [&self.header[..], &self.payload[..]];
        let [first, second] = parts.map(|part| (part.len() as u64).to_le_bytes());
        writer.write_all(&[&first, &second, parts[0], parts[1]].concat())
    }

    pub fn read_from(mut reader: impl Read) -> io::Result<Self> {
        let mut lengths = [[0; 8]; 2];
        reader.read_exact(lengths.as_flattened_mut())?;
        let mut part = |length| {
            let length = u64::from_le_bytes(length);
            if length > PART_LIMIT as u64 {
                return Err(io::Error::other("a message is over the limit of 1 GiB"));
            }
            let mut bytes = vec![0; length as usize];
            reader.read_exact(&mut bytes).map(|()| bytes)
        };
        Ok(Self { header: part(lengths[0])?, payload: part(lengths[1])? })
    }
}
