//! `SBI`: the simple bus, whose accesses last until an edge with `ready` high.

use crate::{
    BusClock, BusType, Call, Component, Context, Failure, Level, Line, MemoryBus, Observer,
    Outcome, Release, Role, Setting,
};

const USE_READY: Setting = Setting::switch("use_ready_signal", true);
const USE_FIXED_WAIT: Setting = Setting::switch("use_fixed_wait_cycles_read", false);
const FIXED_WAIT: Setting = Setting::count("fixed_wait_cycles_read", 0);

static SBI: BusType = BusType {
    name: "sbi",
    roles: &[
        Role::driven("cs").optional(),
        Role::driven("addr").bits(1..=64),
        Role::driven("rd rena"),
        Role::driven("wr wena"),
        Role::driven("wdata").bits(1..=64),
        Role::sampled("rdata").bits(1..=64),
        Role::sampled("ready").serving(USE_READY),
    ],
    settings: &[
        &[USE_READY, USE_FIXED_WAIT, FIXED_WAIT],
        &BusClock::waits(10, Level::Failure),
        BusClock::TIMING,
    ],
    ..BusType::BLANK
};

pub(super) fn component() -> Component {
    Component::new("SBI", "A master on a [simple bus](buses.md#sbi).", Sbi::verbs())
        .bound_to(&SBI, &[])
        .monitored_by(monitor)
}

struct Sbi {
    clock: BusClock,
    select: Line,
    address: Line,
    read: Line,
    write: Line,
    write_data: Line,
    read_data: Line,
    ready: Line,
}

impl Sbi {
    /// The edge that ends a read with a fixed latency, counted from 0.
    fn fixed_wait(call: &Call, reading: bool) -> Option<u64> {
        (reading && call.settings().is_on(USE_FIXED_WAIT)).then(|| call.settings().get(FIXED_WAIT))
    }

    async fn access(&self, call: &Call, address: u64, data: Option<u64>) -> Result<u64, Failure> {
        self.clock.begin(call).await?;
        let _release =
            Release(call, [&self.select, &self.read, &self.write, &self.address, &self.write_data]);
        self.select.set(call, true);
        self.address.set(call, address);
        self.write_data.set(call, data.unwrap_or(0));
        if data.is_some() { &self.write } else { &self.read }.set(call, true);
        let fixed = Self::fixed_wait(call, data.is_none());
        for _ in 0..fixed.unwrap_or(0) {
            self.clock.sample(call, || ()).await;
        }
        let waits = fixed.is_none() && call.settings().is_on(USE_READY);
        let done = || (!waits || self.ready.is_high()).then(|| self.read_data.get());
        let word = self.clock.wait_for(call, "ready", done).await?;
        self.clock.hold(call).await;
        Ok(word)
    }
}

impl MemoryBus for Sbi {
    const ROLES: [&str; 4] = ["addr", "wdata", "rdata", ""];

    fn new(context: &Context) -> Self {
        let [select, address, read, write, write_data, read_data, ready] =
            ["cs", "addr", "rd", "wr", "wdata", "rdata", "ready"].map(|role| context.line(role));
        Self {
            clock: BusClock::new(context, 0),
            select,
            address,
            read,
            write,
            write_data,
            read_data,
            ready,
        }
    }

    async fn write(&self, call: &Call, address: u64, data: u64, _: u64) -> Outcome {
        self.access(call, address, Some(data)).await.map(drop)
    }

    async fn read(&self, call: &Call, address: u64) -> Result<u64, Failure> {
        self.access(call, address, None).await
    }
}

async fn monitor(observer: Observer) {
    let (bus, mut waited) = (Sbi::new(&observer), 0);
    let lines = [
        &bus.select,
        &bus.read,
        &bus.write,
        &bus.ready,
        &bus.address,
        &bus.write_data,
        &bus.read_data,
    ];
    loop {
        let [select, read, write, ready, address, written, fetched] =
            bus.clock.sample(&observer, || lines.map(Line::get)).await;
        let active = (select == 1 || bus.select.width() == 0) && read + write > 0;
        let ready = ready == 1 || !observer.settings().is_on(USE_READY);
        let done = Sbi::fixed_wait(&observer, read == 1).map_or(ready, |cycles| waited == cycles);
        waited = if active && !done { waited + 1 } else { 0 };
        match (read, write) {
            _ if !active || !done => {}
            (0, _) => observer.saw("WRITE", Some(address), &[written], &[]),
            (_, 0) => observer.saw("READ", Some(address), &[fetched], &[]),
            _ => observer.saw("WRITE", Some(address), &[written], &["rd and wr together"]),
        }
    }
}
