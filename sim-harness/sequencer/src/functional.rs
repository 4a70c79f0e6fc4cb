//! Functional coverage of a codec: which situations the scripts brought about on its link.
//!
//! All but the state comes from the wires and the FIFO flags, so it suits any core.

use std::cell::RefCell;
use std::collections::HashMap;

use spwsim_component::{Context, Target};
use spwsim_model::{Kind, Pin};
use spwsim_protocol::{Character, Decoded, Monitor, Time};
use spwsim_results::Bin;

const STATES: [&str; 6] = ["ErrorReset", "ErrorWait", "Ready", "Started", "Connecting", "Run"];
const EVENTS: [&str; 9] = [
    "NULL",
    "FCT",
    "N-Char",
    "time-code",
    "parity error",
    "escape error",
    "disconnect",
    "link disable",
    "reset",
];
const CHARACTERS: [&str; 6] = ["NULL", "FCT", "data", "EOP", "EEP", "time-code"];
const FIFO_LEVELS: [&str; 4] = ["transmit full", "transmit empty", "receive full", "receive empty"];
const MOST_CREDIT: u64 = 56;
/// No receiver may call a shorter silence a disconnect, so the state is still the one it fell in.
const EARLIEST_DISCONNECT: Time = 727_000;
/// A device that sends this many NULLs in a row while it grants nothing has no room.
const NULLS_WHEN_FULL: u32 = 8;

/// One bin. States are numbered as in scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Situation {
    Event(usize, &'static str),
    Transition(usize, usize),
    Sent(&'static str, &'static str),
    Received(&'static str, &'static str),
    TransmitCredit(u64),
    ReceiveCredit(u64),
    Fifo(&'static str),
}

impl Situation {
    fn all() -> impl Iterator<Item = Self> {
        let pairs =
            || CHARACTERS.into_iter().flat_map(|first| CHARACTERS.map(|second| (first, second)));
        (0..STATES.len())
            .flat_map(|state| EVENTS.map(|event| Self::Event(state, event)))
            .chain(
                (1..STATES.len()).flat_map(|state| {
                    [Self::Transition(state - 1, state), Self::Transition(state, 0)]
                }),
            )
            .chain(pairs().map(|(first, second)| Self::Sent(first, second)))
            .chain(pairs().map(|(first, second)| Self::Received(first, second)))
            .chain((0..=MOST_CREDIT).map(Self::TransmitCredit))
            .chain((0..=MOST_CREDIT).map(Self::ReceiveCredit))
            .chain(FIFO_LEVELS.map(Self::Fifo))
    }

    fn group_and_name(self) -> (&'static str, String) {
        match self {
            Self::Event(state, event) => {
                ("state by event", format!("{event} in {}", STATES[state]))
            }
            Self::Transition(from, to) => {
                ("transitions", format!("{} to {}", STATES[from], STATES[to]))
            }
            Self::Sent(first, second) => ("pairs sent", format!("{first} then {second}")),
            Self::Received(first, second) => ("pairs received", format!("{first} then {second}")),
            Self::TransmitCredit(credit) => ("transmit credit", credit.to_string()),
            Self::ReceiveCredit(credit) => ("receive credit", credit.to_string()),
            Self::Fifo(level) => ("FIFOs", level.into()),
        }
    }

    fn unreachable(self, target: &Target) -> Option<String> {
        let needs = |signal| {
            let missing = target.interface().signal(signal).is_none();
            missing.then(|| format!("the device file does not map {signal}"))
        };
        match self {
            Self::Event(_, "link disable") => needs("STAT_STATE").or_else(|| needs("LINK_DISABLE")),
            Self::Event(..) | Self::Transition(..) => needs("STAT_STATE"),
            Self::Sent("time-code", _) | Self::Sent(_, "time-code") => needs("TICK_IN"),
            Self::ReceiveCredit(credit) if credit > target.full_credit() => {
                Some("the receive buffer is smaller".into())
            }
            _ => None,
        }
    }
}

/// Each bin with its count, in the order of [`counts`]. Only a codec has any.
pub(crate) fn bins(target: &Target, counts: &[u64]) -> Vec<Bin> {
    let bin = |(situation, &count): (Situation, &u64)| {
        let (group, name) = situation.group_and_name();
        Bin { group: group.into(), name, count, unreachable: situation.unreachable(target) }
    };
    let situations = Situation::all().filter(|_| target.configuration().kind == Kind::Codec);
    situations.zip(counts.iter().chain(std::iter::repeat(&0))).map(bin).collect()
}

#[derive(Default)]
struct Tally(RefCell<HashMap<Situation, u64>>);

impl Tally {
    fn hit(&self, situation: Situation) {
        *self.0.borrow_mut().entry(situation).or_default() += 1;
    }

    fn event(&self, state: Option<&Pin>, event: &'static str) {
        state.inspect(|state| self.hit(Situation::Event(state.get() as usize, event)));
    }
}

fn class(decoded: Option<Decoded>) -> Option<&'static str> {
    let Decoded::Good(character) = decoded? else { return None };
    Some(match character {
        Character::Null => "NULL",
        Character::Fct => "FCT",
        Character::Data(_) => "data",
        Character::Eop => "EOP",
        Character::Eep => "EEP",
        Character::TimeCode(_) => "time-code",
        Character::Esc => return None,
    })
}

/// What has been seen on the wires so far.
#[derive(Default)]
struct Characters {
    /// How many the monitor had decoded: sent, then received.
    totals: [u64; 2],
    last_sent: Option<&'static str>,
    last_received: Option<&'static str>,
    nulls_without_grant: u32,
}

impl Characters {
    fn observe(
        &mut self,
        monitor: &Monitor,
        now: Time,
        state: Option<&Pin>,
        room: u64,
        tally: &Tally,
    ) {
        let (sent, received) = (monitor.sent(), monitor.received());
        let before = std::mem::replace(&mut self.totals, [sent.total, received.total]);
        // A pair that reaches a device which is not listening shows nothing.
        let up = monitor.is_sending(now) && sent.counts.fcts > 0 && received.counts.fcts > 0;
        let transmit_credit =
            (8 * received.counts.fcts).checked_sub(sent.counts.n_chars).filter(|_| up);
        let receive_credit =
            (8 * sent.counts.fcts).checked_sub(received.counts.n_chars).filter(|_| up);
        transmit_credit.inspect(|&credit| tally.hit(Situation::TransmitCredit(credit)));
        receive_credit.inspect(|&credit| tally.hit(Situation::ReceiveCredit(credit)));
        if sent.total != before[0] {
            let latest = class(sent.latest()).filter(|_| up);
            if let Some((first, second)) =
                std::mem::replace(&mut self.last_sent, latest).zip(latest)
            {
                tally.hit(Situation::Sent(first, second));
                if matches!(first, "data" | "EOP" | "EEP")
                    && second == "NULL"
                    && transmit_credit > Some(1)
                {
                    tally.hit(Situation::Fifo("transmit empty"));
                }
            }
            let starved = latest == Some("NULL")
                && receive_credit == Some(0)
                && received.counts.n_chars + 8 > room;
            self.nulls_without_grant =
                if starved { self.nulls_without_grant.saturating_add(1) } else { 0 };
            if self.nulls_without_grant == NULLS_WHEN_FULL {
                tally.hit(Situation::Fifo("receive full"));
            }
        }
        if received.total != before[1] {
            let latest = class(received.latest());
            tally.event(
                state,
                match (received.latest(), latest) {
                    (_, Some("data" | "EOP" | "EEP")) => "N-Char",
                    (_, Some(other)) => other,
                    (Some(Decoded::ParityError), _) => "parity error",
                    _ => "escape error",
                },
            );
            let latest = latest.filter(|_| up);
            if let Some((first, second)) =
                std::mem::replace(&mut self.last_received, latest).zip(latest)
            {
                tally.hit(Situation::Received(first, second));
            }
        }
    }
}

/// Starts the tasks that count, if the device is a codec.
pub(crate) fn start(device: &Context) {
    if device.target().configuration().kind == Kind::Codec
        && !device.target().configuration().links.is_empty()
    {
        device.spawn(count_characters(device.clone()));
        device.spawn(count_disconnects(device.clone()));
        device.spawn(count_pins(device.clone()));
    }
}

/// The count of each bin, in the order of [`Target::bins`].
pub(crate) fn counts(device: &Context) -> Vec<u64> {
    let counts = device.state(Tally::default).0.take();
    Situation::all().map(|situation| counts.get(&situation).copied().unwrap_or(0)).collect()
}

async fn count_characters(device: Context) {
    let (tally, state) = (device.state(Tally::default), device.pins().signal("STAT_STATE"));
    let room = device.target().configuration().limits.receive_buffer.map_or(0, u64::from);
    let mut characters = Characters::default();
    loop {
        let seen = characters.totals;
        device
            .link()
            .until_wires(|monitor| {
                ([monitor.sent().total, monitor.received().total] != seen).then_some(())
            })
            .await;
        characters.observe(&device.link().monitor(), device.now(), state.as_ref(), room, &tally);
    }
}

async fn count_disconnects(device: Context) {
    let (tally, state) = (device.state(Tally::default), device.pins().signal("STAT_STATE"));
    let mut edge = 0;
    loop {
        edge = device
            .link()
            .until_wires(|monitor| Some(monitor.last_input_edge()).filter(|&last| last != edge))
            .await;
        device.sleep_until(edge + EARLIEST_DISCONNECT).await;
        if device.link().monitor().last_input_edge() == edge {
            tally.event(state.as_ref(), "disconnect");
        }
    }
}

async fn count_pins(device: Context) {
    let tally = device.state(Tally::default);
    let names = ["STAT_STATE", "RST_N", "LINK_DISABLE", "TX_WRITE", "TX_FULL", "RX_EMPTY"];
    let pins = names.map(|name| device.pins().signal(name));
    let watched: Vec<&Pin> = pins.iter().flatten().collect();
    let sample = || pins.each_ref().map(|pin| pin.as_ref().map_or(0, Pin::get) as usize);
    let mut before = sample();
    loop {
        let after =
            device.pins().until(&watched, || Some(sample()).filter(|now| *now != before)).await;
        let [state, awake, disabled, writing, full, empty] =
            [0, 1, 2, 3, 4, 5].map(|pin| (before[pin], after[pin]));
        let steady = awake == (1, 1);
        let situations = [
            (pins[0].is_some() && awake == (1, 0), Situation::Event(state.0, "reset")),
            (
                pins[0].is_some() && steady && disabled == (0, 1),
                Situation::Event(state.0, "link disable"),
            ),
            (steady && state.0 != state.1, Situation::Transition(state.0, state.1)),
            (steady && full == (0, 1) && writing.0 == 1, Situation::Fifo("transmit full")),
            (steady && empty == (0, 1), Situation::Fifo("receive empty")),
        ];
        situations
            .into_iter()
            .filter(|(happened, _)| *happened)
            .for_each(|(_, situation)| tally.hit(situation));
        before = after;
    }
}
