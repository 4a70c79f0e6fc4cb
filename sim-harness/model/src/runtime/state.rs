//! The registers and memories of a running model for upsets.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::running::{Evaluator, Running, Storage};
use super::{Instance, Model};
use crate::Error;

/// As `spwsim_region` in `cpp/state.h`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Region {
    address: *mut u8,
    size: usize,
    cell: std::ffi::c_long,
    words: usize,
    touched: *mut u8,
}

impl Region {
    /// The bytes. The model must not run while they are held.
    fn bytes(&self) -> &[u8] {
        // SAFETY: the `State` that holds a region also owns the instance that it lies in.
        unsafe { std::slice::from_raw_parts(self.address, self.size) }
    }

    fn write(&self, at: usize, bytes: &[u8]) {
        assert!(at + bytes.len() <= self.size);
        // SAFETY: that is inside the region, and no reference to it outlasts a call.
        unsafe { self.address.add(at).copy_from(bytes.as_ptr(), bytes.len()) };
    }
}

/// As `spwsim_state` in `cpp/state.h`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Table {
    is_whole: bool,
    region_count: usize,
    regions: unsafe extern "C" fn(*mut (), *mut Region),
    step_size: usize,
    record: unsafe extern "C" fn(*mut (), *mut u8, bool),
    play: unsafe extern "C" fn(*mut (), *const u8, usize) -> bool,
}

/// Where one bit of a register or memory is in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StoredBit {
    pub(crate) cell: u32,
    pub(crate) word: u32,
    pub(crate) bit: u32,
}

/// A word of one of the memories, by their order in a snapshot.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub memory: usize,
    pub index: usize,
}

/// A running model whose state can be read and changed.
pub struct State {
    instance: Instance,
    evaluator: Evaluator,
    table: Table,
    /// The registers and memories, by number.
    cells: Vec<Region>,
    /// All but the memories, in as few pieces as may be.
    logic: Vec<Region>,
    memories: Vec<Region>,
}

impl State {
    /// Fails unless the model has this many registers and memories to show.
    pub(crate) fn new(model: &Model, seed: u64, cell_count: usize) -> Result<Self, Error> {
        let missing = || {
            let message = "this version of Verilator does not show all of the design's registers";
            Error::tool(message, "use one of the versions in docs/reference/models.md")
        };
        let instance = model.instantiate(seed)?;
        let (evaluator, running) = (instance.running().evaluator(), instance.running());
        let last = (0..).map_while(|pin| running.storage(pin)).last();
        let table = last.filter(|port| port.width == 0).ok_or_else(missing)?.value;
        // SAFETY: the one port without bits is this table.
        let table = unsafe { *table.cast::<Table>() };
        let mut regions = Vec::<Region>::with_capacity(table.region_count);
        // SAFETY: the function fills in that many, and the evaluator's argument is its instance.
        unsafe {
            (table.regions)(evaluator.argument, regions.as_mut_ptr());
            regions.set_len(table.region_count);
        }
        let mut cells: Vec<_> = regions.iter().copied().filter(|region| region.cell >= 0).collect();
        cells.sort_by_key(|region| region.cell);
        if !cells.iter().map(|region| region.cell as usize).eq(0..cell_count) {
            return Err(missing());
        }
        let (memories, mut logic): (Vec<_>, Vec<_>) = regions.iter().partition(|it| it.words > 0);
        logic.dedup_by(|next: &mut Region, piece: &mut Region| {
            let follows = piece.address.wrapping_add(piece.size) == next.address;
            piece.size += if follows { next.size } else { 0 };
            follows
        });
        Ok(Self { instance, evaluator, table, cells, logic, memories })
    }

    /// Inverts bits, and lets the logic follow. Says whether each was read back inverted.
    pub fn flip(&self, bits: &[StoredBit]) -> bool {
        let mut landed = true;
        for &StoredBit { cell, word, bit } in bits {
            let region = &self.cells[cell as usize];
            let at = word as usize * (region.size / region.words.max(1)) + bit as usize / 8;
            let wanted = region.bytes()[at] ^ (1 << (bit % 8));
            region.write(at, &[wanted]);
            landed &= region.bytes()[at] == wanted;
        }
        // A design that stops here fails its next evaluation too.
        _ = self.instance.eval();
        landed
    }

    /// A hash of the registers and memories.
    pub fn contents(&self) -> u128 {
        hash(self.cells.iter())
    }

    /// A hash of all that decides what it will do, inputs included, if all of that is known.
    pub fn fingerprint(&self) -> Option<u128> {
        self.table.is_whole.then(|| hash(self.logic.iter().chain(&self.memories)))
    }

    pub(super) fn is_whole(&self) -> bool {
        self.table.is_whole
    }

    /// Evaluates it. False if it has stopped.
    pub fn goes_on(&self) -> bool {
        self.instance.eval().is_ok()
    }

    pub(super) fn save(&self, snapshot: &mut Vec<u8>) {
        self.logic
            .iter()
            .chain(&self.memories)
            .for_each(|it| snapshot.extend_from_slice(it.bytes()));
    }

    pub(super) fn restore(&self, mut snapshot: &[u8]) {
        for region in self.logic.iter().chain(&self.memories) {
            let (own, rest) = snapshot.split_at(region.size);
            region.write(0, own);
            snapshot = rest;
        }
    }

    /// The words in which its memories differ from a snapshot's. `None` if anything else does.
    pub(super) fn differing_words(&self, mut snapshot: &[u8]) -> Option<Vec<Word>> {
        for region in &self.logic {
            snapshot = snapshot.strip_prefix(region.bytes())?;
        }
        let mut words = Vec::new();
        for (memory, region) in self.memories.iter().enumerate() {
            let (theirs, rest) = snapshot.split_at(region.size);
            let (ours, size) = (region.bytes(), region.size / region.words);
            let differ = |words: &Range<usize>| {
                ours[words.start * size..words.end * size]
                    != theirs[words.start * size..words.end * size]
            };
            bisect(0..region.words, &differ, &mut |index| words.push(Word { memory, index }));
            snapshot = rest;
        }
        Some(words)
    }

    /// Restores a snapshot, but for these words.
    pub(super) fn restore_around(&self, snapshot: &[u8], words: &[Word]) {
        let keep = |word: &Word| {
            let region = &self.memories[word.memory];
            let size = region.size / region.words;
            (region, word.index * size, region.bytes()[word.index * size..][..size].to_vec())
        };
        let kept: Vec<_> = words.iter().map(keep).collect();
        self.restore(snapshot);
        kept.iter().for_each(|(region, at, bytes)| region.write(*at, bytes));
    }

    /// The number of words of each memory.
    pub(super) fn memory_sizes(&self) -> impl Iterator<Item = usize> {
        self.memories.iter().map(|memory| memory.words)
    }

    /// Shows each word that the model has read or written since the last call.
    pub(super) fn take_touched(&self, mut each: impl FnMut(Word)) {
        for (memory, region) in self.memories.iter().enumerate() {
            // SAFETY: a memory has a flag for each word, and the model does not run meanwhile.
            let flags = unsafe { std::slice::from_raw_parts_mut(region.touched, region.words) };
            let any = |words: &Range<usize>| flags[words.clone()].contains(&1);
            bisect(0..region.words, &any, &mut |index| each(Word { memory, index }));
            flags.fill(0);
        }
    }

    pub(super) fn step_size(&self) -> usize {
        self.table.step_size
    }

    /// Adds the evaluation that has just been made.
    pub(super) fn record(&self, steps: &mut Vec<u8>, all: bool) {
        steps.reserve(self.table.step_size);
        // SAFETY: the function writes every byte of one step, for which there is room.
        unsafe {
            (self.table.record)(self.evaluator.argument, steps.as_mut_ptr().add(steps.len()), all);
            steps.set_len(steps.len() + self.table.step_size);
        }
    }

    /// Makes recorded evaluations again. Says whether every output was as recorded.
    pub(super) fn play(&self, steps: &[u8]) -> bool {
        let count = steps.len() / self.table.step_size;
        // SAFETY: there are that many steps, and a step needs no alignment.
        unsafe { (self.table.play)(self.evaluator.argument, steps.as_ptr(), count) }
    }

    /// An instance for a harness to drive. `hook` runs after the first evaluation at or after `due`,
    /// and gives the time at which it is next due.
    pub fn driven(
        self: &Rc<Self>,
        due: u64,
        hook: impl FnMut(Evaluation) -> u64 + 'static,
    ) -> Instance {
        let hook = RefCell::new(Box::new(hook) as Box<dyn FnMut(Evaluation) -> u64>);
        let driven = Driven { state: self.clone(), inner: self.evaluator, due: due.into(), hook };
        Instance::new(self.instance.model(), Box::new(driven))
    }
}

fn hash<'a>(regions: impl Iterator<Item = &'a Region>) -> u128 {
    let mut bytes = Vec::new();
    regions.for_each(|region| bytes.extend_from_slice(region.bytes()));
    u128::from_le_bytes(blake3::hash(&bytes).as_bytes().as_chunks().0[0])
}

/// Shows each index that `holds` for, given that it holds for any range around such an index.
fn bisect(
    range: Range<usize>,
    holds: &impl Fn(&Range<usize>) -> bool,
    each: &mut impl FnMut(usize),
) {
    if !holds(&range) {
    } else if range.end - range.start == 1 {
        each(range.start);
    } else {
        let middle = range.start.midpoint(range.end);
        bisect(range.start..middle, holds, each);
        bisect(middle..range.end, holds, each);
    }
}

/// An evaluation that has just been made.
#[derive(Clone, Copy)]
pub struct Evaluation {
    /// When, in picoseconds from power-on.
    pub time: u64,
    pub(super) all: bool,
}

struct Driven {
    state: Rc<State>,
    inner: Evaluator,
    due: Cell<u64>,
    hook: RefCell<Box<dyn FnMut(Evaluation) -> u64>>,
}

unsafe extern "C" fn evaluate(driven: *mut (), all: bool) -> bool {
    // SAFETY: `Driven::evaluator` gave this pointer, and its state keeps the inner evaluator's alive.
    let (driven, goes_on, time) = unsafe {
        let driven = &*(driven as *const Driven);
        (driven, (driven.inner.function)(driven.inner.argument, all), *driven.inner.time)
    };
    if time >= driven.due.get() && goes_on {
        driven.due.set(driven.hook.borrow_mut()(Evaluation { time, all }));
    }
    goes_on
}

// SAFETY: each pointer is to this, which stays in its box, or comes from the instance that it holds.
unsafe impl Running for Driven {
    fn evaluator(&self) -> Evaluator {
        let argument = std::ptr::from_ref(self).cast_mut().cast();
        Evaluator { function: evaluate, argument, ..self.inner }
    }

    /// Every edge gets an evaluation, so that only evaluations change the state, and a model with
    /// waves has the same ones.
    fn storage(&self, pin: u32) -> Option<Storage> {
        let storage = self.state.instance.running().storage(pin).filter(|it| it.width > 0)?;
        Some(Storage { sensitive: [true; 2], level_bit: 0, ..storage })
    }

    fn stop_reason(&self) -> String {
        self.state.instance.running().stop_reason()
    }

    fn finish(&self) -> bool {
        true
    }

    fn set_assertions(&self, _on: bool) {}

    fn take_output(&self) -> String {
        String::new()
    }

    fn files_opened(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    fn open_waves(&self, path: &Path) -> bool {
        self.state.instance.running().open_waves(path)
    }

    fn dump_waves(&self, picoseconds: u64) {
        self.state.instance.dump_waves(picoseconds);
    }

    fn close_waves(&self) {
        self.state.instance.close_waves();
    }
}
