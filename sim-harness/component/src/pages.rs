//! Zero-filled memory that takes room only where it has been written.

use std::collections::HashMap;

const PAGE_BYTES: u64 = 256;

/// The most that may be written, counted in whole pages.
pub(super) const CAPACITY: u64 = 256 << 20;

/// The store has reached its [`CAPACITY`].
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Full;

#[derive(Default)]
pub(super) struct Store {
    pages: HashMap<u64, Box<[u8; PAGE_BYTES as usize]>>,
}

impl Store {
    pub fn read(&self, address: u64) -> u8 {
        let page = self.pages.get(&(address / PAGE_BYTES));
        page.map_or(0, |page| page[(address % PAGE_BYTES) as usize])
    }

    pub fn has_room_at(&self, address: u64) -> bool {
        (self.pages.len() as u64) < CAPACITY / PAGE_BYTES
            || self.pages.contains_key(&(address / PAGE_BYTES))
    }

    pub fn write(&mut self, address: u64, byte: u8) -> Result<(), Full> {
        let (number, offset) = (address / PAGE_BYTES, (address % PAGE_BYTES) as usize);
        if let Some(page) = self.pages.get_mut(&number) {
            page[offset] = byte;
        } else if byte != 0 {
            if !self.has_room_at(address) {
                return Err(Full);
            }
            let mut page = Box::new([0; PAGE_BYTES as usize]);
            page[offset] = byte;
            self.pages.insert(number, page);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_writes_stop_at_the_capacity_and_lose_nothing() {
        let mut store = Store::default();
        let written = (0..).take_while(|page| store.write(page << 12, 7).is_ok()).count() as u64;
        assert_eq!(written, CAPACITY / PAGE_BYTES);
        assert_eq!(store.write(u64::MAX, 0), Ok(()));
        assert_eq!(store.write(1, 9), Ok(()));
        assert_eq!([0, 1, 2, u64::MAX].map(|address| store.read(address)), [7, 9, 0, 0]);
    }
}
