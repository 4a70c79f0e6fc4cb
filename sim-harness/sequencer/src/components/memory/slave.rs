//! The slave in front of the memory: Wishbone, or the port of a synchronous RAM.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;

use spwsim_component::pages::PagedMemory;
use spwsim_component::{ClockId, Context};
use spwsim_model::Pin;

/// The most that may be written, counted in whole pages.
pub(super) const CAPACITY: u64 = 256 << 20;

/// Addresses whose accesses end with an error.
pub(super) struct Fault {
    pub addresses: RangeInclusive<u64>,
    pub reads: bool,
    pub writes: bool,
}

/// What the device has done since the counts were last cleared.
#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub bytes_read: u64,
    pub bytes_written: u64,
    pub accesses: u64,
}

/// The memory's contents and behaviour, which scripts change while the slave runs.
pub(super) struct Memory {
    pub store: RefCell<PagedMemory<u8, 1>>,
    /// The fewest and the most wait states.
    pub waits: Cell<(u64, u64)>,
    pub stalled: Cell<bool>,
    pub faults: RefCell<Vec<Fault>>,
    pub traffic: Cell<Traffic>,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            store: RefCell::new(PagedMemory::new(CAPACITY)),
            // That of a synchronous RAM, which every master can work with.
            waits: Cell::new((1, 1)),
            stalled: Cell::new(false),
            faults: RefCell::default(),
            traffic: Cell::default(),
        }
    }
}

/// What the master must hold steady until it is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Access {
    address: u64,
    select: u64,
    /// The selected lanes of a write.
    data: Option<u64>,
}

impl std::fmt::Display for Access {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.data {
            Some(data) => write!(f, "a write of {data:X}")?,
            None => write!(f, "a read")?,
        }
        write!(f, " at {:X} with byte enables {:b}", self.address, self.select)
    }
}

pub(super) struct Slave {
    clock: ClockId,
    lanes: u64,
    big_endian: bool,
    cycle: Option<Pin>,
    strobe: Pin,
    write_enable: Pin,
    address: Pin,
    select: Option<Pin>,
    write_data: Pin,
    read_data: Pin,
    acknowledge: Option<Pin>,
    /// The edges from a read until its data, if that does not come with the acknowledge.
    latency: Option<u32>,
    error: Option<Pin>,
}

impl Slave {
    /// The slave for a device that maps the memory bus.
    pub fn attach(context: &Context) -> Option<Self> {
        let (pins, target) = (context.pins(), context.target());
        let order = target.constants().find(|(name, _)| *name == "MEMORY_BIG_ENDIAN");
        Some(Self {
            clock: context.clocks().find(&target.configuration().host.transmit_clock)?,
            lanes: u64::from(target.interface().signal("MEM_WDATA")?.width / 8).clamp(1, 8),
            big_endian: order.is_none_or(|(_, value)| value.as_integer() != Some(0)),
            cycle: pins.signal("MEM_CYC"),
            strobe: pins.signal("MEM_STB")?,
            write_enable: pins.signal("MEM_WE")?,
            address: pins.signal("MEM_ADR")?,
            select: pins.signal("MEM_SEL"),
            write_data: pins.signal("MEM_WDATA")?,
            read_data: pins.signal("MEM_RDATA")?,
            acknowledge: pins.signal("MEM_ACK"),
            latency: target.configuration().host.memory_latency,
            error: pins.signal("MEM_ERR"),
        })
    }

    /// Answers accesses for ever.
    pub async fn serve(self, context: Context) {
        let (memory, mut random) = (context.state(Memory::default), context.random());
        let request: Vec<_> = self.cycle.iter().chain([&self.strobe]).collect();
        let Some(acknowledge) = &self.acknowledge else {
            return self.serve_at_once(&context, &memory, &request).await;
        };
        loop {
            // Read data means nothing outside its lanes and its cycle, so a master that relies on
            // it there meets noise.
            let noise = random.u64(..) >> (64 - 8 * self.lanes);
            if !self.is_late() {
                context.pins().drive(&self.read_data, noise);
            }
            let access = context.pins().until(&request, || self.access()).await;
            let (fewest, most) = memory.waits.get();
            let mut waits = random.u64(fewest..=most);
            let mut held = true;
            while held && (waits > 0 || memory.stalled.get()) {
                waits = waits.saturating_sub(1);
                held = self.holds(&context, access).await;
            }
            if held {
                self.answer(&context, &memory, access, noise, acknowledge).await;
            }
            context.settle().await;
        }
    }

    fn is_late(&self) -> bool {
        self.latency.is_some_and(|edges| edges > 0)
    }

    /// Serves a master that waits for no acknowledge: each edge with a request is one access.
    async fn serve_at_once(&self, context: &Context, memory: &Memory, request: &[&Pin]) {
        let mut random = context.random();
        loop {
            let asked = context.pins().until(request, || self.access()).await;
            let noise = random.u64(..) >> (64 - 8 * self.lanes);
            if !self.is_late() {
                context.pins().set(&self.read_data, self.word(memory, asked, noise));
            }
            context.clocks().rising_edge(self.clock).await;
            if let Some(access) = self.access() {
                if access.data.is_some() && !self.has_room(memory, access) {
                    context.report("memory bus: the memory model is full");
                }
                self.deliver_late(context, memory, access, noise);
                self.complete(memory, access, false);
            }
            context.settle().await;
        }
    }

    /// At the edge that takes a read, sets its data on the way. As in a RAM, it stays until the next.
    fn deliver_late(&self, context: &Context, memory: &Memory, access: Access, noise: u64) {
        let (Some(edges @ 1..), None) = (self.latency, access.data) else { return };
        let word = self.word(memory, access, noise);
        let (own, clock, pin) = (context.clone(), self.clock, self.read_data.clone());
        context.spawn(async move {
            for _ in 1..edges {
                own.settle().await;
                own.clocks().rising_edge(clock).await;
            }
            own.pins().drive(&pin, word);
        });
    }

    /// What a read gets, with noise in the other lanes.
    fn word(&self, memory: &Memory, access: Access, noise: u64) -> u64 {
        let store = memory.store.borrow();
        self.bytes(access).fold(noise, |word, (address, shift)| {
            word & !(0xFF << shift) | u64::from(store.read(address)) << shift
        })
    }

    fn access(&self) -> Option<Access> {
        if self.strobe.get() == 0 || self.cycle.as_ref().is_some_and(|cycle| cycle.get() == 0) {
            return None;
        }
        let select = self.select.as_ref().map_or(u64::MAX, Pin::get) & ((1 << self.lanes) - 1);
        let mask = (0..self.lanes).map(|lane| ((select >> lane & 1) * 0xFF) << (8 * lane));
        let data =
            (self.write_enable.get() == 1).then(|| self.write_data.get() & mask.sum::<u64>());
        Some(Access { address: self.address.get(), select, data })
    }

    /// Whether the master still asks for `access` at the next edge. It may give up, as in reset.
    async fn holds(&self, context: &Context, access: Access) -> bool {
        context.clocks().rising_edge(self.clock).await;
        let Some(present) = self.access() else { return false };
        if present != access {
            context.report(&format!(
                "memory bus: the device changed {access} to {present} before it was acknowledged"
            ));
        }
        present == access
    }

    /// The address of each selected byte, and the place of its lane in the data word.
    fn bytes(&self, access: Access) -> impl Iterator<Item = (u64, u64)> {
        let word = access.address - access.address % self.lanes;
        (0..self.lanes).filter(move |lane| access.select >> lane & 1 == 1).map(move |lane| {
            let offset = if self.big_endian { self.lanes - 1 - lane } else { lane };
            (word.wrapping_add(offset), 8 * lane)
        })
    }

    async fn answer(
        &self,
        context: &Context,
        memory: &Memory,
        access: Access,
        noise: u64,
        acknowledge: &Pin,
    ) {
        let writes = access.data.is_some();
        let fails = memory.faults.borrow().iter().any(|fault| {
            (if writes { fault.writes } else { fault.reads })
                && self.bytes(access).any(|(address, _)| fault.addresses.contains(&address))
        }) || (writes && !self.has_room(memory, access));
        let line = self.error.as_ref().filter(|_| fails).unwrap_or(acknowledge);
        if fails && self.error.is_none() {
            context.report("memory bus: the memory model is full");
        }
        if !fails && !writes && !self.is_late() {
            context.pins().drive(&self.read_data, self.word(memory, access, noise));
        }
        context.pins().drive(line, 1);
        let held = self.holds(context, access).await;
        context.pins().drive(line, 0);
        if held && !fails {
            self.deliver_late(context, memory, access, noise);
        }
        if held {
            self.complete(memory, access, fails);
        }
    }

    /// A word lies within one page, so one byte speaks for it.
    fn has_room(&self, memory: &Memory, access: Access) -> bool {
        access.data == Some(0) || memory.store.borrow().has_room_at(access.address)
    }

    fn complete(&self, memory: &Memory, access: Access, failed: bool) {
        let mut traffic = memory.traffic.get();
        traffic.accesses += 1;
        for (address, shift) in self.bytes(access).filter(|_| !failed) {
            match access.data {
                Some(data) => {
                    let stored = memory.store.borrow_mut().write(address, (data >> shift) as u8);
                    traffic.bytes_written += u64::from(stored.is_ok());
                }
                None => traffic.bytes_read += 1,
            }
        }
        memory.traffic.set(traffic);
    }
}
