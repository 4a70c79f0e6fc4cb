//! Memory that takes room only where it has been written.

use std::collections::HashMap;

/// How many bytes of the device's memory one page stands for.
const PAGE_BYTES: u64 = 256;

/// The memory has reached its capacity.
#[derive(Debug, PartialEq, Eq)]
pub struct Full;

/// Cells of `CELL_BYTES` bytes each, by byte address. One that has not been written has its default.
pub struct PagedMemory<Cell, const CELL_BYTES: u64> {
    pages: HashMap<u64, Box<[Cell]>>,
    most_pages: usize,
}

impl<Cell: Copy + Default + PartialEq, const CELL_BYTES: u64> PagedMemory<Cell, CELL_BYTES> {
    /// `capacity` is the most bytes that may be written, counted in whole pages.
    pub fn new(capacity: u64) -> Self {
        Self { pages: HashMap::new(), most_pages: (capacity / PAGE_BYTES) as usize }
    }

    /// A cell's page, and its position there.
    fn place_of(address: u64) -> (u64, usize) {
        (address / PAGE_BYTES, (address % PAGE_BYTES / CELL_BYTES) as usize)
    }

    pub fn read(&self, address: u64) -> Cell {
        let (number, position) = Self::place_of(address);
        self.pages.get(&number).map(|page| page[position]).unwrap_or_default()
    }

    pub fn has_room_at(&self, address: u64) -> bool {
        self.pages.len() < self.most_pages || self.pages.contains_key(&Self::place_of(address).0)
    }

    pub fn write(&mut self, address: u64, value: Cell) -> Result<(), Full> {
        let (number, position) = Self::place_of(address);
        if let Some(page) = self.pages.get_mut(&number) {
            page[position] = value;
        } else if value != Cell::default() {
            if !self.has_room_at(address) {
                return Err(Full);
            }
            let mut page = vec![Cell::default(); (PAGE_BYTES / CELL_BYTES) as usize];
            page[position] = value;
            self.pages.insert(number, page.into());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_writes_stop_at_the_capacity_and_lose_nothing() {
        let mut memory = PagedMemory::<u8, 1>::new(1 << 20);
        let written = (0..).take_while(|page| memory.write(page << 12, 7).is_ok()).count() as u64;
        assert_eq!(written, (1 << 20) / PAGE_BYTES);
        assert_eq!(memory.write(u64::MAX, 0), Ok(()));
        assert_eq!(memory.write(1, 9), Ok(()));
        assert_eq!([0, 1, 2, u64::MAX].map(|address| memory.read(address)), [7, 9, 0, 0]);
    }

    #[test]
    fn a_word_that_was_never_written_differs_from_zero() {
        let mut memory = PagedMemory::<Option<u32>, 4>::new(PAGE_BYTES);
        assert_eq!(memory.write(252, Some(0)), Ok(()));
        assert_eq!(memory.write(256, Some(0)), Err(Full));
        assert_eq!([248, 252, 255].map(|address| memory.read(address)), [None, Some(0), Some(0)]);
    }
}
