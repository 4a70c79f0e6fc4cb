//! `AVALON_MM`: an Avalon memory-mapped master, which can have several reads under way.

pub(super) mod checker;

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use spwsim_component::bus::line::Reading;
use spwsim_component::bus::memory::check_has_port;
use spwsim_component::{
    BusClock, BusType, Call, Component, Context, Event, Extent, Failure, Form, Level, Line,
    MemoryBus, Objection, Observer, Outcome, Release, Role, Setting, Target, Verb,
};
use spwsim_protocol::Time;
use spwsim_script::{Command, Kind, Parameter};

const USE_WAITREQUEST: Setting = Setting::switch("use_waitrequest", true);
const USE_VALID: Setting = Setting::switch("use_readdatavalid", true);
const USE_WRITE_RESPONSE: Setting = Setting::switch("use_writeresponsevalid", true);
const USE_RESPONSE: Setting = Setting::switch("use_response_signal", true);
const USE_BEGIN: Setting = Setting::switch("use_begintransfer", true);
const USE_PIPELINE: Setting = Setting::switch("use_read_pipeline", true);
const STAGES: Setting = Setting::new("num_pipeline_stages", Form::Count(1, 1000), 5);
const READ_STATES: Setting = Setting::count("num_wait_states_read", 0);
const WRITE_STATES: Setting = Setting::count("num_wait_states_write", 0);
const READ_LATENCY_SEVERITY: Setting = Setting::level("read_latency_severity", Level::Error);
const WRITE_LATENCY_SEVERITY: Setting = Setting::level("write_latency_severity", Level::Warning);
const RESPONSES: [&str; 4] = ["OKAY", "RESERVED", "SLAVEERROR", "DECODEERROR"];

static AVALON_MM: BusType = BusType {
    name: "avalon-mm",
    roles: &[
        Role::driven("address").bits(1..=64),
        Role::driven("read"),
        Role::driven("write"),
        Role::driven("writedata").bits(1..=64),
        Role::sampled("readdata").bits(1..=64),
        Role::driven("byte_enable byteenable").bits(1..=8).optional(),
        Role::driven("chipselect").optional(),
        Role::driven("begintransfer").serving(USE_BEGIN),
        Role::driven("lock").optional(),
        Role::driven("reset").optional(),
        Role::sampled("waitrequest").serving(USE_WAITREQUEST),
        Role::sampled("readdatavalid").serving(USE_VALID).known_when(&[]),
        Role::sampled("writeresponsevalid").serving(USE_WRITE_RESPONSE).known_when(&[]),
        Role::sampled("response").bits(2..=2).serving(USE_RESPONSE),
        Role::sampled("irq").optional().known_when(&[]),
    ],
    settings: &[
        &[
            USE_WAITREQUEST,
            USE_VALID,
            USE_RESPONSE,
            USE_BEGIN,
            USE_PIPELINE,
            STAGES,
            READ_STATES,
            WRITE_STATES,
            USE_WRITE_RESPONSE,
            READ_LATENCY_SEVERITY,
            WRITE_LATENCY_SEVERITY,
        ],
        &BusClock::waits(1000, Level::TbFailure),
        BusClock::TIMING,
    ],
    check: |bus| bus.check_byte_enables("byte_enable", "writedata"),
    start: reset_at_power_on,
    ..BusType::BLANK
};

/// A core whose only reset is the bus's must not start from random registers.
fn reset_at_power_on(context: &Context) {
    let (context, reset) = (context.clone(), context.line("reset"));
    reset.set(&context, true);
    context.clone().spawn(async move {
        context.time_zero().await;
        reset.rest(&context);
    });
}

pub(super) fn component() -> Component {
    let mut verbs = AvalonMm::verbs();
    let lock = |name, locked: bool, help| {
        Verb::instant(name, &[], move |call| call.line("lock").set(call, locked), help)
            .checked_by(|command, target| needs(command, target, "lock"))
    };
    verbs.extend([
        Verb::new(
            "RESET",
            &[Parameter::new("cycles", Kind::Count(1 << 32))],
            reset,
            "Holds `reset` high for that many cycles.",
        )
        .checked_by(|command, target| needs(command, target, "reset")),
        lock("LOCK", true, "Raises `lock`."),
        lock("UNLOCK", false, "Lowers `lock`."),
        Verb::new(
            "AWAIT_IRQ",
            &[Parameter::new("level", Kind::Count(1)).optional()],
            await_irq,
            "Waits up to `max_wait_cycles` for `irq` to be high, or to have that level.",
        )
        .checked_by(|command, target| needs(command, target, "irq")),
    ]);
    Component::new("AVALON_MM", "An [Avalon-MM](buses.md#avalon-mm) master.", verbs)
        .bound_to(&AVALON_MM, &[])
        .monitored_by(monitor)
}

fn needs(command: &Command, target: &Target, role: &str) -> Result<(), Objection> {
    check_has_port(command, target.bus(command)?, role)
}

async fn await_irq(call: Call) -> Outcome {
    let (bus, irq) = (call.state(|| AvalonMm::new(&call)), call.line("irq"));
    let level = call.command().optional_integer("level").unwrap_or(1);
    let what = format!("irq to be {level}");
    bus.clock.wait_for(&call, &what, || (irq.get() == level).then_some(())).await?;
    bus.clock.hold(&call).await;
    call.pass(format_args!("irq is {level}"));
    Ok(())
}

async fn reset(call: Call) -> Outcome {
    let (bus, reset) = (call.state(|| AvalonMm::new(&call)), call.line("reset"));
    call.until(&bus.answered, || (bus.in_flight() == 0).then_some(())).await;
    bus.clock.begin(&call).await?;
    let _release = Release(&call, [&reset]);
    reset.set(&call, true);
    for _ in 0..call.command().integer("cycles") {
        bus.clock.sample(&call, || ()).await;
    }
    bus.clock.hold(&call).await;
    Ok(())
}

/// Read data, and the response beside it.
type Reply = [Reading; 2];

struct AvalonMm {
    clock: BusClock,
    address: Line,
    read: Line,
    write: Line,
    write_data: Line,
    lanes: Line,
    select: Line,
    begin: Line,
    wait: Line,
    valid: Line,
    write_valid: Line,
    reply: [Line; 2],
    /// How many accesses have had to wait for their response, and how many of those have ended.
    issued: Cell<u64>,
    served: Cell<u64>,
    last_served: Cell<Option<Time>>,
    answered: Event,
}

impl AvalonMm {
    fn in_flight(&self) -> u64 {
        self.issued.get() - self.served.get()
    }

    fn reply(&self) -> Reply {
        self.reply.each_ref().map(Line::read)
    }

    /// Holds a request until it is taken. Gives the reply if that edge brings it.
    async fn request(
        &self,
        call: &Call,
        address: u64,
        data: Option<u64>,
        lanes: u64,
    ) -> Result<Option<Reply>, Failure> {
        let settings = call.settings();
        self.clock.begin(call).await?;
        let _release =
            Release(call, [&self.read, &self.write, &self.select, &self.begin, &self.lanes]);
        self.address.set(call, address);
        self.lanes.set(call, lanes);
        self.select.set(call, true);
        data.inspect(|&data| self.write_data.set(call, data));
        if data.is_some() { &self.write } else { &self.read }.set(call, true);
        self.begin.set(call, settings.is_on(USE_BEGIN));
        let states = settings.get(if data.is_some() { WRITE_STATES } else { READ_STATES });
        let (valid, is_awaited) = match data {
            Some(_) => (&self.write_valid, settings.is_on(USE_WRITE_RESPONSE)),
            None => (&self.valid, settings.is_on(USE_VALID)),
        };
        let (mut waited, mut own) = (0, None);
        loop {
            let look = || (self.wait.read(), valid.is_high(), self.reply());
            let (wait, valid, reply) = self.clock.sample(call, look).await;
            // A response on this edge belongs to an earlier access, if there is one. Otherwise it
            // is too early, which the checker reports.
            if valid && self.in_flight() == 0 && self.last_served.get() != Some(call.now()) {
                own = Some(reply);
            }
            self.clock.hold(call).await;
            self.begin.rest(call);
            let is_taken = if settings.is_on(USE_WAITREQUEST) {
                wait.accept(call) == 0
            } else {
                waited == states
            };
            if is_taken {
                return Ok(if is_awaited { own } else { Some(reply) });
            } else if settings.is_on(USE_WAITREQUEST) {
                BusClock::keep_waiting(call, waited, "waitrequest to fall")?;
            }
            waited += 1;
        }
    }

    fn take_turn(&self) -> u64 {
        self.issued.replace(self.issued.get() + 1)
    }

    /// Waits for the response to an access, after those to the accesses before it.
    async fn response(&self, call: &Call, turn: u64, is_write: bool) -> Result<Reply, Failure> {
        call.until(&self.answered, || (self.served.get() == turn).then_some(())).await;
        let (name, valid) = match is_write {
            true => ("writeresponsevalid", &self.write_valid),
            false => ("readdatavalid", &self.valid),
        };
        let reply = self.clock.wait_for(call, name, || valid.is_high().then(|| self.reply())).await;
        self.served.set(turn + 1);
        self.last_served.set(Some(call.now()));
        call.notify(&self.answered);
        call.settle().await;
        reply
    }
}

fn check_response(call: &Call, response: Reading) {
    if call.settings().is_on(USE_RESPONSE) && response.accept(call) != 0 {
        let name = RESPONSES[response.value as usize];
        call.fail(Failure::new(format!("expected the response OKAY, got {name}")));
    }
}

/// Takes the reply to a read.
fn accept(call: &Call, [data, response]: Reply) -> u64 {
    check_response(call, response);
    data.accept(call)
}

impl MemoryBus for AvalonMm {
    const ROLES: [&str; 4] = ["address", "writedata", "readdata", "byte_enable"];

    fn new(context: &Context) -> Self {
        let line = |role| context.line(role);
        Self {
            clock: BusClock::new(context, 0),
            address: line("address"),
            read: line("read"),
            write: line("write"),
            write_data: line("writedata"),
            lanes: line("byte_enable"),
            select: line("chipselect"),
            begin: line("begintransfer"),
            wait: line("waitrequest"),
            valid: line("readdatavalid"),
            write_valid: line("writeresponsevalid"),
            reply: ["readdata", "response"].map(line),
            issued: Cell::new(0),
            served: Cell::new(0),
            last_served: Cell::new(None),
            answered: Event::default(),
        }
    }

    async fn write(&self, call: &Call, address: u64, data: u64, lanes: u64) -> Outcome {
        let reply = match self.request(call, address, Some(data), lanes).await? {
            Some(reply) => reply,
            None => self.response(call, self.take_turn(), true).await?,
        };
        if call.settings().is_on(USE_WRITE_RESPONSE) {
            check_response(call, reply[1]);
        }
        Ok(())
    }

    async fn read(&self, call: &Call, address: u64) -> Result<u64, Failure> {
        call.until(&self.answered, || {
            (self.in_flight() < call.settings().get(STAGES)).then_some(())
        })
        .await;
        Ok(accept(
            call,
            match self.request(call, address, None, u64::MAX).await? {
                Some(reply) => reply,
                None => self.response(call, self.take_turn(), false).await?,
            },
        ))
    }

    async fn read_then(
        self: Rc<Self>,
        call: &Call,
        address: u64,
        then: impl FnOnce(&Call, u64) -> Outcome + 'static,
    ) -> Outcome {
        if !call.settings().is_on(USE_PIPELINE) {
            return then(call, self.read(call, address).await?);
        }
        let announce = move |call: &Call, half| {
            call.announce(half, |record| {
                (record.extent, record.address) = (Extent::Sub, Some(address))
            })
        };
        call.until(&self.answered, || {
            (self.in_flight() < call.settings().get(STAGES)).then_some(())
        })
        .await;
        announce(call, "READ_REQUEST");
        if let Some(reply) = self.request(call, address, None, u64::MAX).await? {
            return then(call, accept(call, reply));
        }
        announce(call, "READ_RESPONSE");
        let (turn, later) = (self.take_turn(), call.clone());
        call.finish_later(async move {
            then(&later, accept(&later, self.response(&later, turn, false).await?))
        });
        Ok(())
    }
}

async fn monitor(observer: Observer) {
    let (bus, settings) = (AvalonMm::new(&observer), observer.settings());
    let lines = [
        &bus.select,
        &bus.read,
        &bus.write,
        &bus.wait,
        &bus.valid,
        &bus.address,
        &bus.write_data,
        &bus.reply[0],
        &bus.reply[1],
    ];
    let (mut reads, mut waited) = (VecDeque::new(), 0);
    loop {
        let [select, read, write, wait, valid, address, written, data, response] =
            bus.clock.sample(&observer, || lines.map(Line::get)).await;
        let active = read + write > 0 && (select == 1 || bus.select.width() == 0);
        let states = settings.get(if write == 1 { WRITE_STATES } else { READ_STATES });
        let taken =
            active && if settings.is_on(USE_WAITREQUEST) { wait == 0 } else { waited == states };
        waited = if active && !taken { waited + 1 } else { 0 };
        if taken && write == 1 {
            observer.saw("WRITE", Some(address), &[written], &[]);
        } else if taken {
            reads.push_back(address);
        }
        if if settings.is_on(USE_VALID) { valid == 1 } else { !reads.is_empty() } {
            let failed = response != 0 && settings.is_on(USE_RESPONSE);
            observer.saw(
                "READ",
                reads.pop_front(),
                &[data],
                &RESPONSES[response as usize..][..failed.into()],
            );
        }
    }
}
