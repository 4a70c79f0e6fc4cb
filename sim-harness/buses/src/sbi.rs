//! `SBI`: the simple bus, whose accesses last until an edge with `ready` high.

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::{Checker, Handshake};
use spwsim_component::{
    BusClock, BusType, Call, Component, Context, Failure, Level, Line, MemoryBus, Observer,
    Outcome, Release, Role, Setting, Settings,
};

const USE_READY: Setting = Setting::switch("use_ready_signal", true);
const USE_FIXED_WAIT: Setting = Setting::switch("use_fixed_wait_cycles_read", false);
const FIXED_WAIT: Setting = Setting::count("fixed_wait_cycles_read", 0);
const IDLE_DATA_SEVERITY: Setting = Setting::level("unselected_rdata_severity", Level::Warning);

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
        &[USE_READY, USE_FIXED_WAIT, FIXED_WAIT, IDLE_DATA_SEVERITY],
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
    fn fixed_wait(settings: &Settings, reading: bool) -> Option<u64> {
        (reading && settings.is_on(USE_FIXED_WAIT)).then(|| settings.get(FIXED_WAIT))
    }

    async fn access(&self, call: &Call, address: u64, data: Option<u64>) -> Result<u64, Failure> {
        self.clock.begin(call).await?;
        let _release =
            Release(call, [&self.select, &self.read, &self.write, &self.address, &self.write_data]);
        self.select.set(call, true);
        self.address.set(call, address);
        self.write_data.set(call, data.unwrap_or(0));
        if data.is_some() { &self.write } else { &self.read }.set(call, true);
        let fixed = Self::fixed_wait(call.settings(), data.is_none());
        for _ in 0..fixed.unwrap_or(0) {
            self.clock.sample(call, || ()).await;
        }
        let waits = fixed.is_none() && call.settings().is_on(USE_READY);
        // An unknown `ready` ends the wait too, so that it is reported as what it is.
        let done = || {
            let ready = self.ready.read();
            (!waits || ready.value | ready.unknown != 0).then(|| (ready, self.read_data.read()))
        };
        let (ready, word) = self.clock.wait_for(call, "ready", done).await?;
        if waits {
            ready.accept(call);
        }
        let word = if data.is_none() { word.accept(call) } else { word.value };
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
        let done = Sbi::fixed_wait(observer.settings(), read == 1)
            .map_or(ready, |cycles| waited == cycles);
        waited = if active && !done { waited + 1 } else { 0 };
        match (read, write) {
            _ if !active || !done => {}
            (0, _) => observer.saw("WRITE", Some(address), &[written], &[]),
            (_, 0) => observer.saw("READ", Some(address), &[fetched], &[]),
            _ => observer.saw("WRITE", Some(address), &[written], &["rd and wr together"]),
        }
    }
}

/// Holds the signals that the device drives to the bus's rules, at every clock edge.
pub(super) async fn check(context: Context) {
    let (checker, bus) = (Checker::new(&context, "SBI", "SBI"), Sbi::new(&context));
    let (settings, is_master) = (checker.settings(), checker.judges("rd"));
    let lines = [&bus.read, &bus.write, &bus.read_data, &bus.ready, &bus.address, &bus.write_data];
    // A tap may see the data of all the slaves together.
    let mut judges_data = bus.select.width() > 0 && !is_master;
    let (mut request, mut waited) = (Handshake::IDLE, 0);
    while judges_data || is_master {
        if !request.is_waiting() {
            until_any_high(&context, &lines[..3]).await;
        }
        let selected = || bus.select.is_high() || bus.select.width() == 0;
        let look = || (lines.map(Line::get), selected(), checker.is_in_reset());
        let ([read, write, fetched, ready, address, written], selected, in_reset) =
            bus.clock.sample(&context, look).await;
        if in_reset || checker.is_unreset() {
            (request, waited) = (Handshake::IDLE, 0);
            continue;
        }
        let ready = ready == 1 || !settings.is_on(USE_READY);
        let done = Sbi::fixed_wait(settings, read == 1).map_or(ready, |cycles| waited == cycles);
        let offered = (selected && read + write > 0).then_some((write, address, written * write));
        waited = if offered.is_some() && !done { waited + 1 } else { 0 };
        if request.edge(offered.as_ref(), done).is_some() && is_master {
            checker.broken("an access must hold still until ready", "");
        } else if selected && read + write == 2 && is_master {
            checker.broken("rd and wr must not be high together", "");
        } else if judges_data && !selected && fetched != 0 {
            let rule = "rdata must be 0 while cs is low, since the slaves' are ORed";
            checker.broken_at(IDLE_DATA_SEVERITY, rule, format_args!("it is {fetched:02X}"));
            // Such a slave does it at every access.
            judges_data = false;
        }
    }
}
