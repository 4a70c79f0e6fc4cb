//! The program's buffers, which the device reads and writes by DMA.

use spwsim_session::Buffer;

use crate::status::{Result, error};

const WORDS: u32 = 1;
const BYTES_BIG_ENDIAN: u32 = 2;
const BYTES_LITTLE_ENDIAN: u32 = 3;
const READ_ONLY: u32 = 4;

/// Each buffer, and its address in this process.
#[derive(Default)]
pub(crate) struct Memory(Vec<(Buffer, usize)>);

impl Memory {
    pub fn buffers(&self) -> Vec<Buffer> {
        self.0.iter().map(|(buffer, _)| *buffer).collect()
    }

    /// # Safety
    /// `start` must point to `size` bytes until they are unmapped or this is dropped. They must be
    /// writable unless `flags` say otherwise, and no other thread may touch them during a call.
    #[allow(unsafe_code)]
    pub unsafe fn map(&mut self, address: u32, start: *mut u8, size: usize, flags: u32) -> Result {
        let big_endian = match flags & !READ_ONLY {
            WORDS if !size.is_multiple_of(4) => {
                return Err(error("the size is not of whole words"));
            }
            WORDS => cfg!(target_endian = "big"),
            BYTES_BIG_ENDIAN => true,
            BYTES_LITTLE_ENDIAN => false,
            _ => {
                return Err(error("expected SPWSIM_WORDS or SPWSIM_BYTES_..._ENDIAN in the flags"));
            }
        };
        let fits = |size: &u32| *size > 0 && address.checked_add(size - 1).is_some();
        let size = u32::try_from(size).ok().filter(fits);
        let size =
            size.ok_or_else(|| error("the buffer is empty, or ends past the bus's 4 GiB"))?;
        if start.is_null() || !address.is_multiple_of(4) {
            return Err(error("expected a buffer, and an address that is a multiple of 4"));
        }
        let last = |buffer: &Buffer| buffer.address + (buffer.size - 1);
        let buffer = Buffer { address, size, big_endian, writable: flags & READ_ONLY == 0 };
        let overlaps = |other: &Buffer| other.address <= last(&buffer) && address <= last(other);
        if let Some(other) = self.buffers().into_iter().find(overlaps) {
            return Err(error(format_args!("the buffer overlaps that at {:08X}", other.address)));
        }
        self.0.push((buffer, start.expose_provenance()));
        Ok(())
    }

    pub fn unmap(&mut self, address: u32) -> Result {
        let position = self.0.iter().position(|(buffer, _)| buffer.address == address);
        let position =
            position.ok_or_else(|| error(format_args!("no buffer starts at {address:08X}")))?;
        self.0.remove(position);
        Ok(())
    }

    /// Where these bytes are, if one buffer holds them all and allows the access.
    fn locate(&self, address: u32, length: usize, is_write: bool) -> Option<*mut u8> {
        self.0.iter().find_map(|(buffer, start)| {
            let offset = address.checked_sub(buffer.address)? as usize;
            let is_inside = length <= (buffer.size as usize).checked_sub(offset)?;
            (is_inside && (buffer.writable || !is_write))
                .then(|| std::ptr::with_exposed_provenance_mut(start + offset))
        })
    }

    #[allow(unsafe_code)]
    pub fn read(&self, address: u32, length: usize) -> Vec<u8> {
        let Some(start) = self.locate(address, length, false) else { return Vec::new() };
        // SAFETY: the bytes are inside a buffer, for which the caller of `map` has vouched.
        unsafe { std::slice::from_raw_parts(start, length) }.to_vec()
    }

    #[allow(unsafe_code)]
    pub fn write(&self, address: u32, bytes: &[u8]) {
        let Some(start) = self.locate(address, bytes.len(), true) else { return };
        // SAFETY: the bytes are inside a writable buffer, for which the caller of `map` has vouched.
        unsafe { start.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    }
}
