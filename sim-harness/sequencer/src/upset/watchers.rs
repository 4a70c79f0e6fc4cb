//! Tasks that note what leaves the device. They only look on, so a script can do the reading.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use spwsim_component::{Context, Slot, Target};
use spwsim_device::{Kind, Packets};
use spwsim_model::Pin;
use spwsim_protocol::{Changes, Character, LinkState};

use super::observation::{Channel, Content, EEP, EOP};
use crate::components::host::{ReceiveFifo, Source};

/// The outputs that show an error while they are high.
const ERROR_FLAGS: [&str; 11] = [
    "DISC_RUN_ERR",
    "PARITY_RUN_ERR",
    "ESCAPE_RUN_ERR",
    "CREDIT_RUN_ERR",
    "STAT_DISC_ERR",
    "STAT_PARITY_ERR",
    "STAT_ESCAPE_ERR",
    "STAT_RXCREDIT_ERR",
    "STAT_TXCREDIT_ERR",
    "STAT_NCHAR_SEQ_ERR",
    "STAT_TCODE_SEQ_ERR",
];

/// The device's own channels, each with the signals that it needs. They follow those of the links.
const OWN: [(&str, Content, &[&str]); 3] = [
    ("packets to the host", Content::Packets, ReceiveFifo::SIGNALS),
    ("time-codes to the host", Content::TimeCodes, &["TICK_OUT", "TIME_OUT"]),
    ("bytes written to memory", Content::Writes, &["MEM_STB", "MEM_WE", "MEM_ADR", "MEM_WDATA"]),
];

fn own_channels(target: &Target) -> impl Iterator<Item = (&'static str, Content)> {
    let is_mapped = |signal: &&str| target.interface().signal(signal).is_some();
    OWN.into_iter().filter(move |own| own.2.iter().all(is_mapped)).map(|own| (own.0, own.1))
}

/// Packets and time-codes for each link, and then the device's own.
pub(super) fn channels(target: &Target) -> Vec<Channel> {
    let configuration = target.configuration();
    let mut channels = Vec::new();
    for port in &configuration.links {
        let to = match configuration.links.len() {
            1 => "to the link".to_owned(),
            _ => format!("out of port {port}"),
        };
        let mut add = |what, content, is_endless| {
            channels.push(Channel { name: format!("{what} {to}"), content, is_endless });
        };
        add("packets", Content::Packets, configuration.packets == Some(Packets::Source));
        add("time-codes", Content::TimeCodes, configuration.kind == Kind::Custom);
    }
    let own =
        |(name, content): (&str, _)| Channel { name: name.into(), content, is_endless: false };
    channels.extend(own_channels(target).map(own));
    channels
}

/// What the watchers have seen.
pub(super) struct Log {
    pub words: RefCell<Vec<Vec<u64>>>,
    pub signs: Cell<u64>,
    /// Whether the partners' FIFOs are emptied as characters come.
    pub is_reading: Cell<bool>,
}

impl Log {
    pub fn new(channels: usize) -> Self {
        let words = RefCell::new(vec![Vec::new(); channels]);
        Self { words, signs: Cell::new(0), is_reading: Cell::new(false) }
    }

    fn push(&self, channel: usize, word: u64) {
        self.words.borrow_mut()[channel].push(word);
    }

    pub fn is_in_packet(&self, channel: usize) -> bool {
        self.words.borrow()[channel].last().is_some_and(|&word| word < EOP)
    }

    pub fn lengths(&self) -> Vec<usize> {
        self.words.borrow().iter().map(Vec::len).collect()
    }
}

pub(super) fn start(context: &Context, log: &Rc<Log>) {
    let links = context.target().configuration().links.len();
    for link in 0..links {
        context.spawn(watch_link(context.at(Slot::new(0, link)), log.clone(), 2 * link));
    }
    for (channel, (_, content)) in (2 * links..).zip(own_channels(context.target())) {
        let (own, log) = (context.clone(), log.clone());
        match content {
            Content::Packets => watch_host(context, log, channel),
            Content::TimeCodes => context.spawn(watch_ticks(own, log, channel)),
            Content::Writes => context.spawn(watch_memory(own, log, channel)),
        }
    }
    context.spawn(watch_flags(context.clone(), log.clone()));
}

fn mapped<const N: usize>(context: &Context, names: [&str; N]) -> [Pin; N] {
    names.map(|name| context.pins().signal(name).expect("the channel needs it"))
}

/// The time-codes are the channel after `packets`.
async fn watch_link(context: Context, log: Rc<Log>, packets: usize) {
    let (link, mut characters, mut ticks) = (context.link(), 0, 0);
    let look = || {
        let (status, total) = (link.partner().status(), link.monitor().sent().total);
        let is_new = std::mem::replace(&mut characters, total) != total;
        if std::mem::replace(&mut ticks, status.ticks) != status.ticks {
            log.push(packets + 1, status.time_code.into());
        } else if let Some(word) = status.receiving.and_then(Character::to_host).filter(|_| is_new)
        {
            log.push(packets, word.into());
        } else if log.is_in_packet(packets) {
            // The partner has closed a packet that a link error cut.
            log.push(packets, EEP);
        }
        while log.is_reading.get() && link.with_partner(|partner, _| partner.read()).is_some() {}
        None
    };
    link.until(Changes::RECEIVED.and(Changes::TICK), false, look).await
}

fn watch_host(context: &Context, log: Rc<Log>, channel: usize) {
    let note = move |character: Character| {
        character.to_host().into_iter().for_each(|word| log.push(channel, word.into()));
    };
    _ = ReceiveFifo::of(context).listener.set(Box::new(note));
}

/// A tick is `TICK_OUT` rising, or a new value while it is high.
async fn watch_ticks(context: Context, log: Rc<Log>, channel: usize) {
    let [tick, time] = mapped(&context, ["TICK_OUT", "TIME_OUT"]);
    let mut last = None;
    let look = || {
        let code = (tick.get() == 1).then(|| time.get());
        if std::mem::replace(&mut last, code) != code {
            code.into_iter().for_each(|code| log.push(channel, code));
        }
        None
    };
    context.pins().until(&[&tick, &time], look).await
}

async fn watch_memory(context: Context, log: Rc<Log>, channel: usize) {
    let [strobe, writes, address, data] =
        mapped(&context, ["MEM_STB", "MEM_WE", "MEM_ADR", "MEM_WDATA"]);
    let acknowledge = context.pins().signal("MEM_ACK").unwrap_or_else(|| strobe.clone());
    let (select, lanes) =
        (context.pins().signal("MEM_SEL"), u64::from(data.width() / 8).clamp(1, 8));
    let clock = &context.target().configuration().host.transmit_clock;
    let clock = context.clocks().find(clock).expect("a host clock is a harness clock");
    loop {
        context.pins().until_value(&acknowledge, 1).await;
        context.clocks().rising_edge(clock).await;
        if [&strobe, &writes, &acknowledge].iter().all(|pin| pin.get() == 1) {
            let (word, select) =
                (address.get() / lanes * lanes, select.as_ref().map_or(u64::MAX, Pin::get));
            for lane in (0..lanes).filter(|lane| select >> lane & 1 == 1) {
                log.push(channel, word.wrapping_add(lane) << 8 | data.get() >> (8 * lane) & 0xFF);
            }
        }
        context.settle().await;
    }
}

/// Counts each error flag that rises, and each time that the status leaves Run.
async fn watch_flags(context: Context, log: Rc<Log>) {
    let signal = |name: &str| context.pins().signal(name);
    let flags: Vec<_> = ERROR_FLAGS.into_iter().filter_map(signal).collect();
    let states = [("STAT_RUNNING", 1), ("STAT_STATE", LinkState::Run as u64)];
    let states: Vec<_> =
        states.into_iter().filter_map(|(name, run)| Some((signal(name)?, run))).collect();
    let alarms = || {
        let raised = flags.iter().map(|flag| flag.get() != 0);
        let all = raised.chain(states.iter().map(|(pin, run)| pin.get() != *run));
        all.fold(0_u32, |bits, is_on| bits << 1 | u32::from(is_on))
    };
    let mut last = alarms();
    let look = || {
        let now = alarms();
        log.signs.update(|signs| signs + u64::from((now & !last).count_ones()));
        last = now;
        None
    };
    let pins: Vec<_> = flags.iter().chain(states.iter().map(|(pin, _)| pin)).collect();
    context.pins().until(&pins, look).await
}
