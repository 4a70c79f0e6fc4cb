//! `WISHBONE`: a Wishbone B4 master, classic or pipelined, with one access in each bus cycle.

use std::cell::Cell;
use std::collections::VecDeque;

use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::memory::check_has_port;
use spwsim_component::bus::rules::{Checker, Handshake};
use spwsim_component::{
    BusClock, BusType, Call, Component, Context, Failure, Level, Line, MemoryBus, Observer,
    Outcome, Release, Role, Setting, Settings, Verb,
};
use spwsim_script::{Kind, Parameter};

const PIPELINED: Setting = Setting::switch("pipelined", false);
const LATE_SEVERITY: Setting = Setting::level("unasked_ack_severity", Level::Warning);

static WISHBONE: BusType = BusType {
    name: "wishbone",
    roles: &[
        Role::driven("cyc").optional(),
        Role::driven("stb"),
        Role::driven("we"),
        Role::driven("adr addr").bits(1..=64),
        Role::driven("sel").bits(1..=8).optional(),
        Role::driven("dat_w dat data wdata").bits(1..=64),
        Role::sampled("dat_r dat data rdata").bits(1..=64).known_when(&["cyc", "ack", "!we"]),
        Role::sampled("ack").known_when(&["cyc"]),
        Role::sampled("err").optional().known_when(&["cyc"]),
        Role::sampled("rty").optional().known_when(&["cyc"]),
        Role::sampled("stall").optional().known_when(&["cyc", "stb"]),
    ],
    settings: &[
        &[PIPELINED, LATE_SEVERITY],
        &BusClock::waits(100, Level::Failure),
        BusClock::TIMING,
    ],
    check: |bus| bus.check_byte_enables("sel", "dat_w"),
    ..BusType::BLANK
};

pub(super) fn component() -> Component {
    let mut verbs = Wishbone::verbs();
    let announce = |call: &Call| call.state(|| Wishbone::new(call)).expects_error.set(true);
    let response = Parameter::new("response", Kind::Choice(&["ERROR"]));
    let verb = Verb::instant(
        "NEXT_RESPONSE",
        &[response],
        announce,
        "The next access must end with `err`.",
    );
    verbs.push(
        verb.checked_by(|command, target| check_has_port(command, target.bus(command)?, "err")),
    );
    Component::new("WISHBONE", "A [Wishbone](buses.md#wishbone) master.", verbs)
        .bound_to(&WISHBONE, &[])
        .monitored_by(monitor)
}

struct Wishbone {
    clock: BusClock,
    /// `cyc`, `stb`, `we`, `adr`, `sel` and `dat_w`.
    request: [Line; 6],
    /// `ack`, `err` and `rty`.
    endings: [Line; 3],
    fetched: Line,
    stall: Line,
    expects_error: Cell<bool>,
}

/// The address, the selects and any data to write.
type Request = (u64, u64, Option<u64>);

/// The bus at one clock edge.
#[derive(Clone, Copy)]
struct Cycle {
    /// `None` if `cyc` has no port.
    is_open: Option<bool>,
    request: Option<Request>,
    endings: [bool; 3],
    fetched: u64,
    is_stalled: bool,
}

impl Cycle {
    fn has_ending(&self) -> bool {
        self.endings.contains(&true)
    }
}

impl Wishbone {
    fn look(&self) -> Cycle {
        let [cycle, strobe, write, address, selects, data] = self.request.each_ref().map(Line::get);
        Cycle {
            is_open: (self.request[0].width() > 0).then_some(cycle == 1),
            request: (strobe == 1).then_some((address, selects, (write == 1).then_some(data))),
            endings: self.endings.each_ref().map(Line::is_high),
            fetched: self.fetched.get(),
            is_stalled: self.stall.is_high(),
        }
    }

    fn is_pipelined(&self, settings: &Settings) -> bool {
        settings.is_on(PIPELINED) || self.stall.width() > 0
    }

    /// One bus cycle, to the edge that ends it. `waited` goes on counting through retries.
    async fn attempt(
        &self,
        call: &Call,
        values: [u64; 6],
        waited: &mut u64,
    ) -> Result<Cycle, Failure> {
        self.clock.begin(call).await?;
        let _release = Release(call, self.request.each_ref());
        self.request.iter().zip(values).for_each(|(line, value)| line.set(call, value));
        let is_pipelined = self.is_pipelined(call.settings());
        loop {
            let seen = self.clock.sample(call, || self.look()).await;
            self.clock.hold(call).await;
            let is_held_up = seen.is_stalled && seen.request.is_some();
            if seen.has_ending() && !is_held_up {
                return Ok(seen);
            } else if is_pipelined && !is_held_up {
                self.request[1].rest(call);
            }
            BusClock::keep_waiting(
                call,
                *waited,
                if is_held_up { "stall to fall" } else { "ack" },
            )?;
            *waited += 1;
        }
    }

    async fn access(
        &self,
        call: &Call,
        address: u64,
        selects: u64,
        written: Option<u64>,
    ) -> Result<u64, Failure> {
        let values = [1, 1, written.is_some().into(), address, selects, written.unwrap_or(0)];
        let (expects_error, mut waited) = (self.expects_error.take(), 0);
        loop {
            let Cycle { endings: [_, error, retry], fetched, .. } =
                self.attempt(call, values, &mut waited).await?;
            // In an idle cycle, an answer that lingers is seen for what it is, and not taken for the next.
            self.clock.sample(call, || ()).await;
            self.clock.hold(call).await;
            if retry && !error {
                BusClock::keep_waiting(call, waited, "an answer other than rty")?;
                waited += 1;
                continue;
            }
            let [expected, actual] =
                [expects_error, error].map(|error| if error { "err" } else { "ack" });
            if expected != actual {
                return Err(Failure::new(format!(
                    "at {address:02X}: expected {expected}, got {actual}"
                )));
            } else if error {
                call.pass(format_args!("err at {address:02X}"));
            }
            return Ok(fetched);
        }
    }
}

impl MemoryBus for Wishbone {
    const ROLES: [&str; 4] = ["adr", "dat_w", "dat_r", "sel"];

    fn new(context: &Context) -> Self {
        let line = |role| context.line(role);
        Self {
            clock: BusClock::new(context, 0),
            request: ["cyc", "stb", "we", "adr", "sel", "dat_w"].map(line),
            endings: ["ack", "err", "rty"].map(line),
            fetched: line("dat_r"),
            stall: line("stall"),
            expects_error: Cell::new(false),
        }
    }

    async fn write(&self, call: &Call, address: u64, data: u64, selects: u64) -> Outcome {
        self.access(call, address, selects, Some(data)).await.map(drop)
    }

    async fn read(&self, call: &Call, address: u64) -> Result<u64, Failure> {
        self.access(call, address, u64::MAX, None).await
    }
}

/// The requests that have had no answer, oldest first.
#[derive(Default)]
struct Unanswered(VecDeque<Request>);

impl Unanswered {
    /// Takes one edge, and gives the request that it answers.
    fn edge(&mut self, cycle: &Cycle, is_pipelined: bool) -> Option<Request> {
        if !is_pipelined || cycle.is_open == Some(false) {
            self.0.clear();
        }
        self.0.extend(cycle.request.filter(|_| !cycle.is_stalled && cycle.is_open != Some(false)));
        cycle.has_ending().then(|| self.0.pop_front()).flatten()
    }
}

async fn monitor(observer: Observer) {
    let (bus, mut unanswered) = (Wishbone::new(&observer), Unanswered::default());
    loop {
        let cycle = bus.clock.sample(&observer, || bus.look()).await;
        let answered = unanswered.edge(&cycle, bus.is_pipelined(observer.settings()));
        if let (Some((address, _, written)), [_, error, false]) = (answered, cycle.endings) {
            let operation = if written.is_some() { "WRITE" } else { "READ" };
            observer.saw(
                operation,
                Some(address),
                &[written.unwrap_or(cycle.fetched)],
                &["err"][..error.into()],
            );
        }
    }
}

/// Holds the signals that the device drives to the bus's rules, at every clock edge.
pub(super) async fn check(context: Context) {
    let (checker, bus) = (Checker::new(&context, "WISHBONE", "Wishbone"), Wishbone::new(&context));
    let (is_master, [ack, error, retry]) = (checker.judges("stb"), &bus.endings);
    let (mut unanswered, mut handshake, mut has_warned) =
        (Unanswered::default(), Handshake::IDLE, false);
    loop {
        if unanswered.0.is_empty() && !handshake.is_waiting() {
            until_any_high(&context, &[&bus.request[1], ack, error, retry]).await;
        }
        let (cycle, in_reset) =
            bus.clock.sample(&context, || (bus.look(), checker.is_in_reset())).await;
        if in_reset || checker.is_unreset() {
            (unanswered, handshake) = (Unanswered::default(), Handshake::IDLE);
            continue;
        }
        let (is_pipelined, is_closed) =
            (bus.is_pipelined(checker.settings()), cycle.is_open == Some(false));
        let is_taken = if is_pipelined { !cycle.is_stalled } else { cycle.has_ending() };
        // A master may give up a whole bus cycle.
        if handshake.edge(cycle.request.as_ref(), is_taken || is_closed).is_some()
            && is_master
            && !is_closed
        {
            checker.broken("a request must hold still until it is taken", "");
        } else if is_master && is_closed && cycle.request.is_some() {
            checker.broken("stb must not be high without cyc", "");
        }
        if cycle.endings.iter().filter(|&&ending| ending).count() > 1 {
            checker.broken("only one of ack, err and rty may be high", "");
        }
        if unanswered.edge(&cycle, is_pipelined).is_none() && cycle.has_ending() {
            let rule = "ack, err and rty must be low with no request to answer";
            if is_pipelined {
                checker.broken(rule, "");
            } else if !std::mem::replace(&mut has_warned, true) {
                // Such a slave does it at every access.
                checker.broken_at(LATE_SEVERITY, rule, "");
            }
        }
    }
}
