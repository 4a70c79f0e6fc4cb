//! `AHB`: a master, with its arbiter, for one 32-bit AHB or AHB-Lite slave.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use spwsim_component::bus::memory::check_has_port;
use spwsim_component::words::check_fits;
use spwsim_component::{
    BusClock, BusType, Call, Component, Context, Failure, Form, Level, Line, MemoryBus, Objection,
    Outcome, Release, Role, Setting, Target, Verb,
};
use spwsim_script::{Command, Kind, Parameter, Value};

use super::ahb_rules::{
    Answer, BUSY, ERROR, IDLE, INCR, NONSEQ, OKAY, RESPONSES, RETRY, SEQ, SINGLE, SPLIT,
    check_answer,
};
use super::{PERCENT, judge};
use crate::memories::store::{ADDRESS, ByteOrder, NAME, PATTERN, pattern_words};

const PROTECTION: Setting = Setting::new("hprot", Form::Count(0, 15), 3);
const LOCKED: Setting = Setting::switch("hmastlock", false);

static AHB: BusType = BusType {
    name: "ahb",
    roles: &[
        Role::driven("hsel").optional(),
        Role::driven("haddr").bits(1..=32).optional(),
        Role::driven("htrans").bits(2..=2),
        Role::driven("hwrite"),
        Role::driven("hsize").bits(3..=3).optional().resting_at(2),
        Role::driven("hburst").bits(3..=3).optional(),
        Role::driven("hprot").bits(4..=4).optional().resting_at(3),
        Role::driven("hmastlock").optional(),
        Role::driven("hmaster").bits(4..=4).optional(),
        Role::driven("hwdata").bits(32..=32),
        Role::driven("hready hreadyin").optional().resting_at(1),
        Role::sampled("hreadyout hready").known_when(&[]),
        Role::sampled("hresp").bits(1..=2).known_when(&[]),
        Role::sampled("hrdata").bits(32..=32).optional(),
        Role::sampled("hsplit").bits(16..=16).optional(),
    ],
    settings: &[&[PROTECTION, LOCKED], &BusClock::waits(1000, Level::Failure), BusClock::TIMING],
    start: feed_ready_back,
    ..BusType::BLANK
};

/// With one slave, the HREADY of the bus is that slave's own.
fn feed_ready_back(context: &Context) {
    let (context, from, to) = (context.clone(), context.line("hreadyout"), context.line("hready"));
    context.clone().spawn(async move {
        while to.width() > 0 {
            context.until_lines(&[&from], || (from.get() != to.get()).then_some(())).await;
            to.set(&context, from.get());
            context.settle().await;
        }
    });
}

pub(super) fn component() -> Component {
    let words = [ADDRESS, Parameter::new("data", Kind::Hex(32)).repeated()];
    let announce = |call: &Call| {
        bus(call)
            .announced
            .set(RESPONSES.into_iter().find(|name| *name == call.command().text("response")))
    };
    let count = |call: &Call| {
        let response = if call.command().text("what") == "SPLITS" { SPLIT } else { RETRY };
        call.assign(
            call.command().text("name"),
            Value::integer(bus(call).responses[response as usize].get()),
        );
    };
    let mut verbs = Ahb::verbs();
    verbs.extend([
        Verb::new("WRITE_BURST", &words, |call| write_burst(call.command().integers("data").into(), call), "Writes words to successive addresses, as an INCR burst.").checked_by(check_burst),
        Verb::new("CHECK_BURST", &words, check_words, "Likewise reads words, and compares them.").checked_by(|command, target| {
            check_burst(command, target).and(check_has_port(command, target.bus(command)?, "hrdata"))
        }),
        Verb::new(
            "WRITE_PATTERN",
            PATTERN,
            |call| write_burst(pattern_words(&call, ByteOrder::Big).into_iter().map(u64::from).collect(), call),
            "Likewise writes pattern bytes, the first in bits 31:24.",
        )
        .checked_by(check_burst),
        Verb::instant(
            "NEXT_RESPONSE",
            &[Parameter::new("response", Kind::Choice(&["ERROR", "RETRY", "SPLIT"]))],
            announce,
            "The next transfer must get this response, and its command ends there. Otherwise ERROR fails, and the other two are repeated.",
        ),
        Verb::instant(
            "MASTER",
            &[Parameter::new("number", Kind::Count(15))],
            |call| call.line("hmaster").set(call, call.command().integer("number")),
            "Sets HMASTER, which starts at 0.",
        ),
        Verb::instant("BUSY", &[PERCENT], |call| bus(call).busy.set(call.command().integer("percent")), "The chance of a BUSY cycle inside a burst."),
        Verb::instant(
            "LOSE_GRANT",
            &[PERCENT],
            |call| bus(call).lose_grant.set(call.command().integer("percent")),
            "The chance that a burst is broken off, and starts again with NONSEQ.",
        ),
        Verb::new(
            "COUNT",
            &[Parameter::new("what", Kind::Choice(&["RETRIES", "SPLITS"])), NAME],
            move |call| async move {
                call.sync_own().await;
                count(&call);
                Ok(())
            },
            "Waits for the queue, and sets a named value to the number of those responses so far.",
        )
        .holding(),
    ]);
    Component::new("AHB", "An [AHB](amba.md#masters) master.", verbs)
        .bound_to(&AHB, &[])
        .monitored_by(super::monitors::ahb_slave)
}

fn check_burst(command: &Command, target: &Target) -> Result<(), Objection> {
    let words = command
        .optional_integer("num")
        .map_or(command.integers("data").len() as u64, |bytes| bytes.div_ceil(4));
    let last = command.integer("addr") + 4 * words.saturating_sub(1);
    check_fits(command, "addr", last, "haddr", target.bus(command)?.width("haddr").unwrap_or(32))
}

fn bus(call: &Call) -> Rc<Ahb> {
    call.state(|| Ahb::new(call))
}

async fn write_burst(mut words: Vec<u64>, call: Call) -> Outcome {
    bus(&call).burst(&call, call.command().integer("addr"), true, &mut words).await
}

async fn check_words(call: Call) -> Outcome {
    let (address, expected) = (call.command().integer("addr"), call.command().integers("data"));
    let mut words = vec![0; expected.len()];
    bus(&call).burst(&call, address, false, &mut words).await?;
    for ((address, expected), word) in (address..).step_by(4).zip(expected).zip(words) {
        if word != *expected {
            return Err(Failure::new(format!(
                "at {address:02X}: expected {expected:02X}, got {word:02X}"
            )));
        }
    }
    call.pass(format_args!("{} words at {address:02X}", expected.len()));
    Ok(())
}

/// What the checker knows of the master.
#[derive(Default)]
pub(super) struct Activity {
    /// Whether a transfer is under way, or was given up before its end.
    pub is_moving: Cell<bool>,
}

struct Ahb {
    clock: BusClock,
    driven: [Line; 8],
    sampled: [Line; 5],
    announced: Cell<Option<&'static str>>,
    activity: Rc<Activity>,
    busy: Cell<u64>,
    lose_grant: Cell<u64>,
    responses: [Cell<u64>; 4],
    random: RefCell<fastrand::Rng>,
}

impl Ahb {
    /// What to drive on HTRANS for the word at `address`.
    fn transfer_type(&self, address: u64, in_burst: bool) -> u64 {
        let chance = |percent: &Cell<u64>| self.random.borrow_mut().u64(..100) < percent.get();
        match in_burst && !address.is_multiple_of(1024) {
            false => NONSEQ,
            true if chance(&self.lose_grant) => IDLE,
            true if chance(&self.busy) => BUSY,
            true => SEQ,
        }
    }

    /// Moves `words`, with the address phase of each beside the data phase of the one before.
    async fn burst(&self, call: &Call, first: u64, writing: bool, words: &mut [u64]) -> Outcome {
        let (
            [select, address, transfer, write, burst, data, protection, lock],
            [ready, response, fetched, split, master],
        ) = (&self.driven, &self.sampled);
        if !first.is_multiple_of(4) {
            return Err(Failure::new(format!("the address {first:02X} is not aligned to a word")));
        }
        self.clock.begin(call).await?;
        let _release = Release(call, self.driven.each_ref());
        self.activity.is_moving.set(true);
        select.set(call, true);
        protection.set(call, call.settings().get(PROTECTION));
        lock.set(call, call.settings().get(LOCKED));
        write.set(call, writing);
        burst.set(call, if words.len() == 1 { SINGLE } else { INCR });

        let address_of = |index: usize| first + 4 * index as u64;
        let (mut next, mut in_data_phase, mut kind, mut before, mut stuck) =
            (0, None::<usize>, IDLE, Answer::default(), 0_u64);
        while next < words.len() || in_data_phase.is_some() {
            if before.response != OKAY && !before.ready || next == words.len() {
                kind = IDLE;
            } else if before.ready {
                kind = self.transfer_type(address_of(next), kind != IDLE);
                address.set(call, address_of(next));
            }
            transfer.set(call, kind);
            data.set(call, in_data_phase.filter(|_| writing).map_or(0, |index| words[index]));
            let sample =
                || (Answer { ready: ready.is_high(), response: response.get() }, fetched.read());
            let (answer, word) = self.clock.sample(call, sample).await;
            self.clock.hold(call).await;
            if let Err(rule) = check_answer(before, answer, in_data_phase.is_some()) {
                call.broken_rule(format!("AHB rule: {rule}"))?;
            }
            before = answer;
            // The address phase and the data phase take a cycle each.
            if let Some(waited) = stuck.checked_sub(2) {
                BusClock::keep_waiting(call, waited, "a transfer to end with OKAY")?;
            }
            stuck += 1;
            if !answer.ready {
                continue;
            }
            if let Some(index) = in_data_phase.take() {
                self.responses[answer.response as usize].update(|count| count + 1);
                let announced = self.announced.take();
                if announced.is_some() || answer.response == ERROR {
                    words[index] = word.value;
                    self.activity.is_moving.set(false);
                    return judge(
                        call,
                        address_of(index),
                        RESPONSES[answer.response as usize],
                        announced,
                    );
                } else if answer.response == OKAY {
                    words[index] = if writing { word.value } else { word.accept(call) };
                    stuck = 0;
                } else {
                    next = index;
                }
                if answer.response == SPLIT {
                    self.clock
                        .wait_for(call, "hsplit", || {
                            (split.get() >> master.get() & 1 == 1).then_some(())
                        })
                        .await?;
                    self.clock.hold(call).await;
                }
            }
            if kind >= NONSEQ {
                (in_data_phase, next) = (Some(next), next + 1);
            }
        }
        self.activity.is_moving.set(false);
        Ok(())
    }
}

impl MemoryBus for Ahb {
    const ROLES: [&str; 4] = ["haddr", "hwdata", "hrdata", ""];

    fn new(context: &Context) -> Self {
        Self {
            clock: BusClock::new(context, 0),
            driven: ["hsel", "haddr", "htrans", "hwrite", "hburst", "hwdata", "hprot", "hmastlock"]
                .map(|role| context.line(role)),
            sampled: ["hreadyout", "hresp", "hrdata", "hsplit", "hmaster"]
                .map(|role| context.line(role)),
            announced: Cell::new(None),
            activity: context.state(Activity::default),
            busy: Cell::new(0),
            lose_grant: Cell::new(0),
            responses: Default::default(),
            random: RefCell::new(context.random()),
        }
    }

    async fn write(&self, call: &Call, address: u64, data: u64, _: u64) -> Outcome {
        self.burst(call, address, true, &mut [data]).await
    }

    async fn read(&self, call: &Call, address: u64) -> Result<u64, Failure> {
        let mut word = [0];
        self.burst(call, address, false, &mut word).await.map(|()| word[0])
    }
}
