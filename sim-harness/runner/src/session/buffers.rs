//! The program's buffers, as the device's memory bus reaches them.
//!
//! The program stands still while the device runs. So what is read of a buffer holds until the next
//! request, and what is written need only be there by the next reply.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use spwsim_sequencer::Buffers;
use spwsim_session::{Answer, Buffer, Reply, Request};

use super::channel::Channel;

/// How many bytes are asked for at a time.
const BLOCK: u32 = 1024;

pub(super) struct ProgramBuffers {
    channel: Rc<Channel>,
    pub mapped: RefCell<Vec<Buffer>>,
    /// The blocks that have been read during this request, by their first address.
    blocks: RefCell<HashMap<u32, Vec<u8>>>,
    written: RefCell<Vec<(u32, Vec<u8>)>>,
}

impl ProgramBuffers {
    pub fn new(channel: &Rc<Channel>) -> Self {
        let (mapped, blocks, written) = Default::default();
        Self { channel: channel.clone(), mapped, blocks, written }
    }

    /// The program has had its turn, and may have changed them.
    pub fn forget_contents(&self) {
        self.blocks.borrow_mut().clear();
    }

    pub fn take_written(&self) -> Vec<(u32, Vec<u8>)> {
        self.written.take()
    }

    /// The buffer that holds an address, the first address of its block, and its place in that.
    fn locate(&self, address: u64) -> Option<(Buffer, u32, usize)> {
        let address = u32::try_from(address).ok()?;
        let holds = |buffer: &&Buffer| address.wrapping_sub(buffer.address) < buffer.size;
        let buffer = *self.mapped.borrow().iter().find(holds)?;
        let place = (address - buffer.address) % BLOCK;
        Some((buffer, address - place, place as usize))
    }

    fn ask_for(&self, address: u32, buffer: Buffer) -> Vec<u8> {
        let length = BLOCK.min(buffer.size - (address - buffer.address));
        let question = Reply::from(Answer::Needs { address, length });
        self.channel.send(&Reply { written: self.take_written(), ..question }, Vec::new());
        match self.channel.receive() {
            Some((Request::Memory, bytes)) => bytes,
            // The program has gone.
            _ => Vec::new(),
        }
    }
}

impl Buffers for ProgramBuffers {
    /// Past the end of a buffer, its last word is filled up with zeros.
    fn read(&self, address: u64) -> Option<u32> {
        let (buffer, first, place) = self.locate(address)?;
        let mut blocks = self.blocks.borrow_mut();
        let block = blocks.entry(first).or_insert_with(|| self.ask_for(first, buffer));
        let bytes = [0, 1, 2, 3].map(|offset| block.get(place + offset).copied().unwrap_or(0));
        Some(if buffer.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    fn write(&self, address: u64, data: u32, mask: u32) -> Option<Result<(), String>> {
        let (buffer, first, place) = self.locate(address)?;
        let in_order = if buffer.big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
        let (mut blocks, mut written) = (self.blocks.borrow_mut(), self.written.borrow_mut());
        for offset in (0..4).filter(|&offset| in_order(mask)[offset] != 0) {
            let (address, byte) = (first + (place + offset) as u32, in_order(data)[offset]);
            let Buffer { address: start, size, writable, .. } = buffer;
            if !writable || address - start >= size {
                let how = if writable { "past the end of the" } else { "in the read-only" };
                let buffer = format!("{how} buffer of {size} bytes at {start:08X}");
                return Some(Err(format!("writes {address:08X}, which is {buffer}")));
            }
            if let Some(known) = blocks.get_mut(&first).and_then(|it| it.get_mut(place + offset)) {
                *known = byte;
            }
            // A run of bytes stays within one buffer.
            match written.last_mut().filter(|_| address != start) {
                Some((from, run)) if u64::from(*from) + run.len() as u64 == u64::from(address) => {
                    run.push(byte)
                }
                _ => written.push((address, vec![byte])),
            }
        }
        Some(Ok(()))
    }
}
